package longrun

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Rule chooses a bandwidth from the data. The zero value is Andrews's.
type Rule string

// Andrews (1991) fits an AR(1) to each column. Newey and West (1994) use the first
// autocovariances of the sum of the columns. Both depend on the columns' units.
const (
	Andrews   Rule = "andrews"
	NeweyWest Rule = "newey-west"
)

// Choices lists the spellings that a study may use.
func (Rule) Choices() []string { return []string{string(Andrews), string(NeweyWest)} }

// Bandwidth returns the b, from 0 to n - 1, that minimises the asymptotic mean
// squared error of Omega:
//
//	b + 1 = c (alpha n)^(1/(2q+1)),
//
// where c and the order q belong to the kernel, and the rule estimates alpha.
func (r Rule) Bandwidth(k Kernel, z *regress.Columns) float64 {
	n, _ := z.Dims()
	constant, order, pilotRate := 1.1447, 1.0, 2.0/9
	switch k {
	case Parzen:
		constant, order, pilotRate = 2.6614, 2, 4.0/25
	case QuadraticSpectral:
		constant, order, pilotRate = 1.3221, 2, 2.0/25
	}
	var alpha float64
	if r == NeweyWest {
		alpha = neweyWest(z, order, int(4*math.Pow(float64(n)/100, pilotRate)))
	} else {
		alpha = andrews(z, order)
	}
	bandwidth := constant*math.Pow(alpha*float64(n), 1/(2*order+1)) - 1
	if math.IsNaN(bandwidth) { // the series is zero, or has a root of exactly one
		return float64(n - 1)
	}
	return min(max(bandwidth, 0), float64(n-1))
}

// andrews is equation 6.4 of Andrews (1991), with equal weights.
func andrews(z *regress.Columns, order float64) float64 {
	n, m := z.Dims()
	var biases, variances float64
	for j := range m {
		before, now := z.Col(j)[:n-1], z.Col(j)[1:]
		cross := regress.Dot(before, now)
		rho := cross / regress.Dot(before, before)
		omega := (regress.Dot(now, now) - rho*cross) / ((1 - rho) * (1 - rho))
		curvature := 2 * rho / (1 - rho*rho)
		if order == 2 {
			curvature = 2 * rho / ((1 - rho) * (1 - rho))
		}
		biases += omega * omega * curvature * curvature
		variances += omega * omega
	}
	return biases / variances
}

// neweyWest is (sum |j|^q gamma_j / sum gamma_j)^2, over j from -lags to lags.
func neweyWest(z *regress.Columns, order float64, lags int) float64 {
	n, m := z.Dims()
	sum := make([]float64, n)
	for j := range m {
		for t, x := range z.Col(j) {
			sum[t] += x
		}
	}
	plain, weighted := regress.Dot(sum, sum), 0.0
	for lag := 1; lag <= min(lags, n-1); lag++ {
		gamma := regress.Dot(sum[:n-lag], sum[lag:])
		plain += 2 * gamma
		weighted += 2 * math.Pow(float64(lag), order) * gamma
	}
	return (weighted / plain) * (weighted / plain)
}
