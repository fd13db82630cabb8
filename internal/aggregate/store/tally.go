package store

import (
	"maps"
	"slices"
	"sort"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// OtherReasons stands for a series' reasons of failure beyond the first
// maxReasons, so that reasons with numbers in them cannot fill the memory.
const OtherReasons = "other reasons"

const maxReasons = 32

// tally is what a series holds. It is rebuilt from the blocks on opening, so
// the file has no index that could disagree with them.
type tally struct {
	// ranges are ascending, with adjacent ones joined.
	ranges  []plan.Range
	reasons map[string]int64
}

func (t tally) clone() tally { return tally{slices.Clone(t.ranges), maps.Clone(t.reasons)} }

// after is the index of the first range that ends after the replication.
func (t tally) after(replication int64) int {
	return sort.Search(len(t.ranges), func(i int) bool { return t.ranges[i].End() > replication })
}

// missing lists the parts of r that the series does not hold.
func (t tally) missing(r plan.Range) []plan.Range {
	var gaps []plan.Range
	next := r.First
	for _, held := range t.ranges[t.after(next):] {
		if held.First >= r.End() {
			break
		}
		if held.First > next {
			gaps = append(gaps, plan.Range{First: next, Count: held.First - next})
		}
		next = held.End()
	}
	if next < r.End() {
		gaps = append(gaps, plan.Range{First: next, Count: r.End() - next})
	}
	return gaps
}

// held counts the replications of r that the series holds.
func (t tally) held(r plan.Range) (n int64) {
	for _, held := range t.ranges {
		n += overlap(held, r).Count
	}
	return n
}

// add counts a block of which the series holds nothing yet.
func (t *tally) add(b plan.Block) {
	t.cover(b.Range)
	for _, f := range b.Failures {
		t.fail(f.Reason)
	}
}

// cover adds a range, joined with those that it meets or overlaps.
func (t *tally) cover(r plan.Range) {
	first, end := r.First, r.End()
	from := t.after(first - 1)
	to := from
	for ; to < len(t.ranges) && t.ranges[to].First <= end; to++ {
		first, end = min(first, t.ranges[to].First), max(end, t.ranges[to].End())
	}
	t.ranges = slices.Replace(t.ranges, from, to, plan.Range{First: first, Count: end - first})
}

func (t *tally) fail(reason string) {
	if t.reasons == nil {
		t.reasons = map[string]int64{}
	}
	if t.reasons[reason] == 0 && len(t.reasons) >= maxReasons {
		reason = OtherReasons
	}
	t.reasons[reason]++
}

func overlap(a, b plan.Range) plan.Range {
	first := max(a.First, b.First)
	return plan.Range{First: first, Count: max(0, min(a.End(), b.End())-first)}
}
