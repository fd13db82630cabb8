package johansen

import (
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Asymptotic compares the likelihood ratio with its limit: chi-squared for a
// test on alpha or beta, and Johansen's distribution for one of the rank.
type Asymptotic struct{ method.TestSettings }

// Prepare implements method.Method.
func (m *Asymptotic) Prepare(c *method.Cell) (method.Analysis, error) {
	return withRatio(c, m.TestSettings, func(t *Ratio) (method.Analysis, error) { return t.scaled(c, 1), nil })
}

// ReinselAhn multiplies the likelihood ratio by (T - p k)/T (Reinsel and Ahn 1992).
type ReinselAhn struct {
	method.TestSettings
	Lost *int `json:"lost,omitempty" doc:"The degrees of freedom taken from T. The default is variables times lags."`
}

// Prepare implements method.Method.
func (m *ReinselAhn) Prepare(c *method.Cell) (method.Analysis, error) {
	return withRatio(c, m.TestSettings, func(t *Ratio) (method.Analysis, error) {
		lost := t.Model.P() * t.Model.Lags
		if m.Lost != nil {
			lost = *m.Lost
		}
		return t.scaled(c, float64(t.T()-lost)/float64(t.T())), setting.Between("lost", lost, 0, t.T()-1)
	})
}

// scaled judges a fixed multiple of the statistic by the limit distribution.
func (t *Ratio) scaled(c *method.Cell, by float64) method.Analysis {
	var a method.Analysis
	test := t.addTest(c, &a)
	var unconverged *method.Result
	if t.Null.Vectors != nil {
		unconverged = a.Event(method.Unconverged)
	}
	a.Compute = func(r *method.Replication) error {
		statistic, err := t.statistic(r)
		test.Value = by * statistic
		unconverged.Mark(t.tester.Fit.Unconverged[r.Lane])
		return err
	}
	return a
}
