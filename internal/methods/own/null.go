package own

import (
	"cmp"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Null returns the null of a user's statistic: the bootstrap's model under the statistic's own hypothesis,
// or under the bootstrap's if it has none. The model is the statistic's own, as far as it has one.
func Null(own inference.Hypothesis, model method.ModelSettings) method.Null {
	hasOwn := own.Rank != nil || own.FormsOnBeta()+len(own.Alpha) > 0
	of := func(c *method.Cell, s method.NullSettings) (null.Model, error) {
		h := s.Hypothesis
		if hasOwn {
			h = own
		}
		// An estimated drift that the data lack would distort the test, so a model has one only if it says so.
		s.Model.Deterministic = cmp.Or(s.Model.Deterministic, estimators.RestrictedConstant)
		if h.Drift != nil && !*h.Drift {
			s.Model.Deterministic = s.Model.Deterministic.WithoutDrift()
		}
		if h.Rank != nil {
			s.Model.Rank = nil
		}
		drawn, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		restriction, err := restrictionOf(h, drawn)
		if err != nil {
			return nil, err
		}
		return s.Restricted(drawn, restriction)
	}
	return method.Null{Model: model, Of: of, ByHypothesis: !hasOwn}
}

func restrictionOf(h inference.Hypothesis, m *method.Model) (estimators.Restriction, error) {
	onVectors := h.FormsOnBeta()+len(h.Alpha) > 0
	if h.Rank == nil && !onVectors {
		const cause = "a bootstrap of your own statistic needs the null to draw from, " +
			"such as {rank: 0} for no cointegration, or {rank: %d} for a VAR in levels"
		return estimators.Restriction{}, setting.Wrong("hypothesis", cause, m.P())
	}
	rank := h.Rank
	if rank == nil {
		_, err := m.Rank(1)
		if err != nil {
			return estimators.Restriction{}, err
		}
		rank = m.Settings.Rank
	}
	if err := setting.Between("hypothesis.rank", *rank, 0, m.P()); err != nil {
		return estimators.Restriction{}, err
	}
	h.Rank, h.Statistic, h.Drift = nil, "", nil
	restriction, err := h.Impose(m.Model, *rank)
	return restriction, setting.At("hypothesis", err)
}
