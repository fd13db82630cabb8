package datafile

import (
	"slices"
	"strings"
)

// separateBlocks gives a table for each block of columns that has its own dates, as
// when downloads are pasted side by side:
//
//	date,long,date,short
//	2001-01,5.06,2001-03,4.52
//
// A block starts with a column of dates that is headed like the first, or not at all.
func (t *table) separateBlocks() []*table {
	isDates := func(c *column) bool {
		return c.isTime && (c.kind == dateKind || named(withoutCount(c.name), dateNames))
	}
	first := slices.IndexFunc(t.columns, isDates)
	if first < 0 {
		return []*table{t}
	}
	dates := t.columns[first]
	starts, differ := []int{0}, false
	for j := first + 1; j < len(t.columns); j++ {
		c := t.columns[j]
		alike := c.name == "" || strings.EqualFold(withoutCount(c.name), withoutCount(dates.name))
		followsSeries := slices.ContainsFunc(t.columns[starts[len(starts)-1]:j], (*column).isSeries)
		if isDates(c) && alike && followsSeries && j+1 < len(t.columns) && t.columns[j+1].isSeries() {
			starts = append(starts, j)
			differ = differ || !slices.Equal(texts(c.cells), texts(dates.cells))
		}
	}
	if !differ {
		return []*table{t}
	}
	t.source.notices.add("%d columns of dates differ, so each dates the series to its right", len(starts))
	starts = append(starts, len(t.columns))
	var blocks []*table
	for i := range len(starts) - 1 {
		columns := t.columns[starts[i]:starts[i+1]]
		length := 1
		for _, c := range columns {
			length = max(length, row(c.cells).filled())
		}
		block := &table{source: t.source, labels: columns[0].cells[:length]}
		for _, c := range columns {
			block.add(c.heading, c.cells[:length])
		}
		block.findDates()
		blocks = append(blocks, block)
	}
	return blocks
}

// withoutCount removes what programs append to a heading that repeats, as in Date.1.
func withoutCount(name string) string { return strings.TrimRight(name, "0123456789._ ") }
