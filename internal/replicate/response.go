package replicate

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// impulseResponse reports impulse responses, with bootstrap intervals if it has draws.
type impulseResponse struct {
	EstimatorSettings
	Horizons    []int             `json:"horizons" doc:"Periods after the shock. The default is 1."`
	Of          []string          `json:"of,omitempty" doc:"The variables that respond. The default is all."`
	To          []string          `json:"to,omitempty" doc:"The variables whose equations are shocked. The default is all."`
	Shock       dynamics.Shock    `json:"shock" doc:"A unit forecast error, which is the default, or a column of the Cholesky factor."`
	Cumulative  bool              `json:"cumulative,omitempty" doc:"Sum the responses up to each horizon."`
	Interval    dynamics.Interval `json:"interval" doc:"The bootstrap interval. The default is hall."`
	Draws       int               `json:"draws,omitempty" doc:"The number of bootstrap samples. Without any there is no interval."`
	Errors      inference.Scheme  `json:"errors,omitempty" doc:"How the errors are drawn. The default is resample."`
	BlockLength int               `json:"block_length,omitempty" doc:"The length of a block. The default is the cube root of T, rounded up."`
}

func newImpulseResponse() Method {
	return &impulseResponse{EstimatorSettings: defaultEstimator, Horizons: []int{1}, Shock: dynamics.ForecastError, Interval: dynamics.Hall}
}

func (m *impulseResponse) Prepare(c *Cell) (Analysis, error) {
	e, err := c.estimator(m.EstimatorSettings)
	if err != nil {
		return Analysis{}, err
	}
	names := e.Model.Variables
	of, errOf := someOf("of", m.Of, names)
	to, errTo := someOf("to", m.To, names)
	if err := errors.Join(errOf, errTo, checkHorizons(m.Horizons, 0)); err != nil {
		return Analysis{}, err
	}
	impulse := dynamics.Impulse{Shock: m.Shock, Horizon: slices.Max(m.Horizons), Cumulative: m.Cumulative}
	bootstrap, err := dynamics.NewBootstrap(e.Method, impulse, inference.BootstrapSettings{Draws: m.Draws, Errors: m.Errors, BlockLength: m.BlockLength}, e.model.Window.T)
	if err != nil {
		return Analysis{}, err
	}
	var truths []*mat.Dense
	if truth, unknown := e.model.Truth(); unknown == nil {
		if truths, err = dynamics.Levels(truth).Responses(impulse); err != nil {
			return Analysis{}, setting.At("shock", err)
		}
	}
	var a Analysis
	var places [][3]int
	for _, i := range of {
		for _, j := range to {
			for _, h := range m.Horizons {
				q := plan.Quantity{Kind: plan.Estimate, Name: fmt.Sprintf("%s.%s.h%d", names[i], names[j], h)}
				if truths != nil {
					q.Truth, q.HasP = new(truths[h].At(i, j)), m.Draws > 0
				}
				a.Quantities, places = append(a.Quantities, q), append(places, [3]int{h, i, j})
			}
		}
	}
	a.Warnings = unknownTruth(a.Quantities, "")
	a.Compute = func(r *Replication, out []float64) error {
		d, err := bootstrap.Run(r.Context, e.model.Window.Sample(r), r.Key("impulse response"))
		if err != nil {
			return err
		}
		out = out[:0]
		for n, at := range places {
			value := d.Responses[at[0]].At(at[1], at[2])
			if out = append(out, value); a.Quantities[n].HasP {
				out = append(out, m.Interval.PValue(value, d.Draws(at[0], at[1], at[2]), *a.Quantities[n].Truth))
			}
		}
		return nil
	}
	return a, nil
}
