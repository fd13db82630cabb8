package diagnostics

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// withLaggedResiduals adds lags of the residuals to the regression, with zeros
// before the sample, and returns the moments of z that are left.
func (r *Regression) withLaggedResiduals(lags int) (*mat.SymDense, error) {
	r.right.Reset(0, r.Periods).Append(&r.x)
	for lag := 1; lag <= lags; lag++ {
		for j := range r.Equations {
			copy(r.right.Add()[lag:], r.z.Col(j))
		}
	}
	if err := r.ls.Fit(&r.z, &r.right); err != nil {
		return nil, err
	}
	return r.ls.Covariance(1), nil
}

// Left returns the residual degrees of freedom once so many lags of the residuals are added.
func (s Shape) Left(lags int) int { return s.Periods - s.Regressors - s.Equations*lags }

// LM is the Breusch-Godfrey statistic T (n - tr A0^-1 A1), where A0 and A1 are the
// residual moments without and with lags of the residuals. Its limit is chi-squared(lags n^2).
func (r *Regression) LM(lags int) (float64, error) {
	after, err := r.withLaggedResiduals(lags)
	if err != nil {
		return 0, err
	}
	return float64(r.Periods) * (float64(r.Equations) - mat.Trace(after)), nil
}

// Rao is Rao's F for the same regression (Edgerton and Shukur 1999).
func (r *Regression) Rao(lags int) (float64, error) {
	after, err := r.withLaggedResiduals(lags)
	if err != nil {
		return 0, err
	}
	return r.raoStatistic(after, r.Equations*lags, r.Left(lags))
}

// RaoF is the distribution of Rao.
func (s Shape) RaoF(lags int) F {
	f, _ := s.rao(s.Equations*lags, s.Left(lags))
	return f
}

// Theil is v (tr A1^-1 A0 - n)/(lags n^2) for the same regression, which leaves v degrees of freedom.
func (r *Regression) Theil(lags int) (float64, error) {
	after, err := r.withLaggedResiduals(lags)
	if err != nil {
		return 0, err
	}
	trace, err := inverseTrace(after)
	return float64(r.Left(lags)) * (trace - float64(r.Equations)) / r.TheilF(lags).Numerator, err
}

// TheilF is the distribution of Theil.
func (s Shape) TheilF(lags int) F {
	return F{Numerator: float64(lags * s.Equations * s.Equations), Denominator: float64(s.Equations * s.Left(lags))}
}

// Portmanteau is T sum_j tr(C_j' C_0^-1 C_j C_0^-1) over the first autocovariances of
// the residuals. The adjusted form weights term j by T/(T - j) (Hosking 1980).
func (r *Regression) Portmanteau(lags int, adjusted bool) (statistic float64) {
	T := r.Periods
	for lag := 1; lag <= lags; lag++ {
		weight := float64(T)
		if adjusted {
			weight *= float64(T) / float64(T-lag)
		}
		for i := range r.Equations {
			for j := range r.Equations {
				correlation := regress.Dot(r.z.Col(i)[lag:], r.z.Col(j))
				statistic += weight * correlation * correlation
			}
		}
	}
	return statistic
}

// PortmanteauDF is n^2 (lags - k + 1) - n r (Brüggemann, Lütkepohl and Saikkonen 2006).
func (s Shape) PortmanteauDF(lags int) int { return s.Equations * (s.Equations*lags - s.Dynamic) }

// Products counts the distinct products of two residuals, N = n (n + 1)/2.
func (s Shape) Products() int { return s.Equations * (s.Equations + 1) / 2 }

// ARCH regresses the products of the residuals on a constant and lags of all of them.
// The statistic is (T - lags)(N - tr A0^-1 A1), and its limit chi-squared(lags N^2).
func (r *Regression) ARCH(lags int) (float64, error) {
	products := mat.NewDense(r.Periods, r.Products(), nil)
	column := 0
	for i := range r.Equations {
		for j := range i + 1 {
			for t, z := range r.z.Col(i) {
				products.Set(t, column, z*r.z.Col(j)[t])
			}
			column++
		}
	}
	r.left.Reset(lags, r.Periods).Lags(products, 0, 0)
	if err := r.ls.Fit(&r.left, r.right.Reset(lags, r.Periods).Polynomial(1)); err != nil {
		return 0, err
	}
	before, err := regress.NewRoot(r.ls.Covariance(1))
	if err != nil {
		return 0, err
	}
	if err := r.ls.Fit(&r.left, r.right.Lags(products, 1, lags)); err != nil {
		return 0, err
	}
	return float64(r.Periods-lags) * (float64(r.Products()) - mat.Trace(before.Solve(r.ls.Covariance(1)))), nil
}
