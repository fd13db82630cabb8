package datafile

import (
	"fmt"
	"slices"
	"strings"
)

// Table is a file of time series, one to a column, cut into cells. Its numbers
// are read by Select, so only the columns in use need be clean.
type Table struct {
	file      string
	separator byte
	columns   []column
	lines     []int
	time      *timeline // nil without dates or an index
	notices   []string
}

type column struct {
	name   string
	header cell
	cells  []cell
	kind   kind
	isTime bool
}

// shownMistakes is enough to show the pattern in a column that is wrong throughout.
const shownMistakes = 20

// ReadSeries finds the separator, the header, the rows of data and the dates in
// a file. The name is for messages. Errors are of type *Mistake, perhaps joined.
func ReadSeries(name string, raw []byte) (*Table, error) {
	text, guessed, err := decode(raw)
	if err != nil {
		return nil, mistakeAt(name, cell{}, "%v", err)
	}
	t := &Table{file: name, separator: findSeparator(text)}
	rows, err := split(text, t.separator)
	if err != nil {
		return nil, mistakeAt(name, cell{}, "%v", err)
	}
	header, body, err := t.frame(rows)
	if err != nil {
		return nil, err
	}
	if err := t.fill(header, body); err != nil {
		return nil, err
	}
	if guessed && slices.ContainsFunc(header, func(c cell) bool { return strings.ContainsFunc(c.text, func(r rune) bool { return r > '~' }) }) {
		t.notice("the file is not Unicode and was read as Windows-1252; if the names look wrong, save it as UTF-8")
	}
	t.time = findTimeline(t.columns)
	if t.time != nil && !t.time.understood() {
		t.notice("row labels such as %s are no dates in a known spelling, so their order was not checked", quote(t.time.labels[0].text))
	}
	if t.time == nil || !t.time.understood() || t.time.step == 0 {
		for i := 1; i < len(t.lines); i++ {
			if t.lines[i] > t.lines[i-1]+1 {
				t.notice("line %d holds no row of data; it and any others like it were skipped, not taken for missing periods", t.lines[i-1]+1)
				break
			}
		}
	}
	return t, nil
}

func (t *Table) notice(format string, args ...any) {
	t.notices = append(t.notices, fmt.Sprintf(format, args...))
}

// frame picks out the header and the data, and says what it leaves aside.
func (t *Table) frame(rows []row) (header row, body []row, err error) {
	l := findLayout(rows)
	switch {
	case len(rows) == 0:
		return nil, nil, mistakeAt(t.file, cell{}, "the file is empty")
	case quotedWhole(rows):
		return nil, nil, mistakeAt(t.file, rows[0][0], "each line is one quoted cell, as when a spreadsheet saves a file that it did not split into columns; remove the quotes")
	case l.first == len(rows):
		return nil, nil, mistakeAt(t.file, rows[0][0], "the file has no rows of numbers")
	case l.first == 0:
		return nil, nil, mistakeAt(t.file, rows[0][0], "the file starts with data; add a line above that names the columns, with one series to a column")
	case l.header < 0:
		return nil, nil, mistakeAt(t.file, rows[l.first-1][0], "this line should name the %d columns of the data below it, with names that are not numbers", len(l.kinds))
	}
	end := len(rows)
	for end > l.first+1 && l.isFooter(rows[end-1]) {
		end--
	}
	skip := func(rows []row, where string) {
		if len(rows) > 0 {
			t.notice("skipped %s %s, starting %s", lineRange(rows[0].line(), rows[len(rows)-1].line()), where,
				quote(rows[0][slices.IndexFunc(rows[0], func(c cell) bool { return c.text != "" })].text))
		}
	}
	skip(rows[:l.header], "above the header")
	skip(rows[l.header+1:l.first], "below the header")
	skip(rows[end:], "below the data")

	header, body = uncomment(rows[l.header], len(l.kinds)), rows[l.first:end]
	if len(header) == len(l.kinds)-1 && l.kinds[len(header)] != missingKind && startsWithRowNames(body, t.separator) {
		header = slices.Insert(header, 0, cell{line: header[0].line, column: 1})
		t.notice("the header has one cell fewer than the rows, so their first cells, such as %s, were taken for labels", quote(body[0][0].text))
	}
	return header, body, nil
}

// quotedWhole reports whether the rows are single cells with a table inside.
func quotedWhole(rows []row) bool {
	return len(rows) > 1 && slices.ContainsFunc([]string{",", ";", "\t"}, func(separator string) bool {
		inside := strings.Count(rows[0][0].text, separator)
		return inside > 0 && !slices.ContainsFunc(rows, func(r row) bool { return r.filled() > 1 || strings.Count(r[0].text, separator) != inside })
	})
}

// startsWithRowNames reports whether the first column is one for which R's
// write.table writes no heading.
func startsWithRowNames(body []row, separator byte) bool {
	if usualKind(body, 0) != numberKind {
		return true
	}
	labels := make([]cell, len(body))
	for i, r := range body {
		labels[i] = r[0]
	}
	// A few rows of 1,5 and 2,5 are more likely decimal commas.
	return newTimeline(labels, readIndex).counts() && (separator != ',' || len(body) >= 5)
}

// fill makes the columns. A row of another length is refused, since nothing
// tells which of its cells have moved.
func (t *Table) fill(header row, body []row) error {
	found := mistakes{file: t.file, limit: shownMistakes}
	for _, r := range body {
		if len(r) < header.filled() || r.filled() > len(header) {
			found.add(r[min(len(r)-1, len(header))], "%s", raggedRow(r, header, t.separator))
		}
		t.lines = append(t.lines, r.line())
	}
	if err := found.err(); err != nil {
		return err
	}
	if len(header)*len(body) > MaxCells {
		return mistakeAt(t.file, cell{}, "the table has more than the limit of %d cells", MaxCells)
	}
	for j, h := range header {
		c := column{name: strings.Join(strings.Fields(h.text), " "), header: h, kind: usualKind(body, j), cells: make([]cell, len(body))}
		for i, r := range body {
			c.cells[i] = cell{line: r[0].line, column: 1}
			if j < len(r) {
				c.cells[i] = r[j]
			}
		}
		if c.name != "" || c.kind != missingKind {
			t.columns = append(t.columns, c)
		}
	}
	return nil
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

// Names lists the columns that Select takes when it is given none: those that
// have a name and hold numbers, apart from dates and indices.
func (t *Table) Names() []string {
	var names []string
	for _, c := range t.columns {
		if c.isSeries() {
			names = append(names, c.name)
		}
	}
	return names
}

func (c column) isSeries() bool { return c.name != "" && c.kind == numberKind && !c.isTime }
