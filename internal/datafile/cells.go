package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// cell is a field, without its quotes and padding, and the place where it starts.
type cell struct {
	text         string
	line, column int32
}

// row holds at least one cell that is not empty.
type row []cell

func (r row) line() int { return int(r[0].line) }

// start returns the index of the first cell that is not empty.
func (r row) start() int { return slices.IndexFunc(r, func(c cell) bool { return c.text != "" }) }

// at returns cell j, or an empty one at the row's start if the row is shorter.
func (r row) at(j int) cell {
	if j < len(r) {
		return r[j]
	}
	return cell{line: r[0].line, column: 1}
}

func texts(cells []cell) []string {
	all := make([]string, len(cells))
	for i, c := range cells {
		all[i] = c.text
	}
	return all
}

// columnOf returns cell j of each row.
func columnOf(rows []row, j int) []cell {
	cells := make([]cell, len(rows))
	for i, r := range rows {
		cells[i] = r.at(j)
	}
	return cells
}

// filled counts the cells up to the last that is not empty.
func (r row) filled() int {
	n := len(r)
	for n > 0 && r[n-1].text == "" {
		n--
	}
	return n
}

// grid gathers the rows of a file that are not empty, within the limits.
type grid struct {
	rows  []row
	cells int
}

func (g *grid) add(r row) error {
	if r.filled() == 0 {
		return nil
	}
	g.rows = append(g.rows, slices.Clone(r))
	g.cells += len(r)
	if g.cells > MaxCells || len(g.rows) > MaxRows {
		return fmt.Errorf("at line %d the file passes the limit of %d rows or %d cells", r.line(), MaxRows, MaxCells)
	}
	return nil
}

// split cuts text into rows, leaving out empty ones, code fences and Excel's
// "sep=" line. encoding/csv will not do: it takes neither padding round quotes
// nor runs of blanks, and with tabs its trimming swallows empty cells.
func split(text string, separator byte) ([]row, error) {
	s := scanner{rest: text, separator: separator, line: 1, column: 1}
	var g grid
	var r row
	for s.rest != "" {
		line, _, _ := strings.Cut(s.rest, "\n")
		if isMarkup(line) {
			s.advance(min(len(line)+1, len(s.rest)))
			continue
		}
		r = r[:0]
		for more := true; more; {
			var c cell
			c, more = s.next()
			r = append(r, c)
			if len(r) > MaxColumns {
				return nil, fmt.Errorf("line %d has more than the limit of %d columns", r.line(), MaxColumns)
			}
		}
		if err := g.add(r); err != nil {
			return nil, err
		}
	}
	return g.rows, nil
}

// kind is what a cell holds, or most cells of a column.
type kind int

const (
	missingKind kind = iota
	numberKind
	dateKind
	textKind
)

func kindOf(text string) kind {
	switch {
	case number.IsMissing(text):
		return missingKind
	case number.IsDecorated(text), strings.HasPrefix(text, "#") && strings.HasSuffix(text, "!"): // #DIV/0!
		return numberKind
	case calendar.IsDate(text):
		return dateKind
	}
	return textKind
}

func holdsData(c cell) bool {
	k := kindOf(c.text)
	return k == numberKind || k == dateKind
}

func holdsNumber(c cell) bool { return kindOf(c.text) == numberKind }

func holdsValue(c cell) bool { return !number.IsMissing(c.text) }

// sampleRows is how many cells decide what a column is.
const sampleRows = 200

// usualKind returns the commonest kind among some cells, missing values aside.
func usualKind(cells []cell) kind {
	var count [textKind + 1]int
	seen := 0
	for i := 0; i < len(cells) && seen < sampleRows; i++ {
		k := kindOf(cells[i].text)
		if k != missingKind {
			count[k]++
			seen++
		}
	}
	return kind(slices.Index(count[:], slices.Max(count[:])))
}

// dropMargin removes the columns at the left that are empty in every row.
func dropMargin(rows []row) {
	margin := MaxColumns
	for _, r := range rows {
		margin = min(margin, r.start())
	}
	for i := range rows {
		rows[i] = rows[i][margin:]
	}
}

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
}

func isMarkup(line string) bool {
	return strings.HasPrefix(line, "```") || len(line) == len("sep=;") && strings.EqualFold(line[:4], "sep=")
}

// opening returns enough whole lines of a text to tell its layout by.
func opening(text string) string {
	const lines, size = 500, 1 << 20
	end, count := 0, 0
	for line := range strings.Lines(text) {
		end += len(line)
		if strings.Trim(line, " \t\n,;") != "" {
			count++
		}
		if count >= lines || end > size {
			break
		}
	}
	return text[:end]
}

type scanner struct {
	rest         string
	separator    byte
	line, column int32
}

func (s *scanner) advance(n int) {
	for _, b := range []byte(s.rest[:n]) {
		if b == '\n' {
			s.line, s.column = s.line+1, 1
		} else if utf8.RuneStart(b) {
			s.column++
		}
	}
	s.rest = s.rest[n:]
}

// padding counts the blanks at the start of text that do not end a cell.
func (s *scanner) padding(text string) int {
	n := 0
	for n < len(text) && (text[n] == ' ' || text[n] == '\t' && s.separator != '\t') {
		n++
	}
	return n
}

func (s *scanner) endsCell(b byte) bool {
	return b == '\n' || b == s.separator || b == '\t' && s.separator == blanks
}

// next reads a cell and reports whether its row has more.
func (s *scanner) next() (c cell, more bool) {
	s.advance(s.padding(s.rest))
	c = cell{line: s.line, column: s.column}
	text, n := s.quoted()
	if n == 0 {
		for n < len(s.rest) && !s.endsCell(s.rest[n]) {
			n++
		}
		text = s.rest[:n]
	}
	c.text = trim(text)
	s.advance(n + s.padding(s.rest[n:]))
	if s.rest == "" {
		return c, false
	}
	more = s.rest[0] != '\n'
	if !more || s.separator != blanks {
		s.advance(1)
	}
	return c, more
}

// quoted returns the text and length of the quoted cell that comes next. The
// length is 0 unless the quotes enclose the whole cell: a stray quote is text.
func (s *scanner) quoted() (text string, n int) {
	if !strings.HasPrefix(s.rest, `"`) {
		return "", 0
	}
	for n = 1; ; n++ {
		i := strings.IndexByte(s.rest[n:], '"')
		if i < 0 {
			return "", 0
		}
		n += i + 1
		if !strings.HasPrefix(s.rest[n:], `"`) {
			break
		}
	}
	end := n
	if s.separator != blanks {
		end += s.padding(s.rest[n:])
	}
	if end < len(s.rest) && !s.endsCell(s.rest[end]) {
		return "", 0
	}
	return strings.ReplaceAll(s.rest[1:n-1], `""`, `"`), n
}
