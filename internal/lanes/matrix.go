// Package lanes runs one scalar algorithm on Width problems side by side.
//
// A matrix library spends a small fit's time on overhead. Here every matrix
// element is a Vec with one value for each problem, an algorithm is recorded
// once as a Program of a few primitives, and the program then runs on batch
// after batch without allocating.
//
// Each primitive is defined by its plain Go version in plain.go. An interpreter
// in assembly runs the primitives faster, and a program that has run often is
// compiled (package jit). Both do the same operations in the same order, so all
// paths agree bit for bit, and no lane's result depends on its neighbours.
package lanes

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Width is the number of lanes.
const Width = 16

// Vec holds one number for each lane.
type Vec [Width]float64

// Fill puts x in every lane.
func (v *Vec) Fill(x float64) {
	for l := range v {
		v[l] = x
	}
}

// Matrix is a view of a matrix of Vecs. Views share their elements.
type Matrix struct {
	Rows, Cols int

	data                 []Vec
	origin, down, across int
	// advance is how far the view moves from one period of a run to the next.
	advance int
}

// NewMatrix returns a matrix of zeros whose columns are contiguous.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, data: make([]Vec, rows*cols), down: 1, across: rows}
}

// Constant returns the 1 x 1 matrix with x in every lane.
func Constant(x float64) Matrix {
	m := NewMatrix(1, 1)
	m.At(0, 0).Fill(x)
	return m
}

// Broadcast returns a matrix with a in every lane.
func Broadcast(a mat.Matrix) Matrix {
	m := NewMatrix(a.Dims())
	m.Fill(a)
	return m
}

// Identity returns the n x n identity in every lane.
func Identity(n int) Matrix {
	m := NewMatrix(n, n)
	for i := range n {
		m.At(i, i).Fill(1)
	}
	return m
}

// At returns element (i, j).
func (m Matrix) At(i, j int) *Vec { return &m.data[m.origin+i*m.down+j*m.across] }

// Empty reports whether m has no elements.
func (m Matrix) Empty() bool { return m.Rows == 0 || m.Cols == 0 }

// Block views the given number of rows and columns from element (i, j) on.
func (m Matrix) Block(i, j, rows, cols int) Matrix {
	if min(i, j, rows, cols) < 0 || i+rows > m.Rows || j+cols > m.Cols {
		panic("lanes: block out of range")
	}
	m.origin += i*m.down + j*m.across
	m.Rows, m.Cols = rows, cols
	return m
}

// RowRange views n rows from row i on.
func (m Matrix) RowRange(i, n int) Matrix { return m.Block(i, 0, n, m.Cols) }

// ColRange views n columns from column j on.
func (m Matrix) ColRange(j, n int) Matrix { return m.Block(0, j, m.Rows, n) }

// Row views row i.
func (m Matrix) Row(i int) Matrix { return m.RowRange(i, 1) }

// Col views column j.
func (m Matrix) Col(j int) Matrix { return m.ColRange(j, 1) }

// Element views element (i, j) as a 1 x 1 matrix.
func (m Matrix) Element(i, j int) Matrix { return m.Block(i, j, 1, 1) }

// T views the transpose.
func (m Matrix) T() Matrix {
	m.Rows, m.Cols, m.down, m.across = m.Cols, m.Rows, m.across, m.down
	return m
}

// Diagonal views the diagonal as a column.
func (m Matrix) Diagonal() Matrix {
	m.Rows, m.Cols, m.down = min(m.Rows, m.Cols), 1, m.down+m.across
	return m
}

// Period treats the columns of m as periods. The view is column t in period 0
// of a run, column t+1 in period 1, and so on.
func (m Matrix) Period(t int) Matrix {
	c := m.Col(t)
	c.advance = m.across
	return c
}

// Flat views all elements of a matrix with contiguous columns as one column.
func (m Matrix) Flat() Matrix {
	if m.down != 1 || m.across != m.Rows {
		panic("lanes: columns are not contiguous")
	}
	m.Rows, m.Cols = m.Rows*m.Cols, 1
	return m
}

// Vecs returns the elements of a matrix with contiguous columns.
func (m Matrix) Vecs() []Vec { return m.data[m.origin:][:m.Flat().Rows] }

// Advancing returns the view that moves n rows down in each period of a run.
func (m Matrix) Advancing(n int) Matrix {
	m.advance = n * m.down
	return m
}

// In returns the view as it stands in the given period of a run.
func (m Matrix) In(period int) Matrix {
	m.origin += period * m.advance
	return m
}

// last is the index in data of the last element.
func (m Matrix) last() int { return m.origin + (m.Rows-1)*m.down + (m.Cols-1)*m.across }

// requireInside panics unless the view lies within its matrix in period 0.
func (m Matrix) requireInside() {
	if !m.Empty() && (m.origin < 0 || m.last() >= len(m.data)) {
		panic("lanes: the view lies outside its matrix")
	}
}

// periods returns the periods in which a view lies within its matrix,
// from first up to but excluding end.
func (m Matrix) periods() (first, end int) {
	if m.advance == 0 || m.Empty() {
		return math.MinInt, math.MaxInt
	}
	behind, ahead := m.origin, len(m.data)-1-m.last()
	if m.advance < 0 {
		return -(ahead / -m.advance), behind/-m.advance + 1
	}
	return -(behind / m.advance), ahead/m.advance + 1
}

// sameView reports whether two views of one shape name the same elements in all periods.
func (m Matrix) sameView(other Matrix) bool {
	sameRows := m.Rows == 1 || m.down == other.down
	sameCols := m.Cols == 1 || m.across == other.across
	return m.At(0, 0) == other.At(0, 0) && sameRows && sameCols && m.advance == other.advance
}

// Repeated views a single row or column as repeated to the given size. Do not write to it.
func (m Matrix) Repeated(rows, cols int) Matrix {
	if m.Rows == 1 && rows != 1 {
		m.Rows, m.down = rows, 0
	}
	if m.Cols == 1 && cols != 1 {
		m.Cols, m.across = cols, 0
	}
	if m.Rows != rows || m.Cols != cols {
		panic("lanes: shapes do not match")
	}
	return m
}

// Fill puts a in every lane.
func (m Matrix) Fill(a mat.Matrix) {
	for j := range m.Cols {
		for i := range m.Rows {
			m.At(i, j).Fill(a.At(i, j))
		}
	}
}

// SetLane puts a in one lane.
func (m Matrix) SetLane(lane int, a mat.Matrix) {
	for j := range m.Cols {
		for i := range m.Rows {
			m.At(i, j)[lane] = a.At(i, j)
		}
	}
}

// Lane returns a copy of one lane, or nil if m is empty.
func (m Matrix) Lane(lane int) *mat.Dense { return m.LaneInto(nil, lane) }

// LaneInto is Lane, but reuses dst unless that is nil.
func (m Matrix) LaneInto(dst *mat.Dense, lane int) *mat.Dense {
	if m.Empty() {
		return nil
	}
	if dst == nil {
		dst = mat.NewDense(m.Rows, m.Cols, nil)
	}
	for i := range m.Rows {
		row := dst.RawRowView(i)
		for j := range row {
			row[j] = m.At(i, j)[lane]
		}
	}
	return dst
}
