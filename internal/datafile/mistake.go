package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Mistake is a fault at one place in a file. Several are joined by errors.Join.
type Mistake struct {
	File string
	// Line and Column count lines and characters from 1. They are 0 for a fault
	// of the whole file.
	Line, Column int
	Cause        string
}

func (m *Mistake) Error() string {
	if m.Line == 0 {
		return m.File + ": " + m.Cause
	}
	return fmt.Sprintf("%s:%d:%d: %s", m.File, m.Line, m.Column, m.Cause)
}

// shownMistakes is enough to show the pattern in a column that is wrong throughout.
const shownMistakes = 20

// mistakes collects the faults of a file.
type mistakes struct {
	file  string
	limit int // how many are spelled out
	list  []*Mistake
	more  int
}

func (m *mistakes) add(at cell, format string, args ...any) { m.addIn(m.file, at, format, args...) }

// addIn adds a fault of one of several files that are joined.
func (m *mistakes) addIn(file string, at cell, format string, args ...any) {
	if len(m.list) == m.limit {
		m.more++
		return
	}
	m.list = append(m.list, mistakeAt(file, at, format, args...))
}

// err returns the faults in the file's order, or nil.
func (m *mistakes) err() error {
	slices.SortStableFunc(m.list, func(a, b *Mistake) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	var all []error
	for _, one := range m.list {
		all = append(all, one)
	}
	if m.more > 0 {
		all = append(all, mistakeAt(m.file, cell{}, "and %d more", m.more))
	}
	return errors.Join(all...)
}

func mistakeAt(file string, at cell, format string, args ...any) *Mistake {
	return &Mistake{File: file, Line: int(at.line), Column: int(at.column), Cause: fmt.Sprintf(format, args...)}
}

// quote shows a cell's text in a message, cut if it is long.
func quote(text string) string {
	short := fmt.Sprintf("%.40s", text)
	if short != text {
		short += "..."
	}
	return strconv.Quote(short)
}

// lineRange words the lines from first to last.
func lineRange(first, last int) string {
	if first == last {
		return fmt.Sprintf("line %d", first)
	}
	return fmt.Sprintf("lines %d to %d", min(first, last), max(first, last))
}

// quoteSome lists the first few of some names.
func quoteSome(names []string) string {
	const shown = 6
	var quoted []string
	for _, name := range names[:min(len(names), shown)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-shown)
	}
	return strings.Join(quoted, ", ")
}

// notices tell the user what was skipped, rearranged or assumed.
type notices []string

func (n *notices) add(format string, args ...any) {
	notice := fmt.Sprintf(format, args...)
	if !slices.Contains(*n, notice) {
		*n = append(*n, notice)
	}
}

// skipped adds a notice of rows that are left aside, if there are any.
func (n *notices) skipped(rows []row, where string) {
	if len(rows) > 0 {
		first, last := rows[0], rows[len(rows)-1]
		n.add("skipped %s %s, starting %s", lineRange(first.line(), last.line()),
			where, quote(first[first.start()].text))
	}
}
