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
	// staleTime is how long a new worker doubts a join file that says the study
	// is over: a coordinator started with it may be about to replace the file.
	staleTime = 3 * time.Second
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
	Log      hclog.Logger
}

// Run works for a coordinator and its successors until the study is over or ctx
// is done; then it hands in what it has and returns nil. It fails if it is
// refused, cannot compute a job, or runs out of patience.
func Run(ctx context.Context, c Config) error {
	hello := &gridpb.Hello{Protocol: wire.Protocol, KnownAnswer: c.Engine.KnownAnswer(), Build: build.String(), Name: c.Name, Threads: uint32(c.Threads)}
	alone, pause, fresh, told := time.Now(), firstPause, true, false
	for ctx.Err() == nil {
		var obstacle error
		switch f, err := c.Locate(); {
		case errors.Is(err, join.ErrForeign), errors.Is(err, join.ErrVersion), errors.Is(err, fs.ErrPermission):
			return err
		case err != nil:
			obstacle = fmt.Errorf("no join file: %w", err)
		case f.State.Over():
			if !fresh || time.Since(alone) >= min(staleTime, c.Patience) {
				c.Log.Info("the study is over", "state", f.State)
				return nil
			}
		case f.State != join.Serving:
			obstacle = fmt.Errorf("the coordinator at %s has stopped, and no other has taken its place", f.Address)
		default:
			e := c.visit(ctx, f, hello)
			if e.final {
				return e.err
			}
			if obstacle = e.err; e.admitted {
				alone, pause, told = time.Now(), firstPause, false
			}
			fresh = false
		}
		if obstacle != nil && ctx.Err() == nil {
			if time.Since(alone) >= c.Patience {
				return fmt.Errorf("gave up after %v: %w", c.Patience, obstacle)
			}
			if !told {
				c.Log.Info("waiting for a coordinator", "at_most", c.Patience, "cause", obstacle)
				told = true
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

// ending is how a visit to a coordinator ended. Unless it is final, the worker tries again.
type ending struct {
	admitted, final bool
	err             error
}

// visit works at the first of a coordinator's addresses that answers.
func (c Config) visit(ctx context.Context, f join.File, hello *gridpb.Hello) ending {
	var first ending
	for _, address := range f.Addresses() {
		e := c.work(ctx, f, address, hello)
		switch {
		case e.final:
			return e
		case wire.Refusal(e.err):
			return ending{final: true, err: fmt.Errorf("refused by the coordinator at %s: %s", f.Address, status.Convert(e.err).Message())}
		case e.admitted:
			return ending{admitted: true, err: fmt.Errorf("lost the coordinator at %s: %s", f.Address, status.Convert(e.err).Message())}
		case first.err == nil:
			first.err = fmt.Errorf("cannot reach the coordinator at %s: %s", f.Address, status.Convert(e.err).Message())
		}
	}
	return first
}
