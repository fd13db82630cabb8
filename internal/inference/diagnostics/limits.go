package diagnostics

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// BridgeLimit is the distribution of the largest absolute value of so many
// independent Brownian bridges: one for CUSUM, and n K for Fluctuation.
func BridgeLimit(bridges int) limit.Distribution {
	return fromSurvival(func(x float64) float64 { return 1 - math.Pow(1-kolmogorov(x), float64(bridges)) }, 0.2, 5)
}

func kolmogorov(x float64) (p float64) {
	for i, sign := 1.0, 2.0; i < 50; i, sign = i+1, -sign {
		p += sign * math.Exp(-2*i*i*x*x)
	}
	return p
}

// SupWaldLimit is that of SupWald for so many coefficients, n K.
func SupWaldLimit(coefficients int) limit.Distribution {
	build, _ := supWaldLimits.LoadOrStore(coefficients, sync.OnceValue(func() limit.Distribution {
		chi := distuv.ChiSquared{K: float64(coefficients)}
		survival := func(x float64) float64 { return supWaldSurvival(chi, x) }
		return fromSurvival(survival, chi.Quantile(0.01), chi.Quantile(1-1e-8))
	}))
	return build.(func() limit.Distribution)()
}

var supWaldLimits sync.Map

// supWaldSurvival is the chance that the squared length of a stationary
// Ornstein-Uhlenbeck process passes x within the time 2 log(85/15) (DeLong 1981).
// The chance v(r) of doing so from the length r solves v_t = (f v_r)_r / (2 f), where
// f is the chi density. It is found by implicit steps on a grid of cells.
func supWaldSurvival(chi distuv.ChiSquared, x float64) float64 {
	const cells, steps = 150, 300
	low := math.Sqrt(chi.Quantile(1e-9))
	width := (math.Sqrt(x) - low) / cells
	dt := 2 * math.Log((100.0-trimPercent)/trimPercent) / steps
	var mass, flow [cells]float64
	for i := range cells {
		inner, outer := low+float64(i)*width, low+float64(i+1)*width
		mass[i] = chi.CDF(outer*outer) - chi.CDF(inner*inner)
		flow[i] = dt * outer * chi.Prob(outer*outer) / width
	}
	flow[cells-1] *= 2 // the boundary, where v is 1, is only half a cell away

	var v, ratio [cells]float64
	for range steps {
		// This is Thomas's algorithm for the tridiagonal system.
		var inflow, lastRatio, last float64
		for i := range cells {
			pivot := mass[i] + flow[i] + inflow*(1-lastRatio)
			ratio[i], v[i] = flow[i]/pivot, (mass[i]*v[i]+inflow*last)/pivot
			inflow, lastRatio, last = flow[i], ratio[i], v[i]
		}
		outer := 1.0
		for i := cells - 1; i >= 0; i-- {
			v[i] += ratio[i] * outer
			outer = v[i]
		}
	}
	p := chi.Survival(x)
	for i := range cells {
		p += mass[i] * v[i]
	}
	return p
}

// fromSurvival tabulates a distribution whose quantiles lie between low and high.
func fromSurvival(survival func(float64) float64, low, high float64) limit.Distribution {
	probabilities := []float64{0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999}
	quantiles := make([]float64, len(probabilities))
	for i, p := range probabilities {
		above := high
		for range 20 {
			middle := (low + above) / 2
			if survival(middle) > 1-p {
				low = middle
			} else {
				above = middle
			}
		}
		quantiles[i] = above
	}
	distribution, err := limit.FromQuantiles(probabilities, quantiles)
	if err != nil {
		panic(err) // the quantiles of a continuous distribution rise
	}
	return distribution
}
