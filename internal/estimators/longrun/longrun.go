// Package longrun estimates long-run covariances by kernels. For a series z of n
// rows, which it does not centre,
//
//	Gamma_j = (1/n) sum_t z[t-j] z[t]'
//	Lambda  = sum_{j>=0} k(j/(b+1)) Gamma_j       (one-sided)
//	Omega   = Lambda + Lambda' - Gamma_0          (two-sided)
//
// The bandwidth b counts autocovariances, and need not be whole: Bartlett weights
// are 1 - j/(b+1), as in Newey and West (1987).
package longrun

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Kernel weights the autocovariances. The zero value is Bartlett's.
type Kernel string

// These kernels give an Omega that is positive semidefinite (Andrews 1991).
const (
	Bartlett          Kernel = "bartlett"
	Parzen            Kernel = "parzen"
	QuadraticSpectral Kernel = "quadratic-spectral"
)

// Choices lists the spellings that a study may use.
func (Kernel) Choices() []string {
	return []string{string(Bartlett), string(Parzen), string(QuadraticSpectral)}
}

// Weight returns the weight k(lag/(bandwidth+1)) of an autocovariance.
func (k Kernel) Weight(lag int, bandwidth float64) float64 {
	x := float64(lag) / (bandwidth + 1)
	switch {
	case lag == 0:
		return 1
	case k == QuadraticSpectral:
		angle := 6 * math.Pi * x / 5
		return 3 * (math.Sin(angle)/angle - math.Cos(angle)) / (angle * angle)
	case x >= 1:
		return 0
	case k == Parzen && x <= 0.5:
		return 1 - 6*x*x*(1-x)
	case k == Parzen:
		return 2 * (1 - x) * (1 - x) * (1 - x)
	}
	return 1 - x
}

// LastLag returns the last lag with a weight, in a series of n rows.
func (k Kernel) LastLag(bandwidth float64, n int) int {
	if k == QuadraticSpectral || !(bandwidth < float64(n-1)) {
		return n - 1
	}
	return int(math.Ceil(bandwidth))
}

// Covariance holds the estimates for a series with several columns.
type Covariance struct {
	// OneSided is Lambda. In element (i, j) it is column i that is lagged.
	OneSided *mat.Dense
	// TwoSided is Omega.
	TwoSided *mat.SymDense
}

// Covariance returns the long-run covariances of the columns of z.
func (k Kernel) Covariance(z *regress.Columns, bandwidth float64) Covariance {
	n, m := z.Dims()
	c := Covariance{OneSided: mat.NewDense(m, m, nil), TwoSided: mat.NewSymDense(m, nil)}
	for lag := range k.LastLag(bandwidth, n) + 1 {
		weight := k.Weight(lag, bandwidth) / float64(n)
		for i := range m {
			row := c.OneSided.RawRowView(i)
			for j := range row {
				row[j] += weight * regress.Dot(z.Col(i)[:n-lag], z.Col(j)[lag:])
			}
		}
	}
	for i := range m {
		for j := i; j < m; j++ {
			current := regress.Dot(z.Col(i), z.Col(j)) / float64(n)
			c.TwoSided.SetSym(i, j, c.OneSided.At(i, j)+c.OneSided.At(j, i)-current)
		}
	}
	return c
}

// Variance returns Omega for a single series.
func (k Kernel) Variance(z []float64, bandwidth float64) float64 {
	n := len(z)
	sum := regress.Dot(z, z)
	for lag := 1; lag <= k.LastLag(bandwidth, n); lag++ {
		sum += 2 * k.Weight(lag, bandwidth) * regress.Dot(z[:n-lag], z[lag:])
	}
	return sum / float64(n)
}
