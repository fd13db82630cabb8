package interpreter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// Pool holds the interpreters of a process, and is its permission to run a study's code: a nil Pool
// runs none. It is safe for concurrent use.
//
// A thread borrows an interpreter for one exchange, so there are at most as many for a script as there are
// threads. Scripts share none, since one could then change another's results by attaching a package.
type Pool struct {
	limit time.Duration

	logging sync.Mutex
	log     io.Writer

	mu      sync.Mutex
	scripts map[scriptKey]*loaded
	running map[*process]bool
	closed  bool
}

type scriptKey struct {
	language   Language
	file, text string
}

// loaded is what a pool has for one script. The pool's mutex guards the fields that change.
type loaded struct {
	pool   *Pool
	script Script
	idle   []*process
	// installed holds this host's versions, by the packages that were asked for.
	installed map[string][]string
	// unfit is set once the script has proved not to run on this host.
	unfit error
}

// NewPool returns a pool that has started nothing yet. What the user's code prints goes
// to the log. An interpreter that gives no answer within the limit is stopped.
func NewPool(log io.Writer, limit time.Duration) *Pool {
	return &Pool{limit: limit, log: log, scripts: map[scriptKey]*loaded{}, running: map[*process]bool{}}
}

// Close stops all interpreters, and lets no more start. The pool may be nil.
func (p *Pool) Close() {
	if p == nil {
		return
	}
	p.mu.Lock()
	running := p.running
	p.running, p.closed = nil, true
	p.mu.Unlock()
	var stopping sync.WaitGroup
	for interpreter := range running {
		stopping.Go(interpreter.stop)
	}
	stopping.Wait()
}

var errClosed = errors.New("the command is stopping")

// Versions returns what belongs in a script's Versions. Call its function first, which may load more packages.
func (p *Pool) Versions(ctx context.Context, s Script) ([]string, error) {
	if p == nil {
		return nil, ErrNotAllowed
	}
	return p.of(s).versions(ctx, opLoaded, s.Words())
}

// verify loads a script, and requires the versions that it was planned with.
func (p *Pool) verify(ctx context.Context, s Script) error {
	if p == nil {
		return fmt.Errorf("%s: %w", s.File, ErrNotAllowed)
	}
	l, packages := p.of(s), strings.Join(s.packages(), " ")
	p.mu.Lock()
	here, err := l.installed[packages], l.unfit
	p.mu.Unlock()
	if err == nil && here == nil {
		here, err = l.versions(ctx, opInstalled, s.packages())
	}
	if err != nil {
		return err
	}
	p.mu.Lock()
	l.installed[packages] = here
	p.mu.Unlock()
	if len(s.Versions) > 0 && !slices.Equal(here, s.Versions) {
		return fmt.Errorf("%s was planned with %s, and this host has %s; %w",
			s.File, strings.Join(s.Versions, ", "), strings.Join(here, ", "), ErrOtherVersions)
	}
	return nil
}

func (p *Pool) of(s Script) *loaded {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := scriptKey{language: s.Language, file: s.File, text: s.Text}
	if p.scripts[key] == nil {
		p.scripts[key] = &loaded{pool: p, script: s, installed: map[string][]string{}}
	}
	return p.scripts[key]
}

func (l *loaded) logLine(line string) {
	l.pool.logging.Lock()
	defer l.pool.logging.Unlock()
	fmt.Fprintf(l.pool.log, "%s: %s\n", l.script.File, line)
}

func (l *loaded) versions(ctx context.Context, op operation, names []string) ([]string, error) {
	var text string
	ask := func(p *process) (err error) {
		text, err = l.ask(ctx, p, request{op: op, text: strings.Join(names, "\n")})
		return err
	}
	err := l.with(ctx, ask)
	if err != nil && !isFinal(ctx, err) {
		err = l.with(ctx, ask)
	}
	return strings.Split(text, "\t"), err
}

// isFinal reports whether it is useless to try an exchange again in a new interpreter.
func isFinal(ctx context.Context, err error) bool {
	_, isUnfit := errors.AsType[unfitError](err)
	return isUnfit || ctx.Err() != nil || errors.Is(err, errClosed)
}

// ask makes a request that has no samples. If the driver refuses it, this host is unfit for the script.
func (l *loaded) ask(ctx context.Context, p *process, r request) (string, error) {
	lines, err := p.exchange(ctx, max(l.pool.limit, DefaultLimit), r.start(nil), 1, nil)
	if err != nil {
		return "", fmt.Errorf("%s: %w", l.script.File, err)
	}
	if err := errorOf(lines[0]); err != nil {
		return "", unfitError{err}
	}
	return lines[0][1:], nil
}

// with lends an interpreter that has loaded the script. If the work fails, the interpreter is not used again.
func (l *loaded) with(ctx context.Context, work func(*process) error) error {
	p, err := l.borrow(ctx)
	if err == nil {
		err = work(p)
	}
	if err != nil && p != nil {
		p.stop()
	}
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	if err == nil {
		l.idle = append(l.idle, p)
		return nil
	}
	delete(l.pool.running, p)
	if l.pool.closed {
		return errClosed
	}
	l.noteUnfit(err)
	return err
}

// noteUnfit keeps an error that says that the script cannot run here. The caller holds the pool's mutex.
func (l *loaded) noteUnfit(err error) {
	_, isUnfit := errors.AsType[unfitError](err)
	if isUnfit {
		l.unfit = err
	}
}

// borrow may return an interpreter together with an error.
func (l *loaded) borrow(ctx context.Context) (*process, error) {
	p, err := l.takeIdle()
	if p != nil || err != nil {
		return p, err
	}
	if err := errors.Join(ctx.Err(), l.script.Check()); err != nil {
		return nil, err
	}
	p, err = startProcess(languages[l.script.Language], l.logLine)
	if err != nil {
		return nil, unfitError{fmt.Errorf("%s: %w", l.script.File, err)}
	}
	if !l.pool.adopt(p) {
		return p, errClosed
	}
	_, err = l.ask(ctx, p, request{op: opLoad, text: l.script.File + "\n" + l.script.Text})
	return p, err
}

func (l *loaded) takeIdle() (*process, error) {
	l.pool.mu.Lock()
	defer l.pool.mu.Unlock()
	switch {
	case l.pool.closed:
		return nil, errClosed
	case l.unfit != nil || len(l.idle) == 0:
		return nil, l.unfit
	}
	p := l.idle[len(l.idle)-1]
	l.idle = l.idle[:len(l.idle)-1]
	return p, nil
}

// adopt counts a new interpreter among those that Close stops, unless it is too late.
func (p *Pool) adopt(interpreter *process) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.closed {
		p.running[interpreter] = true
	}
	return !p.closed
}

var busy atomic.Int64

// Busy is the time that this process has waited for users' functions, which its own processor time leaves out.
func Busy() time.Duration { return time.Duration(busy.Load()) }
