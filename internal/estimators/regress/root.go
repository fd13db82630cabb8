package regress

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// ErrSingular occurs when a covariance matrix is not positive definite.
var ErrSingular = errors.New("a covariance matrix is singular")

// Root is the lower Cholesky factor L of a covariance matrix. Unlike gonum's
// solvers, it does not mind a condition number that comes from the units of the data.
type Root struct{ *mat.TriDense }

// NewRoot factorizes the lower triangle of a. It fails if a variable keeps under
// 1e-13 of its variance once the earlier ones are held fixed.
func NewRoot(a mat.Matrix) (Root, error) {
	n, _ := a.Dims()
	l := make([]float64, n*n)
	for i := range n {
		row := l[i*n:]
		for j := range i {
			row[j] = (a.At(i, j) - Dot(row[:j], l[j*n:])) / l[j*n+j]
		}
		left := a.At(i, i) - Dot(row[:i], row)
		if !(left > 1e-13*a.At(i, i)) {
			return Root{}, ErrSingular
		}
		row[i] = math.Sqrt(left)
	}
	return Root{TriDense: mat.NewTriDense(n, mat.Lower, l)}, nil
}

// Whiten returns L^-1 b.
func (r Root) Whiten(b mat.Matrix) *mat.Dense {
	x := mat.DenseCopyOf(b)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, r.RawTriangular(), x.RawMatrix())
	return x
}

// Solve returns (L L')^-1 b.
func (r Root) Solve(b mat.Matrix) *mat.Dense {
	x := r.Whiten(b)
	blas64.Trsm(blas.Left, blas.Trans, 1, r.RawTriangular(), x.RawMatrix())
	return x
}

// LogDet returns log det(L L').
func (r Root) LogDet() (sum float64) {
	for i := range r.RawTriangular().N {
		sum += 2 * math.Log(r.At(i, i))
	}
	return sum
}
