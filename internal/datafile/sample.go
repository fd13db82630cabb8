package datafile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/datafile/derived"
)

// lags is how far back the series read a column, at least and at most.
type lags struct{ least, most int }

func (s *selection) lagsOfColumns() map[*column]lags {
	all := map[*column]lags{}
	for _, one := range s.series {
		for _, use := range one.expression.Uses() {
			c := one.columns[use.Column]
			l, seen := all[c]
			if !seen {
				l.least = use.LeastLag
			}
			all[c] = lags{least: min(l.least, use.LeastLag), most: max(l.most, use.MostLag)}
		}
	}
	return all
}

// sample chooses the rows, checks their dates, and computes the series over them.
// A lag may reach before the first period that was asked for.
func (s *selection) sample(p *panel) (*Data, error) {
	first, last, err := s.window(p)
	if err != nil {
		return nil, err
	}
	reach := s.lagsOfColumns()
	first, last, err = s.trim(p, reach, first, last)
	if err != nil {
		return nil, err
	}
	found := mistakes{file: p.tables[0].source.name, limit: shownMistakes}
	numbers, earliest := map[*column][]float64{}, first
	for _, c := range p.columns {
		numbers[c] = s.read(p, c, first-reach[c].most, last-reach[c].least, &found)
		earliest = min(earliest, first-reach[c].most)
	}
	d := &Data{File: s.dataset.name, panel: p, first: first, series: s.series}
	for _, label := range p.labels[first : last+1] {
		d.Lines = append(d.Lines, int(label.line))
	}
	if p.time != nil {
		for _, fault := range p.time.Faults(earliest, last) {
			found.add(p.labels[fault.Row], "%s", fault.Cause)
		}
		d.Dates = slices.Clone(p.time.Labels[first : last+1])
		d.Frequency, d.Season = p.time.Season(first)
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	d.Values = mat.NewDense(len(d.Lines), len(s.series), nil)
	for j, one := range s.series {
		values, err := p.evaluate(one, numbers, first, last)
		if err != nil {
			return nil, err
		}
		d.Names = append(d.Names, one.name)
		d.Values.SetCol(j, values)
	}
	d.Notices = s.notices
	return d, nil
}

// window returns the rows from Request.From to Request.Until.
func (s *selection) window(p *panel) (first, last int, err error) {
	end := len(p.labels)
	if s.From != "" {
		first, _, err = p.locate(s.From)
		if err != nil {
			return 0, 0, mistakeAt(s.dataset.name, cell{}, "--from: %v", err)
		}
	}
	if s.Until != "" {
		_, end, err = p.locate(s.Until)
		if err != nil {
			return 0, 0, mistakeAt(s.dataset.name, cell{}, "--until: %v", err)
		}
	}
	if first >= end {
		return 0, 0, mistakeAt(s.dataset.name, cell{}, "--from and --until leave no rows; the data have %s", p.extent())
	}
	return first, end - 1, nil
}

// locate returns the rows from first up to end that a user's word for a period means.
// A label of the file goes first, then a date within the data, then the number of a row.
func (p *panel) locate(period string) (first, end int, err error) {
	period = strings.TrimSpace(period)
	isDate := false
	if p.time != nil {
		first, end, isDate = p.time.Locate(period)
		if first < end {
			return first, end, nil
		}
		labelled := slices.Index(p.time.Labels, period)
		if labelled >= 0 {
			return labelled, labelled + 1, nil
		}
	}
	row, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(period, "row")))
	switch {
	case err == nil && 1 <= row && row <= len(p.labels):
		return row - 1, row, nil
	case isDate:
		return first, end, nil
	case p.time == nil || p.time.IsIndex() || !p.time.Understood():
		return 0, 0, fmt.Errorf("%s is no row; the data have no dates, and %s", quote(period), p.extent())
	}
	return 0, 0, fmt.Errorf("%s is neither a date, such as 1979-10-01 or 1979Q4, nor a row; the data have %s",
		quote(period), p.extent())
}

// extent words the rows that there are.
func (p *panel) extent() string {
	n := len(p.labels)
	if p.time == nil {
		return fmt.Sprintf("rows 1 to %d", n)
	}
	return fmt.Sprintf("rows 1 to %d, from %s to %s", n, quote(p.labels[0].text), quote(p.labels[n-1].text))
}

// place words some rows: by their lines where those follow the rows, else by their dates.
func (p *panel) place(first, last int) string {
	a, b := p.labels[first], p.labels[last]
	acrossOneLine := p.labels[0].line == p.labels[len(p.labels)-1].line
	switch {
	case p.time == nil || len(p.tables) == 1 && !p.tables[0].stacked && !acrossOneLine:
		return lineRange(int(a.line), int(b.line))
	case first == last:
		return a.text
	}
	return a.text + " to " + b.text
}

// trim narrows the rows from first to last to those from the latest start of a
// series to the earliest end.
func (s *selection) trim(p *panel, reach map[*column]lags, first, last int) (start, end int, err error) {
	start, end = first, last
	var latest, earliest *column
	for _, c := range p.columns {
		cells := p.cells[c]
		from, to := max(first-reach[c].most, 0), last-reach[c].least
		for from <= to && !holdsValue(cells[from]) {
			from++
		}
		for to >= from && !holdsValue(cells[to]) {
			to--
		}
		if from > to {
			return 0, 0, mistakeAt(c.table.source.name, c.at,
				"column %s has no values (%s)", quote(c.name), p.place(first, last))
		}
		if from+reach[c].most > start {
			start, latest = from+reach[c].most, c
		}
		if to+reach[c].least < end {
			end, earliest = to+reach[c].least, c
		}
	}
	switch {
	case start > end && (earliest == nil || latest == earliest || start > last):
		return 0, 0, mistakeAt(latest.table.source.name, latest.at,
			"the lags of column %s leave no rows", quote(latest.name))
	case start > end:
		return 0, 0, mistakeAt(latest.table.source.name, p.cells[latest][start],
			"column %s starts only after column %s has ended (%s)",
			quote(latest.name), quote(earliest.name), p.place(end, end))
	}
	if latest != nil {
		missing := quote(latest.name)
		if reach[latest].most > 0 {
			missing = "a lag of " + missing
		}
		s.notices.add("trimmed %s at the start, where %s is missing", p.place(first, start-1), missing)
	}
	if earliest != nil {
		s.notices.add("trimmed %s at the end, where %s is missing", p.place(end+1, last), quote(earliest.name))
	}
	return start, end, nil
}

// evaluate computes a series in the rows from first to last.
func (p *panel) evaluate(one series, numbers map[*column][]float64, first, last int) ([]float64, error) {
	file := p.tables[0].source.name
	values, err := one.expression.Evaluate(derived.Rows{
		Count: len(p.labels), First: first, Locate: p.locate,
		Column: func(name string) []float64 { return numbers[one.columns[name]] },
	})
	if err != nil {
		return nil, mistakeAt(file, cell{}, "%s: %v", quote(one.name), err)
	}
	for row := first; row <= last; row++ {
		if !math.IsNaN(values[row]) && !math.IsInf(values[row], 0) {
			continue
		}
		var operands []string
		for _, use := range one.expression.Uses() {
			c := one.columns[use.Column]
			operands = append(operands, fmt.Sprintf(", where %s is %s", use.Column, p.cells[c][row-use.LeastLag].text))
		}
		return nil, mistakeAt(file, p.labels[row], "%s is not a finite number in this row%s",
			quote(one.name), strings.Join(slices.Compact(operands), ""))
	}
	return values[first : last+1], nil
}
