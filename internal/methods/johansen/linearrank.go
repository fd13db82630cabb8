package johansen

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// LinearRank tests the rank with each -T log(1 - lambda) replaced by a factor
// times the eigenvalue lambda itself, as Ooms (1994, section 6.6.2) prefers. The
// limit is that of the likelihood ratio.
type LinearRank struct {
	method.TestSettings
	Factor *int `json:"factor,omitempty" doc:"The default is T less the variables times the lagged differences."`
}

// Prepare implements method.Method.
func (m *LinearRank) Prepare(c *method.Cell) (method.Analysis, error) {
	if m.Hypothesis.Rank == nil {
		const needed = "this method tests the rank, so it needs a hypothesis such as {rank: 0}"
		return method.Analysis{}, setting.Wrong("hypothesis", needed)
	}
	return withRatio(c, m.TestSettings, func(t *Ratio) (method.Analysis, error) { return m.prepare(c, t) })
}

func (m *LinearRank) prepare(c *method.Cell, t *Ratio) (method.Analysis, error) {
	var a method.Analysis
	T := t.T()
	factor := T - t.Model.P()*(t.Model.Lags-1)
	if m.Factor != nil {
		factor = *m.Factor
	}
	// The fast estimator gives each eigenvalue through the test of one rank against the next.
	var steps []*Ratio
	for rank := t.Null.Rank; rank < t.Alternative.Rank; rank++ {
		hypothesis := inference.Hypothesis{Rank: &rank, Statistic: limit.MaxEigenvalue}
		step, err := Shared(c, method.TestSettings{Model: t.settings.Model, Hypothesis: hypothesis})
		if err != nil {
			return a, err
		}
		steps = append(steps, step)
	}
	test := t.addTest(c, &a)
	a.Compute = func(r *method.Replication) error {
		sum := 0.0
		for _, step := range steps {
			ratio, err := step.statistic(r)
			if err != nil {
				return err
			}
			sum -= math.Expm1(-ratio / float64(T))
		}
		test.Value = float64(factor) * sum
		return nil
	}
	return a, setting.Between("factor", factor, 1, 2*(T+t.Model.Lags))
}
