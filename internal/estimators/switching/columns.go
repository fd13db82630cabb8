package switching

import "math"

// columns is a list of n vectors of length q, stored one after another. The
// matrices here are so small that a general library would spend its time on
// calls and checks.
type columns struct {
	data []float64
	q, n int
}

func newColumns(q, n int) columns { return columns{make([]float64, q*n), q, n} }

func (c *columns) at(j int) []float64 { return c.data[j*c.q : (j+1)*c.q] }

// combine sets v to the sum of weights[j] times column j.
func (c *columns) combine(v, weights []float64) {
	clear(v)
	for j := range c.n {
		addScaled(v, weights[j], c.at(j))
	}
}

// project removes from v its part in the span of the orthonormal columns.
func (c *columns) project(v []float64) {
	for j := range c.n {
		u := c.at(j)
		addScaled(v, -dot(u, v), u)
	}
}

// A lifted basis is orthonormal, and keeps for each of its vectors a source: a
// second vector that has undergone the same linear combinations.
type lifted struct{ basis, source columns }

// newLifted leaves room for a candidate beyond a full basis.
func newLifted(q int) lifted { return lifted{newColumns(q, q+1), newColumns(q, q+1)} }

func (l *lifted) reset() { l.basis.n, l.source.n = 0, 0 }

// candidate returns the places for the next vector and its source.
func (l *lifted) candidate() (v, source []float64) {
	return l.basis.at(l.basis.n), l.source.at(l.basis.n)
}

// accept orthogonalises the candidate against the basis, and adds it unless
// what is left is no longer than tolerance.
func (l *lifted) accept(tolerance float64) bool {
	v, source := l.candidate()
	var length float64
	// A second pass restores the orthogonality that cancellation has cost.
	for range 2 {
		for j := range l.basis.n {
			c := -dot(l.basis.at(j), v)
			addScaled(v, c, l.basis.at(j))
			addScaled(source, c, l.source.at(j))
		}
		length = math.Sqrt(dot(v, v))
		if length > 0.01 {
			break
		}
	}
	if !(length > tolerance) || l.basis.n == l.basis.q {
		return false
	}
	scale(v, 1/length)
	scale(source, 1/length)
	l.basis.n++
	l.source.n++
	return true
}

func dot(x, y []float64) float64 {
	y = y[:len(x)]
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func addScaled(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] += a * x[i]
	}
}

func scale(x []float64, a float64) {
	for i := range x {
		x[i] *= a
	}
}

// normalize scales x to unit length, unless it is zero, and returns the length
// that it had.
func normalize(x []float64) float64 {
	length := math.Sqrt(dot(x, x))
	if length > 0 {
		scale(x, 1/length)
	}
	return length
}
