// Package calendar reads the labels that place rows in time.
//
// One label seldom tells what it means: 01/04/1974 is in January or in April,
// and 1974:2 is a month or a quarter. So each reading is tried on the whole
// column, and the one that spaces the rows most evenly gives its Timeline.
package calendar

import "time"

// unit is what a stamp counts.
type unit int

const (
	unread  unit = iota
	months       // since the year 0
	seconds      // since 1970
	ticks        // millionths of a plain index
)

const (
	day  = 24 * 60 * 60
	week = 7 * day
)

// weeks stands for ISO weeks where a count of periods in the year is expected.
const weeks = 53

// stamp is a row's place in time.
type stamp struct {
	unit unit
	n    int64
	// length is that of the period which the label names, in the same unit. It is
	// 0 for an instant.
	length int64
}

// periodStamp places period 1, 2, ... of a year that has perYear of them.
func periodStamp(year, period, perYear int) stamp {
	if year < 1000 || year > 2999 || period < 1 || period > perYear {
		return stamp{}
	}
	if perYear == weeks {
		// The first ISO week is the one with 4 January.
		fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
		sinceMonday := (int(fourth.Weekday()) + 6) % 7
		return stamp{unit: seconds, n: fourth.AddDate(0, 0, 7*(period-1)-sinceMonday).Unix(), length: week}
	}
	return stamp{unit: months, n: int64(12*year + (period-1)*12/perYear), length: int64(12 / perYear)}
}

// dayStamp places a day, or an instant some seconds after its midnight.
func dayStamp(year, month, dayOfMonth, clock int) stamp {
	t := time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	if periodStamp(year, month, 12).unit == unread || dayOfMonth > 31 || t.Day() != dayOfMonth {
		return stamp{}
	}
	if clock > 0 {
		return stamp{unit: seconds, n: t.Unix() + int64(clock)}
	}
	return stamp{unit: seconds, n: t.Unix(), length: day}
}

// month counts the months from the year 0 to a date.
func (s stamp) month() int64 {
	if s.unit != seconds {
		return s.n
	}
	t := time.Unix(s.n, 0).UTC()
	return int64(12*t.Year() + int(t.Month()) - 1)
}

func (s stamp) isWeekend() bool {
	weekday := time.Unix(s.n, 0).UTC().Weekday()
	return weekday == time.Saturday || weekday == time.Sunday
}

// interval returns the first second of a date's period, and the first after it.
func (s stamp) interval() (start, end int64) {
	length := max(s.length, 1)
	if s.unit != months {
		return s.n, s.n + length
	}
	first := func(month int64) int64 { return time.Date(0, time.Month(month+1), 1, 0, 0, 0, 0, time.UTC).Unix() }
	return first(s.n), first(s.n + length)
}

// floorDiv divides and rounds down, also before 1970.
func floorDiv(a, b int64) int64 { return (a - (a%b+b)%b) / b }
