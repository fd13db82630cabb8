// Package shocks has the methods that identify structural shocks by zero restrictions, or by
// their permanence, and that measure the shocks' shares in the forecast errors.
package shocks

import (
	"errors"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/svar"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// SVAR estimates the model B e = R u of the errors, and tests its over-identifying restrictions.
type SVAR struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	B []string `json:"b,omitempty" doc:"The free entries of B, as row.column. Its diagonal is one."`
	R []string `json:"r,omitempty" doc:"The free entries of R, apart from its diagonal."`

	Estimator Estimator `json:"estimator,omitempty" doc:"The default is ml."`

	Coefficients []string `json:"coefficients,omitempty" doc:"Names or groups, such as b. The default is all."`

	Truth map[string]float64 `json:"truth,omitempty" doc:"True values by name, in place of those of the process."`
}

// Estimator is a way to fit a structural VAR.
type Estimator string

// ML maximises the Gaussian likelihood. GMM takes the shocks as uncorrelated and no more.
const (
	ML  Estimator = "ml"
	GMM Estimator = "gmm"
)

// Choices lists the spellings that a study may use.
func (Estimator) Choices() []string { return []string{string(ML), string(GMM)} }

// maxVariables bounds a structural VAR, whose information matrix grows with the fourth power of it.
const maxVariables = 30

// Prepare implements method.Method.
func (m *SVAR) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.analysis(c, model) })
}

func (m *SVAR) analysis(c *method.Cell, model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	structure, err := m.structure(model.Variables)
	if err != nil {
		return a, err
	}
	names := m.names(model.Variables)
	chosen, errChosen := method.Choose(m.Coefficients, names)
	_, errTruth := setting.Indices("coefficient", slices.Sorted(maps.Keys(m.Truth)), names)
	if err := errors.Join(errChosen, setting.At("truth", errTruth)); err != nil {
		return a, err
	}
	truth := trueParameters(structure, model)
	for _, i := range chosen {
		estimate := a.Estimate(names[i], element(truth, i))
		given, isGiven := m.Truth[names[i]]
		if isGiven {
			estimate.Truth, estimate.HasP = &given, true
		}
	}
	c.WarnOfUnknownTruth(a, "; give it under truth")
	var test *method.Result
	if structure.DF() > 0 {
		test = a.Test(plan.UpperTail, method.ChiSquared(structure.DF()), m.null(model, structure))
		test.Name = "overidentification"
	}
	unconverged := a.Event(method.Unconverged)
	a.Compute = func(r *method.Replication) error {
		reduced, err := model.ReducedForm(model.Rows(r))
		if err != nil {
			return err
		}
		e, err := m.fit(structure, reduced)
		if err != nil {
			return err
		}
		values := structure.Parameters(e)
		for n, i := range chosen {
			a.Results[n].Value, a.Results[n].SE = values[i], e.SE[i]
		}
		if test != nil {
			test.Value = e.Statistic
		}
		unconverged.Mark(e.Unconverged)
		return nil
	}
	return a, nil
}

func (m *SVAR) structure(variables []string) (svar.Structure, error) {
	b, errB := entries(m.B, variables)
	r, errR := entries(m.R, variables)
	s := svar.Structure{N: len(variables), B: b, R: r}
	switch {
	case errB != nil || errR != nil:
		return s, errors.Join(setting.At("b", errB), setting.At("r", errR))
	case s.N < 2 || s.N > maxVariables:
		return s, setting.Wrong("model", "a structural VAR has from 2 to %d variables, not %d", maxVariables, s.N)
	case m.Estimator == GMM && len(r) > 0:
		return s, setting.Wrong("r", "gmm needs a diagonal R; take ml")
	case s.DF() < 0:
		const tooMany = "%d variables identify at most %d free entries in b and r together, and there are %d"
		return s, setting.Wrong("b", tooMany, s.N, s.N*(s.N-1)/2, len(b)+len(r))
	}
	return s, setting.At("b", s.Check())
}

// entries reads names of the form row.column, which lie off the diagonal.
func entries(names, variables []string) ([]svar.Entry, error) {
	var known []string
	var places []svar.Entry
	for i, row := range variables {
		for j, column := range variables {
			if i != j {
				known, places = append(known, row+"."+column), append(places, svar.Entry{Row: i, Column: j})
			}
		}
	}
	indices, err := setting.Indices("entry off the diagonal", names, known)
	if err != nil {
		return nil, err
	}
	return pick(places, indices), nil
}

// names names the parameters that have a standard error, in the order of Structure.Parameters.
func (m *SVAR) names(variables []string) (names []string) {
	for _, name := range m.B {
		names = append(names, "b."+name)
	}
	if m.Estimator == GMM {
		return names
	}
	for _, name := range m.R {
		names = append(names, "r."+name)
	}
	for _, name := range variables {
		names = append(names, "r."+name+"."+name)
	}
	return names
}

func (m *SVAR) fit(s svar.Structure, reduced *estimators.Estimate) (svar.Estimate, error) {
	if m.Estimator == GMM {
		return s.GMM(reduced.Residuals)
	}
	T, _ := reduced.Residuals.Dims()
	return s.ML(reduced.Omega, T)
}

// trueParameters returns nil unless the process is linear, and its covariance has the structure.
func trueParameters(s svar.Structure, model *method.Model) []float64 {
	truth, err := model.Truth()
	if err != nil {
		return nil
	}
	// The more periods, the more digits the fit has.
	e, err := s.ML(truth.Omega, 1e6)
	if err != nil || e.Statistic > 1e-6 {
		return nil
	}
	return s.Parameters(e)
}

// null is the fitted VAR, with errors whose covariance has the structure.
func (m *SVAR) null(own *method.Model, s svar.Structure) method.Null {
	return withImpact(own, func(reduced *estimators.Estimate) (*mat.Dense, error) {
		e, err := m.fit(s, reduced)
		if err != nil {
			return nil, err
		}
		return e.Impact(), nil
	})
}

// withImpact is the null under which the errors have the covariance P P', for an estimated impact matrix P.
func withImpact(own *method.Model, impact func(reduced *estimators.Estimate) (*mat.Dense, error)) method.Null {
	return method.NullWithin(own.Settings, func(_ *method.Cell, model *method.Model) (null.Model, error) {
		return model.Null(func(rows *mat.Dense) (null.Autoregression, error) {
			reduced, err := model.ReducedForm(rows)
			if err != nil {
				return null.Autoregression{}, err
			}
			p, err := impact(reduced)
			if err != nil {
				return null.Autoregression{}, err
			}
			var omega mat.SymDense
			omega.SymOuterK(1, p)
			return null.OfEstimate(reduced, rows).WithCovariance(&omega)
		}), nil
	})
}

// element returns nil if there are no values.
func element(values []float64, i int) *float64 {
	if values == nil {
		return nil
	}
	return &values[i]
}
