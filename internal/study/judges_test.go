package study

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// In each process the null of its tests is true at d = 0, and far from true at d = 1.
const (
	walks = `
    x = x[-1] + 0.3*(x[-1] - x[-2]) + normal()
    y = y[-1] + 0.3*(y[-1] - y[-2]) - 0.7*d*(y[-1] - x[-1]) + normal()`
	oneWalk = `
    y = (1 - 0.8*d)*y[-1] + 0.3*(y[-1] - y[-2]) + normal()`
	seasonalWalk = `
    y = (1 - 0.8*d)*y[-4] + normal()`
	cointegrated = `
    x = x[-1] + 0.5*d + normal()
    y = y[-1] - 0.5*(y[-1] - (1 + 0.1*d)*x[-1]) + 0.6*d*(x[-1] - x[-2]) + normal()`
	bent = `
    x = x[-1] + normal()
    q = cos(x)
    y = x + d*q + normal()`
	chain = `
    e1 = normal()
    e2 = 0.5*e1 + normal()
    x = 0.5*x[-1] + e1
    y = 0.5*y[-1] + e2
    z = 0.5*z[-1] + d*x[-1] + 0.5*e2 + d*e1 + normal() + (t == 70 ? 12*d : 0)
    w = 0.5*w[-1] + d*e1 + normal()`
	simultaneous = `
    e = normal()
    x = 0.6*x[-1] + 0.2*y[-1] + 0.5*e + normal()
    y = (0.3 + 0.5*d)*x + e`
	twiceIntegrated = `
    x = 2*x[-1] - x[-2] + normal()
    y = y[-1] + (1 - d)*(y[-1] - y[-2]) + normal()`
	sharedGrowth = `
    x = 2*x[-1] - x[-2] + normal()
    u = u[-1] + normal()
    y = (1 + d)*x + u`
	misspecified = `
    e = normal()*sqrt(1 + 0.9*d*e[-1]^2)
    x = 0.3*x[-1] + e
    y = 0.3*y[-1] - 0.7*d*y[-3] + normal()
    z = 0.3*z[-1] + normal() + 3*d*(t > 75)`
	// The permanent shock has no impact on y at d = 0.
	permanent = `
    x = x[-1] + normal()
    y = y[-1] - 0.5*(y[-1] - x[-1]) + d*(x - x[-1]) + normal()`
)

type judgedTest struct {
	test, process, observe string
	// noLimit marks a test that bootstrap-bartlett must refuse.
	noLimit bool
	// schemes are those that the test takes, unless it takes all.
	schemes []string
	// isCostly marks a test whose size is simulated for the plain bootstrap alone.
	isCostly bool
}

// judgedTests has every test of the table of methods, and the variants that have a null of their own.
var judgedTests = []judgedTest{
	{test: "{use: asymptotic, hypothesis: {rank: 0, statistic: max-eigenvalue}}", process: walks},
	{test: "{use: reinsel-ahn, hypothesis: {rank: 0}}", process: walks},
	{test: "{use: bartlett, hypothesis: {rank: 0}}", process: walks},
	{test: "{use: linear-rank, hypothesis: {rank: 0}}", process: walks},
	{test: "engle-granger", process: walks},
	{test: "{use: engle-granger, statistic: coefficient, model: {lags: 3, lag_choice: bic}}", process: walks},
	{test: "stock-watson", process: walks, noLimit: true},
	{test: "phillips-ouliaris", process: walks, noLimit: true},
	{test: "rank-distance", process: walks, noLimit: true},
	{test: "variance-ratio-trends", process: walks, noLimit: true},
	{test: "error-correction-t", process: walks, observe: "y, x", noLimit: true},
	{test: "df-gls", process: oneWalk, noLimit: true},
	{test: "unit-root", process: oneWalk},
	{test: "{use: unit-root, break: 0.5}", process: oneWalk, noLimit: true},
	{test: "variance-ratio", process: oneWalk, noLimit: true},
	{test: "{use: unit-root, season: 4, frequency: 0.25}", process: seasonalWalk, noLimit: true},
	{test: "{use: restricted-term, model: {rank: 1}}", process: cointegrated},
	{test: "{use: t-test, values: {beta1.y: -1}, model: {rank: 1}}", process: cointegrated},
	{test: "{use: t-test, values: {gamma1.y.x: 0}, alternative: greater, model: {rank: 1}}", process: cointegrated},
	{test: "{use: t-test, values: {beta1.y: -1, alpha1.x: 0}, joint: f, model: {rank: 1}}", process: cointegrated},
	{test: "{use: linearity, added: q}", process: bent, observe: "y, x, q"},
	{test: "{use: granger, cause: x}", process: chain, observe: "x, z"},
	{test: "{use: instantaneous-causality, cause: x}", process: chain, observe: "x, w"},
	{test: "causal-chain", process: chain, observe: "x, y, z"},
	{test: "{use: swanson-granger, between: [x, z], given: y}", process: chain, observe: "x, y, z"},
	{test: "{use: outlier, at: 70, kinds: innovational}", process: chain, observe: "x, z"},
	{test: "{use: var-coefficients, coefficients: [[[0.5, 0], [0, 0.5]]]}", process: chain, observe: "x, z"},
	{test: "{use: var-bartlett, coefficients: [[[0.5, 0], [0, 0.5]]]}", process: chain, observe: "x, z"},
	{test: "{use: structural-equation, equation: y ~ x, values: [0.3]}", process: simultaneous, observe: "y, x"},
	{test: "{use: asymptotic, hypothesis: {rank: 0}, model: {weakly_exogenous: x, breaks: 50}}", process: walks},
	{test: "{use: static-ols, values: {x: 1}}", process: cointegrated, observe: "y, x"},
	{test: "{use: fm-ols, values: {x: 1}}", process: cointegrated, observe: "y, x", isCostly: true},
	{test: "{use: dols, values: {x: 1}}", process: cointegrated, observe: "y, x", isCostly: true},
	{test: "{use: adl, values: {x: 1}}", process: cointegrated, observe: "y, x", isCostly: true},
	{test: "{use: i2-test, rank: 0, i1_trends: 0, " + i2Model + "}", process: twiceIntegrated, isCostly: true},
	{
		test:    "{use: i2-test, estimator: ml, rank: 0, i1_trends: 0, " + i2Model + "}",
		process: twiceIntegrated, isCostly: true,
	},
	{
		test:    "{use: i2-restriction, i1_trends: 1, tau: [y - x, trend], model: {rank: 0, " + i2Terms + "}}",
		process: sharedGrowth, observe: "y, x", isCostly: true,
	},
	{test: "{use: svar, b: [y.x, z.y]}", process: chain, observe: "x, y, z", isCostly: true},
	{test: "{use: svar, estimator: gmm}", process: chain, observe: "x, w", isCostly: true},
	{
		test:    "{use: structural-vecm-test, zeros: impact.y.permanent1, model: {rank: 1}}",
		process: permanent, isCostly: true,
	},
	{test: "serial-correlation", process: misspecified, observe: "y", schemes: independentDraws, isCostly: true},
	{test: "normality", process: chain, observe: "z", schemes: []string{"gaussian"}, isCostly: true},
	{test: "arch", process: misspecified, observe: "x", schemes: independentDraws, isCostly: true},
	{test: "stability", process: misspecified, observe: "z", isCostly: true},
}

var independentDraws = []string{"resample", "gaussian"}

const (
	i2Terms = "deterministic: restricted-trend"
	i2Model = "model: {" + i2Terms + "}"
)

func (j judgedTest) isSlow() bool {
	return !slices.Contains([]string{walks, oneWalk, seasonalWalk}, j.process)
}

func (j judgedTest) study(replications int, judges ...string) string {
	var calls []string
	for _, judge := range judges {
		calls = append(calls, fmt.Sprintf("{use: %s, test: %s}", judge, j.test))
	}
	return fmt.Sprintf(`
replications: %d
grid: {d: [0, 1]}
dgp:
  observations: 150
  burn_in: 20
  observe: [%s]
  equations: |%s
model: {lags: 2, deterministic: restricted-constant}
bootstrap: {draws: 19, inner_draws: 9, errors: %s}
methods: [%s]
`, replications, j.observe, j.process, append(j.schemes, "resample")[0], strings.Join(calls, ", "))
}

func (j judgedTest) plan(t *testing.T, replications int) *plan.Plan {
	judges := []string{"bootstrap", "fdb1", "fdb2", "double"}
	if !j.noLimit {
		judges = append(judges, "bootstrap-bartlett")
	}
	return mustPlan(t, j.study(replications, judges...), Overrides{})
}

// With 600 replications a bootstrap's size outside 5% to 15% fails. The double bootstraps
// cost up to ten times as much, and get fewer where each draw is fitted on its own.
func TestEveryTestWithEveryJudgeHasItsSize(t *testing.T) {
	endtoend.NeedFull(t, "it simulates the double bootstrap of every test")
	pivotal := pivotalSizes(sizeLevel, 19, 9)
	for _, j := range judgedTests {
		t.Run(j.test, func(t *testing.T) {
			t.Parallel()
			cell := j.plan(t, 600).Cells[0]
			if j.isCostly {
				cell.Methods, cell.Replications = cell.Methods[:1], 300
			}
			if !j.isSlow() || j.isCostly {
				requireSizes(t, cell, pivotal)
				return
			}
			all := cell.Methods
			cell.Methods = slices.Concat(all[:1], all[4:])
			requireSizes(t, cell, pivotal)
			cell.Methods, cell.Replications = all[1:3], 300
			requireSizes(t, cell, pivotal)
			cell.Methods, cell.Replications = all[3:4], 100
			requireSizes(t, cell, pivotal)
		})
	}
}

// Without power the mean of 6 p-values is 0.5, with a standard error of 0.12. The double
// bootstrap with 9 inner draws has one of 0.1 at best.
func TestEveryTestWithEveryJudgeHasPower(t *testing.T) {
	for _, j := range judgedTests {
		t.Run(j.test, func(t *testing.T) {
			t.Parallel()
			cell := j.plan(t, 6).Cells[1]
			for i, b := range outcomes(t, cell) {
				mean := stat.Mean(b.Columns[1], nil)
				if !(mean < 0.25) {
					name := cell.Methods[i].Name
					t.Errorf("%s has the mean p-value %.2f, and the failures %v", name, mean, b.Failures)
				}
			}
			_, err := sourceOf(j.study(1, "bootstrap-bartlett"), nil).Plan(Overrides{})
			if j.noLimit && !strings.Contains(fmt.Sprint(err), "not tabulated for this test") {
				t.Errorf("bootstrap-bartlett without a limit gives %v", err)
			}
		})
	}
}

// notTests are the methods that judge other methods, or that yield estimates and choices alone.
var notTests = strings.Fields(`bootstrap fdb1 fdb2 double bootstrap-bartlett rank-choice rank-criterion selection
	warp-speed
	estimate forecast impulse-response simultaneous blanchard-quah outlier-kind i2-choice impact-factors
	principal-components box-tiao structural-vecm variance-shares`)

func TestEveryTestIsJudged(t *testing.T) {
	judged := slices.Clone(notTests)
	for _, j := range judgedTests {
		var definition struct{ Settings struct{ Test string } }
		if err := json.Unmarshal(j.plan(t, 1).Cells[0].Methods[0].Definition, &definition); err != nil {
			t.Fatal(err)
		}
		judged = append(judged, definition.Settings.Test)
	}
	for _, name := range methods.Table.Names() {
		if !slices.Contains(judged, name) {
			t.Errorf("%s is in neither judgedTests nor notTests", name)
		}
	}
}

// pValues returns those of each method of a study's first cell.
func pValues(t *testing.T, text string) [][]float64 {
	var all [][]float64
	for _, b := range outcomes(t, mustPlan(t, text, Overrides{}).Cells[0]) {
		if len(b.Failures) > 0 {
			t.Fatal(b.Failures[0])
		}
		all = append(all, b.Columns[1])
	}
	return all
}

// A monotone function of the ratio has the ratio's p-values, but takes the path of any statistic.
func TestTheGeneralPathAgreesWithJohansens(t *testing.T) {
	const study = `
replications: 5
dgp: {observations: 60, presample: 1, vecm: {alpha: [[-0.3, 0, 0, 0]], beta: [x1 - x2], constant: [9, 1, 0, 2]}}
model: {lags: 3, lag_choice: aic, rank: 1, exogenous: [x4], seasons: 4, deterministic: %s}
hypothesis: %s
bootstrap: {draws: 19, inner_draws: 5, errors: %s, estimates: restricted}
methods: [%[4]s, {use: %[4]s, name: general, test: reinsel-ahn}]`
	cases := estimators.None.Choices()
	hypotheses := []string{"{rank: 1}", "{known: [x1 - x2]}", "{alpha: [x1]}", "{rank: 0}"}
	for i, scheme := range []string{"resample", "gaussian", "rademacher", "mammen", "wild-gaussian", "block"} {
		for j, judge := range []string{"bootstrap", "fdb1", "fdb2", "double"} {
			text := fmt.Sprintf(study, cases[(i+j)%len(cases)], hypotheses[(i+j)%len(hypotheses)], scheme, judge)
			p := pValues(t, text)
			if !slices.Equal(p[0], p[1]) {
				t.Errorf("the p-values are %v and %v in %s", p[0], p[1], text)
			}
		}
	}
}

// In one series at rank 0 without terms, Johansen's ratio is a function of the square of the Dickey-Fuller t.
// So with the same draws each draw's two statistics must match.
func TestTestsOfOneNullShareTheirDraws(t *testing.T) {
	const study = `
dgp: {observations: 50, equations: "y = y[-1] + normal()"}
model: {lags: 2, deterministic: none}
hypothesis: {rank: 0}
bootstrap: {draws: 40, errors: mammen}
methods: [bootstrap, {use: bootstrap, name: adf, test: unit-root}]`
	single := must(replicate.Replay(mustPlan(t, study, Overrides{}).Cells[0].Job()))
	ratios := single.Outcome(t.Context(), 0, 3, nil).Results[0].Draws
	for i, ratio := range single.Outcome(t.Context(), 1, 3, nil).Results[0].Draws {
		reference.Near(t, "a draw's ratio", ratios[i], 50*math.Log1p(ratio*ratio/48), 1e-7)
	}
	if len(ratios) != 40 {
		t.Errorf("there are %d draws", len(ratios))
	}
}

func TestATestMayNameAnotherMethodOfTheList(t *testing.T) {
	const study = `
dgp: {observations: 50, equations: "y = y[-1] + normal()"}
methods:
  - {use: unit-root, name: adf, model: {lags: 3}, critical_values: {0.05: -2.9}}
  - {use: fdb1, name: named, test: adf}
  - {use: fdb1, name: written, test: {use: unit-root, model: {lags: 3}}}
  - {use: fdb1, name: unit-root, test: unit-root}`
	methods := mustPlan(t, study, Overrides{}).Cells[0].Methods
	named, written, plain := methods[1].Series, methods[2].Series, methods[3].Series
	if named != written || named == plain {
		t.Errorf("the series are %v by name, %v written out and %v with one lag", named, written, plain)
	}
}
