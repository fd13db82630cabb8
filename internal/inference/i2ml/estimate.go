package i2ml

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Estimate returns the parameters at a maximum of the loaded sample, written as
// those of an I(1) model with a restricted trend. It leaves out the LogLikelihood.
func (s *Solver) Estimate(m Maximum) (*estimators.Estimate, error) {
	fit, d := s.fit, s.differences
	p, rank := fit.P(), estimators.Width(m.Beta)
	x := new(regress.Columns).Reset(0, fit.T)
	if rank > 0 {
		relations := estimators.Product(fit.Z1, m.Beta)
		relations.Add(relations, estimators.Product(d.Lagged, m.Psi))
		x.Append(relations)
	}
	if m.Tau != nil {
		x.Append(estimators.Product(d.Lagged, m.Tau))
	}
	x.Append(d.Terms).Append(d.LaggedSecond)
	var ls regress.LeastSquares
	if err := ls.Fit(d.Second, x); err != nil {
		return nil, err
	}
	used := 0
	take := func(n int) *mat.Dense {
		if n == 0 {
			return nil
		}
		used += n
		return mat.DenseCopyOf(ls.Coefficients().Slice(used-n, used, 0, p).T())
	}
	e := &estimators.Estimate{Residuals: mat.DenseCopyOf(ls.Residuals()), Omega: ls.Covariance(fit.T)}
	onD := mat.NewDense(p, p+1, nil)
	if m.Tau != nil {
		// This is (alpha, zeta), the coefficients of psi'D and tau'D.
		both := take(rank + estimators.Width(m.Tau))
		onD.Mul(both, estimators.Beside(m.Psi, m.Tau).T())
		if rank > 0 {
			e.Alpha, e.Beta = mat.DenseCopyOf(both.Slice(0, p, 0, rank)), mat.DenseCopyOf(m.Beta)
		}
	}
	e.Phi = estimators.Beside(mat.DenseCopyOf(onD.ColView(p)), take(len(fit.PhiNames())-1))

	// d2x[t-j] = dx[t-j] - dx[t-j-1] adds to one Gamma and takes from the next.
	gamma := estimators.Identity(p)
	gamma.Add(gamma, onD.Slice(0, p, 0, p))
	for range fit.Lags - 2 {
		upsilon := take(p)
		gamma.Add(gamma, upsilon)
		e.Gamma = append(e.Gamma, gamma)
		gamma = upsilon
		gamma.Scale(-1, gamma)
	}
	e.Gamma = append(e.Gamma, gamma)
	return e, nil
}
