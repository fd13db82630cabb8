package coordinate

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// redo lists the jobs that compute again what was removed from the store, as far as the plan has it.
func (a *agenda) redo(removed store.Holdings) ([]grid.Job, error) {
	jobs, err := claims{}.missingJobs(a.plan, lacking{Results: a.results, removed: removed})
	if a.plan.Precision > 0 && a.plan.Keep == plan.KeepSummaries {
		for i := range jobs {
			jobs[i].Missing = cutAtCheckpoints(jobs[i].Missing)
		}
	}
	return jobs, err
}

// lacking is a store that seems to hold all but what was removed, since other work is scheduled already.
type lacking struct {
	plan.Results
	removed store.Holdings
}

func (l lacking) Stored(series plan.Series) ([]plan.Range, error) {
	return gaps(l.removed[series], plan.Range{First: 1, Count: math.MaxInt64 - 1}), nil
}
