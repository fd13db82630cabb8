package scheduler

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/plan"
)

var start = time.Unix(0, 0)

func oneJob(replications int64, o Options) *Scheduler {
	return New([]Job{{Missing: []plan.Range{{First: 1, Count: replications}}, Bytes: 16}}, o)
}

// finish answers a lease in full, at a cost for each replication.
func finish(t *testing.T, s *Scheduler, w *Worker, l Lease, cost time.Duration) plan.Range {
	t.Helper()
	accepted, err := s.Accept(w, Answer{Lease: l.ID, Count: l.Count, Elapsed: time.Duration(l.Count) * cost})
	if err != nil {
		t.Fatal(err)
	}
	return accepted.Fresh
}

func TestShardsGrowToTwoSecondsInWholeBatches(t *testing.T) {
	s := oneJob(1e9, Options{})
	w := s.Join(start, 1)
	w.Plain = true
	var sizes []int64
	held := s.Assign(start, w)
	for range 12 {
		sizes = append(sizes, held[0].Count)
		finish(t, s, w, held[0], 300*time.Microsecond)
		held = append(held[1:], s.Assign(start, w)...)
	}
	// Two seconds are 6,666 replications, and 6,656 is a multiple of 16.
	// The third shard completes the first batch.
	want := []int64{1, 14, 16, 224, 256, 3584, 4096, 6656}
	sizes = slices.Compact(sizes)
	if !slices.Equal(sizes, want) {
		t.Errorf("sizes %v, want %v", sizes, want)
	}
	got, seconds := s.SecondsLeft(), float64(s.open)*300e-6
	if math.Abs(got/seconds-1) > 1e-9 {
		t.Errorf("%v seconds left, want %v", got, seconds)
	}
}

func TestShardsAreBoundedInBytes(t *testing.T) {
	s := oneJob(1e9, Options{ShardSize: 1e9})
	l := s.Assign(start, s.Join(start, 1))[0]
	if l.Count != MaxShardBytes/16 {
		t.Errorf("a shard of %d replications of 16 bytes", l.Count)
	}
}

func TestManyThreadsGetLongerShards(t *testing.T) {
	s := oneJob(1e12, Options{})
	for range 999 {
		s.Join(start, 100)
	}
	w := s.Join(start, 1)
	for range 6 {
		for _, l := range s.Assign(start, w) {
			finish(t, s, w, l, 10*time.Millisecond)
		}
	}
	// 100,000 threads at 500 shards a second leave 200 seconds for each; 64 MiB
	// over 1,001 workers allow 4,190 replications, which take 42.
	l := s.Assign(start, s.Join(start, 100))[0]
	if l.Count != 4176 {
		t.Errorf("a shard of %d replications", l.Count)
	}
}

func TestLeaseExpiresAndLateAnswerCountsOnce(t *testing.T) {
	s := oneJob(10, Options{ShardSize: 10})
	stale := s.Join(start, 1)
	first := s.Assign(start, stale)[0]
	later := start.Add(DefaultLeaseTime + time.Second)
	live := s.Join(later, 1)
	s.Tick(later)
	if !stale.Silent() {
		t.Fatal("the lease has not expired")
	}
	accepted := finish(t, s, live, s.Assign(later, live)[0], time.Millisecond)
	if accepted != first.Range || !s.Done() {
		t.Fatalf("accepted %+v", accepted)
	}
	fresh := finish(t, s, stale, first, time.Millisecond)
	if fresh.Count != 0 {
		t.Errorf("the duplicate counted for %+v", fresh)
	}
}

func TestStragglerIsRacedOnlyWhenOverdue(t *testing.T) {
	s := oneJob(20, Options{ShardSize: 10})
	slow, fast := s.Join(start, 1), s.Join(start, 1)
	held := s.Assign(start, slow)
	for _, l := range held[1:] {
		finish(t, s, slow, l, 100*time.Millisecond)
	}
	for _, l := range s.Assign(start, fast) {
		finish(t, s, fast, l, 100*time.Millisecond)
	}
	for _, c := range []struct {
		after  time.Duration
		copies int
	}{{2 * time.Second, 0}, {4 * time.Second, 1}} {
		s.Tick(start.Add(c.after))
		got := s.Assign(start.Add(c.after), fast)
		if len(got) != c.copies || c.copies == 1 && got[0].Range != held[0].Range {
			t.Errorf("after %v a shard of one second was copied as %+v", c.after, got)
		}
	}
}

func TestUnleasedAnswersChangeNothing(t *testing.T) {
	s := oneJob(5, Options{ShardSize: 5})
	w, other := s.Join(start, 1), s.Join(start, 1)
	l := s.Assign(start, w)[0]
	for name, c := range map[string]struct {
		*Worker
		Answer
	}{
		"unknown lease":    {w, Answer{Lease: 99, Count: 1}},
		"another's lease":  {other, Answer{Lease: l.ID, Count: 5}},
		"beyond the lease": {w, Answer{Lease: l.ID, Count: 6}},
		"negative":         {w, Answer{Lease: l.ID, Count: -1}},
	} {
		_, err := s.Accept(c.Worker, c.Answer)
		if !errors.Is(err, ErrUnleased) {
			t.Errorf("%s: %v", name, err)
		}
	}
	fresh := finish(t, s, w, l, time.Millisecond)
	if fresh != l.Range {
		t.Errorf("accepted %+v", fresh)
	}
	_, err := s.Accept(w, Answer{Lease: l.ID, Count: 5})
	if !errors.Is(err, ErrUnleased) {
		t.Errorf("a second answer to one lease: %v", err)
	}
}

// A deadly cell is given up after a few workers, and takes no other cell with it.
func TestDeadlyJobIsAbandonedAlone(t *testing.T) {
	all := []plan.Range{{First: 1, Count: 1000}}
	s := New([]Job{{Missing: all}, {Missing: all}}, Options{})
	deaths, accepted := 0, int64(0)
	for w := s.Join(start, 4); !s.Done(); {
		leases := s.Assign(start, w)
		if slices.ContainsFunc(leases, func(l Lease) bool { return l.Job == 0 }) {
			s.Leave(w)
			deaths, w = deaths+1, s.Join(start, 4)
			continue
		}
		for _, l := range leases {
			accepted += finish(t, s, w, l, time.Millisecond).Count
		}
	}
	if accepted != 1000 || deaths > 4*MaxLosses {
		t.Errorf("%d sound replications were accepted, and %d workers died", accepted, deaths)
	}
}

func TestOrderlyLeavingIsNeverHeldAgainstAShard(t *testing.T) {
	s := oneJob(1, Options{})
	for range 10 * MaxLosses {
		w := s.Join(start, 1)
		if len(s.Assign(start, w)) != 1 {
			t.Fatalf("the shard is gone; abandoned: %+v", s.Abandoned())
		}
		s.Drain(w)
		s.Leave(w)
	}
}

func TestSmallCellTakesOneLeaseAndACostlyOneReturnsTheRest(t *testing.T) {
	s := New(slices.Repeat([]Job{{Missing: []plan.Range{{First: 1, Count: 100}}}}, 2*fewJobs), Options{})
	w := s.Join(start, 1)
	held := s.Assign(start, w)
	if held[0].Count != 100 || held[0].Limit == 0 {
		t.Fatalf("the first lease is %+v", held[0])
	}
	if _, err := s.Accept(w, Answer{Lease: held[0].ID, Count: 1, Elapsed: time.Second}); err != nil {
		t.Fatal(err)
	}
	// The costly job goes on at once, to show whether it was the replication or its batch that took the time.
	next := s.Assign(start, w)[0]
	if next.Job != 0 || (next.Range != plan.Range{First: 2, Count: 4}) {
		t.Errorf("the next lease is %+v", next)
	}
}

func TestShardsOfSummariesAreBoundedInTimeAlone(t *testing.T) {
	s := New([]Job{{Missing: []plan.Range{{First: 1, Count: 1e12}}, Bytes: 16, Summarized: true}}, Options{})
	w, plain := s.Join(start, 1), s.Join(start, 1)
	plain.Plain = true
	for range 4 {
		for _, l := range s.Assign(start, w) {
			finish(t, s, w, l, time.Second>>9/1000)
		}
	}
	long, short := s.Assign(start, w)[0].Count, s.Assign(start, plain)[0].Count
	if math.Abs(float64(long)/1_024_000-1) > 1e-3 || short != MaxShardBytes/16 {
		t.Errorf("shards of %d replications, and of %d for a worker that sends columns", long, short)
	}
}

func TestCoordinatorsOwnPauseSilencesNobody(t *testing.T) {
	s := oneJob(10, Options{})
	w := s.Join(start, 1)
	awake := start.Add(2 * DefaultLeaseTime)
	s.Overlook(awake, 2*DefaultLeaseTime-time.Second)
	s.Tick(awake)
	spared := !w.Silent()
	s.Tick(awake.Add(DefaultLeaseTime))
	if !spared || !w.Silent() {
		t.Errorf("spared after the pause: %v; silent a lease time later: %v", spared, w.Silent())
	}
}
