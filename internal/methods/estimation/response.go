package estimation

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// ImpulseResponse reports impulse responses, with bootstrap intervals if it has draws.
type ImpulseResponse struct {
	Settings
	Horizons []int    `json:"horizons" doc:"Periods after the shock. The default is 1."`
	Of       []string `json:"of,omitempty" doc:"The variables that respond. The default is all."`
	To       []string `json:"to,omitempty" doc:"The shocks, by their variables or their own names. The default is all."`

	Shock dynamics.Shock `json:"shock" doc:"The impulse. The default is a unit forecast error."`

	Cumulative bool `json:"cumulative,omitempty" doc:"Sum the responses up to each horizon."`

	Interval dynamics.Interval `json:"interval" doc:"The kind of interval. The default is hall."`

	Draws int `json:"draws,omitempty" doc:"The number of bootstrap samples. Without any there is no interval."`

	Errors bootstrap.Scheme `json:"errors,omitempty" doc:"How the errors are drawn. The default is resample."`

	BlockLength int `json:"block_length,omitempty" doc:"The default is the cube root of T, rounded up."`
}

// NewImpulseResponse returns the method with its default settings.
func NewImpulseResponse() method.Method {
	m := &ImpulseResponse{Settings: Defaults(), Horizons: []int{1}}
	m.Shock, m.Interval = dynamics.ForecastError, dynamics.Hall
	return m
}

// Prepare implements method.Method.
func (m *ImpulseResponse) Prepare(c *method.Cell) (method.Analysis, error) {
	switch {
	case m.Interval == dynamics.Normal:
		c.Ignore("draws", "errors")
		m.Draws = 0
	case m.Draws == 0:
		c.Ignore("errors", "interval")
	}
	if m.Errors != bootstrap.Block {
		c.Ignore("block_length")
	}
	return m.withEstimator(c, func(e estimator) (method.Analysis, error) { return m.prepare(c, e) })
}

// response is that of variable i to a shock in equation j, after h periods.
type response struct {
	*method.Result
	h, i, j int
	// rounding is far above the rounding error of the response, and far below its sampling error.
	rounding float64
}

func (m *ImpulseResponse) prepare(c *method.Cell, e estimator) (method.Analysis, error) {
	var a method.Analysis
	if err := method.CheckHorizons(m.Horizons, 0); err != nil {
		return a, err
	}
	impulse := dynamics.Impulse{Shock: m.Shock, Horizon: slices.Max(m.Horizons), Cumulative: m.Cumulative}
	responses, errResponses := m.addResponses(&a, e, impulse)
	drawing := bootstrap.Settings{Draws: m.Draws, Errors: m.Errors, BlockLength: m.BlockLength}
	intervals, errDraws := dynamics.NewBootstrap(e.Method, impulse, drawing, e.model.Window)
	byDelta := m.Interval == dynamics.Normal
	if byDelta {
		errDraws = errors.Join(errDraws, setting.At("interval", dynamics.CheckDelta(e.Method)))
	}
	c.WarnOfUnknownTruth(a, "")
	a.Compute = func(r *method.Replication) error {
		d, err := intervals.Run(r.Context, r.Lane, c.Samples.Key(r.Lane, "impulse response"))
		if err != nil {
			return err
		}
		var se []*mat.Dense
		if byDelta {
			se, err = dynamics.ResponseErrors(e.Method, e.model.Rows(r), impulse)
			if err != nil {
				return err
			}
		}
		for _, one := range responses {
			one.Value = d.Responses[one.h].At(one.i, one.j)
			if byDelta {
				one.SE, one.HasSE = max(se[one.h].At(one.i, one.j), one.rounding), true
			}
			if m.Draws > 0 {
				one.Draws = d.Draws(one.h, one.i, one.j)
			}
			if one.HasP && !byDelta {
				one.SetP(m.Interval.PValue(one.Value, one.Draws, *one.Truth, one.rounding))
			}
		}
		return nil
	}
	return a, errors.Join(errResponses, errDraws)
}

func (m *ImpulseResponse) addResponses(a *method.Analysis, e estimator, impulse dynamics.Impulse) ([]response, error) {
	names := e.Model.Variables
	of, errOf := method.SomeOf("of", m.Of, names)
	shocks := m.Shock.Names(names, min(e.Restriction.Rank, len(names)))
	to, errTo := method.SomeOf("to", m.To, shocks)
	if err := errors.Join(errOf, errTo); err != nil {
		return nil, err
	}
	var truths []*mat.Dense
	truth, err := e.model.Truth()
	if err == nil && m.Shock.IsDefinedIn(truth, e.Restriction.Rank) {
		truths, err = dynamics.Levels(truth).Responses(impulse)
		if err != nil {
			return nil, setting.At("shock", err)
		}
	}
	var all []response
	for _, i := range of {
		for _, j := range to {
			for _, h := range m.Horizons {
				one := response{h: h, i: i, j: j}
				name := fmt.Sprintf("%s.%s.h%d", names[i], shocks[j], h)
				one.Result = a.Add(plan.Quantity{Kind: plan.Estimate, Name: name})
				if truths != nil {
					one.Truth, one.HasP = new(truths[h].At(i, j)), m.Draws > 0 || m.Interval == dynamics.Normal
					one.rounding = 1e-11 * max(math.Abs(*one.Truth), m.unit(truth.Omega, i, j))
				}
				all = append(all, one)
			}
		}
	}
	return all, nil
}

// unit is the size of an ordinary response of variable i to a shock in equation j.
func (m *ImpulseResponse) unit(omega mat.Symmetric, i, j int) float64 {
	if m.Shock == dynamics.ForecastError {
		return math.Sqrt(omega.At(i, i) / omega.At(j, j))
	}
	return math.Sqrt(omega.At(i, i))
}
