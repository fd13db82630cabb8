package replicate

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// linearRank tests the rank with each -T log(1 - lambda) replaced by a factor
// times the eigenvalue lambda itself, as Ooms (1994, section 6.6.2) prefers. The
// limit is that of the likelihood ratio.
type linearRank struct {
	TestSettings
	Factor *int `json:"factor,omitempty" doc:"The factor on the eigenvalues. The default is T less the variables times the lagged differences."`
}

func (m *linearRank) Prepare(c *Cell) (Analysis, error) {
	if m.Hypothesis.Rank == nil {
		return Analysis{}, setting.Wrong("hypothesis", "this method tests the rank, so it needs a hypothesis such as {rank: 0}")
	}
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) {
		T := t.model.Window.T
		factor := T - t.Model.P()*(t.Model.Lags-1)
		if m.Factor != nil {
			factor = *m.Factor
		}
		// The fast estimator gives each eigenvalue through the test of one rank against the next.
		var steps []*sharedTest
		for rank := t.Null.Rank; rank < t.Alternative.Rank; rank++ {
			s := TestSettings{Model: m.Model, Hypothesis: inference.Hypothesis{Rank: &rank, Statistic: limit.MaxEigenvalue}}
			s.Model.Lags, s.Model.LagChoice = t.Model.Lags, ""
			step, err := c.sharedTest(s)
			if err != nil {
				return Analysis{}, err
			}
			steps = append(steps, step)
		}
		a := t.scaled(1)
		a.Compute = func(r *Replication, out []float64) error {
			var sum float64
			for _, step := range steps {
				ratio, err := step.statistic(r)
				if err != nil {
					return err
				}
				sum -= math.Expm1(-ratio / float64(T))
			}
			t.judge(float64(factor)*sum, out)
			return nil
		}
		return a, setting.Between("factor", factor, 1, 2*(T+t.Model.Lags))
	})
}
