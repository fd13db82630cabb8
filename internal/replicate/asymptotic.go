package replicate

import "github.com/cointgrid/cointgrid/internal/setting"

// asymptotic compares the likelihood ratio with its limit: chi-squared for a
// test on alpha or beta, and Johansen's distribution for one of the rank.
type asymptotic struct{ TestSettings }

func (m *asymptotic) Prepare(c *Cell) (Analysis, error) {
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) { return t.scaled(1), nil })
}

// reinselAhn multiplies the likelihood ratio by (T - p k)/T (Reinsel and Ahn 1992).
type reinselAhn struct {
	TestSettings
	Lost *int `json:"lost,omitempty" doc:"The degrees of freedom that are taken from T. The default is the variables times the lags."`
}

func (m *reinselAhn) Prepare(c *Cell) (Analysis, error) {
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) {
		T, lost := t.model.Window.T, t.Model.P()*t.Model.Lags
		if m.Lost != nil {
			lost = *m.Lost
		}
		return t.scaled(float64(T-lost) / float64(T)), setting.Between("lost", lost, 0, T-1)
	})
}

// scaled judges a fixed multiple of the statistic by the limit distribution.
func (t *sharedTest) scaled(by float64) Analysis {
	return Analysis{
		Quantities: t.quantities(false),
		Compute: func(r *Replication, out []float64) error {
			statistic, err := t.statistic(r)
			if err == nil {
				t.judge(by*statistic, out)
				t.finish(out, t.tester.Fit.Unconverged[r.lane])
			}
			return err
		},
		Warnings: func([]float64) []string {
			if t.Limit != nil {
				return nil
			}
			return []string{errNoLimit.Error() + ", so there is no p-value; give critical_values, or use a bootstrap"}
		},
	}
}
