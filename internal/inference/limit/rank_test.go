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

// nearLevel allows a p-value four standard errors of a table that rests on 100,000 independent draws.
// Up to 12 trends the tables are about that exact, or more.
func nearLevel(t *testing.T, what string, got, level float64) {
	t.Helper()
	reference.Near(t, what, got, level, 4*math.Sqrt(level*(1-level)/1e5))
}

// The 5% points must be within 0.15% of those of MacKinnon, Haug and Michelis (1999).
func TestMacKinnonHaugMichelis(t *testing.T) {
	worst, gap := map[float64]float64{}, 0.0
	for _, row := range reference.Table(t, "mhm_critical_values.csv")[1:] {
		values := numbers(row[1:])
		test := RankTest{
			Statistic:     Statistic(strings.ReplaceAll(row[0], "_", "-")),
			Deterministic: estimators.Deterministic(estimators.None.Choices()[int(values[0])-1]),
			Trends:        int(values[1]),
		}
		for i, level := range []float64{0.1, 0.05, 0.01} {
			p := test.Distribution().Survival(values[2+i])
			nearLevel(t, fmt.Sprint(test, " at ", level), p, level)
			worst[level] = max(worst[level], math.Abs(p-level))
		}
		ratio := test.Distribution().Quantile(0.95) / values[3]
		reference.Near(t, fmt.Sprint(test, ": ratio of the 5% points"), ratio, 1, 0.0015)
		gap = max(gap, math.Abs(ratio-1))
	}
	t.Logf("the largest gap of a 5%% point is %.3f%%, and of a p-value, by level, %.4f", 100*gap, worst)
}

// These 5% points of MacKinnon, Haug and Michelis (1999) are second-hand, as EViews prints them. The
// table's standard error is about 0.07%, and three are allowed: two points miss 0.15%, as the manual says.
func TestMacKinnonHaugMichelisWithRestrictedTerms(t *testing.T) {
	gap := 0.0
	for test, points := range map[RankTest][]float64{
		{Statistic: Trace, Deterministic: estimators.RestrictedConstant}: {
			9.1645, 20.262, 35.193, 54.079, 76.973, 103.85, 134.68, 169.60, 208.44, 251.27, 298.16, 348.98,
		},
		{Statistic: Trace, Deterministic: estimators.RestrictedTrend}: {
			12.518, 25.872, 42.915, 63.876, 88.804, 117.71, 150.56, 187.47, 228.30, 273.19, 322.07, 374.91,
		},
		{Statistic: MaxEigenvalue, Deterministic: estimators.RestrictedConstant}: {
			9.1645, 15.892, 22.300, 28.588, 34.806, 40.957, 47.079, 53.188, 59.240, 65.300, 71.335, 77.382,
		},
		{Statistic: MaxEigenvalue, Deterministic: estimators.RestrictedTrend}: {
			12.518, 19.387, 25.823, 32.118, 38.331, 44.497, 50.600, 56.705, 62.752, 68.812, 74.837, 80.870,
		},
	} {
		for i, point := range points {
			test.Trends = i + 1
			ratio := test.Distribution().Quantile(0.95) / point
			reference.Near(t, fmt.Sprint(test, ": ratio of the 5% points"), ratio, 1, 3*0.0007)
			gap = max(gap, math.Abs(ratio-1))
		}
	}
	t.Logf("the largest gap of a 5%% point is %.3f%%", 100*gap)
}

// With one trend and no drift the limit is that of the squared Dickey-Fuller t-ratio. The
// t-ratio is almost never as far above zero as MacKinnon's (2010) points are below it.
func TestOneTrendIsDickeyFullerSquared(t *testing.T) {
	for terms, d := range map[int]estimators.Deterministic{1: estimators.Constant, 2: estimators.Trend} {
		rank := RankTest{Statistic: Trace, Deterministic: d, NoDrift: true, Trends: 1}.Distribution()
		points, _ := DickeyFuller{Terms: terms, Variables: 1}.CriticalValues()
		for i, level := range []float64{0.01, 0.05, 0.1} {
			nearLevel(t, fmt.Sprint(d, " at ", level), rank.Survival(points[i]*points[i]), level)
		}
	}
}

func TestRevisionIsZeroWithoutATable(t *testing.T) {
	eachCase(func(test RankTest) {
		for ; test.Trends <= MaxTrends+1; test.Trends++ {
			_, isTabulated := test.Distribution().(*nearGamma)
			if (test.Revision() > 0) != isTabulated {
				t.Errorf("%v has the revision %d", test, test.Revision())
			}
		}
	})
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
