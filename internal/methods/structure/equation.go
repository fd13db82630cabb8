// Package structure has the methods for structural forms of a VAR, and the tests for outliers.
package structure

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/estimators/structural"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Equation estimates one equation of a structural VAR, and tests R delta = c for its coefficients delta.
type Equation struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace the study's. The lags are the instruments."`

	Equation string `json:"equation" required:"true" doc:"The equation, as in y ~ x + y[-1] + x[-1]."`

	Estimator structural.Estimator `json:"estimator" doc:"The estimator. The default is 2sls."`

	Bandwidth int `json:"bandwidth,omitempty" doc:"That of modified-2sls. The default is the root of T, rounded down."`

	Truth  []float64   `json:"truth,omitempty" doc:"The true coefficients, in place of those of a linear process."`
	Test   [][]float64 `json:"test,omitempty" doc:"The rows of R. The default tests every coefficient."`
	Values []float64   `json:"values,omitempty" doc:"The c of the Wald test. The default makes the null true."`
}

// Prepare implements method.Method.
func (m *Equation) Prepare(c *method.Cell) (method.Analysis, error) {
	if len(m.Model.Exogenous) > 0 {
		// The first release took lags of these series as instruments too.
		c.Depend("instruments", 1)
	}
	if m.Estimator != structural.Modified {
		c.Ignore("bandwidth")
	}
	c.Ignore("model.rank")
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.prepare(c, model) })
}

// equationFit fits an equation to the rows of a model that has as many initial rows as the estimator needs.
type equationFit struct {
	structural.Problem
	model  *method.Model
	fitter structural.Fitter
	terms  regress.Columns
}

func (m *Equation) newFit(c *method.Cell, model *method.Model) (f *equationFit, err error) {
	f = &equationFit{Problem: structural.Problem{Estimator: m.Estimator, Lags: model.Lags, Bandwidth: m.Bandwidth}}
	f.Equation, err = structural.Parse(m.Equation, model.Variables, model.Lags)
	if err != nil {
		return nil, setting.At("equation", err)
	}
	f.model, err = c.Model(model.Settings.AtLags(f.Initial()))
	if err != nil {
		return nil, err
	}
	return f, setting.Between("bandwidth", m.Bandwidth, 0, f.model.Window.T)
}

func (f *equationFit) fit(rows *mat.Dense) (structural.Estimate, error) {
	n, _ := rows.Dims()
	endogenous := rows.Slice(0, n, 0, f.model.P()).(*mat.Dense)
	return f.fitter.Fit(f.Problem, endogenous, f.model.FreeTerms(&f.terms, rows))
}

func (m *Equation) prepare(c *method.Cell, model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	f, err := m.newFit(c, model)
	if err != nil {
		return a, err
	}
	truth, err := m.truth(model, f.Equation)
	if err != nil {
		return a, err
	}
	null, err := m.restrictions(len(f.Right), truth)
	if err != nil {
		return a, err
	}
	estimates := make([]*method.Result, len(f.Right))
	for i, term := range f.Right {
		var known *float64
		if truth != nil {
			known = &truth[i]
		}
		estimates[i] = a.Estimate(term.Name(model.Variables), known)
	}
	c.WarnOfUnknownTruth(a, "; give it under truth")
	var test *method.Result
	if null.c != nil {
		test = a.Test(plan.UpperTail, method.ChiSquared(len(null.c)), m.null(model, null))
		test.Name = "wald"
	}
	a.Compute = func(r *method.Replication) error {
		e, err := f.fit(f.model.Rows(r))
		if err != nil {
			return err
		}
		for i, estimate := range estimates {
			estimate.Value, estimate.SE = e.Delta[i], math.Sqrt(e.Covariance.At(i, i))
		}
		if test == nil {
			return nil
		}
		wald, err := e.Wald(null.r, null.c)
		test.Value = wald.Statistic
		return err
	}
	return a, nil
}

// truth returns the true coefficients, or nil if they are not known.
func (m *Equation) truth(model *method.Model, equation structural.Equation) ([]float64, error) {
	if m.Truth != nil && len(m.Truth) != len(equation.Right) {
		const mismatch = "the equation has %d coefficients, not %d"
		return nil, setting.Wrong("truth", mismatch, len(equation.Right), len(m.Truth))
	}
	parameters, err := model.Truth()
	if m.Truth != nil || err != nil {
		return m.Truth, nil
	}
	implied, _ := equation.Implied(parameters.Levels())
	return implied, nil
}

// restrictions are R delta = c. There is no c, and so no test, without values or a truth.
type restrictions struct {
	r *mat.Dense
	c []float64
}

func (m *Equation) restrictions(n int, truth []float64) (restrictions, error) {
	null := restrictions{r: estimators.Identity(n), c: m.Values}
	if len(m.Test) > 0 {
		if len(m.Test) > n || slices.ContainsFunc(m.Test, func(row []float64) bool { return len(row) != n }) {
			const shape = "give at most %d rows, each with a number for each of the %[1]d coefficients"
			return null, setting.Wrong("test", shape, n)
		}
		null.r = mat.NewDense(len(m.Test), n, slices.Concat(m.Test...))
		if !(mat.Cond(null.r, 2) < 1e12) {
			return null, setting.Wrong("test", "the rows must be linearly independent")
		}
	}
	count, _ := null.r.Dims()
	switch {
	case m.Values != nil && len(m.Values) != count, m.Values == nil && truth == nil && len(m.Test) > 0:
		return null, setting.Wrong("values", "give a value for each of the %d restrictions", count)
	case m.Values != nil || truth == nil:
		return null, nil
	}
	for i := range count {
		null.c = append(null.c, regress.Dot(null.r.RawRowView(i), truth))
	}
	return null, nil
}

// null is the reduced form in which the explained variable follows the equation, at the
// estimate that satisfies the restrictions (Davidson and MacKinnon 2010).
func (m *Equation) null(own *method.Model, tested restrictions) method.Null {
	return method.NullWithin(own.Settings, func(c *method.Cell, model *method.Model) (null.Model, error) {
		consistent := *m
		consistent.Estimator, consistent.Bandwidth = structural.TwoStage, 0
		f, err := consistent.newFit(c, model)
		if err != nil {
			return nil, err
		}
		return model.Null(func(rows *mat.Dense) (null.Autoregression, error) {
			reduced, errReduced := model.ReducedForm(rows)
			e, errEquation := f.fit(rows)
			if err := errors.Join(errReduced, errEquation); err != nil {
				return null.Autoregression{}, err
			}
			delta, err := e.Restricted(tested.r, tested.c)
			if err != nil {
				return null.Autoregression{}, err
			}
			return null.Given(f.Impose(delta, reduced.Levels()), rows, &f.terms)
		}), nil
	})
}
