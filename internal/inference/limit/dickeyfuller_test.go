package limit

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/surface"
)

const mostVariables = 12

func eachDickeyFuller(periods int, visit func(DickeyFuller)) {
	for terms := range 3 {
		for variables := 1; variables <= mostVariables; variables++ {
			for _, coefficient := range []bool{false, true} {
				visit(DickeyFuller{Terms: terms, Variables: variables, Periods: periods, Coefficient: coefficient})
			}
		}
	}
}

func TestDickeyFullerHasTheCriticalValuesExactly(t *testing.T) {
	for _, periods := range []int{0, 5, 9, 14, 19, 20, 21, 27, 33, 50, 100, 1000, 1e6} {
		eachDickeyFuller(periods, func(test DickeyFuller) {
			d := test.Distribution()
			points, published := test.CriticalValues()
			if periods > 0 && periods <= test.Terms+test.Variables {
				return
			}
			want := published || periods == 0 || periods >= 20
			if (d != nil) != want {
				t.Fatalf("%+v: there is a distribution: %v", test, d != nil)
			}
			for i, level := range []float64{0.01, 0.05, 0.1} {
				x := points[i]
				if !published {
					break
				}
				if d.Quantile(level) != x || d.CDF(x) != level || d.CDF(math.Nextafter(x, -99)) >= level {
					t.Errorf("%+v: the critical value %v has the p-value %v", test, x, d.CDF(x))
				}
			}
		})
	}
	for _, beyond := range []DickeyFuller{{}, {Variables: 13}, {Terms: 3, Variables: 1}, {Variables: 1, Periods: -1}} {
		if beyond.Distribution() != nil {
			t.Errorf("%+v has a distribution", beyond)
		}
	}
}

// Gretl 2022c computes this p-value from the tables of MacKinnon (1996).
func TestDickeyFullerMeetsGretl(t *testing.T) {
	d := DickeyFuller{Terms: 1, Variables: 1}.Distribution()
	reference.Near(t, "p-value", d.CDF(-0.863621), 0.8002, 4*tableError(0.8, 1))
}

// tableError is the standard error of a probability in the table dickey-fuller.csv. The
// longest samples have the replications below, and the surface at most triples their variance.
func tableError(p float64, variables int) float64 {
	replications := 150000 / float64(variables)
	if variables == 1 {
		replications *= 4
	}
	return math.Sqrt(3 * p * (1 - p) / replications)
}

func binomialError(p float64, t *tally) float64 { return math.Sqrt(p * (1 - p) / t.total) }

// replications are 25 times as many in the full run.
func replications(quick int) int {
	if os.Getenv("COINTGRID_FULL") == "" {
		return quick
	}
	return 25 * quick
}

// Each of MacKinnon's 75 critical values must give its nominal size. The sample of 20 periods
// tries the higher coefficients, and that of 100 the limit and the first. Without
// a constant his points fit walks that start with one step, and not from zero as ours do.
func TestMacKinnonsTableBySimulation(t *testing.T) {
	levels := []float64{0.01, 0.05, 0.1}
	for periods, quick := range map[int]int{20: 40000, 100: 6000} {
		var tallies []*tally
		eachDickeyFuller(periods, func(test DickeyFuller) {
			points, published := test.CriticalValues()
			for i := 0; published && i < len(points); i++ {
				tallies = append(tallies, &tally{test: test, point: points[i]})
			}
		})
		if len(tallies) != 75 {
			t.Fatalf("the table has %d critical values", len(tallies))
		}
		// Some transcriptions have -33.527 for the -22.527 of this surface.
		slipped := &tally{
			test:  DickeyFuller{Terms: 1, Variables: 2, Periods: periods},
			point: surface.Surface{-3.89644, -10.9519, -33.527}.At(periods),
		}
		simulate(append(tallies, slipped), replications(quick), 1)
		for i, one := range tallies {
			level := levels[i%3]
			what := fmt.Sprintf("%+v at %v", one.test, level)
			reference.Near(t, what, one.share(), level, 4*binomialError(level, one))
		}
		powerful := periods == 20 && slipped.total >= 1e6
		if powerful && math.Abs(slipped.share()-0.01) < 4*binomialError(0.01, slipped) {
			t.Errorf("the simulation would not find the slip, whose size is %v", slipped.share())
		}
	}
}

// The sample size is none of those that made the table, and most probabilities are not tabulated.
func TestDickeyFullerBySimulation(t *testing.T) {
	probabilities := []float64{0.005, 0.035, 0.15, 0.45, 0.75, 0.93}
	var tallies []*tally
	eachDickeyFuller(45, func(test DickeyFuller) {
		d := test.Distribution()
		for _, p := range probabilities {
			tallies = append(tallies, &tally{test: test, point: d.Quantile(p)})
		}
	})
	simulate(tallies, replications(8000), 0)
	for i, one := range tallies {
		p := probabilities[i%len(probabilities)]
		se := math.Hypot(binomialError(p, one), tableError(p, one.test.Variables))
		reference.Near(t, fmt.Sprintf("%+v at %v", one.test, p), one.share(), p, 4*se)
	}
}
