package bartlett

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// negligible is the size, relative to one, below which a pivot is taken for
// the rounding error of a zero.
const negligible = 1e-13

// solve turns the system (A, B), where A is square and in standard units, into
// A^-1 B by elimination with row pivoting, and returns the view that held B.
// A may be indefinite, as the variance of an explosive state is.
func solve(system matrix) (matrix, error) {
	n := system.rows
	for j := range n {
		best, size := j, 0.0
		for i := j; i < n; i++ {
			x := math.Abs(system.data[i*system.stride+j])
			if x > size {
				best, size = i, x
			}
		}
		if size < negligible {
			return matrix{}, ErrSingular
		}
		pivot := system.row(j)[j:]
		if best != j {
			swap(pivot, system.row(best)[j:])
		}
		inverse := 1 / pivot[0]
		for i := j + 1; i < n; i++ {
			row := system.row(i)[j:]
			axpy(row[1:], -row[0]*inverse, pivot[1:])
		}
	}
	solution := system.columns(n, system.cols)
	backSubstitute(system, solution)
	return solution, nil
}

// divide returns a^-1 b.
func (s *scratch) divide(a, b matrix) (matrix, error) {
	system := s.zeros(a.rows, a.cols+b.cols)
	for i := range a.rows {
		row := system.row(i)
		copy(row, a.row(i))
		copy(row[a.cols:], b.row(i))
	}
	return solve(system)
}

// backSubstitute replaces b by U^-1 b, where U is the upper triangle of upper.
func backSubstitute(upper, b matrix) {
	for i := b.rows - 1; i >= 0; i-- {
		row, u := b.row(i), upper.row(i)
		for j := i + 1; j < b.rows; j++ {
			axpy(row, -u[j], b.row(j))
		}
		scale(row, 1/u[i])
	}
}

// upperRoot returns the upper triangular U with U U' = omega. Unlike the lower
// Cholesky factor it makes the last q errors depend on the last q standardised
// shocks alone.
func (s *scratch) upperRoot(omega *mat.SymDense) (matrix, error) {
	p := omega.SymmetricDim()
	root := s.zeros(p, p)
	for j := p - 1; j >= 0; j-- {
		last, variance := root.row(j), omega.At(j, j)
		rest := variance - dot(last[j+1:], last[j+1:])
		if !(rest > negligible*variance) {
			return matrix{}, ErrSingular
		}
		last[j] = math.Sqrt(rest)
		for i := range j {
			row := root.row(i)
			row[j] = (omega.At(i, j) - dot(row[j+1:], last[j+1:])) / last[j]
		}
	}
	return root, nil
}

// orthonormalise makes the rows of a orthonormal, from the first down, and
// returns the lower triangular L for which the old a is L times the new.
func (s *scratch) orthonormalise(a matrix) (matrix, error) {
	lower := s.zeros(a.rows, a.rows)
	for i := range a.rows {
		row, l := a.row(i), lower.row(i)
		before := math.Sqrt(dot(row, row))
		// The second pass removes what rounding left of the earlier rows.
		for range 2 {
			for j := range i {
				along := dot(row, a.row(j))
				axpy(row, -along, a.row(j))
				l[j] += along
			}
		}
		l[i] = math.Sqrt(dot(row, row))
		if !(l[i] > negligible*before) {
			return matrix{}, ErrSingular
		}
		scale(row, 1/l[i])
	}
	return lower, nil
}
