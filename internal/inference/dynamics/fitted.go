package dynamics

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Levels returns the VAR in levels of an error correction model.
func Levels(e *estimators.Estimate) VAR { return VAR{A: e.Levels(), Omega: e.Omega} }

// Predict forecasts some steps beyond the sample to which e was fitted. Future
// has a row for each step and a column for each exogenous series, or is nil if
// the model has none.
func Predict(model estimators.Model, e *estimators.Estimate, sample *mat.Dense, steps int, future *mat.Dense) Forecast {
	rows, _ := sample.Dims()
	return Levels(e).Forecast(sample.Slice(0, rows, 0, model.P()), intercepts(model, e, rows-model.Lags, steps, future))
}

// intercepts returns m_t for some periods from regression row first on.
func intercepts(model estimators.Model, e *estimators.Estimate, first, periods int, exogenous *mat.Dense) *mat.Dense {
	p, pi := model.P(), e.Pi()
	m := mat.NewDense(periods, p, nil)
	for t := range periods {
		restricted, unrestricted := model.Terms(first + t)
		if exogenous != nil {
			unrestricted = append(unrestricted, exogenous.RawRowView(t)...)
		}
		row := m.RawRowView(t)
		for i := range row {
			if e.Beta != nil {
				row[i] = regress.Dot(restricted, pi.RawRowView(i)[p:])
			}
			if e.Phi != nil {
				row[i] += regress.Dot(unrestricted, e.Phi.RawRowView(i))
			}
		}
	}
	return m
}

// Bootstrap draws impulse responses by the residual bootstrap (Lütkepohl 2005,
// section 7.7): it resamples the centred residuals, rebuilds the series from
// their initial values, and fits the model again, beta included.
type Bootstrap struct {
	Model estimators.Model
	// Fit is the estimator.
	Fit     func(sample *mat.Dense) (*estimators.Estimate, error)
	Impulse Impulse
	Draws   int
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

// Run fits the sample and draws. Draw n uses the n-th stream under the key, so
// more draws leave the earlier ones as they were. A draw that cannot be fitted
// fails the whole.
func (b Bootstrap) Run(sample *mat.Dense, key random.Key) (Distribution, error) {
	e, responses, err := b.respond(sample)
	if err != nil {
		return Distribution{}, err
	}
	T, p := e.Residuals.Dims()
	k, levels := b.Model.Lags, Levels(e)
	var exogenous *mat.Dense
	if n := len(b.Model.Exogenous); n > 0 {
		exogenous = sample.Slice(k, k+T, p, p+n).(*mat.Dense)
	}
	centred := intercepts(b.Model, e, 0, T, exogenous)
	sum := make([]float64, p)
	for t := range T {
		floats.Add(sum, e.Residuals.RawRowView(t))
	}
	for t := range T {
		floats.AddScaled(centred.RawRowView(t), -1/float64(T), sum)
	}

	d := Distribution{responses, mat.NewDense(len(responses)*p*p, b.Draws, nil)}
	input, redrawn := mat.NewDense(T, p, nil), mat.DenseCopyOf(sample)
	for n := range b.Draws {
		stream := key.Child(uint64(n)).Stream()
		for t := range T {
			floats.AddTo(input.RawRowView(t), centred.RawRowView(t), e.Residuals.RawRowView(stream.Below(T)))
		}
		redrawn.Slice(k, k+T, 0, p).(*mat.Dense).Copy(levels.Continue(sample.Slice(0, k, 0, p), input))
		_, drawn, err := b.respond(redrawn)
		if err != nil {
			return Distribution{}, fmt.Errorf("bootstrap draw %d: %w", n+1, err)
		}
		for h, response := range drawn {
			for at := range p * p {
				d.draws.Set(h*p*p+at, n, response.At(at/p, at%p))
			}
		}
	}
	return d, nil
}

func (b Bootstrap) respond(sample *mat.Dense) (*estimators.Estimate, []*mat.Dense, error) {
	e, err := b.Fit(sample)
	if err != nil {
		return nil, nil, err
	}
	responses, err := Levels(e).Responses(b.Impulse)
	return e, responses, err
}
