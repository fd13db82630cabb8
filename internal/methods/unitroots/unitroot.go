// Package unitroots has the tests for unit roots and for no cointegration that do not rest on
// Johansen's likelihood. Their statistics are in inference/unitroot and inference/nonparametric.
package unitroots

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/inference/unitroot"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// UnitRoot is the regression test that unitroot.Design describes.
type UnitRoot struct {
	Model method.LaggedModel `json:"model" doc:"Keys that replace those of the study's model."`

	Series string `json:"series,omitempty" doc:"The series to test. The default is the model's first variable."`
	Season int    `json:"season,omitempty" doc:"The null is y = y[-season] + a stationary error. The default is 1."`

	Frequencies []float64 `json:"frequencies,omitempty" doc:"In place of season, the null's, in cycles per period."`
	Frequency   *float64  `json:"frequency,omitempty" doc:"The one that is tested. The default is a whole season."`

	Break float64 `json:"break,omitempty" doc:"The share of the sample after which the deterministic terms may change."`

	TwoStep bool `json:"two_step,omitempty" doc:"Filter the series by its short-run dynamics under the null first."`

	Statistic unitroot.Statistic `json:"statistic" doc:"What is taken from the regression. The default is t-ratio."`
	Tables
}

// Prepare implements method.Method.
func (m *UnitRoot) Prepare(c *method.Cell) (method.Analysis, error) {
	most, err := m.Model.Order()
	if err != nil {
		return method.Analysis{}, err
	}
	model := m.Model
	model.SeriesModel, err = model.Only(c, m.Series)
	if err != nil {
		return method.Analysis{}, err
	}
	return byOwnCriterion(c, model.LagCriterion, most, func(lags int) (regression, error) {
		return m.regression(c, model, lags)
	})
}

func (m *UnitRoot) design(terms, lags int) unitroot.Design {
	return unitroot.Design{
		Season: m.Season, Frequencies: m.Frequencies, Frequency: m.Frequency,
		Terms: terms, Break: m.Break, Lags: lags - 1, TwoStep: m.TwoStep, Statistic: m.Statistic,
	}
}

func (m *UnitRoot) regression(c *method.Cell, model method.LaggedModel, lags int) (regression, error) {
	test, err := unitroot.NewRegression(m.design(model.Terms(), lags))
	if err != nil {
		return regression{}, err
	}
	w, err := model.Window(c, test.Initial(), 1)
	if err != nil {
		return regression{}, err
	}
	r := regression{
		window: w, terms: model.Terms(), null: method.NullOfRank(model.VECM(w), 0),
		statistic: func(y *mat.Dense) (float64, error) { return test.Test(y.RawMatrix().Data) },
		criterion: func(y *mat.Dense, by criterion) (float64, error) {
			return test.Criterion(y.RawMatrix().Data, by.periods, by.Criterion)
		},
	}
	r.distribution = test.Limit(m.periods(w))
	r.critical = tabulated(test.CriticalValues(m.periods(w)))
	if test.FitsOnLanes() {
		r.onLanes = func() *unitroot.OnLanes { return test.OnLanes(w.Series(0)) }
	}
	if !test.IsDickeyFuller() {
		r.null = method.Null{Model: model.VECM(w), Of: m.filteredNull}
	}
	return r, errors.Join(method.CheckRegression(w.T, test.Regressors()), test.CheckBreak(w.T))
}

// filteredNull is the null of a seasonal test, or of one with a break: the series has all the unit roots
// of the design, and no deterministic terms, since the statistic does not depend on those.
func (m *UnitRoot) filteredNull(c *method.Cell, s method.NullSettings) (null.Model, error) {
	model := method.SeriesModel{Deterministic: s.Model.Deterministic, Variables: s.Model.Variables}
	test, err := unitroot.NewRegression(m.design(model.Terms(), s.Model.Lags))
	if err != nil {
		return nil, err
	}
	w, err := model.Window(c, test.Initial(), 1)
	if err != nil {
		return nil, err
	}
	fit := func(y *mat.Dense) (null.Autoregression, error) {
		coefficients, residuals, err := test.UnderNull(y.RawMatrix().Data)
		if err != nil {
			return null.Autoregression{}, err
		}
		return null.OfSeries(coefficients, residuals), nil
	}
	err = errors.Join(s.RefuseSwensen(), method.CheckRegression(w.T, test.Regressors()))
	return null.Linear{P: 1, Samples: w, Fit: fit}, err
}

// EngleGranger tests the residual of a static regression for a unit root (Engle and Granger 1987).
type EngleGranger struct {
	Model method.LaggedModel `json:"model" doc:"Its first variable is regressed on the others."`

	Statistic unitroot.Statistic `json:"statistic" doc:"What is taken from the regression. The default is t-ratio."`
	Tables
}

// Prepare implements method.Method.
func (m *EngleGranger) Prepare(c *method.Cell) (method.Analysis, error) {
	most, err := m.Model.Order()
	if err != nil {
		return method.Analysis{}, err
	}
	atLags := func(lags int) (regression, error) { return m.regression(c, lags) }
	return byOwnCriterion(c, m.Model.LagCriterion, most, atLags)
}

func (m *EngleGranger) regression(c *method.Cell, lags int) (regression, error) {
	w, err := m.Model.Window(c, lags, 2)
	if err != nil {
		return regression{}, err
	}
	terms := m.Model.Terms()
	test, err := unitroot.NewEngleGranger(terms, lags-1, m.Statistic)
	if err != nil {
		return regression{}, err
	}
	r := regression{
		window: w, terms: terms, null: method.NullOfRank(m.Model.VECM(w), 0),
		statistic: test.Test,
		criterion: func(y *mat.Dense, by criterion) (float64, error) {
			return test.Criterion(y, by.periods, by.Criterion)
		},
	}
	r.distribution = test.Limit(len(w.Names), m.periods(w))
	r.critical = tabulated(test.CriticalValues(len(w.Names), m.periods(w)))
	if test.FitsOnLanes() {
		r.onLanes = func() *unitroot.OnLanes { return test.OnLanes(allSeries(w)) }
	}
	return r, method.CheckRegression(w.T, max(lags, terms+len(w.Names)-1))
}

func allSeries(w *sample.Window) []lanes.Matrix {
	series := make([]lanes.Matrix, len(w.Names))
	for j := range series {
		series[j] = w.Series(j)
	}
	return series
}

// tabulated turns 1%, 5% and 10% points, if they are known, into critical values.
func tabulated(points [3]float64, known bool) []plan.CriticalValue {
	if !known {
		return nil
	}
	return []plan.CriticalValue{
		{Level: 0.01, Value: points[0]}, {Level: 0.05, Value: points[1]}, {Level: 0.1, Value: points[2]},
	}
}
