package coordinate

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

type holdings struct {
	plan.Results
	ranges map[plan.Series][]plan.Range
}

func (h holdings) Stored(s plan.Series) ([]plan.Range, error) { return h.ranges[s], nil }

func TestJobsCoverExactlyWhatIsMissing(t *testing.T) {
	type outcome struct {
		plan.Series
		replication int64
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		// The third method is the first under another name, and the third cell is the first.
		twoAlike := []gridtest.Method{{Key: 1}, {Key: 2}, {Key: 1}, {Key: 3}}
		p := gridtest.Plan(twoAlike, 1+random.Int64N(40), 1+random.Int64N(40), 1+random.Int64N(40))
		p.Cells[2].Process, p.Cells[2].Methods = p.Cells[0].Process, p.Cells[0].Methods
		stored, missing := holdings{ranges: map[plan.Series][]plan.Range{}}, map[outcome]bool{}
		for _, cell := range p.Cells {
			for _, m := range cell.Methods {
				stored.ranges[m.Series] = nil
				for next := int64(0); random.IntN(4) > 0; {
					r := plan.Range{First: next + 1 + random.Int64N(10), Count: 1 + random.Int64N(15)}
					stored.ranges[m.Series], next = append(stored.ranges[m.Series], r), r.End()
				}
				for n := range cell.Replications {
					missing[outcome{m.Series, n + 1}] = true
				}
			}
		}
		for series, ranges := range stored.ranges {
			for _, r := range ranges {
				for n := r.First; n < r.End(); n++ {
					delete(missing, outcome{series, n})
				}
			}
		}

		jobs, err := claims{}.missingJobs(p, stored)
		must(t, err)
		samples := map[string]map[int64]bool{}
		for _, job := range jobs {
			if samples[job.Label] == nil {
				samples[job.Label] = map[int64]bool{}
			}
			for _, r := range job.Missing {
				for n := r.First; n < r.End(); n++ {
					if samples[job.Label][n] {
						t.Fatalf("replication %d of %s is in two jobs", n, job.Label)
					}
					samples[job.Label][n] = true
					for _, out := range job.Outputs {
						if !missing[outcome{out.Series, n}] {
							t.Fatalf("replication %d of %s is computed needlessly", n, job.Label)
						}
						delete(missing, outcome{out.Series, n})
					}
				}
			}
		}
		if len(missing) > 0 {
			t.Fatalf("%d outcomes are in no job", len(missing))
		}
	}
}

func TestPaceFollowsTheThreadsThatAreBusy(t *testing.T) {
	var m meter
	var pace Pace
	now := time.Unix(0, 0)
	// An hour in the queue, and then four threads that are busy half the time.
	for second := -3600; second <= 30; second++ {
		p := grid.Progress{Totals: grid.Totals{Missing: 1000}, SecondsLeft: 600}
		if second > 0 {
			p.Stored, p.Busy = int64(5*second), float64(2*second)
			p.Workers = []grid.Worker{{Threads: 4}, {Threads: 9, Silent: true}}
		}
		pace = m.read(now.Add(time.Duration(second)*time.Second), p)
		if second == 5 && pace.SecondsLeft != 150 {
			t.Errorf("at first %v", pace)
		}
	}
	if math.Abs(pace.Rate-5) > 1e-9 || pace.String() != "5/s, 5m00s left" {
		t.Errorf("the pace is %v", pace)
	}
	got := share(99_999, 100_000)
	if got != "99,999 of 100,000 replications (99.9%)" {
		t.Errorf("nearly done reads %q", got)
	}
}
