package inference

import (
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Tester carries out a test on one sample in each lane. Corrections and
// bootstraps start from its fit. It is not safe for concurrent use.
type Tester struct {
	*Test
	Fit *batch.Fit

	estimates [2]*batch.Estimate
	// loads counts the calls of Load; estimated says which of them each estimate belongs to.
	loads     int
	estimated [2]int
}

// NewTester readies the test for samples with T periods in the regression.
func (t *Test) NewTester(T int) *Tester {
	fit := batch.NewFit(batch.NewSample(t.Model, T, t.Null.Rank), batch.Broadcast(t.Null), batch.Broadcast(t.Alternative), true)
	// The statistic that is reported is worth more starts than a bootstrap draw.
	fit.Solver.ExtraStarts = switching.ThoroughStarts
	return &Tester{Test: t, Fit: fit}
}

// Load fits new samples in the first n lanes.
func (t *Tester) Load(n int, at func(row, column int) *lanes.Vec) {
	t.loads++
	t.Fit.Load(at)
	t.Fit.Run(n)
}

// Statistic returns the likelihood ratio statistic of a lane.
func (t *Tester) Statistic(lane int) (float64, error) { return t.Fit.LR[lane], t.Fit.Errs[lane] }

func (e Estimates) side() batch.Side {
	if e == Unrestricted {
		return batch.Alternative
	}
	return batch.Null
}

// estimate returns the parameters of the samples that are loaded.
func (t *Tester) estimate(side batch.Side) *batch.Estimate {
	if t.estimates[side] == nil {
		t.estimates[side] = t.Fit.NewEstimate(side)
	}
	if t.estimated[side] != t.loads {
		t.estimates[side].Run()
		t.estimated[side] = t.loads
	}
	return t.estimates[side]
}
