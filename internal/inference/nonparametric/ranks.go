// Package nonparametric holds Breitung's tests for unit roots and cointegration
// that need no model of the short run or of the relation's form: those on ranks
// (Breitung 2001) and those on variance ratios (Breitung 2002). Rows are periods
// and columns are variables. A test owns its scratch, so it serves one goroutine
// and any number of samples.
package nonparametric

import (
	"cmp"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ranker replaces values by their ranks.
type ranker struct{ sorted []observation }

type observation struct {
	value  float64
	period int
}

// rank overwrites x with its ranks, from 1. Ties share the mean of their ranks.
func (r *ranker) rank(x []float64) error {
	r.sorted = r.sorted[:0]
	for t, value := range x {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return regress.ErrNotFinite
		}
		r.sorted = append(r.sorted, observation{value, t})
	}
	slices.SortFunc(r.sorted, func(a, b observation) int { return cmp.Compare(a.value, b.value) })
	for first, end := 0, 0; first < len(x); first = end {
		for end < len(x) && r.sorted[end].value == r.sorted[first].value {
			end++
		}
		for _, o := range r.sorted[first:end] {
			x[o.period] = float64(first+1+end) / 2
		}
	}
	return nil
}
