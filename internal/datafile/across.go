package datafile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// datesAcross is a row of dates above series that run across the rows:
//
//	Country,Indicator,1981,1982,1983,...
//	Ruritania,GDP,5.06,5.32,5.68,...
type datesAcross struct {
	// row is its index, and top that of any row of years above it.
	top, row int
	// keys are the columns before the dates, or else after them.
	keys []int
	// columns are those with a date, and labels those dates.
	columns []int
	labels  []cell
}

// findDatesAcross returns the row of dates, or nil if the series do not run across.
func findDatesAcross(rows []row) *datesAcross {
	const titleRows = 30
	for i, r := range rows[:min(len(rows), titleRows)] {
		var a *datesAcross
		last := i
		if i+1 < len(rows) {
			a, last = datesIn(joinYearsAndPeriods(r, rows[i+1])), i+1
		}
		if a == nil {
			a, last = datesIn(r), i
		}
		if a != nil && a.standsAboveNames(rows[last+1:]) {
			a.top, a.row = i, last
			return a
		}
	}
	return nil
}

// joinYearsAndPeriods makes one row of dates from a row of years, each given once or
// throughout, and one of quarters or months in words. It returns nil for other rows.
func joinYearsAndPeriods(years, periods row) row {
	joined, year, dates := slices.Clone(periods), "", 0
	for j, period := range periods {
		if years.at(j).text != "" {
			year = years.at(j).text
		}
		date := year + " " + period.text
		isYear := len(year) == len("1974") && number.AllDigits(year)
		if isYear && kindOf(period.text) == textKind && calendar.IsDate(date) {
			joined[j].text = date
			dates++
		}
	}
	if dates < calendar.ConvincingRows {
		return nil
	}
	return joined
}

// yearPrefix is what R, Stata and the FAO put before a year to make a name of it.
var yearPrefix = regexp.MustCompile(`^(?i:x|y|yr)(?:19|20)\d\d\b`)

// datesIn returns the dates of a row that has names and then a run of them.
func datesIn(r row) *datesAcross {
	var a datesAcross
	for j, c := range r {
		if yearPrefix.MatchString(c.text) {
			c.text = strings.TrimLeft(c.text, "xyrXYR")
		}
		if holdsData(c) {
			a.columns, a.labels = append(a.columns, j), append(a.labels, c)
		}
	}
	if len(a.columns) < calendar.ConvincingRows {
		return nil
	}
	for j := range r.filled() {
		if j < a.columns[0] || a.columns[0] == 0 && j > a.columns[len(a.columns)-1] {
			a.keys = append(a.keys, j)
		}
	}
	if a.keys == nil {
		return nil
	}
	labels := texts(a.labels)
	// Maturities count too, so plain counts need a heading that says they are periods.
	isIndex := named(r[a.keys[len(a.keys)-1]].text, slices.Concat(dateNames, indexNames)) &&
		len(labels) >= 4*calendar.ConvincingRows && calendar.Guess(labels, calendar.Index).Counts()
	if !isIndex && !calendar.Guess(labels, calendar.Dates).Convincing() {
		return nil
	}
	return &a
}

// standsAboveNames reports whether the rows below start with names, and not with
// dates of their own.
func (a *datesAcross) standsAboveNames(rows []row) bool {
	rows = slices.Clone(rows[:min(len(rows), sampleRows)])
	rows = slices.DeleteFunc(rows, func(r row) bool { return !a.hasValues(r) })
	hasNames := false
	for _, j := range a.keys {
		keys := columnOf(rows, j)
		if calendar.Guess(texts(keys), calendar.Dates).Convincing() {
			return false
		}
		hasNames = hasNames || usualKind(keys) == textKind || len(rows) < len(a.labels) && usualKind(keys) == dateKind
	}
	return hasNames
}

func (a *datesAcross) hasValues(r row) bool {
	return slices.ContainsFunc(a.columns, func(j int) bool { return holdsNumber(withoutFlag(r.at(j))) })
}

// tableAcross turns series that run across the rows into columns. It returns nil
// for any other layout.
func (s *source) tableAcross(rows []row) (*table, error) {
	a := findDatesAcross(rows)
	if a == nil {
		return nil, nil
	}
	header := rows[a.row]
	var body, empty []row
	for _, r := range rows[a.row+1:] {
		if a.hasValues(r) && r.filled() > 1 {
			body = append(body, r)
		} else {
			empty = append(empty, r)
		}
	}
	if err := s.checkLengths(header, body); err != nil {
		return nil, err
	}
	if body == nil {
		return nil, nil
	}
	if err := s.checkUndated(a, header, body); err != nil {
		return nil, err
	}
	var keys []row
	for _, r := range body {
		keys = append(keys, splitKeys(pick(r, a.keys), header[0].text))
	}
	t := &table{source: s, labels: a.labels}
	t.add(heading{name: "date", at: a.labels[0]}, a.labels)
	s.notices.skipped(rows[:a.top], "above the header")
	s.notices.add("line %d has the dates, so each row below it was taken for a series", header.line())
	if empty != nil {
		s.notices.add("skipped the rows without numbers: %d, from line %d on", len(empty), empty[0].line())
	}
	// Eurostat's own format has a heading such as unit,geo\TIME_PERIOD.
	hasFlags := strings.Contains(header[0].text, `\`)
	for i, h := range headingsOfKeys(keys) {
		cells := pick(body[i], a.columns)
		for j := 0; hasFlags && j < len(cells); j++ {
			bare := withoutFlag(cells[j])
			if bare != cells[j] {
				s.notices.add("the letters after values, such as p for provisional, were taken for flags and left out")
			}
			cells[j] = bare
		}
		t.add(h, cells)
	}
	return t, nil
}

// checkUndated refuses numbers under no heading among those under dates, since they
// may be further periods. Other columns without a date are left out.
func (s *source) checkUndated(a *datesAcross, header row, body []row) error {
	var leftOut []string
	for j := a.columns[0]; j < len(header); j++ {
		_, isDated := slices.BinarySearch(a.columns, j)
		if isDated || slices.Contains(a.keys, j) || usualKind(columnOf(body, j)) != numberKind {
			continue
		}
		if header[j].text == "" {
			return mistakeAt(s.name, header[j],
				"there are numbers below this cell, but it has no date; give each column one")
		}
		leftOut = append(leftOut, header[j].text)
	}
	if leftOut != nil {
		s.notices.add("left out the numbers under %s, which is no date", quoteSome(leftOut))
	}
	return nil
}

// splitKeys parts the keys that Eurostat packs into one cell, as its heading shows.
func splitKeys(keys row, heading string) row {
	if len(keys) > 1 || !strings.Contains(heading, `\`) {
		return keys
	}
	var parted row
	for text := range strings.SplitSeq(keys[0].text, ",") {
		parted = append(parted, cell{text: text, line: keys[0].line, column: keys[0].column})
	}
	return parted
}

// withoutFlag removes the small letters that follow a value and a space.
func withoutFlag(c cell) cell {
	bare := strings.TrimRight(c.text, "abcdefghijklmnopqrstuvwxyz")
	if strings.HasSuffix(bare, " ") {
		c.text = strings.TrimSpace(bare)
	}
	return c
}
