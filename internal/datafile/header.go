package datafile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// header is the lines that name a table's columns.
type header struct {
	// lines has the best line of names, at the index main, and those around it that
	// hold no numbers. top and end are their range among the file's rows.
	lines    []row
	main     int
	top, end int
}

func findHeader(rows []row, f frame) header {
	isWords := func(r row) bool {
		isValue := func(c cell) bool { return holdsData(c) && !startsWith(c.text, unicode.IsLetter) }
		return r.filled() <= len(f.kinds) && !slices.ContainsFunc(r, isValue)
	}
	h := header{top: f.header, end: f.first}
	// A title has one cell, or an empty line below it.
	leadsTo := func(r, next row) bool { return r.line()+1 == next.line() && r.filled() > 1 && isWords(r) }
	for h.top > 0 && leadsTo(rows[h.top-1], rows[h.top]) {
		h.top--
	}
	for i := h.top; i < h.end; i++ {
		switch {
		case i == f.header:
			h.main = len(h.lines)
			h.lines = append(h.lines, uncomment(rows[i], len(f.kinds)))
		case isWords(rows[i]):
			h.lines = append(h.lines, rows[i])
		}
	}
	return h
}

// headings gives each column its name and the parts by which it can be asked for.
// The main line alone gives the names, unless the lines together tell more columns
// apart, or another one names the dates.
func (h header) headings(f frame) (headings []heading, joined bool) {
	parts, series, dates := h.parts(), f.seriesColumns(len(h.lines[h.main])), max(f.dates, 0)
	distinct := func(names []string) int { return countDistinct(pick(names, series)) }
	together := h.join(parts, series)
	if distinct(together) < len(series) {
		// A merged cell names the columns to its right too.
		spread := spreadRight(parts, series)
		if distinct(h.join(spread, series)) == len(series) {
			parts, together = spread, h.join(spread, series)
		}
	}
	names, dateName := parts[h.main], dateHeading(parts, dates)
	joined = distinct(together) > distinct(names) || dateName != "" && dateName != names[dates]
	if joined {
		names = together
	}
	if dateName != "" {
		names[dates] = dateName
	}
	for j, name := range names {
		c := heading{name: name, at: h.lines[h.main][j]}
		for _, line := range parts {
			c.parts = append(c.parts, line[j])
		}
		headings = append(headings, c)
	}
	return headings, joined
}

// parts has the text of each line above each column, without rules and units.
func (h header) parts() [][]string {
	parts := make([][]string, len(h.lines))
	for i, line := range h.lines {
		parts[i] = make([]string, len(h.lines[h.main]))
		for j := range parts[i] {
			text := strings.Join(strings.Fields(line.at(j).text), " ")
			if i == h.main || isName(text) {
				parts[i][j] = text
			}
		}
	}
	return parts
}

// seriesColumns lists the columns of numbers, other than dates, among the first width.
func (f frame) seriesColumns(width int) []int {
	var series []int
	for j, k := range f.kinds[:min(len(f.kinds), width)] {
		if k == numberKind && j != f.dates {
			series = append(series, j)
		}
	}
	return series
}

// dateHeading returns the part of column j that says it holds dates, or "".
func dateHeading(parts [][]string, j int) string {
	for _, line := range parts {
		if j < len(line) && named(line[j], dateNames) {
			return line[j]
		}
	}
	return ""
}

// join puts the parts of each name together, without the lines that say the same of
// every series or that hold units and the like.
func (h header) join(parts [][]string, series []int) []string {
	names := make([]string, len(parts[h.main]))
	for i, line := range parts {
		same := len(slices.Compact(pick(line, series))) == 1
		if i != h.main && (same || describesSeries(h.lines[i][0].text)) {
			continue
		}
		for j, part := range line {
			names[j] = strings.TrimSpace(names[j] + " " + part)
		}
	}
	return names
}

// spreadRight fills each empty part above a series with the one to its left. The last
// line of names stays as it is.
func spreadRight(parts [][]string, series []int) [][]string {
	spread := slices.Clone(parts)
	for i := range len(parts) - 1 {
		spread[i] = slices.Clone(parts[i])
		for _, j := range series[1:] {
			if spread[i][j] == "" {
				spread[i][j] = spread[i][j-1]
			}
		}
	}
	return spread
}

// pick returns some items of a list, in the order given.
func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}

// countDistinct counts the different texts that are not empty.
func countDistinct(texts []string) int {
	seen := map[string]bool{"": true}
	for _, text := range texts {
		seen[text] = true
	}
	return len(seen) - 1
}

// headingsOfKeys names series that are told apart by several facts, such as country
// and indicator. keys has a row for each series and a column for each kind of fact.
// A name has as few of them as tell all series apart.
func headingsOfKeys(keys []row) []heading {
	var words, codes [][]string
	for j := range keys[0] {
		facts := columnOf(keys, j)
		if usualKind(facts) == textKind {
			words = append(words, texts(facts))
		} else {
			codes = append(codes, texts(facts))
		}
	}
	candidates := slices.Concat(words, codes)
	alone := slices.IndexFunc(candidates, func(facts []string) bool { return countDistinct(facts) == len(keys) })
	if alone >= 0 {
		candidates = candidates[alone : alone+1]
	}
	names := make([]string, len(keys))
	for _, facts := range candidates {
		longer := make([]string, len(keys))
		for i := range longer {
			longer[i] = strings.Join(strings.Fields(names[i]+" "+facts[i]), " ")
		}
		if countDistinct(longer) > max(countDistinct(names), 1) || len(keys) == 1 && names[0] == "" {
			names = longer
		}
	}
	headings := make([]heading, len(keys))
	for i, key := range keys {
		headings[i] = heading{name: cmp.Or(names[i], key[0].text), parts: texts(key), at: key[0]}
	}
	return headings
}
