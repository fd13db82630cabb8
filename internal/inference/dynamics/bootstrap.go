package dynamics

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// maxKept bounds the numbers that a Distribution holds.
const maxKept = 1 << 25

// Bootstrap draws impulse responses (Lütkepohl 2005, section 7.7). It draws
// errors from the centred residuals, rebuilds the series from their initial
// values, and fits the model again, beta included.
type Bootstrap struct {
	method   *system.Method
	impulse  Impulse
	settings inference.BootstrapSettings
}

// NewBootstrap checks the settings for samples with T periods. With no draws it
// gives the estimate alone.
func NewBootstrap(method *system.Method, impulse Impulse, s inference.BootstrapSettings, T int) (*Bootstrap, error) {
	var err error
	if s.Draws != 0 {
		s, err = s.ResolveDraws(T)
	}
	if p := method.Model.P(); err == nil && s.Draws > maxKept/(p*p*(impulse.Horizon+1)) {
		err = setting.Wrong("draws", "at this horizon the memory allows %d draws", maxKept/(p*p*(impulse.Horizon+1)))
	}
	return &Bootstrap{method, impulse, s}, err
}

// Distribution is an estimate of the responses with its bootstrap draws.
type Distribution struct {
	// Responses has a matrix for each period from 0 to the horizon.
	Responses []*mat.Dense
	draws     *mat.Dense
}

// Draws returns those of element (i, j) in period h.
func (d Distribution) Draws(h, i, j int) []float64 {
	p := estimators.Width(d.Responses[0])
	return d.draws.RawRowView((h*p+i)*p + j)
}

// Run fits the sample and draws. More draws leave the earlier ones as they
// were. A draw that cannot be fitted fails the whole.
func (b *Bootstrap) Run(ctx context.Context, sample *mat.Dense, key random.Key) (Distribution, error) {
	e, responses, err := b.respond(sample)
	if err != nil || b.settings.Draws == 0 {
		return Distribution{Responses: responses}, err
	}
	model, levels := b.method.Model, Levels(e)
	root, err := levels.root()
	if err != nil {
		return Distribution{}, err
	}
	T, p := e.Residuals.Dims()
	k := model.Lags
	var exogenous *mat.Dense
	if n := len(model.Exogenous); n > 0 {
		exogenous = sample.Slice(k, k+T, p, p+n).(*mat.Dense)
	}
	terms := intercepts(model, e, 0, T, exogenous)

	d := Distribution{responses, mat.NewDense(len(responses)*p*p, b.settings.Draws, nil)}
	input, redrawn := mat.NewDense(T, p, nil), mat.DenseCopyOf(sample)
	for n, errors := range b.settings.DrawErrors(centre(e.Residuals), root, key) {
		if err := ctx.Err(); err != nil {
			return Distribution{}, err
		}
		input.Add(terms, errors)
		redrawn.Slice(k, k+T, 0, p).(*mat.Dense).Copy(levels.Continue(sample.Slice(0, k, 0, p), input))
		_, drawn, err := b.respond(redrawn)
		if err != nil {
			return Distribution{}, fmt.Errorf("in a bootstrap draw: %w", err)
		}
		for h, response := range drawn {
			for at := range p * p {
				d.draws.Set(h*p*p+at, n, response.At(at/p, at%p))
			}
		}
	}
	return d, nil
}

func (b *Bootstrap) respond(sample *mat.Dense) (*estimators.Estimate, []*mat.Dense, error) {
	result, err := b.method.Fit(sample)
	if err != nil {
		return nil, nil, err
	}
	responses, err := Levels(&result.Estimate).Responses(b.impulse)
	return &result.Estimate, responses, err
}

// centre takes the mean out of each column, in place.
func centre(residuals *mat.Dense) *mat.Dense {
	T, p := residuals.Dims()
	sum := make([]float64, p)
	for t := range T {
		floats.Add(sum, residuals.RawRowView(t))
	}
	for t := range T {
		floats.AddScaled(residuals.RawRowView(t), -1/float64(T), sum)
	}
	return residuals
}
