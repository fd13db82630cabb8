package impact

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Factors holds F and its standard errors. Element (i, j) is the effect of a
// unit change in element j of the state on the summed forecasts of element i.
type Factors struct{ F, SE *mat.Dense }

// Estimator keeps its memory between fits. The zero value is ready for use.
type Estimator struct {
	x  regress.Columns
	ls regress.LeastSquares
}

// Stationary estimates the factors of the state (x_t, ..., x_{t-k+1}).
func (e *Estimator) Stationary(fit *estimators.Fit) (Factors, error) {
	p := fit.P()
	level := mat.DenseCopyOf(fit.Z1.Slice(0, fit.T, 0, p))
	var now mat.Dense
	now.Add(level, fit.DX)
	e.x.Reset(0, fit.T).Append(level)
	for lag := 1; lag < fit.Lags; lag++ {
		level.Sub(level, laggedDifference(fit, lag))
		e.x.Append(level)
	}
	for j := p; j < fit.Q(); j++ {
		e.x.Lag(fit.Z1, j, 0)
	}
	return e.regress(stationaryState(p, fit.Lags), &now, fit)
}

// I1 estimates the factors of the state (dx_t, beta'x_{t-1}, dx_{t-1}, ...,
// dx_{t-k+2}). It treats beta, which is nil at rank 0, as known.
func (e *Estimator) I1(fit *estimators.Fit, beta *mat.Dense) (Factors, error) {
	e.x.Reset(0, fit.T)
	if beta != nil {
		e.x.Append(estimators.Product(fit.Z1, beta))
	}
	for lag := 1; lag < fit.Lags; lag++ {
		e.x.Append(laggedDifference(fit, lag))
	}
	return e.regress(i1State(fit.P(), fit.Lags, top(beta, fit.P())), fit.DX, fit)
}

// regress fits y on the state's regressors, which lead e.x, and on d2.
func (e *Estimator) regress(s state, y mat.Matrix, fit *estimators.Fit) (Factors, error) {
	for j := range fit.PhiNames() {
		e.x.Lag(fit.Z2, j, 0)
	}
	if err := e.ls.Fit(y, &e.x); err != nil {
		return Factors{}, err
	}
	var g *mat.Dense
	var inverseMoments mat.Matrix
	if s.regressors != nil {
		n, _ := s.regressors.Dims()
		g = mat.DenseCopyOf(e.ls.Coefficients().Slice(0, n, 0, fit.P()).T())
		inverseMoments = e.ls.Inverse().SliceSym(0, n)
	}
	f, err := s.factors(g)
	if err != nil {
		return Factors{}, err
	}
	return Factors{f, s.standardErrors(f, e.ls.Covariance(fit.T), inverseMoments)}, nil
}

// OfStationary returns the factors of a VAR with the coefficients A_1, ..., A_k.
func OfStationary(levels []*mat.Dense) (*mat.Dense, error) {
	return stationaryState(estimators.Width(levels[0]), len(levels)).trueFactors(estimators.Beside(levels...))
}

// OfI1 returns the factors of an I(1) model with the given parameters.
func OfI1(e *estimators.Estimate) (*mat.Dense, error) {
	p := e.Omega.SymmetricDim()
	coefficients := estimators.Beside(e.Alpha, estimators.Beside(e.Gamma...))
	return i1State(p, len(e.Gamma)+1, top(e.Beta, p)).trueFactors(coefficients)
}

func laggedDifference(fit *estimators.Fit, lag int) mat.Matrix {
	first := len(fit.PhiNames()) + (lag-1)*fit.P()
	return fit.Z2.Slice(0, fit.T, first, first+fit.P())
}
