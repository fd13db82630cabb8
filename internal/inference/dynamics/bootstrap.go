package dynamics

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// maxKept bounds the numbers that a Distribution holds.
const maxKept = 1 << 25

// Bootstrap draws impulse responses (Lütkepohl 2005, section 7.7). It draws
// errors from the centred residuals, rebuilds the series from their initial
// values, and fits the model again, beta included.
type Bootstrap struct {
	method  *system.Method
	impulse Impulse
	window  *sample.Window
	draws   bootstrap.Bootstrap
}

// NewBootstrap checks the settings for the samples of a window. With no draws it gives the estimate alone.
func NewBootstrap(method *system.Method, impulse Impulse, s bootstrap.Settings, w *sample.Window) (*Bootstrap, error) {
	b := &Bootstrap{method: method, impulse: impulse, window: w}
	if impulse.Shock == PermanentTransitory && !method.Estimator.HasRank() {
		return b, setting.Wrong("shock", "permanent and transitory shocks need an estimator with a rank")
	}
	if s.Draws == 0 {
		return b, nil
	}
	s, err := s.Resolve(w.T)
	most := maxKept / b.responses()
	if err == nil && s.Draws > most {
		err = setting.Wrong("draws", "at this horizon the memory allows %d draws", most)
	}
	b.draws = bootstrap.Bootstrap{Settings: s, NewFit: b.newFit}
	return b, err
}

// responses counts the elements of all periods' matrices.
func (b *Bootstrap) responses() int {
	p := b.method.Model.P()
	return p * p * (b.impulse.Horizon + 1)
}

// Distribution is an estimate of the responses with its bootstrap draws.
type Distribution struct {
	// Responses has a matrix for each period from 0 to the horizon.
	Responses []*mat.Dense
	draws     [][]float64
}

// Draws returns those of element (i, j) in period h.
func (d Distribution) Draws(h, i, j int) []float64 {
	p := estimators.Width(d.Responses[0])
	return d.draws[(h*p+j)*p+i]
}

// Run fits the sample in one lane and draws. Draw n has the n-th stream under the key.
// A draw that cannot be fitted fails the whole. The next call overwrites the draws.
func (b *Bootstrap) Run(ctx context.Context, lane int, key random.Key) (Distribution, error) {
	responses, err := b.respond(b.window.Lane(lane))
	if err != nil || b.draws.Draws == 0 {
		return Distribution{Responses: responses}, err
	}
	draws, err := b.draws.Draw(ctx, lane, bootstrap.Keys{First: key})
	if err != nil {
		return Distribution{}, err
	}
	return Distribution{Responses: responses, draws: draws.First}, nil
}

func (b *Bootstrap) respond(rows *mat.Dense) ([]*mat.Dense, error) {
	result, err := b.method.Fit(rows)
	if err != nil {
		return nil, err
	}
	return Levels(&result.Estimate).Responses(b.impulse)
}

func (b *Bootstrap) newFit() bootstrap.Fit {
	if b.fitsOnLanes() {
		model := null.VECM{Model: b.method.Model, Restriction: b.method.Restriction, Samples: b.window}
		return null.Pair(model, b.onLanes)
	}
	fit := func(rows *mat.Dense) (null.Autoregression, error) {
		result, err := b.method.Fit(rows)
		if err != nil {
			return null.Autoregression{}, err
		}
		return null.OfEstimate(&result.Estimate, rows), nil
	}
	return null.Pair(null.Linear{P: b.method.Model.P(), Samples: b.window, Fit: fit}, b.laneByLane)
}

// laneByLane computes the responses of bootstrap samples by any estimator.
func (b *Bootstrap) laneByLane(samples *sample.Batch) null.Evaluation {
	w, p := b.window.Of(samples), b.method.Model.P()
	all := lanes.NewMatrix(p, b.responses()/p)
	run := func() (bool, error) {
		for lane := range samples.Used {
			responses, err := b.respond(w.Lane(lane))
			if err != nil {
				return false, err
			}
			for h, response := range responses {
				all.ColRange(h*p, p).SetLane(lane, response)
			}
		}
		return false, nil
	}
	return null.Evaluation{Values: all.Vecs(), Run: run}
}
