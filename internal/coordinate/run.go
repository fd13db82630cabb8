// Package coordinate takes one run from a plan to a store: it finds what is
// missing, has the grid compute it, and shows progress. It also lets other
// processes read, watch and stop that run, given only the store's path.
package coordinate

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/plan"
)

var errCancelled = errors.New("cancelled")

// run is a coordinator at work. It is the grid.Study that other processes see.
type run struct {
	*store.Store
	options Options
	plan    *plan.Plan
	number  int
	started time.Time

	server     *grid.Server
	agenda     *agenda
	dispatcher *grid.Dispatcher
	joinFiles  []string
	stop       context.CancelCauseFunc

	display        *display
	pace           atomic.Pointer[Pace]
	snapshotFailed bool
}

// Run computes what the store lacks of a plan. Once ctx is done it stores what
// the workers have and returns.
//
// The number is the plan's among the store's definitions, and is 0 if there is
// nothing to report. A run that was stopped, or had to abandon shards, returns
// its number together with a cli.Unfinished error.
func Run(ctx context.Context, p *plan.Plan, o Options) (number int, err error) {
	if err := o.Validate(); err != nil {
		return 0, err
	}
	unwanted, err := seriesNamed(p, o.Recompute)
	if err != nil {
		return 0, err
	}
	r := &run{options: o, plan: p, started: time.Now(), joinFiles: o.joinFiles()}
	r.pace.Store(&Pace{})
	r.server, err = grid.Listen(o.address(), o.Advertise)
	if err != nil {
		return 0, err
	}
	defer r.server.Close()
	r.Store, err = openStore(ctx, o.Store, worker.NewLog(o.Messages))
	if err != nil {
		return 0, err
	}
	number, err = r.compute(ctx, unwanted)
	closing := r.Close()
	if closing != nil && number != 0 {
		return 0, closing
	}
	return number, err
}

// openStore outwaits a predecessor that has died elsewhere, and commands that are reading.
func openStore(ctx context.Context, path string, log hclog.Logger) (*store.Store, error) {
	for start, first := time.Now(), true; ; first = false {
		s, err := store.OpenWait(ctx, path, func(o store.Owner) {
			log.Info("the store has an owner; waiting to see whether it is alive",
				"host", o.Host, "pid", o.PID, "at_most", store.StaleAfter)
		})
		_, owned := errors.AsType[*store.BusyError](err)
		switch {
		case err == nil:
			salvage := s.Salvaged()
			if salvage != nil {
				log.Warn(salvage.String())
			}
			return s, nil
		case ctx.Err() != nil:
			return nil, cli.Unfinished(fmt.Errorf("interrupted while opening store %s", path))
		case owned || !errors.Is(err, store.ErrBusy) || time.Since(start) > settleTime:
			return nil, err
		case first:
			log.Info("waiting for a command that is reading the store", "at_most", settleTime)
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

func (r *run) compute(ctx context.Context, unwanted []plan.Series) (number int, err error) {
	r.number, err = r.Begin(r.plan)
	if err != nil {
		return 0, err
	}
	if err := r.discard(unwanted, worker.NewLog(r.options.Messages)); err != nil {
		return 0, err
	}
	before, err := survey(r.Store, r.plan, r.number)
	if err != nil {
		return 0, err
	}
	r.agenda = newAgenda(r.plan, r.Store)
	jobs, err := r.agenda.due()
	if err != nil {
		return 0, err
	}
	r.display = newDisplay(r.options.Messages, before.Done, before.Planned)
	defer r.display.close()
	r.dispatcher = grid.NewDispatcher(grid.Config{
		Jobs: jobs, More: r.agenda.more(), Redo: r.agenda.redo,
		Store: r.Store, Engine: r.options.Engine, Scheduling: r.options.Scheduling, Log: r.display.log,
	})
	ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	r.server.Serve(r.dispatcher, r)

	// A run on this host alone takes away the join file that it brought.
	_, err = os.Lstat(r.joinFiles[0])
	if errors.Is(err, fs.ErrNotExist) && !r.options.remote() {
		defer r.removeJoinFile()
	}
	for _, path := range r.joinFiles {
		if err := r.server.File.Write(path); err != nil {
			return 0, err
		}
	}
	r.announce(before)

	var helpers sync.WaitGroup
	helping, release := context.WithCancel(context.Background())
	helpers.Go(func() { r.watch(helping) })
	var localFault atomic.Pointer[error]
	if r.options.Threads > 0 && len(jobs) > 0 {
		// Not waited for: all that it can hand in is in when the dispatcher returns.
		go func() {
			if err := r.workLocally(helping); err != nil {
				localFault.Store(&err)
				r.stop(err)
			}
		}()
	}
	failure := r.dispatcher.Run(ctx)
	fault := localFault.Load()
	if failure == nil && fault != nil {
		failure = *fault
	}
	release()
	helpers.Wait()
	return r.conclude(context.Cause(ctx), failure)
}

func (r *run) announce(before *Status) {
	log := r.display.log
	switch {
	case before.Done == before.Planned:
		log.Info("all "+counted(before.Planned, "replication")+" are stored already", "store", r.options.Store)
		return
	case before.Done > 0:
		log.Info("resuming "+r.plan.Name+" at "+share(before.Done, before.Planned), "store", r.options.Store)
	default:
		size := counted(before.Planned, "replication") + " in " + counted(int64(before.Cells), "cell")
		log.Info("running "+r.plan.Name+": "+size, "store", r.options.Store)
	}
	if r.plan.Precision > 0 {
		log.Info(fmt.Sprintf("more will be planned until all shares have a standard error of %v", r.plan.Precision))
	}
	if r.options.remote() {
		log.Info("workers can join with: worker --join "+r.joinFiles[0], "address", r.server.File.Address)
	}
}

// workLocally runs the coordinator's own threads as one more worker, over the same service.
func (r *run) workLocally(ctx context.Context) error {
	f := r.server.File
	f.Address, f.Others = f.Local, nil
	return worker.Run(ctx, worker.Config{
		Locate: func() (join.File, error) { return f, nil },
		Engine: r.options.Engine, Name: grid.LocalWorker, Threads: r.options.Threads,
		Patience: math.MaxInt64, Log: hclog.NewNullLogger(),
	})
}

// conclude tells the workers, the files beside the store and the caller how the run ended.
func (r *run) conclude(stopped, failure error) (number int, err error) {
	if r.deposed() {
		// The workers and the files are the successor's now.
		r.dispatcher.Dismiss("")
		return 0, r.Check()
	}
	status, err := survey(r.Store, r.plan, r.number)
	if failure == nil {
		failure = err
	}
	state := join.Interrupted
	switch {
	case failure != nil:
		state = join.Failed
	case status.State == join.Finished:
		state = join.Finished
	case errors.Is(stopped, errCancelled):
		state = join.Cancelled
	case stopped == nil && len(r.dispatcher.Progress().Abandoned) > 0:
		state = join.Abandoned
	}
	for _, path := range r.joinFiles {
		if err := r.server.File.Mark(path, state); err != nil {
			r.display.log.Warn("workers that are not connected will wait in vain", "cause", err)
		}
	}
	if state.Over() {
		r.dispatcher.Dismiss(string(state))
		_ = r.CloseLedger() // It only takes room. A store that cannot be written has said so already.
	} else {
		r.dispatcher.Dismiss("")
	}

	if state == join.Finished || status == nil {
		_ = os.Remove(snapshotFile(r.options.Store)) // The store says all that there is to say.
	} else {
		progress := r.dispatcher.Progress()
		status.State, status.Abandoned, status.Refused = state, progress.Abandoned, progress.Refusals
		if failure != nil {
			status.Error = failure.Error()
		}
		r.writeSnapshot(status)
	}
	switch state {
	case join.Failed:
		return 0, failure
	case join.Finished:
		return r.number, nil
	case join.Abandoned:
		return r.number, cli.Unfinished(fmt.Errorf("unfinished at %s: the workers that held the rest, such as "+
			"replications %s, kept vanishing or stopping short; they may need more memory, "+
			"and the same command tries again", share(status.Done, status.Planned), status.Abandoned[0]))
	default:
		done := share(status.Done, status.Planned)
		return r.number, cli.Unfinished(fmt.Errorf("%s, unfinished at %s; the same command resumes", state, done))
	}
}

func (r *run) deposed() bool { return errors.Is(r.Check(), store.ErrDeposed) }

func (r *run) removeJoinFile() {
	f, err := join.Read(r.joinFiles[0])
	if err == nil && f.Token == r.server.File.Token {
		_ = os.Remove(r.joinFiles[0]) // If it stays, it says that the run is over.
	}
}

// Stop answers another process.
func (r *run) Stop() error {
	r.stop(errCancelled)
	return nil
}
