package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Stopping applies a study's precision: it finds how many replications each cell needs.
//
// A cell is judged at checkpoints, on its leading replications alone. So the coordinator and every later reader
// come to the same counts, whatever else the store holds, and nothing about them is stored.
type Stopping struct {
	// Stops has an element for each cell.
	Stops []Stop

	plan    *plan.Plan
	results plan.Results
}

// Stop is how far a cell has come.
type Stop struct {
	// Replications is where the cell ends if Final is set, and otherwise where it is judged next.
	Replications int64
	Final        bool
	// SE is the largest standard error among the shares of a final cell, in points, with no share taken for exactly
	// 0 or 100. It is 0 in a cell without shares, and infinite if all replications of a method failed.
	SE float64
}

// NewStopping puts each cell of a plan with a precision at its first checkpoint.
func NewStopping(p *plan.Plan, results plan.Results) *Stopping {
	s := &Stopping{Stops: make([]Stop, len(p.Cells)), plan: p, results: results}
	for i, cell := range p.Cells {
		s.Stops[i].Replications = LeastReplications(p, cell)
	}
	return s
}

// LeastReplications is the count at which a cell is first judged. An event that n replications have not shown has a
// probability below 3/n with 95% confidence, so no cell stops before that bound is within the precision. A cell
// without shares gets all its replications.
func LeastReplications(p *plan.Plan, cell plan.Cell) int64 {
	if !HasShares(p, cell) {
		return cell.Replications
	}
	return min(cell.Replications, plan.Checkpoint(100*3/p.Precision))
}

// HasShares reports whether the precision has anything to go by in a cell.
func HasShares(p *plan.Plan, cell plan.Cell) bool {
	s := leading(p, cell, cell.Replications, nil)
	return slices.ContainsFunc(cell.Methods, func(m plan.Method) bool { return len(s.shareQuestions(m)) > 0 })
}

// Advance judges the cells whose replications up to their next checkpoint are all stored.
func (s *Stopping) Advance() error { return s.advance(map[plan.Series][]plan.Range{}) }

// advance sees each series as it is in stored, and adds those that are not there.
func (s *Stopping) advance(stored map[plan.Series][]plan.Range) error {
	for i, cell := range s.plan.Cells {
		for stop := &s.Stops[i]; !stop.Final; {
			part := leading(s.plan, cell, stop.Replications, s.results)
			part.stored = stored
			whole, err := part.isWhole()
			if err != nil {
				return err
			}
			if !whole {
				break
			}
			need, err := part.need()
			if err != nil {
				return err
			}
			if need.se <= s.plan.Precision || stop.Replications == cell.Replications {
				stop.Final, stop.SE = true, need.se
				break
			}
			next := plan.Checkpoint(max(need.least, float64(stop.Replications+1)))
			stop.Replications = min(next, cell.Replications)
		}
	}
	return nil
}

// Done reports whether every cell has come to its end.
func (s *Stopping) Done() bool {
	return !slices.ContainsFunc(s.Stops, func(stop Stop) bool { return !stop.Final })
}

// Precision is the standard error that the study asks for, in points.
func (s *Stopping) Precision() float64 { return s.plan.Precision }

// Capped reports whether a cell has used all its replications without reaching the precision.
func (s *Stopping) Capped(cell int) bool { return s.Stops[cell].SE > s.plan.Precision }

// Plan returns a plan without a precision whose cells have the replications of Stops.
func (s *Stopping) Plan() *plan.Plan {
	fixed := *s.plan
	fixed.Precision, fixed.Cells = 0, slices.Clone(fixed.Cells)
	for i, stop := range s.Stops {
		fixed.Cells[i].Replications = stop.Replications
	}
	return &fixed
}

// Stopped returns a plan with the replications that its precision asks for so far, or the plan itself if it has none.
func Stopped(p *plan.Plan, results plan.Results) (*plan.Plan, error) {
	if p.Precision == 0 {
		return p, nil
	}
	s := NewStopping(p, results)
	err := s.Advance()
	return s.Plan(), err
}

// ExpectedReplications guesses where a cell will stop, from the first n replications of a pilot.
func ExpectedReplications(p *plan.Plan, cell plan.Cell, n int64, pilot plan.Results) (int64, error) {
	unsummarized := *p
	unsummarized.Keep = plan.KeepAll
	need, err := leading(&unsummarized, cell, n, pilot).need()
	ratio := need.se / p.Precision
	expected := max(plan.Checkpoint(float64(n)*ratio*ratio), LeastReplications(p, cell))
	return min(expected, cell.Replications), err
}

// leading is a study of the first n replications of one cell.
func leading(p *plan.Plan, cell plan.Cell, n int64, results plan.Results) *Study {
	cell.Replications, cell.Null = n, plan.NoNull
	one := *p
	one.Cells = []plan.Cell{cell}
	return newStudy(&one, results)
}

// isWhole reports whether the store holds all replications of the study's first cell.
func (s *Study) isWhole() (bool, error) {
	for _, m := range s.Plan.Cells[0].Methods {
		stored, err := s.Stored(0, m)
		if err != nil || len(stored) != 1 || stored[0] != s.planned(0) {
			return false, err
		}
	}
	return true, nil
}

// shareQuestions lists the shares that a report shows unasked for a method of the first cell. Size-adjusted power is
// not among them, since its error depends on another cell too.
func (s *Study) shareQuestions(m plan.Method) []Question {
	return slices.DeleteFunc(s.questions(Query{}, m), func(ask Question) bool {
		return !isShare(m.Quantities[ask.Quantity], ask.Measure) || s.Obstacle(0, m, ask) != ""
	})
}

// need is what some replications say about those that are still wanted.
type need struct {
	// se is the largest standard error of a share, in points.
	se float64
	// least is a count of replications that will hardly be enough, or 0.
	least float64
}

// need judges the study's first cell.
func (s *Study) need() (need, error) {
	var worst need
	for _, m := range s.Plan.Cells[0].Methods {
		figures, err := s.Figures(0, m, s.shareQuestions(m))
		if err != nil {
			return worst, err
		}
		for _, f := range figures {
			one := needOf(f, s.Plan.Precision)
			worst = need{se: max(worst.se, one.se), least: max(worst.least, one.least)}
		}
	}
	return worst, nil
}

// needOf judges one share k/n by p = (k + 2)/(n + 4), which is never 0 or 1 (Agresti and Coull 1998). The least
// count is the one that would do if p were two standard errors further from one half.
func needOf(f Figure, precision float64) need {
	if f.Replications == 0 {
		return need{se: math.Inf(1), least: 4 * float64(f.Planned)}
	}
	n := float64(f.Replications)
	// The conversions forbid fused multiply-adds, so that readers on any processor find the same counts.
	p := (float64(f.Value/100*n) + 2) / (n + 4)
	binomial := math.Sqrt(p * (1 - p) / n)
	se := 100 * binomial
	if f.SE > se {
		se = f.SE // A pooled critical value adds to the error.
	}
	far := max(0, min(p, 1-p)-float64(2*binomial))
	ratio := se / precision
	return need{se: se, least: float64(f.Planned) * ratio * ratio * far * (1 - far) / (p * (1 - p))}
}
