package main

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/statistics"
)

const danishFile = "../../testdata/reference/denmark.csv"

// The built-in test draws from a random walk without a drift. So must a formula, unless the flag asks for one.
func TestAFormulaIsBootstrappedWithoutADriftByDefault(t *testing.T) {
	statistics := save(t, `
statistics:
  mine: {tail: lower, hypothesis: {rank: 0}, formula: "statistic = ols(diff(LRM), [LRM[-1], constant]).t[0]"}`)
	pValue := func(test string, flags ...string) float64 {
		args := []string{"apply", danishFile, "--columns=LRM", "--lags=1"}
		args = append(args, "--statistics="+statistics, "--method={use: bootstrap, test: "+test+"}")
		return *answer[empirical.Results](t, append(args, flags...)...).Results[0].P
	}
	builtIn, plain, drifting := pValue("unit-root"), pValue("mine"), pValue("mine", "--deterministic=constant")
	if plain != builtIn || drifting == builtIn {
		t.Errorf("p is %v for the built-in test, %v for the formula, and %v with a drift", builtIn, plain, drifting)
	}
}

const restrictedTrend = "model: {deterministic: restricted-trend}"

// neededOnData has the settings without which a method cannot run on three Danish series.
var neededOnData = map[string]string{
	"bartlett":                restrictedTrend,
	"restricted-term":         restrictedTrend,
	"selection":               "hypothesis: {known: [LRM - LRY]}",
	"structural-vecm-test":    "zeros: [impact.LRM.permanent2]",
	"granger":                 "cause: [IBO]",
	"instantaneous-causality": "cause: [IBO]",
	"swanson-granger":         "between: [LRM, IBO], given: [LRY]",
	"structural-equation":     "equation: 'LRM ~ LRY + LRM[-1]'",
	"simultaneous":            "estimator: 2sls",
	"blanchard-quah":          "model: {rank: null}",
	"outlier":                 "at: 30, decay: 0.7",
	"outlier-kind":            "at: 30, decay: 0.7",
	"i2-test":                 "rank: 1, i1_trends: 1, " + restrictedTrend,
	"i2-choice":               restrictedTrend,
	"i2-restriction":          "i1_trends: 1, beta: [LRM - LRY, IBO, trend], " + restrictedTrend,
	"var-coefficients":        "coefficients: '=[0.5*identity(3)]'",
	"var-bartlett":            "coefficients: '=[0.5*identity(3)]'",
	"double":                  "draws: 19",
}

func TestEveryMethodRunsOnData(t *testing.T) {
	for _, name := range slices.Concat(methods.Table.Names(), statistics.Names()) {
		if name == "warp-speed" {
			continue // It pools the replications of a study, and data are one sample.
		}
		t.Run(name, func(t *testing.T) {
			method := fmt.Sprintf("--method={use: %s, %s}", name, neededOnData[name])
			flags := []string{"--columns=LRM,LRY,IBO", "--rank=1", "--hypothesis={rank: 0}", method}
			results := answer[empirical.Results](t, append([]string{"apply", danishFile}, flags...)...).Results
			if len(results) == 0 || results[0].Method != name {
				t.Errorf("the results are %+v", results)
			}
		})
	}
}

// The figures are gretl's. Its p-value, 0.8002, is from another table of the limit.
func TestDickeyFullerOnDataAgreesWithGretl(t *testing.T) {
	const method = "--method={use: unit-root, series: long, asymptotic: true}"
	test := answer[empirical.Results](t, "apply", download("clean"), "--lags=2", method).Results[0]
	printed(t, "the t-ratio", test.Value, -0.863621, 6)
	printed(t, "the p-value", *test.P, 0.80, 2)
}
