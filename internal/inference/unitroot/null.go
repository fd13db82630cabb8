package unitroot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// UnderNull fits the regression without the filters, so that y has every unit root of D.
// It returns the Initial coefficients of y[t-1], y[t-2], ... and the T residuals.
func (r *Regression) UnderNull(y []float64) (coefficients, residuals []float64, err error) {
	first := r.arrange(y, len(y)-r.Initial())
	if err := r.fit.Fit(&r.y, &r.x); err != nil {
		return nil, nil, err
	}
	for _, c := range r.null.times(r.shortRun(first))[1:] {
		coefficients = append(coefficients, -c)
	}
	return coefficients, slices.Clone(r.fit.Residuals().Col(0)), nil
}

// Criterion returns the information criterion of the regression on the last so many periods of y,
//
//	log s^2 + penalty (lags + tau) / periods,    s^2 = the mean squared residual.
//
// Tau is 0 except in MAIC. There it is the sum over the filters of b^2 f'f / s^2, with b the coefficient
// and f the filter less its deterministic terms (Ng and Perron 2001; Perron and Qu 2007).
func (r *Regression) Criterion(y []float64, periods int, c estimators.Criterion) (float64, error) {
	first := r.arrange(y, periods)
	for _, p := range r.filters {
		p.apply(&r.x, y)
	}
	if err := r.fit.Fit(&r.y, &r.x); err != nil {
		return 0, err
	}
	variance := r.fit.SumOfSquares(0) / float64(periods)
	parameters := float64(r.design.Lags)
	if c == estimators.MAIC {
		b := mat.Col(nil, 0, r.fit.Coefficients())[first:]
		r.y.Reset(0, periods)
		for _, p := range r.filters {
			p.apply(&r.y, y)
		}
		if err := r.fit.Fit(&r.y, r.deterministic(periods)); err != nil {
			return 0, err
		}
		for i := range b {
			parameters += b[i] * b[i] * r.fit.SumOfSquares(i) / variance
		}
	}
	return math.Log(variance) + c.Penalty(periods)*parameters/float64(periods), nil
}

// arrange puts D(L)y over its last periods on the left, and the deterministic
// terms and the lags of D(L)y on the right. It returns the number of those regressors.
func (r *Regression) arrange(y []float64, periods int) int {
	r.null.apply(r.y.Reset(0, periods), y)
	r.x.Reset(0, periods).Append(r.deterministic(periods))
	for _, p := range r.lagged {
		p.apply(&r.x, y)
	}
	_, columns := r.x.Dims()
	return columns
}

// Criterion is that of the residual's regression on the last so many periods.
func (e *EngleGranger) Criterion(y *mat.Dense, periods int, c estimators.Criterion) (float64, error) {
	residual, err := e.static(y)
	if err != nil {
		return 0, err
	}
	return e.residual.Criterion(residual, periods, c)
}
