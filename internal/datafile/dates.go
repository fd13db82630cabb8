package datafile

import (
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
)

// Names that a column of dates goes by, and names that a series might have too.
var (
	yearNames   = strings.Fields("year yr jahr jaar année annee año anno")
	periodNames = strings.Fields("quarter qtr quartal trimestre month monat mois mes week")
	dateNames   = slices.Concat(yearNames, periodNames, strings.Fields("date dates datum fecha day datetime timestamp "+
		"yearmon yearqtr observation_date time_period sasdate ref_date fiscal_year financial_year"))
	indexNames = strings.Fields("t time zeit period periode periodo obs observation entry index idx id nr # " +
		"row rownames ...1 unnamed:_0")
	// These name an index only in the first column; elsewhere they are interest, employment and the like.
	firstIndexNames = []string{"", "data", "i", "n", "no", "x"}
)

// named reports whether a heading is among some names, whatever its letter case.
func named(heading string, names []string) bool {
	heading = strings.TrimSuffix(strings.ToLower(heading), ":")
	return slices.Contains(names, strings.ReplaceAll(heading, " ", "_"))
}

// findDates marks the columns that place the rows in time, and takes the most
// telling one for the table's: dates before an index.
func (t *table) findDates() {
	consider := func(labels []cell, readings calendar.Readings) {
		line := calendar.Read(texts(labels), readings)
		if t.time == nil || tellsMore(line, t.time) {
			t.time, t.labels = line, labels
		}
	}
	spread := t.joinYearAndPeriod()
	if spread != nil && calendar.Guess(texts(spread), calendar.Dates).Understood() {
		consider(spread, calendar.Dates)
	}
	for j, c := range t.columns {
		readings := c.dateReadings(j == 0)
		if readings == nil {
			continue
		}
		c.isTime = true
		if c.kind == dateKind && j+1 < len(t.columns) && isClockAlone(t.columns[j+1].cells[0].text) {
			t.columns[j+1].isTime = true
			consider(joinDayAndClock(c.cells, t.columns[j+1].cells), readings)
		}
		consider(c.cells, readings)
	}
}

func isClockAlone(text string) bool {
	return len(text) <= len("12:00:00.000 +01:00") && calendar.IsClock(text)
}

// tellsMore reports whether timeline a is better than b. Where neither has an order,
// as among stacked series, a date of release repeats more than that of observation.
func tellsMore(a, b *calendar.Timeline) bool {
	if a.Merit() != b.Merit() {
		return a.Merit() > b.Merit()
	}
	return a.Merit() == 1 && countDistinct(a.Labels) > countDistinct(b.Labels)
}

// dateReadings tells how to read a column that places the rows in time. It
// returns nil for any other column.
func (c *column) dateReadings(isFirst bool) calendar.Readings {
	if c.kind == missingKind {
		return nil
	}
	if named(c.name, dateNames) {
		return calendar.DatesOrCounts
	}
	sample := texts(c.cells[:min(len(c.cells), sampleRows)])
	dates := calendar.Guess(sample, calendar.Dates)
	if c.kind == dateKind || dates.Convincing() {
		return calendar.Dates
	}
	isIndex := named(c.name, indexNames) || isFirst && named(c.name, firstIndexNames)
	if !isIndex {
		return nil
	}
	counts := calendar.Guess(sample, calendar.DatesOrCounts)
	long := len(sample) >= calendar.ConvincingRows
	// Stacked series repeat their dates, which hides the step.
	repeated := calendar.Guess(slices.Compact(slices.Sorted(slices.Values(sample))), calendar.Dates)
	isStacked := dates.AllRead() && repeated.Convincing()
	if counts.Counts() && (isFirst || long) || isFirst && c.kind == textKind || isStacked {
		return calendar.DatesOrCounts
	}
	return nil
}

// joinYearAndPeriod makes labels of dates that are spread over a column of
// years, one of quarters or months, and perhaps one of days. It marks the second.
func (t *table) joinYearAndPeriod() []cell {
	year, period, day := t.columnNamed(yearNames...), t.columnNamed(periodNames...), t.columnNamed("day")
	if period == nil {
		// Elsewhere these are the names of output and money.
		period = t.columnNamed("period", "q", "m")
		isNoPeriod := func(c cell) bool { return len(c.text) > 3 || strings.ContainsAny(c.text, ".,") }
		if period == nil || slices.ContainsFunc(period.cells, isNoPeriod) {
			return nil
		}
	}
	if year == nil || calendar.Guess(texts(year.cells), calendar.Index).Counts() {
		return nil
	}
	period.isTime = true
	labels := slices.Clone(year.cells)
	current := ""
	for i := range labels {
		if labels[i].text != "" { // printed tables give each year once
			current = labels[i].text
		}
		labels[i].text = current + ":" + period.cells[i].text
		if day != nil {
			labels[i].text = current + "-" + period.cells[i].text + "-" + day.cells[i].text
		}
	}
	return labels
}

// columnNamed returns the first column that has one of some names, or nil.
func (t *table) columnNamed(names ...string) *column {
	for _, c := range t.columns {
		if named(c.name, names) {
			return c
		}
	}
	return nil
}

func joinDayAndClock(days, clocks []cell) []cell {
	labels := slices.Clone(days)
	for i := range labels {
		labels[i].text += " " + clocks[i].text
	}
	return labels
}

// setAsideSecondDates finds the columns that give dates beside those of the table,
// such as the year with a fraction.
func (t *table) setAsideSecondDates() {
	for _, c := range t.columns {
		switch {
		case t.time == nil || c.cells[0].column == t.labels[0].column && c.cells[0].line == t.labels[0].line:
		case c.isTime && c.kind == dateKind && !isClockAlone(c.cells[0].text):
			c.aside = "is a second column of dates"
		case c.isSeries() && t.time.IsEchoedBy(texts(c.cells[:min(len(c.cells), sampleRows)])):
			c.aside = "gives the dates again"
		}
	}
}

// noteUncheckedRows says where the dates cannot show that a row is missing or out of place.
func (t *table) noteUncheckedRows() {
	if t.time != nil && !t.time.Understood() {
		t.source.notices.add("row labels such as %s are no dates in a known spelling, so their order was not checked",
			quote(t.labels[0].text))
	}
	if t.time != nil && t.time.Regular() {
		return
	}
	for i := 1; i < len(t.labels); i++ {
		if t.labels[i].line > t.labels[i-1].line+1 {
			t.source.notices.add("line %d holds no row of data; it and any others like it were skipped, "+
				"not taken for missing periods", t.labels[i-1].line+1)
			return
		}
	}
}
