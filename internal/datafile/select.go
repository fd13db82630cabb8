package datafile

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Data are series over consecutive periods, with no value missing.
type Data struct {
	// File is the name that was given to ReadSeries.
	File string
	// Names are spelled as in the file.
	Names []string
	// Values has a row for each period and a column for each name.
	Values *mat.Dense
	// Dates labels each row as the file does. It is nil without a date or index column.
	Dates []string
	// Lines has each row's line in the file.
	Lines []int
	// Frequency counts the periods in a year, and Season, from 1, is that of the
	// first row. Both are 0 unless the dates are a whole fraction of a year apart,
	// a month or more.
	Frequency, Season int
	// Notices tell the user what was skipped, trimmed or assumed.
	Notices []string
}

// Require returns an error that names the rows if there are fewer than needed.
func (d *Data) Require(rows int) error {
	n := len(d.Lines)
	if n >= rows {
		return nil
	}
	return &Mistake{File: d.File, Line: d.Lines[n-1], Column: 1, Cause: fmt.Sprintf("too few rows: %d with values of %s (%s), where at least %d are needed",
		n, strings.Join(d.Names, ", "), lineRange(d.Lines[0], d.Lines[n-1]), rows)}
}

// Select reads the named columns, in any letter case, or with no names those of
// Names. It drops the rows at either end in which one of them has no value, so
// series that are used together must be selected together.
func (t *Table) Select(columns []string) (*Data, error) {
	d := &Data{File: t.file, Notices: slices.Clone(t.notices)}
	if len(columns) == 0 {
		if columns = t.Names(); len(columns) == 0 {
			return nil, mistakeAt(t.file, cell{}, "no named column holds a series of numbers")
		}
		d.Notices = append(d.Notices, t.LeftOut()...)
	}
	chosen, err := t.find(columns)
	if err != nil {
		return nil, err
	}
	first, last, err := t.span(chosen, d)
	if err != nil {
		return nil, err
	}
	found := mistakes{file: t.file, limit: shownMistakes}
	d.Lines = slices.Clone(t.lines[first : last+1])
	if t.time != nil {
		for _, label := range t.time.labels[first : last+1] {
			d.Dates = append(d.Dates, label.text)
		}
		if t.time.understood() {
			t.time.check(first, last, &found)
			d.Frequency, d.Season = t.time.season(first)
		}
	}
	d.Values = mat.NewDense(len(d.Lines), len(chosen), nil)
	fileMark := t.mark()
	for j, c := range chosen {
		d.Names = append(d.Names, c.name)
		m := c.votes().majority()
		if m == 0 {
			m = fileMark
		}
		d.Values.SetCol(j, t.read(c.name, c.cells[first:last+1], m, d, &found))
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	if err := d.Require(2); err != nil {
		return nil, err
	}
	return d, nil
}

// LeftOut explains each column that the default selection passes over.
func (t *Table) LeftOut() []string {
	var notices []string
	for _, c := range t.columns {
		switch {
		case c.isSeries(), c.isTime && (c.kind != numberKind || c.name == "" || named(c.name, dateNames)):
		case c.isTime:
			notices = append(notices, fmt.Sprintf("took column %s for the date or index, not for a series", quote(c.name)))
		case c.name == "":
			notices = append(notices, fmt.Sprintf("left out the column without a name at %d:%d", c.header.line, c.header.column))
		case c.kind == missingKind:
			notices = append(notices, fmt.Sprintf("left out column %s, which is empty", quote(c.name)))
		default:
			notices = append(notices, fmt.Sprintf("left out column %s, which holds text", quote(c.name)))
		}
	}
	return notices
}

// find looks up columns by name. The exact spelling goes before another case.
func (t *Table) find(names []string) ([]*column, error) {
	exact, folded := map[string][]*column{}, map[string][]*column{}
	for i := range t.columns {
		if c := &t.columns[i]; c.name != "" {
			lower := strings.ToLower(c.name)
			exact[c.name], folded[lower] = append(exact[c.name], c), append(folded[lower], c)
		}
	}
	found := mistakes{file: t.file, limit: shownMistakes}
	var chosen []*column
	for _, name := range names {
		name = strings.TrimSpace(name)
		matches := exact[name]
		if matches == nil {
			matches = folded[strings.ToLower(name)]
		}
		switch {
		case matches == nil:
			found.add(cell{}, "%v", setting.Unknown("column", name, t.Names()))
		case len(matches) > 1:
			found.add(matches[1].header, "more than one column is called %s; rename one", quote(name))
		case matches[0].isTime:
			found.add(matches[0].header, "column %s is the date or index of the rows, not a series", quote(name))
		case slices.Contains(chosen, matches[0]):
			found.add(cell{}, "column %s is asked for twice", quote(name))
		default:
			chosen = append(chosen, matches[0])
		}
	}
	return chosen, found.err()
}

// span returns the rows from the latest start of a series to the earliest end.
func (t *Table) span(chosen []*column, d *Data) (first, last int, err error) {
	end := len(t.lines) - 1
	last = end
	var latest, earliest *column
	for _, c := range chosen {
		from, to := slices.IndexFunc(c.cells, func(c cell) bool { return !isMissing(c.text) }), end
		if from < 0 {
			return 0, 0, mistakeAt(t.file, c.header, "column %s has no values", quote(c.name))
		}
		for isMissing(c.cells[to].text) {
			to--
		}
		if from > first {
			first, latest = from, c
		}
		if to < last {
			last, earliest = to, c
		}
	}
	if first > last {
		return 0, 0, mistakeAt(t.file, latest.cells[first], "column %s starts only after column %s has ended on line %d",
			quote(latest.name), quote(earliest.name), t.lines[last])
	}
	if latest != nil {
		d.Notices = append(d.Notices, fmt.Sprintf("trimmed %s at the start, where %s is missing", lineRange(t.lines[0], t.lines[first-1]), quote(latest.name)))
	}
	if earliest != nil {
		d.Notices = append(d.Notices, fmt.Sprintf("trimmed %s at the end, where %s is missing", lineRange(t.lines[last+1], t.lines[end]), quote(earliest.name)))
	}
	return first, last, nil
}

func (c column) votes() votes {
	var v votes
	for _, x := range c.cells {
		if v.add(x.text); v.point+v.comma == sampleRows {
			break
		}
	}
	return v
}

// mark returns the decimal mark on which all series agree, or 0.
func (t *Table) mark() mark {
	var agreed mark
	for _, c := range t.columns {
		if !c.isSeries() {
			continue
		}
		if m := c.votes().majority(); agreed == 0 {
			agreed = m
		} else if m != 0 && m != agreed {
			return 0
		}
	}
	return agreed
}

// missingCodes are what some programs write for a missing value.
var missingCodes = []float64{-999, -9999, -99999, -99.99, -999.99}

// read returns the numbers of one series. Of each sort of doubt it notes the first case.
func (t *Table) read(name string, cells []cell, m mark, d *Data, found *mistakes) []float64 {
	values := make([]float64, len(cells))
	var saidMark, saidCode bool
	for i, c := range cells {
		if isMissing(c.text) {
			found.add(c, "column %s: a value is missing in the middle of the series; fill it in, or keep the rows on one side of it", quote(name))
			continue
		}
		n, err := readNumber(c.text, m, t.separator)
		if err != nil {
			found.add(c, "column %s: %v", quote(name), err)
			continue
		}
		values[i] = n.value
		assumed := m == 0 && t.separator != ',' || m != 0 && strings.Contains(c.text, string(rune(m.other())))
		if assumed && !saidMark && isAmbiguous(c.text) {
			saidMark = true
			d.Notices = append(d.Notices, fmt.Sprintf("column %s: read %s on line %d as %v", quote(name), quote(c.text), c.line, n.value))
		}
		if !saidCode && slices.Contains(missingCodes, n.value) {
			saidCode = true
			d.Notices = append(d.Notices, fmt.Sprintf("column %s: took %s on line %d for a number; if it means a missing value, write NA", quote(name), c.text, c.line))
		}
	}
	return values
}
