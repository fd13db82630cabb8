package bootstrap

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Draws holds the statistics of one sample's bootstrap. Its methods are the rules
// that turn them into a p-value. They take the sample's own statistic s, and call
// a draw beyond s if it is at least as far into the Tail.
type Draws struct {
	Tail plan.Tail
	// First has a row for each statistic, with its B values s*. The rules judge the first row.
	First [][]float64
	// Second has a value s** for each s*, if Fast was asked for.
	Second []float64
	// Explosive says whether the bootstrap process is. It is used all the same.
	Explosive bool
	// Unconverged says whether some fit stopped short of its maximum at the first
	// level, and UnconvergedSecond says the same of the second.
	Unconverged, UnconvergedSecond bool

	// The margins are those of QuickLevel, for First[0] and Second.
	firstMargins, secondMargins []float64

	errSecond error
	ordered   []float64
}

// reaching counts the draws whose evidence is at least the given one.
func (d *Draws) reaching(draws []float64, evidence float64) int {
	count := 0
	for _, draw := range draws {
		if d.Tail.Evidence(draw) >= evidence {
			count++
		}
	}
	return count
}

func (d *Draws) beyond(draws []float64, s float64) int { return d.reaching(draws, d.Tail.Evidence(s)) }

func (d *Draws) share(count int) float64 { return float64(count) / float64(len(d.First[0])) }

// P is the bootstrap p-value p*, the share of s* beyond s.
func (d *Draws) P(s float64) float64 { return d.share(d.beyond(d.First[0], s)) }

// MeanSize is the mean of |s*|.
func (d *Draws) MeanSize() float64 {
	sum := 0.0
	for _, draw := range d.First[0] {
		sum += math.Abs(draw)
	}
	return sum / float64(len(d.First[0]))
}

// FDB1 is the first fast double bootstrap p-value of Davidson and MacKinnon
// (2002): the share of s* beyond the s** that is the (B - B p*)-th least extreme,
// or beyond the least extreme if p* = 1. It fails if a second-level draw did.
func (d *Draws) FDB1(s float64) (float64, error) {
	return d.share(d.reaching(d.First[0], d.secondQuantile(s))), d.errSecond
}

// secondQuantile is the evidence of the s** with which FDB1 compares the s*.
func (d *Draws) secondQuantile(s float64) float64 {
	d.ordered = d.ordered[:0]
	for _, draw := range d.Second {
		d.ordered = append(d.ordered, d.Tail.Evidence(draw))
	}
	within := len(d.Second) - d.beyond(d.First[0], s)
	return orderStatistic(d.ordered, max(within-1, 0))
}

// orderStatistic returns what would be values[k] after sorting, and reorders the values (Hoare 1961).
func orderStatistic(values []float64, k int) float64 {
	const few = 12
	for len(values) > few {
		pivot, below := values[len(values)/2], 0
		for i, x := range values {
			values[i], values[below] = values[below], x
			if x < pivot {
				below++
			}
		}
		if below == 0 {
			break // ties or NaN could keep the loop from ending
		}
		if k < below {
			values = values[:below]
		} else {
			values, k = values[below:], k-below
		}
	}
	slices.Sort(values)
	return values[k]
}

// FDB2 is the second fast double bootstrap p-value: 2 p* less the share of s**
// beyond s. It may fall outside [0, 1], and fails if a second-level draw did.
func (d *Draws) FDB2(s float64) (float64, error) {
	return d.share(2*d.beyond(d.First[0], s) - d.beyond(d.Second, s)), d.errSecond
}
