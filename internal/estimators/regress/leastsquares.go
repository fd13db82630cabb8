// Package regress is multivariate least squares, ordinary and two-stage, for
// methods that fit a regression in every replication. Its types keep their
// memory between fits, and their sums run in a fixed order.
package regress

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

var (
	// ErrCollinear occurs when a regressor is, to rounding, a combination of the others.
	ErrCollinear = errors.New("the regressors are collinear")
	// ErrTooShort occurs when a regression would leave no degree of freedom.
	ErrTooShort = errors.New("too few observations for the regressors")
	// ErrNotFinite occurs when the data or their squares are infinite or not numbers.
	ErrNotFinite = errors.New("the data are not finite")
)

// collinear is the share of its length that a regressor must keep after the
// earlier ones are removed. Below it, fewer than five digits would be left.
const collinear = 1e-11

// LeastSquares fits Y = X B + E. It factorizes [X Y] = QR by modified
// Gram-Schmidt, which solves the problem as stably as Householder reflections
// do (Björck 1967) and leaves the residuals in place of Y.
//
// The zero value is ready for use. What its methods return is its own memory,
// valid until the next fit.
type LeastSquares struct {
	q, residuals Columns
	k, m         int       // regressors and equations
	r            []float64 // the first k rows of R, each of k+m elements
	b            []float64 // k by m
	work         []float64

	coefficients     mat.Dense
	inverse, moments mat.SymDense
}

// Fit regresses each column of y on x. With no regressors the residuals are y.
func (ls *LeastSquares) Fit(y, x mat.Matrix) error {
	n, k := x.Dims()
	_, m := y.Dims()
	if n <= k {
		return ErrTooShort
	}
	ls.k, ls.m = k, m
	ls.q.Reset(0, n).Append(x)
	ls.residuals.Reset(0, n).Append(y)
	if err := ls.factorize(); err != nil {
		return err
	}
	ls.b = resize(ls.b, k*m)
	for j := range m {
		if !finite(ls.SumOfSquares(j)) {
			return ErrNotFinite
		}
		for i := k - 1; i >= 0; i-- {
			row := ls.row(i)
			sum := row[k+j]
			for l := i + 1; l < k; l++ {
				sum -= row[l] * ls.b[l*m+j]
			}
			ls.b[i*m+j] = sum / row[i]
		}
	}
	return nil
}

func (ls *LeastSquares) row(i int) []float64 { return ls.r[i*(ls.k+ls.m) : (i+1)*(ls.k+ls.m)] }

func (ls *LeastSquares) factorize() error {
	ls.r = resize(ls.r, ls.k*(ls.k+ls.m))
	for i := range ls.k {
		q, row := ls.q.Col(i), ls.row(i)
		left := Dot(q, q)
		whole := left
		for l := range i {
			whole += ls.row(l)[i] * ls.row(l)[i]
		}
		if !finite(whole) {
			return ErrNotFinite
		}
		if left <= collinear*collinear*whole {
			return ErrCollinear
		}
		row[i] = math.Sqrt(left)
		scale := 1 / row[i]
		for t := range q {
			q[t] *= scale
		}
		for j := i + 1; j < ls.k; j++ {
			row[j] = remove(ls.q.Col(j), q)
		}
		for j := range ls.m {
			row[ls.k+j] = remove(ls.residuals.Col(j), q)
		}
	}
	return nil
}

// Coefficient returns the coefficient of regressor i in equation j.
func (ls *LeastSquares) Coefficient(i, j int) float64 { return ls.b[i*ls.m+j] }

// Coefficients returns B, with a row per regressor and a column per equation.
// There must be a regressor.
func (ls *LeastSquares) Coefficients() *mat.Dense {
	copy(Shape(&ls.coefficients, ls.k, ls.m).RawMatrix().Data, ls.b)
	return &ls.coefficients
}

// Residuals returns E.
func (ls *LeastSquares) Residuals() *Columns { return &ls.residuals }

// Basis returns regressor i less its projection on the earlier ones, scaled to
// unit length.
func (ls *LeastSquares) Basis(i int) []float64 { return ls.q.Col(i) }

// Freedom returns the number of observations less the number of regressors.
func (ls *LeastSquares) Freedom() int { return ls.residuals.rows - ls.k }

// SumOfSquares returns the sum of the squared residuals of equation j.
func (ls *LeastSquares) SumOfSquares(j int) float64 {
	return Dot(ls.residuals.Col(j), ls.residuals.Col(j))
}

// Explained returns by how much regressor i lowers the sum of squares of
// equation j when it joins the regressors before it.
func (ls *LeastSquares) Explained(i, j int) float64 {
	z := ls.row(i)[ls.k+j]
	return z * z
}

// Covariance returns E'E / divisor.
func (ls *LeastSquares) Covariance(divisor int) *mat.SymDense {
	return Moments(&ls.moments, &ls.residuals, divisor)
}

// Inverse returns (X'X)⁻¹. There must be a regressor.
func (ls *LeastSquares) Inverse() *mat.SymDense {
	k := ls.k
	ls.work = resize(ls.work, k*k)
	for i := range k {
		ls.inverseRow(ls.work[i*k:(i+1)*k], i)
	}
	return Moments(&ls.inverse, &Columns{rows: k, cols: k, data: ls.work}, 1)
}

// TRatio returns the coefficient of regressor i in equation j over its standard
// error, with the residual variance divided by Freedom.
func (ls *LeastSquares) TRatio(i, j int) float64 {
	ls.work = resize(ls.work, ls.k)
	ls.inverseRow(ls.work, i)
	return ls.Coefficient(i, j) / math.Sqrt(Dot(ls.work, ls.work)*ls.SumOfSquares(j)/float64(ls.Freedom()))
}

// inverseRow writes row i of R⁻¹ over the zeros in dst.
func (ls *LeastSquares) inverseRow(dst []float64, i int) {
	dst[i] = 1
	for l := i; l < ls.k; l++ {
		row := ls.row(l)
		dst[l] /= row[l]
		for j := l + 1; j < ls.k; j++ {
			dst[j] -= dst[l] * row[j]
		}
	}
}

// remove takes the direction of the unit vector q out of x and returns q'x.
func remove(x, q []float64) float64 {
	along := Dot(x, q)
	subtract(x, along, q)
	return along
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// resize returns n zeros, in the memory of s if that is large enough.
func resize(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
