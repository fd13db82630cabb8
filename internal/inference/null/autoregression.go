package null

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Autoregression is a fitted VAR in levels,
//
//	x[t] = A_1 x[t-1] + ... + A_k x[t-k] + m[t] + e[t],    var e[t] = Omega.
type Autoregression struct {
	// Levels has the p x p matrices A_1, ..., A_k.
	Levels []*mat.Dense
	// Intercepts has the T rows m[t], and Residuals the T rows e[t]. A bootstrap centres those.
	Intercepts, Residuals *mat.Dense
	Omega                 *mat.SymDense
}

// OfEstimate writes an estimate as an autoregression. The rows are those that it was fitted to.
func OfEstimate(e *estimators.Estimate, rows *mat.Dense) Autoregression {
	levels := e.Levels()
	intercepts := unexplained(levels, rows)
	intercepts.Sub(intercepts, e.Residuals)
	return Autoregression{Levels: levels, Intercepts: intercepts, Residuals: e.Residuals, Omega: e.Omega}
}

// OfSeries returns the autoregression of one series, without an intercept, that has the given
// coefficients of its first, second and later lags, and the given residuals.
func OfSeries(coefficients, residuals []float64) Autoregression {
	T := len(residuals)
	a := Autoregression{Intercepts: mat.NewDense(T, 1, nil), Residuals: mat.NewDense(T, 1, residuals)}
	a.Omega = mat.NewSymDense(1, []float64{regress.Dot(residuals, residuals) / float64(T)})
	for _, coefficient := range coefficients {
		a.Levels = append(a.Levels, mat.NewDense(1, 1, []float64{coefficient}))
	}
	return a
}

// Given returns the autoregression that has the given coefficients. Its intercepts are
// the least squares fit, to what those leave, of some terms with T rows and any number of columns.
func Given(levels []*mat.Dense, rows *mat.Dense, terms mat.Matrix) (Autoregression, error) {
	intercepts := unexplained(levels, rows)
	var fit regress.LeastSquares
	if err := fit.Fit(intercepts, terms); err != nil {
		return Autoregression{}, err
	}
	residuals := mat.DenseCopyOf(fit.Residuals())
	intercepts.Sub(intercepts, residuals)
	T, _ := residuals.Dims()
	return Autoregression{Levels: levels, Intercepts: intercepts, Residuals: residuals, Omega: fit.Covariance(T)}, nil
}

// unexplained returns the T rows x[t] - A_1 x[t-1] - ... - A_k x[t-k].
func unexplained(levels []*mat.Dense, rows *mat.Dense) *mat.Dense {
	p, k := estimators.Width(levels[0]), len(levels)
	end, _ := rows.Dims()
	rest := mat.DenseCopyOf(rows.Slice(k, end, 0, p))
	for i, a := range levels {
		rest.Sub(rest, estimators.Product(rows.Slice(k-1-i, end-1-i, 0, p), a.T()))
	}
	return rest
}

// WithCovariance returns the autoregression whose residuals are L0 L^-1 e[t], where L and L0 are
// the Cholesky factors of the old Omega and of the new. So a null on Omega holds in the
// bootstrap under every scheme (Beran and Srivastava 1985).
func (a Autoregression) WithCovariance(omega *mat.SymDense) (Autoregression, error) {
	var old, wanted mat.Cholesky
	var inverse mat.TriDense
	if !old.Factorize(a.Omega) || !wanted.Factorize(omega) {
		return a, errCovariance
	}
	// Unequal units make the factor ill-conditioned, and its inverse is right all the same.
	_ = inverse.InverseTri(old.RawU())
	a.Residuals, a.Omega = estimators.Product(a.Residuals, &inverse, wanted.RawU()), omega
	return a, nil
}

// Swensen returns the process of Swensen's (2006) bootstrap of a rank. Alpha and beta
// are those of that rank. The short run and the residuals are those of full rank.
func Swensen(model estimators.Model, rank int, rows *mat.Dense) (Autoregression, error) {
	fit, err := model.Fit(rows)
	if err != nil {
		return Autoregression{}, err
	}
	restricted, err := fit.ML(estimators.Restriction{Rank: rank})
	if err != nil {
		return Autoregression{}, err
	}
	mixed, err := fit.ML(estimators.Restriction{Rank: model.P()})
	if err != nil {
		return Autoregression{}, err
	}
	mixed.Alpha, mixed.Beta = restricted.Alpha, restricted.Beta
	// The intercepts are what z1 and z2 explain, apart from the lags of x.
	residuals := mixed.Residuals
	mixed.Residuals = mat.DenseCopyOf(fit.DX)
	if rank > 0 {
		mixed.Residuals.Sub(mixed.Residuals, estimators.Product(fit.Z1, mixed.Beta, mixed.Alpha.T()))
	}
	if fit.Z2 != nil {
		shortRun := mixed.Phi
		for _, gamma := range mixed.Gamma {
			shortRun = estimators.Beside(shortRun, gamma)
		}
		mixed.Residuals.Sub(mixed.Residuals, estimators.Product(fit.Z2, shortRun.T()))
	}
	process := OfEstimate(mixed, rows)
	process.Residuals = residuals
	return process, nil
}

// centred returns a copy in which each column has the mean 0.
func centred(residuals *mat.Dense) *mat.Dense {
	T, p := residuals.Dims()
	result := mat.DenseCopyOf(residuals)
	for j := range p {
		sum := 0.0
		for t := range T {
			sum += residuals.At(t, j)
		}
		for t := range T {
			result.Set(t, j, residuals.At(t, j)-sum/float64(T))
		}
	}
	return result
}
