package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// tally accumulates the outcomes of one method in counts and exact sums. It
// serves stores that keep everything and stores that keep summaries alike.
type tally struct {
	// n counts the replications that did not fail.
	n     int64
	parts []part
	// histograms says that every test and estimate has one.
	histograms bool
}

// part is the tally of one quantity.
type part struct {
	quantity plan.Quantity
	// levels are those at which a Test or an Estimate is decided, ascending.
	levels []float64
	// counts has the rejections at each level, or the replications in each
	// class, or the occurrences of an event.
	counts []int64
	// sums and histogram are nil where they are not wanted.
	sums      powerSums
	histogram *histogram
}

func newTally(l Layout) *tally {
	t := &tally{parts: make([]part, len(l.Quantities)), histograms: l.Histograms}
	for i, q := range l.Quantities {
		p := part{quantity: q, sums: make(powerSums, powersOf(q))}
		switch q.Kind {
		case plan.Test, plan.Estimate:
			p.levels = decidable(q, l.Levels)
			p.counts = make([]int64, len(p.levels))
			if l.Histograms {
				p.histogram = new(histogram)
			}
		case plan.Choice:
			p.counts = make([]int64, len(q.Classes))
		case plan.Event:
			p.counts = make([]int64, 1)
		}
		t.parts[i] = p
	}
	return t
}

// powersOf is the number of powers of a quantity that a summary sums.
func powersOf(q plan.Quantity) int {
	switch q.Kind {
	case plan.Estimate:
		return maxPower
	case plan.Test, plan.Number:
		return 2
	default:
		return 0
	}
}

// decidable lists the levels of q's critical values and, if q has p-values, the given ones.
func decidable(q plan.Quantity, levels []float64) []float64 {
	var all []float64
	if q.HasP {
		all = append(all, levels...)
	}
	for _, c := range q.Critical {
		all = append(all, c.Level)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (t *tally) add(columns [][]float64) {
	if len(columns) == 0 {
		return
	}
	for _, x := range columns[0] {
		if !math.IsNaN(x) {
			t.n++
		}
	}
	for i := range t.parts {
		p := &t.parts[i]
		values, pValues := columns[0], columns[0]
		columns = columns[1:]
		if p.quantity.HasP {
			pValues, columns = columns[0], columns[1:]
		}
		p.add(values, pValues)
	}
}

func (p *part) add(values, pValues []float64) {
	if len(p.sums) > 0 {
		p.sums.add(values)
	}
	if p.histogram != nil {
		p.histogram.add(values)
	}
	for i, level := range p.levels {
		r := ruleAt(p.quantity, level)
		for j, x := range values {
			if r.rejects(x, pValues[j]) {
				p.counts[i]++
			}
		}
	}
	switch p.quantity.Kind {
	case plan.Choice:
		for _, x := range values {
			if x >= 0 && x < float64(len(p.counts)) {
				p.counts[int(x)]++
			}
		}
	case plan.Event:
		for _, x := range values {
			if x == 1 {
				p.counts[0]++
			}
		}
	}
}

// rule is a test at one level: it rejects when its evidence exceeds the threshold.
type rule struct {
	byP       bool
	tail      plan.Tail
	threshold float64
}

// ruleAt uses the critical value at that level if there is one, else p < level.
func ruleAt(q plan.Quantity, level float64) rule {
	for _, c := range q.Critical {
		if c.Level == level {
			r := rule{tail: q.Tail}
			r.threshold = r.evidence(c.Value, 0)
			return r
		}
	}
	return rule{byP: true, threshold: -level}
}

// evidence grows as an outcome speaks more against the null.
func (r rule) evidence(value, p float64) float64 {
	switch {
	case r.byP:
		return -p
	case r.tail == plan.LowerTail:
		return -value
	case r.tail == plan.BothTails:
		return math.Abs(value)
	}
	return value
}

// rejects is false for the NaN of a failed replication.
func (r rule) rejects(value, p float64) bool { return r.evidence(value, p) > r.threshold }
