package method

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// LagChoice is the choice of a lag order in each sample.
type LagChoice struct {
	// The orders from MinLags to Most are tried. Without a criterion the order is Most.
	LagCriterion
	Most int
	// Criteria returns a value for each order from 1 to Most. The lowest wins.
	Criteria func(r *Replication) ([]float64, error)
	// Chosen is the detail that reports the order, and Least the lowest order at which
	// the method is defined. ByLags sets them.
	Chosen *Result
	Least  int
}

// LagChoice returns the choice by the model's criterion, as estimators.Fit.LagCriteria
// computes it. The rank is the one under which the modified AIC is taken.
func (m *Model) LagChoice(rank int) LagChoice {
	criteria := func(r *Replication) ([]float64, error) { return m.LagCriteria(m.Rows(r), rank) }
	return LagChoice{LagCriterion: m.Settings.LagCriterion, Most: m.Lags, Criteria: criteria}
}

// LagCriteria returns the model's criterion for each lag order, on some rows.
func (m *Model) LagCriteria(rows *mat.Dense, rank int) ([]float64, error) {
	fit, err := m.Fit(rows)
	if err != nil {
		return nil, err
	}
	return fit.LagCriteria(m.Settings.LagChoice, rank)
}

// RankOrZero is the model's rank, or 0 if it has none.
func (m *Model) RankOrZero() int { return *cmp.Or(m.Settings.Rank, new(0)) }

// AtLags returns the settings of the same model with a fixed lag order.
func (s ModelSettings) AtLags(lags int) ModelSettings {
	s.Lags, s.LagCriterion = lags, LagCriterion{}
	return s
}

// WithModel prepares a method on a VECM, once for each lag order that a sample may choose.
func (c *Cell) WithModel(s ModelSettings, prepare func(*Model) (Analysis, error)) (Analysis, error) {
	longest, err := c.Model(s)
	if err != nil {
		return Analysis{}, err
	}
	return c.ByLags(longest.LagChoice(longest.RankOrZero()), func(lags int) (Analysis, error) {
		model, err := c.Model(s.AtLags(lags))
		if err != nil {
			return Analysis{}, err
		}
		return prepare(model)
	})
}

// ByLags prepares a method for each lag order of a choice. The analysis that it returns
// chooses in each sample, and gives the results of that order with the detail lags. An order
// that lacks a coefficient or a lag that the method needs is not tried, and a warning says so.
func (c *Cell) ByLags(choice LagChoice, prepare func(lags int) (Analysis, error)) (Analysis, error) {
	longest, err := prepare(choice.Most)
	if choice.LagChoice == "" {
		c.Ignore("model.min_lags")
	}
	if err != nil || choice.LagChoice == "" {
		return longest, err
	}
	least := cmp.Or(choice.MinLags, 1)
	if err := setting.Between("model.min_lags", least, 1, choice.Most); err != nil {
		return Analysis{}, err
	}
	byOrder := map[int]Analysis{choice.Most: longest}
	for choice.Least = choice.Most; choice.Least > least; choice.Least-- {
		shorter, err := prepare(choice.Least - 1)
		if err == nil && !slices.EqualFunc(shorter.Results, longest.Results, alike) {
			err = errors.New("the method yields other quantities")
		}
		if err := c.Reserve(0); err != nil {
			return Analysis{}, err
		}
		if err != nil {
			c.Warnf("the lag choice tries no order below %d, where %s; model.min_lags: %[1]d says so",
				choice.Least, setting.Mistakes(err)[0].Cause)
			break
		}
		byOrder[choice.Least-1] = shorter
	}
	return chooseAmong(choice, byOrder), nil
}

func alike(a, b *Result) bool { return a.Name == b.Name && a.Measure == b.Measure && a.HasP == b.HasP }

func chooseAmong(choice LagChoice, byOrder map[int]Analysis) Analysis {
	a := Analysis{LagChoice: &choice}
	for _, result := range byOrder[choice.Most].Results {
		own := *result
		if own.HasP && own.Kind == plan.Test {
			// Critical values may depend on the order, through T. The p-value is that of the chosen one.
			own.Critical = nil
		}
		a.Results = append(a.Results, &own)
	}
	choice.Chosen = a.Number(Lags)
	a.Compute = func(r *Replication) error {
		lags := r.Lags
		if lags == 0 {
			criteria, err := choice.Criteria(r)
			if err != nil {
				return err
			}
			lags = estimators.BestOrder(criteria, choice.Least)
		}
		chosen := byOrder[lags]
		err := chosen.Evaluate(r)
		for i, from := range chosen.Results {
			to := a.Results[i]
			to.Value, to.SE, to.Draws, to.Limit = from.Value, from.SE, from.Draws, from.Limit
			to.p, to.hasOwn = from.p, from.hasOwn
		}
		choice.Chosen.Value = float64(lags)
		return err
	}
	return a
}
