package limit

import (
	_ "embed"
	"sync"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// I2Test is all that the limit of the rank test S(r, s) in the I(2) model depends on. The
// model has linear trends in all directions (Rahbek, Kongsted and Jørgensen 1999).
type I2Test struct {
	// Trends is p - r.
	Trends int
	// I1Trends is s. The other common trends are I(2).
	I1Trends int
}

// Distribution returns the limit of the test, or nil if it is beyond the tables: they reach 6 common
// trends. If none is I(2), the statistic is the trace statistic with a restricted trend, and has its limit.
func (t I2Test) Distribution() Distribution {
	if t.I1Trends == t.Trends {
		return RankTest{Statistic: Trace, Deterministic: estimators.RestrictedTrend, Trends: t.Trends}.Distribution()
	}
	return i2Limits()[tableKey(t.Trends, t.I1Trends)].get()
}

// Revision rises whenever the numbers of Distribution change, for any test of the I(2) model.
// It belongs in the key of every stored result that depends on them.
func (I2Test) Revision() int { return i2Revision + rankRevision }

// i2Revision must be raised when i2File changes.
const i2Revision = 1

//go:embed tables/i2.csv
var i2File string

var i2Limits = sync.OnceValue(func() map[string]lazy { return positiveLimits(readTables(i2File, "n", "s")) })
