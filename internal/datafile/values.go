package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// missingCodes are what some programs write for a missing value.
var missingCodes = []float64{-999, -9999, -99999, -99.99, -999.99}

// read returns the numbers of a column in the rows from first to last, and NaN in
// the others. Of each sort of doubt it notes the first case.
func (s *selection) read(p *panel, c *column, first, last int, found *mistakes) []float64 {
	source, name := c.table.source, quote(c.name)
	mark := c.mark()
	if mark == 0 {
		mark = s.markOf(source)
	}
	values := slices.Repeat([]float64{math.NaN()}, len(p.labels))
	var holes []int
	var saidMark, saidCode bool
	for row := first; row <= last; row++ {
		x := p.cells[c][row]
		if !holdsValue(x) {
			holes = append(holes, row)
			continue
		}
		n, err := readNumber(x.text, mark, source.separator)
		if err != nil {
			found.addIn(source.name, x, "column %s: %v", name, err)
			continue
		}
		values[row] = n.Value
		pointIsCertain := source.separator == ',' || source.separator == noSeparator
		assumed := mark == 0 && !pointIsCertain || mark != 0 && mark.Other().In(x.text)
		if assumed && !saidMark && number.IsAmbiguous(x.text) {
			saidMark = true
			s.note(source, "column %s: read %s on line %d as %v", name, quote(x.text), x.line, n.Value)
		}
		if !saidCode && slices.Contains(missingCodes, n.Value) {
			saidCode = true
			s.note(source, "column %s: took %s on line %d for a number; if it means a missing value, write NA",
				name, x.text, x.line)
		}
	}
	if holes != nil {
		found.addIn(source.name, p.cells[c][holes[0]], "column %s: %s", name, p.holeCause(holes))
	}
	return values
}

// holeCause words the fault of values that are missing within a series.
func (p *panel) holeCause(rows []int) string {
	cause := "a value is missing in the middle of the series"
	if p.time != nil {
		cause += ", at " + quote(p.labels[rows[0]].text)
	}
	cause += andMore(len(rows) - 1)
	if p.time != nil && p.time.Daily() {
		return cause + "; --common-days drops the days that not every series has"
	}
	return cause + "; fill it in, or keep the rows on one side of it with --from or --until"
}

// mark returns the decimal mark of most of a column's numbers, or 0 if none tells.
func (c *column) mark() number.Mark {
	var votes number.Votes
	for i := 0; i < len(c.cells) && votes.Count() < sampleRows; i++ {
		votes.Add(c.cells[i].text)
	}
	return votes.Majority()
}

// markOf returns the decimal mark on which all series of a source agree, or 0.
func (s *selection) markOf(source *source) number.Mark {
	agreed, known := s.marks[source]
	if known {
		return agreed
	}
	seen := map[number.Mark]bool{}
	for _, t := range source.tables {
		for _, c := range t.columns {
			if c.isSeries() {
				seen[c.mark()] = true
			}
		}
	}
	switch {
	case seen[number.Point] == seen[number.Comma]:
	case seen[number.Point]:
		agreed = number.Point
	default:
		agreed = number.Comma
	}
	s.marks[source] = agreed
	return agreed
}

// readNumber reads a cell with the mark that its neighbours show. If they show
// none, 1,234 is read only where custom leaves little doubt: a comma is decimal
// between semicolons, and a point between other separators.
func readNumber(text string, m number.Mark, separator byte) (number.Printed, error) {
	if m == 0 {
		m = number.Point
		if separator == ';' {
			m = number.Comma
		}
		if number.IsAmbiguous(text) && !m.In(text) {
			return number.Printed{}, fmt.Errorf("%s may have decimals or a thousands separator, "+
				"and no other number tells; "+
				"save the file without thousands separators and with another count of decimals", quote(text))
		}
	}
	n, ok := number.Parse(text, m)
	switch {
	case ok:
		return n, nil
	case text == "":
		return n, errors.New("the number is missing")
	case number.Is(text):
		return n, fmt.Errorf("%s does not go with the %v of the other numbers", quote(text), m)
	case number.IsDecorated(text):
		return n, fmt.Errorf("%s is not a plain number; write it as in -1234.5, with no unit or brackets", quote(text))
	}
	return n, fmt.Errorf("%s is not a number", quote(text))
}
