// Package worker computes the shards that a coordinator leases to it. It keeps
// nothing: whatever it has not handed in when it dies is computed again.
package worker

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"time"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

const (
	firstPause = 20 * time.Millisecond
	// longestPause also bounds how often waiting workers read a shared file system.
	longestPause = 3 * time.Second
	// finishedDoubt is how long a new worker doubts a join file that says the study
	// is finished: a coordinator started with it may be about to extend the study.
	// Most such workers have merely left the queue late, so they do not wait long.
	finishedDoubt = 10 * time.Second
	// reachTime bounds the search among a coordinator's addresses.
	reachTime = 10 * time.Second
)

// Config describes a worker.
type Config struct {
	// Locate reads the join file. It is called before every attempt to connect.
	Locate func() (join.File, error)
	Engine plan.Engine
	// Name identifies the worker in the coordinator's log and status.
	Name    string
	Threads int
	// Patience is how long the worker goes on without a coordinator.
	Patience time.Duration
	// Waiting, unless nil, is told before each pause how long that has been so far.
	Waiting func(alone time.Duration)
	Log     hclog.Logger
}

// Run works for a coordinator and its successors until the study is over or ctx
// is done; then it hands in what it has and returns nil. It fails if it is
// refused, cannot compute a job, runs out of patience, or the study has failed.
func Run(ctx context.Context, c Config) error {
	hello := &gridpb.Hello{
		Protocol: wire.Protocol, KnownAnswer: c.Engine.KnownAnswer(), Build: build.String(), Program: build.Program(),
		Name: c.Name, Instance: rand.Uint64(), Threads: uint32(c.Threads), TakesOrders: true,
	}
	alone, pause, told := time.Now(), firstPause, false
	// An end that was declared before this worker started may be that of an earlier run.
	atStart, _ := c.Locate() // The loop deals with errors.
	previous := atStart
	for ctx.Err() == nil {
		var obstacle error
		f, err := c.Locate()
		told = told && f.Same(previous) // A new file may bring a new obstacle.
		previous = f
		switch {
		case errors.Is(err, join.ErrForeign), errors.Is(err, join.ErrVersion), errors.Is(err, fs.ErrPermission):
			return err
		case err != nil:
			obstacle = fmt.Errorf("no join file: %w", err)
		case f.State.Over():
			if !f.Same(atStart) || time.Since(alone) >= c.doubt(f.State) {
				c.Log.Info("the study is over", "state", f.State)
				return f.State.Err()
			}
			if !told {
				told = true
				c.Log.Info("waiting for a coordinator", "at_most", c.doubt(f.State), "last_run", f.State)
			}
		case f.State != join.Serving:
			obstacle = fmt.Errorf("the coordinator at %s has stopped, and no other has taken its place", f.Address)
		default:
			e := c.visit(ctx, f, hello)
			if e.final {
				return e.err
			}
			obstacle = e.err
			if e.admitted {
				alone, pause, told = time.Now(), firstPause, false
			}
		}
		if obstacle != nil && ctx.Err() == nil {
			if time.Since(alone) >= c.Patience {
				return fmt.Errorf("gave up after %v: %w", c.Patience, obstacle)
			}
			if !told {
				told = true
				c.Log.Info("waiting for a coordinator", "at_most", c.Patience, "cause", obstacle)
			}
			if c.Waiting != nil {
				c.Waiting(time.Since(alone))
			}
		}
		// Jitter keeps a thousand workers from knocking at once.
		select {
		case <-ctx.Done():
		case <-time.After(min(pause/2+rand.N(pause/2), max(c.Patience-time.Since(alone), firstPause))):
		}
		pause = min(pause*3/2, longestPause)
	}
	return nil
}

// doubt is how long a new worker waits for a run to follow one that has ended in this state.
func (c Config) doubt(state join.State) time.Duration {
	if state == join.Finished {
		return min(finishedDoubt, c.Patience)
	}
	return c.Patience
}

// ending is how a visit to a coordinator ended. Unless it is final, the worker tries again.
type ending struct {
	admitted, final bool
	err             error
}

// visit works at the first of a coordinator's addresses that answers.
func (c Config) visit(ctx context.Context, f join.File, hello *gridpb.Hello) ending {
	searching, cancel := context.WithTimeout(ctx, min(reachTime, max(c.Patience, time.Second)))
	address, err := f.Reach(searching)
	cancel()
	if err != nil {
		return ending{err: fmt.Errorf("cannot reach the coordinator at %w", err)}
	}
	e := c.work(ctx, f, address, hello)
	if e.final {
		return e
	}
	cause := status.Convert(e.err).Message()
	switch {
	case wire.Refusal(e.err):
		return ending{final: true, err: fmt.Errorf("refused by the coordinator at %s: %s", address, cause)}
	case e.admitted:
		return ending{admitted: true, err: fmt.Errorf("lost the coordinator at %s: %s", address, cause)}
	default:
		return ending{err: fmt.Errorf("cannot reach the coordinator at %s: %s", address, cause)}
	}
}
