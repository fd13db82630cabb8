package inference

import (
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// Tester carries out a test on all samples of a window at once, when one of them is first asked
// for. Corrections and bootstraps start from its fit. It is not safe for concurrent use.
type Tester struct {
	*Test
	Fit *batch.Fit

	window    *sample.Window
	fitted    sample.Once
	estimates [2]*batch.Estimate
	estimated [2]sample.Once
}

// NewTester readies the test for a window with the columns that the model is fitted to.
func (t *Test) NewTester(w *sample.Window) *Tester {
	samples := batch.NewSample(t.Model, w.T, t.Null.Rank)
	fit := batch.NewFit(samples, batch.Broadcast(t.Null), batch.Broadcast(t.Alternative), true)
	// The statistic that is reported is worth more starts than a bootstrap draw.
	fit.Solver.ExtraStarts = switching.ThoroughStarts
	return &Tester{Test: t, Fit: fit, window: w}
}

func (t *Tester) update() {
	t.fitted.Do(t.window.Batch, func() {
		t.Fit.Load(t.window.At)
		t.Fit.Run(t.window.Batch.Used)
	})
}

// Statistic returns the likelihood ratio statistic of a lane.
func (t *Tester) Statistic(lane int) (float64, error) {
	t.update()
	return t.Fit.LR[lane], t.Fit.Errs[lane]
}

func (e Estimates) side() batch.Side {
	if e == Unrestricted {
		return batch.Alternative
	}
	return batch.Null
}

// estimate returns the parameters of the window's current samples.
func (t *Tester) estimate(side batch.Side) *batch.Estimate {
	t.update()
	if t.estimates[side] == nil {
		t.estimates[side] = t.Fit.NewEstimate(side)
	}
	t.estimated[side].Do(t.window.Batch, t.estimates[side].Run)
	return t.estimates[side]
}
