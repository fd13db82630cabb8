package endtoend

import (
	"bytes"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"
)

// Process is a command that a test has started. It is killed when the test ends.
type Process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Start runs a program in a folder, and returns at once.
func Start(t testing.TB, dir, program string, args ...string) *Process {
	t.Helper()
	p := &Process{t: t, cmd: exec.Command(program, args...), ended: make(chan struct{})}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = dir, &p.stdout, &p.stderr
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait() // The exit code is in ProcessState.
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.Signal(os.Kill)
		<-p.ended
	})
	return p
}

// Run runs a program in a folder, requires it to succeed, and returns its standard output.
func Run(t testing.TB, dir, program string, args ...string) string {
	t.Helper()
	return Start(t, dir, program, args...).Expect(0).Stdout()
}

// Stdout is what the process has written there so far.
func (p *Process) Stdout() string { return p.stdout.String() }

// Stderr is what the process has written there so far.
func (p *Process) Stderr() string { return p.stderr.String() }

// PID is the process's id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Signal does nothing to a process that has ended.
func (p *Process) Signal(s os.Signal) { _ = p.cmd.Process.Signal(s) }

// Ended reports whether Wait would return at once.
func (p *Process) Ended() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// Wait returns the exit code and the resources that were used.
func (p *Process) Wait() *os.ProcessState {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(Timeout):
		p.t.Fatalf("%v hangs:\n%s", p.cmd.Args, p.Stderr())
	}
	return p.cmd.ProcessState
}

// Expect waits, and fails the test unless the process exits with that code.
func (p *Process) Expect(code int) *Process {
	p.t.Helper()
	state := p.Wait()
	if state.ExitCode() != code {
		p.t.Fatalf("%v: %v, want exit %d:\n%s", p.cmd.Args, state, code, p.Stderr())
	}
	return p
}
