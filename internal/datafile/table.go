package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
)

// table is columns of one length, whose rows are periods.
type table struct {
	source  *source
	columns []*column
	// labels has a cell in each row: its date, or else any that gives its line.
	labels []cell
	// time is nil without dates or an index, and for a stacked series until it is used.
	time *calendar.Timeline
	// stacked tells that the rows were gathered from among those of other series.
	stacked bool
}

// heading is how a column is named.
type heading struct {
	name string
	// parts has a text, perhaps empty, for each line of the header or each kind of key.
	parts []string
	at    cell
}

type column struct {
	heading
	table  *table
	cells  []cell
	kind   kind
	isTime bool
	// aside says why a column is no series unless it is asked for, as in "which ...".
	aside string
}

func (c *column) isSeries() bool {
	return c.name != "" && c.kind == numberKind && !c.isTime && c.aside == ""
}

func (c *column) countNumbers() int {
	n := 0
	for _, x := range c.cells {
		if holdsNumber(x) {
			n++
		}
	}
	return n
}

// add appends a column, unless it has neither a name nor a value.
func (t *table) add(h heading, cells []cell) {
	c := &column{heading: h, table: t, cells: cells, kind: usualKind(cells)}
	if c.name != "" || c.kind != missingKind {
		t.columns = append(t.columns, c)
	}
}

// tableDown reads rows that have one series to a column, and says what it leaves aside.
func (s *source) tableDown(rows []row) (*table, error) {
	f := findFrame(rows)
	if err := s.checkFrame(rows, f); err != nil {
		return nil, err
	}
	end := len(rows)
	for end > f.first+1 && f.isFooter(rows[end-1]) {
		end--
	}
	body, h := rows[f.first:end], findHeader(rows, f)
	main := h.lines[h.main]
	lacksCorner := len(main) == len(f.kinds)-1 && f.kinds[len(main)] != missingKind && s.startsWithRowNames(body)
	if lacksCorner {
		main = slices.Insert(main, 0, cell{line: main[0].line, column: 1})
		h = header{lines: []row{main}}
		s.notices.add("the header has one cell fewer than the rows, so their first cells, such as %s, "+
			"were taken for labels", quote(body[0][0].text))
	}
	if err := s.checkLengths(main, body); err != nil {
		return nil, err
	}
	headings, joined := h.headings(f)
	if joined {
		last := h.lines[len(h.lines)-1]
		s.notices.skipped(rows[:h.top], "above the header")
		s.notices.add("%s together name the columns, as in %s",
			lineRange(rows[h.top].line(), last.line()), quote(headings[min(1, len(headings)-1)].name))
		isNames := func(r row) bool { return slices.ContainsFunc(h.lines, func(l row) bool { return l[0] == r[0] }) }
		s.notices.skipped(slices.DeleteFunc(slices.Clone(rows[f.header+1:f.first]), isNames), "below the header")
	} else {
		s.notices.skipped(rows[:f.header], "above the header")
		s.notices.skipped(rows[f.header+1:f.first], "below the header")
	}
	s.notices.skipped(rows[end:], "below the data")

	t := &table{source: s, labels: columnOf(body, 0)}
	for j, heading := range headings {
		t.add(heading, columnOf(body, j))
	}
	return t, nil
}

// checkFrame refuses rows in which no header stands above data.
func (s *source) checkFrame(rows []row, f frame) error {
	var cause string
	at := rows[0][0]
	switch {
	case quotedWhole(rows):
		cause = "each line is one quoted cell, as when a spreadsheet saves a file " +
			"that it did not split into columns; remove the quotes"
	case f.first == len(rows):
		cause = "the file has no rows of numbers"
	case f.first == 0:
		cause = "the file starts with data; add a line above that names the columns, with one series to a column, " +
			"or that gives at least five dates, with one series to a row"
	case f.header < 0:
		at = rows[f.first-1][0]
		cause = fmt.Sprintf("this line should name the %d columns of the data below it, "+
			"with names that are not numbers",
			len(f.kinds))
	default:
		return nil
	}
	return mistakeAt(s.name, at, "%s", cause)
}

// quotedWhole reports whether the rows are single cells with a table inside.
func quotedWhole(rows []row) bool {
	return len(rows) > 1 && slices.ContainsFunc([]string{",", ";", "\t"}, func(separator string) bool {
		inside := strings.Count(rows[0][0].text, separator)
		differs := func(r row) bool { return r.filled() > 1 || strings.Count(r[0].text, separator) != inside }
		return inside > 0 && !slices.ContainsFunc(rows, differs)
	})
}

// startsWithRowNames reports whether the first column is one for which R's
// write.table writes no heading.
func (s *source) startsWithRowNames(body []row) bool {
	first := columnOf(body, 0)
	if usualKind(first) != numberKind {
		return true
	}
	// A few rows of 1,5 and 2,5 are more likely decimal commas.
	counts := calendar.Guess(texts(first), calendar.Index).Counts()
	return counts && (s.separator != ',' || len(body) >= calendar.ConvincingRows)
}

// checkLengths refuses a row that is longer or shorter than the header, since
// nothing tells which of its cells have moved.
func (s *source) checkLengths(header row, body []row) error {
	if len(header)*len(body) > MaxCells {
		return mistakeAt(s.name, cell{}, "the table has more than the limit of %d cells", MaxCells)
	}
	var ragged []row
	for _, r := range body {
		if len(r) < header.filled() || r.filled() > len(header) {
			ragged = append(ragged, r)
		}
	}
	if ragged == nil {
		return nil
	}
	r := ragged[0]
	cause := raggedRow(r, header, s.separator) + andMore(len(ragged)-1)
	if r.filled() == 1 && kindOf(r[0].text) == textKind {
		cause = "this text interrupts the data; remove it, and any second table that it starts"
	}
	return mistakeAt(s.name, r[min(len(r)-1, len(header))], "%s", cause)
}

// andMore counts the other cases of a fault that is reported once.
func andMore(others int) string {
	if others == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more like it)", others)
}

// raggedRow words the fault of a row that is longer or shorter than the header.
func raggedRow(r, header row, separator byte) string {
	cause := fmt.Sprintf("the header on line %d has %d cells, but this row has %d", header.line(), len(header), len(r))
	switch {
	case separator == ',' && len(r) > len(header):
		return cause + "; a cell with a comma in it, a decimal comma too, needs quotes or semicolons between the cells"
	case separator == blanks:
		return cause + "; between spaces, write NA for a missing value and put quotes round a cell with a space in it"
	}
	return cause
}
