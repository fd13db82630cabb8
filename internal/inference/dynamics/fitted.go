package dynamics

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Levels returns the VAR in levels of an error correction model.
func Levels(e *estimators.Estimate) VAR {
	return VAR{A: e.Levels(), Omega: e.Omega, ErrorCorrection: e}
}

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
