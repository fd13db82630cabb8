package methods_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/study"
)

// Each share and quantile that Breitung and Ooms (1994) print, and that has no note, is checked as a
// binomial count. The figures are in the CSV file of each study, which is named after its table.
// A quick run takes a spread of them with few replications, and no 1% point.
func TestTablesOfBreitungAndOoms(t *testing.T) {
	for _, name := range []string{
		"breitung/table-4.1", "breitung/table-5.1", "breitung/table-5.2", "breitung/table-5.3", "breitung/table-5.4",
		"breitung/table-5.5", "breitung/table-A.5.1", "breitung/table-A.5.2", "breitung/table-A.5.3",
		"ooms1994/table-7.1", "ooms1994/table-A2.2.4", "ooms1994/table-A6.1",
	} {
		t.Run(name, func(t *testing.T) {
			s := simulate(t, name, 1200)
			figures := slices.DeleteFunc(s.plan.Published, func(p plan.Published) bool { return p.Note != "" })
			step := 1
			switch {
			case !endtoend.Full():
				figures = slices.DeleteFunc(figures, isOnePercentPoint)
				s.replications, step = 400, max(len(figures)/7, 1)
			case slices.ContainsFunc(figures, isOnePercentPoint):
				// With fewer, a point that no sample passes would be within the margin.
				s.replications = 3600
			}
			for i := 0; i < len(figures); i += step {
				s.meets(figures[i])
			}
		})
	}
}

func isOnePercentPoint(p plan.Published) bool {
	return p.Measure == plan.Quantile && (p.Level <= 0.01 || p.Level >= 0.99)
}

func (s simulated) meets(want plan.Published) {
	cells, err := s.plan.Select(want.Cell)
	if err != nil || len(cells) != 1 {
		s.t.Fatalf("%s names cells %v: %v", want.Cell, cells, err)
	}
	x := s.series(s.plan.Label(s.plan.Cells[cells[0]]), want.Method, "")
	unit, n := math.Pow10(-want.Decimals), float64(s.replications)
	below := func(values []float64, bound float64) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v >= bound }))) / n
	}
	expected, low, high := want.Level, below(x.values, want.Value-unit), below(x.values, want.Value+unit)
	if want.Measure == plan.Rejection {
		share := below(x.p, want.Level)
		i := slices.IndexFunc(x.Critical, func(c plan.CriticalValue) bool { return c.Level == want.Level })
		if i >= 0 {
			share = below(x.values, x.Critical[i].Value)
			if x.Tail == plan.UpperTail {
				share = 1 - share
			}
		}
		expected, low, high = want.Value/100, share-unit/100, share+unit/100
	}
	// The last term allows for the skew of small counts.
	margin := 4*math.Sqrt(expected*(1-expected)*(1/n+1e-4)) + 2/n
	if expected < low-margin || expected > high+margin {
		s.t.Errorf("%+v: the share is %.4f to %.4f, want %.4f within %.4f", want, low, high, expected, margin)
	}
}

// With v = var(pi21 e1 - e2), the limit of T times the mean squared error is
// var(e1)/v for phi and var(e2)/v for pi22. At pi21 = 0.5, v is 1.25.
func TestSimultaneousEstimatorsMeetTheirLimits(t *testing.T) {
	s := simulate(t, "breitung/table-2.1", 300)
	for parameter, limit := range map[string]float64{"phi": 1 / 1.25, "pi22": 2 / 1.25} {
		for _, method := range []string{"2sls", "3sls", "fiml"} {
			x, n := s.series("pi21=0.5;parameter="+parameter+";T=1000", method, ""), float64(s.replications)
			var square float64
			for _, value := range x.values {
				square += (value - *x.Truth) * (value - *x.Truth) / n
			}
			if math.Abs(square/limit-1) > 3.5*math.Sqrt(2/n) {
				const differs = "%s of %s: T times the mean squared error is %.3f, want %.3f"
				t.Errorf(differs, method, parameter, square, limit)
			}
		}
	}
}

// Breitung and Ooms (1994) print no simulations of these methods. The figures are unpublished results of
// a separate program, written for this project from their formulas and run on the designs of the shipped
// studies. The critical value 40.1749 is the 95% point of the trace test for four trends and no constant.
func TestStructuralAndOutlierStudiesAgreeWithIndependentResults(t *testing.T) {
	replications := 600
	if endtoend.Full() {
		replications = 5000
	}
	s := simulate(t, "breitung/long-run-identification", replications)
	for name, c := range map[string]struct{ truth, median float64 }{
		"impact.x1.x1": {0.9, 0.893}, "impact.x1.x2": {-0.15, -0.148},
		"impact.x2.x1": {0.2, 0.198}, "impact.x2.x2": {0.9, 0.893},
	} {
		s.agrees(quantile("T=400", "blanchard-quah", name, 0.5, c.median, 0.001), 4000)
		got := *s.series("T=400", "blanchard-quah", name).Truth
		if math.Abs(got-c.truth) > 1e-9 {
			t.Errorf("the truth of %s is %v, want %v", name, got, c.truth)
		}
	}

	s = simulate(t, "breitung/causal-chain", 4000)
	s.agrees(misses("shortcut=0;T=100", "causal-chain", "", 7.4), 4000)
	s.agrees(misses("shortcut=0;T=400", "causal-chain", "", 5.0), 4000)
	s.agrees(misses("shortcut=0;T=100", "swanson-granger", "", 5), math.Inf(1))

	s = simulate(t, "ooms1994/degrees-of-freedom", 4000)
	for cell, sizes := range map[string][]float64{
		"T=50":  {25.2, 3.1, 8.1, 0.7},
		"T=100": {11.5, 3.7, 5.6, 2.1},
		"T=400": {6.1, 4.6, 4.9, 4.0},
	} {
		for i, method := range []string{"uncorrected", "all_lags", "lagged_differences", "eigenvalues"} {
			s.agrees(quantile(cell, method, "", 1-sizes[i]/100, 40.1749, 0), 10000)
		}
	}

	s = simulate(t, "ooms1994/outliers", replications)
	for method, size := range map[string]float64{"additive": 4.7, "innovational": 4.0, "transient": 3.3, "joint": 3.2} {
		s.agrees(misses("outlier=none;T=100", method, "", size), 5000)
	}
	// The share of the true class is a step of the distribution of its index.
	s.agrees(quantile("outlier=additive;T=100", "kind", "", 0.999, 0.5, 0), 5000)
	s.agrees(quantile("outlier=transient;T=100", "kind", "", 1-0.944, 1.5, 0), 5000)
}

const threeWalks = `
dgp:
  observations: 60
  burn_in: 10
  equations: |
    x = x[-1] + normal()
    y = 0.5*y[-1] + x + normal()
    z = z[-1] + normal()
methods:
`

// A chain of three errors has one restriction, so two methods give its partial
// correlation. For one series, the rank test's eigenvalue follows from the
// Dickey-Fuller t-ratio.
func TestMethodsAgreeWhereTheyOverlap(t *testing.T) {
	s := simulate(t, studyFile(t, threeWalks+`
  - {use: causal-chain, model: {lags: 2, rank: 1}}
  - {use: swanson-granger, model: {lags: 2, rank: 1}, between: [x, z], given: [y], lost: 0}
  - {use: unit-root, series: z, model: {lags: 3}}
  - {use: linear-rank, factor: 1, model: {lags: 3, variables: [z]}, hypothesis: {rank: 0}}
`), 40)
	for i := range s.replications {
		value := func(method string) float64 { return s.series("", method, "").values[i] }
		r := math.Tanh(value("swanson-granger") / math.Sqrt(60))
		got, want := value("causal-chain"), -60*math.Log(1-r*r)
		if math.Abs(got-want) > 1e-9 {
			t.Errorf("the chain's statistic is %v, and the partial correlation gives %v", got, want)
		}
		square := value("unit-root") * value("unit-root")
		got, want = value("linear-rank"), square/(square+60-4)
		if math.Abs(got-want) > 1e-9 {
			t.Errorf("the eigenvalue is %v, and the t-ratio gives %v", got, want)
		}
	}
}

func TestSeriesMethodsRefuseBadSettings(t *testing.T) {
	for method, want := range map[string]string{
		"unit-root, series: w":                                 `unknown variable "w"`,
		"unit-root, model: {lags: 0}":                          "must be from 1",
		"unit-root, model: {lags: 59}":                         "too few observations",
		"unit-root, season: 4, frequency: 0.3":                 "no unit root at frequency 0.3",
		"unit-root, season: 4, break: 0.02":                    "each side needs 4",
		"engle-granger, model: {variables: [x]}":               "at least 2 variables",
		"stock-watson, trends: 2, root: 3":                     "must be from 1 to 2",
		"phillips-ouliaris, bandwidth: -1":                     "must be from 0",
		"linear-rank, model: {lags: 1}":                        "tests the rank",
		"rank-distance, statistic: xi":                         "compare two variables",
		"rank-distance, correction: correlation":               "kappa and xi only",
		"linearity, added: [x, y, z]":                          "others than the model's",
		"linearity, leads: 20":                                 "too few observations",
		"variance-ratio-trends, trends: 0":                     "must be from 1 to 3",
		"simultaneous, estimator: 2sls, model: {lags: 1}":      "rank of at least 1",
		"blanchard-quah, model: {lags: 1, rank: 1}":            "stationary VAR",
		"blanchard-quah, model: {lags: 1}, coefficients: [pi]": `unknown coefficient "pi"`,
		"causal-chain, model: {lags: 1}, order: [x, y]":        "at least three",
		"swanson-granger, model: {lags: 1}, between: [x]":      "name two variables",
		"outlier, model: {lags: 1}, at: 59, decay: 0.9":        "must be from 1 to 58",
		"outlier-kind, model: {lags: 1}, at: 30":               "needs a decay",
	} {
		_, err := study.Load(studyFile(t, fmt.Sprintf("%s  - {use: %s}\n", threeWalks, method)), study.Overrides{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", method, err, want)
		}
	}
}
