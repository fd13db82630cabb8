package slurm

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
)

// The answers of scontrol are those of Slurm 22.05 to a job that has just had SIGTERM.
func TestWhatBecomesOfTheWorkersWhenTheCoordinatorIsSignalled(t *testing.T) {
	const (
		ending  = "JobState=COMPLETING Reason=None Requeue=1 Restarts=1"
		timeout = "JobState=COMPLETING Reason=TimeLimit Requeue=1 Restarts=1"
		queued  = `echo "8|$WORKER|PENDING|1:00:00|Priority"`
	)
	for name, c := range map[string]struct {
		job, squeue, requeue string
		requeues, cancels    bool
	}{
		"requeued":               {job: "JobState=COMPLETING Reason=None Restarts=2", squeue: queued},
		"warned":                 {job: "JobState=RUNNING Reason=None Restarts=1", squeue: queued},
		"cancelled":              {job: ending, squeue: queued, cancels: true},
		"succeeded by another":   {job: ending, squeue: queued + `; echo "9|$COORDINATOR|PENDING|9:00|Dependency"`},
		"out of time":            {job: timeout, squeue: queued, requeues: true},
		"all out of time":        {job: timeout, squeue: `echo "8|$WORKER|RUNNING|0:20|None"`, cancels: true},
		"not allowed to requeue": {job: timeout, squeue: queued, requeue: "exit 1", requeues: true},
		"preempted":              {job: ending + " PreemptTime=2026-01-01T00:00:00", squeue: queued},
	} {
		t.Run(name, func(t *testing.T) {
			scontrol := "echo " + c.job + "; [ $1 = show ] && exit\n" + c.requeue + "\nexit 0"
			s, calls := site(t, map[string]string{"squeue": c.squeue, "scontrol": scontrol})
			t.Setenv("SLURM_JOB_ID", "7")
			t.Setenv("SLURM_RESTART_COUNT", "1")
			must(t, os.Mkdir(s.Folder(), 0o777))
			must(t, os.WriteFile(s.definitionFile(), []byte("study"), 0o666))
			ctx, signal := context.WithCancel(t.Context())
			defer signal()
			err := s.Supervise(ctx, Coordinator{Log: hclog.NewNullLogger(), Attended: func() bool { return true },
				Run: func(ctx context.Context, _ []byte) error { signal(); return ctx.Err() }})
			requeued := strings.Contains(strings.Join(calls("scontrol"), "\n"), "requeue 7")
			cancelled, defined := len(calls("scancel")) > 0, exists(s.definitionFile())
			if !errors.Is(err, context.Canceled) || requeued != c.requeues || cancelled != c.cancels {
				t.Errorf("%v; scontrol got %q and scancel %q", err, calls("scontrol"), calls("scancel"))
			}
			if defined == c.cancels {
				t.Errorf("the definition is there: %v", defined)
			}
		})
	}
}
