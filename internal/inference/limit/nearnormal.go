package limit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat/distuv"
)

// FromQuantiles returns a distribution on the whole real line that has the given quantiles exactly.
// Between them
//
//	F(x) = Φ(h(x)),
//
// where Φ is the standard normal distribution and h a monotone cubic (Fritsch and Butland 1984).
// Beyond them the tails are exponential, at the rates of the first and the last interval.
//
// It fails unless there are at least two probabilities, all between 0 and 1, and both lists rise.
func FromQuantiles(probabilities, quantiles []float64) (Distribution, error) {
	if err := checkQuantiles(probabilities, quantiles); err != nil {
		return nil, err
	}
	p, x, last := slices.Clone(probabilities), slices.Clone(quantiles), len(quantiles)-1
	d := &nearNormal{
		p:         p,
		x:         x,
		lowerRate: math.Log(p[1]/p[0]) / (x[1] - x[0]),
		upperRate: math.Log((1-p[last-1])/(1-p[last])) / (x[last] - x[last-1]),
	}
	scores := make([]float64, len(p))
	for i := range p {
		scores[i] = distuv.UnitNormal.Quantile(p[i])
	}
	return d, d.score.Fit(x, scores)
}

func checkQuantiles(probabilities, quantiles []float64) error {
	if len(probabilities) != len(quantiles) {
		return fmt.Errorf("there are %d probabilities and %d quantiles", len(probabilities), len(quantiles))
	}
	if len(quantiles) < 2 {
		return errors.New("a distribution needs at least two quantiles")
	}
	for i, p := range probabilities {
		x := quantiles[i]
		switch {
		case !(p > 0 && p < 1):
			return fmt.Errorf("a probability must lie between 0 and 1, and %v does not", p)
		case math.IsNaN(x) || math.IsInf(x, 0):
			return fmt.Errorf("the quantile at %v is %v", p, x)
		case i == 0:
		case p <= probabilities[i-1]:
			return fmt.Errorf("the probabilities must rise, but %v follows %v", p, probabilities[i-1])
		case x <= quantiles[i-1]:
			return fmt.Errorf("the quantiles must rise, but that at %v is %.6g and that at %v is %.6g",
				probabilities[i-1], quantiles[i-1], p, x)
		}
	}
	return nil
}

// nearNormal is the distribution that FromQuantiles describes.
type nearNormal struct {
	// x has the quantile at each probability of p.
	p, x                 []float64
	score                interp.FritschButland
	lowerRate, upperRate float64
}

// tails returns the probabilities below and above x, each to its full relative precision.
func (d *nearNormal) tails(x float64) (below, above float64) {
	i, tabulated := slices.BinarySearch(d.x, x)
	switch {
	case math.IsNaN(x):
		return x, x
	case tabulated:
		return d.p[i], 1 - d.p[i]
	case i == 0:
		below = d.p[0] * math.Exp(d.lowerRate*(x-d.x[0]))
		return below, 1 - below
	case i == len(d.x):
		above = (1 - d.p[i-1]) * math.Exp(-d.upperRate*(x-d.x[i-1]))
		return 1 - above, above
	}
	below = distuv.UnitNormal.CDF(d.score.Predict(x))
	// Rounding must not carry a p-value across the level of a tabulated critical value.
	below = min(max(below, d.p[i-1]), math.Nextafter(d.p[i], 0))
	return below, 1 - below
}

func (d *nearNormal) CDF(x float64) float64 {
	below, _ := d.tails(x)
	return below
}

func (d *nearNormal) Survival(x float64) float64 {
	_, above := d.tails(x)
	return above
}

func (d *nearNormal) Quantile(p float64) float64 {
	i, tabulated := slices.BinarySearch(d.p, p)
	switch {
	case tabulated:
		return d.x[i]
	case i == 0:
		return d.x[0] + math.Log(p/d.p[0])/d.lowerRate
	case i == len(d.p):
		return d.x[i-1] - math.Log((1-p)/(1-d.p[i-1]))/d.upperRate
	}
	low, high := d.x[i-1], d.x[i]
	for range 60 {
		middle := (low + high) / 2
		if d.CDF(middle) < p {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// Mean is x[0], less the integral of F below it, plus that of 1 - F above it.
func (d *nearNormal) Mean() float64 {
	const nodes = 16
	last := len(d.x) - 1
	mean := d.x[0] - d.p[0]/d.lowerRate + (1-d.p[last])/d.upperRate
	for i := range last {
		mean += quad.Fixed(d.Survival, d.x[i], d.x[i+1], nodes, quad.Legendre{}, 0)
	}
	return mean
}
