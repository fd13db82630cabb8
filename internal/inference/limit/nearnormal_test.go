package limit

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestFromQuantilesRecoversKnownDistributions(t *testing.T) {
	probabilities := dickeyFullerTables()[tableKey("none", 1, "t-ratio")].Probabilities
	for _, want := range []Distribution{
		distuv.Normal{Mu: -2, Sigma: 0.8},
		distuv.StudentsT{Mu: 1, Sigma: 1, Nu: 8},
		distuv.GumbelRight{Mu: -10, Beta: 8},
		distuv.ChiSquared{K: 6},
	} {
		var quantiles []float64
		for _, p := range probabilities {
			quantiles = append(quantiles, want.Quantile(p))
		}
		got, err := FromQuantiles(probabilities, quantiles)
		if err != nil {
			t.Fatal(err)
		}
		for p := 0.0005; p < 1; p += 0.003 {
			reference.Near(t, fmt.Sprint(want, " at ", p), got.CDF(want.Quantile(p)), p, 4e-4)
		}
		for _, p := range []float64{1e-9, 0.001, 0.0123, 0.5, 0.77, 0.9995, 1 - 1e-9} {
			x := got.Quantile(p)
			reference.Near(t, fmt.Sprint(want, " below ", p), got.CDF(x)/p, 1, 1e-6)
			reference.Near(t, fmt.Sprint(want, " above ", p), got.Survival(x)/(1-p), 1, 1e-6)
		}
		spread := want.Quantile(0.84) - want.Quantile(0.5)
		reference.Near(t, fmt.Sprint(want, " mean"), got.Mean(), want.Mean(), 1e-3*spread)
		if got.CDF(math.Inf(-1)) != 0 || got.Survival(math.Inf(1)) != 0 || !math.IsNaN(got.CDF(math.NaN())) {
			t.Errorf("%v is wrong at an end", want)
		}
	}
}

func TestFromQuantilesRefuses(t *testing.T) {
	for want, lists := range map[string][2][]float64{
		"at least two":            {{0.5}, {1}},
		"2 probabilities and 1":   {{0.1, 0.5}, {1}},
		"between 0 and 1":         {{0.1, 1}, {1, 2}},
		"probabilities must rise": {{0.5, 0.1}, {1, 2}},
		"quantiles must rise":     {{0.1, 0.5}, {2, 2}},
		"is NaN":                  {{0.1, 0.5}, {2, math.NaN()}},
	} {
		_, err := FromQuantiles(lists[0], lists[1])
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", lists, err, want)
		}
	}
}
