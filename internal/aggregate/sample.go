package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// sample holds one quantity of a method, with replication i at index i-1. A
// replication that failed or is missing is NaN.
type sample struct {
	quantity plan.Quantity
	// pValues is values again where the quantity has none.
	values, pValues []float64
	// failed lists the replications that failed, in order.
	failed []int64

	ascending, ranked []float64
}

// sample reads a quantity from a store that keeps all outcomes.
func (s *Study) sample(cell int, m plan.Method, quantity int) (*sample, error) {
	stored, err := s.Stored(cell, m)
	if err != nil {
		return nil, err
	}
	var length int
	if len(stored) > 0 {
		length = int(stored[len(stored)-1].End() - 1)
	}
	x := &sample{quantity: m.Quantities[quantity], values: slices.Repeat([]float64{math.NaN()}, length)}
	if x.pValues = x.values; x.quantity.HasP {
		x.pValues = slices.Clone(x.values)
	}
	column := plan.Width(m.Quantities[:quantity])
	return x, s.scanAll(cell, m, func(b plan.Block) error {
		if b.Summary != nil {
			return errSummary
		}
		copy(x.values[b.First-1:], b.Columns[column])
		if x.quantity.HasP {
			copy(x.pValues[b.First-1:], b.Columns[column+1])
		}
		for _, f := range b.Failures {
			x.failed = append(x.failed, f.Replication)
		}
		return nil
	})
}

func (x *sample) has(i int) bool { return i < len(x.values) && !math.IsNaN(x.values[i]) }

func (x *sample) count() (n int64) {
	for i := range x.values {
		if x.has(i) {
			n++
		}
	}
	return n
}

// sorted returns the values in ascending order.
func (x *sample) sorted() []float64 {
	if x.ascending == nil {
		x.ascending = sortedNumbers(slices.Clone(x.values))
	}
	return x.ascending
}

// evidence grows as replication i+1 speaks more against the null.
func (x *sample) evidence(i int) float64 {
	return rule{byP: x.quantity.ByP && x.quantity.HasP, tail: x.quantity.Tail}.evidence(x.values[i], x.pValues[i])
}

// sortedEvidence returns the evidence of all replications in ascending order.
func (x *sample) sortedEvidence() []float64 {
	if x.ranked == nil {
		all := make([]float64, len(x.values))
		for i := range all {
			all[i] = x.evidence(i)
		}
		x.ranked = sortedNumbers(all)
	}
	return x.ranked
}

func sortedNumbers(values []float64) []float64 {
	values = slices.DeleteFunc(values, math.IsNaN)
	slices.Sort(values)
	return values
}

// Values returns in ascending order the values that a quantity took. The store
// must keep all outcomes.
func (s *Study) Values(cell int, m plan.Method, quantity int) ([]float64, error) {
	x, err := s.sample(cell, m, quantity)
	if err != nil {
		return nil, err
	}
	return x.sorted(), nil
}

// SampleQuantile gives the quantile of ascending values by definition 7 of
// Hyndman and Fan (1996), R's default, and its standard error √(p(1-p)/n)/f,
// where f is the density at the quantile. The standard error is NaN unless a
// value is expected on either side of the quantile.
func SampleQuantile(ascending []float64, p float64) (value, se float64) {
	n := float64(len(ascending))
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	value = interpolate(ascending, p)
	if n*min(p, 1-p) < 1-1e-9 {
		return value, math.NaN()
	}
	return value, sparsity(ascending, p) * math.Sqrt(p*(1-p)/n)
}

func interpolate(ascending []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(ascending)-1))
	i := int(whole)
	if part == 0 || ascending[i] == ascending[i+1] {
		return ascending[i]
	}
	return (1-part)*ascending[i] + part*ascending[i+1]
}

// sparsity estimates 1/f, the slope of the quantile function at p.
func sparsity(ascending []float64, p float64) float64 {
	return slope(func(p float64) float64 { return interpolate(ascending, p) }, p, len(ascending))
}

// slope is the difference quotient of f over p ± 1.96 √(p(1-p)/n), the range
// within which n replications leave a probability uncertain (Woodruff, 1952).
func slope(f func(float64) float64, p float64, n int) float64 {
	h := z95 * math.Sqrt(p*(1-p)/float64(n))
	low, high := max(0, p-h), min(1, p+h)
	return (f(high) - f(low)) / (high - low)
}
