package limit

import (
	_ "embed"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// Statistic is one of Johansen's two tests of the rank.
type Statistic string

// Trace tests rank r against rank p, and MaxEigenvalue against rank r + 1.
const (
	Trace         Statistic = "trace"
	MaxEigenvalue Statistic = "max-eigenvalue"
)

// Choices lists the spellings that a study may use.
func (Statistic) Choices() []string { return []string{string(Trace), string(MaxEigenvalue)} }

// RankTest is all that the limit of a rank test depends on.
type RankTest struct {
	Statistic     Statistic
	Deterministic estimators.Deterministic
	// NoDrift says that the unrestricted constant puts no linear trend in the data,
	// or that the unrestricted trend puts no quadratic one there.
	NoDrift bool
	// Trends is p - r.
	Trends int
}

// MaxTrends is the most common trends that the tables of the rank tests cover.
const MaxTrends = 20

// MayDrift reports whether a model has an unrestricted term that can put a trend of a higher
// degree in the data. Only then is there a choice between two limits, which NoDrift makes.
func MayDrift(d estimators.Deterministic) bool {
	return d == estimators.Constant || d == estimators.Trend
}

// Distribution returns the limit of the test, or nil if it is beyond the tables.
func (r RankTest) Distribution() Distribution {
	if r.chiSquared() {
		return distuv.ChiSquared{K: 1}
	}
	if r.Trends == 1 {
		r.Statistic = Trace // There is one eigenvalue, so the two tests are one.
	}
	method := string(r.Statistic) + " " + string(r.Deterministic)
	if r.NoDrift {
		method += "-no-drift"
	}
	return rankLimits()[tableKey(method, r.Trends)].get()
}

// Revision rises whenever the numbers of Distribution change. It belongs in the key of
// every stored result that depends on them.
func (r RankTest) Revision() int {
	if r.chiSquared() || r.Trends > MaxTrends {
		return 0
	}
	return rankRevision
}

// chiSquared reports whether the only common trend is dominated by a deterministic one. The
// limit is then chi-squared with one degree of freedom (Johansen 1995, chapter 11).
func (r RankTest) chiSquared() bool { return r.Trends == 1 && MayDrift(r.Deterministic) && !r.NoDrift }

// rankRevision must be raised when rankFile changes.
const rankRevision = 1

//go:embed tables/rank.csv
var rankFile string

var rankLimits = sync.OnceValue(func() map[string]lazy { return positiveLimits(readTables(rankFile, "method", "n")) })

// lazy builds a distribution when it is first needed.
type lazy func() Distribution

// get returns nil for the nil that a map gives for a missing key.
func (l lazy) get() Distribution {
	if l == nil {
		return nil
	}
	return l()
}

// positiveLimits gives the limit of each table, for statistics that cannot be negative.
func positiveLimits(tables map[string]surface.Table) map[string]lazy {
	limits := map[string]lazy{}
	for key, table := range tables {
		limits[key] = sync.OnceValue(func() Distribution {
			return newNearGamma(table.Probabilities, table.Quantiles(0))
		})
	}
	return limits
}
