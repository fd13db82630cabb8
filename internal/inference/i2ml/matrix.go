package i2ml

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// matrix is stored column after column, and may have no columns. A fit takes
// hundreds of products of a few elements, on which gonum's overhead would be most of the time.
type matrix struct {
	rows, cols int
	data       []float64
}

func (a matrix) col(j int) []float64     { return a.data[j*a.rows : (j+1)*a.rows] }
func (a matrix) at(i, j int) float64     { return a.data[j*a.rows+i] }
func (a matrix) set(i, j int, x float64) { a.data[j*a.rows+i] = x }

// columns views n columns from column j on.
func (a matrix) columns(j, n int) matrix {
	return matrix{rows: a.rows, cols: n, data: a.data[j*a.rows : (j+n)*a.rows]}
}

// dense returns a copy, or nil if there are no columns.
func (a matrix) dense() *mat.Dense {
	if a.cols == 0 {
		return nil
	}
	return mat.DenseCopyOf(mat.NewDense(a.cols, a.rows, a.data).T())
}

// addScaled sets y += c x.
func addScaled(y []float64, c float64, x []float64) {
	for i, v := range x {
		y[i] += c * v
	}
}

func scale(x []float64, c float64) {
	for i := range x {
		x[i] *= c
	}
}

// addProduct sets a += sign b c.
func (a matrix) addProduct(sign float64, b, c matrix) {
	for j := range a.cols {
		for k, weight := range c.col(j) {
			addScaled(a.col(j), sign*weight, b.col(k))
		}
	}
}

// divide sets a = a R^-1, for an upper triangular R.
func (a matrix) divide(r matrix) {
	for j := range a.cols {
		for i := range j {
			addScaled(a.col(j), -r.at(i, j), a.col(i))
		}
		scale(a.col(j), 1/r.at(j, j))
	}
}

// solve sets a = R^-1 a, for an upper triangular R.
func (a matrix) solve(r matrix) {
	for j := range a.cols {
		x := a.col(j)
		for i := a.rows - 1; i >= 0; i-- {
			x[i] /= r.at(i, i)
			addScaled(x[:i], -x[i], r.col(i)[:i])
		}
	}
}

// orthogonalize rotates pairs of a's columns until all are orthogonal (Hestenes
// 1958), and puts the longest first. It does the same to the columns of v.
func (a matrix) orthogonalize(v matrix) {
	const maxSweeps = 30
	for sweep, turned := 0, true; turned && sweep < maxSweeps; sweep++ {
		turned = false
		for j := range a.cols {
			for i := range j {
				x, y := a.col(i), a.col(j)
				xx, xy, yy := regress.Dot(x, x), regress.Dot(x, y), regress.Dot(y, y)
				if xx < yy || xy*xy > 1e-22*xx*yy+1e-40*xx*xx {
					// This is the angle that leaves the first column as long as can be.
					cos, sin := halfAngle(xx-yy, 2*xy)
					rotate(x, y, cos, sin)
					rotate(v.col(i), v.col(j), cos, sin)
					turned = true
				}
			}
		}
	}
}

// halfAngle returns the cosine and sine of half the angle of the point (x, y).
func halfAngle(x, y float64) (cos, sin float64) {
	radius := math.Sqrt(x*x + y*y)
	cos, sin = radius+x, y
	if x < 0 {
		cos, sin = y, radius-x
	}
	length := 1 / math.Sqrt(cos*cos+sin*sin)
	return cos * length, sin * length
}

func rotate(x, y []float64, cos, sin float64) {
	for i := range x {
		x[i], y[i] = cos*x[i]+sin*y[i], cos*y[i]-sin*x[i]
	}
}

// arena hands out matrices, which are valid until its reset.
type arena struct {
	memory []float64
	used   int
}

func (w *arena) reset() { w.used = 0 }

func (w *arena) zeros(rows, cols int) matrix {
	n := rows * cols
	if w.used+n > len(w.memory) {
		w.memory, w.used = make([]float64, 2*(len(w.memory)+n)), 0
	}
	data := w.memory[w.used : w.used+n]
	w.used += n
	clear(data)
	return matrix{rows: rows, cols: cols, data: data}
}

func (w *arena) identity(n int) matrix {
	a := w.zeros(n, n)
	for i := range n {
		a.set(i, i, 1)
	}
	return a
}

func (w *arena) from(a mat.Matrix) matrix {
	b := w.zeros(a.Dims())
	for j := range b.cols {
		mat.Col(b.col(j), j, a)
	}
	return b
}

func (w *arena) block(a matrix, i, j, rows, cols int) matrix {
	b := w.zeros(rows, cols)
	for k := range cols {
		copy(b.col(k), a.col(j + k)[i:])
	}
	return b
}

func (w *arena) clone(a matrix) matrix { return w.block(a, 0, 0, a.rows, a.cols) }

func (w *arena) stack(top, bottom matrix) matrix {
	a := w.zeros(top.rows+bottom.rows, top.cols)
	for j := range a.cols {
		copy(a.col(j), top.col(j))
		copy(a.col(j)[top.rows:], bottom.col(j))
	}
	return a
}

func (w *arena) transpose(a matrix) matrix {
	b := w.zeros(a.cols, a.rows)
	for j := range a.cols {
		for i, x := range a.col(j) {
			b.set(j, i, x)
		}
	}
	return b
}

// product returns a b.
func (w *arena) product(a, b matrix) matrix {
	c := w.zeros(a.rows, b.cols)
	c.addProduct(1, a, b)
	return c
}

// cross returns a'b.
func (w *arena) cross(a, b matrix) matrix {
	c := w.zeros(a.cols, b.cols)
	for j := range b.cols {
		for i := range a.cols {
			c.set(i, j, regress.Dot(a.col(i), b.col(j)))
		}
	}
	return c
}

// orthonormalize replaces a by the Q of a = Q R, by modified Gram-Schmidt, and returns R.
func (w *arena) orthonormalize(a matrix) matrix {
	r := w.zeros(a.cols, a.cols)
	for j := range a.cols {
		x := a.col(j)
		for i := range j {
			r.set(i, j, regress.Dot(a.col(i), x))
			addScaled(x, -r.at(i, j), a.col(i))
		}
		r.set(j, j, math.Sqrt(regress.Dot(x, x)))
		scale(x, 1/r.at(j, j))
	}
	return r
}

// project returns the coefficients and residuals of y on orthonormal columns.
func (w *arena) project(y, basis matrix) (coefficients, residuals matrix) {
	coefficients, residuals = w.cross(basis, y), w.clone(y)
	residuals.addProduct(-1, basis, coefficients)
	return coefficients, residuals
}

// solveNormal overwrites g with a solution x of the normal equations A x = g, and
// the upper triangle of A with its Cholesky factor. An unknown whose column
// depends on the earlier ones is set to zero.
func solveNormal(a, g matrix) {
	const dependent = 1e-12
	for j := range a.cols {
		column := a.col(j)
		for i := range j {
			column[i] = (column[i] - regress.Dot(a.col(i)[:i], column)) / a.at(i, i)
		}
		left := column[j] - regress.Dot(column[:j], column)
		if left > dependent*column[j] {
			column[j] = math.Sqrt(left)
		} else {
			column[j] = math.Inf(1)
		}
		g.data[j] = (g.data[j] - regress.Dot(column[:j], g.data)) / column[j]
	}
	g.solve(a)
}
