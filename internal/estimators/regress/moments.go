package regress

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Dot returns x'y, added in an order that depends on the length alone.
func Dot(x, y []float64) float64 {
	var a, b, c, d float64
	y = y[:len(x)]
	for len(x) >= 4 && len(y) >= 4 {
		a += x[0] * y[0]
		b += x[1] * y[1]
		c += x[2] * y[2]
		d += x[3] * y[3]
		x, y = x[4:], y[4:]
	}
	for i := range x {
		a += x[i] * y[i]
	}
	return (a + b) + (c + d)
}

// subtract takes a·y from x. Each element is computed on its own, so the
// library's kernel gives the same bits at any alignment.
func subtract(x []float64, a float64, y []float64) { floats.AddScaled(x, -a, y) }

// Moments sets dst to X'X / divisor and returns it.
func Moments(dst *mat.SymDense, x *Columns, divisor int) *mat.SymDense {
	dst.Reset()
	dst.ReuseAsSym(x.cols)
	for i := range x.cols {
		for j := i; j < x.cols; j++ {
			dst.SetSym(i, j, Dot(x.Col(i), x.Col(j))/float64(divisor))
		}
	}
	return dst
}

// Shape makes m a matrix of zeros, in its own memory if that is large enough.
func Shape(m *mat.Dense, rows, cols int) *mat.Dense {
	m.Reset()
	m.ReuseAs(rows, cols)
	return m
}
