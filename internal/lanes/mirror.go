package lanes

// Mirror holds copies of matrices, and spreads one lane of the originals over
// all lanes of the copies. That is how one replication becomes many draws.
type Mirror struct{ originals, copies []Matrix }

// Of returns a new matrix that mirrors the original.
func (m *Mirror) Of(original Matrix) Matrix {
	m.originals, m.copies = append(m.originals, original), append(m.copies, NewMatrix(original.Rows, original.Cols))
	return m.copies[len(m.copies)-1]
}

// Spread fills the copies from one lane of the originals.
func (m *Mirror) Spread(lane int) {
	for k, original := range m.originals {
		for j := range original.Cols {
			for i := range original.Rows {
				m.copies[k].At(i, j).Fill(original.At(i, j)[lane])
			}
		}
	}
}
