package calendar

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Frequency words the distance between the rows, as in "the series is monthly".
// Timelines can be merged if their frequencies are the same.
func (t *Timeline) Frequency() string {
	switch {
	case t.unit == ticks:
		return "counted by an index"
	case t.unit == months:
		words := map[int64]string{1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "yearly"}
		return cmp.Or(words[t.step], fmt.Sprintf("spaced by %d months", t.step))
	case t.step == week:
		return "weekly"
	case t.step > 0:
		return fmt.Sprintf("spaced by %d weeks", t.step/week)
	case abs(t.usual) >= 23*day/24: // summer time shortens a day
		return "daily"
	}
	return fmt.Sprintf("spaced by %d seconds", abs(t.usual))
}

// period returns the period that a row stands for, so that 1974Q1, 1974-01-01 and
// 1974-03-31 are the same among quarters.
func (t *Timeline) period(row int) stamp {
	s := t.stamps[row]
	const monday = 4 * day // 5 January 1970
	switch {
	case s.unit == months && t.step > 0 && 12%t.step == 0:
		return stamp{unit: months, n: s.n - s.n%t.step, length: t.step}
	case s.unit == seconds && t.step == week:
		return stamp{unit: seconds, n: monday + week*floorDiv(s.n-monday, week), length: week}
	case s.unit == seconds && abs(t.usual) >= 23*day/24:
		return stamp{unit: seconds, n: day * floorDiv(s.n, day), length: day}
	}
	return stamp{unit: s.unit, n: s.n}
}

// interval returns the first second of a row's period, and the first after it.
func (t *Timeline) interval(row int) (start, end int64) { return t.period(row).interval() }

// Sections returns the rows of each frequency, where some labels name years and
// others quarters or months. It returns nil for one frequency, or for a few stray labels.
func (t *Timeline) Sections() [][]int {
	if t.unit != months || !t.AllRead() {
		return nil
	}
	byLength := map[int64][]int{}
	for row, s := range t.stamps {
		byLength[s.length] = append(byLength[s.length], row)
	}
	var sections [][]int
	for _, length := range slices.Backward(slices.Sorted(maps.Keys(byLength))) {
		rows := byLength[length]
		if len(byLength) == 1 || len(rows) < ConvincingRows || t.Section(rows).step != length {
			return nil
		}
		sections = append(sections, rows)
	}
	return sections
}

// Section returns the timeline of some rows, with a step of its own.
func (t *Timeline) Section(rows []int) *Timeline {
	section := t.Pick(rows)
	section.measure()
	return section
}

// Overlaps reports whether two timelines of one frequency have a period in common.
func (t *Timeline) Overlaps(other *Timeline) bool {
	merged, _ := Merge([]*Timeline{t, other})
	return len(merged.Labels) < len(t.Labels)+len(other.Labels)
}

// Merge returns the timeline of the periods that any of several timelines has.
// They must have one frequency and no faults but gaps. rows[k][i] is the row of
// timeline k in period i, or -1. A period has the label of the first that has it.
func Merge(timelines []*Timeline) (merged *Timeline, rows [][]int) {
	var periods []int64
	for _, t := range timelines {
		for row := range t.stamps {
			periods = append(periods, t.period(row).n)
		}
	}
	slices.Sort(periods)
	periods = slices.Compact(periods)

	merged = timelines[0].Pick(nil)
	merged.Labels, merged.stamps = make([]string, len(periods)), make([]stamp, len(periods))
	merged.read = len(periods)
	rows = make([][]int, len(timelines))
	for k, t := range slices.Backward(timelines) {
		rows[k] = slices.Repeat([]int{-1}, len(periods))
		for row := range t.stamps {
			i, _ := slices.BinarySearch(periods, t.period(row).n)
			rows[k][i] = row
			merged.Labels[i], merged.stamps[i] = t.Labels[row], t.period(row)
		}
	}
	return merged, rows
}

// Locate returns the rows from first up to end that lie in the period which a
// date names, such as the twelve months of 1974. The date need not be spelled as
// the labels are. If no row lies in it, first equals end and is the next row
// after it. The result is false if the text is no date, or the labels are none.
func (t *Timeline) Locate(date string) (first, end int, ok bool) {
	if !t.Understood() || t.unit == ticks {
		return 0, 0, false
	}
	s := t.readLike(date)
	if s.unit == unread {
		return 0, 0, false
	}
	from, until := s.interval()
	for row := range t.stamps {
		if t.stamps[row].unit == unread {
			continue
		}
		start, stop := t.interval(row)
		if t.unit == seconds && t.step > 0 && s.unit == months {
			start, stop = t.stamps[row].interval() // a week belongs to the month of its date
		}
		if stop <= from {
			first = row + 1
		}
		if start < until {
			end = row + 1
		}
	}
	return first, max(first, end), true
}

// readLike reads a date that a user types for these rows. Where it can be read in
// several ways, the file's habit decides, and then the file's frequency. Day and
// month in an order that the file does not show are not guessed.
func (t *Timeline) readLike(date string) stamp {
	middle := len(t.stamps) / 2
	near := int(t.stamps[middle].month() / 12)
	typed, _ := dateParts(date)
	own, _ := dateParts(t.Labels[middle])
	perYear := 12
	isISOMonth := len(date) == len("1974-07") && date[4] == '-' && t.step != 12
	if t.unit == months && t.step == 3 && !isISOMonth {
		perYear = 4
	}
	dayFirst, monthFirst := spelling{order: "dmy", perYear: perYear}.read, spelling{order: "mdy", perYear: 12}.read
	readings := Readings{dayFirst, monthFirst, readFiscalYear, readDecimalYear}
	if typed.hasShapeOf(own) && !isISOMonth {
		readings = slices.Insert(readings, 0, t.reading)
	} else if len(typed.numbers) == 3 {
		a, b := dayFirst(date, near), monthFirst(date, near)
		if a.unit != unread && b.unit != unread && a != b {
			return stamp{}
		}
	}
	for _, r := range readings {
		s := r(date, near)
		if s.unit != unread {
			return s
		}
	}
	return stamp{}
}

// hasShapeOf reports whether two dates have the same kinds of parts in the same order.
func (p parts) hasShapeOf(other parts) bool {
	sameKind := func(a, b string) bool { return (len(a) == 4) == (len(b) == 4) }
	return p.perYear == other.perYear && slices.EqualFunc(p.numbers, other.numbers, sameKind)
}

// Sequence labels n periods from a first year, half-year, quarter or month that is
// spelled as 1960, 1960 H1, 1960 Q1 or 1960 M1. One decimal is a quarter and two are a
// month, as in 1960.1 and 1960.01. It returns nil for any other text.
func Sequence(start string, n int) []string {
	p, _ := dateParts(start)
	perYear := 4
	if len(p.numbers) == 2 && len(p.numbers[1]) == 2 {
		perYear = 12
	}
	s := spelling{order: "ymd", perYear: perYear}.read(start, 2000)
	if s.unit != months {
		return nil
	}
	letter := map[int64]string{1: "M", 3: "Q", 6: "H"}[s.length]
	labels := make([]string, n)
	for i := range labels {
		month := s.n + int64(i)*s.length
		labels[i] = fmt.Sprint(month / 12)
		if letter != "" {
			labels[i] += fmt.Sprint(letter, month%12/s.length+1)
		}
	}
	return labels
}
