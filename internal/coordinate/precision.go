package coordinate

import (
	"sync/atomic"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// agenda hands out the work of a run. For a study with a precision it does so in stages, as the results show how many
// replications each cell needs.
type agenda struct {
	plan     *plan.Plan
	results  plan.Results
	claimed  claims
	stopping *aggregate.Stopping
	// planned is the plan with the replications that are due so far. Any goroutine may read it.
	planned atomic.Pointer[plan.Plan]
}

func newAgenda(p *plan.Plan, results plan.Results) *agenda {
	a := &agenda{plan: p, results: results, claimed: claims{}}
	a.planned.Store(p)
	return a
}

// due returns the work that is missing and has not been returned before.
func (a *agenda) due() ([]grid.Job, error) {
	if a.plan.Precision == 0 {
		return a.claimed.missingJobs(a.plan, a.results)
	}
	if err := a.advance(); err != nil {
		return nil, err
	}
	planned := a.stopping.Plan()
	a.planned.Store(planned)
	jobs, err := a.claimed.missingJobs(planned, a.results)
	if a.plan.Keep == plan.KeepSummaries {
		for i := range jobs {
			jobs[i].Missing = cutAtCheckpoints(jobs[i].Missing)
		}
	}
	return jobs, err
}

// advance goes on from the last decisions. Before the run may end it takes them all afresh, as a reader will, since
// the outcomes of a faulty worker may have been replaced meanwhile.
func (a *agenda) advance() error {
	if a.stopping != nil {
		err := a.stopping.Advance()
		if err != nil || !a.stopping.Done() {
			return err
		}
	}
	a.stopping = aggregate.NewStopping(a.plan, a.results)
	return a.stopping.Advance()
}

// more is what the dispatcher calls after each commit, or nil if all work is due from the start.
func (a *agenda) more() func() ([]grid.Job, error) {
	if a.plan.Precision == 0 {
		return nil
	}
	return a.due
}

// replications counts those that are due so far, over all cells.
func (a *agenda) replications() (total int64) {
	for _, cell := range a.planned.Load().Cells {
		total += cell.Replications
	}
	return total
}

// cutAtCheckpoints keeps a summary from reaching across a count at which this or a later precision may be judged.
func cutAtCheckpoints(ranges []plan.Range) []plan.Range {
	var parts []plan.Range
	for _, r := range ranges {
		for first := r.First; first < r.End(); {
			end := min(plan.Checkpoint(float64(first))+1, r.End())
			parts = append(parts, plan.Range{First: first, Count: end - first})
			first = end
		}
	}
	return parts
}
