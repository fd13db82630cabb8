package replicate

import (
	"github.com/cointgrid/cointgrid/internal/setting"
)

// linearRank tests the rank with each -log(1 - lambda) replaced by the eigenvalue
// lambda itself, and T by T - lost, as Ooms (1994, section 6.6.2) prefers. The
// limit is that of the likelihood ratio.
type linearRank struct {
	TestSettings
	Lost *int `json:"lost,omitempty" doc:"The degrees of freedom that are taken from T. The default is the variables times the lagged differences."`
}

func (m *linearRank) Prepare(c *Cell) (Analysis, error) {
	if m.Hypothesis.Rank == nil {
		return Analysis{}, setting.Wrong("hypothesis", "this method tests the rank, so it needs a hypothesis such as {rank: 0}")
	}
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) {
		T, lost := t.model.Window.T, t.Model.P()*(t.Model.Lags-1)
		if m.Lost != nil {
			lost = *m.Lost
		}
		a := t.scaled(1)
		a.Compute = func(r *Replication, out []float64) error {
			fit, err := t.model.Fit(t.model.Window.Sample(r))
			if err != nil {
				return err
			}
			var sum float64
			for _, lambda := range fit.Eigenvalues()[t.Null.Rank:t.Alternative.Rank] {
				sum += lambda
			}
			t.judge(float64(T-lost)*sum, out)
			return nil
		}
		return a, setting.Between("lost", lost, 0, T-1)
	})
}
