package limit

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat/distuv"
)

// nearGamma is the distribution on the positive numbers that has given quantiles:
//
//	F(x) = G(h(x)),
//
// where G is a gamma distribution of about the same shape, and h takes each
// quantile to that of G. Between the quantiles log h is a monotone cubic in log x
// (Fritsch and Butland 1984), and nearly a straight line. Below them h goes on as
// a power, and above them as a line, which makes the upper tail exponential.
type nearGamma struct {
	gamma distuv.Gamma
	// x has the quantiles, and h those of the gamma.
	x, h []float64
	logH interp.FritschButland
	// power and slope continue the first and the last interval.
	power, slope float64
	mean         float64
}

// newNearGamma takes at least three rising probabilities, with rising quantiles.
func newNearGamma(probabilities, quantiles []float64) *nearGamma {
	n := len(quantiles)
	gamma := distuv.Gamma{Alpha: shape(probabilities, quantiles), Beta: 1}
	t := &nearGamma{gamma: gamma, x: quantiles, h: make([]float64, n)}
	logX, logH := make([]float64, n), make([]float64, n)
	for i, p := range probabilities {
		t.h[i] = t.gamma.Quantile(p)
		logX[i], logH[i] = math.Log(t.x[i]), math.Log(t.h[i])
	}
	_ = t.logH.Fit(logX, logH) // it returns nil or panics
	t.power = (logH[1] - logH[0]) / (logX[1] - logX[0])
	t.slope = (t.h[n-1] - t.h[n-2]) / (t.x[n-1] - t.x[n-2])

	// The mean is the integral of the survival function, in pieces that are smooth.
	const nodes = 16
	from := 0.0
	for _, to := range append(quantiles[:n:n], t.Quantile(1-1e-12)) {
		t.mean += quad.Fixed(t.Survival, from, to, nodes, quad.Legendre{}, 0)
		from = to
	}
	return t
}

// shape matches the ratio of the last quantile to the middle one, taking the cube
// root of a gamma variable for normal with mean 1 - s^2 and variance s^2 =
// 1/(9 shape) (Wilson and Hilferty 1931). A rough match will do, as h mends it.
func shape(probabilities, quantiles []float64) float64 {
	middle, last := len(quantiles)/2, len(quantiles)-1
	ratio := math.Cbrt(quantiles[last] / quantiles[middle])
	score := distuv.UnitNormal.Quantile
	c := (ratio - 1) / (score(probabilities[last]) - ratio*score(probabilities[middle]))
	s := (math.Sqrt(1+4*c*c) - 1) / (2 * c)
	return 1 / (9 * s * s)
}

func (t *nearGamma) toGamma(x float64) float64 {
	last := len(t.x) - 1
	switch {
	case x < t.x[0]:
		return t.h[0] * math.Pow(max(x, 0)/t.x[0], t.power)
	case x < t.x[last]:
		return math.Exp(t.logH.Predict(math.Log(x)))
	default:
		return t.h[last] + t.slope*(x-t.x[last])
	}
}

func (t *nearGamma) CDF(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case math.IsInf(x, 1):
		return 1
	}
	return t.gamma.CDF(t.toGamma(x))
}

func (t *nearGamma) Survival(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case math.IsInf(x, 1):
		return 0
	}
	return t.gamma.Survival(t.toGamma(x))
}

func (t *nearGamma) Quantile(p float64) float64 {
	if p == 1 {
		return math.Inf(1)
	}
	h, last := t.gamma.Quantile(p), len(t.x)-1
	switch {
	case h < t.h[0]:
		return t.x[0] * math.Pow(h/t.h[0], 1/t.power)
	case h >= t.h[last]:
		return t.x[last] + (h-t.h[last])/t.slope
	}
	low, high := t.x[0], t.x[last]
	for range 60 {
		middle := math.Sqrt(low * high)
		if t.toGamma(middle) < h {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

func (t *nearGamma) Mean() float64 { return t.mean }
