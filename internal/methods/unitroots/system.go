package unitroots

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/unitroot"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// plainTest is a test that has no p-value, and is computed one sample at a time.
type plainTest struct {
	window    *sample.Window
	tail      plan.Tail
	critical  []plan.CriticalValue
	null      method.Null
	statistic func(rows *mat.Dense) (float64, error)
	// terms counts the powers of t that the test removes.
	terms int
}

func (t plainTest) analysis(c *method.Cell) method.Analysis {
	var a method.Analysis
	test := a.Test(t.tail, method.Limit{}, t.null)
	test.Critical = t.critical
	if t.critical != nil {
		test.Limit.Doubt = doubtTrend(c, t.window, t.terms)
	}
	a.Compute = func(r *method.Replication) (err error) {
		test.Value, err = t.statistic(t.window.Lane(r.Lane))
		return err
	}
	return a
}

// StockWatson tests the number of common trends by the roots of a VAR(1) (Stock and Watson 1988).
type StockWatson struct {
	Model method.LaggedModel `json:"model" doc:"Keys that replace those of the study's model."`

	Trends *int `json:"trends,omitempty" doc:"The common trends under the null. The default is all variables."`
	Root   *int `json:"root,omitempty" doc:"The root that is tested, by falling real part. The default is the last."`
}

// Prepare implements method.Method.
func (m *StockWatson) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithLags(m.Model, func(lags int) (method.Analysis, error) {
		w, err := m.Model.Window(c, lags, 1)
		if err != nil {
			return method.Analysis{}, err
		}
		trends, err := method.UpTo("trends", m.Trends, len(w.Names))
		if err != nil {
			return method.Analysis{}, err
		}
		root, err := method.UpTo("root", m.Root, trends)
		test := &unitroot.StockWatson{Terms: m.Model.Terms(), Lags: lags - 1, Trends: trends, Root: root}
		null := method.NullOfRank(m.Model.VECM(w), len(w.Names)-trends)
		return plainTest{window: w, tail: plan.LowerTail, null: null, statistic: test.Test}.analysis(c),
			errors.Join(err, method.CheckRegression(w.T, test.Terms+trends*max(lags-1, 1)))
	})
}

// PhillipsOuliaris tests for no cointegration by a ratio of covariance matrices (Phillips and Ouliaris 1990).
type PhillipsOuliaris struct {
	Model method.SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`

	Bandwidth *int `json:"bandwidth,omitempty" doc:"Autocovariances. The default is 4 (T/100)^(1/4), rounded down."`
}

// Prepare implements method.Method.
func (m *PhillipsOuliaris) Prepare(c *method.Cell) (method.Analysis, error) {
	w, err := m.Model.Window(c, 1, 1)
	if err != nil {
		return method.Analysis{}, err
	}
	test := &unitroot.PhillipsOuliaris{Terms: m.Model.Terms()}
	test.Bandwidth = int(4 * math.Sqrt(math.Sqrt(float64(w.T)/100)))
	if m.Bandwidth != nil {
		test.Bandwidth = *m.Bandwidth
		err = setting.Between("bandwidth", test.Bandwidth, 0, w.T-1)
	}
	null := method.NullOfRank(m.Model.VECM(w), 0)
	return plainTest{window: w, tail: plan.UpperTail, null: null, statistic: test.Test}.analysis(c),
		errors.Join(err, method.CheckRegression(w.T, test.Terms+len(w.Names)))
}
