package judges

import (
	"errors"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// WarpSpeed estimates how often a bootstrap test rejects, from one draw in each replication (Giacomini, Politis and
// White 2013). It yields the statistic and its draw. A report takes the critical value from all the draws of a cell.
//
// It has the settings of a bootstrap test, apart from the number of draws.
type WarpSpeed struct {
	method.TestSettings
	Test method.Other `json:"test,omitempty" doc:"The test that is judged. The default is Johansen's ratio."`

	Estimates inference.Estimates `json:"estimates,omitempty" doc:"The parameters of the bootstrap process."`

	Errors bootstrap.Scheme `json:"errors,omitempty" doc:"How the errors are drawn. The default is resample."`

	BlockLength int `json:"block_length,omitempty" doc:"The default is the cube root of T, rounded up."`

	RepeatLagChoice bool `json:"repeat_lag_choice,omitempty" doc:"Let the test choose its lags again in the draw."`
}

// bootstrapDraw is the detail that holds a replication's one draw.
const bootstrapDraw plan.Measure = "draw"

var errOneSample = errors.New("warp-speed pools the replications of a study, so it cannot judge one sample; " +
	"use bootstrap")

// Prepare implements method.Method.
func (m *WarpSpeed) Prepare(c *method.Cell) (method.Analysis, error) {
	if c.Process.IsData() || c.Observed != nil {
		return method.Analysis{}, errOneSample
	}
	s := Settings{TestSettings: m.TestSettings, Test: m.Test, pooled: true}
	s.BootstrapSettings = method.BootstrapSettings{
		Draws: 1, Estimates: m.Estimates, Errors: m.Errors,
		BlockLength: m.BlockLength, RepeatLagChoice: m.RepeatLagChoice,
	}
	return s.prepare(c, pooled)
}

func pooled(_ *method.Cell, a *method.Analysis, test *method.Result, _ *draws) (verdict, error) {
	statistic := a.Add(plan.Quantity{Kind: plan.Test, Name: test.Name, Tail: test.Tail, ByP: true, Pooled: true})
	statistic.Null.Refusal = "it is a bootstrap itself"
	draw := a.Number(bootstrapDraw)
	draw.Name = test.Name
	return func(_ *method.Replication, d *bootstrap.Draws) (bool, error) {
		statistic.Value, draw.Value = test.Value, d.First[0][0]
		return false, nil
	}, nil
}
