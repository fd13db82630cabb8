package calendar

import "fmt"

// Fault is a row that does not follow the row before.
type Fault struct {
	Row   int
	Cause string
	// Gap tells that the rows are in order, and that some are missing between them.
	Gap bool
}

// longestClosure is the longest distance between daily or finer rows that is
// put down to weekends and holidays.
const longestClosure = 14 * day

// The faults of a row, as formats of its label and of the one before.
const (
	unreadFault   = "%[1]q is not a date or index like those of the other rows"
	backwardFault = "the dates run backwards: %[1]q comes after %[2]q; " +
		"sort the rows, or tell stacked series apart by a column of their names"
	repeatFault = "%[1]q is the same period as %[2]q in the row before; " +
		"keep one, or tell stacked series apart by a column of their names"
	gapFault   = "rows are missing between %[2]q and %[1]q; add them, or keep one side with --from or --until"
	closeFault = "%[1]q is closer to %[2]q than the other rows are to each other"
)

// Faults checks the rows from first to last. Of each kind of fault it returns the
// first, with a count of the others.
func (t *Timeline) Faults(first, last int) []Fault {
	if !t.Understood() {
		return nil
	}
	var rows []int
	counts := map[string]int{}
	for row := first; row <= last; row++ {
		format := t.fault(row, first)
		if format != "" && counts[format] == 0 {
			rows = append(rows, row)
		}
		counts[format]++
	}
	var faults []Fault
	for _, row := range rows {
		format := t.fault(row, first)
		if format == gapFault && counts[backwardFault] > 0 {
			continue // a row out of place leaves a gap, and is its cause
		}
		shorten := func(label string) string { return fmt.Sprintf("%.40s", label) }
		cause := fmt.Sprintf(format, shorten(t.Labels[row]), shorten(t.Labels[max(row-1, 0)]))
		if counts[format] > 1 {
			cause += fmt.Sprintf(" (and %d more like it)", counts[format]-1)
		}
		faults = append(faults, Fault{Row: row, Cause: cause, Gap: format == gapFault})
	}
	return faults
}

// fault returns the format of a row's fault, or "".
func (t *Timeline) fault(row, first int) string {
	if t.stamps[row].unit == unread {
		return unreadFault
	}
	if row == first || t.stamps[row-1].unit == unread {
		return ""
	}
	d := t.stamps[row].n - t.stamps[row-1].n
	switch {
	case d < 0:
		return backwardFault
	case d == 0:
		return repeatFault
	case t.step == 0 && (t.unit != seconds || d <= max(longestClosure, 3*t.usual/2)):
		return ""
	case d == t.step || t.unit == seconds && abs(d-t.step) <= 3*day: // a holiday moves a weekly date
		return ""
	case d > t.step:
		return gapFault
	}
	return closeFault
}
