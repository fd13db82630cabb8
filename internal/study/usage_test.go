package study

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

func TestSettingsThatAreNotUsedAreNamed(t *testing.T) {
	const process = "dgp: {observations: 50, vecm: {omega: '=identity(3)'}}\n"
	for text, want := range map[string][]string{
		"model: {lags: 1}\nhypothesis: {rank: 0}\nmethods: [bootstrap, unit-root, variance-ratio]": nil,
		"model: {lags: 1, seasons: 4}\nmethods: [unit-root, {use: granger, cause: x1}]": {
			"line 2: model.seasons is not used by unit-root"},
		"hypothesis: {rank: 0}\nbootstrap: {draws: 9}\nmethods: [unit-root]": {
			"line 2: hypothesis.rank is used by no method", "line 3: bootstrap.draws is used by no method"},
		"bootstrap: {block_length: 3}\nmethods: [{use: bootstrap, test: unit-root, hypothesis: {rank: 1}}]": {
			"line 2: bootstrap.block_length is used by no method",
			"line 3: hypothesis plays no part in bootstrap, given its other settings"},
		"model: {lags: 1}\nbootstrap: {estimates: unrestricted}\nmethods: [{use: rank-choice, test: fdb1}]": {
			"line 3: bootstrap.estimates is not used by rank-choice",
			"line 3: bootstrap.estimates is used by no method"},
		"parameters: {a: 1, b: =a, c: 2}\nstatistics: {s: {formula: estimate = 1}}\n" +
			"methods: [{use: unit-root, season: =b}]": {
			"line 2: parameters.c is used by nothing", "line 3: statistics.s is used by nothing"},
	} {
		got := mustPlan(t, process+text, Overrides{}).Warnings
		if !slices.Equal(got, want) {
			t.Errorf("%s\ngives the warnings %q, want %q", text, got, want)
		}
	}
}

func TestALimitThatDoesNotApplyIsNamed(t *testing.T) {
	const study = `
dgp: {observations: 100, equations: "x = x[-1] + %s + normal()\ny = y[-1] + normal()"}
model: {lags: 1}
hypothesis: {rank: 0}
methods: [{%s}]`
	for _, c := range []struct{ drift, method, want string }{
		{"0", "use: asymptotic", "drift: false"},
		{"0", "use: rank-choice", "drift: false"},
		{"0", "use: bootstrap", ""},
		{"0", "use: asymptotic, hypothesis: {rank: 0, drift: false}", ""},
		{"1", "use: asymptotic", ""},
		{"1", "use: asymptotic, model: {deterministic: trend}", "drift: false"},
		{"t/50", "use: asymptotic, model: {deterministic: trend}", ""},
		{"1", "use: asymptotic, model: {deterministic: restricted-constant}", "the process has a linear trend"},
		{"1", "use: asymptotic, model: {exogenous: [y]}", "exogenous"},
		{"1", "use: unit-root", "does not remove"},
		{"1", "use: unit-root, series: y", ""},
	} {
		p := mustPlan(t, fmt.Sprintf(study, c.drift, c.method), Overrides{})
		got := strings.Join(must(replicate.Replay(p.Cells[0].Job())).Remarks(0).Warnings(p.Levels, true), "\n")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v gives the warnings %q", c, got)
		}
	}
}

func TestEveryMethodWithLagsChoosesThem(t *testing.T) {
	const study = `
replications: 6
dgp: {observations: 300, vecm: {alpha: [[-0.4, 0, 0]], beta: [x1 - x2], gamma: "=[0.6*identity(3)]"}}
model: {lags: 4, lag_choice: bic, rank: 1, deterministic: restricted-trend}
methods: [{use: %s}, {use: %[1]s, name: fixed, model: {lags: 2, lag_choice: null}}]`
	for _, call := range []string{
		"unit-root, series: x3", "stock-watson", "linearity", "estimate", "restricted-term",
		"granger, cause: x1, extra_lags: 1", "instantaneous-causality, cause: x1",
		"causal-chain", "swanson-granger, between: [x1, x2]", "t-test, coefficients: alpha",
		"forecast", "impulse-response", "simultaneous, estimator: 3sls",
		"outlier, at: 50, kinds: additive", "i2-choice",
		"structural-equation, equation: 'x1 ~ x2 + x1[-1]'", "impact-factors", "rank-criterion", "error-correction-t",
		"bootstrap, test: phillips-ouliaris, draws: 19",
	} {
		blocks := outcomes(t, mustPlan(t, fmt.Sprintf(study, call), Overrides{}).Cells[0])
		lags := blocks[0].Columns[len(blocks[0].Columns)-1]
		chosen, fixed := blocks[0].Columns[0], blocks[1].Columns[0]
		if slices.Min(lags) != 2 || slices.Max(lags) != 2 || !slices.Equal(chosen, fixed) {
			t.Errorf("%s chooses %v and gives %v, where two lags give %v", call, lags, chosen, fixed)
		}
	}
}

// The true order gives a power of 97.5%, and the largest 15%. The bound is four standard errors below.
func TestDickeyFullerByBICHasThePowerOfTheTrueOrder(t *testing.T) {
	cell := mustPlan(t, `
replications: 400
dgp: {observations: 60, equations: "x = 0.6*x[-1] + normal()"}
model: {lags: 10, lag_choice: bic}
methods: [unit-root]`, Overrides{}).Cells[0]
	power := rejections(t, "unit-root", outcomes(t, cell)[0], 0.05)
	if power < 0.93 {
		t.Errorf("the power is %.3f", power)
	}
}

func TestAResponseThatTheModelFixesIsCovered(t *testing.T) {
	const study = `
replications: 16
dgp: {observations: 100, vecm: {omega: [[1, 0.3], [0.3, 0.7]], alpha: [[-0.3, 0]], beta: [[1, -1]]}}
model: {lags: 1, rank: 1, deterministic: none}
methods: [{use: impulse-response, draws: 99, horizons: [0, 1, 4], restrict: {alpha: [x1]}, of: x2}]`
	block := outcomes(t, mustPlan(t, study, Overrides{}).Cells[0])[0]
	for column := 1; column < len(block.Columns); column += 2 {
		if slices.Min(block.Columns[column]) != 1 {
			t.Errorf("response %d has the p-values %v", column/2, block.Columns[column])
		}
	}
}

func TestExogenousSeriesLendNoLagsToTheInstruments(t *testing.T) {
	block := outcomes(t, mustPlan(t, `
replications: 1
dgp:
  observations: 80
  burn_in: 20
  equations: |
    e = normal()
    d = 0.5*d[-1] + normal()
    x = 0.5*x[-1] + 0.3*y[-1] + d + normal() + 0.5*e
    y = 0.5*x + d + e
  observe: [y, x, d]
model: {lags: 1, exogenous: [d], deterministic: none}
methods: [{use: structural-equation, equation: "y ~ x", truth: [0.5]}]`, Overrides{}).Cells[0])[0]
	reference.Near(t, "the estimate, against numpy's", block.Columns[0][0], 0.5180179856, 1e-9)

	blocks := outcomes(t, mustPlan(t, `
replications: 5
dgp: {observations: 100, equations: "x = 0.5*x[-1] + 0.3*y[-1] + normal()\ny = 0.5*x + normal()\nd = t"}
methods:
  - {use: structural-equation, equation: "y ~ x", model: {lags: 1, exogenous: [d]}}
  - use: structural-equation
    name: trend
    equation: "y ~ x"
    model: {lags: 1, variables: [x, y], deterministic: trend}`,
		Overrides{}).Cells[0])
	for i, want := range blocks[1].Columns[0] {
		reference.Near(t, "the estimate with an exogenous trend", blocks[0].Columns[0][i], want, 1e-9)
	}
}

func TestASeriesIsKeyedByTheRevisionOfItsInnerTest(t *testing.T) {
	const study = `
dgp: {observations: 50, vecm: {omega: '=identity(2)'}}
model: {lags: 1}
methods: [{use: rank-choice, test: bootstrap}, {use: rank-choice, name: plain}]`
	before := mustPlan(t, study, Overrides{}).Cells[0]
	i := slices.IndexFunc(methods.Table, func(e method.Entry) bool { return e.Name == "bootstrap" })
	methods.Table[i].Revision++
	defer func() { methods.Table[i].Revision-- }()
	after := mustPlan(t, study, Overrides{}).Cells[0]
	if before.Methods[0].Series == after.Methods[0].Series || before.Methods[1].Series != after.Methods[1].Series {
		t.Error("the revision of the bootstrap must change the series of its choice, and no other")
	}
	_, err := replicate.Engine{}.Prepare(before.Job())
	if !strings.Contains(fmt.Sprint(err), "planned with revision 1 of the bootstrap in rank-choice") {
		t.Errorf("a worker with the new revision says %v", err)
	}
}

func TestNoDriftMayBeStatedForEveryDeterministicCase(t *testing.T) {
	const study = `
replications: 3
grid: {terms: [none, restricted-constant, restricted-trend]}
dgp: {observations: 50, equations: "y = y[-1] + normal()"}
model: {lags: 1, deterministic: =terms}
methods:
  - {use: asymptotic, hypothesis: {rank: 0}}
  - {use: asymptotic, name: stated, hypothesis: {rank: 0, drift: false}}`
	for _, cell := range mustPlan(t, study, Overrides{}).Cells {
		blocks := outcomes(t, cell)
		if !reflect.DeepEqual(blocks[0].Columns, blocks[1].Columns) {
			t.Errorf("drift: false changes %v to %v", blocks[0].Columns, blocks[1].Columns)
		}
	}
}
