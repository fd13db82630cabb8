// Package surface has response surfaces (MacKinnon 1996), which give a quantile
// of a statistic at any sample size T:
//
//	q(T) = b0 + b1/T + b2/T² + ...
//
// It fits them to simulated quantiles, and reads the files in which
// 'coordinator surface' writes them.
package surface

// Surface holds b0, b1, and so on. The first is the quantile's limit.
type Surface []float64

// At returns the quantile in a sample of so many periods, or with 0 its limit.
func (s Surface) At(periods int) float64 {
	if periods == 0 {
		return s[0]
	}
	return s.AtInverse(1 / float64(periods))
}

// AtInverse returns the quantile where 1/T is x.
func (s Surface) AtInverse(x float64) float64 {
	var sum float64
	for i := len(s) - 1; i >= 0; i-- {
		sum = sum*x + s[i]
	}
	return sum
}
