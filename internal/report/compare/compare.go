// Package compare judges simulated figures against printed ones, allowing for
// the Monte Carlo error of both and for the rounding of the print.
package compare

import (
	"fmt"
	"math"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Verdict is what became of one printed figure.
type Verdict string

// A figure with a note is Noted, whatever was simulated. Disagrees and
// Unsimulated fail the comparison.
const (
	Agrees      Verdict = "agrees"
	Noted       Verdict = "noted"
	Disagrees   Verdict = "disagrees"
	Unsimulated Verdict = "unsimulated"
)

// Row sets a printed figure against one cell of the study.
type Row struct {
	Printed plan.Published
	// Figure is nil if the study has none to set against the print.
	Figure *aggregate.Figure
	// Tolerance is the largest difference that agrees. It is NaN if the row
	// cannot be judged, and Obstacle then says why.
	Tolerance float64
	Obstacle  string
	Verdict   Verdict
}

// Difference is the simulated value less the printed one, or NaN.
func (r Row) Difference() float64 {
	if r.Figure == nil {
		return math.NaN()
	}
	return r.Figure.Value - r.Printed.Value
}

// Within reports whether the row could be judged and is within its tolerance.
func (r Row) Within() bool { return math.Abs(r.Difference()) <= r.Tolerance }

// Comparison is the judgement of a whole printed table.
type Comparison struct {
	// Rows follow the printed figures. One that selects several cells has a row for each.
	Rows []Row
	// Z is the number of standard errors that each difference is allowed.
	Z float64
}

// Count returns the number of rows with a verdict.
func (c *Comparison) Count(v Verdict) (n int) {
	for _, r := range c.Rows {
		if r.Verdict == v {
			n++
		}
	}
	return n
}

// Failure is nil unless some rows disagree or were not simulated.
func (c *Comparison) Failure() error {
	var causes []string
	disagreeing, unsimulated := c.Count(Disagrees), c.Count(Unsimulated)
	if disagreeing > 0 {
		causes = append(causes, fmt.Sprintf("%d in disagreement", disagreeing))
	}
	if unsimulated > 0 {
		causes = append(causes, fmt.Sprintf("%d not simulated", unsimulated))
	}
	if causes == nil {
		return nil
	}
	return fmt.Errorf("the comparison fails, with %s", strings.Join(causes, " and "))
}

// Unfinished reports whether any compared figure awaits replications.
func (c *Comparison) Unfinished() bool {
	for _, r := range c.Rows {
		if r.Figure != nil && r.Figure.Unfinished() {
			return true
		}
	}
	return false
}

// Against compares a study with printed figures.
func Against(s *aggregate.Study, printed []plan.Published) (*Comparison, error) {
	var c Comparison
	// The questions to one method are put together, so that it is read once.
	var batches []*batch
	byPlace := map[place]*batch{}
	for _, p := range printed {
		cells, obstacle := cellsOf(s, p)
		if obstacle != "" {
			c.Rows = append(c.Rows, Row{Printed: p, Tolerance: math.NaN(), Obstacle: obstacle})
		}
		for _, cell := range cells {
			m, _ := s.Method(cell, p.Method)
			ask, obstacle := aggregate.Published(m, p)
			if obstacle == "" {
				obstacle = s.Obstacle(cell, m, ask)
			}
			if obstacle == "" {
				here := place{cell: cell, method: m.Name}
				if byPlace[here] == nil {
					byPlace[here] = &batch{Subject: aggregate.Subject{Cell: cell, Method: m}}
					batches = append(batches, byPlace[here])
				}
				b := byPlace[here]
				b.questions, b.rows = append(b.questions, ask), append(b.rows, len(c.Rows))
			}
			c.Rows = append(c.Rows, Row{Printed: p, Tolerance: math.NaN(), Obstacle: obstacle})
		}
	}
	c.Z = allowance(len(c.Rows))
	for _, b := range batches {
		if err := c.measure(s, b); err != nil {
			return nil, err
		}
	}
	for i := range c.Rows {
		c.Rows[i].judge()
	}
	return &c, nil
}

// measure gives the rows of a batch their figures and tolerances.
func (c *Comparison) measure(s *aggregate.Study, b *batch) error {
	figures, err := s.Figures(b.Cell, b.Method, b.questions)
	if err != nil {
		return err
	}
	var quantiles []*Row
	var ends []aggregate.Question
	for i, f := range figures {
		r := &c.Rows[b.rows[i]]
		r.Figure, r.Tolerance = &figures[i], tolerance(f, r.Printed, c.Z)
		if !f.Share && f.Measure == plan.Quantile && !math.IsNaN(r.Tolerance) {
			end := b.questions[i]
			end.Level = furthestProbability(f, r.Printed, c.Z)
			quantiles, ends = append(quantiles, r), append(ends, end)
		}
	}
	limits, err := s.Figures(b.Cell, b.Method, ends)
	for i, limit := range limits {
		r := quantiles[i]
		r.Tolerance = max(r.Tolerance, math.Abs(limit.Value-r.Figure.Value)+lastDigit(r.Printed))
		unbounded := limit.Level == 0 || limit.Level == 1
		if unbounded && !r.Within() {
			r.Tolerance, r.Obstacle = math.NaN(), "it lies beyond all simulated values, which are too few to refute it"
		}
	}
	return err
}

type place struct {
	cell   int
	method string
}

// batch holds the questions to one method in one cell, and the row of each.
type batch struct {
	aggregate.Subject
	questions []aggregate.Question
	rows      []int
}

// cellsOf lists the cells that a printed figure speaks of, or says why there are none.
func cellsOf(s *aggregate.Study, p plan.Published) (cells []int, obstacle string) {
	selected, err := s.Plan.Select(p.Cell)
	if err != nil {
		return nil, err.Error()
	}
	for _, cell := range selected {
		_, isRun := s.Method(cell, p.Method)
		if isRun {
			cells = append(cells, cell)
		}
	}
	switch {
	case len(selected) == 0:
		return nil, "the study has no such cell"
	case len(cells) == 0:
		return nil, "the method is not run in that cell"
	}
	return cells, ""
}

func (r *Row) judge() {
	f := r.Figure
	if f != nil && r.Obstacle == "" {
		switch {
		case f.Replications == 0 && f.Failed > 0:
			r.Obstacle = "every replication failed"
		case f.Replications == 0:
			r.Obstacle = "no replication is done yet"
		case math.IsNaN(r.Tolerance):
			r.Obstacle = "there are too few replications for a standard error"
		}
	}
	switch {
	case r.Printed.Note != "":
		r.Verdict = Noted
	case r.Obstacle != "":
		r.Verdict = Unsimulated
	case r.Within():
		r.Verdict = Agrees
	default:
		r.Verdict = Disagrees
	}
}
