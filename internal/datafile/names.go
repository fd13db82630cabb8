package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/derived"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Names lists the columns that Select takes when it is given none: those that
// have a name and hold numbers, apart from dates and indices.
func (d *Dataset) Names() []string { return namesOf(d.series()) }

func (d *Dataset) series() []*column {
	return slices.DeleteFunc(slices.Clone(d.columns), func(c *column) bool { return !c.isSeries() })
}

func namesOf(columns []*column) []string {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// Split cuts lists of names and expressions at their commas. It leaves those in
// quotes, in brackets, or in the name of a column.
func (d *Dataset) Split(lists []string) []string {
	var items []string
	for _, list := range lists {
		items = append(items, derived.Split(list, d.Has)...)
	}
	return items
}

// qualifyNames lets the name of its file stand before that of any series, and puts it
// there where another file has a series of the same name.
func (d *Dataset) qualifyNames() {
	var shorts []string
	for _, s := range d.sources {
		shorts = append(shorts, s.short)
	}
	owner, shared := map[string]*source{}, map[string]bool{}
	for _, c := range d.series() {
		shared[c.name] = shared[c.name] || owner[c.name] != nil && owner[c.name] != c.table.source
		owner[c.name] = c.table.source
	}
	distinct := countDistinct(shorts) == len(shorts)
	for _, c := range d.series() {
		prefix := c.table.source.short
		if !distinct {
			prefix = c.table.source.name
		}
		c.parts = slices.Insert(slices.Clone(c.parts), 0, prefix)
		if shared[c.name] {
			c.name = prefix + " " + c.name
		}
	}
}

// Has reports whether a text names a column, or several.
func (d *Dataset) Has(name string) bool { return d.lookUp(name).columns != nil }

// Unknown says that a text names no column, and offers the nearest name.
func (d *Dataset) Unknown(name string) error { return setting.Unknown("column", name, d.Names()) }

// match is the columns that a name fits.
type match struct {
	columns []*column
	// byParts tells that the name is made of parts of theirs. isGroup tells that it
	// is of the same parts in each, as Close is of "Close AAA" and "Close BBB".
	byParts, isGroup bool
}

// lookUp finds the columns with a whole name, or else with parts that make it up.
// The exact spelling goes before another letter case.
func (d *Dataset) lookUp(name string) match {
	exact := func(a, b string) bool { return a == b }
	for _, equal := range []func(a, b string) bool{exact, strings.EqualFold} {
		var m match
		for _, c := range d.columns {
			if c.name != "" && equal(c.name, name) {
				m.columns = append(m.columns, c)
			}
		}
		if m.columns != nil {
			return m
		}
	}
	for _, equal := range []func(a, b string) bool{exact, strings.EqualFold} {
		m := match{byParts: true, isGroup: true}
		var first uint64
		for _, c := range d.columns {
			used := partsOf(name, c.parts, 0, equal)
			if used == 0 || !c.isSeries() {
				continue
			}
			if m.columns == nil {
				first = used
			}
			m.columns, m.isGroup = append(m.columns, c), m.isGroup && used == first
		}
		if m.columns != nil {
			return m
		}
	}
	return match{}
}

// partsOf returns the set of parts, as bits, of which a name consists, or 0. They may
// stand in any order, with a space, a point or an underscore between them. used are
// the parts that are taken already.
func partsOf(name string, parts []string, used uint64, equal func(a, b string) bool) uint64 {
	for i, part := range parts[:min(len(parts), 64)] {
		n, bit := len(part), uint64(1)<<i
		if n == 0 || n > len(name) || used&bit != 0 || !equal(name[:n], part) {
			continue
		}
		if n == len(name) {
			return used | bit
		}
		if strings.IndexByte(" ._", name[n]) >= 0 {
			return partsOf(name[n+1:], parts, used|bit, equal)
		}
	}
	return 0
}

// one returns the single column that a name means.
func (d *Dataset) one(name string) (*column, error) {
	m := d.lookUp(name)
	if m.columns == nil {
		return nil, mistakeAt(d.name, cell{}, "%v", d.Unknown(name))
	}
	c := m.columns[min(1, len(m.columns)-1)]
	file := c.table.source.name
	switch {
	case c.isTime:
		return nil, mistakeAt(file, c.at, "column %s is the date or index of the rows, not a series", quote(name))
	case len(m.columns) == 1:
		return c, nil
	case m.byParts:
		return nil, mistakeAt(file, c.at, "%s may mean any of the columns %s; give the whole name of one",
			quote(name), quoteSome(namesOf(m.columns)))
	}
	return nil, repeatedName(c)
}

func repeatedName(c *column) error {
	return mistakeAt(c.table.source.name, c.at, "more than one column is called %s; rename one", quote(c.name))
}

// leftOut explains the columns of a source that are no series.
func (s *source) leftOut() []string {
	var reasons []string
	names := map[string][]string{}
	var said notices
	for _, t := range s.tables {
		for _, c := range t.columns {
			reason := c.reasonToLeaveOut()
			switch {
			case c.isTime && c.kind == numberKind && c.name != "" && !named(c.name, dateNames):
				said.add("took column %s for the date or index, not for a series", quote(c.name))
			case reason == "":
			case c.name == "":
				said.add("left out the column without a name at %d:%d", c.at.line, c.at.column)
			case names[reason] == nil:
				reasons = append(reasons, reason)
				fallthrough
			default:
				names[reason] = append(names[reason], c.name)
			}
		}
	}
	for _, reason := range reasons {
		format := "left out column %s, which %s"
		if len(names[reason]) > 1 {
			format = "left out the columns %s, each of which %s"
		}
		said = append(said, fmt.Sprintf(format, quoteSome(names[reason]), reason))
	}
	return said
}

// reasonToLeaveOut returns "" for a series, and for the table's dates.
func (c *column) reasonToLeaveOut() string {
	switch {
	case c.aside != "":
		return c.aside
	case c.isSeries() || c.isTime:
		return ""
	case c.kind == missingKind:
		return "is empty"
	}
	return "holds text"
}
