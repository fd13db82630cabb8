package compare

import (
	"cmp"
	"math"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Level bounds the chance that a table which is right has any disagreement.
const Level = 0.001

// Replications counts those behind a printed figure, and is 10,000 where the source prints none.
func Replications(p plan.Published) int64 { return cmp.Or(p.Replications, 10000) }

// allowance is the two-sided normal critical value at Level/rows (Bonferroni),
// which holds however the rows depend on each other.
func allowance(rows int) float64 {
	return math.Sqrt2 * math.Erfcinv(Level/float64(max(1, rows)))
}

// tolerance is z standard errors of the difference, plus one unit of the last
// printed digit. The source's N replications are taken to vary as the study's n
// do, so the variance of the difference is se²(1 + n/N).
func tolerance(f aggregate.Figure, p plan.Published, z float64) float64 {
	n, theirs := float64(f.Replications), float64(Replications(p))
	se := f.SE * math.Sqrt(1+n/theirs)
	if f.Share {
		binomial := 100 * sharesError(f.Value/100, n, p.Value/100, theirs)
		if f.Measure == aggregate.SizeAdjusted || f.Pooled {
			// The estimated threshold adds to the binomial error.
			binomial = max(binomial, se)
		}
		se = binomial
	}
	return z*se + lastDigit(p)
}

// lastDigit is a shade over one unit, so that a difference of exactly one passes in binary arithmetic.
func lastDigit(p plan.Published) float64 { return math.Pow10(-p.Decimals) * (1 + 1e-9) }

// sharesError is the standard error of the difference of a share p of n and a
// share q of m. A share near 0 or 1 says little about its own variance, and the
// normal approximation to a small count is poor. So it takes the larger of the
// pooled and the unpooled variance.
func sharesError(p, n, q, m float64) float64 {
	binomial := func(p float64) float64 { return max(0, p*(1-p)) }
	return math.Sqrt(max(binomial((n*p+m*q)/(n+m))*(1/n+1/m), binomial(p)/n+binomial(q)/m))
}

// furthestProbability is the share of simulated values below a printed quantile
// that still just agrees with its probability, on the side where it lies.
//
// The standard error of a quantile in a tail rests on few values and is often
// far too small. The simulated quantile at this probability bounds the printed
// one whatever the distribution. At 0 or 1 the sample gives no bound.
func furthestProbability(f aggregate.Figure, p plan.Published, z float64) float64 {
	n, theirs := float64(f.Replications), float64(Replications(p))
	agrees := func(share float64) bool {
		return math.Abs(share-f.Level) <= z*sharesError(share, n, f.Level, theirs)
	}
	inside, outside := f.Level, 0.0
	if p.Value > f.Value {
		outside = 1
	}
	if agrees(outside) {
		return outside
	}
	for range 40 {
		middle := (inside + outside) / 2
		if agrees(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}
