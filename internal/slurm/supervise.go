package slurm

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
)

// ErrNoWorkers occurs when every worker's job has ended before the study has.
var ErrNoWorkers = errors.New("no worker is left, running or queued")

// Coordinator is the work of the coordinator's job.
type Coordinator struct {
	// Run runs Request.Definition until it is over or ctx ends.
	Run func(ctx context.Context, definition []byte) error
	// Attended reports whether any worker is connected, from Slurm or elsewhere.
	Attended func() bool
	Log      hclog.Logger
}

const (
	// Slurm's controller serves the whole site, so it is asked only while no
	// worker is connected, and less and less often.
	firstLook = 3 * time.Second
	lastLook  = time.Minute
	// farewell lets dismissed workers exit by themselves, so that Slurm records them as completed.
	farewell = 2 * time.Second
)

// Supervise is the body of the coordinator's job; ctx ends with Slurm's SIGTERM.
// It stops the coordinator when it has no workers to wait for, and ends the
// workers' jobs unless a coordinator is going to come back for them.
func (s Study) Supervise(ctx context.Context, c Coordinator) error {
	id := os.Getenv("SLURM_JOB_ID")
	if id == "" {
		return errors.New("this command runs only in a job that submit has queued")
	}
	// Waiting for the lock is waiting for submit to have queued the workers.
	var definition []byte
	err := s.alone(ctx, func() (err error) {
		definition, err = os.ReadFile(s.definitionFile())
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the study was ended before this job started: %w", err)
	}
	if err == nil {
		running, stop := context.WithCancelCause(ctx)
		go func() { stop(s.watch(running, c)) }()
		if err = c.Run(running, definition); err != nil && errors.Is(context.Cause(running), ErrNoWorkers) {
			err = errors.Join(err, context.Cause(running))
		}
		stop(nil)
	}
	tidy, cancel := context.WithTimeout(context.WithoutCancel(ctx), commandTimeout)
	defer cancel()
	if err != nil && ctx.Err() != nil && s.comesBack(tidy, id, c.Log) {
		return err
	}
	if failure := s.alone(tidy, func() error { return s.endWorkers(tidy, id) }); failure != nil {
		c.Log.Error("cannot end the workers' jobs; use coordinator cancel", "error", failure)
	}
	return err
}

// watch returns an ErrNoWorkers once that is so, and nil when ctx ends.
func (s Study) watch(ctx context.Context, c Coordinator) error {
	said := ""
	for wait := firstLook; pause(ctx, wait); {
		if c.Attended() {
			wait, said = firstLook, ""
			continue
		}
		wait = min(2*wait, lastLook)
		var q queue
		err := s.alone(ctx, func() (err error) {
			// A worker that is completing may be on its way back into the queue.
			if q, err = s.queue(ctx); err == nil && len(q.of(worker)) == 0 && !c.Attended() {
				// From here on a submit brings its own coordinator.
				return errors.Join(fmt.Errorf("%w; submit again to go on. %s", ErrNoWorkers, s.lastWords(worker)), s.resign(q))
			}
			return err
		})
		switch {
		case errors.Is(err, ErrNoWorkers):
			return err
		case err != nil && ctx.Err() == nil:
			c.Log.Warn("cannot ask Slurm about the workers", "error", err)
		case err == nil && q.String() != said:
			said = q.String()
			c.Log.Info("waiting for Slurm", "jobs", said)
		}
	}
	return nil
}

// comesBack finds out why the job got SIGTERM, and reports whether it will run
// again. Slurm sends the same signal for a requeue, a time limit and scancel.
func (s Study) comesBack(ctx context.Context, id string, log hclog.Logger) bool {
	text, err := s.ask(ctx, "scontrol", "show", "job", id)
	if err != nil {
		log.Warn("cannot ask Slurm why this job ends, so the workers stay", "error", err)
		return true
	}
	restarts, _ := strconv.Atoi(field(text, "Restarts"))
	atStart, _ := strconv.Atoi(os.Getenv("SLURM_RESTART_COUNT")) // unset in a first run
	state := field(text, "JobState")
	switch {
	case restarts > atStart || state == pending:
		log.Info("this job is requeued; the workers will wait for it")
		return true
	case state == "RUNNING":
		log.Info("this job was warned or signalled; the workers will wait for a coordinator")
		return true
	case field(text, "Reason") != "TimeLimit":
		return false
	}
	// Workers that waited long in the queue must not find their coordinator gone.
	if q, err := s.queue(ctx); err == nil && len(q.of(worker).where(job.hasFuture)) == 0 {
		log.Warn("the time limit is reached; submit again to go on")
		return false
	}
	if _, err := s.ask(ctx, "scontrol", "requeue", id); err != nil {
		log.Warn("the time limit is reached and this job cannot be requeued; submit again to go on", "error", err)
		return false
	}
	log.Info("the time limit is reached while workers have time left; this job is requeued")
	return true
}

// field reads the first NAME=VALUE of scontrol's output.
func field(text, name string) string {
	for word := range strings.FieldsSeq(text) {
		if value, ok := strings.CutPrefix(word, name+"="); ok {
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

// endWorkers leaves them alone if a later submit has queued a successor to this job.
func (s Study) endWorkers(ctx context.Context, id string) error {
	q, err := s.queue(ctx)
	if len(q.of(coordinator).where(func(j job) bool { return j.live() && j.id != id })) > 0 {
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
