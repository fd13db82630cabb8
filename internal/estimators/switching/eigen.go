package switching

import "math"

// The residual |Av - (v'Av) v|, relative to the eigenvalue, from which one more
// inverse iteration is enough. That iteration squares the error. Inside a run
// the next sweep refines the vector anyway.
const (
	exactResidual = 1e-9
	sweepResidual = 1e-4
)

// eigen solves small symmetric positive semidefinite eigenproblems.
type eigen struct {
	n                  int
	a, factor, vectors []float64
	image, pivots      []float64
}

func newEigen(q int) eigen {
	return eigen{
		a: make([]float64, q*q), factor: make([]float64, q*q), vectors: make([]float64, q*q),
		image: make([]float64, q), pivots: make([]float64, q),
	}
}

// resize returns the n x n matrix, for the caller to fill.
func (e *eigen) resize(n int) []float64 {
	e.n = n
	return e.a[:n*n]
}

// leading returns the eigenvector of the largest eigenvalue, which is at most
// ceiling, by inverse iteration from v, which it overwrites. A shift is used
// only if shift - A is positive definite, so the iteration cannot settle on
// another eigenvalue.
func (e *eigen) leading(v []float64, ceiling, tolerance float64) []float64 {
	n := e.n
	if n > 2 && normalize(v) > 0 {
		below, above := 0.0, ceiling*(1+1e-12)
		image := e.image[:n]
		for range 30 {
			for i := range image {
				image[i] = dot(v, e.a[i*n:])
			}
			quotient := dot(v, image)
			addScaled(image, -quotient, v)
			residual := math.Sqrt(dot(image, image))
			shift := min(quotient*(1+1e-13)+residual, above)
			near := shift > below
			if !near {
				shift = (below + above) / 2
			}
			for !e.factorShifted(shift) {
				if !(above-shift > 1e-13*above) {
					e.decompose()
					return e.takeLargest()
				}
				below, shift, near = shift, (shift+above)/2, false
			}
			above = shift
			e.solve(v)
			normalize(v)
			if near && residual <= tolerance*quotient {
				return v
			}
		}
	}
	e.decompose()
	return e.takeLargest()
}

// factorShifted computes shift - A = L diag(1/pivots) L', and reports whether
// that matrix is positive definite.
func (e *eigen) factorShifted(shift float64) bool {
	n, scaled := e.n, e.image
	for i := range n {
		row, a := e.factor[i*n:i*n+i], e.a[i*n:i*n+i+1]
		pivot := shift - a[i]
		for j := range row {
			x := -a[j] - dot(scaled[:j], e.factor[j*n:])
			scaled[j], row[j] = x, x*e.pivots[j]
			pivot -= x * row[j]
		}
		if !(pivot > 0) {
			return false
		}
		e.pivots[i] = 1 / pivot
	}
	return true
}

func (e *eigen) solve(v []float64) {
	n := e.n
	for i := 1; i < n; i++ {
		v[i] -= dot(v[:i], e.factor[i*n:])
	}
	for i := range v {
		v[i] *= e.pivots[i]
	}
	for i := n - 1; i > 0; i-- {
		addScaled(v[:i], -v[i], e.factor[i*n:])
	}
}

// decompose diagonalises the matrix by cyclic Jacobi rotations.
func (e *eigen) decompose() {
	n, a, vectors := e.n, e.a, e.vectors[:e.n*e.n]
	clear(vectors)
	for i := range n {
		vectors[i*n+i] = 1
	}
	for sweep, rotated := 0, true; rotated && sweep < 50; sweep++ {
		rotated = false
		for i := range n {
			for j := range i {
				off, ii, jj := a[i*n+j], a[i*n+i], a[j*n+j]
				if !(math.Abs(off) > 1e-14*(ii+jj)) {
					continue
				}
				rotated = true
				half := (jj - ii) / 2
				t := off / (half + math.Copysign(math.Sqrt(half*half+off*off), half))
				c := 1 / math.Sqrt(1+t*t)
				rotate(a[i*n:i*n+n], a[j*n:], c, t*c)
				rotate(vectors[i*n:i*n+n], vectors[j*n:], c, t*c)
				a[i*n+i], a[j*n+j], a[i*n+j], a[j*n+i] = ii-t*off, jj+t*off, 0, 0
				for k := range n {
					a[k*n+i], a[k*n+j] = a[i*n+k], a[j*n+k]
				}
			}
		}
	}
}

func rotate(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for k := range x {
		x[k], y[k] = c*x[k]-s*y[k], s*x[k]+c*y[k]
	}
}

// takeLargest returns, after decompose, the eigenvector of the largest
// eigenvalue that has not been taken yet.
func (e *eigen) takeLargest() []float64 {
	n, largest := e.n, 0
	for i := 1; i < n; i++ {
		if e.a[i*n+i] > e.a[largest*n+largest] {
			largest = i
		}
	}
	e.a[largest*n+largest] = math.Inf(-1)
	return e.vectors[largest*n:][:n]
}
