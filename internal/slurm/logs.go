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
	if script, err := os.Stat(s.scriptFile(r)); err == nil {
		written = script.ModTime()
	}
	entries, _ := os.ReadDir(s.Folder()) // without a folder there is no log
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, string(r)) && strings.HasSuffix(name, ".log") {
			if info, err := entry.Info(); err == nil && !info.ModTime().Before(written) {
				newest, written = s.file(name), info.ModTime()
			}
		}
	}
	if newest == "" {
		return fmt.Sprintf("No %s has written a log in %s: none started, or its node cannot write there.", r, s.Folder())
	}
	end, err := tail(newest)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s ends:\n    %s", newest, strings.Join(end, "\n    "))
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
// the coordinator or all the workers are gone, it quotes their last log, which
// tells why. The text is empty if the study has nothing to do with Slurm here.
func (s Study) Describe(ctx context.Context) (text string, queued bool) {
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
	for _, r := range []role{coordinator, worker} {
		if len(q.of(r)) == 0 {
			return q.String() + "\n" + s.lastWords(r), len(q) > 0
		}
	}
	return q.String(), true
}
