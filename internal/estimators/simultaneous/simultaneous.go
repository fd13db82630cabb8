// Package simultaneous estimates a cointegrated VAR of rank r as a system of
// simultaneous equations (Breitung 1995). With x2 the last r variables and x1
// the others,
//
//	dx1[t] = Phi dx2[t] + short-run terms + w1[t]
//	dx2[t] = Pi z1[t]   + short-run terms + w2[t],
//
// so that Phi = alpha1 alpha2⁻¹ and Pi = alpha2 beta'. The lagged levels z1 are
// the instruments of the first block.
package simultaneous

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrNormalization occurs when alpha2 is singular, so that the system has no such form.
var ErrNormalization = errors.New("the last variables do not adjust to every relation")

// Estimator names a way to estimate the system. All three have the same limit.
type Estimator string

const (
	// TwoStage estimates Phi by instrumental variables and Pi by least squares.
	TwoStage Estimator = "2sls"
	// ThreeStage has the same Phi, because the second block is just identified
	// (Zellner and Theil 1962). With P1 and P2 the least-squares coefficients of
	// dx1 and dx2 on z1, and W the two-stage residuals,
	//
	//	Pi = P2 - W2'W1 (W1'W1)⁻¹ (P1 - Phi P2).
	ThreeStage Estimator = "3sls"
	// FullInformation is maximum likelihood, which is Johansen's estimate rewritten.
	FullInformation Estimator = "fiml"
)

// Choices lists the spellings that a study may use.
func (Estimator) Choices() []string {
	return []string{string(TwoStage), string(ThreeStage), string(FullInformation)}
}

// Form holds Phi, which is (p-r) x r, and Pi, which is r x q.
type Form struct{ Phi, Pi *mat.Dense }

// FormOf rewrites alpha and beta, whose rank is from 1 to p - 1.
func FormOf(alpha, beta *mat.Dense) (Form, error) {
	p, r := alpha.Dims()
	alpha2 := alpha.Slice(p-r, p, 0, r)
	var phi, pi mat.Dense
	if phi.Solve(alpha2.T(), alpha.Slice(0, p-r, 0, r).T()) != nil {
		return Form{}, ErrNormalization
	}
	pi.Mul(alpha2, beta.T())
	return Form{Phi: mat.DenseCopyOf(phi.T()), Pi: &pi}, nil
}

// System estimates the form at a Rank from 1 to p - 1. It owns its scratch.
type System struct {
	Estimator Estimator
	Rank      int

	dx1, dx2, regressors, instruments regress.Columns
	first                             regress.TwoStage
	second, reduced, errors           regress.LeastSquares
}

// Estimate returns the form for a fitted sample.
func (s *System) Estimate(fit *estimators.Fit) (Form, error) {
	if s.Estimator == FullInformation {
		e, err := fit.ML(estimators.Restriction{Rank: s.Rank})
		if err != nil {
			return Form{}, err
		}
		return FormOf(e.Alpha, e.Beta)
	}
	p, q, r := fit.P(), fit.Q(), s.Rank
	s.dx1.Reset(0, fit.T).Append(fit.DX.Slice(0, fit.T, 0, p-r))
	s.dx2.Reset(0, fit.T).Append(fit.DX.Slice(0, fit.T, p-r, p))
	s.regressors.Reset(0, fit.T).Append(&s.dx2)
	s.instruments.Reset(0, fit.T).Append(fit.Z1)
	if fit.Z2 != nil {
		s.regressors.Append(fit.Z2)
		s.instruments.Append(fit.Z2)
	}
	if err := s.first.Fit(&s.dx1, &s.regressors, &s.instruments); err != nil {
		return Form{}, err
	}
	if err := s.second.Fit(&s.dx2, &s.instruments); err != nil {
		return Form{}, err
	}
	form := Form{Phi: leading(&s.first.LeastSquares, r), Pi: leading(&s.second, q)}
	if s.Estimator == TwoStage {
		return form, nil
	}
	// The coefficients of W1 on z1 are P1 - Phi P2.
	if err := s.reduced.Fit(s.first.Residuals(), &s.instruments); err != nil {
		return Form{}, err
	}
	if err := s.errors.Fit(s.second.Residuals(), s.first.Residuals()); err != nil {
		return Form{}, err
	}
	var correction mat.Dense
	correction.Mul(s.errors.Coefficients().T(), leading(&s.reduced, q))
	form.Pi.Sub(form.Pi, &correction)
	return form, nil
}

// leading returns the coefficients of the first n regressors, with a row per equation.
func leading(fit *regress.LeastSquares, n int) *mat.Dense {
	b := fit.Coefficients()
	return mat.DenseCopyOf(b.Slice(0, n, 0, b.RawMatrix().Cols).T())
}
