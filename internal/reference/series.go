package reference

import (
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Series returns the named columns of a data set, which need not be among its Variables.
func Series(t testing.TB, set string, names ...string) *mat.Dense {
	t.Helper()
	records := Table(t, set+".csv")
	series := mat.NewDense(len(records)-1, len(names), nil)
	for i, record := range records[1:] {
		for j, name := range names {
			x, err := strconv.ParseFloat(record[slices.Index(records[0], name)], 64)
			if err != nil {
				t.Fatal(err)
			}
			series.Set(i, j, x)
		}
	}
	return series
}
