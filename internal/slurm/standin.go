package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
)

// recallEvery is how often a stand-in looks whether the coordinator's job is
// back, and how often that job asks for the store.
const recallEvery = time.Second

// errRecalled is why a stand-in stops when the coordinator's own job is back.
var errRecalled = errors.New("the coordinator's own job is back")

// StandIn runs the coordinator within a worker's job, until the study is over,
// the coordinator's own job is back, or ctx ends. If the study is over, it ends
// the other jobs. Whatever else happens, it leaves them to find a successor.
func (s Study) StandIn(ctx context.Context, c Coordinator) error {
	definition, err := s.readDefinition()
	if err != nil {
		return err
	}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	last, _ := os.ReadFile(s.recallFile()) // A file that appears is a change too.
	go func() { stop(s.awaitRecall(running, last)) }()

	err = c.Run(running, definition)
	switch {
	case errors.Is(err, store.ErrBusy), errors.Is(err, store.ErrDeposed):
		c.Log.Info("another job coordinates the study")
		return nil
	case c.Over():
		tidy, cancel := context.WithTimeout(context.WithoutCancel(ctx), commandTimeout)
		defer cancel()
		s.tidyUp(tidy, c.Log, s.endOtherJobs)
		return err
	case errors.Is(context.Cause(running), errRecalled):
		c.Log.Info("handed the study over: " + errRecalled.Error())
		return nil
	default:
		return err
	}
}

// recall tells a stand-in, if there is one, to give up the store.
func (s Study) recall() error {
	return os.WriteFile(s.recallFile(), fmt.Appendln(nil, time.Now().Format(time.RFC3339Nano)), 0o666)
}

// awaitRecall returns errRecalled once the file differs from last, and nil when ctx ends.
func (s Study) awaitRecall(ctx context.Context, last []byte) error {
	for pause(ctx, recallEvery) {
		now, err := os.ReadFile(s.recallFile())
		if err == nil && !bytes.Equal(now, last) {
			return errRecalled
		}
	}
	return nil
}

// endOtherJobs spares the job that it runs in, whose worker ends by itself.
func (s Study) endOtherJobs(ctx context.Context) error {
	removal := removeIfThere(s.definitionFile())
	queued := errors.Join(s.scancel(ctx, worker, "--state="+pending), s.scancel(ctx, coordinator))
	pause(ctx, farewell)
	q, err := s.queue(ctx)
	var others []string
	for _, j := range q.where(job.live) {
		if j.task != thisTask() {
			others = append(others, j.task)
		}
	}
	if len(others) > 0 {
		_, err = s.ask(ctx, "scancel", others...)
	}
	return errors.Join(removal, queued, err)
}
