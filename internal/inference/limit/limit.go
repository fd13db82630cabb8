// Package limit has the asymptotic distributions of Johansen's test statistics.
package limit

import "github.com/cointgrid/cointgrid/internal/estimators"

// Distribution is the limit of a statistic under its null. P-values and
// critical values come from the same one.
type Distribution interface {
	// Survival is the p-value of x.
	Survival(x float64) float64
	Quantile(p float64) float64
	Mean() float64
}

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
	// NoDrift is for an unrestricted constant when the data have no linear trend.
	NoDrift bool
	// Trends is p - r.
	Trends int
}

var tables = map[RankTest]Distribution{}

// Distribution returns nil if the test is beyond the tables.
func (r RankTest) Distribution() Distribution { return tables[r] }
