package limit

import (
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// CriticalValues returns those that a user's response surfaces give a test on so many periods, by rising
// level. There is one for each of the levels, and for any other whose quantile is in the table.
// Between the table's probabilities it interpolates as [FromQuantiles] does. It never extrapolates: it
// fails for a level beyond them, and for a sample that is shorter than any that was simulated.
func CriticalValues(t surface.Table, periods int, tail plan.Tail, levels []float64) ([]plan.CriticalValue, error) {
	simulatedTail := t.Labels["tail"]
	if simulatedTail != "" && simulatedTail != string(tail) {
		return nil, fmt.Errorf("the surfaces are those of a test with the tail %s, and this one has the tail %s",
			simulatedTail, tail)
	}
	if periods < t.Shortest {
		return nil, fmt.Errorf("the surfaces hold from T = %d on, and here T = %d", t.Shortest, periods)
	}
	q, err := newQuantileFunction(t.Probabilities, t.Quantiles(periods))
	if err != nil {
		return nil, fmt.Errorf("at T = %d %w; the surfaces need more replications", periods, err)
	}
	all := slices.Concat(levels, tabulatedLevels(t.Probabilities, tail))
	slices.Sort(all)
	var critical []plan.CriticalValue
	for _, level := range slices.Compact(all) {
		value, err := q.criticalValue(tail, level)
		if err != nil {
			return nil, fmt.Errorf("the level %v %w; fit it with 'coordinator surface --quantile'", level, err)
		}
		critical = append(critical, plan.CriticalValue{Level: level, Value: value})
	}
	return critical, nil
}

// complement is 1 - p, rounded so that 0.95 gives the same number as the text 0.05 does.
func complement(p float64) float64 { return math.Round((1-p)*1e12) / 1e12 }

// tabulatedLevels lists the levels below one half at which a one-sided test has a tabulated critical value.
func tabulatedLevels(probabilities []float64, tail plan.Tail) []float64 {
	var levels []float64
	for _, p := range probabilities {
		switch {
		case tail == plan.LowerTail && p < 0.5:
			levels = append(levels, p)
		case tail == plan.UpperTail && p > 0.5:
			levels = append(levels, complement(p))
		}
	}
	return levels
}

// quantileFunction is known from the first of its probabilities to the last.
type quantileFunction struct {
	probabilities, quantiles []float64
	// between is nil if there is only one probability.
	between Distribution
}

func newQuantileFunction(probabilities, quantiles []float64) (q quantileFunction, err error) {
	q = quantileFunction{probabilities: probabilities, quantiles: quantiles}
	if len(probabilities) > 1 {
		q.between, err = FromQuantiles(probabilities, quantiles)
	}
	return q, err
}

func (q quantileFunction) criticalValue(tail plan.Tail, level float64) (float64, error) {
	switch tail {
	case plan.LowerTail:
		return q.at(level)
	case plan.UpperTail:
		return q.at(complement(level))
	}
	return q.twoSided(level)
}

func (q quantileFunction) at(p float64) (float64, error) {
	i, tabulated := slices.BinarySearch(q.probabilities, p)
	switch {
	case tabulated:
		return q.quantiles[i], nil
	case i == 0 || i == len(q.probabilities):
		return 0, fmt.Errorf("needs the quantile at %v, which is beyond those of the surfaces", p)
	}
	return q.between.Quantile(p), nil
}

// twoSided solves P(|x| > c) = level. The root lies between the sizes of the two equal-tailed points.
func (q quantileFunction) twoSided(level float64) (float64, error) {
	lower, errLower := q.at(level / 2)
	upper, errUpper := q.at(complement(level / 2))
	if errLower != nil || errUpper != nil {
		return 0, fmt.Errorf("needs the quantiles at %v and %v, and the surfaces do not reach both",
			level/2, complement(level/2))
	}
	low, high := max(0, min(-lower, upper)), max(-lower, upper)
	for range 60 {
		middle := (low + high) / 2
		if q.between.CDF(-middle)+q.between.Survival(middle) > level {
			low = middle
		} else {
			high = middle
		}
	}
	return high, nil
}
