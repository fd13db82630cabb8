package twostep

import (
	_ "embed"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// simulated is the report, as CSV, of the study omtzigt2003/i2-critical-values.
//
//go:embed limit.csv
var simulated string

// Limit returns the distribution of S(r, s) under its null in long samples,
// which depends on the p - r common trends and on s alone. It is the gamma
// distribution with the simulated mean and variance, as Doornik (1998) proposed.
// It reports false beyond the simulation.
func Limit(trends, s int) (limit.Distribution, bool) {
	gamma, ok := limits()[[2]int{trends, s}]
	if !ok {
		return nil, false
	}
	return gamma, true
}

// LimitRevision rises whenever the numbers of Limit change. It belongs in the key of every
// stored result that depends on them.
func LimitRevision() int { return 0 }

var limits = sync.OnceValue(func() map[[2]int]distuv.Gamma {
	all := map[[2]int]distuv.Gamma{}
	for _, f := range figures("mean") {
		variance := f.se * f.se * f.replications
		all[[2]int{f.trends, f.s}] = distuv.Gamma{Alpha: f.value * f.value / variance, Beta: f.value / variance}
	}
	return all
})

// figure is a row of the report.
type figure struct {
	trends, s                      int
	level, value, se, replications float64
}

// figures returns the rows with one measure. A test reads the whole file, so errors are left aside here.
func figures(measure string) (rows []figure) {
	records, _ := csv.NewReader(strings.NewReader(simulated)).ReadAll()
	for _, record := range records {
		field := func(name string) string { return record[slices.Index(records[0], name)] }
		number := func(name string) float64 {
			x, _ := strconv.ParseFloat(field(name), 64)
			return x
		}
		if field("measure") == measure {
			rows = append(rows, figure{int(number("trends")), int(number("s")), number("level"), number("value"), number("se"), number("replications")})
		}
	}
	return rows
}
