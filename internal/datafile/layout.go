package datafile

import (
	"slices"
	"strings"
	"unicode"
)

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
	case isMissing(text):
		return missingKind
	case isDecorated(text), strings.HasPrefix(text, "#") && strings.HasSuffix(text, "!"): // #DIV/0!
		return numberKind
	case isDate(text):
		return dateKind
	}
	return textKind
}

// usualKind returns the commonest kind in column j, missing values aside.
func usualKind(rows []row, j int) kind {
	var count [textKind + 1]int
	seen := 0
	for _, r := range rows {
		if j >= len(r) {
			continue
		}
		if k := kindOf(r[j].text); k != missingKind {
			count[k]++
			if seen++; seen == sampleRows {
				break
			}
		}
	}
	return kind(slices.Index(count[:], slices.Max(count[:])))
}

// layout says where in a file's rows the table is.
type layout struct {
	kinds []kind // of each column
	// header is the index of the row of names, or -1. first is that of the first
	// row of data, or the count of rows.
	header, first int
}

func findLayout(rows []row) layout {
	var data []row
	var widths []int64
	for _, r := range rows[:min(len(rows), 5*sampleRows)] {
		if slices.ContainsFunc(r, holdsData) {
			data, widths = append(data, r), append(widths, int64(len(r)))
		}
	}
	l := layout{header: -1, kinds: make([]kind, median(widths))}
	for j := range l.kinds {
		l.kinds[j] = usualKind(data, j)
	}
	if l.first = slices.IndexFunc(rows, l.isData); l.first < 0 {
		l.first = len(rows)
	}
	// Of a title, group names, column names and units, the column names are the
	// most varied. In a tie the row nearer the data wins.
	most := 0
	for i, r := range rows[:l.first] {
		if n := l.names(r); n > 0 && n >= most {
			l.header, most = i, n
		}
	}
	// What has a number below the header is data, however dirty.
	dirty := func(r row) bool { return l.hasData(r) || isMistyped(r[0]) }
	if i := slices.IndexFunc(rows[l.header+1:l.first], dirty); l.header >= 0 && i >= 0 {
		l.first = l.header + 1 + i
	}
	return l
}

func holdsData(c cell) bool {
	k := kindOf(c.text)
	return k == numberKind || k == dateKind
}

// hasData reports whether a row has a number or a date in a column of them.
func (l layout) hasData(r row) bool {
	for j, c := range r[:min(len(r), len(l.kinds))] {
		if l.kinds[j] != textKind && holdsData(c) {
			return true
		}
	}
	return false
}

// isData reports whether a row is like the bulk of the rows.
func (l layout) isData(r row) bool {
	balance := 0
	for j, c := range r[:min(len(r), len(l.kinds))] {
		switch k, want := kindOf(c.text), l.kinds[j]; {
		case want == dateKind && k != missingKind:
			return k == dateKind
		case want != numberKind:
		case k == numberKind:
			balance++
		case k != missingKind:
			balance--
		}
	}
	return balance > 0 && !named(r[0].text, dateNames)
}

// names scores a row as a header: 2 for each different column name that it could
// supply, 1 less if the name may be a mistyped number, 1 more for a heading of dates.
func (l layout) names(r row) int {
	if uncomment(r, len(l.kinds)).filled() > len(l.kinds) {
		return 0
	}
	// Maturities make numbers of names; only a heading for the dates shows that they are.
	// A word such as dec10 may name a series anywhere but in the first column.
	dated := named(r[0].text, dateNames)
	if !dated && (holdsData(r[0]) || slices.ContainsFunc(r, func(c cell) bool { return holdsData(c) && !startsWithLetter(c.text) })) {
		return 0
	}
	score, seen := 0, map[string]bool{}
	for _, c := range r {
		isUnit := strings.IndexAny(c.text, "([%") == 0
		if strings.Trim(c.text, "#-=:") == "" || isUnit || isMissing(c.text) || seen[c.text] {
			continue
		}
		seen[c.text] = true
		if score += 2; isMistyped(c) && !dated {
			score--
		}
	}
	if dated {
		score++
	}
	return score
}

func startsWithLetter(text string) bool { return leading(text, unicode.IsLetter) != "" }

// isMistyped reports whether a cell is one word that starts as a number does.
func isMistyped(c cell) bool {
	return leading(strings.TrimLeft(c.text, "+-."), isDigit) != "" && !strings.Contains(c.text, " ")
}

var summaryNames = strings.Fields("total totals grand_total sum summe gesamt totale mean average")

// isFooter reports whether a row at the end is a note or a total.
func (l layout) isFooter(r row) bool {
	if slices.ContainsFunc(r, func(c cell) bool { return named(strings.TrimSuffix(c.text, ":"), summaryNames) }) &&
		!slices.ContainsFunc(r, func(c cell) bool { return isDate(c.text) }) {
		return true
	}
	return strings.HasPrefix(r[0].text, "# ") || r[0].text == "#" || !l.hasData(r) && kindOf(r[0].text) == textKind && !isMistyped(r[0])
}

// findSeparator returns the separator that gives a table with a header and puts
// the most digits into cells that are numbers or dates.
func findSeparator(text string) byte {
	text = opening(text)
	best, most := byte(','), 0
	for _, separator := range separators {
		if !strings.Contains(text, string(rune(separator))) {
			continue
		}
		rows, err := split(text, separator)
		if err != nil {
			continue
		}
		l := findLayout(rows)
		if len(l.kinds) < 2 {
			continue
		}
		score := 0
		for _, r := range rows[l.first:] {
			for _, c := range r {
				if holdsData(c) {
					score += countDigits(c.text)
				}
			}
		}
		if l.header >= 0 && rows[l.header].filled() >= max(2, len(l.kinds)-1) {
			score *= 3
		}
		// The margin keeps a few digits in a comment from deciding.
		if 4*score > 5*most {
			best, most = separator, score
		}
	}
	return best
}

func countDigits(text string) int {
	n := 0
	for _, r := range text {
		if isDigit(r) {
			n++
		}
	}
	return n
}

// uncomment removes the "# " that NumPy and gnuplot put before the header of
// a table of some width.
func uncomment(header row, width int) row {
	if header[0].text == "#" && header.filled() > width {
		return header[1:]
	}
	header = slices.Clone(header)
	header[0].text = strings.TrimPrefix(header[0].text, "# ")
	return header
}
