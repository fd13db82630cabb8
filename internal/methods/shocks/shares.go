package shocks

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// VarianceShares estimates the shares of shocks in the variances of forecast errors.
type VarianceShares struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Horizons []int    `json:"horizons" doc:"The steps of the forecasts. The default is 1, which is the impact."`
	Of       []string `json:"of,omitempty" doc:"The variables that are forecast. The default is all."`
	To       []string `json:"to,omitempty" doc:"The shocks. The default is all."`

	Shock dynamics.Shock `json:"shock,omitempty" doc:"The kind of shock. The default is orthogonal."`
}

// NewVarianceShares returns the method with its default settings.
func NewVarianceShares() method.Method { return &VarianceShares{Horizons: []int{1}} }

// Prepare implements method.Method.
func (m *VarianceShares) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) { return m.analysis(c, model) })
}

func (m *VarianceShares) analysis(c *method.Cell, model *method.Model) (method.Analysis, error) {
	shock := cmp.Or(m.Shock, dynamics.Orthogonal)
	if shock == dynamics.ForecastError {
		const correlated = "forecast errors are correlated, and so have no shares; take another kind"
		return method.Analysis{}, setting.Wrong("shock", correlated)
	}
	if shock == dynamics.PermanentTransitory {
		if _, err := model.Rank(0); err != nil {
			return method.Analysis{}, err
		}
	}
	shocks := shock.Names(model.Variables, model.AtRank().Rank)
	of, errOf := method.SomeOf("of", m.Of, model.Variables)
	to, errTo := method.SomeOf("to", m.To, shocks)
	if err := errors.Join(errOf, errTo, method.CheckHorizons(m.Horizons, 1)); err != nil {
		return method.Analysis{}, err
	}
	var names []string
	for _, i := range of {
		for _, j := range to {
			for _, h := range m.Horizons {
				names = append(names, fmt.Sprintf("%s.%s.h%d", model.Variables[i], shocks[j], h))
			}
		}
	}
	return byDelta(c, model, names, shock, func(e *estimators.Estimate) (values []float64, err error) {
		shares, err := dynamics.Levels(e).Shares(shock, slices.Max(m.Horizons))
		if err != nil {
			return nil, err
		}
		for _, i := range of {
			for _, j := range to {
				for _, h := range m.Horizons {
					values = append(values, shares[h-1].At(i, j))
				}
			}
		}
		return values, nil
	}), nil
}
