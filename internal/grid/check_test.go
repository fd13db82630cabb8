package grid

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// forBothKeeps runs a test on a store of outcomes and on one of summaries.
func forBothKeeps(t *testing.T, replications int64, test func(*testing.T, *plan.Plan)) {
	for _, keep := range []plan.Keep{plan.KeepAll, plan.KeepSummaries} {
		t.Run(string(keep), func(t *testing.T) {
			t.Parallel()
			p := gridtest.Plan(twoMethods, replications)
			p.Keep, p.Quantiles = keep, []float64{0.5}
			test(t, p)
		})
	}
}

func TestWrongWorkerFailsItsTrialAndStoresNothing(t *testing.T) {
	forBothKeeps(t, 300, func(t *testing.T, p *plan.Plan) {
		c := serve(t, p, tens, nil)
		wait, _ := c.startWorker(gridtest.Engine{Bias: 1e-15})
		c.wantError(wait(), "the worker's numbers differ from the coordinator's: m1 gives")
		progress := c.dispatcher.Progress()
		refusals := progress.Refusals
		if progress.Shards != 0 || len(refusals) != 1 || !strings.Contains(refusals[0].Reason, "cell i=0") {
			t.Errorf("after the refusal: %+v", progress)
		}
		c.finish()
	})
}

// The worker is alone, so only the coordinator can notice: in a routine audit, or in that of the last shard.
func TestWorkerThatGoesWrongLaterHasAllItsWorkRedone(t *testing.T) {
	for name, from := range map[string]int64{"early": 70, "in its last shard": 300} {
		t.Run(name, func(t *testing.T) {
			forBothKeeps(t, 300, func(t *testing.T, p *plan.Plan) {
				c := serve(t, p, tens, nil)
				wait, _ := c.startWorker(gridtest.Engine{Bias: 1, BiasFrom: from})
				c.wantError(wait(), "the worker's numbers differ")
				builds, err := c.Builds()
				c.must(err)
				missing := c.dispatcher.Progress().Missing
				if len(builds) != 0 || missing != 300 {
					t.Errorf("%d replications are missing, and the store credits %v", missing, builds)
				}
				c.finish()
			})
		})
	}
}

func TestThirdComputationDecidesWhicheverAnswerCameFirst(t *testing.T) {
	t.Parallel()
	for _, wrongFirst := range []bool{true, false} {
		options := scheduler.Options{ShardSize: 10, LeaseTime: 100 * time.Millisecond}
		c := serve(t, gridtest.Plan(twoMethods, 100), options, nil)
		late, expired := c.lease()
		endtoend.Eventually(t, "the lease expires", func() bool { return c.dispatcher.Progress().Workers[0].Silent })
		prompt, again := c.lease()
		engines, wrong, right := []gridtest.Engine{{}, {Bias: 1e-15}}, late, prompt
		if wrongFirst {
			engines, wrong, right = []gridtest.Engine{{Bias: 1e-15}, {}}, prompt, late
		}
		send(prompt, c.result(engines[0], again))
		c.must(acknowledgement(prompt))
		send(late, c.result(engines[1], expired))
		var err error
		for err == nil {
			_, err = wrong.Recv()
		}
		c.wantError(err, "in replication 1 of cell i=0")
		if len(c.dispatcher.Progress().Refusals) != 1 {
			t.Errorf("refused: %+v", c.dispatcher.Progress().Refusals)
		}
		c.must(right.CloseSend())
		c.finish()
	}
}

// Two workers of one wrong build would pass each other's audits.
func TestWorkersWithTheSameFaultAreAllRefused(t *testing.T) {
	t.Parallel()
	c := serve(t, gridtest.Plan(twoMethods, 1e6), tens, nil)
	var waits []func() error
	for range 3 {
		wait, _ := c.startWorker(gridtest.Engine{Bias: 1, BiasFrom: trialReplications + 1})
		waits = append(waits, wait)
	}
	for _, wait := range waits {
		c.wantError(wait(), "the worker's numbers differ")
	}
	stored, err := c.Stored(c.job.Outputs[0].Series)
	if err != nil || len(stored) > 0 {
		t.Errorf("the store still holds %v, %v", stored, err)
	}
}

func TestAuditsAreASmallShare(t *testing.T) {
	t.Parallel()
	var computed atomic.Int64
	counting := gridtest.Engine{Before: func(context.Context, int64) { computed.Add(1) }}
	c := serveWith(t, counting, gridtest.Plan(twoMethods, 10_000), tens, nil)
	c.startWorker(counting)
	c.startWorker(counting)
	c.must(c.wait())
	repeated := c.dispatcher.Progress().Repeated
	if repeated < 1000/auditEvery-2 || computed.Load() > 11_000 {
		t.Errorf("%d of 1,000 shards were repeated, and %d replications computed for 10,000", repeated, computed.Load())
	}
}

func TestMethodThatDoesNotRepeatFailsTheRun(t *testing.T) {
	unkeyed := gridtest.Engine{Noise: true}
	c := serveWith(t, unkeyed, gridtest.Plan(twoMethods, 100), tens, nil)
	c.startWorker(unkeyed)
	err := c.wait()
	if !errors.Is(err, errUnrepeatable) {
		t.Errorf("the run ended with %v", err)
	}
}

func TestWorkerThatCannotPrepareLeavesWithTheReason(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 100), tens, nil)
	for range scheduler.MaxLosses + 1 {
		wait, _ := c.startWorker(gridtest.Engine{Refusal: errors.New("it needs --allow-code")})
		c.wantError(wait(), "cannot prepare a cell: it needs --allow-code")
	}
	endtoend.Eventually(t, "the reasons are shown", func() bool {
		refusals := c.dispatcher.Progress().Refusals
		return len(refusals) > scheduler.MaxLosses && strings.Contains(refusals[0].Reason, "--allow-code")
	})
	c.finish()
}

func TestRunnerThatStopsShortIsClosedAndItsShardTriedAgain(t *testing.T) {
	forBothKeeps(t, 300, func(t *testing.T, p *plan.Plan) {
		var open, stops atomic.Int64
		c := serve(t, p, tens, nil)
		wait, _ := c.startWorker(gridtest.Engine{Open: &open, Stops: func(n int64) bool {
			return n == 105 && stops.Add(1) < scheduler.MaxLosses
		}})
		c.must(c.wait())
		c.must(wait())
		gridtest.Verify(t, p, c.Store)
		if open.Load() != 0 || stops.Load() != scheduler.MaxLosses {
			t.Errorf("%d runners are open after %d tries", open.Load(), stops.Load())
		}
	})
}

func TestReplicationThatAlwaysStopsItsRunnerIsLeftUnfinished(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 300), tens, nil)
	c.startWorker(gridtest.Engine{Stops: func(n int64) bool { return n == 105 }})
	c.must(c.wait())
	p := c.dispatcher.Progress()
	if len(p.Abandoned) != 1 || p.Abandoned[0].String() != "105 to 110 of cell i=0" || p.Missing != 6 {
		t.Errorf("progress %+v", p)
	}
}

// Without a trial it would use up every shard's tries, while sound workers were at hand.
func TestWorkerWhoseRunnersAlwaysStopIsRefused(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 100), tens, nil)
	wait, _ := c.startWorker(gridtest.Engine{Stops: func(int64) bool { return true }})
	c.wantError(wait(), "stopped at replication 1 of cell i=0, which the coordinator can compute")
	c.finish()
}

func TestWorkersSendSummariesAndNoColumns(t *testing.T) {
	p := gridtest.Plan(twoMethods[:1], 400_000)
	p.Keep, p.Quantiles = plan.KeepSummaries, []float64{0.95}
	c := serve(t, p, scheduler.Options{ShardSize: 200_000}, nil)
	c.finish()
	// As columns, a shard could hold no more than 65,536.
	if c.dispatcher.Progress().Shards != 2 {
		t.Errorf("%d shards", c.dispatcher.Progress().Shards)
	}
}

func TestWorkerOfTheFirstReleaseServesAStudyOfSummaries(t *testing.T) {
	p := gridtest.Plan(twoMethods, 500)
	p.Keep, p.Quantiles = plan.KeepSummaries, []float64{0.95}
	c := serve(t, p, scheduler.Options{}, nil)
	first := &gridpb.Hello{Protocol: 1, Threads: 1, Name: "node/1"}
	stream, response, err := c.open(c.file, &gridpb.WorkRequest{Message: &gridpb.WorkRequest_Hello{Hello: first}})
	for ; err == nil && response.GetDismissal() == ""; response, err = stream.Recv() {
		for _, lease := range response.GetLeases() {
			send(stream, c.result(gridtest.Engine{}, lease))
		}
	}
	c.must(errors.Join(err, c.wait()))
	gridtest.Verify(t, p, c.Store)
}

func TestWorkersBeyondTheLimitOfOpenFilesAreTurnedAway(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 100), tens, nil)
	small := capacity{files: 32}
	c.dispatcher.mu.Lock()
	c.dispatcher.capacity = small
	c.dispatcher.mu.Unlock()
	for range small.workers() {
		_, _, err := c.open(c.file, hello(wire.Protocol, 1))
		c.must(err)
	}
	wait, _ := c.startWorker(gridtest.Engine{})
	c.wantError(wait(), "all the 4 workers that its limit of 32 open files allows")
}

func TestMoreWorkKeepsTheRunGoing(t *testing.T) {
	p := gridtest.Plan(twoMethods, 90)
	c := newCoordinator(t, p, nil)
	stage := func(first int64) []Job { return c.jobsFor([]plan.Range{{First: first, Count: 30}}) }
	due := int64(30)
	c.start(Config{Jobs: stage(1), Engine: gridtest.Engine{}, Scheduling: tens, More: func() ([]Job, error) {
		stored, err := c.Stored(c.job.Outputs[0].Series)
		if due == 90 || len(stored) != 1 || stored[0].Count != due {
			return nil, err
		}
		due += 30
		return stage(due - 29), nil
	}})
	c.finish()
}

// The shards are large enough to travel as frames of the store, with their digests.
func TestLargeShardsAreCheckedAndDigested(t *testing.T) {
	p := gridtest.Plan([]gridtest.Method{{Key: 1, FailEvery: 1000}}, 30_000)
	c := serve(t, p, scheduler.Options{ShardSize: 10_000}, nil)
	wait, _ := c.startWorker(gridtest.Engine{Bias: 1, BiasFrom: 29_999})
	c.wantError(wait(), "in replication 29999 of cell i=0")
	c.finish()
	out := c.job.Outputs[0]
	digests, err := c.Read(out.Layout.Digest(out.Series), plan.Range{First: 1, Count: 30_000})
	if err != nil || len(digests) != 3 {
		t.Fatalf("%d digests, %v", len(digests), err)
	}
	columns, err := c.Read(out.Series, digests[2].Range)
	c.must(err)
	if !bytes.Equal(digests[2].Summary, out.Layout.Summarize(columns[0]).Summary) {
		t.Error("the digest is not that of the stored columns")
	}
}
