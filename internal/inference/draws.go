package inference

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/random"
)

// Draws holds the statistics of one sample's bootstrap.
type Draws struct {
	// Statistic is s, that of the sample. First has the B values s*. Second has
	// a value s** for each of them, in no particular order, if Fast was asked for.
	Statistic     float64
	First, Second []float64
	// Explosive says whether the bootstrap process is. It is used all the same.
	Explosive bool
	// Unconverged says whether the switching algorithm stopped short in some
	// fit, up to the first level and at the second.
	Unconverged [2]bool

	key       random.Key
	errSecond error
	sorted    bool
}

func countAbove(values []float64, x float64) (n int) {
	for _, v := range values {
		if v > x {
			n++
		}
	}
	return n
}

func (d *Draws) share(count int) float64 { return float64(count) / float64(len(d.First)) }

// P is p*, the share of s* above s.
func (d *Draws) P() float64 { return d.share(countAbove(d.First, d.Statistic)) }

// Mean is the mean of s*.
func (d *Draws) Mean() (mean float64) {
	for _, s := range d.First {
		mean += s
	}
	return mean / float64(len(d.First))
}

// FDB1 is the first fast double bootstrap p-value of Davidson and MacKinnon
// (2002): the share of s* above the (B - B p*)-th smallest s**, or above the
// smallest if p* = 1.
func (d *Draws) FDB1() (float64, error) {
	if !d.sorted {
		slices.Sort(d.Second)
		d.sorted = true
	}
	quantile := d.Second[max(len(d.First)-countAbove(d.First, d.Statistic)-1, 0)]
	return d.share(countAbove(d.First, quantile)), d.errSecond
}

// FDB2 is their second: 2 p* less the share of s** above s. It may fall outside [0, 1].
func (d *Draws) FDB2() (float64, error) {
	return d.share(2*countAbove(d.First, d.Statistic) - countAbove(d.Second, d.Statistic)), d.errSecond
}
