package replicate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/unitroot"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// unitRoot is the regression test that unitroot.Design describes.
type unitRoot struct {
	Model       LaggedModel        `json:"model" doc:"Keys that replace those of the study's model."`
	Series      string             `json:"series,omitempty" doc:"The series to test. The default is the model's first variable."`
	Season      int                `json:"season,omitempty" doc:"The null is y = y[-season] + a stationary error. The default is 1."`
	Frequencies []float64          `json:"frequencies,omitempty" doc:"In place of season, the frequencies of the null's unit roots, in cycles per period."`
	Frequency   *float64           `json:"frequency,omitempty" doc:"The one frequency that is tested. Without it a season is tested as a whole."`
	Break       float64            `json:"break,omitempty" doc:"The fraction of the sample after which the deterministic terms may change."`
	TwoStep     bool               `json:"two_step,omitempty" doc:"Estimate the short-run dynamics under the null first, and filter the series by them."`
	Statistic   unitroot.Statistic `json:"statistic" doc:"What is taken from the regression. The default is t-ratio."`
}

func (m *unitRoot) Prepare(c *Cell) (Analysis, error) {
	lags, err := m.Model.differences()
	if err != nil {
		return Analysis{}, err
	}
	design := unitroot.Design{
		Season: m.Season, Frequencies: m.Frequencies, Frequency: m.Frequency,
		Terms: m.Model.terms(), Break: m.Break, Lags: lags, TwoStep: m.TwoStep, Statistic: m.Statistic,
	}
	test, err := unitroot.NewRegression(design)
	if err != nil {
		return Analysis{}, err
	}
	w, err := m.Model.one(c, m.Series, test.Initial())
	if err != nil {
		return Analysis{}, err
	}
	return statisticOf(w, plan.LowerTail, tabulated(test.CriticalValues(w.T)), func(y *mat.Dense) (float64, error) {
		return test.Test(y.RawMatrix().Data)
	}), errors.Join(room(w.T, test.Regressors()), test.CheckBreak(w.T))
}

// engleGranger tests the residual of a static regression for a unit root.
type engleGranger struct {
	Model     LaggedModel        `json:"model" doc:"Keys that replace those of the study's model. Its first variable is regressed on the others."`
	Statistic unitroot.Statistic `json:"statistic" doc:"What is taken from the residual's regression. The default is t-ratio."`
}

func (m *engleGranger) Prepare(c *Cell) (Analysis, error) {
	lags, err := m.Model.differences()
	if err != nil {
		return Analysis{}, err
	}
	w, err := m.Model.window(c, lags+1, 2)
	if err != nil {
		return Analysis{}, err
	}
	test, err := unitroot.NewEngleGranger(m.Model.terms(), lags, m.Statistic)
	if err != nil {
		return Analysis{}, err
	}
	return statisticOf(w, plan.LowerTail, tabulated(test.CriticalValues(len(w.Names), w.T)), test.Test),
		room(w.T, max(lags+1, m.Model.terms()+len(w.Names)-1))
}

// stockWatson tests the number of common trends by the roots of a VAR(1).
type stockWatson struct {
	Model  LaggedModel `json:"model" doc:"Keys that replace those of the study's model."`
	Trends *int        `json:"trends,omitempty" doc:"The common trends under the null. The default is the number of variables."`
	Root   *int        `json:"root,omitempty" doc:"The root that is tested, from 1 for the largest real part. The default is the smallest."`
}

func (m *stockWatson) Prepare(c *Cell) (Analysis, error) {
	lags, err := m.Model.differences()
	if err != nil {
		return Analysis{}, err
	}
	w, err := m.Model.window(c, lags+1, 1)
	if err != nil {
		return Analysis{}, err
	}
	trends, err := upTo("trends", m.Trends, len(w.Names))
	if err != nil {
		return Analysis{}, err
	}
	root, err := upTo("root", m.Root, trends)
	test := &unitroot.StockWatson{Terms: m.Model.terms(), Lags: lags, Trends: trends, Root: root}
	return statisticOf(w, plan.LowerTail, nil, test.Test), errors.Join(err, room(w.T, test.Terms+trends*max(lags, 1)))
}

// upTo reads a count from 1 to most, which is its default.
func upTo(key string, count *int, most int) (int, error) {
	if count == nil {
		return most, nil
	}
	return *count, setting.Between(key, *count, 1, most)
}

// phillipsOuliaris tests for no cointegration by a ratio of covariance matrices.
type phillipsOuliaris struct {
	Model     SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`
	Bandwidth *int        `json:"bandwidth,omitempty" doc:"The autocovariances in the long-run covariance. The default is 4 (T/100)^(1/4), rounded down."`
}

func (m *phillipsOuliaris) Prepare(c *Cell) (Analysis, error) {
	w, err := m.Model.window(c, 1, 1)
	if err != nil {
		return Analysis{}, err
	}
	test := &unitroot.PhillipsOuliaris{Terms: m.Model.terms(), Bandwidth: int(4 * math.Sqrt(math.Sqrt(float64(w.T)/100)))}
	if m.Bandwidth != nil {
		test.Bandwidth, err = *m.Bandwidth, setting.Between("bandwidth", *m.Bandwidth, 0, w.T-1)
	}
	return statisticOf(w, plan.UpperTail, nil, test.Test), errors.Join(err, room(w.T, test.Terms+len(w.Names)))
}
