package datafile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// cell is a field, without its quotes and padding, and the place where it starts.
type cell struct {
	text         string
	line, column int32
}

// row holds at least one cell that is not empty.
type row []cell

func (r row) line() int { return int(r[0].line) }

// filled counts the cells up to the last that is not empty.
func (r row) filled() int {
	n := len(r)
	for n > 0 && r[n-1].text == "" {
		n--
	}
	return n
}

// blanks is the separator that stands for any run of spaces and tabs.
const blanks = ' '

// separators are in the order in which a tie is settled. Commas come late
// because they may be decimal marks, and blanks last because they may be padding.
var separators = []byte{'\t', ';', '|', ',', blanks}

// split cuts text into rows, leaving out empty ones, code fences and Excel's
// "sep=" line. encoding/csv will not do: it takes neither padding round quotes
// nor runs of blanks, and with tabs its trimming swallows empty cells.
func split(text string, separator byte) ([]row, error) {
	s := scanner{rest: text, separator: separator, line: 1, column: 1}
	var rows []row
	var r row
	for cells := 0; s.rest != ""; {
		if line, _, _ := strings.Cut(s.rest, "\n"); isMarkup(line) {
			s.advance(min(len(line)+1, len(s.rest)))
			continue
		}
		r = r[:0]
		for more := true; more; {
			var c cell
			c, more = s.next()
			if r = append(r, c); len(r) > MaxColumns {
				return nil, fmt.Errorf("line %d has more than the limit of %d columns", r.line(), MaxColumns)
			}
		}
		if r.filled() == 0 {
			continue
		}
		rows = append(rows, slices.Clone(r))
		if cells += len(r); cells > MaxCells || len(rows) > MaxRows {
			return nil, fmt.Errorf("at line %d the file passes the limit of %d rows or %d cells", r.line(), MaxRows, MaxCells)
		}
	}
	return rows, nil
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
	c.text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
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
		if n += i + 1; !strings.HasPrefix(s.rest[n:], `"`) {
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
