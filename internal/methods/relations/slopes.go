// Package relations has the estimators of cointegrating relations that need no model of the whole system.
package relations

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/relation"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Slopes are the settings of a regression of the first variable on the others.
type Slopes struct {
	Truth map[string]float64 `json:"truth,omitempty" doc:"True slopes by name, in place of those of the process."`

	Values map[string]float64 `json:"values,omitempty" doc:"The null of the Wald test. The default is the truth."`
}

// estimator fits the rows of a window.
type estimator func(rows *mat.Dense) (relation.Estimate, error)

// analysis reports each slope with its standard error, and the Wald test if there is a null.
// The VECM is that which a bootstrap of the test draws from.
func (s Slopes) analysis(c *method.Cell, w *sample.Window, vecm method.ModelSettings, fit estimator,
) (method.Analysis, error) {
	var a method.Analysis
	names := w.Names[1:]
	_, errTruth := setting.Indices("regressor", slices.Sorted(maps.Keys(s.Truth)), names)
	_, errValues := setting.Indices("regressor", slices.Sorted(maps.Keys(s.Values)), names)
	if err := errors.Join(setting.At("truth", errTruth), setting.At("values", errValues)); err != nil {
		return a, err
	}
	truth := map[string]float64{}
	beta := trueBeta(c, w.Names, 1)
	for j := 0; beta != nil && j < len(names); j++ {
		truth[names[j]] = -beta.At(j+1, 0)
	}
	maps.Copy(truth, s.Truth)
	values := s.Values
	if len(values) == 0 {
		values = truth
	}
	var tested []int
	for j, name := range names {
		a.Estimate(name, valueOf(truth, name))
		if valueOf(values, name) != nil {
			tested = append(tested, j)
		}
	}
	c.WarnOfUnknownTruth(a, "; give it under truth")
	slopes := a.Results
	var test *method.Result
	if len(tested) > 0 {
		test = a.Test(plan.UpperTail, method.ChiSquared(len(tested)), relationWith(vecm, values))
		test.Name = "wald"
	}
	a.Compute = func(r *method.Replication) error {
		e, err := fit(w.Lane(r.Lane))
		if err != nil {
			return err
		}
		for j, slope := range slopes {
			slope.Value, slope.SE = e.Slopes[j], math.Sqrt(e.Covariance.At(j, j))
		}
		if test == nil {
			return nil
		}
		var distance []float64
		for _, j := range tested {
			distance = append(distance, e.Slopes[j]-values[names[j]])
		}
		var covariance mat.SymDense
		covariance.SubsetSym(e.Covariance, tested)
		result, err := wald.Of(distance, &covariance)
		test.Value = result.Statistic
		return err
	}
	return a, nil
}

func valueOf(values map[string]float64, name string) *float64 {
	value, isThere := values[name]
	if !isThere {
		return nil
	}
	return &value
}

// trueBeta returns the relations of a linear process of just these variables and this
// rank, with the identity on top. It returns nil for any other process.
func trueBeta(c *method.Cell, names []string, rank int) *mat.Dense {
	linear, err := c.Process.Linear()
	if err != nil || len(names) != len(c.Process.Variables) {
		return nil
	}
	truth, err := linear.VECM(1)
	if err != nil || estimators.Width(truth.Beta) != rank {
		return nil
	}
	beta := mat.NewDense(len(names), rank, nil)
	for i, name := range names {
		beta.SetRow(i, truth.Beta.RawRowView(slices.Index(c.Process.Variables, name)))
	}
	ordered := estimators.Estimate{Alpha: truth.Alpha, Beta: beta}
	if ordered.Normalize() != nil {
		return nil
	}
	return ordered.Beta
}

// relationWith is the null of a VECM with one relation, in which some slopes have given values.
func relationWith(own method.ModelSettings, values map[string]float64) method.Null {
	own.Rank = new(1)
	return method.Null{Model: own, Of: func(c *method.Cell, s method.NullSettings) (null.Model, error) {
		model, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		identity := estimators.Identity(model.Q())
		space := mat.DenseCopyOf(identity.ColView(0))
		for j, name := range model.BetaNames()[1:] {
			value, isTested := values[name]
			if isTested {
				space.Set(j+1, 0, -value)
			} else {
				space = estimators.Beside(space, mat.DenseCopyOf(identity.ColView(j+1)))
			}
		}
		return s.Restricted(model, estimators.Restriction{Rank: 1, Beta: space})
	}}
}
