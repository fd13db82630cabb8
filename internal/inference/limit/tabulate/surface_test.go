package main

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestExtrapolationRemovesTwoOrdersOfBias(t *testing.T) {
	probabilities, limit := []float64{0.01, 0.1, 0.5, 0.9, 0.95, 0.99}, distuv.LogNormal{Mu: 2, Sigma: 0.3}
	var sizes [3][]float64
	for j, T := range []float64{25, 50, 100} {
		for _, p := range probabilities {
			z := distuv.UnitNormal.Quantile(p)
			sizes[j] = append(sizes[j], limit.Quantile(p)*math.Exp((3+z)/T+(20-z*z)/(T*T)))
		}
	}
	c := extrapolate(probabilities, sizes, 1e4)
	for i, x := range c.quantiles() {
		reference.Near(t, "quantile", x, limit.Quantile(probabilities[i]), 1e-10)
	}
	reference.Near(t, "standard error of the median", c.se[2], 0.3*math.Sqrt(math.Pi/2/1e4), 2e-4)
}

func TestSmoothingLowersNoiseAndMeasuresIt(t *testing.T) {
	const se, probabilities = 0.01, 100
	stream, curves := random.NewKey("smooth").Stream(), make([]curve, 20)
	truth := func(i int) float64 { return math.Log(float64(2*(i+1)*(i+1) + 3*(i+1))) }
	for i := range curves {
		for range probabilities {
			curves[i].logs, curves[i].se = append(curves[i].logs, truth(i)+se*stream.Normal()), append(curves[i].se, se)
		}
	}
	reference.Near(t, "mean squared residual", smooth(curves), 1, 4*math.Sqrt(2.0/(12*probabilities)))
	var squares float64
	for i := smoothFrom - 1; i < len(curves); i++ {
		for _, x := range curves[i].logs {
			squares += math.Pow((x-truth(i))/se, 2) / probabilities
		}
	}
	// The errors of the 17 points are left with the variance of the 5 coefficients.
	reference.Near(t, "squared error", squares, smoothDegree+1, 4*math.Sqrt(2.0*5/probabilities))
}
