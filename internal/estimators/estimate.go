package estimators

import (
	"cmp"
	"errors"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Estimate holds the parameters of a model, estimated or true.
type Estimate struct {
	// Alpha is p x r and Beta is q x r. Both are nil at rank 0.
	Alpha, Beta *mat.Dense
	// Gamma has one p x p matrix for each lagged difference.
	Gamma []*mat.Dense
	// Phi has one column for each of the model's PhiNames, or is nil.
	Phi *mat.Dense
	// Omega is the covariance of the errors; an estimate divides by T.
	Omega *mat.SymDense
	// Residuals is T x p. It and LogLikelihood belong to a sample.
	Residuals     *mat.Dense
	LogLikelihood float64
}

// Normalize rotates alpha and beta, in place, so that the first r rows of beta
// are the identity. It changes nothing, and says so, if they are singular.
func (e *Estimate) Normalize() error {
	r := Width(e.Beta)
	if r == 0 {
		return nil
	}
	top := mat.DenseCopyOf(block(e.Beta, 0, 0, r, r))
	// Rows are scaled first, so that the units of the data decide nothing.
	scale := make([]float64, r)
	for i := range r {
		scale[i] = 1 / mat.Norm(top.RowView(i), 2)
	}
	var inverse mat.Dense
	err := inverse.Inverse(Product(mat.NewDiagDense(r, scale), top))
	if err != nil || !(mat.Norm(&inverse, 2) < 1/collinear) {
		return errors.New("beta cannot be normalised on the first variables")
	}
	e.Alpha, e.Beta = Product(e.Alpha, top.T()), Product(Product(e.Beta, &inverse), mat.NewDiagDense(r, scale))
	block(e.Beta, 0, 0, r, r).Copy(Identity(r))
	return nil
}

// Pi returns alpha beta', which is p x q, or p x p zeros at rank 0.
func (e *Estimate) Pi() *mat.Dense {
	if e.Beta == nil {
		return mat.NewDense(e.Omega.SymmetricDim(), e.Omega.SymmetricDim(), nil)
	}
	return Product(e.Alpha, e.Beta.T())
}

// Levels returns A_1, ..., A_k of the VAR in levels:
// A_1 = I + Pi + Gamma_1, A_j = Gamma_j - Gamma_{j-1}, A_k = -Gamma_{k-1}.
func (e *Estimate) Levels() []*mat.Dense {
	p := e.Omega.SymmetricDim()
	a := []*mat.Dense{Identity(p)}
	a[0].Add(a[0], columns(e.Pi(), 0, p))
	for j, gamma := range e.Gamma {
		a[j].Add(a[j], gamma)
		var next mat.Dense
		next.Scale(-1, gamma)
		a = append(a, &next)
	}
	return a
}

// Companion returns the matrix of the first-order form of a VAR in levels.
func Companion(levels []*mat.Dense) *mat.Dense {
	p := height(levels[0])
	n := p * len(levels)
	companion := mat.NewDense(n, n, nil)
	for j, a := range levels {
		block(companion, 0, j*p, p, p).Copy(a)
	}
	for i := p; i < n; i++ {
		companion.Set(i, i-p, 1)
	}
	return companion
}

// Roots returns the eigenvalues of a companion matrix, by falling modulus.
func Roots(companion mat.Matrix) ([]complex128, error) {
	var eigen mat.Eigen
	if !(mat.Norm(companion, 1) < 1e150) || !eigen.Factorize(companion, mat.EigenNone) {
		return nil, errors.New("the roots could not be computed")
	}
	roots := eigen.Values(nil)
	slices.SortStableFunc(roots, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	return roots, nil
}
