package datafile

import (
	"regexp"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
)

// jmultiPreamble is an optional comment and an optional first date, as in
//
//	/* West German investment, income and consumption */
//	<1960 Q1>
var jmultiPreamble = regexp.MustCompile(`^(?s:\s*/\*.*?\*/)?(?:\s*<(\d{4}[^<>\n]{0,8})>[ \t]*\n)?`)

// cutJMulTiPreamble blanks the lines with which JMulTi opens a file, and returns
// the first date that they give.
func cutJMulTiPreamble(text string) (rest string, start cell) {
	place := jmultiPreamble.FindStringSubmatchIndex(text)
	end, dateFrom, dateTo := place[1], place[2], place[3]
	if end == 0 {
		return text, cell{}
	}
	if dateFrom >= 0 {
		start = cell{text: text[dateFrom:dateTo], line: int32(1 + strings.Count(text[:dateFrom], "\n")), column: 1}
	}
	return strings.Repeat("\n", strings.Count(text[:end], "\n")) + text[end:], start
}

// countFrom dates the rows from a first date, unless they have dates of their own.
func (t *table) countFrom(start cell) {
	if start.text == "" {
		return
	}
	dates := calendar.Sequence(start.text, len(t.labels))
	switch {
	case t.time != nil && t.time.Understood() && !t.time.IsIndex():
		t.source.notices.add("the rows have dates, so <%s> on line %d was not used", start.text, start.line)
	case dates == nil:
		t.source.notices.add("<%s> on line %d is no first date such as <1960 Q1> or <1960 M1>, and was not used",
			start.text, start.line)
	default:
		t.time, t.labels = calendar.Read(dates, calendar.Dates), append([]cell{}, t.labels...)
		for i, date := range dates {
			t.labels[i].text = date
		}
		t.source.notices.add("dated the rows from %s on, by <%s> on line %d", dates[0], start.text, start.line)
	}
}
