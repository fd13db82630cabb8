package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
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

// mistakes collects the faults of one file.
type mistakes struct {
	file  string
	limit int // how many are spelled out
	list  []*Mistake
	more  int
}

func (m *mistakes) add(at cell, format string, args ...any) {
	if len(m.list) == m.limit {
		m.more++
		return
	}
	m.list = append(m.list, mistakeAt(m.file, at, format, args...))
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
	return fmt.Sprintf("lines %d to %d", first, last)
}
