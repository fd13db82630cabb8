package lanes

// Gram appends the lower triangle of a a', in a new matrix. The columns of a are summed over as periods.
func (p *Program) Gram(a Matrix) Matrix {
	sums := NewMatrix(a.Rows, a.Rows)
	var wanted []Moment
	for i := range a.Rows {
		for j := range i + 1 {
			wanted = append(wanted, Moment{Left: i, Right: j, Sum: sums.At(i, j)})
		}
	}
	p.Moments(a.Period(0), a.Cols, wanted)
	return sums
}

// CholeskyWithLoss appends Cholesky, and the 1 x 1 sum of a[j][j] / L[j][j]^2. That is about
// the factor by which the rounding errors in a are magnified. It is NaN or infinite if a is singular.
func (p *Program) CholeskyWithLoss(a Matrix) (f Triangular, loss Matrix) {
	size := NewMatrix(a.Rows, 1)
	p.Copy(size, a.Diagonal())
	f = p.Cholesky(a)
	p.Scale(size, size, f.Reciprocal)
	return f, p.Product(size.T(), f.Reciprocal)
}
