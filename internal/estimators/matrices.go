package estimators

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// gonum has no empty matrices, so nil stands for one with no columns.

// Width counts the columns of a, which may be nil.
func Width(a *mat.Dense) int {
	if a == nil {
		return 0
	}
	return a.RawMatrix().Cols
}

func height(a *mat.Dense) int { return a.RawMatrix().Rows }

func block(a *mat.Dense, i, j, rows, cols int) *mat.Dense {
	if rows == 0 || cols == 0 {
		return nil
	}
	return a.Slice(i, i+rows, j, j+cols).(*mat.Dense)
}

func columns(a *mat.Dense, j, n int) *mat.Dense { return block(a, 0, j, height(a), n) }

// Product multiplies two or more matrices, from left to right.
func Product(a, b mat.Matrix, more ...mat.Matrix) *mat.Dense {
	var ab mat.Dense
	ab.Mul(a, b)
	if len(more) == 0 {
		return &ab
	}
	return Product(&ab, more[0], more[1:]...)
}

// Beside joins the columns of matrices, any of which may be nil.
func Beside(parts ...*mat.Dense) (whole *mat.Dense) {
	for _, part := range parts {
		if whole == nil {
			whole = part
		} else if part != nil {
			var both mat.Dense
			both.Augment(whole, part)
			whole = &both
		}
	}
	return whole
}

// Identity returns the n x n identity matrix.
func Identity(n int) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	for i := range n {
		a.Set(i, i, 1)
	}
	return a
}

// solveLower returns L^-1 b, or L'^-1 b. Unlike mat's solvers it does not mind
// a condition number that comes from the units of the data.
func solveLower(l *mat.Dense, transpose blas.Transpose, b mat.Matrix) *mat.Dense {
	x, raw := mat.DenseCopyOf(b), l.RawMatrix()
	lower := blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: raw.Rows, Data: raw.Data, Stride: raw.Stride}
	blas64.Trsm(blas.Left, transpose, 1, lower, x.RawMatrix())
	return x
}

// lowerFactor returns the L with L L' = a'a, by Householder's QR, so that the
// condition number is not squared. Its diagonal may have any signs.
func lowerFactor(a mat.Matrix) *mat.Dense {
	r := mat.DenseCopyOf(a)
	n := Width(r)
	lapack64.Geqrf(r.RawMatrix(), make([]float64, n), make([]float64, n), n)
	l := mat.NewDense(n, n, nil)
	for i := range n {
		for j := range i + 1 {
			l.Set(i, j, r.At(j, i))
		}
	}
	return l
}

// factorOfIdentityPlus returns the L with L L' = I + a'a.
func factorOfIdentityPlus(a *mat.Dense) *mat.Dense {
	var stacked mat.Dense
	stacked.Stack(a, Identity(Width(a)))
	return lowerFactor(&stacked)
}

// logDet returns log det(L L').
func logDet(l *mat.Dense) (sum float64) {
	for i := range height(l) {
		sum += 2 * math.Log(math.Abs(l.At(i, i)))
	}
	return sum
}

// Bases returns orthonormal bases of the span of a's columns, which must be
// independent, and of its orthogonal complement.
func Bases(a *mat.Dense) (span, complement *mat.Dense) {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(a)
	qr.QTo(&q)
	return columns(&q, 0, Width(a)), columns(&q, Width(a), height(a)-Width(a))
}

// leftSingular returns the squares of a's singular values, one for each row and
// in falling order, with the left singular vectors.
func leftSingular(a mat.Matrix) ([]float64, *mat.Dense, error) {
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDFullU) {
		return nil, nil, errors.New("the singular value decomposition did not converge")
	}
	var u mat.Dense
	svd.UTo(&u)
	squares := make([]float64, height(&u))
	for i, s := range svd.Values(nil) {
		squares[i] = s * s
	}
	return squares, &u, nil
}
