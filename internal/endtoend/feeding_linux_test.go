package endtoend

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// A core that takes 2 µs for a replication fills a shard of a million in two seconds.
const (
	cheapShard     = 1_000_000
	cheapShardTime = 2 * time.Second
)

// cannedShard is one shard of normal numbers for each of the study's methods, in the form that a worker sends.
func (l lab) cannedShard(replications int64) []*gridpb.Block {
	p, err := study.Load(filepath.Join(l.dir, "study.yaml"), study.Overrides{})
	if err != nil {
		l.Fatal(err)
	}
	var blocks []plan.Block
	for _, m := range p.Cells[0].Methods {
		b := plan.Block{Columns: make([][]float64, plan.Width(m.Quantities))}
		for k := range b.Columns {
			for range replications {
				b.Columns[k] = append(b.Columns[k], rand.NormFloat64())
			}
		}
		b.Summary = aggregate.LayoutOf(p, m).Summarize(b).Summary
		if p.Keep == plan.KeepSummaries {
			b.Columns = nil
		}
		blocks = append(blocks, b)
	}
	return wire.FromBlocks(blocks)
}

// joinFile waits until the coordinator has written it.
func (l lab) joinFile() (f join.File) {
	Eventually(l, "the coordinator listens", func() bool {
		var err error
		f, err = join.Read(filepath.Join(l.dir, "join"))
		return err == nil
	})
	return f
}

// replay plays a worker whose every shard takes about the same time and has the same outcomes.
func (l lab) replay(f join.File, threads uint32, shardTime time.Duration, shard []*gridpb.Block) {
	connection, err := wire.Dial(f, f.Address)
	if err != nil {
		l.Error(err)
		return
	}
	defer func() { _ = connection.Close() }()
	stream, err := gridpb.NewGridServiceClient(connection).Work(l.Context())
	if err != nil {
		l.Error(err)
		return
	}
	_ = stream.Send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Hello{Hello: &gridpb.Hello{
		Protocol: wire.Protocol, KnownAnswer: replicate.Engine{}.KnownAnswer(), Name: grid.LocalWorker,
		Instance: rand.Uint64(), Threads: threads, TakesOrders: true,
	}}})
	var sending sync.Mutex
	cores := make(chan struct{}, threads)
	answer := func(lease *gridpb.Lease) {
		cores <- struct{}{}
		time.Sleep(shardTime*9/10 + rand.N(shardTime/5))
		<-cores
		result := &gridpb.Result{Lease: lease.GetId(), Nanoseconds: int64(shardTime)}
		for _, canned := range shard {
			b := &gridpb.Block{Range: lease.GetRange(), Columns: canned.GetColumns()}
			if lease.GetForm() != gridpb.Form_FORM_COLUMNS {
				b.Summary = canned.GetSummary()
			}
			result.Blocks = append(result.Blocks, b)
		}
		if lease.GetForm() == gridpb.Form_FORM_BOTH {
			wire.Pack(result.Blocks)
		}
		sending.Lock()
		defer sending.Unlock()
		_ = stream.Send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Result{Result: result}})
	}
	for response, err := stream.Recv(); err == nil; response, err = stream.Recv() {
		for _, lease := range response.GetLeases() {
			go answer(lease)
		}
	}
}

// BenchmarkSummaries plays 1,000 cores that take 2 µs for a replication.
func BenchmarkSummaries(b *testing.B) {
	// Two cells of the most replications last for 40 seconds.
	oneTest := strings.Replace(oneTest, "parameters: {phi: 0.5}", "grid: {phi: [0.5, 0.9]}", 1)
	for _, c := range []struct{ name, study string }{
		{name: "one-test", study: oneTest},
		{name: "four-tests", study: gridStudy},
		{name: "one-test-quantiles", study: oneTest + "quantiles: [0.95]\n"},
		{name: "four-tests-quantiles", study: gridStudy + "quantiles: [0.95]\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			l := newLab(b, strings.Replace(c.study, "replications: 150", "keep: summaries", 1))
			shard := l.cannedShard(cheapShard)
			most := fmt.Sprint("--replications=", study.MaxReplications)
			coordinator := l.serve(most, fmt.Sprint("--shard-size=", cheapShard))
			f := l.joinFile()
			for range 20 {
				go l.replay(f, 50, cheapShardTime, shard)
			}
			time.Sleep(2 * cheapShardTime)
			first := l.status()
			before, _ := usage(coordinator)
			time.Sleep(6 * cheapShardTime)
			last := l.status()
			after, peak := usage(coordinator)
			fed := float64(last.Done-first.Done) / cheapShard * cheapShardTime.Seconds()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(peak, "peak-MiB")
			b.ReportMetric(fed/last.Time.Sub(first.Time).Seconds(), "cores-fed")
			b.ReportMetric(fed/(after-before), "cores-fed/core")
		})
	}
}

// coordinators has this build's, and that of another release if COINTGRID_PEER names it, by the prefix of their units.
func coordinators(b *testing.B) map[string]string {
	programs := map[string]string{"": Command(b, "coordinator"), "peer-": os.Getenv("COINTGRID_PEER")}
	maps.DeleteFunc(programs, func(_, program string) bool { return program == "" })
	return programs
}

// BenchmarkOutcomes has a coordinator store 20 million outcomes as fast as it can.
func BenchmarkOutcomes(b *testing.B) {
	const shard, shards = 1 << 16, 320
	for prefix, program := range coordinators(b) {
		l := newLab(b, oneTest)
		canned := l.cannedShard(shard)
		coordinator := Start(b, l.dir, program, "run", "study.yaml", endless, fmt.Sprint("--shard-size=", shard),
			"--threads=0", "--listen=127.0.0.1:0", "--join-file=join")
		for range 4 {
			go l.replay(l.joinFile(), 1, time.Millisecond, canned)
		}
		first := l.awaitMoreThan(20 * shard)
		before, _ := usage(coordinator)
		last := first
		for ; last < first+shards*shard; last = l.status().Done {
			time.Sleep(time.Second)
		}
		after, _ := usage(coordinator)
		coordinator.Signal(os.Kill)
		b.ReportMetric(1e9*(after-before)/float64(last-first), prefix+"ns/outcome")
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkSmallCells sets 5,000 cells of 100 replications against one cell of as many, with the real engine.
func BenchmarkSmallCells(b *testing.B) {
	values := func(n int) string {
		var texts []string
		for i := range n {
			texts = append(texts, fmt.Sprint(float64(i)/100))
		}
		return "[" + strings.Join(texts, ", ") + "]"
	}
	small := strings.NewReplacer(
		"parameters: {phi: 0.5}", "grid: {phi: "+values(100)+", b: "+values(50)+"}",
		"x1 = x2 + u", "x1 = (1 + b)*x2 + u",
	).Replace(oneTest)
	cpu := func(p *Process) float64 {
		state := p.Expect(0).Wait()
		return (state.UserTime() + state.SystemTime()).Seconds()
	}
	work := cpu(newLab(b, oneTest).run("--threads=1", "--replications=500000"))
	l := newLab(b, small)
	coordinator, worker := l.serve("--replications=100"), l.worker()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(work, "work-s")
	b.ReportMetric(cpu(coordinator), "coordinator-s")
	b.ReportMetric(cpu(worker), "worker-s")
}
