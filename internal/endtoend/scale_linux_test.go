package endtoend

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// These benchmarks measure a real coordinator process. Run each once: -benchtime 1x.

// oneTest is one cell with one test, so that a replication is 16 bytes.
var oneTest = strings.NewReplacer(
	"grid: {phi: [0.5, 0.9]}", "parameters: {phi: 0.5}",
	", bartlett, bootstrap, fdb1]", "]",
	"bootstrap: {draws: 99}\n", "",
).Replace(gridStudy)

// standIn lets one machine play a cluster: it sleeps for the cost of a shard and
// returns random numbers, keyed as real ones are, which are the hardest to store.
type standIn struct {
	answer string
	widths []int
	cost   time.Duration
	busy   *atomic.Int64
}

func (s standIn) KnownAnswer() string                   { return s.answer }
func (s standIn) Prepare(plan.Job) (plan.Runner, error) { return s, nil }

func (s standIn) Run(ctx context.Context, r plan.Range) []plan.Block {
	s.busy.Add(1)
	defer s.busy.Add(-1)
	if s.cost > 0 {
		select {
		case <-time.After(time.Duration(float64(r.Count) * float64(s.cost) * (0.8 + 0.4*rand.Float64()))):
		case <-ctx.Done():
			r.Count = 0
		}
	}
	blocks := make([]plan.Block, len(s.widths))
	for i, width := range s.widths {
		blocks[i].Range = r
		for k := range width {
			column := make([]float64, r.Count)
			for n := range column {
				column[n] = float64(rand.NewPCG(uint64(i<<8+k), uint64(r.First)+uint64(n)).Uint64()>>11) / (1 << 53)
			}
			blocks[i].Columns = append(blocks[i].Columns, column)
		}
	}
	return blocks
}

// crowd starts workers, each with a connection of its own, and counts their busy threads.
// They pass for the coordinator's own, since their numbers would fail a trial.
func (l lab) crowd(workers, threads int, cost time.Duration) *atomic.Int64 {
	p, err := study.Load(filepath.Join(l.dir, "study.yaml"), study.Overrides{})
	if err != nil {
		l.Fatal(err)
	}
	engine := standIn{answer: replicate.Engine{}.KnownAnswer(), cost: cost, busy: new(atomic.Int64)}
	for _, m := range p.Cells[0].Methods {
		engine.widths = append(engine.widths, plan.Width(m.Quantities))
	}
	var running sync.WaitGroup
	l.Cleanup(running.Wait)
	for range workers {
		running.Go(func() {
			err := worker.Run(l.Context(), worker.Config{
				Locate: func() (join.File, error) { return join.Read(filepath.Join(l.dir, "join")) },
				Engine: engine, Name: grid.LocalWorker, Threads: threads, Patience: Timeout, Log: hclog.NewNullLogger(),
			})
			if err != nil {
				l.Error(err)
			}
		})
	}
	return engine.busy
}

// usage reads a live process's CPU seconds and peak resident MiB, mapped files included.
func usage(p *Process) (cpu, peak float64) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.PID()))
	fields := strings.Fields(string(stat))
	if len(fields) > 14 {
		var user, system float64
		_, _ = fmt.Sscan(fields[13]+" "+fields[14], &user, &system)
		cpu = (user + system) / 100
	}
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.PID()))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(rest, &peak)
	return cpu, peak / 1024
}

func BenchmarkCoordinator(b *testing.B) {
	for _, c := range []struct {
		name, study             string
		workers, threads, shard int
		cost, warmUp, window    time.Duration
	}{
		{"1000-workers", oneTest, 1000, 1, 16, 0, time.Second, 10 * time.Second},
		{"large-shards", oneTest, 4, 1, 0, 0, time.Second, 4 * time.Second},
		{"100000-threads", gridStudy, 1000, 100, 0, time.Second, 2 * time.Minute, 200 * time.Second},
	} {
		b.Run(c.name, func(b *testing.B) {
			l, args := newLab(b, c.study), []string{endless}
			if c.shard > 0 {
				args = append(args, fmt.Sprint("--shard-size=", c.shard))
			}
			coordinator := l.serve(args...)
			busy := l.crowd(c.workers, c.threads, c.cost)
			connected := func() bool { a := l.status().Activity; return a != nil && len(a.Workers) == c.workers }
			Eventually(b, "all workers are connected", connected)
			time.Sleep(c.warmUp)

			const samples = 100
			first, threads := l.status(), 0.0
			before, _ := usage(coordinator)
			for range samples {
				time.Sleep(c.window / samples)
				threads += float64(busy.Load()) / samples
			}
			last := l.status()
			after, peak := usage(coordinator)
			if !connected() {
				b.Fatalf("workers were lost:\n%s", coordinator.Stderr())
			}
			done, seconds, cpu := float64(last.Done-first.Done), last.Time.Sub(first.Time).Seconds(), after-before
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(peak, "peak-MiB")
			b.ReportMetric(cpu/seconds, "cores")
			for _, event := range []string{"is silent", "vanished", "stood still"} {
				b.ReportMetric(float64(strings.Count(coordinator.Stderr(), event)), strings.ReplaceAll(event, " ", "-"))
			}
			if c.shard > 0 {
				done /= float64(c.shard)
				b.ReportMetric(done/seconds, "shards/s")
				b.ReportMetric(done/cpu, "shards/CPU-s")
			} else {
				b.ReportMetric(done/seconds, "replications/s")
				b.ReportMetric(done/cpu, "replications/CPU-s")
			}
			if c.cost > 0 {
				b.ReportMetric(threads, "busy-threads")
			}
		})
	}
}

// BenchmarkMemory covers a whole run, with the table at its end.
func BenchmarkMemory(b *testing.B) {
	for _, power := range []int{6, 7, 8} {
		b.Run(fmt.Sprint("1e", power), func(b *testing.B) {
			l := newLab(b, oneTest)
			coordinator := l.serve(fmt.Sprint("--replications=", int64(math.Pow10(power))))
			// A million replications a second, as from ten cores without a bootstrap.
			l.crowd(1, 10, 10*time.Microsecond)
			var peak float64
			for ; !coordinator.Ended(); time.Sleep(5 * time.Millisecond) {
				_, now := usage(coordinator)
				peak = max(peak, now)
			}
			coordinator.Expect(0)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(peak, "peak-MiB")
		})
	}
}

// BenchmarkTwoWorkers sets a coordinator with two worker processes against two
// independent runs of half the size, side by side, with the real engine.
func BenchmarkTwoWorkers(b *testing.B) {
	const half = 500
	run := func(l lab, replications int, args ...string) *Process {
		command := []string{"run", "omtzigt2003/table-4.2", fmt.Sprint("--replications=", replications)}
		return l.coordinator(append(command, args...)...)
	}
	measure := func(start func() []*Process) (wall, cpu float64) {
		began := time.Now()
		for _, p := range start() {
			state := p.Expect(0).Wait()
			cpu += (state.UserTime() + state.SystemTime()).Seconds()
		}
		return time.Since(began).Seconds(), cpu
	}
	Command(b, "coordinator")
	Command(b, "worker")
	aloneWall, aloneCPU := measure(func() []*Process {
		return []*Process{run(newLab(b, ""), half, "--threads=1"), run(newLab(b, ""), half, "--threads=1")}
	})
	gridWall, gridCPU := measure(func() []*Process {
		l := newLab(b, "")
		coordinator := run(l, 2*half, "--threads=0", "--listen=127.0.0.1:0", "--join-file=join")
		return []*Process{coordinator, l.worker(), l.worker()}
	})
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*aloneWall/gridWall, "%-by-wall")
	b.ReportMetric(100*aloneCPU/gridCPU, "%-by-CPU")
}
