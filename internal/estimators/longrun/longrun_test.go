package longrun

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func ExampleKernel_Variance() {
	// The autocovariances are 1 and -3/4, and the second has the weight 1/2.
	fmt.Println(Bartlett.Variance([]float64{1, -1, 1, -1}, 1))
	// Output: 0.25
}

// With v white noise and u[t] = v[t-1], Lambda_vu is 1 and Lambda_uv is 0.
func TestTheRowOfLambdaIsTheLaggedSeries(t *testing.T) {
	const n = 5000
	rng, v := rand.New(rand.NewPCG(1, 1)), make([]float64, n+1)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	z := new(regress.Columns).Reset(1, n+1).Series(v, 0).Series(v, 1)
	for _, name := range Bartlett.Choices() {
		kernel := Kernel(name)
		c, weight := kernel.Covariance(z, 3), kernel.Weight(1, 3)
		reference.NearMatrix(t, name+" Lambda", c.OneSided, mat.NewDense(2, 2, []float64{1, weight, 0, 1}), 0.1)
		reference.NearMatrix(t, name+" Omega", c.TwoSided, mat.NewDense(2, 2, []float64{1, weight, weight, 1}), 0.15)
		reference.Near(t, name+" variance", kernel.Variance(z.Col(0), 3), c.TwoSided.At(0, 0), 1e-12)
	}
}

// Andrews (1991, equation 2.7) gives the integrals of the squared kernels.
func TestKernelsHaveTheirIntegrals(t *testing.T) {
	for kernel, want := range map[Kernel]float64{Bartlett: 2.0 / 3, Parzen: 0.539285, QuadraticSpectral: 1} {
		sum := 1.0
		for lag := 1; lag <= kernel.LastLag(999, 50_000); lag++ {
			sum += 2 * math.Pow(kernel.Weight(lag, 999), 2)
		}
		reference.Near(t, string(kernel), sum/1000, want, 1e-5)
	}
}

// For an AR(1), alpha is (2 rho/(1 - rho^2))^2 at order 1, and (2 rho/(1 - rho)^2)^2 at order 2.
func TestRulesFindTheBestBandwidthOfAnAutoregression(t *testing.T) {
	const n, rho = 1000, 0.2
	// The response to one shock has just the autocorrelations of the process.
	z := new(regress.Columns).Reset(0, n)
	x := z.Add()
	for i := 1; i < n; i++ {
		x[i] = math.Pow(rho, float64(i-1))
	}
	for kernel, want := range map[Kernel]float64{
		Bartlett:          1.1447 * math.Cbrt(0.4/0.96*0.4/0.96*n),
		Parzen:            2.6614 * math.Pow(0.4/0.64*0.4/0.64*n, 0.2),
		QuadraticSpectral: 1.3221 * math.Pow(0.4/0.64*0.4/0.64*n, 0.2),
	} {
		reference.Near(t, "Andrews, "+string(kernel), Andrews.Bandwidth(kernel, z)+1, want, 1e-9)
		reference.Near(t, "Newey-West, "+string(kernel), NeweyWest.Bandwidth(kernel, z)+1, want, 0.01*want)
	}
}
