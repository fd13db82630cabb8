package replicate

import (
	"cmp"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// restrictedTerm is the likelihood ratio test that the model's restricted
// constant or trend is indeed confined to the cointegrating relations. Its limit
// is chi-squared with p - r degrees of freedom (Lütkepohl 2005, section 7.2.4).
type restrictedTerm struct {
	Model ModelSettings `json:"model" doc:"Keys that replace those of the study's model, which is the null."`
}

func (m *restrictedTerm) Prepare(c *Cell) (Analysis, error) {
	null, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	rank, err := null.Rank(0)
	if err != nil {
		return Analysis{}, err
	}
	wider := null.Model
	switch {
	case rank == null.P():
		return Analysis{}, setting.Wrong("model.rank", "at full rank a restricted term restricts nothing")
	case null.Deterministic == estimators.RestrictedConstant:
		wider.Deterministic = estimators.Constant
	case null.Deterministic == estimators.RestrictedTrend:
		wider.Deterministic = estimators.Trend
	default:
		return Analysis{}, setting.Wrong("model.deterministic", "this test needs restricted-constant or restricted-trend")
	}
	return Analysis{Quantities: []plan.Quantity{upperTest}, Compute: func(r *Replication, out []float64) error {
		sample := null.Window.Sample(r)
		likelihood := func(model estimators.Model) (float64, error) {
			fit, err := model.Fit(sample)
			if err != nil {
				return 0, err
			}
			maximum, err := fit.Maximize(estimators.Restriction{Rank: rank})
			return fit.LogLikelihood(maximum), err
		}
		restricted, errNull := likelihood(null.Model)
		free, errWider := likelihood(wider)
		if err := cmp.Or(errNull, errWider); err != nil {
			return err
		}
		test := wald.Test{Statistic: 2 * max(free-restricted, 0), DF: null.P() - rank}
		out[0], out[1] = test.Statistic, test.PValue()
		return nil
	}}, nil
}
