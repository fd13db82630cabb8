package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
)

// logPattern is sbatch's --output. Slurm expands % anywhere in the path, the
// working folder included. A backslash turns all expansion off, so under such a
// path the jobs of one role share a log.
func (s Study) logPattern(r role, array bool) string {
	if strings.Contains(s.Folder(), `\`) {
		return strings.ReplaceAll(s.file(string(r)+".log"), `\`, `\\`)
	}
	id := "%j"
	if array {
		id = "%A_%a"
	}
	return fmt.Sprintf("%s/%s-%s.log", strings.ReplaceAll(s.Folder(), "%", "%%"), r, id)
}

// lastWords quotes the end of a role's newest log, if one was written since the role was last submitted.
func (s Study) lastWords(r role) string {
	var newest string
	var written time.Time
	script, err := os.Stat(s.scriptFile(r))
	if err == nil {
		written = script.ModTime()
	}
	entries, _ := os.ReadDir(s.Folder()) // without a folder there is no log
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, string(r)) || !strings.HasSuffix(name, ".log") {
			continue
		}
		info, err := entry.Info()
		if err == nil && !info.ModTime().Before(written) {
			newest, written = s.file(name), info.ModTime()
		}
	}
	if newest == "" {
		return fmt.Sprintf("No %s has written a log in %s: none started, or its node cannot write there.",
			r, s.Folder())
	}
	return quoteEnd(newest)
}

// quoteLogs quotes the logs of the first few of some workers.
func (s Study) quoteLogs(workers queue) string {
	const few = 3
	var quotes []string
	for _, j := range workers[:min(few, len(workers))] {
		path := s.file(fmt.Sprintf("%s-%s.log", j.role, j.task))
		if exists(path) {
			quotes = append(quotes, quoteEnd(path))
		}
	}
	if quotes == nil {
		return s.lastWords(worker)
	}
	return strings.Join(quotes, "\n")
}

func quoteEnd(path string) string {
	end, err := tail(path)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s ends:\n    %s", path, strings.Join(end, "\n    "))
}

func tail(path string) ([]string, error) {
	const maxBytes, maxLines = 3000, 6
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.NewSectionReader(file, max(0, size-maxBytes), maxBytes))
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return lines[max(0, len(lines)-maxLines):], err
}

// Describe says what the study's jobs are doing, and whether there are any. If
// the coordinator or all the workers are gone, or workers run and none has
// joined, it quotes their logs, which tell why. The text is empty if the study
// has nothing to do with Slurm here.
func (s Study) Describe(ctx context.Context, joined bool) (text string, queued bool) {
	if !s.Submitted() {
		return "", false
	}
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	q, err := s.queue(ctx)
	if errors.Is(err, ErrNoSlurm) {
		return "", false
	} else if err != nil {
		return err.Error(), false
	}
	text = q.String()
	workers := q.of(worker).where(job.running)
	switch {
	case len(workers) > 0 && joined && len(q.of(coordinator).where(job.running)) == 0:
		text += "\nA worker's job stands in for the coordinator."
	case len(q.of(coordinator)) == 0 && len(workers) == 0:
		text += "\n" + s.lastWords(coordinator)
	case len(q.of(worker)) == 0:
		text += "\n" + s.lastWords(worker)
	case len(workers) > 0 && !joined:
		text += "\nNo worker has joined. " + s.quoteLogs(workers)
	}
	return text, len(q) > 0
}
