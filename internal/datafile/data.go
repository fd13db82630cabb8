package datafile

import (
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/datafile/derived"
)

// Data are series over consecutive periods, with no value missing.
type Data struct {
	// File lists the names that were given to Read.
	File string
	// Names has the Variables, the Exogenous, the WeaklyExogenous and the Restricted series, in that order.
	Names                                             []string
	Variables, Exogenous, WeaklyExogenous, Restricted []string
	// Values has a row for each period and a column for each name.
	Values *mat.Dense
	// Dates labels each row as the file does. It is nil without a date or index column.
	Dates []string
	// Lines has each row's line in the file of the first series.
	Lines []int
	// Frequency counts the periods in a year, and Season, from 1, is that of the
	// first row. Both are 0 unless the dates are a whole fraction of a year apart,
	// a month or more.
	Frequency, Season int
	// Notices tell the user what was skipped, trimmed, rearranged or assumed.
	Notices []string

	// panel has the rows before and after these too, which start at its row first.
	panel  *panel
	first  int
	series []series
}

// Require returns an error that names the rows if there are fewer than needed.
func (d *Data) Require(rows int) error {
	n := len(d.Lines)
	if n >= rows {
		return nil
	}
	at := cell{line: int32(d.Lines[n-1]), column: 1}
	return mistakeAt(d.panel.tables[0].source.name, at,
		"too few rows: %d with values of %s (%s), where at least %d are needed",
		n, strings.Join(d.Names, ", "), d.panel.place(d.first, d.first+n-1), rows)
}

// Row returns the last row of Values, from 0, that lies in a period. The period is a
// date, or a row of the file as for Request.Until.
func (d *Data) Row(period string) (int, error) {
	first, end, err := d.panel.locate(period)
	if err != nil {
		return 0, err
	}
	row := end - 1 - d.first
	if row < 0 || row >= len(d.Lines) || first-d.first >= len(d.Lines) {
		sample := d.panel.place(d.first, d.first+len(d.Lines)-1)
		return 0, fmt.Errorf("%s is outside the sample (%s)", quote(period), sample)
	}
	return row, nil
}

// Period names a row of Values, from 0, so that Row finds it again.
func (d *Data) Period(row int) string {
	if d.Dates != nil {
		found, err := d.Row(d.Dates[row])
		if err == nil && found == row {
			return d.Dates[row]
		}
	}
	return fmt.Sprint("row ", d.first+row+1)
}

// Ahead continues series j for some periods after the last row. It returns nil unless
// the series is made of the trend and of dummies that are dated within the data.
func (d *Data) Ahead(j, periods int) []float64 {
	one, end := d.series[j], d.first+len(d.Lines)
	if len(one.columns) > 0 {
		return nil
	}
	locateWithin := func(period string) (int, int, error) {
		first, after, err := d.panel.locate(period)
		if err == nil && first >= len(d.panel.labels) {
			err = errors.ErrUnsupported
		}
		return first, after, err
	}
	values, err := one.expression.Evaluate(derived.Rows{Count: end + periods, First: d.first, Locate: locateWithin})
	if err != nil {
		return nil
	}
	return values[end:]
}
