package grid

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

var tens = scheduler.Options{ShardSize: 10}

func TestOnlyTheJoinFileAdmits(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 30), tens, nil)
	other, _, err := join.NewIdentity()
	c.must(err)
	wrongToken, noToken, wrongCertificate := c.file, c.file, c.file
	wrongToken.Token, noToken.Token, wrongCertificate.Certificate = other.Token, "", other.Certificate
	faults := map[*join.File]string{&wrongToken: "token", &noToken: "token", &wrongCertificate: "certificate"}
	for f, want := range faults {
		_, _, err := c.open(*f, hello(wire.Protocol, 1))
		c.wantError(err, want)
		_, err = Connect(*f)
		c.wantError(err, want)
	}
	c.finish()
}

func TestUnfitWorkersAreRefusedWithTheReason(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 30), tens, nil)
	for want, first := range map[string]*gridpb.WorkRequest{
		"protocol version 2 and the coordinator version 1": hello(wire.Protocol+1, 1),
		"threads, not 0":       hello(wire.Protocol, 0),
		"threads, not 4000000": hello(wire.Protocol, 4e6),
		"must be a hello":      {},
	} {
		_, _, err := c.open(c.file, first)
		c.wantError(err, want)
	}
	wait, _ := c.startWorker(gridtest.Engine{Answer: "other bits"})
	c.wantError(wait(), "refused by the coordinator at "+c.file.Address+": the worker fails the known-answer check")
	c.finish()
}

// There are more cases than a shard may lose workers: a refusal is not held against it.
func TestBadResultsAreRefusedAndHarmNothing(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 10), tens, nil)
	for name, spoil := range map[string]func(*gridpb.Result){
		"unknown lease":       func(r *gridpb.Result) { r.Lease += 1000 },
		"no blocks":           func(r *gridpb.Result) { r.Blocks = nil },
		"extra block":         func(r *gridpb.Result) { r.Blocks = append(r.Blocks, r.Blocks[0]) },
		"no range":            func(r *gridpb.Result) { r.Blocks[0].Range = nil },
		"shifted":             func(r *gridpb.Result) { r.Blocks[0].Range.First++; r.Blocks[1].Range.First++ },
		"too many":            func(r *gridpb.Result) { r.Blocks[0].Range.Count = math.MaxInt64 },
		"negative":            func(r *gridpb.Result) { r.Blocks[0].Range.Count = -1 },
		"unequal":             func(r *gridpb.Result) { r.Blocks[0].Range.Count = 0 },
		"short column":        func(r *gridpb.Result) { r.Blocks[0].Columns[1].Values = []float64{1} },
		"lost column":         func(r *gridpb.Result) { r.Blocks[0].Columns = r.Blocks[0].Columns[:1] },
		"infinite":            func(r *gridpb.Result) { r.Blocks[0].Columns[0].Values[0] = math.Inf(1) },
		"unexplained NaN":     func(r *gridpb.Result) { r.Blocks[1].Failures = nil },
		"failure outside":     func(r *gridpb.Result) { r.Blocks[1].Failures[2].Replication = 11 },
		"failure with values": func(r *gridpb.Result) { r.Blocks[0].Failures = r.Blocks[1].Failures },
		"long reason":         func(r *gridpb.Result) { r.Blocks[1].Failures[0].Reason += "!" },
		"summary":             func(r *gridpb.Result) { r.Blocks[0].Summary = []byte{1} },
		"oversized": func(r *gridpb.Result) {
			r.Blocks[1].Failures[0].Reason = strings.Repeat("x", wire.MaxRequest)
		},
	} {
		stream, lease := c.lease()
		result := c.result(gridtest.Engine{Bias: 1}, lease)
		spoil(result)
		send(stream, result)
		want := codes.InvalidArgument
		if name == "oversized" {
			want = codes.ResourceExhausted
		}
		err := acknowledgement(stream)
		if status.Code(err) != want {
			t.Fatalf("%s: got %v", name, err)
		}
	}
	c.finish()
}

func TestAcknowledgementFollowsTheCommit(t *testing.T) {
	var commits atomic.Int32
	full := errors.New("the disk is full")
	c := serve(t, gridtest.Plan(twoMethods, 100), tens, func() error {
		time.Sleep(50 * time.Millisecond)
		if commits.Add(1) > 1 {
			return full
		}
		return nil
	})
	stream, lease := c.lease()
	send(stream, c.result(gridtest.Engine{}, lease))
	c.must(acknowledgement(stream))
	gridtest.Verify(t, gridtest.Plan(twoMethods, 10), c.Store)

	stream, lease = c.lease()
	send(stream, c.result(gridtest.Engine{}, lease))
	if err := acknowledgement(stream); err == nil {
		t.Error("a result was acknowledged although its commit failed")
	}
	err := c.wait()
	if !errors.Is(err, full) {
		t.Errorf("the run ended with %v", err)
	}
}

func TestSilentWorkerDoesNotStallTheRun(t *testing.T) {
	t.Parallel()
	options := scheduler.Options{ShardSize: 10, LeaseTime: 300 * time.Millisecond}
	c := serve(t, gridtest.Plan(twoMethods, 100), options, nil)
	c.lease()
	c.finish()
}

func TestDuplicatesCountOnce(t *testing.T) {
	t.Parallel()
	options := scheduler.Options{ShardSize: 10, LeaseTime: 100 * time.Millisecond}
	c := serve(t, gridtest.Plan(twoMethods, 100), options, nil)
	stale, expired := c.lease()
	endtoend.Eventually(t, "the lease expires", func() bool { return c.dispatcher.Progress().Workers[0].Silent })
	successor, again := c.lease()
	if wire.ToRange(again.GetRange()) != wire.ToRange(expired.GetRange()) {
		t.Fatalf("%v was leased ahead of the expired %v", again, expired)
	}
	send(successor, c.result(gridtest.Engine{}, again))
	c.must(acknowledgement(successor))
	send(stale, c.result(gridtest.Engine{}, expired))
	c.must(acknowledgement(stale))
	p := c.dispatcher.Progress()
	if p.Missing != 90 || p.Shards != 1 || p.Repeated != 1 {
		t.Errorf("after one shard and its duplicate: %+v", p.Totals)
	}
	c.finish()
}

func TestLeavingWorkerHandsInPartOfAShard(t *testing.T) {
	c := serve(t, gridtest.Plan(twoMethods, 100), tens, nil)
	reached := make(chan struct{})
	wait, terminate := c.startWorker(gridtest.Engine{Before: func(ctx context.Context, n int64) {
		if n == 77 {
			close(reached)
			<-ctx.Done()
		}
	}})
	<-reached
	terminate()
	c.must(wait())
	gridtest.Verify(t, gridtest.Plan(twoMethods, 76), c.Store)
	c.finish()
}

func TestShardThatKillsItsWorkersIsLeftUnfinished(t *testing.T) {
	t.Parallel()
	c := serve(t, gridtest.Plan(twoMethods, 10), tens, nil)
	for range scheduler.MaxLosses {
		stream, _ := c.lease()
		c.must(stream.CloseSend())
	}
	c.must(c.wait())
	stored, err := c.Stored(c.job.Outputs[0].Series)
	p := c.dispatcher.Progress()
	if err != nil || len(stored) > 0 || len(p.Abandoned) != 1 || p.Abandoned[0].String() != "1 to 10 of cell i=0" {
		t.Errorf("stored %v, %v; progress %+v", stored, err, p)
	}
}

// Every replication fails, so a shard sized by its values is 20 MB of reasons.
func TestResultTooLargeForAMessageIsCut(t *testing.T) {
	p := gridtest.Plan([]gridtest.Method{{Key: 1, FailEvery: 1}}, 70_000)
	serve(t, p, scheduler.Options{ShardSize: 1e6}, nil).finish()
}

func TestSlowDiskHoldsTheWorkersBack(t *testing.T) {
	t.Parallel()
	const replications = 2_000_000 // 32 MB
	disk := make(chan struct{})
	unblock := sync.OnceFunc(func() { close(disk) })
	defer unblock()
	options := scheduler.Options{LeaseTime: 200 * time.Millisecond}
	c := serve(t, gridtest.Plan(twoMethods[:1], replications), options, func() error { <-disk; return nil })
	var reached atomic.Int64
	_, stop := c.startWorker(gridtest.Engine{Before: func(_ context.Context, n int64) { reached.Store(n) }})
	for last := int64(0); last == 0 || last != reached.Load(); time.Sleep(300 * time.Millisecond) {
		last = reached.Load()
	}
	// One backlog is being committed, one is waiting, and a few shards are on their way.
	bytes := 16 * reached.Load()
	if bytes > 2*maxBacklog+6*scheduler.MaxShardBytes {
		t.Errorf("the coordinator took %d bytes that it could not store", bytes)
	}
	// It may have expired while it computed, but not for being made to wait.
	heard := func() bool { return !c.dispatcher.Progress().Workers[0].Silent }
	endtoend.Eventually(t, "the waiting worker keeps its leases", heard)
	stop()
	unblock()
	c.finish()
}

func TestClientReadsWhatTheStoreHolds(t *testing.T) {
	// Its reasons alone exceed gRPC's usual limit on a response.
	c := serve(t, gridtest.Plan(twoMethods, 50_000), scheduler.Options{}, nil)
	c.finish()
	client, err := Connect(c.file)
	c.must(err)
	defer func() { c.must(client.Close()) }()
	gridtest.Verify(t, c.plan, client)
	got, err := client.Stored(c.job.Outputs[0].Series)
	if err != nil || len(got) != 1 || got[0] != (plan.Range{First: 1, Count: 50_000}) {
		t.Errorf("stored: %v, %v", got, err)
	}
	_, err = client.Plan(7)
	c.wantError(err, "there is no run 7")
	_, err = client.service.Read(t.Context(), &gridpb.ReadRequest{Series: []byte{1}})
	c.wantError(err, "a series has 16 bytes")
}
