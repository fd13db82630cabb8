// Package limit has the asymptotic distributions of Johansen's test statistics.
package limit

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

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

// MaxTrends is the most common trends that the tables cover.
const MaxTrends = 20

// Distribution returns nil if the test is beyond the tables. With one common
// trend that is dominated by a deterministic one, the limit is chi-squared with
// one degree of freedom (Johansen 1995, chapter 11).
func (r RankTest) Distribution() Distribution {
	if r.Trends == 1 && !r.NoDrift && (r.Deterministic == estimators.Constant || r.Deterministic == estimators.Trend) {
		return distuv.ChiSquared{K: 1}
	}
	if build := tables()[r]; build != nil {
		return build()
	}
	return nil
}

// quantiles is written by scripts/rank-tables. A row has a statistic, a case, the
// number of common trends, and the quantile at each probability of the header.
//
//go:embed quantiles.csv
var quantiles string

// noDrift names, among the cases of the file, the unrestricted constant without drift.
const noDrift = "no-drift"

var tables = sync.OnceValue(func() map[RankTest]func() *tabulated {
	lines := strings.Fields(quantiles)
	probabilities := numbers(strings.Split(lines[0], ",")[3:])
	all := map[RankTest]func() *tabulated{}
	for _, line := range lines[1:] {
		cells := strings.Split(line, ",")
		row := numbers(cells[2:])
		test := RankTest{Statistic: Statistic(cells[0]), Deterministic: estimators.Deterministic(cells[1]), Trends: int(row[0])}
		if cells[1] == noDrift {
			test.Deterministic, test.NoDrift = estimators.Constant, true
		}
		all[test] = sync.OnceValue(func() *tabulated { return newTabulated(probabilities, row[1:]) })
	}
	return all
})

func numbers(cells []string) []float64 {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		var err error
		if values[i], err = strconv.ParseFloat(cell, 64); err != nil {
			panic(err) // the file is part of the build, and a test reads all of it
		}
	}
	return values
}
