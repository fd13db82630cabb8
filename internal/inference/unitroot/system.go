package unitroot

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// firstOrder is the scratch of the tests that fit a VAR(1) to detrended series.
type firstOrder struct {
	y, x      regress.Columns
	fit       regress.LeastSquares
	detrended mat.Dense
}

// detrend returns the residuals of y on the first terms of 1, t.
func (f *firstOrder) detrend(y *mat.Dense, terms int) (*mat.Dense, error) {
	rows, _ := y.Dims()
	if err := f.fit.Fit(y, f.x.Reset(0, rows).Polynomial(terms)); err != nil {
		return nil, err
	}
	return f.fit.Residuals().CopyTo(&f.detrended), nil
}

// StockWatson is the filtered test for common trends of Stock and Watson (1988).
// It detrends the series, takes the Trends largest principal components, filters
// them by a VAR fitted to their differences, and fits a VAR(1) to the result.
// The statistic is T(Re λ - 1) for one of that VAR's eigenvalues; small values reject.
type StockWatson struct {
	// Terms is 0 for raw series, 1 to demean and 2 to detrend them.
	Terms int
	// Lags counts the lagged differences of the filter.
	Lags int
	// Trends is the number of common trends under the null.
	Trends int
	// Root orders the eigenvalues by real part, from 1 for the largest up to
	// Trends. Root m+1 tests against m trends.
	Root int

	firstOrder
	moments              mat.SymDense
	components, filtered mat.Dense
}

// Test returns the statistic. T is the rows of y less Lags + 1.
func (s *StockWatson) Test(y *mat.Dense) (float64, error) {
	w, err := s.detrend(y, s.Terms)
	if err != nil {
		return 0, err
	}
	_, variables := y.Dims()
	if s.Trends < variables {
		w, err = s.principalComponents(w)
		if err != nil {
			return 0, err
		}
	}
	if s.Lags > 0 {
		w, err = s.filter(w)
		if err != nil {
			return 0, err
		}
	}
	rows, _ := w.Dims()
	if err := s.fit.Fit(s.y.Reset(1, rows).Lags(w, 0, 0), s.x.Reset(1, rows).Lags(w, 1, 1)); err != nil {
		return 0, err
	}
	roots, err := eigenvalues(s.fit.Coefficients())
	if err != nil {
		return 0, err
	}
	slices.SortFunc(roots, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
	return float64(rows-1) * (real(roots[s.Root-1]) - 1), nil
}

func (s *StockWatson) principalComponents(w *mat.Dense) (*mat.Dense, error) {
	rows, variables := w.Dims()
	var eigen mat.EigenSym
	if !eigen.Factorize(regress.Moments(&s.moments, s.fit.Residuals(), rows), true) {
		return nil, ErrNoRoots
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	s.components.Reset()
	s.components.Mul(w, vectors.Slice(0, variables, variables-s.Trends, variables))
	return &s.components, nil
}

// filter returns Π(L)w, where Π(L)Δw is the residual of a VAR in differences.
func (s *StockWatson) filter(w *mat.Dense) (*mat.Dense, error) {
	rows, _ := w.Dims()
	s.y.Reset(s.Lags+1, rows).Differences(w, 0, 0)
	s.x.Reset(s.Lags+1, rows).Differences(w, 1, s.Lags)
	if err := s.fit.Fit(&s.y, &s.x); err != nil {
		return nil, err
	}
	s.filtered.Reset()
	s.filtered.Mul(s.x.Reset(s.Lags, rows).Lags(w, 1, s.Lags), s.fit.Coefficients())
	s.filtered.Sub(s.y.Reset(s.Lags, rows).Lags(w, 0, 0), &s.filtered)
	return &s.filtered, nil
}

// PhillipsOuliaris is the trace test for no cointegration of Phillips and
// Ouliaris (1990), T tr(V M⁻¹). M is the moment matrix of the detrended series
// and V the long-run covariance of the residuals of their VAR(1). Large values reject.
type PhillipsOuliaris struct {
	// Terms is 0 for raw series, 1 to demean and 2 to detrend them.
	Terms int
	// Bandwidth counts the autocovariances in V, weighted by 1 - s/(Bandwidth+1).
	Bandwidth int

	firstOrder
	levels regress.LeastSquares
}

// Test returns the statistic. T is the rows of y less one.
func (p *PhillipsOuliaris) Test(y *mat.Dense) (float64, error) {
	w, err := p.detrend(y, p.Terms)
	if err != nil {
		return 0, err
	}
	rows, variables := w.Dims()
	if err := p.fit.Fit(p.y.Reset(1, rows).Lags(w, 0, 0), p.x.Reset(1, rows).Lags(w, 1, 1)); err != nil {
		return 0, err
	}
	// Regressing nothing on the levels gives the inverse of their moments.
	if err := p.levels.Fit(p.x.Reset(1, rows), &p.y); err != nil {
		return 0, err
	}
	inverse, e, periods := p.levels.Inverse(), p.fit.Residuals(), rows-1
	var trace float64
	for lag := 0; lag <= min(p.Bandwidth, periods-1); lag++ {
		weight := 1.0
		if lag > 0 {
			weight = 2 * (1 - float64(lag)/float64(p.Bandwidth+1))
		}
		for i := range variables {
			for j := range variables {
				trace += weight * regress.Dot(e.Col(i)[lag:], e.Col(j)) * inverse.At(i, j)
			}
		}
	}
	return float64(periods) * trace, nil
}
