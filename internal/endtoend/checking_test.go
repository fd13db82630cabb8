package endtoend

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// altered is the real engine with the statistic of a job's last method raised, from some replication on.
type altered struct {
	replicate.Engine
	plan.Runner
	from int64
}

func (a altered) Prepare(job plan.Job) (runner plan.Runner, err error) {
	a.Runner, err = a.Engine.Prepare(job)
	return a, err
}

func (a altered) Run(ctx context.Context, r plan.Range) []plan.Block {
	blocks := a.Runner.Run(ctx, r)
	statistics := blocks[len(blocks)-1].Columns[0]
	for i := range statistics {
		if r.First+int64(i) >= a.from {
			statistics[i] += 0.25
		}
	}
	return blocks
}

// work runs a worker in the test's own process.
func (l lab) work(name string, engine plan.Engine) error {
	return worker.Run(l.Context(), worker.Config{
		Locate: func() (join.File, error) { return join.Read(filepath.Join(l.dir, "join")) },
		Engine: engine, Name: name, Threads: 1, Patience: Timeout, Log: hclog.NewNullLogger(),
	})
}

func TestWorkersWithAnAlteredStatisticChangeNoNumber(t *testing.T) {
	study := strings.Replace(gridStudy, "draws: 99", "draws: 19", 1)
	quiet, l := newLab(t, study), newLab(t, study)
	quiet.run().Expect(0)
	c := l.serve()
	for _, from := range []int64{1, 100} {
		err := l.work(fmt.Sprint("wrong-from-", from), altered{from: from})
		contains(t, fmt.Sprint(err), "refused by the coordinator", "fdb1 gives", "of cell phi=0.")
	}
	contains(t, l.coordinator("status", "study.db").Expect(0).Stdout(), "turned away", "wrong-from-100", "0 of 300")
	l.worker().Expect(0)
	contains(t, c.Expect(0).Stderr(), "removed all that the refused workers had computed")
	if l.export() != quiet.export() {
		t.Error("the export differs from that of a quiet run")
	}
	builds := l.status().Builds
	if len(builds) != 1 || builds[0].Outcomes != 2*150*4 || builds[0].Program == build.Program() {
		t.Fatalf("the store credits %+v", builds)
	}
	contains(t, l.coordinator("status", "study.db").Expect(0).Stdout(), builds[0].Name, builds[0].Program)
	contains(t, l.coordinator("report", "study.db", "--format=json").Expect(0).Stdout(), `"builds"`)
}

func TestWorkersBeyondTheLimitOfOpenFilesDoNotEndTheRun(t *testing.T) {
	const workers, room = 60, 11
	l := newLab(t, gridStudy)
	c := Start(t, l.dir, "sh", "-c", `ulimit -n 40; exec "$0" "$@"`, Command(t, "coordinator"),
		"run", "study.yaml", endless, "--threads=0", "--listen=127.0.0.1:0", "--join-file=join")
	var refused atomic.Int64
	for i := range workers {
		go func() {
			if strings.Contains(fmt.Sprint(l.work(fmt.Sprint(i), idle{})), "raise its ulimit -n") {
				refused.Add(1)
			}
		}()
	}
	Eventually(t, "the extra workers are turned away", func() bool {
		return c.Ended() || refused.Load() == workers-room
	})
	activity := l.status().Activity
	if activity == nil || len(activity.Workers) != room {
		t.Errorf("the coordinator is at %+v:\n%s", activity, c.Stderr())
	}
}

// idle holds its leases and computes nothing.
type idle struct{ replicate.Engine }

func (i idle) Prepare(plan.Job) (plan.Runner, error) { return i, nil }

func (idle) Run(ctx context.Context, _ plan.Range) []plan.Block {
	<-ctx.Done()
	return nil
}
