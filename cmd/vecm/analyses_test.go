package main

import (
	"math"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// The statistics are those of the R package civecm, and of a separate program for the two steps.
func TestI2TableMeetsTheReference(t *testing.T) {
	got := answer[empirical.Indices](t, "i2", reference.Path("denmark.csv"), "--seasons=4", "--starts=3")
	test := got.Tests[11]
	if test.Pair != (empirical.Pair{Rank: 2, I1Trends: 0, I2Trends: 3}) {
		t.Fatalf("the twelfth pair is %v", test.Pair)
	}
	reference.Near(t, "Q(2, 0)", test.ML, 76.8638, 1e-4)
	reference.Near(t, "S(2, 0)", test.TwoStep, 107.3682, 1e-4)
	if *got.ChosenByTwoStep != (empirical.Pair{Rank: 1, I1Trends: 2, I2Trends: 2}) {
		t.Errorf("the two steps choose %v", got.ChosenByTwoStep)
	}
}

// The R package vars and gretl confirm the tests of the residuals, and R's anova those of a break.
func TestDiagnoseMeetsTheReference(t *testing.T) {
	got := answer[empirical.Diagnosis](t, "diagnose", reference.Path("finland.csv"), "--seasons=4", "--after=1978Q3")
	want := map[string]float64{
		"rao": 1.5228, "lm": 97.2219, "adjusted-portmanteau": 224.7264, "doornik-hansen": 32.8200,
		"jarque-bera": 45.0804, "": 102.7077, "chow": 0.966694, "predictive-failure": 0.568011,
	}
	for _, test := range got.Tests {
		value, isKnown := want[test.Form]
		if isKnown {
			reference.Near(t, test.Method+" "+test.Form, test.Value, value, 1e-4)
			delete(want, test.Form)
		}
	}
	if len(want) > 0 {
		t.Errorf("the tests %v are missing", want)
	}
}

// The estimates are those of the R package vars, and the standard errors those of a separate program.
func TestPermanentShocksMeetTheReference(t *testing.T) {
	model := []string{reference.Path("e3.csv"), "--columns=lm1,lgnp,rd,rb", "--rank=2", "--shock=permanent-transitory"}
	shares := answer[empirical.Shares](t, append([]string{"fevd", "--horizon=8", "--of=lgnp"}, model...)...).Shares
	reference.Near(t, "the share of "+shares[1].To, shares[1].Estimate[7], 0.668341, 1e-6)
	reference.Near(t, "its standard error", shares[1].SE[7], 0.1058, 1e-4)

	irf := append([]string{"irf", "--horizon=0", "--interval=delta", "--to=permanent1"}, model...)
	impact := answer[empirical.Responses](t, irf...).Responses[0]
	reference.Near(t, "the impact on "+impact.Of, impact.Estimate[0], 0.00568330, 1e-8)
	reference.Near(t, "its standard error", math.Abs(impact.Upper[0]-impact.Lower[0])/(2*1.959964), 0.001002, 1e-6)
}

func TestDiagnoseLeavesOutWhatTheSampleIsTooShortFor(t *testing.T) {
	_, messages, code := call(t, "", "diagnose", reference.Path("denmark.csv"), "--lags=4")
	if code != 0 || !strings.Contains(messages, "left out stability, sup-wald: sup-wald fits the model to 15%") {
		t.Errorf("exit %d with the notices\n%s", code, messages)
	}
}
