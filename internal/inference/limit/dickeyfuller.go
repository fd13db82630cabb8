package limit

import (
	_ "embed"
	"slices"
	"sync"

	"gonum.org/v1/gonum/interp"

	"github.com/cointgrid/cointgrid/internal/surface"
)

// DickeyFuller is all that the null distribution of the test of Dickey and Fuller (1979), or of
// Engle and Granger (1987), depends on when no lagged difference is fitted. Small values reject.
type DickeyFuller struct {
	// Terms is 0 for no deterministic terms, 1 for a constant, and 2 for a trend too.
	Terms int
	// Variables is 1 for Dickey and Fuller's test. For Engle and Granger's it counts the left side too.
	Variables int
	// Periods counts the rows of the test's regression. With 0 the distribution is the limit.
	Periods int
	// Coefficient chooses T times the coefficient, the normalised bias, in place of its t-ratio.
	Coefficient bool
}

// Distribution returns the null distribution, which has the points of CriticalValues exactly
// where those exist. It is nil beyond 12 variables. Below 20 periods, where nothing was
// simulated, it is nil unless there are such points, and is a rough guide away from them.
func (d DickeyFuller) Distribution() Distribution {
	statistic := "t-ratio"
	if d.Coefficient {
		statistic = "coefficient"
	}
	table, simulated := dickeyFullerTables()[tableKey(d.terms(), d.Variables, statistic)]
	points, published := d.CriticalValues()
	periods := d.Periods
	if !simulated || periods < 0 {
		return nil
	}
	if periods > 0 && periods < table.Shortest {
		if !published {
			return nil
		}
		periods = table.Shortest
	}
	quantiles := table.Quantiles(periods)
	if published {
		passThrough(points, table.Probabilities, quantiles)
	}
	distribution, err := FromQuantiles(table.Probabilities, quantiles)
	if err != nil {
		return nil // With a handful of periods the published points are out of order.
	}
	return distribution
}

// Revision rises whenever the numbers of Distribution change. It belongs in the key of
// every stored result that depends on them.
func (DickeyFuller) Revision() int { return dickeyFullerRevision }

// CriticalValues returns the 1%, 5% and 10% points of the t-ratio, from the response surfaces of
// MacKinnon (2010). It reports false where they do not reach: for the coefficient, beyond
// 12 variables, and beyond one variable without a constant.
func (d DickeyFuller) CriticalValues() (points [3]float64, ok bool) {
	table, ok := macKinnonTables()[tableKey(d.terms(), d.Variables)]
	if !ok || d.Coefficient {
		return points, false
	}
	return [3]float64(table.Quantiles(d.Periods)), true
}

// terms is the name that the tables have for the deterministic terms.
func (d DickeyFuller) terms() string {
	return map[int]string{0: "none", 1: "constant", 2: "trend"}[d.Terms]
}

// passThrough moves the simulated quantiles at 1%, 5% and 10% to the published points, which rest on
// far more replications. Their neighbours, whose errors are alike, move along; the move is
// linear in the probability, and falls to nothing at the upper end.
func passThrough(points [3]float64, probabilities, quantiles []float64) {
	levels, moves := []float64{0.01, 0.05, 0.1, 1}, make([]float64, 4)
	for i, point := range points {
		moves[i] = point - quantiles[slices.Index(probabilities, levels[i])]
	}
	var move interp.PiecewiseLinear
	_ = move.Fit(levels, moves) // It returns nil or panics.
	for i, p := range probabilities {
		quantiles[i] += move.Predict(p)
		level := slices.Index(levels, p)
		if level >= 0 {
			quantiles[i] = points[level] // The sum would be off by a rounding error.
		}
	}
}

// dickeyFullerRevision must be raised when either of the two files changes.
const dickeyFullerRevision = 0

//go:embed tables/dickey-fuller.csv
var dickeyFullerFile string

//go:embed tables/mackinnon2010.csv
var macKinnonFile string

var dickeyFullerTables = sync.OnceValue(func() map[string]surface.Table {
	return readTables(dickeyFullerFile, "terms", "k", "method")
})

var macKinnonTables = sync.OnceValue(func() map[string]surface.Table {
	return readTables(macKinnonFile, "terms", "k")
})
