package lanes

import (
	"math"
	"unsafe"
)

// Picks holds one column number for each lane.
type Picks [Width]uint32

// NewPicks returns picks for so many periods. It leaves room beyond them, which
// lets compiled code look ahead.
func NewPicks(periods int) []Picks { return make([]Picks, periods, periods+periodsAhead) }

// Table holds a matrix in each lane, for resampling. In a Matrix the numbers of
// one lane lie a Vec apart, so that each costs a line of the cache. In a Table a
// lane's column lies in one piece.
type Table struct {
	Rows, Cols int

	data []float64
	// These are the distances to the next row, column and lane.
	down, across, lane int
}

// NewTable returns a table of zeros.
func NewTable(rows, cols int) *Table {
	height := wholePairs(rows)
	data := make([]float64, height*Width*cols)
	return &Table{Rows: rows, Cols: cols, data: data, down: 1, across: height * Width, lane: height}
}

// newSharedTable returns a table whose lanes all read one matrix.
func newSharedTable(rows, cols int) *Table {
	height := wholePairs(rows)
	return &Table{Rows: rows, Cols: cols, data: make([]float64, height*cols), down: 1, across: height}
}

// wholePairs rounds up, since compiled code moves two rows at a time.
func wholePairs(rows int) int { return rows + rows%2 }

// asTable views the elements of m as a table.
func (m Matrix) asTable() *Table {
	m.requireInside()
	data := unsafe.Slice(&m.At(0, 0)[0], (len(m.data)-m.origin)*Width)
	return &Table{Rows: m.Rows, Cols: m.Cols, data: data, down: m.down * Width, across: m.across * Width, lane: 1}
}

// At returns element (i, j) of one lane.
func (t *Table) At(i, j, lane int) *float64 { return &t.data[i*t.down+j*t.across+lane*t.lane] }

// From views the columns from j on.
func (t *Table) From(j int) *Table {
	rest := *t
	rest.Cols, rest.data = t.Cols-j, t.data[j*t.across:]
	return &rest
}

// Put appends a step that in period t makes the column src column t of the table.
func (p *Program) Put(table *Table, src Matrix) {
	if src.Cols != 1 || src.Rows != table.Rows || table.lane == 0 {
		panic("lanes: shapes do not match")
	}
	p.limit(0, table.Cols)
	if table.Cols > 0 {
		p.add(step{op: opPut, dst: src, a: src, b: zero, c: zero, table: table})
	}
}

// Pick appends a step that in period t gives each lane of the column dst the
// column of the table that picks[t] names for it. A number beyond the table means its last column.
func (p *Program) Pick(dst Matrix, table *Table, picks []Picks) {
	if dst.Cols != 1 || dst.Rows != table.Rows || table.Cols < 1 || int64(table.Cols) > math.MaxUint32 {
		panic("lanes: shapes do not match")
	}
	p.limit(0, len(picks))
	if len(picks) > 0 {
		p.add(step{op: opPick, dst: dst, a: zero, b: zero, c: zero, table: table, picks: picks})
	}
}

// Gather is Pick from a matrix that does not move or overlap dst. It is slower, but needs no table.
func (p *Program) Gather(dst, src Matrix, picks []Picks) {
	if dst.Rows != 0 || src.Rows != 0 {
		p.Pick(dst, src.asTable(), picks)
	}
}
