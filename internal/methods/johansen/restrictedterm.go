package johansen

import (
	"cmp"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// RestrictedTerm is the likelihood ratio test that the model's restricted
// constant or trend is indeed confined to the cointegrating relations. Its limit
// is chi-squared with p - r degrees of freedom (Lütkepohl 2005, section 7.2.4).
type RestrictedTerm struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model, which is the null."`
}

// Prepare implements method.Method.
func (m *RestrictedTerm) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, prepareRestrictedTerm)
}

func prepareRestrictedTerm(model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	rank, err := model.Rank(0)
	if err != nil {
		return a, err
	}
	wider := model.Model
	switch {
	case rank == model.P():
		return a, setting.Wrong("model.rank", "at full rank a restricted term restricts nothing")
	case model.Deterministic == estimators.RestrictedConstant:
		wider.Deterministic = estimators.Constant
	case model.Deterministic == estimators.RestrictedTrend:
		wider.Deterministic = estimators.Trend
	default:
		return a, setting.Wrong("model.deterministic", "this test needs restricted-constant or restricted-trend")
	}
	of := func(c *method.Cell, s method.NullSettings) (null.Model, error) {
		s.Model.Deterministic = model.Deterministic
		drawn, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		return s.Restricted(drawn, model.AtRank())
	}
	test := a.Test(plan.UpperTail, method.ChiSquared(model.P()-rank), method.Null{Model: model.Settings, Of: of})
	a.Compute = func(r *method.Replication) error {
		rows := model.Rows(r)
		restricted, errRestricted := logLikelihood(model.Model, rank, rows)
		free, errFree := logLikelihood(wider, rank, rows)
		test.Value = 2 * max(free-restricted, 0)
		return cmp.Or(errRestricted, errFree)
	}
	return a, nil
}

func logLikelihood(model estimators.Model, rank int, rows *mat.Dense) (float64, error) {
	fit, err := model.Fit(rows)
	if err != nil {
		return 0, err
	}
	maximum, err := fit.Maximize(estimators.Restriction{Rank: rank})
	return fit.LogLikelihood(maximum), err
}
