package slurm

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// leaveTime covers Slurm's usual KillWait of 30 seconds.
const leaveTime = 45 * time.Second

// Cancel ends every job of the study, waits until they have left the queue, and counts them.
func (s Study) Cancel(ctx context.Context) (jobs int, err error) {
	err = s.alone(ctx, func() error {
		q, _ := s.queue(ctx) // the count is not worth failing for
		jobs = len(q)
		return errors.Join(s.scancel(ctx, worker), s.scancel(ctx, coordinator), removeIfThere(s.definitionFile()))
	})
	if err != nil || jobs == 0 {
		return jobs, err
	}
	for start, wait := time.Now(), 200*time.Millisecond; pause(ctx, wait); wait = min(2*wait, 3*time.Second) {
		q, err := s.queue(ctx)
		// A job that is slow to complete is Slurm's to clear away.
		if late := time.Since(start) > leaveTime; err != nil || len(q) == 0 || late && len(q.where(job.live)) == 0 {
			return jobs, err
		} else if late {
			return jobs, fmt.Errorf("the queue still has %v", q)
		}
	}
	return jobs, ctx.Err()
}

func (s Study) scancel(ctx context.Context, r role, filters ...string) error {
	_, err := s.ask(ctx, "scancel", append(filters, thisUser(), "--name="+s.jobName(r))...)
	return err
}
