package dynamics

import (
	"math"
	"slices"
)

// Interval is a way to turn bootstrap draws into a confidence interval
// (Lütkepohl 2005, section 7.7). Below, lo and hi are the draws that cut off
// half the level in each tail.
type Interval string

const (
	// Hall is [2 estimate - hi, 2 estimate - lo].
	Hall Interval = "hall"
	// Percentile is [lo, hi].
	Percentile Interval = "percentile"
	// Normal takes no draws. It is the estimate give or take so many standard errors, by the delta method.
	Normal Interval = "delta"
)

// Choices lists the spellings that a study may use.
func (Interval) Choices() []string { return []string{string(Hall), string(Percentile), string(Normal)} }

// Bounds returns the interval with coverage 1 - level. Of B draws, lo is the
// j-th smallest and hi the j-th largest, j being the first with 2j/(B+1) >= level.
func (kind Interval) Bounds(estimate float64, draws []float64, level float64) (lower, upper float64) {
	sorted := slices.Sorted(slices.Values(draws))
	j := 1
	for tailShare(j, len(draws)) < level {
		j++
	}
	lo, hi := sorted[j-1], sorted[len(sorted)-j]
	if kind == Hall {
		return 2*estimate - hi, 2*estimate - lo
	}
	return lo, hi
}

// PValue returns the largest level at which Bounds holds the value, give or take
// some rounding. Without that margin the draws of a response that the model fixes would all miss it.
func (kind Interval) PValue(estimate float64, draws []float64, value, rounding float64) float64 {
	if kind == Hall {
		value = 2*estimate - value
	}
	var below, above int
	for _, draw := range draws {
		if draw <= value+rounding {
			below++
		}
		if draw >= value-rounding {
			above++
		}
	}
	return math.Min(1, tailShare(min(below, above), len(draws)))
}

func tailShare(j, draws int) float64 { return float64(2*j) / float64(draws+1) }
