package datafile

import (
	"slices"
	"strings"
)

// timeline is a column of dates or an index, under one reading.
type timeline struct {
	labels []cell
	stamps []stamp
	unit   unit
	// step is the usual distance between rows. It is 0 for daily and finer
	// data, where weekends and nights make it uneven.
	step int64
	// read counts the labels understood, and even the distances equal to step
	// (without a step, half of those that go the main way).
	read int
	even float64
}

func newTimeline(labels []cell, r reading) timeline {
	t := timeline{labels: labels, stamps: make([]stamp, len(labels))}
	near := 2000
	for i, label := range labels {
		s := r(label.text, near)
		if s.unit == unread || t.unit != unread && s.unit != t.unit {
			continue
		}
		t.stamps[i], t.unit, near = s, s.unit, int(s.month()/12)
		t.read++
	}
	distances := t.distances()
	usual := median(distances)
	if t.unit == seconds && abs(usual) > 28*day {
		// Any day may stand for its month or quarter.
		t.unit = months
		for i, s := range t.stamps {
			if s.unit != unread {
				t.stamps[i] = stamp{months, s.month()}
			}
		}
		distances = t.distances()
		usual = median(distances)
	}
	if t.unit != seconds || usual%(7*day) == 0 {
		t.step = abs(usual)
	}
	for _, d := range distances {
		if t.step > 0 && d == usual {
			t.even++
		} else if t.step == 0 && d != 0 && usual != 0 && (d > 0) == (usual > 0) {
			t.even += 0.5
		}
	}
	return t
}

func (t timeline) distances() []int64 {
	var d []int64
	for i := 1; i < len(t.stamps); i++ {
		if t.stamps[i-1].unit != unread && t.stamps[i].unit != unread {
			d = append(d, t.stamps[i].n-t.stamps[i-1].n)
		}
	}
	return d
}

// median sorts x.
func median(x []int64) int64 {
	if len(x) == 0 {
		return 0
	}
	slices.Sort(x)
	return x[(len(x)-1)/2]
}

func abs(x int64) int64 { return max(x, -x) }

// sampleRows is how many rows decide what a column is.
const sampleRows = 200

// bestReading returns the reading that understands the most labels and spaces
// them most evenly, with its timeline of the first of them.
func bestReading(labels []cell, readings []reading) (reading, timeline) {
	labels = labels[:min(len(labels), sampleRows)]
	best, line := readings[0], newTimeline(labels, readings[0])
	for _, r := range readings[1:] {
		if t := newTimeline(labels, r); float64(t.read)+t.even > float64(line.read)+line.even {
			best, line = r, t
		}
	}
	return best, line
}

// counts reports whether nearly all rows are one step apart.
func (t timeline) counts() bool { return t.step > 0 && t.even >= 0.6*float64(len(t.labels)-1) }

// ordered reports whether the rows go one way, but for a slip or two.
func (t timeline) ordered() bool {
	distances := t.distances()
	usual := median(distances)
	against := slices.DeleteFunc(distances, func(d int64) bool { return d != 0 && (d > 0) == (usual > 0) })
	return len(against) <= 1+t.read/50
}

// Names that a column of dates goes by, and names that a series might have too.
var (
	yearNames   = strings.Fields("year yr jahr jaar année annee año anno")
	periodNames = strings.Fields("quarter qtr quartal trimestre month monat mois mes week")
	dateNames   = slices.Concat(yearNames, periodNames, strings.Fields(
		"date dates datum fecha day datetime timestamp yearmon yearqtr observation_date time_period"))
	indexNames = strings.Fields("t time zeit period periode periodo obs observation entry index idx id nr # row rownames ...1 unnamed:_0")
	// These name an index only in the first column; elsewhere they are interest, employment and the like.
	firstIndexNames = []string{"", "data", "i", "n", "no", "x"}
)

func named(name string, names []string) bool {
	return slices.Contains(names, strings.ReplaceAll(strings.ToLower(name), " ", "_"))
}

// timeReading tells whether a column places the rows in time, and how to read it.
func timeReading(c column, first bool) (reading, bool) {
	if named(c.name, dateNames) {
		r, _ := bestReading(c.cells, labelReadings)
		return r, true
	}
	// Numbers pass for dates only if they keep it up for some rows.
	const convincing = 5
	r, t := bestReading(c.cells, calendarReadings)
	daily := t.unit == seconds && t.read == len(t.labels) && t.even >= 0.4*float64(t.read-1)
	if c.kind == dateKind || t.read >= convincing && t.ordered() && (daily || t.counts() && t.step <= 12) {
		return r, true
	}
	if first && named(c.name, firstIndexNames) || named(c.name, indexNames) {
		r, t = bestReading(c.cells, labelReadings)
		return r, t.counts() && (first || t.read >= convincing) || first && c.kind == textKind
	}
	return nil, false
}

// findTimeline marks the columns that place the rows in time, and returns the
// most telling one: dates before an index. It returns nil if there is none.
func findTimeline(columns []column) *timeline {
	var best *timeline
	consider := func(labels []cell, r reading) {
		if t := newTimeline(labels, r); best == nil || t.merit() > best.merit() {
			best = &t
		}
	}
	if labels := joinYearAndPeriod(columns); labels != nil {
		if r, t := bestReading(labels, calendarReadings); 2*t.read > len(t.labels) {
			consider(labels, r)
		}
	}
	for i := range columns {
		c := &columns[i]
		if c.kind == missingKind {
			continue
		}
		if r, ok := timeReading(*c, i == 0); ok {
			c.isTime = true
			if c.kind == dateKind && i+1 < len(columns) && clockPattern.MatchString(" "+strings.ToLower(columns[i+1].cells[0].text)) {
				columns[i+1].isTime = true
				consider(joinDayAndClock(c.cells, columns[i+1].cells), r)
			}
			consider(c.cells, r)
		}
	}
	return best
}

func (t timeline) merit() int {
	switch {
	case !t.understood():
		return 0
	case t.even == 0:
		return 1
	case t.unit == ticks:
		return 2
	}
	return 3
}

func (t timeline) understood() bool { return 2*t.read > len(t.labels) }

// joinYearAndPeriod makes labels of dates that are spread over a column of
// years, one of quarters or months, and perhaps one of days. It marks the second.
func joinYearAndPeriod(columns []column) []cell {
	find := func(names ...string) int {
		return slices.IndexFunc(columns, func(c column) bool { return named(c.name, names) })
	}
	year, period, days := find(yearNames...), find(periodNames...), find("day")
	if period < 0 {
		// Elsewhere these are the names of output and money.
		period = find("period", "q", "m")
		if period < 0 || slices.ContainsFunc(columns[period].cells, func(c cell) bool { return len(c.text) > 3 || strings.ContainsAny(c.text, ".,") }) {
			return nil
		}
	}
	if year < 0 || newTimeline(columns[year].cells, readIndex).counts() {
		return nil
	}
	columns[period].isTime = true
	labels := slices.Clone(columns[year].cells)
	current := ""
	for i := range labels {
		if labels[i].text != "" { // printed tables give each year once
			current = labels[i].text
		}
		labels[i].text = current + ":" + columns[period].cells[i].text
		if days >= 0 {
			labels[i].text = current + "-" + columns[period].cells[i].text + "-" + columns[days].cells[i].text
		}
	}
	return labels
}

func joinDayAndClock(days, clocks []cell) []cell {
	labels := slices.Clone(days)
	for i := range labels {
		labels[i].text += " " + clocks[i].text
	}
	return labels
}

// longestClosure is the longest distance between daily or finer rows that is
// put down to weekends and holidays.
const longestClosure = 14 * day

// check reports rows from first to last that do not follow the row before.
func (t timeline) check(first, last int, found *mistakes) {
	usual := median(t.distances())
	if a, b := t.stamps[first], t.stamps[last]; a.unit != unread && b.unit != unread && b.n < a.n && usual < 0 {
		found.add(t.labels[first+1], "the dates run backwards, from %s to %s; sort the rows with the oldest first",
			quote(t.labels[first].text), quote(t.labels[last].text))
		return
	}
	for i := first; i <= last; i++ {
		at := t.labels[i]
		if t.stamps[i].unit == unread {
			found.add(at, "%s is not a date or index like those of the other rows", quote(at.text))
			continue
		}
		if i == first || t.stamps[i-1].unit == unread {
			continue
		}
		here, before := quote(at.text), quote(t.labels[i-1].text)
		switch d := t.stamps[i].n - t.stamps[i-1].n; {
		case d < 0:
			found.add(at, "the dates run backwards: %s comes after %s", here, before)
		case d == 0:
			found.add(at, "%s is the same period as %s in the row before", here, before)
		case t.step == 0 && (t.unit != seconds || d <= max(longestClosure, 3*usual/2)):
		case d == t.step || t.unit == seconds && abs(d-t.step) <= 3*day: // a holiday moves a weekly date
		case d > t.step:
			found.add(at, "rows are missing between %s and %s", before, here)
		default:
			found.add(at, "%s is closer to %s than the other rows are to each other", here, before)
		}
	}
}

// season returns the periods in a year and the season of a row, or zeros.
func (t timeline) season(row int) (frequency, season int) {
	if t.unit != months || t.step == 0 || 12%t.step != 0 {
		return 0, 0
	}
	return int(12 / t.step), int(t.stamps[row].n%12/t.step) + 1
}
