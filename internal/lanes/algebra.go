package lanes

import "math"

// Triangular is a lower triangular matrix with the reciprocals of its diagonal.
// What stands above the diagonal is never read.
type Triangular struct {
	L          Matrix
	Reciprocal Matrix
}

// Cholesky appends the factorisation a = L L', which overwrites the lower
// triangle of a with L. A lane that is not positive definite turns to NaN or infinity.
func (p *Program) Cholesky(a Matrix) Triangular {
	n := a.Rows
	f := Triangular{L: a, Reciprocal: NewMatrix(n, 1)}
	for j := range n {
		column := a.Block(j, j, n-j, 1)
		p.MulSub(column, column, a.Block(j, 0, n-j, j), a.Block(j, 0, 1, j).T())
		p.InvSqrt(f.Reciprocal.Row(j), column.Row(0))
		p.Scale(column, column, f.Reciprocal.Row(j))
	}
	return f
}

// Part views the n x n diagonal block that starts at row i.
func (f Triangular) Part(i, n int) Triangular {
	return Triangular{L: f.L.Block(i, i, n, n), Reciprocal: f.Reciprocal.RowRange(i, n)}
}

// Solve appends x = L^-1 b. It may work in place.
func (p *Program) Solve(x Matrix, f Triangular, b Matrix) {
	for i := range x.Rows {
		p.MulSub(x.Row(i), b.Row(i), f.L.Block(i, 0, 1, i), x.RowRange(0, i))
		p.Scale(x.Row(i), x.Row(i), f.Reciprocal.Row(i))
	}
}

// SolveT appends x = L'^-1 b. It may work in place.
func (p *Program) SolveT(x Matrix, f Triangular, b Matrix) {
	for i := x.Rows - 1; i >= 0; i-- {
		below := x.Rows - i - 1
		p.MulSub(x.Row(i), b.Row(i), f.L.Block(i+1, i, below, 1).T(), x.RowRange(i+1, below))
		p.Scale(x.Row(i), x.Row(i), f.Reciprocal.Row(i))
	}
}

// Full appends a copy of L that has zeros above its diagonal.
func (p *Program) Full(f Triangular) Matrix {
	n := f.L.Rows
	full := NewMatrix(n, n)
	p.Zero(full.Flat()) // the caller may have worked in place in the last run
	for j := range n {
		p.Copy(full.Block(j, j, n-j, 1), f.L.Block(j, j, n-j, 1))
	}
	return full
}

// Product appends a b, in a new matrix.
func (p *Program) Product(a, b Matrix) Matrix {
	dst := NewMatrix(a.Rows, b.Cols)
	p.Mul(dst, a, b)
	return dst
}

// CholeskyOfIdentityPlus appends the Cholesky factor of I + a a'.
func (p *Program) CholeskyOfIdentityPlus(a Matrix) Triangular {
	n := a.Rows
	sum, identity := NewMatrix(n, n), Identity(n)
	for j := range n {
		p.MulAdd(sum.Block(j, j, n-j, 1), identity.Block(j, j, n-j, 1), a.RowRange(j, n-j), a.Row(j).T())
	}
	return p.Cholesky(sum)
}

// Orthonormalize appends Gram-Schmidt on the columns of a, in place. Each
// column is projected twice, which keeps the result orthogonal to rounding
// error (Giraud, Langou and Rozložník 2005).
func (p *Program) Orthonormalize(a Matrix) {
	overlap, scale := NewMatrix(a.Cols, 1), NewMatrix(1, 1)
	for j := range a.Cols {
		column, done := a.Col(j), a.ColRange(0, j)
		for range 2 {
			p.Mul(overlap.RowRange(0, j), done.T(), column)
			p.MulSub(column, column, done, overlap.RowRange(0, j))
		}
		p.Mul(scale, column.T(), column)
		p.InvSqrt(scale, scale)
		p.Scale(column, column, scale)
	}
}

// maxSweeps is far more than Jacobi's method needs for any finite matrix.
const maxSweeps = 40

// Singular appends the one-sided Jacobi method (Hestenes 1958) on a, which must
// have full column rank. It returns the squared singular values, the largest
// n of them first and in falling order. With vectors, the first n columns of a
// become the matching left singular vectors; otherwise a is left undefined.
func (p *Program) Singular(a Matrix, n int, vectors bool) Matrix {
	activity := NewMatrix(1, 1)
	var sweep Program
	sweep.Zero(activity)
	// Pairs with the same sum of indices share no column, so the processor can
	// overlap their square roots.
	for sum := 1; sum <= 2*a.Cols-3; sum++ {
		for i := max(0, sum-a.Cols+1); 2*i < sum; i++ {
			sweep.add(step{op: opRotate, dst: a.Col(i), a: a.Col(sum - i), b: activity, c: zero})
		}
	}
	p.Call(func(int) {
		for range maxSweeps {
			sweep.Run()
			if *activity.At(0, 0) == (Vec{}) {
				return
			}
		}
		for l, turned := range activity.At(0, 0) {
			for j := 0; turned != 0 && j < a.Cols; j++ {
				a.At(0, j)[l] = math.NaN()
			}
		}
	})

	squares := NewMatrix(a.Cols, 1)
	for j := range a.Cols {
		p.Mul(squares.Row(j), a.Col(j).T(), a.Col(j))
	}
	gap, kept := NewMatrix(1, 1), NewMatrix(a.Rows, 1)
	swap := func(x, y Matrix) {
		old := kept.RowRange(0, x.Rows)
		p.Copy(old, x)
		p.Select(x, gap, y, x)
		p.Select(y, gap, old, y)
	}
	for i := range n {
		for j := i + 1; j < a.Cols; j++ {
			p.Sub(gap, squares.Row(j), squares.Row(i))
			swap(squares.Row(i), squares.Row(j))
			if vectors {
				swap(a.Col(i), a.Col(j))
			}
		}
		if vectors {
			p.InvSqrt(gap, squares.Row(i))
			p.Scale(a.Col(i), a.Col(i), gap)
		}
	}
	return squares
}
