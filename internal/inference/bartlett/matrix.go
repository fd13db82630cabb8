package bartlett

// The matrices here are small and a factor is computed once per replication,
// so the overhead and allocations of a matrix library would be most of the cost.

// matrix is a row-major view of scratch space.
type matrix struct {
	data               []float64
	rows, cols, stride int
}

// scratch hands out matrices that stay valid until the next reset.
type scratch struct {
	space []float64
	used  int
}

func (s *scratch) reset() { s.used = 0 }

func (s *scratch) zeros(rows, cols int) matrix {
	start := s.used
	s.used += rows * cols
	if s.used > len(s.space) {
		// Matrices in use keep the old space. The new one has room for them
		// too, so that the next call fits.
		s.space = make([]float64, s.used+s.used/2)
	}
	data := s.space[start:s.used]
	clear(data)
	return matrix{data: data, rows: rows, cols: cols, stride: cols}
}

func (s *scratch) clone(a matrix) matrix {
	b := s.zeros(a.rows, a.cols)
	b.set(a)
	return b
}

func (s *scratch) identity(n int) matrix {
	a := s.zeros(n, n)
	a.addIdentity(1)
	return a
}

func (s *scratch) product(a, b matrix) matrix {
	ab := s.zeros(a.rows, b.cols)
	ab.addProduct(1, a, b)
	return ab
}

func (s *scratch) transpose(a matrix) matrix {
	b := s.zeros(a.cols, a.rows)
	for i := range a.rows {
		for j, x := range a.row(i) {
			b.data[j*b.stride+i] = x
		}
	}
	return b
}

func (a *matrix) row(i int) []float64 { return a.data[i*a.stride:][:a.cols] }

// band is a view of the rows from, ..., to-1.
func (a matrix) band(from, to int) matrix {
	return matrix{data: a.data[min(from*a.stride, len(a.data)):], rows: to - from, cols: a.cols, stride: a.stride}
}

// columns is a view of the columns from, ..., to-1.
func (a matrix) columns(from, to int) matrix {
	return matrix{data: a.data[min(from, len(a.data)):], rows: a.rows, cols: to - from, stride: a.stride}
}

func (a matrix) clear() {
	for i := range a.rows {
		clear(a.row(i))
	}
}

func (a matrix) set(b matrix) {
	for i := range a.rows {
		copy(a.row(i), b.row(i))
	}
}

// add adds w b to a.
func (a matrix) add(w float64, b matrix) {
	for i := range a.rows {
		axpy(a.row(i), w, b.row(i))
	}
}

// addIdentity adds w to the main diagonal of a.
func (a matrix) addIdentity(w float64) {
	for i := range min(a.rows, a.cols) {
		a.data[i*a.stride+i] += w
	}
}

func (a matrix) trace() (sum float64) {
	for i := range a.rows {
		sum += a.data[i*a.stride+i]
	}
	return sum
}

// inner is tr(a'b).
func inner(a, b matrix) (sum float64) {
	for i := range a.rows {
		sum += dot(a.row(i), b.row(i))
	}
	return sum
}

// addProduct adds w b c to a.
func (a matrix) addProduct(w float64, b, c matrix) {
	for i := range a.rows {
		out, left := a.row(i), b.row(i)
		j := 0
		for ; j+4 <= len(out); j += 4 {
			var s0, s1, s2, s3 float64
			at := j
			for _, x := range left {
				right := c.data[at : at+4 : at+4]
				s0 += x * right[0]
				s1 += x * right[1]
				s2 += x * right[2]
				s3 += x * right[3]
				at += c.stride
			}
			out[j] += w * s0
			out[j+1] += w * s1
			out[j+2] += w * s2
			out[j+3] += w * s3
		}
		for ; j < len(out); j++ {
			sum, at := 0.0, j
			for _, x := range left {
				sum += x * c.data[at]
				at += c.stride
			}
			out[j] += w * sum
		}
	}
}

func dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func axpy(y []float64, w float64, x []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += w * v
	}
}

func scale(x []float64, w float64) {
	for i := range x {
		x[i] *= w
	}
}

func swap(x, y []float64) {
	y = y[:len(x)]
	for i := range x {
		x[i], y[i] = y[i], x[i]
	}
}
