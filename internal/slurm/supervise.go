package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
)

var (
	// ErrNoWorkers occurs when every worker's job has ended before the study has.
	ErrNoWorkers = errors.New("no worker is left, running or queued")
	// errNoRoom occurs when the coordinator's job ends so that a worker can start.
	errNoRoom = errors.New("a cap keeps every worker waiting, so this job makes room for one that will stand in")
)

// Coordinator is the work of the coordinator's job, or of a stand-in.
type Coordinator struct {
	// Run runs Request.Definition until it is over or ctx ends.
	Run func(ctx context.Context, definition []byte) error
	// Attended reports whether any worker is connected and heard from, from Slurm or elsewhere.
	Attended func() bool
	// Over reports whether the workers have been told that the study is over.
	Over func() bool
	Log  hclog.Logger
}

const (
	// Slurm's controller serves the whole site, so it is asked only while no
	// worker is connected, and less and less often.
	firstLook = 3 * time.Second
	lastLook  = time.Minute
	// farewell lets dismissed workers exit by themselves, so that Slurm records them as completed.
	farewell = 2 * time.Second
	// handOverTime bounds the wait for a stand-in to give up the store.
	handOverTime = 2 * time.Minute
)

// Supervise is the body of the coordinator's job; ctx ends with Slurm's SIGTERM.
// It stops the coordinator when it has no workers to wait for, and ends the
// workers' jobs unless the study is to go on without this one.
func (s Study) Supervise(ctx context.Context, c Coordinator) error {
	id := os.Getenv("SLURM_JOB_ID")
	if id == "" {
		return errors.New("this command runs only in a job that submit has queued")
	}
	err := s.coordinate(ctx, id, c)
	if errors.Is(err, errNoRoom) || errors.Is(err, store.ErrBusy) {
		return err // The workers have, or will have, another coordinator.
	}
	tidy, cancel := context.WithTimeout(context.WithoutCancel(ctx), commandTimeout)
	defer cancel()
	if err != nil && ctx.Err() != nil && s.goesOn(tidy, id, c.Log) {
		return err
	}
	s.tidyUp(tidy, c.Log, func(ctx context.Context) error { return s.endWorkers(ctx, id) })
	return err
}

// coordinate runs the coordinator, and watches the queue meanwhile.
func (s Study) coordinate(ctx context.Context, id string, c Coordinator) error {
	// Waiting for the lock is waiting for submit to have queued the workers.
	var definition []byte
	err := s.aloneIfPossible(ctx, func() (err error) {
		definition, err = s.readDefinition()
		return err
	})
	if err != nil {
		return err
	}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() { stop(s.watch(running, id, c)) }()
	err = s.lead(running, c, definition)
	cause := context.Cause(running)
	if err != nil && (errors.Is(cause, ErrNoWorkers) || errors.Is(cause, errNoRoom)) {
		return errors.Join(err, cause)
	}
	return err
}

// lead runs the coordinator, and takes the store back from any stand-in: one
// that was there first, or one that took over while this job was suspended.
func (s Study) lead(ctx context.Context, c Coordinator, definition []byte) error {
	deadline := time.Now().Add(handOverTime)
	for {
		if err := s.recall(); err != nil {
			c.Log.Warn("no worker's job can stand in for this one", "error", err)
		}
		err := c.Run(ctx, definition)
		switch {
		case errors.Is(err, store.ErrDeposed) && exists(s.Store):
			c.Log.Info("another job has stood in for this one; taking the study back")
			deadline = time.Now().Add(handOverTime)
		case !errors.Is(err, store.ErrBusy), time.Now().After(deadline):
			return err
		}
		if !pause(ctx, recallEvery) {
			return ctx.Err()
		}
	}
}

// watch returns an ErrNoWorkers or errNoRoom once that is so, and nil when ctx ends.
func (s Study) watch(ctx context.Context, id string, c Coordinator) error {
	said := ""
	for wait := firstLook; pause(ctx, wait); {
		if c.Attended() {
			wait, said = firstLook, ""
			continue
		}
		wait = min(2*wait, lastLook)
		q, err := s.lookForWorkers(ctx, c)
		switch {
		case errors.Is(err, ErrNoWorkers):
			return err
		case ctx.Err() != nil:
			return nil
		case err != nil:
			c.Log.Warn("cannot ask Slurm about the workers", "error", err)
		case q.needsRoom():
			return s.makeRoom(ctx, id, c.Log)
		case q.String() != said:
			said = q.String()
			c.Log.Info("waiting for Slurm", "jobs", said)
		}
	}
	return nil
}

// lookForWorkers reads the queue, and fails with ErrNoWorkers if it has none.
// From then on a submit brings its own coordinator.
func (s Study) lookForWorkers(ctx context.Context, c Coordinator) (q queue, err error) {
	err = s.aloneIfPossible(ctx, func() error {
		q, err = s.queue(ctx)
		// A worker that is completing may be on its way back into the queue.
		if err != nil || len(q.of(worker)) > 0 || c.Attended() {
			return err
		}
		return errors.Join(fmt.Errorf("%w; submit again to go on. %s", ErrNoWorkers, s.lastWords(worker)), s.resign(q))
	})
	return q, err
}

// makeRoom gives this job's place to a worker. A cap on a user's jobs may be
// used up by coordinators alone, and then no study would ever start.
func (s Study) makeRoom(ctx context.Context, id string, log hclog.Logger) error {
	log.Info(errNoRoom.Error())
	_, err := s.ask(ctx, "scontrol", "requeue", id)
	if err != nil && ctx.Err() == nil {
		log.Warn("this job cannot be requeued, so it ends", "error", err)
	}
	return errNoRoom
}

// goesOn finds out why the job got SIGTERM, and reports whether the study is to
// go on. Slurm sends the same signal for a requeue, a time limit and scancel.
func (s Study) goesOn(ctx context.Context, id string, log hclog.Logger) bool {
	text, err := s.ask(ctx, "scontrol", "show", "job", id)
	if err != nil {
		log.Warn("cannot ask Slurm why this job ends, so the workers stay", "error", err)
		return true
	}
	restarts, _ := strconv.Atoi(field(text, "Restarts"))
	atStart, _ := strconv.Atoi(os.Getenv("SLURM_RESTART_COUNT")) // unset in a first run
	state, preempted := field(text, "JobState"), field(text, "PreemptTime")
	switch {
	case restarts > atStart || state == pending:
		log.Info("this job is requeued; a worker's job will stand in until it is back")
		return true
	case state == running:
		log.Info("this job was warned or signalled; a worker's job will stand in")
		return true
	case preempted != "" && preempted != "None":
		log.Info("this job is preempted; a worker's job will stand in")
		return true
	case field(text, "Reason") == "TimeLimit":
		return s.outlivesTimeLimit(ctx, id, log)
	default:
		return false
	}
}

// outlivesTimeLimit requeues this job for the sake of workers that waited long in the queue.
func (s Study) outlivesTimeLimit(ctx context.Context, id string, log hclog.Logger) bool {
	q, err := s.queue(ctx)
	if err == nil && len(q.of(worker).where(job.hasFuture)) == 0 {
		log.Warn("the time limit is reached; submit again to go on")
		return false
	}
	if _, err := s.ask(ctx, "scontrol", "requeue", id); err != nil {
		log.Warn("this job is out of time and cannot be requeued; a worker's job will stand in", "error", err)
		return true
	}
	log.Info("the time limit is reached while workers have time left; this job is requeued")
	return true
}

// field reads the first NAME=VALUE of scontrol's output.
func field(text, name string) string {
	for word := range strings.FieldsSeq(text) {
		value, ok := strings.CutPrefix(word, name+"=")
		if ok {
			return value
		}
	}
	return ""
}

// resign withdraws the definition, unless another coordinator is queued to run it.
func (s Study) resign(q queue) error {
	if len(q.of(coordinator).where(job.live)) > 1 {
		return nil
	}
	return removeIfThere(s.definitionFile())
}

// tidyUp ends jobs on behalf of a coordinator, whose own result must stay its exit status.
func (s Study) tidyUp(ctx context.Context, log hclog.Logger, endJobs func(context.Context) error) {
	if err := s.aloneIfPossible(ctx, func() error { return endJobs(ctx) }); err != nil {
		log.Error("cannot end the study's other jobs; use coordinator cancel", "error", err)
	}
}

// endWorkers leaves them alone if a later submit has queued a successor to this job.
func (s Study) endWorkers(ctx context.Context, id string) error {
	q, err := s.queue(ctx)
	if len(q.of(coordinator).where(func(j job) bool { return j.live() && j.id() != id })) > 0 {
		return nil
	}
	removal := removeIfThere(s.definitionFile())
	if err == nil && len(q.of(worker).where(job.live)) == 0 {
		return removal
	}
	err = s.scancel(ctx, worker, "--state="+pending)
	pause(ctx, farewell)
	return errors.Join(removal, err, s.scancel(ctx, worker))
}
