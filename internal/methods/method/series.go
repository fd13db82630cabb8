package method

import (
	"cmp"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// SeriesModel is the part of the model section that a test without lags takes.
// A restricted constant or trend counts as unrestricted.
type SeriesModel struct {
	Deterministic estimators.Deterministic `json:"deterministic,omitempty" doc:"The default is constant."`

	Variables []string `json:"variables,omitempty" doc:"The variables of the test. The default is all observed ones."`
}

// LaggedModel is the part of the model section that a test on one regression takes.
type LaggedModel struct {
	SeriesModel
	Lags *int `json:"lags,omitempty" doc:"Lags in levels: one more than the lagged differences. The default is 1."`
	LagCriterion
}

// Terms counts the powers of t: 0 for none, 1 for a constant, 2 for a trend too.
func (m SeriesModel) Terms() int {
	d := cmp.Or(m.Deterministic, estimators.Constant)
	return len(d.Restricted()) + len(d.Unrestricted())
}

// Window selects the model's variables, of which the test needs at least fewest.
func (m SeriesModel) Window(c *Cell, initial, fewest int) (*sample.Window, error) {
	if _, err := c.Window(m.Variables, 0); err != nil {
		return nil, setting.At("model.variables", err)
	}
	w, err := c.Window(m.Variables, initial)
	if err != nil {
		return nil, setting.At("model.lags", err)
	}
	if len(w.Names) < fewest {
		const tooFew = "this test needs at least %d variables, and has %d"
		return nil, setting.Wrong("model.variables", tooFew, fewest, len(w.Names))
	}
	return w, nil
}

// Only returns the model of the named series, or else of the model's first variable.
func (m SeriesModel) Only(c *Cell, series string) (SeriesModel, error) {
	all, err := m.Window(c, 0, 1)
	if err != nil {
		return m, err
	}
	m.Variables = []string{cmp.Or(series, all.Names[0])}
	if _, err := c.Window(m.Variables, 0); err != nil {
		return m, setting.At("series", setting.Unknown("variable", series, c.Process.Variables))
	}
	return m, nil
}

// VECM returns the settings of a VECM for the variables of a window, with one lag.
func (m SeriesModel) VECM(w *sample.Window) ModelSettings {
	return ModelSettings{Lags: 1, Deterministic: m.Deterministic, Variables: w.Names}
}

// VECM returns the settings of a VECM for the variables of a window, with the model's lags.
func (m LaggedModel) VECM(w *sample.Window) ModelSettings {
	s := m.SeriesModel.VECM(w)
	s.Lags, _ = m.Order() // a window has been made for it
	s.LagCriterion = m.LagCriterion
	return s
}

// Order returns the lags in levels, or the most that a lag choice tries.
func (m LaggedModel) Order() (int, error) {
	if m.Lags == nil {
		return 1, nil
	}
	return *m.Lags, setting.Between("model.lags", *m.Lags, 1, MaxLags)
}

// WithLags prepares a test for each lag order that a sample may choose, by the criterion of a VAR in its variables.
func (c *Cell) WithLags(m LaggedModel, prepare func(lags int) (Analysis, error)) (Analysis, error) {
	most, err := m.Order()
	if err != nil {
		return Analysis{}, err
	}
	if m.LagChoice == "" {
		return c.ByLags(LagChoice{Most: most}, prepare)
	}
	w, err := m.Window(c, most, 1)
	if err != nil {
		return Analysis{}, err
	}
	return c.WithModel(m.VECM(w), func(model *Model) (Analysis, error) { return prepare(model.Lags) })
}

// CheckRegression refuses a regression with too many columns for its periods.
func CheckRegression(periods, columns int) error {
	if periods <= columns {
		return setting.Wrong("", "too few observations: the test's regression has %d columns, "+
			"and dgp.observations leaves it %d rows", columns, max(periods, 0))
	}
	if columns > MaxRegressors {
		return setting.Wrong("", "the test's regression has %d columns, and the limit is %d", columns, MaxRegressors)
	}
	return nil
}

// UpTo reads a count from 1 to most, which is its default.
func UpTo(key string, count *int, most int) (int, error) {
	if count == nil {
		return most, nil
	}
	return *count, setting.Between(key, *count, 1, most)
}
