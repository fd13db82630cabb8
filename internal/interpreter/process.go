package interpreter

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// process is a running interpreter. One goroutine uses it at a time, but any may stop it.
type process struct {
	cmd      *exec.Cmd
	requests *os.File
	answers  *os.File
	reader   *bufio.Reader
	// chosen is the text of the last opChoose.
	chosen string
	// stop kills the interpreter, and returns once all that it has printed is in the log.
	stop func()
}

// startProcess starts a driver that has loaded nothing yet. What it prints goes to the log, line by line.
func startProcess(l *language, log func(line string)) (p *process, err error) {
	program, err := l.find()
	if err != nil {
		return nil, err
	}
	// The folder is the interpreter's TMPDIR too, since one that is killed does not tidy up.
	folder, err := os.MkdirTemp("", "cointgrid-code-")
	if err != nil {
		return nil, err
	}
	p = &process{}
	var theirRequests, theirAnswers *os.File
	var errRequests, errAnswers error
	theirRequests, p.requests, errRequests = os.Pipe()
	p.answers, theirAnswers, errAnswers = os.Pipe()
	defer closeAll(theirRequests, theirAnswers)

	driver, output := filepath.Join(folder, l.driverFile), &lineWriter{log: log}
	p.cmd = exec.Command(program, append(slices.Clone(l.flags), driver)...)
	p.cmd.Env = slices.Concat(os.Environ(), environment, []string{"TMPDIR=" + folder})
	p.cmd.ExtraFiles = []*os.File{theirRequests, theirAnswers}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = output, output, time.Second

	var release func()
	err = errors.Join(errRequests, errAnswers, os.WriteFile(driver, []byte(l.driver), 0o600))
	if err == nil {
		widen(theirRequests)
		release, err = startGuarded(p.cmd, folder)
	}
	if err != nil {
		closeAll(p.requests, p.answers)
		return nil, errors.Join(fmt.Errorf("cannot start %s: %w", program, err), os.RemoveAll(folder))
	}
	p.reader = bufio.NewReader(p.answers)
	p.watch(sync.OnceFunc(release), output)
	return p, nil
}

// watch sets stop, and closes the pipes once the interpreter has ended: its own children may keep them open.
func (p *process) watch(release func(), output *lineWriter) {
	ended := make(chan struct{})
	go func() {
		_ = p.cmd.Wait() // ProcessState says how it ended.
		release()
		output.flush()
		closeAll(p.requests, p.answers)
		close(ended)
	}()
	p.stop = func() {
		release()
		<-ended
	}
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close() // These are pipes, or nil.
	}
}

// errTimeLimit is why an interpreter was stopped that gave no answer.
var errTimeLimit = errors.New("gave no answer within the limit")

// exchange sends a request, and returns the lines of the answer. After an error the process has been stopped.
func (p *process) exchange(ctx context.Context, limit time.Duration, message []byte, lines int, values []float64) (
	[]string, error,
) {
	keep := context.AfterFunc(ctx, p.stop)
	timer := time.AfterFunc(limit, p.stop)
	var answer []string
	_, err := p.requests.Write(message)
	if err == nil {
		answer, err = readAnswer(p.reader, lines, values)
	}
	isInTime, isWanted := timer.Stop(), keep()
	if err == nil && isInTime && isWanted {
		return answer, nil
	}
	p.stop()
	program := filepath.Base(p.cmd.Path)
	switch {
	case !isWanted:
		return nil, ctx.Err()
	case !isInTime:
		return nil, fmt.Errorf("%s %w of %v, which %s sets", program, errTimeLimit, limit, limitVariable)
	case errors.Is(err, errGarbled):
		return nil, fmt.Errorf("%s was stopped, since %w", program, err)
	}
	return nil, fmt.Errorf("%s ended without an answer (%v)", program, p.cmd.ProcessState)
}

// lineWriter passes on whole lines, so that those of several interpreters do not mix.
type lineWriter struct {
	log  func(line string)
	rest []byte
}

func (w *lineWriter) Write(text []byte) (int, error) {
	const longestLine = 1 << 16
	for line := range bytes.Lines(text) {
		w.rest = append(w.rest, line...)
		if bytes.HasSuffix(line, []byte("\n")) || len(w.rest) > longestLine {
			w.flush()
		}
	}
	return len(text), nil
}

func (w *lineWriter) flush() {
	if len(w.rest) > 0 {
		w.log(string(bytes.TrimRight(w.rest, "\r\n")))
	}
	w.rest = w.rest[:0]
}
