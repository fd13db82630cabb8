// Package limit has the null distributions that no formula gives: those of the rank tests in the
// I(1) and I(2) models, and of the Dickey-Fuller and Engle-Granger tests. Each is interpolated
// between simulated quantiles. scripts/limit-tables writes those to the folder tables.
package limit

import (
	"fmt"

	"github.com/cointgrid/cointgrid/internal/surface"
)

// Distribution is that of a statistic under its null. P-values and critical values come from
// the same one, so they never disagree. The distributions of gonum's distuv satisfy it.
type Distribution interface {
	// CDF is the probability of a value up to x, and so the p-value of a test in the lower tail.
	CDF(x float64) float64
	// Survival is 1 - CDF(x), and so the p-value of a test in the upper tail.
	Survival(x float64) float64
	// Quantile is the inverse of CDF.
	Quantile(p float64) float64
	// Mean is the expected value.
	Mean() float64
}

// readTables indexes the tables of an embedded file by the values of some labels, joined by spaces.
func readTables(file string, labels ...string) map[string]surface.Table {
	tables, err := surface.Read(file)
	if err != nil {
		panic(err) // The file is part of the build, and a test reads all of it.
	}
	byKey := map[string]surface.Table{}
	for _, table := range tables {
		values := make([]any, len(labels))
		for i, label := range labels {
			values[i] = table.Labels[label]
		}
		byKey[tableKey(values...)] = table
	}
	return byKey
}

func tableKey(values ...any) string { return fmt.Sprintln(values...) }
