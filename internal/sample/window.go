package sample

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Window is some variables of a batch over its last Initial + T periods.
type Window struct {
	Batch *Batch
	// Names are those of the columns, and Variables their rows in the batch.
	Names     []string
	Variables []int
	// Initial rows are followed by T more, the first of which has the time Start.
	Initial, T, Start int

	rows *mat.Dense
}

// Of returns the same window on another batch.
func (w *Window) Of(b *Batch) *Window {
	other := *w
	other.Batch, other.rows = b, nil
	return &other
}

// Series views the Initial + T periods of one column, as a row.
func (w *Window) Series(column int) lanes.Matrix {
	return w.Batch.Series(w.Variables[column], w.Start-w.Initial, w.Initial+w.T)
}

// At returns one element of the window in all lanes. Row 0 is the first initial row.
func (w *Window) At(row, column int) *lanes.Vec {
	return w.Batch.Values.At(w.Variables[column], w.Batch.Before+w.Start-w.Initial-1+row)
}

// Lane returns the Initial + T rows of one sample. The next call overwrites them.
func (w *Window) Lane(lane int) *mat.Dense {
	if w.rows == nil {
		w.rows = mat.NewDense(w.Initial+w.T, len(w.Names), nil)
	}
	for i := range w.Initial + w.T {
		row := w.rows.RawRowView(i)
		for j := range row {
			row[j] = w.At(i, j)[lane]
		}
	}
	return w.rows
}

// OfData returns the window on all of a matrix, which has a row for each period from t = 1.
func OfData(names []string, data *mat.Dense, initial int) *Window {
	rows, columns := data.Dims()
	w := &Window{Batch: &Batch{}, Names: names, Initial: initial, T: rows - initial, Start: initial + 1}
	w.Batch.Values = lanes.Broadcast(data.T())
	w.Batch.Renew(w.Batch.key, 1, 1)
	for j := range columns {
		w.Variables = append(w.Variables, j)
	}
	return w
}
