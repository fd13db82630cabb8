package unitroots

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/nonparametric"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// RankDistance tests for no cointegration by how far apart the series' ranks are (Breitung 2001).
type RankDistance struct {
	Model struct {
		Variables []string `json:"variables,omitempty" doc:"The default is all that are observed."`
	} `json:"model" doc:"Keys that replace those of the study's model."`

	Statistic nonparametric.Distance `json:"statistic" doc:"The measure of distance. The default is residual."`

	Correction nonparametric.Correction `json:"correction" doc:"For correlated increments. The default is variance."`
}

// Prepare implements method.Method.
func (m *RankDistance) Prepare(c *method.Cell) (method.Analysis, error) {
	model := method.SeriesModel{Deterministic: estimators.None, Variables: m.Model.Variables}
	w, err := model.Window(c, 0, 2)
	if err != nil {
		return method.Analysis{}, err
	}
	test := &nonparametric.RankTest{Distance: m.Statistic, Correction: m.Correction}
	if err := test.Check(len(w.Names)); err != nil {
		return method.Analysis{}, setting.At("statistic", err)
	}
	critical := tabulated(test.CriticalValues(len(w.Names)))
	if m.Correction == nonparametric.Correlation {
		critical = slices.DeleteFunc(critical, func(v plan.CriticalValue) bool { return v.Level != 0.05 })
	}
	null := method.NullOfRank(model.VECM(w), 0)
	return plainTest{window: w, tail: plan.LowerTail, critical: critical, null: null, statistic: test.Test}.analysis(c),
		method.CheckRegression(w.T, len(w.Names))
}

// Linearity is the score test that a cointegrating relation is linear (Breitung 2001).
// Its null is a linear VECM with one relation.
type Linearity struct {
	Model method.LaggedModel `json:"model" doc:"Its first variable is regressed on the others, and on its own lags."`

	Leads int      `json:"leads" doc:"The leads, and as many lags, of the regressors' differences. The default is 1."`
	Added []string `json:"added,omitempty" doc:"Observed variables that are tested in place of the regressors' ranks."`
}

// Prepare implements method.Method.
func (m *Linearity) Prepare(c *method.Cell) (method.Analysis, error) {
	_, err := m.Model.Order()
	if err := errors.Join(err, setting.Between("leads", m.Leads, 0, method.MaxLags-1)); err != nil {
		return method.Analysis{}, err
	}
	model := m.Model
	if len(model.Variables) == 0 {
		model.Variables = method.Without(c.Process.Variables, m.Added)
	}
	if len(model.Variables) == 0 || len(method.Without(model.Variables, m.Added)) < len(model.Variables) {
		return method.Analysis{}, setting.Wrong("added", "the added variables must be others than the model's")
	}
	return c.WithLags(model, func(lags int) (method.Analysis, error) { return m.prepare(c, model, lags) })
}

func (m *Linearity) prepare(c *method.Cell, model method.LaggedModel, lags int) (method.Analysis, error) {
	var a method.Analysis
	score := &nonparametric.Linearity{Terms: model.Terms(), Lags: lags, Leads: m.Leads}
	w, err := model.Window(c, score.Initial(), 2)
	if err != nil {
		return a, err
	}
	regressors := len(w.Names) - 1
	df := regressors
	var added *sample.Window
	if len(m.Added) > 0 {
		df = len(m.Added)
		added, err = c.Window(m.Added, w.Initial)
		if err != nil {
			return a, setting.At("added", err)
		}
	}
	test := a.Test(plan.UpperTail, method.ChiSquared(df), method.NullOfRank(model.VECM(w), 1))
	a.Compute = func(r *method.Replication) (err error) {
		var addedRows *mat.Dense
		if added != nil {
			addedRows = added.Lane(r.Lane)
		}
		test.Value, err = score.Test(w.Lane(r.Lane), addedRows)
		return err
	}
	return a, method.CheckRegression(w.T-m.Leads, score.Terms+lags+regressors*(2*m.Leads+2)+df)
}

// VarianceRatio tests one series for a unit root, with no model of its dynamics (Breitung 2002).
type VarianceRatio struct {
	Model method.SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`

	Series string `json:"series,omitempty" doc:"The series to test. The default is the model's first variable."`
}

// Prepare implements method.Method.
func (m *VarianceRatio) Prepare(c *method.Cell) (method.Analysis, error) {
	model, err := m.Model.Only(c, m.Series)
	if err != nil {
		return method.Analysis{}, err
	}
	w, err := model.Window(c, 0, 1)
	if err != nil {
		return method.Analysis{}, err
	}
	ratio := &nonparametric.VarianceRatio{Terms: model.Terms()}
	test := plainTest{
		window: w, terms: ratio.Terms, tail: plan.LowerTail, statistic: ratio.UnitRoot,
		critical: tabulated(ratio.UnitRootCriticalValues(w.T)), null: method.NullOfRank(model.VECM(w), 0),
	}
	return test.analysis(c), method.CheckRegression(w.T, ratio.Terms+1)
}

// VarianceRatioTrends tests the number of common trends by a ratio of variances (Breitung 2002).
type VarianceRatioTrends struct {
	Model method.SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`

	Trends *int `json:"trends,omitempty" doc:"The common trends under the null. The default is all variables."`
}

// Prepare implements method.Method.
func (m *VarianceRatioTrends) Prepare(c *method.Cell) (method.Analysis, error) {
	w, err := m.Model.Window(c, 0, 1)
	if err != nil {
		return method.Analysis{}, err
	}
	trends, err := method.UpTo("trends", m.Trends, len(w.Names))
	if err != nil {
		return method.Analysis{}, err
	}
	ratio := &nonparametric.VarianceRatio{Terms: m.Model.Terms()}
	test := plainTest{
		window: w, terms: ratio.Terms, tail: plan.UpperTail,
		statistic: func(rows *mat.Dense) (float64, error) { return ratio.Trends(rows, trends) },
		critical:  tabulated(ratio.TrendsCriticalValues(trends)),
		null:      method.NullOfRank(m.Model.VECM(w), len(w.Names)-trends),
	}
	return test.analysis(c), method.CheckRegression(w.T, ratio.Terms+len(w.Names))
}
