package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// estimate is a figure with its first-order expansion: its error is about that
// of a weighted sum of sample means. Replications with different numbers are
// independent, so that gives the standard error of a difference of any two
// figures, whether or not they share their samples.
type estimate struct {
	value float64
	terms []term
}

// term is weight times the mean of score over a sample.
type term struct {
	sample       *sample
	score        func(outcome) float64
	mean, weight float64
}

// standardError is the root of the sum over replications of their squared
// influence, Σ weight·(score - mean)/n.
func (e estimate) standardError() float64 {
	end := int64(1)
	for _, t := range e.terms {
		if t.sample.n < 2 {
			return math.NaN()
		}
		end = max(end, t.sample.end)
	}
	if math.IsNaN(e.value) {
		return math.NaN()
	}
	var se float64
	held := e.terms[0].sample.study.held
	influence := make([]float64, min(held, end-1))
	for first := int64(1); first < end; first += held {
		clear(influence)
		for _, t := range e.terms {
			factor := t.weight / float64(t.sample.n)
			for i, o := range t.sample.window(first) {
				if o.present() {
					// The conversion forbids a fused multiply-add, so equal terms cancel exactly.
					influence[i] += float64(factor * (t.score(o) - t.mean))
				}
			}
		}
		for _, x := range influence {
			se = math.Hypot(se, x)
		}
	}
	return se
}

func (e estimate) minus(other estimate) estimate {
	return estimate{e.value - other.value, slices.Concat(e.terms, other.times(-1))}
}

// times gives the terms of factor·e.
func (e estimate) times(factor float64) []term {
	terms := slices.Clone(e.terms)
	for i := range terms {
		terms[i].weight *= factor
	}
	return terms
}

// average is the mean of score over the sample.
func (x *sample) average(score func(outcome) float64) estimate {
	var sum float64
	for o := range x.all {
		sum += score(o)
	}
	mean := sum / float64(x.n)
	return estimate{mean, []term{{x, score, mean, 1}}}
}

// share is the percentage of replications for which holds is true.
func (x *sample) share(holds func(outcome) bool) estimate {
	return x.average(func(o outcome) float64 {
		if holds(o) {
			return 100
		}
		return 0
	})
}

// estimate answers any question but for size adjustment and a pooled test, which need two samples.
func (x *sample) estimate(ask Question) estimate {
	q := x.quantity
	switch {
	case q.Kind == plan.Choice:
		class := float64(slices.Index(q.Classes, string(ask.Measure)))
		return x.share(func(o outcome) bool { return o.value == class })
	case q.Kind == plan.Event:
		return x.share(func(o outcome) bool { return o.value == 1 })
	case q.Kind == plan.Number || ask.Measure == plan.Mean:
		return x.average(valueOf)
	case ask.Measure == plan.Bias:
		return x.average(func(o outcome) float64 { return o.value - *q.Truth })
	case ask.Measure == plan.RMSE:
		mse := x.average(func(o outcome) float64 { return (o.value - *q.Truth) * (o.value - *q.Truth) })
		if mse.value == 0 {
			return mse
		}
		rmse := math.Sqrt(mse.value)
		return estimate{rmse, mse.times(1 / (2 * rmse))}
	case ask.Measure == plan.Quantile:
		// Bahadur (1966): the error is that of the share below the quantile, over -f.
		at := x.quantiles(valueOf, []float64{ask.Level})[0]
		if !enclosed(ask.Level, x.n) {
			at.sparsity = math.NaN()
		}
		below := x.share(func(o outcome) bool { return o.value <= at.value })
		return estimate{at.value, below.times(-at.sparsity / 100)}
	}
	r, rejecting := ruleAt(x.quantity, ask.Level), ask.Measure == plan.Rejection
	return x.share(func(o outcome) bool { return r.rejects(o.value, o.p) == rejecting })
}

// estimates answers questions about one quantity of a method, over the
// replications that the paired methods have too. It returns the sample for its counts.
func (s *Study) estimates(cell int, m plan.Method, group []Question, paired ...string) ([]estimate, *sample) {
	q := m.Quantities[group[0].Quantity]
	in := func(cell int) *sample {
		var sources []source
		for _, name := range append([]string{m.Name}, paired...) {
			other, _ := s.Method(cell, name)
			sources = append(sources, source{Subject{cell, other}, counterpart(other, q)})
		}
		return s.sample(sources[0], sources[1:]...)
	}
	own := in(cell)
	estimates := make([]estimate, len(group))
	// These questions are answered together, since each needs thresholds from another sample.
	atThresholds := func(asked func(Question) bool, answer func(levels []float64) []estimate) {
		var places []int
		var levels []float64
		for i, ask := range group {
			if asked(ask) {
				places, levels = append(places, i), append(levels, ask.Level)
			}
		}
		if len(places) == 0 {
			return
		}
		for k, e := range answer(levels) {
			estimates[places[k]] = e
		}
	}
	adjusted := func(ask Question) bool { return q.Kind == plan.Test && ask.Measure == SizeAdjusted }
	pooled := func(ask Question) bool { return isPooled(q, ask.Measure) }
	atThresholds(adjusted, func(levels []float64) []estimate {
		return sizeAdjusted(own, in(s.Plan.Cells[cell].Null), levels)
	})
	atThresholds(pooled, func(levels []float64) []estimate { return s.pooledRejections(own, levels) })
	for i, ask := range group {
		if !adjusted(ask) && !pooled(ask) {
			estimates[i] = own.estimate(ask)
		}
	}
	return estimates, own
}
