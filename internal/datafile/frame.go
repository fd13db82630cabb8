package datafile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// frame says where in a file's rows a table with one series to a column is.
type frame struct {
	kinds []kind // of each column
	// dates is the first column of dates, or -1.
	dates int
	// header is the index of the best row of names, or -1. first is that of the
	// first row of data, or the count of rows.
	header, first int
}

func findFrame(rows []row) frame {
	var data []row
	var widths []int
	for _, r := range rows[:min(len(rows), 5*sampleRows)] {
		if slices.ContainsFunc(r, holdsData) {
			data, widths = append(data, r), append(widths, len(r))
		}
	}
	f := frame{header: -1, dates: -1, first: len(rows)}
	if len(data) == 0 {
		return f
	}
	slices.Sort(widths)
	for j := range widths[(len(widths)-1)/2] {
		f.kinds = append(f.kinds, usualKind(columnOf(data, j)))
	}
	f.dates = slices.Index(f.kinds, dateKind)
	if f.kinds[0] == numberKind && countsPeriods(columnOf(data, 0)) {
		f.dates = 0
	}
	if slices.ContainsFunc(rows, f.isData) {
		f.first = slices.IndexFunc(rows, f.isData)
	}
	// Of a title, group names, column names and units, the column names are the
	// most varied. In a tie the row nearer the data wins.
	most := 0
	for i, r := range rows[:f.first] {
		score := f.scoreNames(r)
		if score > 0 && score >= most {
			f.header, most = i, score
		}
	}
	dirty := slices.IndexFunc(rows[f.header+1:f.first], f.isDirtyData)
	if f.header >= 0 && dirty >= 0 {
		f.first = f.header + 1 + dirty
	}
	return f
}

// countsPeriods reports whether the numbers among some cells are years or other dates.
func countsPeriods(cells []cell) bool {
	numbers := slices.DeleteFunc(texts(cells), func(text string) bool { return !number.Is(text) })
	return calendar.Guess(numbers, calendar.Dates).Convincing()
}

// phrase has too many words for a mistyped date, as "Base year 2015" has.
var phrase = regexp.MustCompile(`^\pL{3,} \pL{3,}`)

// isMetadata reports whether a row has a word in the place of its date, as a row of
// codes, units or multipliers has. With nothing there, decimals show data that lost their date.
func (f frame) isMetadata(r row) bool {
	if f.dates < 0 {
		return false
	}
	label := r.at(f.dates).text
	if strings.ContainsFunc(label, unicode.IsDigit) {
		return phrase.MatchString(label) && !calendar.IsDate(label)
	}
	hasDecimals := func(c cell) bool { return holdsNumber(c) && !number.AllDigits(c.text) }
	return holdsValue(r.at(f.dates)) || !slices.ContainsFunc(r, hasDecimals)
}

// isData reports whether a row is like the bulk of the rows.
func (f frame) isData(r row) bool {
	if f.isMetadata(r) || describesSeries(r[0].text) && r[0].text != "" && f.kinds[0] != textKind {
		return false
	}
	balance := 0
	for j, c := range r[:min(len(r), len(f.kinds))] {
		k, want := kindOf(c.text), f.kinds[j]
		switch {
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

// isDirtyData reports whether a row below the header is data with a slip in it,
// which must be refused and not skipped.
func (f frame) isDirtyData(r row) bool {
	return !f.isMetadata(r) && !describesSeries(r[0].text) && (f.hasData(r) || isMistyped(r[0]))
}

// hasData reports whether a row has a number or a date in a column of them.
func (f frame) hasData(r row) bool {
	for j, c := range r[:min(len(r), len(f.kinds))] {
		if f.kinds[j] != textKind && holdsData(c) {
			return true
		}
	}
	return false
}

var metadataNames = strings.Fields("unit units einheit description source frequency currency multiplier scale " +
	"transform transformation tcode note notes comment")

// describesSeries reports whether the first cell of a row announces facts about the series.
func describesSeries(label string) bool {
	return len(label) > 1 && strings.HasSuffix(label, ":") && !named(label, dateNames) || named(label, metadataNames)
}

// scoreNames scores a row as a header: 2 for each different column name that it could
// supply, 1 less if the name may be a mistyped number, 1 more for a heading of dates
// and 1 less for a heading such as "Unit".
func (f frame) scoreNames(r row) int {
	if uncomment(r, len(f.kinds)).filled() > len(f.kinds) {
		return 0
	}
	// Maturities make numbers of names; only a heading for the dates shows that they are.
	// A word such as dec10 may name a series anywhere but in the first column.
	dated := named(r[0].text, dateNames)
	isNoName := func(c cell) bool { return holdsData(c) && !startsWith(c.text, unicode.IsLetter) }
	if !dated && (holdsData(r[0]) || slices.ContainsFunc(r, isNoName)) {
		return 0
	}
	score, seen := 0, map[string]bool{}
	for _, c := range r {
		if !isName(c.text) || seen[c.text] {
			continue
		}
		seen[c.text] = true
		score += 2
		if isMistyped(c) && !dated {
			score--
		}
	}
	switch {
	case dated:
		score++
	case describesSeries(r[0].text):
		score--
	}
	return score
}

// isName reports whether a text above the data is more than a rule or a unit.
func isName(text string) bool {
	isUnit := strings.IndexAny(text, "([%") == 0
	return strings.Trim(text, "#-=:") != "" && !isUnit && !number.IsMissing(text)
}

func startsWith(text string, is func(rune) bool) bool { return strings.IndexFunc(text, is) == 0 }

// isMistyped reports whether a cell is one word that starts as a number does.
func isMistyped(c cell) bool {
	return startsWith(strings.TrimLeft(c.text, "+-."), number.IsDigit) && !strings.Contains(c.text, " ")
}

var summaryNames = strings.Fields("total totals grand_total sum summe gesamt totale mean average")

// isFooter reports whether a row at the end is a note or a total.
func (f frame) isFooter(r row) bool {
	isSummary := slices.ContainsFunc(r, func(c cell) bool { return named(c.text, summaryNames) })
	isDated := slices.ContainsFunc(r, func(c cell) bool { return calendar.IsDate(c.text) })
	if isSummary && !isDated && (f.dates < 0 || !holdsData(r.at(f.dates))) {
		return true
	}
	if strings.HasPrefix(r[0].text, "# ") || r[0].text == "#" {
		return true
	}
	return !f.hasData(r) && (f.isMetadata(r) || kindOf(r[0].text) == textKind && !isMistyped(r[0]))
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
