package coordinate

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// claims has the last replication of each series that is stored or in some job, with all before it.
type claims map[plan.Series]int64

// missingJobs claims what a plan asks for and a store lacks. Within a cell, a
// replication is in one job, with just the methods that lack it, so that they
// share its sample and its draws. A series that several cells share goes to the first.
func (claimed claims) missingJobs(p *plan.Plan, results plan.Results) ([]grid.Job, error) {
	var jobs []grid.Job
	for _, cell := range p.Cells {
		lacking := make([][]plan.Range, len(cell.Methods))
		for i, m := range cell.Methods {
			upTo := claimed[m.Series]
			if upTo >= cell.Replications {
				continue
			}
			stored, err := results.Stored(m.Series)
			if err != nil {
				return nil, err
			}
			lacking[i] = gaps(stored, plan.Range{First: upTo + 1, Count: cell.Replications - upTo})
			claimed[m.Series] = cell.Replications
		}
		index := map[string]int{}
		for _, s := range segments(lacking) {
			i, known := index[s.members]
			if !known {
				i, index[s.members] = len(jobs), len(jobs)
				jobs = append(jobs, newJob(p, cell, s.members))
			}
			jobs[i].Missing = append(jobs[i].Missing, s.Range)
		}
	}
	scatter(jobs)
	return jobs, nil
}

// scatter puts many jobs in an order that has nothing to do with the grid. Those that are done first are then a
// fair sample for the time left.
func scatter(jobs []grid.Job) {
	const few = 100
	if len(jobs) > few {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	}
}

func newJob(p *plan.Plan, cell plan.Cell, members string) grid.Job {
	job := grid.NewJob(p, cell)
	for i, m := range cell.Methods {
		if members[i] != 0 {
			job.Include(p, m)
		}
	}
	return job
}

// gaps lists the parts of want that lie in none of the ascending ranges.
func gaps(ranges []plan.Range, want plan.Range) []plan.Range {
	var missing []plan.Range
	next := want.First
	for _, r := range ranges {
		end := min(r.First, want.End())
		if end > next {
			missing = append(missing, plan.Range{First: next, Count: end - next})
		}
		next = max(next, r.End())
	}
	if next < want.End() {
		missing = append(missing, plan.Range{First: next, Count: want.End() - next})
	}
	return missing
}

// segment is a range that lies in the same sets throughout.
type segment struct {
	plan.Range
	// members has a byte for each set, which is not zero if the range lies in it.
	members string
}

// segments cuts the union of some sets of replications wherever one begins or ends.
func segments(sets [][]plan.Range) []segment {
	type edge struct {
		at  int64
		set int
	}
	var edges []edge
	for i, set := range sets {
		for _, r := range set {
			edges = append(edges, edge{r.First, i}, edge{r.End(), i})
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })
	var out []segment
	inside := make([]byte, len(sets))
	for i, e := range edges {
		if i > 0 && e.at > edges[i-1].at && slices.Contains(inside, 1) {
			out = append(out, segment{plan.Range{First: edges[i-1].at, Count: e.at - edges[i-1].at}, string(inside)})
		}
		inside[e.set] ^= 1
	}
	return out
}
