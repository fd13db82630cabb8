// Package stable has the tests in a stationary VAR without deterministic terms (Omtzigt 2003, chapter 5).
package stable

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/inference/stationary"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Coefficients is the likelihood ratio test of the value of every coefficient.
type Coefficients struct {
	Coefficients []dgp.Matrix `json:"coefficients" required:"true" doc:"The null: one matrix for each lag."`

	Omega     dgp.Matrix `json:"omega,omitempty" doc:"The covariance of the errors, if the test takes it as known."`
	Variables []string   `json:"variables,omitempty" doc:"The variables of the VAR. The default is all observed ones."`

	// Corrected divides the statistic by its Bartlett factor. It is no setting: each form has its own name.
	Corrected bool `json:"-"`
}

// hypothesis checks the settings against the samples.
func (m *Coefficients) hypothesis(w *sample.Window) (test stationary.Test, err error) {
	p, k := len(w.Names), len(m.Coefficients)
	err = method.CheckSize(p, k, p*(k+1), w.T)
	if err == nil && m.Corrected {
		err = bartlett.CheckSize(p*k, p)
	}
	if err != nil {
		return test, setting.At("coefficients", err)
	}
	var mistakes []error
	for j, a := range m.Coefficients {
		dense, err := a.Dense(p)
		test.Coefficients = append(test.Coefficients, dense)
		mistakes = append(mistakes, setting.At(fmt.Sprint("coefficients.", j), err))
	}
	if len(m.Omega) > 0 {
		test.Root, err = m.Omega.Root(p)
		mistakes = append(mistakes, setting.At("omega", err))
	}
	if err := errors.Join(mistakes...); err != nil {
		return test, err
	}
	return test, setting.At("coefficients", test.Check())
}

// Prepare implements method.Method.
func (m *Coefficients) Prepare(c *method.Cell) (method.Analysis, error) {
	var a method.Analysis
	if len(m.Coefficients) < 1 || len(m.Coefficients) > method.MaxLags {
		return a, setting.Wrong("coefficients", "give one matrix for each lag, from 1 to %d", method.MaxLags)
	}
	w, err := c.Window(m.Variables, len(m.Coefficients))
	if err != nil {
		return a, setting.At("variables", err)
	}
	hypothesis, err := m.hypothesis(w)
	if err != nil {
		return a, err
	}
	test := a.Test(plan.UpperTail, method.ChiSquared(hypothesis.DF()), nullOf(hypothesis, w))
	var excess *method.Result
	if m.Corrected {
		excess = a.Number(method.BartlettFactor)
	}
	var tester *stationary.Tester
	var once sample.Once
	a.Compute = func(r *method.Replication) (err error) {
		if tester == nil {
			tester = hypothesis.NewTester(w.T)
		}
		once.Do(w.Batch, func() { tester.Load(w.At) })
		test.Value, err = tester.Statistic(r.Lane)
		if err != nil || !m.Corrected {
			return err
		}
		var factor inference.Factor
		factor.Value, err = tester.Factor(r.Lane)
		test.Value, excess.Value = factor.Divide(test.Value), factor.Excess()
		return err
	}
	return a, nil
}

// nullOf is the VAR that the hypothesis states in full, so the bootstrap's model plays no part.
func nullOf(hypothesis stationary.Test, w *sample.Window) method.Null {
	fit := func(rows *mat.Dense) (null.Autoregression, error) {
		noTerms := new(regress.Columns).Reset(0, w.T)
		process, err := null.Given(hypothesis.Coefficients, rows, noTerms)
		if err != nil || hypothesis.Root == nil {
			return process, err
		}
		var omega mat.SymDense
		omega.SymOuterK(1, hypothesis.Root)
		return process.WithCovariance(&omega)
	}
	return method.Null{Of: func(_ *method.Cell, s method.NullSettings) (null.Model, error) {
		return null.Linear{P: len(w.Names), Samples: w, Fit: fit}, s.RefuseSwensen()
	}}
}
