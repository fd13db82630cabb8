package designlimit

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// replications is that of the product in the full tests.
func replications() int {
	if os.Getenv("COINTGRID_FULL") == "" {
		return 4000
	}
	return Replications
}

func simulate(t *testing.T, d Design, test limit.RankTest) limit.Distribution {
	t.Helper()
	e, err := d.experiment(test)
	if err != nil {
		t.Fatal(err)
	}
	return e.distribution(replications())
}

// checkP allows 3.5 standard errors, and the error of the value that is wanted.
func checkP(t *testing.T, what string, got, want, errorOfWanted float64) {
	t.Helper()
	t.Logf("%s: %.4f for %.4f", what, got, want)
	reference.Near(t, what, got, want, 3.5*math.Sqrt(want*(1-want)/float64(replications()))+errorOfWanted)
}

func trace(d estimators.Deterministic, trends int) limit.RankTest {
	return limit.RankTest{Statistic: limit.Trace, Deterministic: d, Trends: trends}
}

func TestPlainDesignsGiveTheTables(t *testing.T) {
	tests := []limit.RankTest{
		{Statistic: limit.MaxEigenvalue, Deterministic: estimators.Constant, NoDrift: true, Trends: 3},
		trace(estimators.Trend, 1),
	}
	for _, d := range estimators.None.Choices() {
		tests = append(tests, trace(estimators.Deterministic(d), 2))
	}
	for _, test := range tests {
		got := simulate(t, Design{Model: estimators.Model{Lags: 1, Start: 1}, T: 100}, test)
		for _, p := range []float64{0.5, 0.05} {
			checkP(t, fmt.Sprint(test), got.Survival(test.Distribution().Quantile(1-p)), p, 0.02*p)
		}
	}
}

// Doornik (1998) gives these moments for one weakly exogenous series and a restricted trend.
func TestPartialSystemsMeetDoornik(t *testing.T) {
	m := estimators.Model{WeaklyExogenous: []string{"w"}, Deterministic: estimators.RestrictedTrend, Lags: 2, Start: 3}
	means, variances := []float64{8.265, 20.43, 36.52}, []float64{14.40, 34.23, 59.55}
	for i, mean := range means {
		got := simulate(t, Design{Model: m, T: 50}, trace(m.Deterministic, i+1))
		t.Logf("mean %.3f for %.3f", got.Mean(), mean)
		se := math.Sqrt(variances[i] / float64(replications()))
		reference.Near(t, "the mean", got.Mean(), mean, 3.5*se+0.005*mean)
		gamma := distuv.Gamma{Alpha: mean * mean / variances[i], Beta: mean / variances[i]}
		checkP(t, "the tail at his 95% point", got.Survival(gamma.Quantile(0.95)), 0.05, 0.003)
	}
}

// The p-values of their Table 8 come from a response surface and a gamma distribution.
func TestBreaksMeetJohansenMosconiAndNielsen(t *testing.T) {
	m := estimators.Model{Deterministic: estimators.RestrictedTrend, Breaks: []int{27, 77}, Lags: 2, Start: 3}
	statistics, want := []float64{10.42, 29.50, 71.96}, []float64{0.745, 0.621, 0.043}
	for i, statistic := range statistics {
		got := simulate(t, Design{Model: m, T: 89}, trace(m.Deterministic, i+1))
		checkP(t, fmt.Sprint(i+1, " trends"), got.Survival(statistic), want[i], 0.1*min(want[i], 0.2))
	}
}

func step(T, after int) *mat.Dense {
	d := mat.NewDense(T, 1, nil)
	for t := after; t < T; t++ {
		d.Set(t, 0, 1)
	}
	return d
}

func TestARestrictedStepHasTheLimitOfABreakInTheConstant(t *testing.T) {
	test := trace(estimators.RestrictedConstant, 2)
	for _, T := range []int{40, 1000} {
		plain := estimators.Model{Deterministic: test.Deterministic, Lags: 1, Start: 1}
		broken, stepped := plain, plain
		broken.Breaks, stepped.Restricted = []int{T / 4}, []string{"step"}
		critical := simulate(t, Design{Model: broken, T: T}, test).Quantile(0.95)
		got := simulate(t, Design{Model: stepped, T: T, Restricted: step(T, T/4)}, test)
		checkP(t, fmt.Sprint("T = ", T), got.Survival(critical), 0.05, 0)
	}
}

func TestDesignsWithoutALimitSaySo(t *testing.T) {
	m := estimators.Model{Deterministic: estimators.Constant, WeaklyExogenous: []string{"w"}, Lags: 1, Start: 1}
	_, err := Design{Model: m, T: 50}.Limit(trace(m.Deterministic, 2))
	if !errors.Is(err, ErrNuisance) {
		t.Errorf("a partial system with a drift gives %v", err)
	}
	m.WeaklyExogenous, m.Restricted = nil, []string{"ones"}
	_, err = Design{Model: m, T: 50, Restricted: step(50, 0)}.Limit(trace(m.Deterministic, 2))
	if !strings.Contains(fmt.Sprint(err), "singular: ones") {
		t.Errorf("a restricted series that repeats the constant gives %v", err)
	}
}
