package replicate

import (
	"cmp"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// SeriesModel is the part of the model section that a test without lags takes.
type SeriesModel struct {
	Deterministic estimators.Deterministic `json:"deterministic,omitempty" doc:"The deterministic terms; a restricted one counts as unrestricted. The default is constant."`
	Variables     []string                 `json:"variables,omitempty" doc:"The variables of the test. The default is all that are observed."`
}

// LaggedModel is the part of the model section that a test on one regression takes.
type LaggedModel struct {
	SeriesModel
	Lags *int `json:"lags,omitempty" doc:"Lags in levels, which is one more than the lagged differences. The default is 1."`
}

// terms counts the powers of t: 0 for none, 1 for a constant, 2 for a trend too.
func (m SeriesModel) terms() int {
	d := cmp.Or(m.Deterministic, estimators.Constant)
	return len(d.Restricted()) + len(d.Unrestricted())
}

// differences counts the lagged differences.
func (m LaggedModel) differences() (int, error) {
	if m.Lags == nil {
		return 0, nil
	}
	return *m.Lags - 1, setting.Between("model.lags", *m.Lags, 1, MaxLags)
}

// window selects the model's variables, of which the test needs at least fewest.
func (m SeriesModel) window(c *Cell, initial, fewest int) (*Window, error) {
	if _, err := c.Window(m.Variables, 0); err != nil {
		return nil, setting.At("model.variables", err)
	}
	w, err := c.Window(m.Variables, initial)
	if err != nil {
		return nil, setting.At("model.lags", err)
	}
	if len(w.Names) < fewest {
		return nil, setting.Wrong("model.variables", "this test needs at least %d variables, and has %d", fewest, len(w.Names))
	}
	return w, nil
}

// one selects the named series, or else the model's first variable.
func (m SeriesModel) one(c *Cell, series string, initial int) (*Window, error) {
	all, err := m.window(c, 0, 1)
	if err != nil {
		return nil, err
	}
	m.Variables = []string{cmp.Or(series, all.Names[0])}
	if _, err := c.Window(m.Variables, 0); err != nil {
		return nil, setting.Wrong("series", "%v", setting.Unknown("variable", series, c.Process.Variables))
	}
	return m.window(c, initial, 1)
}

// room refuses a regression with too many columns for its periods.
func room(periods, columns int) error {
	if periods <= columns {
		return setting.Wrong("", "too few observations: the test's regression has %d columns, and dgp.observations leaves it %d rows", columns, max(periods, 0))
	}
	if columns > MaxRegressors {
		return setting.Wrong("", "the test's regression has %d columns, and the limit is %d", columns, MaxRegressors)
	}
	return nil
}

// tabulated turns 1%, 5% and 10% points, if they are known, into critical values.
func tabulated(points [3]float64, known bool) []plan.CriticalValue {
	if !known {
		return nil
	}
	return []plan.CriticalValue{{Level: 0.01, Value: points[0]}, {Level: 0.05, Value: points[1]}, {Level: 0.1, Value: points[2]}}
}

// statisticOf is the analysis of a test that has no p-value.
func statisticOf(w *Window, tail plan.Tail, critical []plan.CriticalValue, test func(*mat.Dense) (float64, error)) Analysis {
	return Analysis{
		Quantities: []plan.Quantity{{Kind: plan.Test, Tail: tail, Critical: critical}},
		Compute: func(r *Replication, out []float64) (err error) {
			out[0], err = test(w.Sample(r))
			return err
		},
	}
}

// chiSquaredTest is the analysis of a statistic with a chi-squared limit.
func chiSquaredTest(freedom int, test func(*Replication) (float64, error)) Analysis {
	return Analysis{
		Quantities: []plan.Quantity{{Kind: plan.Test, Tail: plan.UpperTail, HasP: true}},
		Compute: func(r *Replication, out []float64) (err error) {
			if out[0], err = test(r); err == nil {
				out[1] = distuv.ChiSquared{K: float64(freedom)}.Survival(out[0])
			}
			return err
		},
	}
}
