package limit

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// eachCase visits both statistics in the five cases and without drift, with one trend.
func eachCase(visit func(RankTest)) {
	for _, statistic := range []Statistic{Trace, MaxEigenvalue} {
		for _, d := range estimators.None.Choices() {
			visit(RankTest{Statistic: statistic, Deterministic: estimators.Deterministic(d), Trends: 1})
		}
		visit(RankTest{Statistic: statistic, Deterministic: estimators.Constant, NoDrift: true, Trends: 1})
		visit(RankTest{Statistic: statistic, Deterministic: estimators.Trend, NoDrift: true, Trends: 1})
	}
}

func TestEveryTableIsOneDistribution(t *testing.T) {
	eachCase(func(test RankTest) {
		for ; test.Trends <= MaxTrends; test.Trends++ {
			d := test.Distribution()
			for _, p := range []float64{1e-6, 0.001, 0.03, 0.5, 0.93, 0.999, 1 - 1e-9} {
				reference.Near(t, fmt.Sprint(test, " at ", p), d.Survival(d.Quantile(p))/(1-p), 1, 1e-5)
			}
			before, top := 1.0, d.Quantile(1-1e-9)
			for x := d.Quantile(1e-6); x < top; x += top / 300 {
				p := d.Survival(x)
				if !(p < before && p > 0) {
					t.Fatalf("%v: the p-value goes from %v to %v at %v", test, before, p, x)
				}
				before = p
				reference.Near(t, "the two tails", p+d.CDF(x), 1, 1e-12)
			}
			if d.Survival(0) != 1 || d.Survival(-1) != 1 || d.Survival(1e300) != 0 || d.Quantile(0) != 0 {
				t.Errorf("%v is wrong at an end", test)
			}
		}
		if test.Distribution() != nil {
			t.Errorf("%v is beyond MaxTrends, and has a table", test)
		}
	})
}

// The trace is a sum of which the maximum eigenvalue statistic is one term, and both grow with the trends.
func TestOrder(t *testing.T) {
	eachCase(func(test RankTest) {
		for test.Trends = 2; test.Trends <= MaxTrends; test.Trends++ {
			fewer, trace := test, test
			fewer.Trends, trace.Statistic = test.Trends-1, Trace
			for _, p := range []float64{0.001, 0.5, 0.999} {
				x := test.Distribution().Quantile(p)
				if x <= fewer.Distribution().Quantile(p) || x > trace.Distribution().Quantile(p) {
					t.Errorf("%v: the quantile %v is out of order", test, p)
				}
			}
		}
	})
}

// Given the exact quantiles of a distribution, the interpolation must recover the rest of it.
func TestInterpolationRecoversKnownDistributions(t *testing.T) {
	probabilities := readTables(rankFile, "method", "n")[tableKey("trace none", 1)].Probabilities
	for _, want := range []Distribution{
		distuv.ChiSquared{K: 1}, distuv.ChiSquared{K: 400},
		distuv.LogNormal{Mu: 3, Sigma: 0.25}, distuv.GumbelRight{Mu: 100, Beta: 8},
	} {
		var x []float64
		for _, p := range probabilities {
			x = append(x, want.Quantile(p))
		}
		got := newNearGamma(probabilities, x)
		for p := 0.0005; p < 1; p += 0.003 {
			reference.Near(t, fmt.Sprint(want, " at ", p), got.Survival(want.Quantile(p)), 1-p, 2e-4)
		}
		farOut := got.Survival(want.Quantile(0.9999))
		reference.Near(t, fmt.Sprint(want, " beyond the last quantile"), farOut/1e-4, 1, 0.4)
		reference.Near(t, fmt.Sprint(want, " mean"), got.Mean()/want.Mean(), 1, 1e-4)
	}
}

// nearLevel allows four standard errors of a table. One with n trends has
// 2e7/(n+3)^2.4 replications, and the extrapolation about triples the variance.
func nearLevel(t *testing.T, what string, got, level float64, trends int) {
	t.Helper()
	reference.Near(t, what, got, level, 4*math.Sqrt(3*level*(1-level)*math.Pow(float64(trends+3), 2.4)/2e7))
}

// The study also simulates the two cases that theory knows, though no test uses those rows.
func TestSimulatedChiSquared(t *testing.T) {
	for _, d := range []estimators.Deterministic{estimators.Constant, estimators.Trend} {
		test := RankTest{Statistic: Trace, Deterministic: d, Trends: 1}
		exact, simulated := test.Distribution(), rankLimits()[tableKey("trace "+d, 1)]()
		reference.Near(t, "the exact 5% point", exact.Quantile(0.95), 3.841459, 1e-6)
		for _, level := range []float64{0.9, 0.5, 0.1, 0.05, 0.01, 0.001} {
			nearLevel(t, fmt.Sprint(d, " at ", level), simulated.Survival(exact.Quantile(1-level)), level, 1)
		}
	}
}

func TestMacKinnonHaugMichelis(t *testing.T) {
	worst := map[float64]float64{}
	for _, row := range reference.Table(t, "mhm_critical_values.csv")[1:] {
		values := numbers(row[1:])
		test := RankTest{
			Statistic:     Statistic(strings.ReplaceAll(row[0], "_", "-")),
			Deterministic: estimators.Deterministic(estimators.None.Choices()[int(values[0])-1]),
			Trends:        int(values[1]),
		}
		for i, level := range []float64{0.1, 0.05, 0.01} {
			p := test.Distribution().Survival(values[2+i])
			nearLevel(t, fmt.Sprint(test, " at ", level), p, level, test.Trends)
			worst[level] = max(worst[level], math.Abs(p-level))
		}
	}
	t.Logf("the largest error of a p-value, by level: %.4f", worst)
}

func numbers(texts []string) []float64 {
	values := make([]float64, len(texts))
	for i, text := range texts {
		var err error
		values[i], err = strconv.ParseFloat(text, 64)
		if err != nil {
			panic(err)
		}
	}
	return values
}
