package slurm

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// leaveTime covers Slurm's usual KillWait of 30 seconds.
const leaveTime = 45 * time.Second

// Cancel ends every job of the study, waits until they have left the queue, and
// counts them. It needs no room on the disk.
func (s Study) Cancel(ctx context.Context) (jobs int, err error) {
	err = s.aloneIfPossible(ctx, func() error {
		q, _ := s.queue(ctx) // the count is not worth failing for
		jobs = len(q)
		// Without the definition no worker's job can stand in.
		return errors.Join(removeIfThere(s.definitionFile()), s.scancel(ctx, worker), s.scancel(ctx, coordinator))
	})
	if err != nil || jobs == 0 {
		return jobs, err
	}
	return jobs, s.awaitEmptyQueue(ctx)
}

func (s Study) awaitEmptyQueue(ctx context.Context) error {
	start := time.Now()
	for wait := 200 * time.Millisecond; pause(ctx, wait); wait = min(2*wait, 3*time.Second) {
		q, err := s.queue(ctx)
		switch {
		case err != nil, len(q) == 0:
			return err
		case time.Since(start) <= leaveTime:
			continue
		case len(q.where(job.live)) > 0:
			return fmt.Errorf("the queue still has %v", q)
		default:
			return nil // A job that is slow to complete is Slurm's to clear away.
		}
	}
	return ctx.Err()
}

func (s Study) scancel(ctx context.Context, r role, filters ...string) error {
	_, err := s.ask(ctx, "scancel", append(filters, thisUser(), "--name="+s.jobName(r))...)
	return err
}
