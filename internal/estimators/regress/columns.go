package regress

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Columns is one side of a regression, built column by column from series whose
// rows are periods. It covers a window of those rows, so that lags reach into
// the rows before the window and leads into those after it; the caller chooses
// a window that leaves room for them. Columns is a mat.Matrix, and its zero
// value is ready for Reset.
type Columns struct {
	first, rows, cols int
	data              []float64 // column after column
}

// Reset empties c, keeps its memory, and sets its window to rows first to end-1.
func (c *Columns) Reset(first, end int) *Columns {
	c.first, c.rows, c.cols, c.data = first, max(end-first, 0), 0, c.data[:0]
	return c
}

// Dims returns the numbers of periods and of columns.
func (c *Columns) Dims() (rows, cols int) { return c.rows, c.cols }

// At returns column j in period i of the window.
func (c *Columns) At(i, j int) float64 { return c.Col(j)[i] }

// T returns the transpose.
func (c *Columns) T() mat.Matrix { return mat.Transpose{Matrix: c} }

// Col returns column j itself, valid until another column is added.
func (c *Columns) Col(j int) []float64 { return c.data[j*c.rows : (j+1)*c.rows] }

// CopyTo makes dst a copy of c and returns it.
func (c *Columns) CopyTo(dst *mat.Dense) *mat.Dense {
	Shape(dst, c.rows, c.cols)
	for j := range c.cols {
		dst.SetCol(j, c.Col(j))
	}
	return dst
}

// Add appends a column of zeros and returns it for the caller to fill.
func (c *Columns) Add() []float64 {
	n := len(c.data)
	c.data = slices.Grow(c.data, c.rows)[:n+c.rows]
	c.cols++
	clear(c.data[n:])
	return c.data[n:]
}

// Series appends x(t-lag) for a series x that is indexed like the window.
func (c *Columns) Series(x []float64, lag int) *Columns {
	copy(c.Add(), x[c.first-lag:c.first-lag+c.rows])
	return c
}

// Append appends every column of m, which has one row per period of the window.
func (c *Columns) Append(m mat.Matrix) *Columns {
	rows, cols := m.Dims()
	if rows != c.rows {
		panic(mat.ErrShape)
	}
	other, contiguous := m.(*Columns)
	for j := range cols {
		col := c.Add()
		if contiguous {
			copy(col, other.Col(j))
		} else {
			mat.Col(col, j, m)
		}
	}
	return c
}

// Lag appends variable j of y at t-lag. A negative lag is a lead.
func (c *Columns) Lag(y *mat.Dense, j, lag int) *Columns {
	raw, col := y.RawMatrix(), c.Add()
	for i := range col {
		col[i] = raw.Data[(c.first+i-lag)*raw.Stride+j]
	}
	return c
}

// Difference appends y(t-lag) - y(t-lag-1) for variable j.
func (c *Columns) Difference(y *mat.Dense, j, lag int) *Columns {
	raw, col := y.RawMatrix(), c.Add()
	for i := range col {
		at := (c.first+i-lag)*raw.Stride + j
		col[i] = raw.Data[at] - raw.Data[at-raw.Stride]
	}
	return c
}

// Lags appends every variable of y at lag from, then at from+1, up to lag to.
func (c *Columns) Lags(y *mat.Dense, from, to int) *Columns {
	return c.each((*Columns).Lag, y, from, to)
}

// Differences is Lags for the first differences of y.
func (c *Columns) Differences(y *mat.Dense, from, to int) *Columns {
	return c.each((*Columns).Difference, y, from, to)
}

func (c *Columns) each(add func(*Columns, *mat.Dense, int, int) *Columns, y *mat.Dense, from, to int) *Columns {
	_, variables := y.Dims()
	for lag := from; lag <= to; lag++ {
		for j := range variables {
			add(c, y, j, lag)
		}
	}
	return c
}

// Polynomial appends the first terms of 1, t, t², ..., with t = 1 at the start
// of the window: nothing for 0, a constant for 1, a constant and a trend for 2.
func (c *Columns) Polynomial(terms int) *Columns {
	for power := range terms {
		col := c.Add()
		for i := range col {
			col[i] = 1
			for range power {
				col[i] *= float64(i + 1)
			}
		}
	}
	return c
}

// Seasons appends centred dummies for all seasons but the last. Row 0 of the
// series is in the first season.
func (c *Columns) Seasons(seasons int) *Columns {
	for s := range seasons - 1 {
		col := c.Add()
		for i := range col {
			col[i] = -1 / float64(seasons)
			if (c.first+i)%seasons == s {
				col[i]++
			}
		}
	}
	return c
}
