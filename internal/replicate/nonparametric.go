package replicate

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/nonparametric"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// rankDistance tests for no cointegration by how far apart the series' ranks are.
type rankDistance struct {
	Model struct {
		Variables []string `json:"variables,omitempty" doc:"The variables of the test. The default is all that are observed."`
	} `json:"model" doc:"Keys that replace those of the study's model."`
	Statistic  nonparametric.Distance   `json:"statistic" doc:"The measure of distance. The default is residual."`
	Correction nonparametric.Correction `json:"correction" doc:"The correction for correlated increments. The default is variance."`
}

func (m *rankDistance) Prepare(c *Cell) (Analysis, error) {
	w, err := SeriesModel{Variables: m.Model.Variables}.window(c, 0, 2)
	if err != nil {
		return Analysis{}, err
	}
	test := &nonparametric.RankTest{Distance: m.Statistic, Correction: m.Correction}
	if err := test.Check(len(w.Names)); err != nil {
		return Analysis{}, setting.At("statistic", err)
	}
	critical := tabulated(test.CriticalValues(len(w.Names)))
	if m.Correction == nonparametric.Correlation {
		critical = slices.DeleteFunc(critical, func(v plan.CriticalValue) bool { return v.Level != 0.05 })
	}
	return statisticOf(w, plan.LowerTail, critical, test.Test), room(w.T, len(w.Names))
}

// linearity is the score test that a cointegrating relation is linear.
type linearity struct {
	Model LaggedModel `json:"model" doc:"Keys that replace those of the study's model. Its first variable is regressed on the others, and on its own lags."`
	Leads int         `json:"leads" doc:"The leads, and as many lags, of the regressors' differences. The default is 1."`
	Added []string    `json:"added,omitempty" doc:"Observed variables that are tested in place of the regressors' ranks."`
}

func (m *linearity) Prepare(c *Cell) (Analysis, error) {
	differences, err := m.Model.differences()
	if err := errors.Join(err, setting.Between("leads", m.Leads, 0, MaxLags-1)); err != nil {
		return Analysis{}, err
	}
	test := &nonparametric.Linearity{Terms: m.Model.terms(), Lags: differences + 1, Leads: m.Leads}
	model := m.Model
	if len(model.Variables) == 0 {
		model.Variables = slices.DeleteFunc(slices.Clone(c.Process.Variables), func(name string) bool { return slices.Contains(m.Added, name) })
	}
	if len(model.Variables) == 0 || slices.ContainsFunc(m.Added, func(name string) bool { return slices.Contains(model.Variables, name) }) {
		return Analysis{}, setting.Wrong("added", "the added variables must be others than the model's")
	}
	w, err := model.window(c, test.Initial(), 2)
	if err != nil {
		return Analysis{}, err
	}
	regressors := len(w.Names) - 1
	freedom, added := regressors, func(*Replication) *mat.Dense { return nil }
	if len(m.Added) > 0 {
		window, err := c.Window(m.Added, w.Initial)
		if err != nil {
			return Analysis{}, setting.At("added", err)
		}
		freedom, added = len(m.Added), window.Sample
	}
	return chiSquaredTest(freedom, func(r *Replication) (float64, error) { return test.Test(w.Sample(r), added(r)) }),
		room(w.T-m.Leads, test.Terms+test.Lags+regressors*(2*m.Leads+2)+freedom)
}

// varianceRatio tests one series for a unit root, with no model of its dynamics.
type varianceRatio struct {
	Model  SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`
	Series string      `json:"series,omitempty" doc:"The series to test. The default is the model's first variable."`
}

func (m *varianceRatio) Prepare(c *Cell) (Analysis, error) {
	w, err := m.Model.one(c, m.Series, 0)
	if err != nil {
		return Analysis{}, err
	}
	test := &nonparametric.VarianceRatio{Terms: m.Model.terms()}
	return statisticOf(w, plan.LowerTail, tabulated(test.UnitRootCriticalValues(w.T)), test.UnitRoot), room(w.T, test.Terms+1)
}

// varianceRatioTrends tests the number of common trends in the same way.
type varianceRatioTrends struct {
	Model  SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`
	Trends *int        `json:"trends,omitempty" doc:"The common trends under the null, which is the variables less the rank. The default is the number of variables."`
}

func (m *varianceRatioTrends) Prepare(c *Cell) (Analysis, error) {
	w, err := m.Model.window(c, 0, 1)
	if err != nil {
		return Analysis{}, err
	}
	trends, err := upTo("trends", m.Trends, len(w.Names))
	if err != nil {
		return Analysis{}, err
	}
	test := &nonparametric.VarianceRatio{Terms: m.Model.terms()}
	return statisticOf(w, plan.UpperTail, tabulated(test.TrendsCriticalValues(trends)), func(y *mat.Dense) (float64, error) {
		return test.Trends(y, trends)
	}), room(w.T, test.Terms+len(w.Names))
}
