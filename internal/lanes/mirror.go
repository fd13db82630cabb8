package lanes

// Mirror holds copies of matrices, and spreads one lane of the originals over
// all lanes of the copies. That is how one replication becomes many draws.
type Mirror struct{ spreads []func(lane int) }

// Of returns a new matrix that mirrors the original.
func (m *Mirror) Of(original Matrix) Matrix {
	mirrored := NewMatrix(original.Rows, original.Cols)
	m.spreads = append(m.spreads, func(lane int) {
		for j := range original.Cols {
			for i := range original.Rows {
				mirrored.At(i, j).Fill(original.At(i, j)[lane])
			}
		}
	})
	return mirrored
}

// OfTable returns a new table that mirrors the original. Its lanes share their
// memory, so it cannot be the destination of Put.
func (m *Mirror) OfTable(original *Table) *Table {
	mirrored := newSharedTable(original.Rows, original.Cols)
	m.spreads = append(m.spreads, func(lane int) {
		for j := range original.Cols {
			for i := range original.Rows {
				*mirrored.At(i, j, 0) = *original.At(i, j, lane)
			}
		}
	})
	return mirrored
}

// Spread fills the copies from one lane of the originals.
func (m *Mirror) Spread(lane int) {
	for _, spread := range m.spreads {
		spread(lane)
	}
}
