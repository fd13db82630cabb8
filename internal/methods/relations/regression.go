package relations

import (
	"cmp"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/longrun"
	"github.com/cointgrid/cointgrid/internal/estimators/relation"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// window selects the variables of a regression that has so many columns for each of them.
func window(c *method.Cell, m method.SeriesModel, initial, perVariable int) (*sample.Window, error) {
	w, err := m.Window(c, initial, 2)
	if err != nil {
		return nil, err
	}
	return w, method.CheckRegression(w.T, perVariable*len(w.Names)+m.Terms())
}

// Static is least squares in levels, with the textbook standard errors.
type Static struct {
	Model method.SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`
	Slopes
}

// Prepare implements method.Method.
func (m *Static) Prepare(c *method.Cell) (method.Analysis, error) {
	w, err := window(c, m.Model, 0, 1)
	if err != nil {
		return method.Analysis{}, err
	}
	regression := relation.Regression{Terms: m.Model.Terms()}
	return m.analysis(c, w, m.Model.VECM(w), regression.Static)
}

// LongRun says how long-run covariances are estimated.
type LongRun struct {
	Kernel longrun.Kernel `json:"kernel,omitempty" doc:"The weights of the autocovariances. The default is bartlett."`

	Bandwidth *float64 `json:"bandwidth,omitempty" doc:"The number of autocovariances. The default is automatic."`

	BandwidthRule longrun.Rule `json:"bandwidth_rule,omitempty" doc:"The automatic bandwidth. The default is andrews."`
}

func (l LongRun) regression(c *method.Cell, m method.SeriesModel, T int) (*relation.Regression, error) {
	if l.Bandwidth != nil {
		c.Ignore("bandwidth_rule")
		if !(*l.Bandwidth >= 0 && *l.Bandwidth < float64(T)) {
			return nil, setting.Wrong("bandwidth", "must be from 0 to %d, not %v", T-1, *l.Bandwidth)
		}
	}
	return &relation.Regression{Terms: m.Terms(), Kernel: l.Kernel, Bandwidth: l.Bandwidth, Rule: l.BandwidthRule}, nil
}

// FullyModified is the FM-OLS of Phillips and Hansen (1990).
type FullyModified struct {
	Model method.SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`
	LongRun
	Slopes
}

// Prepare implements method.Method.
func (m *FullyModified) Prepare(c *method.Cell) (method.Analysis, error) {
	w, err := window(c, m.Model, 1, 1)
	if err != nil {
		return method.Analysis{}, err
	}
	regression, err := m.regression(c, m.Model, w.T)
	if err != nil {
		return method.Analysis{}, err
	}
	return m.analysis(c, w, m.Model.VECM(w), regression.FullyModified)
}

// Dynamic is least squares with leads and lags of the regressors' differences (Stock and Watson 1993).
type Dynamic struct {
	Model method.SeriesModel `json:"model" doc:"Keys that replace those of the study's model."`
	Leads int                `json:"leads" doc:"Leads of the regressors' differences. The default is 1."`
	Lags  *int               `json:"lags,omitempty" doc:"Lags of them. The default is as many as the leads."`
	LongRun
	Slopes
}

// Prepare implements method.Method.
func (m *Dynamic) Prepare(c *method.Cell) (method.Analysis, error) {
	lags := *cmp.Or(m.Lags, &m.Leads)
	const most = method.MaxLags - 1
	err := cmp.Or(setting.Between("leads", m.Leads, 0, most), setting.Between("lags", lags, 0, most))
	if err != nil {
		return method.Analysis{}, err
	}
	w, err := m.Model.Window(c, lags+1, 2)
	if err != nil {
		return method.Analysis{}, err
	}
	if err := method.CheckRegression(w.T-m.Leads, (m.Leads+lags+2)*(len(w.Names)-1)+m.Model.Terms()); err != nil {
		return method.Analysis{}, err
	}
	regression, err := m.regression(c, m.Model, w.T)
	if err != nil {
		return method.Analysis{}, err
	}
	fit := func(rows *mat.Dense) (relation.Estimate, error) { return regression.Dynamic(rows, m.Leads, lags) }
	return m.analysis(c, w, m.Model.VECM(w), fit)
}

// ADL is the long-run solution of an autoregressive distributed lag model.
type ADL struct {
	Model method.LaggedModel `json:"model" doc:"Keys that replace those of the study's model."`
	Slopes
}

// Prepare implements method.Method.
func (m *ADL) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithLags(m.Model, func(lags int) (method.Analysis, error) {
		w, err := window(c, m.Model.SeriesModel, lags, lags+1)
		if err != nil {
			return method.Analysis{}, err
		}
		regression := relation.Regression{Terms: m.Model.Terms()}
		fit := func(rows *mat.Dense) (relation.Estimate, error) { return regression.ADL(rows, lags) }
		return m.analysis(c, w, m.Model.VECM(w), fit)
	})
}
