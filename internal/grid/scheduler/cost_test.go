package scheduler

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// modelCell costs so many seconds for each batch that a shard touches, and for each replication.
type modelCell struct {
	replications     int64
	perBatch, perRep float64
	// setUp is paid by the first shard alone.
	setUp float64
}

func (c modelCell) seconds(r plan.Range) float64 {
	batches := (r.End()-2)/batch - (r.First-1)/batch + 1
	seconds := float64(batches)*c.perBatch + float64(r.Count)*c.perRep
	if r.First == 1 {
		seconds += c.setUp
	}
	return seconds
}

// answer does as a worker does: within a limit it takes 1, 16, 256, ... replications while the next step would fit.
func (c modelCell) answer(l Lease) Answer {
	done := l.Range
	if l.Limit > 0 {
		done.Count = 1
		for done.Count < l.Count {
			next := min(l.Count, batch*done.Count)
			if c.seconds(done)*float64(next)/float64(done.Count) > l.Limit.Seconds() {
				break
			}
			done.Count = next
		}
	}
	return Answer{Lease: l.ID, Count: done.Count, Elapsed: time.Duration(c.seconds(done) * float64(time.Second))}
}

// modelRun is what became of some cells on one thread.
type modelRun struct {
	// spent is the time taken, and least that of one shard for each cell.
	spent, least, longestShard float64
	// atTenth is the time taken when a tenth of the replications were done, and estimate the time left then.
	atTenth, estimate float64
}

func runModel(t *testing.T, cells []modelCell) (run modelRun) {
	s := New(nil, Options{})
	for _, c := range cells {
		whole := plan.Range{First: 1, Count: c.replications}
		s.Add(Job{Missing: []plan.Range{whole}, Bytes: 16})
		run.least += c.seconds(whole)
	}
	all, w := s.open, s.Join(start, 1)
	for held := s.Assign(start, w); len(held) > 0; held = append(held[1:], s.Assign(start, w)...) {
		answer := cells[held[0].Job].answer(held[0])
		if _, err := s.Accept(w, answer); err != nil {
			t.Fatal(err)
		}
		run.spent += answer.Elapsed.Seconds()
		run.longestShard = max(run.longestShard, answer.Elapsed.Seconds())
		if run.atTenth == 0 && s.open <= all*9/10 {
			run.atTenth, run.estimate = run.spent, s.SecondsLeft()
		}
	}
	return run
}

func TestUnevenCellsWasteLittleAndTheirTimeIsKnownEarly(t *testing.T) {
	var rising, falling, manyCheap []modelCell
	for i := range 8 {
		cost := 1e-4 * math.Pow(3, float64(i))
		rising = append(rising, modelCell{replications: 2000, perBatch: cost, perRep: cost / 100})
		falling = append(falling, modelCell{replications: 2000, perBatch: 0.2 / cost * 1e-4})
		manyCheap = append(manyCheap, modelCell{replications: 1000 << (2 * i), perRep: 0.02 / math.Pow(4, float64(i))})
	}
	for name, cells := range map[string][]modelCell{
		"the costly cells come last":  rising,
		"the costly cells come first": falling,
		"cheap cells are long":        manyCheap,
		"a batch outlasts a shard":    {{replications: 2000, perBatch: 5}, {replications: 2000, perBatch: 3}},
		"setting up is slow": append(slices.Repeat([]modelCell{{replications: 1e4, perRep: 1e-4, setUp: 0.1}}, 9),
			modelCell{replications: 1e4, perRep: 1e-4}),
		"a replication is slow": {{replications: 200, perBatch: 0.01, perRep: 3}},
	} {
		run := runModel(t, cells)
		ratio := run.estimate / (run.spent - run.atTenth)
		t.Logf("%s: %.2f of the least time; the estimate is %.2f of the truth", name, run.spent/run.least, ratio)
		if run.spent > 1.1*run.least || ratio < 0.5 || ratio > 2 || run.longestShard > 13 {
			t.Errorf("%s: %+v", name, run)
		}
	}
}

func TestNoTimeIsGuessedFromASliverOfTheStudy(t *testing.T) {
	s := New([]Job{
		{Missing: []plan.Range{{First: 1, Count: 100}}, Bytes: 16},
		{Missing: []plan.Range{{First: 1, Count: 1e7}}, Bytes: 16},
	}, Options{})
	w := s.Join(start, 1)
	finish(t, s, w, s.Assign(start, w)[0], 50*time.Millisecond)
	if s.SecondsLeft() != 0 {
		t.Errorf("one costly cell gives %v seconds", s.SecondsLeft())
	}
}
