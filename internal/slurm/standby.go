package slurm

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
)

const (
	// standInAfter is how long a worker does without a coordinator before its job stands in.
	standInAfter = 15 * time.Second
	// turnLength divides time into turns. In each, one worker of all may try to stand in.
	turnLength = 15 * time.Second
)

// Standby lets a worker's job stand in for the coordinator's.
//
// Slurm delays a requeued job and resets its age, so a queued worker often gets
// the coordinator's place. All workers would then wait for a job that cannot
// start until one of them has ended. Instead, one starts a coordinator beside
// itself, which serves until the coordinator's own job is back.
type Standby struct {
	study Study
	log   hclog.Logger
	// stop ends the attempt under way, and ended is closed when it has. Both are nil before the first.
	stop  context.CancelFunc
	ended chan struct{}
	// lastTurn is the last turn that this worker asked for.
	lastTurn int64
}

// Standby returns the study's standby for one worker. Its methods are for one goroutine.
func (s Study) Standby(log hclog.Logger) *Standby { return &Standby{study: s, log: log} }

// Waiting is told how long the worker has been without a coordinator. It returns at once.
func (b *Standby) Waiting(alone time.Duration) {
	turn := time.Now().Unix() / int64(turnLength.Seconds())
	if alone < standInAfter || turn == b.lastTurn || b.busy() {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan struct{})
	b.lastTurn, b.stop, b.ended = turn, stop, ended
	go func() {
		defer close(ended)
		defer stop()
		b.attempt(ctx, turn)
	}()
}

func (b *Standby) busy() bool {
	select {
	case <-b.ended:
		return false
	default:
		return b.ended != nil
	}
}

// Close stops a coordinator that this job runs, and waits until it has stored what it has.
func (b *Standby) Close() {
	if b.ended != nil {
		b.stop()
		<-b.ended
	}
}

// attempt runs a coordinator if none is alive. The store admits one at a time
// whatever happens here; these checks only spare the nodes needless processes.
func (b *Standby) attempt(ctx context.Context, turn int64) {
	s := b.study
	// Until the coordinator's job has run once, the user's conditions for it may not be met.
	if !exists(s.recallFile()) || !exists(s.definitionFile()) {
		return
	}
	if !s.takeTurn(turn) || store.OwnerLives(ctx, s.Store) {
		return
	}
	b.log.Info("the study has no coordinator, so this job stands in for it")
	cmd := exec.CommandContext(ctx, "/bin/sh", s.standInFile())
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	err := cmd.Run()
	if err != nil && ctx.Err() == nil {
		b.log.Warn("the coordinator in this job has ended", "cause", err)
	}
}

// takeTurn reports whether this process is the first to ask for a turn. Nodes
// with wrong clocks have turns of their own, which does no harm.
func (s Study) takeTurn(turn int64) bool {
	name := func(turn int64) string { return filepath.Join(s.turnsFolder(), strconv.FormatInt(turn, 10)) }
	_ = os.Mkdir(s.turnsFolder(), 0o777) // Mostly it exists.
	if os.Mkdir(name(turn), 0o777) != nil {
		return false
	}
	_ = os.Remove(name(turn - 1)) // There may have been none.
	return true
}
