package main

import (
	"testing"

	"github.com/cointgrid/cointgrid/internal/empirical"
)

// The built-in test draws from a random walk without a drift. So must a formula, unless the flag asks for one.
func TestAFormulaIsBootstrappedWithoutADriftByDefault(t *testing.T) {
	statistics := save(t, `
statistics:
  mine: {tail: lower, hypothesis: {rank: 0}, formula: "statistic = ols(diff(LRM), [LRM[-1], constant]).t[0]"}`)
	pValue := func(test string, flags ...string) float64 {
		args := []string{"apply", "../../testdata/reference/denmark.csv", "--columns=LRM", "--lags=1"}
		args = append(args, "--statistics="+statistics, "--method={use: bootstrap, test: "+test+"}")
		return *answer[empirical.Results](t, append(args, flags...)...).Results[0].P
	}
	builtIn, plain, drifting := pValue("unit-root"), pValue("mine"), pValue("mine", "--deterministic=constant")
	if plain != builtIn || drifting == builtIn {
		t.Errorf("p is %v for the built-in test, %v for the formula, and %v with a drift", builtIn, plain, drifting)
	}
}
