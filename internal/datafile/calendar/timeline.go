package calendar

import (
	"cmp"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// Timeline is a column of dates or an index, under one reading.
type Timeline struct {
	// Labels are spelled as in the file.
	Labels  []string
	stamps  []stamp
	reading reading
	unit    unit
	// usual is the median distance between rows, and step its size. The step is 0
	// for daily and finer data, where weekends and nights make it uneven.
	usual, step int64
	// read counts the labels understood, and even the distances equal to usual
	// (without a step, half of those that go the main way).
	read int
	even float64
}

// sampleRows is how many labels choose the reading.
const sampleRows = 200

// Guess returns the timeline of the first labels, under the reading that
// understands the most of them and spaces them most evenly.
func Guess(labels []string, readings Readings) *Timeline {
	labels = labels[:min(len(labels), sampleRows)]
	var best *Timeline
	for _, r := range readings {
		t := newTimeline(labels, r)
		if best == nil || float64(t.read)+t.even > float64(best.read)+best.even {
			best = t
		}
	}
	// A spreadsheet's numbers of trading days look like an index with gaps.
	if best.IsIndex() && best.even < float64(best.read-1) && len(readings) > 1 {
		days := newTimeline(labels, readSerial)
		if days.Daily() && days.read == best.read && !slices.ContainsFunc(days.stamps, stamp.isWeekend) {
			return days
		}
	}
	return best
}

// Read returns the timeline of all labels, under the reading that Guess chooses.
func Read(labels []string, readings Readings) *Timeline {
	return newTimeline(labels, Guess(labels, readings).reading)
}

func newTimeline(labels []string, r reading) *Timeline {
	t := &Timeline{Labels: labels, stamps: make([]stamp, len(labels)), reading: r}
	near := 2000
	for i, label := range labels {
		s := r(label, near)
		if s.unit == unread || t.unit != unread && s.unit != t.unit {
			continue
		}
		t.stamps[i], t.unit, near = s, s.unit, int(s.month()/12)
	}
	t.measure()
	return t
}

// measure finds the step, and how well the rows keep to it.
func (t *Timeline) measure() {
	distances := t.distances()
	t.usual = median(distances)
	if t.unit == seconds && abs(t.usual) > 28*day {
		// Any day may stand for its month or quarter.
		t.unit = months
		for i, s := range t.stamps {
			if s.unit != unread {
				t.stamps[i] = stamp{unit: months, n: s.month()}
			}
		}
		distances = t.distances()
		t.usual = median(distances)
	}
	t.step, t.read, t.even = 0, 0, 0
	if t.unit != seconds || t.usual%week == 0 {
		t.step = abs(t.usual)
	}
	for _, s := range t.stamps {
		if s.unit != unread {
			t.read++
		}
	}
	for _, d := range distances {
		switch {
		case t.step > 0 && d == t.usual:
			t.even++
		case t.step == 0 && t.usual != 0 && t.goesTheUsualWay(d):
			t.even += 0.5
		}
	}
}

func (t *Timeline) goesTheUsualWay(distance int64) bool {
	return distance != 0 && (distance > 0) == (t.usual > 0)
}

func (t *Timeline) distances() []int64 {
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

// Understood reports whether most labels could be read.
func (t *Timeline) Understood() bool { return 2*t.read > len(t.Labels) }

// AllRead reports whether every label could be read.
func (t *Timeline) AllRead() bool { return t.read == len(t.Labels) }

// Counts reports whether nearly all rows are one step apart.
func (t *Timeline) Counts() bool { return t.step > 0 && t.even >= 0.6*float64(len(t.Labels)-1) }

// Daily reports whether the rows are days or finer, so that weekends and
// holidays space them unevenly.
func (t *Timeline) Daily() bool { return t.Understood() && t.unit == seconds && t.step == 0 }

// Regular reports whether a missing row would show as a longer step.
func (t *Timeline) Regular() bool { return t.Understood() && t.step > 0 }

// Backwards reports whether the newest row comes first.
func (t *Timeline) Backwards() bool { return t.Understood() && t.usual < 0 }

// ConvincingRows is how long numbers must keep it up to pass for dates.
const ConvincingRows = 5

// Convincing reports whether the labels are dates by their look alone: they go
// one way, but for a slip or two, in steps of at most a year.
func (t *Timeline) Convincing() bool {
	against := slices.DeleteFunc(t.distances(), t.goesTheUsualWay)
	if t.read < ConvincingRows || len(against) > 1+t.read/50 {
		return false
	}
	daily := t.unit == seconds && t.AllRead() && t.even >= 0.4*float64(t.read-1)
	return daily || t.Counts() && t.step <= 12
}

// Merit ranks the timelines of one table: dates, then an index, then labels in
// no order, then labels that are not understood.
func (t *Timeline) Merit() int {
	switch {
	case !t.Understood():
		return 0
	case t.even == 0:
		return 1
	case t.unit == ticks:
		return 2
	}
	return 3
}

// IsIndex reports whether the labels are plain counts.
func (t *Timeline) IsIndex() bool { return t.unit == ticks }

// Season returns the periods in a year and the season of a row, from 1. Both are
// 0 unless the rows are a whole fraction of a year apart, a month or more.
func (t *Timeline) Season(row int) (frequency, season int) {
	if !t.Regular() || t.unit != months || 12%t.step != 0 {
		return 0, 0
	}
	return int(12 / t.step), int(t.stamps[row].n%12/t.step) + 1
}

// Pick returns the timeline of some rows, in the order given. The step stays.
func (t *Timeline) Pick(rows []int) *Timeline {
	picked := *t
	picked.Labels, picked.stamps = make([]string, len(rows)), make([]stamp, len(rows))
	picked.usual, picked.read = abs(t.usual), 0
	for i, row := range rows {
		picked.Labels[i], picked.stamps[i] = t.Labels[row], t.stamps[row]
		if t.stamps[row].unit != unread {
			picked.read++
		}
	}
	return &picked
}

// Order lists the rows from the oldest to the newest.
func (t *Timeline) Order() []int {
	rows := make([]int, len(t.stamps))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(t.stamps[a].n, t.stamps[b].n) })
	return rows
}

// IsEchoedBy reports whether a column of numbers gives the same dates again: as
// years with a fraction, as a spreadsheet's day numbers or as Unix time.
func (t *Timeline) IsEchoedBy(numbers []string) bool {
	if !t.Understood() || t.unit == ticks {
		return false
	}
	const year = 365.2425 * day
	readFraction := func(label string, _ int) stamp {
		x, ok := number.Any(label)
		if !ok || math.Abs(x) > 3000 {
			return stamp{}
		}
		return stamp{unit: seconds, n: int64((x - 1970) * year)}
	}
	// Two decimals of a year are within two days of the date, and leap years add one.
	isFraction := t.agrees(numbers, readFraction, 3*day)
	return isFraction || t.agrees(numbers, readSerial, 0) || t.agrees(numbers, readUnix, day)
}

// agrees reports whether each label, read in a given way, lies within some
// seconds of its row's period.
func (t *Timeline) agrees(labels []string, r reading, slack int64) bool {
	agreeing := 0
	for i, label := range labels[:min(len(labels), sampleRows)] {
		if number.IsMissing(label) || t.stamps[i].unit == unread {
			continue
		}
		other := r(label, 0)
		start, end := t.interval(i)
		if other.unit == unread || other.n < start-slack || other.n > end+slack {
			return false
		}
		agreeing++
	}
	return agreeing >= ConvincingRows
}
