package aggregate

import (
	"math"
	"slices"
	"sort"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// estimate is a figure with its first-order expansion: its error is about the
// sum of influence, which has one independent term for each replication number.
// That gives the standard error of a difference of any two figures that share
// their samples.
type estimate struct {
	value     float64
	influence []float64
}

// standardError is the root of the sum of the squared influences.
func (e estimate) standardError() float64 {
	var scale, sum float64
	for _, x := range e.influence {
		scale = max(scale, math.Abs(x))
	}
	switch {
	case math.IsNaN(e.value) || len(e.influence) < 2:
		return math.NaN()
	case scale == 0:
		return 0
	}
	for _, x := range e.influence {
		sum += (x / scale) * (x / scale)
	}
	return scale * math.Sqrt(sum)
}

// plus returns e + weight·other.
func (e estimate) plus(weight float64, other estimate) estimate {
	influence := make([]float64, max(len(e.influence), len(other.influence)))
	copy(influence, e.influence)
	for i, x := range other.influence {
		influence[i] += weight * x
	}
	return estimate{e.value + weight*other.value, influence}
}

func (e estimate) scaled(factor float64) estimate { return estimate{}.plus(factor, e) }

// average is the mean of score over the sample's replications.
func (x *sample) average(score func(i int) float64) estimate {
	n := float64(x.count())
	e := estimate{influence: make([]float64, len(x.values))}
	for i := range x.values {
		if x.has(i) {
			e.influence[i] = score(i)
			e.value += e.influence[i]
		}
	}
	e.value /= n
	for i := range x.values {
		if x.has(i) {
			e.influence[i] = (e.influence[i] - e.value) / n
		}
	}
	return e
}

// share is the percentage of replications for which holds is true.
func (x *sample) share(holds func(i int) bool) estimate {
	return x.average(func(i int) float64 {
		if holds(i) {
			return 100
		}
		return 0
	})
}

// draws is a quantity in its own cell and, for size adjustment, in the null cell.
type draws struct{ own, null *sample }

// draws reads what a group of questions about one quantity needs.
func (s *Study) draws(cell int, m plan.Method, group []Question) (d draws, err error) {
	if d.own, err = s.sample(cell, m, group[0].Quantity); err != nil {
		return d, err
	}
	if d.own.quantity.Kind == plan.Test && slices.ContainsFunc(group, func(ask Question) bool { return ask.Measure == SizeAdjusted }) {
		null := s.Plan.Cells[cell].Null
		other, _ := s.Method(null, m.Name)
		d.null, err = s.sample(null, other, counterpart(other, d.own.quantity))
	}
	return d, err
}

func (d draws) estimate(ask Question) estimate {
	x, q := d.own, d.own.quantity
	switch {
	case x.count() == 0:
		return estimate{value: math.NaN()}
	case q.Kind == plan.Choice:
		class := float64(slices.Index(q.Classes, string(ask.Measure)))
		return x.share(func(i int) bool { return x.values[i] == class })
	case q.Kind == plan.Event:
		return x.share(func(i int) bool { return x.values[i] == 1 })
	case q.Kind == plan.Number || ask.Measure == plan.Mean:
		return x.average(func(i int) float64 { return x.values[i] })
	case ask.Measure == plan.Bias:
		return x.average(func(i int) float64 { return x.values[i] - *q.Truth })
	case ask.Measure == plan.RMSE:
		mse := x.average(func(i int) float64 { return (x.values[i] - *q.Truth) * (x.values[i] - *q.Truth) })
		if mse.value == 0 {
			return mse
		}
		rmse := math.Sqrt(mse.value)
		return estimate{rmse, mse.scaled(1 / (2 * rmse)).influence}
	case ask.Measure == plan.Quantile:
		// Bahadur (1966): the error is that of the share below the quantile, over -f.
		value := interpolate(x.sorted(), ask.Level)
		below := x.share(func(i int) bool { return x.values[i] <= value })
		return estimate{value, below.scaled(-sparsity(x.sorted(), ask.Level) / 100).influence}
	case ask.Measure == SizeAdjusted:
		return d.sizeAdjusted(ask.Level)
	}
	r, rejecting := ruleAt(q, ask.Level), ask.Measure == plan.Rejection
	return x.share(func(i int) bool { return r.rejects(x.values[i], x.pValues[i]) == rejecting })
}

// sizeAdjusted is the height at level of the size-power curve of Davidson and
// MacKinnon (1998). The threshold is itself estimated, so the error is that of
// the power less the curve's slope times that of the size. Pairing the two by
// replication allows for common random numbers.
func (d draws) sizeAdjusted(level float64) estimate {
	null, own := d.null.sortedEvidence(), d.own.sortedEvidence()
	if len(null) == 0 {
		return estimate{value: math.NaN()}
	}
	test := exactTest(null, level)
	power := d.own.average(func(i int) float64 { return test.rejection(d.own.evidence(i)) })
	size := d.null.average(func(i int) float64 { return test.rejection(d.null.evidence(i)) })
	gradient := slope(func(level float64) float64 { return exactTest(null, level).frequency(own) }, level, len(null))
	return estimate{100 * test.frequency(own), power.plus(-gradient, size).scaled(100).influence}
}

// randomizedTest rejects above its threshold, and at it with probability tie.
// Bootstrap p-values are discrete, so no plain threshold gives an exact size.
type randomizedTest struct{ threshold, tie float64 }

// exactTest rejects exactly the share level of the ascending evidence.
func exactTest(ascending []float64, level float64) randomizedTest {
	n := len(ascending)
	// The guard keeps a product such as 0.29 × 100 from falling short of 29.
	rejections := level * float64(n)
	threshold := ascending[max(0, n-1-int(rejections+1e-9))]
	above, equal := beyond(ascending, threshold)
	return randomizedTest{threshold, max(0, rejections-above) / equal}
}

// beyond counts the ascending values above the threshold, and those equal to it.
func beyond(ascending []float64, threshold float64) (above, equal float64) {
	from := sort.SearchFloat64s(ascending, threshold)
	to := sort.Search(len(ascending), func(i int) bool { return ascending[i] > threshold })
	return float64(len(ascending) - to), float64(to - from)
}

func (t randomizedTest) rejection(evidence float64) float64 {
	switch {
	case evidence > t.threshold:
		return 1
	case evidence == t.threshold:
		return t.tie
	}
	return 0
}

func (t randomizedTest) frequency(ascending []float64) float64 {
	above, equal := beyond(ascending, t.threshold)
	return (above + t.tie*equal) / float64(len(ascending))
}
