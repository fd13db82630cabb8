package estimators

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/reference"
)

// danish returns a model of the Danish data with two lags, and its sample.
func danish(t *testing.T, m Model) (Model, *mat.Dense) {
	m.Lags, m.Start, m.Season = 2, 3, 2
	return m, reference.Series(t, "denmark", m.Columns()...)
}

func checkTraces(t *testing.T, fit *Fit, tolerance float64, want ...float64) {
	t.Helper()
	full := must(fit.Maximize(Restriction{Rank: fit.P()})).Gain
	for rank, trace := range want {
		got := float64(fit.T) * (full - must(fit.Maximize(Restriction{Rank: rank})).Gain)
		reference.Near(t, fmt.Sprint("the trace at rank ", rank), got, trace, tolerance)
	}
}

// The values in this file are from gretl 2022c, which was given the added regressors as series.
func TestAPartialSystemMeetsGretl(t *testing.T) {
	m, sample := danish(t, Model{
		Variables: []string{"LRM", "LRY"}, WeaklyExogenous: []string{"IBO", "IDE"},
		Deterministic: RestrictedTrend, Seasons: 4,
	})
	fit := must(m.Fit(sample))
	checkTraces(t, fit, 5e-5, 39.8717, 12.5656)

	e := must(fit.ML(Restriction{Rank: 1}))
	if err := e.Normalize(); err != nil {
		t.Fatal(err)
	}
	reference.Near(t, "the log-likelihood", e.LogLikelihood, 282.97451, 1e-5)
	beta := mat.NewVecDense(5, []float64{1, -0.83132, 4.5124, -2.1528, -0.0010860})
	reference.NearMatrix(t, "beta", e.Beta, beta, 2e-5)
	impacts := mat.NewVecDense(4, []float64{-0.897339, -0.804172, 0.493522, -0.196859})
	reference.NearMatrix(t, "the effects on dLRM", columns(e.Phi, 4, 4).RowView(0), impacts, 1e-6)
	names := strings.Join(append(m.BetaNames(), m.PhiNames()[4:]...), " ")
	if names != "LRM LRY IBO IDE trend dIBO dIDE dIBO_1 dIDE_1" {
		t.Errorf("the names are %s", names)
	}

	velocity := mat.DenseCopyOf(columns(Identity(5), 1, 4))
	velocity.Set(0, 0, -1)
	restricted := must(fit.ML(Restriction{Rank: 1, Beta: velocity}))
	reference.Near(t, "LR", 2*(e.LogLikelihood-restricted.LogLikelihood), 0.308832, 1e-6)
}

func TestBreaksMeetGretl(t *testing.T) {
	for deterministic, want := range map[Deterministic][]float64{
		RestrictedTrend:    {91.682, 50.485, 21.947, 9.8201},
		RestrictedConstant: {64.889, 26.811, 13.478, 3.5555},
	} {
		m, sample := danish(t, Model{
			Variables: []string{"LRM", "LRY", "IBO", "IDE"}, Deterministic: deterministic, Breaks: []int{36},
		})
		checkTraces(t, must(m.Fit(sample)), 5e-4, want...)
	}
}

func TestARestrictedStepMeetsGretl(t *testing.T) {
	m := Model{Variables: []string{"long", "short"}, Restricted: []string{"step"}, Lags: 2, Deterministic: Constant}
	checkTraces(t, must(m.Fit(reference.Series(t, "step-dummy", m.Columns()...))), 5e-4, 34.131, 11.021)
}

func TestBadBreaksAreRefused(t *testing.T) {
	for _, c := range []struct {
		deterministic Deterministic
		breaks        []int
		want          string
	}{
		{deterministic: None, breaks: []int{30}, want: "there are none"},
		{deterministic: Constant, breaks: []int{30, 20}, want: "rising order"},
		{deterministic: Constant, breaks: []int{30, 30}, want: "a regime of 0 periods"},
		{deterministic: Constant, breaks: []int{2}, want: "a regime of 2 periods, and each needs at least 3"},
		{deterministic: Trend, breaks: []int{52}, want: "a regime of 3 periods, and each needs at least 4"},
		{deterministic: Trend, breaks: []int{90}, want: "the periods 1 to 55"},
		{deterministic: Trend, breaks: []int{4, 8, 51}, want: "<nil>"},
	} {
		m, sample := danish(t, Model{Variables: []string{"LRM"}, Deterministic: c.deterministic, Breaks: c.breaks})
		_, err := m.Fit(sample)
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("breaks %v: got %v, want %q", c.breaks, err, c.want)
		}
	}
}

func TestLagChoiceInAPartialSystemAgreesWithSeparateFits(t *testing.T) {
	const most = 6
	m := Model{Variables: []string{"lm1", "lgnp"}, WeaklyExogenous: []string{"rd", "rb"}, Deterministic: Constant}
	sample := reference.Series(t, "e3", m.Columns()...)
	rows, _ := sample.Dims()
	for criterion, penalty := range map[Criterion]float64{AIC: 2, BIC: math.Log(float64(rows - most))} {
		want, least := 0, math.Inf(1)
		for m.Lags = 1; m.Lags <= most; m.Lags++ {
			fit := must(m.Fit(sample.Slice(most-m.Lags, rows, 0, 4).(*mat.Dense)))
			value := -2*must(fit.ML(Restriction{Rank: 2})).LogLikelihood + penalty*float64(m.Lags*2*4)
			if value < least {
				want, least = m.Lags, value
			}
		}
		m.Lags = most
		got := BestOrder(must(must(m.Fit(sample)).LagCriteria(criterion, 0)), 1)
		if got != want || want == 1 || want == most {
			t.Errorf("%s chooses %d lags, want %d, which should lie inside the range", criterion, got, want)
		}
	}
}
