package worker

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/grid/join"
)

// The clock in this test is that of synctest, so the waits take no time.
func TestAWorkerThatStartsAfterTheEndWaitsForTheNextRun(t *testing.T) {
	const patience = 10 * time.Minute
	for _, c := range []struct {
		state join.State
		// next is when the file is written again, and leaves is when the worker should go.
		next, leaves time.Duration
	}{
		{state: join.Cancelled, next: 5 * time.Minute, leaves: 5 * time.Minute},
		{state: join.Failed, next: 5 * time.Minute, leaves: 5 * time.Minute},
		{state: join.Cancelled, next: time.Hour, leaves: patience},
		{state: join.Finished, next: 5 * time.Second, leaves: 5 * time.Second},
		{state: join.Finished, next: time.Hour, leaves: finishedDoubt},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			locate := func() (join.File, error) {
				if time.Since(start) < c.next {
					return join.File{State: c.state}, nil
				}
				return join.File{State: join.Cancelled, Written: start.Add(c.next)}, nil
			}
			err := Run(t.Context(), Config{
				Locate: locate, Engine: gridtest.Engine{}, Threads: 1, Patience: patience, Log: hclog.NewNullLogger(),
			})
			waited := time.Since(start)
			if err != nil || waited < c.leaves || waited > c.leaves+longestPause {
				t.Errorf("%+v: left after %v with %v", c, waited, err)
			}
		})
	}
}
