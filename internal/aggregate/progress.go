package aggregate

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Progress says what became of the replications of one method in one cell.
type Progress struct {
	Cell   int
	Method string
	// Stored counts the failed replications too. It exceeds Planned only where
	// a stored summary reaches past the last planned replication.
	Stored, Failed, Planned int64
	// Reasons are in the order in which they first occurred.
	Reasons []Reason

	lacksHistograms bool // in some summary
}

// Reason counts the replications that failed for one cause.
type Reason struct {
	Text  string `json:"reason"`
	Count int64  `json:"count"`
	// First is the earliest of them, which is the one to replay.
	First int64 `json:"first_replication"`
}

// Missing counts the replications that have not been computed yet.
func (p Progress) Missing() int64 { return max(0, p.Planned-p.Stored) }

// Reasons beyond maxReasons count as one, so that those with numbers in them
// cannot fill the memory or the page.
const (
	maxReasons   = 8
	otherReasons = "other reasons, which 'coordinator export' lists"
)

func (p *Progress) add(b plan.Block) {
	p.Stored += b.Count
	p.lacksHistograms = p.lacksHistograms || !hasHistograms(b.Summary)
	p.Failed += int64(len(b.Failures))
	for _, f := range b.Failures {
		i := slices.IndexFunc(p.Reasons, func(r Reason) bool { return r.Text == f.Reason })
		if i < 0 {
			if len(p.Reasons) < maxReasons {
				p.Reasons = append(p.Reasons, Reason{Text: f.Reason, First: f.Replication})
			} else if len(p.Reasons) == maxReasons {
				p.Reasons = append(p.Reasons, Reason{Text: otherReasons, First: f.Replication})
			}
			i = len(p.Reasons) - 1
		}
		p.Reasons[i].Count++
	}
}

// Progress returns the state of a method in a cell.
func (s *Study) Progress(cell int, m plan.Method) (Progress, error) {
	_, known := s.progress[place{cell, m.Name}]
	if !known {
		if err := s.scanAll(cell, m, true, func(plan.Block) error { return nil }); err != nil {
			return Progress{}, err
		}
	}
	return s.progress[place{cell, m.Name}], nil
}

// scanAll visits all planned blocks of a method and records its progress on
// the way. If summaries will do, it takes them in place of columns where there are both.
func (s *Study) scanAll(cell int, m plan.Method, summariesDo bool, visit func(plan.Block) error) error {
	p := Progress{Cell: cell, Method: m.Name, Planned: s.Plan.Cells[cell].Replications}
	scan := s.Scan
	if summariesDo && s.Plan.Keep != plan.KeepSummaries && p.Planned >= MinDigested {
		scan = s.scanDigested
	}
	err := scan(cell, m, s.planned(cell), func(b plan.Block) error {
		p.add(b)
		return visit(b)
	})
	if err == nil {
		s.progress[place{cell, m.Name}] = p
	}
	return err
}
