package surfaces

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// fewestInTail is how many replications must be expected beyond a quantile. With
// fewer its error is far from normal, and the test of fit would mean nothing.
const fewestInTail = 10

// read appends one sample size to each of the quantiles. The standard error of a quantile q(p) is
//
//	√(p(1-p)/n) (q(p+h) - q(p-h)) / 2h.
//
// It serves as a weight, so h is wider than for the standard errors of a report.
func (all *Surfaces) read(from source, quantiles []Quantile) error {
	s := all.Study
	progress, err := s.Progress(from.Cell, from.Method)
	if err != nil {
		return err
	}
	all.note(progress)
	n := float64(progress.Stored - progress.Failed)
	place := join(", ", s.Plan.Label(s.Plan.Cells[from.Cell]), from.Method.Name)
	var questions []aggregate.Question
	for _, q := range quantiles {
		p := q.Probability
		needed := math.Round(fewestInTail / min(p, 1-p))
		if n < needed {
			return aggregate.Refusef("%s: the quantile at %s needs %.0f replications, and the store has %.0f; "+
				"run more, or choose others with --quantile", place, aggregate.Percent(p), needed, n)
		}
		h := bandwidth(p, n)
		for _, level := range []float64{p - h, p, p + h} {
			ask := aggregate.Question{Quantity: from.quantity, Measure: plan.Quantile, Level: level}
			questions = append(questions, ask)
		}
	}
	figures, err := s.Figures(from.Cell, from.Method, questions)
	if err != nil {
		return err
	}
	for k := range quantiles {
		below, f, above := figures[3*k], figures[3*k+1], figures[3*k+2]
		if below.Value == f.Value || f.Value == above.Value {
			return aggregate.Refusef("%s: many replications have the same value %v at %s, and a response surface "+
				"needs a continuous statistic", place, f.Value, aggregate.Percent(f.Level))
		}
		f.SE = math.Sqrt(f.Level*(1-f.Level)/n) * (above.Value - below.Value) / (above.Level - below.Level)
		quantiles[k].Simulated = append(quantiles[k].Simulated, f)
	}
	return nil
}

// note records a method's progress once, however many quantities it has.
func (all *Surfaces) note(progress aggregate.Progress) {
	known := slices.ContainsFunc(all.Progress, func(p aggregate.Progress) bool {
		return p.Cell == progress.Cell && p.Method == progress.Method
	})
	if !known {
		all.Progress = append(all.Progress, progress)
	}
}

// bandwidth is Bofinger's (1975), which is best for the slope of normal quantiles.
// It is kept to a part of the tail, so that p ± h are probabilities.
func bandwidth(p, n float64) float64 {
	z := distuv.UnitNormal.Quantile(p)
	density := distuv.UnitNormal.Prob(z)
	ratio := density * density / (2*z*z + 1)
	h := math.Pow(4.5*ratio*ratio/n, 0.2)
	return min(h, 0.7*min(p, 1-p))
}
