package diagnostic

import (
	"cmp"

	"github.com/cointgrid/cointgrid/internal/inference/diagnostics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Stability tests that the coefficients are constant over the sample, given beta.
type Stability struct {
	Model     method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Statistic StabilityStatistic   `json:"statistic,omitempty" doc:"The default is sup-wald."`

	After *int `json:"after,omitempty" doc:"The last period before the break, for chow and predictive-failure."`

	Equation string `json:"equation,omitempty" doc:"The variable whose residuals cusum sums. The default is the first."`
}

// StabilityStatistic is a test of constancy.
type StabilityStatistic string

// Chow and PredictiveFailure take the time of the break as known, and the others do not.
const (
	SupWald           StabilityStatistic = "sup-wald"
	Chow              StabilityStatistic = "chow"
	PredictiveFailure StabilityStatistic = "predictive-failure"
	CUSUM             StabilityStatistic = "cusum"
	Fluctuation       StabilityStatistic = "fluctuation"
)

// Choices lists the spellings that a study may use.
func (StabilityStatistic) Choices() []string {
	return []string{string(SupWald), string(Chow), string(PredictiveFailure), string(CUSUM), string(Fluctuation)}
}

// Prepare implements method.Method.
func (m *Stability) Prepare(c *method.Cell) (method.Analysis, error) {
	knownTime := m.Statistic == Chow || m.Statistic == PredictiveFailure
	if !knownTime {
		c.Ignore("after")
	}
	if m.Statistic != CUSUM {
		c.Ignore("equation")
	}
	if knownTime {
		return prepare(c, m.Model, nil, m.atKnownTime)
	}
	return prepare(c, m.Model, nil, m.atUnknownTime)
}

func (m *Stability) atKnownTime(model *method.Model, s diagnostics.Shape) (test, error) {
	if m.After == nil {
		return test{}, setting.Wrong("after", "%s needs the last period before the break", m.Statistic)
	}
	split := *m.After - model.Start + 1
	least, most := s.Regressors+s.Equations, s.Periods-1
	limit, statistic := limitF(s.PredictiveFailureF(split)), (*diagnostics.Regression).PredictiveFailure
	if m.Statistic == Chow {
		most = s.Periods - least
		limit, statistic = limitF(s.ChowF()), (*diagnostics.Regression).Chow
		if s.Regressors == 0 {
			return test{}, errNoCoefficients
		}
	}
	if most < least {
		return test{}, setting.Wrong("after", "there are too few observations to fit the model to a part of them")
	}
	atSplit := func(r *diagnostics.Regression) (float64, error) { return statistic(r, split) }
	err := setting.Between("after", *m.After, least+model.Start-1, most+model.Start-1)
	return test{limit: limit, statistic: atSplit}, err
}

var errNoCoefficients = setting.Wrong("model", "the model has no coefficients that could change")

func (m *Stability) atUnknownTime(model *method.Model, s diagnostics.Shape) (test, error) {
	coefficients := s.Equations * s.Regressors
	switch {
	case m.Statistic == CUSUM:
		return m.cusum(model)
	case coefficients == 0:
		return test{}, errNoCoefficients
	case m.Statistic == Fluctuation:
		limit := method.Limit{Distribution: diagnostics.BridgeLimit(coefficients)}
		return test{limit: limit, statistic: (*diagnostics.Regression).Fluctuation}, nil
	case s.Trimmed() < s.Regressors || s.Periods < 2*s.Regressors+s.Equations:
		const tooFew = "sup-wald fits the model to 15%% of the sample, which is %d periods for %d regressors"
		return test{}, setting.Wrong("statistic", tooFew, s.Trimmed(), s.Regressors)
	}
	t := test{limit: method.Limit{Distribution: diagnostics.SupWaldLimit(coefficients)}}
	t.detail, t.detailValue = "break_after", new(float64)
	t.statistic = func(r *diagnostics.Regression) (float64, error) {
		statistic, split, err := r.SupWald()
		*t.detailValue = float64(split + model.Start - 1)
		return statistic, err
	}
	return t, nil
}

func (m *Stability) cusum(model *method.Model) (test, error) {
	equation, err := setting.Indices("variable", []string{cmp.Or(m.Equation, model.Variables[0])}, model.Variables)
	if err != nil {
		return test{}, setting.At("equation", err)
	}
	hasConstant := len(model.Deterministic.Unrestricted()) > 0
	if model.AtRank().Rank == model.P() {
		hasConstant = len(model.Deterministic.Unrestricted())+len(model.Deterministic.Restricted()) > 0
	}
	if !hasConstant {
		return test{}, setting.Wrong("model.deterministic", "cusum needs a free constant in each equation")
	}
	statistic := func(r *diagnostics.Regression) (float64, error) { return r.CUSUM(equation[0]), nil }
	return test{limit: method.Limit{Distribution: diagnostics.BridgeLimit(1)}, statistic: statistic}, nil
}
