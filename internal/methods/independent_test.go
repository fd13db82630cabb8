package methods_test

import (
	"fmt"
	"os"
	"testing"
)

// table holds figures from a separate program, for one shipped study. They are not published ones.
type table struct {
	study string
	// replications are those of the other program. Ours are as many in the full tests, up to most.
	replications, most int
	// columns name a method, and a quantity if it has several.
	columns [][2]string
	// rows have, for each cell, the percentage of p-values below 5% in each column.
	rows map[string][]float64
	// quick names the cell that the quick tests take, with at most 400 replications.
	quick string
}

var independentSizes = []table{
	{
		study: "omtzigt2003/i2-likelihood-or-two-steps", replications: 2000, most: 1000,
		columns: [][2]string{{"two-step"}, {"ml"}},
		rows: map[string][]float64{
			"a=0.5;T=50": {5.5, 3.4}, "a=0.5;T=100": {5.9, 5.7}, "a=0.5;T=400": {5.6, 5.6},
			"a=0.8;T=50": {6.6, 1.7}, "a=0.8;T=100": {6.0, 3.0}, "a=0.8;T=400": {5.1, 5.1},
		},
	},
	{
		study: "extensions/i2-bootstrap", replications: 1000, most: 500, quick: "T=53",
		columns: [][2]string{{"two-step"}, {"ml"}},
		rows:    map[string][]float64{"T=53": {34.2, 17.0}, "T=200": {13.9, 8.9}},
	},
	{
		study: "omtzigt2003/i2-restriction-size", replications: 2000, most: 500,
		columns: [][2]string{{"tau"}, {"outside-beta"}, {"inside-beta"}, {"beta"}},
		rows: map[string][]float64{
			"T=100": {12.2, 5.5, 7.0, 16.2}, "T=400": {5.5, 5.7, 3.5, 6.8}, "T=1600": {4.2, 4.7, 2.7, 5.2},
		},
	},
	{
		study: "ooms1994/relation-estimators", replications: 4000, most: 1000, quick: "T=100;leads=2",
		columns: [][2]string{{"static-ols", "x2"}, {"fm-ols", "x2"}, {"dols", "x2"}, {"adl", "x2"}, {"ml", "beta1.x2"}},
		rows: map[string][]float64{
			"T=100;leads=2":  {48.8, 15.6, 14.1, 12.3, 14.8},
			"T=400;leads=4":  {50.3, 8.4, 7.5, 8.8, 6.8},
			"T=1600;leads=6": {48.8, 5.9, 5.7, 7.2, 5.1},
		},
	},
	{
		study: "hsiao/modified-var-size", replications: 4000, most: 1000,
		columns: [][2]string{{"ols", "wald"}, {"modified", "wald"}},
		rows: map[string][]float64{
			"cointegrated=0;T=100": {17.0, 1.0}, "cointegrated=0;T=400": {17.1, 0.2},
			"cointegrated=0;T=1600": {16.4, 0}, "cointegrated=1;T=100": {6.3, 13.7},
			"cointegrated=1;T=400": {5.7, 14.2}, "cointegrated=1;T=1600": {5.2, 8.2},
		},
	},
	{
		study: "breitung/structural-var-heavy-tails", replications: 3000, most: 1000,
		quick:   "shocks=multivariate-t;T=400",
		columns: [][2]string{{"ml", "overidentification"}, {"gmm", "overidentification"}, {"ml", b21}, {"gmm", b21}},
		rows: map[string][]float64{
			"shocks=normal;T=100": {5.5, 5.6}, "shocks=normal;T=400": {4.9, 4.8, 4.2, 4.4},
			"shocks=independent-t;T=100": {5.9, 5.1}, "shocks=independent-t;T=400": {5.1, 4.7, 6.0, 6.5},
			"shocks=multivariate-t;T=100": {16.1, 3.9}, "shocks=multivariate-t;T=400": {18.7, 4.8, 19.5, 7.1},
		},
	},
	{
		study: "breitung/permanent-shock-coverage", replications: 2000, most: 1000, quick: "T=100",
		columns: [][2]string{
			{"effects", "impact.x1.permanent1"}, {"effects", "long_run.x1.permanent1"},
			{"response", "x1.permanent1.h4"}, {"share", "x1.permanent1.h4"},
		},
		rows: map[string][]float64{"T=100": {10.9, 11.4, 12.0, 17.8}, "T=400": {5.8, 6.0, 6.2, 8.2}},
	},
	{
		study: "breitung/structural-vecm-test-size", replications: 2000, most: 1000,
		columns: [][2]string{{"wald"}},
		rows:    map[string][]float64{"T=100": {9.6}, "T=400": {7.1}},
	},
	{
		study: "ooms1994/residual-test-size", replications: 4000, most: 500,
		columns: [][2]string{
			{"lm"}, {"rao"}, {"theil"}, {"portmanteau"}, {"adjusted"},
			{"jarque-bera"}, {"doornik-hansen"}, {"skewness"}, {"kurtosis"}, {"arch"},
		},
		rows: map[string][]float64{
			"T=50":  {6.7, 3.9, 9.9, 0.2, 4.3, 5.1, 5.6, 4.6, 2.4, 3.6},
			"T=100": {6.0, 4.5, 7.2, 0.9, 4.4, 5.8, 5.3, 4.8, 2.2, 5.4},
			"T=400": {4.6, 4.2, 4.8, 2.8, 3.8, 5.3, 5.0, 4.8, 3.9, 5.4},
		},
	},
	{
		study: "ooms1994/stability-test-size", replications: 2000, most: 500, quick: "rho=0.9",
		columns: [][2]string{{"predictive-failure"}, {"chow"}, {"sup-wald"}, {"cusum"}, {"fluctuation"}},
		rows: map[string][]float64{
			"rho=0": {4.5, 4.5, 4.5, 3.2, 3.5}, "rho=0.4": {4.5, 5.4, 6.1, 2.9, 4.3},
			"rho=0.9": {4.8, 11.4, 24.1, 1.6, 17.5}, "rho=1": {6.1, 39.1, 69.4, 1.9, 47.8},
		},
	},
}

const b21 = "b.x2.x1"

func isFull() bool { return os.Getenv("COINTGRID_FULL") != "" }

func TestSizesAgreeWithIndependentResults(t *testing.T) {
	for _, want := range independentSizes {
		t.Run(want.study, func(t *testing.T) {
			t.Parallel()
			replications := want.most
			if !isFull() {
				replications = 400
			}
			s := simulate(t, want.study, replications)
			for cell, row := range want.rows {
				for j := 0; j < len(row) && (isFull() || cell == want.quick); j++ {
					s.agrees(misses(cell, want.columns[j][0], want.columns[j][1], row[j]), float64(want.replications))
				}
			}
		})
	}
}

func quantile(cell, method, quantity string, probability, value, unit float64) independent {
	return independent{
		cell: cell, method: method, quantity: quantity, probability: probability, value: value, unit: unit,
	}
}

func TestQuantilesAgreeWithIndependentResults(t *testing.T) {
	replications := 500
	if isFull() {
		replications = 4000
	}
	// These are the medians of T times the error of the slope.
	s := simulate(t, "ooms1994/relation-estimators", replications)
	for method, median := range map[string]float64{"static-ols": -5.7, "fm-ols": -2.1, "dols": -1.5, "adl": -3.3} {
		s.agrees(quantile("T=100;leads=2", method, "x2", 0.5, 1+median/100, 0.001), 4000)
	}
	for _, method := range []string{"principal-components", "box-tiao"} {
		s.agrees(quantile("T=100;leads=2", method, "beta1.x2", 0.5, -1.009, 0.001), 4000)
	}

	// The likelihood ratio of a structural VECM exceeds the 5% point of chi-squared in 38.5% of the samples.
	s = simulate(t, "breitung/structural-vecm-test-size", replications)
	s.agrees(quantile("T=100", "lr", "", 0.615, 3.841, 0.001), 2000)

	// These are the shares of KPSS above 0.463, and of the Phillips-Perron t below -2.89.
	s = simulate(t, "ooms1994/kpss-and-phillips-perron-size", replications)
	for cell, shares := range map[string][]float64{"rho=0": {0.043, 0.056}, "rho=0.5": {0.091, 0.463}} {
		s.agrees(quantile(cell, "kpss", "", 1-shares[0], 0.463, 0), 4000)
		s.agrees(quantile(cell, "phillips-perron", "", shares[1], -2.89, 0), 4000)
	}
	s.agrees(quantile("rho=0.9", "kpss", "", 1-0.447, 0.463, 0), 4000)

	s = simulate(t, "breitung/partial-system-limits", replications)
	for i, point := range []float64{15.44, 18.15, 31.17, 36.23} {
		if isFull() || i == 1 {
			cell := fmt.Sprintf("n=%d;j=%d", 1+i/2, 1+i%2)
			s.agrees(quantile(cell, "asymptotic", "", 0.95, point, 0.01), 10000)
			s.agrees(misses(cell, "asymptotic", "", 5), 50000)
		}
	}
}

// Where the plain test has a size of 15%, the corrected one has 5%.
func TestBartlettFactorOfTheTraceWithoutTerms(t *testing.T) {
	s := simulate(t, studyFile(t, `
dgp: {observations: 50, vecm: {gamma: "=[0.5*identity(3)]"}}
model: {lags: 2, deterministic: none}
hypothesis: {rank: 0}
methods: [bartlett]`), 4000)
	s.agrees(misses("", "bartlett", "", 5), 50000)
}

func TestImpactFactorsAtTheMaximumOfTheI2LikelihoodCover(t *testing.T) {
	s := simulate(t, studyFile(t, `
dgp:
  observations: 400
  equations: |
    x3 = 2*x3[-1] - x3[-2] + normal()
    x2 = x2[-1] + x3 - x3[-1] + normal()
    x1 = x2 + x3 - x3[-1] + 0.5*(x1[-1] - x2[-1] - x3[-1] + x3[-2]) + normal()
  observe: [x1, x2, x3]
model: {lags: 2, deterministic: restricted-trend, rank: 1}
methods: [{use: impact-factors, estimator: ml, i1_trends: 1, factors: [multi1.multi1]}]`), 300)
	s.agrees(misses("", "impact-factors", "multi1.multi1", 5), 50000)
}
