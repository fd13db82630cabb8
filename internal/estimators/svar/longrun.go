// Package svar identifies structural shocks u in the errors e = R u of a fitted
// VAR, and tests causal orderings of those errors.
package svar

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

var (
	// ErrUnitRoot occurs when long-run effects are infinite.
	ErrUnitRoot = errors.New("the VAR has a unit root, so its long-run effects are not finite")
	// ErrSingular occurs when a covariance matrix is not positive definite.
	ErrSingular = errors.New("the error covariance is singular")
)

// LongRun identifies unit-variance shocks by making their long-run effects lower
// triangular, with a positive diagonal (Blanchard and Quah 1989). For the VAR
// with matrices A(j) and error covariance Ω, and C = (I - Σ A(j))⁻¹,
//
//	longRun = chol(C Ω C'),    impact = R = C⁻¹ longRun.
func LongRun(levels []*mat.Dense, omega mat.Symmetric) (impact, longRun *mat.Dense, err error) {
	n := omega.SymmetricDim()
	total := estimators.Identity(n)
	for _, a := range levels {
		total.Sub(total, a)
	}
	var chol mat.Cholesky
	if !chol.Factorize(omega) {
		return nil, nil, ErrSingular
	}
	var effects mat.Dense
	if effects.Solve(total, chol.RawU().T()) != nil {
		return nil, nil, ErrUnitRoot
	}
	// Rotating the effects keeps the digits that forming C Ω C' would lose near a unit root.
	var lq mat.LQ
	lq.Factorize(&effects)
	impact, longRun = new(mat.Dense), new(mat.Dense)
	lq.LTo(longRun)
	for j := range n {
		if longRun.At(j, j) < 0 {
			for i := j; i < n; i++ {
				longRun.Set(i, j, -longRun.At(i, j))
			}
		}
	}
	impact.Mul(total, longRun)
	return impact, longRun, nil
}
