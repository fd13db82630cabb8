package methods_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// series holds one quantity's outcomes.
type series struct {
	plan.Quantity
	values, p []float64
}

// simulated runs the methods of a study as they are asked for.
type simulated struct {
	t            *testing.T
	plan         *plan.Plan
	replications int
	blocks       map[string]plan.Block
}

func simulate(t *testing.T, name string, replications int) simulated {
	t.Helper()
	p, err := study.Load(name, study.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return simulated{t: t, plan: p, replications: replications, blocks: map[string]plan.Block{}}
}

func studyFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "study.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func (s simulated) series(cell, method, quantity string) series {
	s.t.Helper()
	c := s.plan.Cells[slices.IndexFunc(s.plan.Cells, func(c plan.Cell) bool { return s.plan.Label(c) == cell })]
	m := c.Methods[slices.IndexFunc(c.Methods, func(m plan.Method) bool { return m.Name == method })]
	block, done := s.blocks[cell+" "+method]
	if !done {
		job := plan.Job{Process: c.Process, Methods: []json.RawMessage{m.Definition}}
		runner, err := replicate.Engine{}.Prepare(job)
		if err != nil {
			s.t.Fatal(err)
		}
		block = runner.Run(s.t.Context(), plan.Range{First: 1, Count: int64(s.replications)})[0]
		if len(block.Failures) > 0 {
			s.t.Fatalf("%s %s: %v", cell, method, block.Failures[0])
		}
		s.blocks[cell+" "+method] = block
	}
	i := slices.IndexFunc(m.Quantities, func(q plan.Quantity) bool { return q.Name == quantity })
	column := plan.Width(m.Quantities[:i])
	out := series{Quantity: m.Quantities[i], values: block.Columns[column]}
	if out.HasP {
		out.p = block.Columns[column+1]
	}
	return out
}

// independent is a figure from another simulation, which shares no code with this one.
type independent struct {
	cell, method, quantity string
	// probability is that of a quantile, or 0 for the percentage of p-values
	// below 5%, which for an estimate is 100 less its coverage.
	probability float64
	// The value is rounded to unit.
	value, unit float64
}

func misses(cell, method, quantity string, percent float64) independent {
	return quantile(cell, method, quantity, 0, percent, 0.1)
}

// agrees allows 3.5 standard errors of both simulations together, the other one
// having so many replications, and the rounding.
func (s simulated) agrees(want independent, replications float64) {
	s.t.Helper()
	x, n := s.series(want.cell, want.method, want.quantity), float64(s.replications)
	share := func(of []float64, bound float64) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(of), func(v float64) bool { return v >= bound }))) / n
	}
	expected := want.probability
	low, high := share(x.values, want.value-want.unit/2), share(x.values, want.value+want.unit/2)
	if want.probability == 0 {
		expected, low, high = want.value/100, share(x.p, 0.05)-want.unit/200, share(x.p, 0.05)+want.unit/200
	}
	margin := 3.5 * math.Sqrt(expected*(1-expected)*(1/n+1/replications))
	if expected < low-margin || expected > high+margin {
		s.t.Errorf("%+v: the share is %.4f to %.4f, want %.4f within %.4f", want, low, high, expected, margin)
	}
}

// Lütkepohl (2005), Hsiao and Omtzigt (2003, chapters 6 and 7) print no simulations of these methods.
// The figures are unpublished results of a separate program, written for this project from their
// formulas and run on the designs of the shipped studies. The column theirs has its replications.
func TestEstimationStudiesAgreeWithIndependentResults(t *testing.T) {
	var beta, hsiao, impact, i2 []independent
	for _, row := range []struct {
		cell           string
		size, absolute []float64
	}{
		{cell: "T=100", size: []float64{15.2, 13.8}, absolute: []float64{5.4, 5.3, 6.4}},
		{cell: "T=400", size: []float64{7.0, 6.9}, absolute: []float64{5.0, 5.0, 6.8}},
	} {
		for i, method := range []string{"ml", "egls", "static_ols"} {
			beta = append(beta, quantile(row.cell, method, "beta1.x2.error", 0.5, row.absolute[i], 0.1))
			if i < 2 {
				beta = append(beta, misses(row.cell, method, "beta1.x2", row.size[i]))
			}
		}
	}
	for cell, row := range map[string][]float64{
		"T=100":  {.728, .495, 9.6, 6.6, 2.2},
		"T=400":  {.724, .506, 9.8, 5.4, 1.6},
		"T=1600": {.724, .500, 10.2, 4.9, 0.8},
	} {
		for i, method := range []string{"ols", "2sls"} {
			hsiao = append(hsiao, quantile(cell, method, "w2", 0.5, row[i], 0.001))
		}
		for i, method := range []string{"2sls", "lag_augmented", "modified"} {
			hsiao = append(hsiao, misses(cell, method, "wald", row[2+i]))
		}
	}
	for cell, row := range map[string][]float64{
		"T=100":  {90.7, 91.9, 91.1, 84.6},
		"T=400":  {94.4, 94.6, 94.2, 92.0},
		"T=1600": {94.9, 94.8, 94.9, 94.1},
	} {
		for i, factor := range []string{"dx1.dx1", "dx1.dx2", "dx1.beta1", "beta1.beta1"} {
			impact = append(impact, misses(cell, "impact-factors", factor, 100-row[i]))
		}
	}
	for r, row := range [][]float64{{89.5, 69.6, 54.5, 42.8}, {49.2, 35.1, 25.6}, {20.2, 12.6}} {
		for s, point := range row {
			i2 = append(i2, quantile(fmt.Sprintf("T=1000;r=%d;s=%d", r, s), "i2-test", "", 0.95, point, 0.1))
		}
	}
	const fullOnly = 0
	for _, c := range []struct {
		study       string
		quick, full int
		theirs      float64
		figures     []independent
	}{
		{"lutkepohl2005/beta-estimators", 400, 10000, 10000, beta},
		{"lutkepohl2005/forecast-coverage", 600, 10000, 10000, []independent{
			misses("T=100", "ml", "x1.h4", 8.0), misses("T=400", "ml", "x1.h4", 5.6),
		}},
		{"lutkepohl2005/granger-size", 1000, 10000, 10000, []independent{
			misses("T=100", "plain", "", 16.5), misses("T=400", "plain", "", 16.8),
			misses("T=100", "lag_augmented", "", 5.6), misses("T=400", "lag_augmented", "", 5.3),
		}},
		{"lutkepohl2005/impulse-response-coverage", 600, 1000, 1000, []independent{
			misses("", "hall", "x1.x2.h4", 5.3),
		}},
		{"hsiao/wald-size", fullOnly, 2000, 4000, hsiao},
		{"omtzigt2003/impact-factor-coverage", fullOnly, 5000, 10000, impact},
		{"omtzigt2003/i2-rank-size", fullOnly, 1500, 5000, i2},
	} {
		t.Run(c.study, func(t *testing.T) {
			if c.quick == fullOnly {
				endtoend.NeedFull(t, "it takes thousands of replications to show a mistake")
			}
			s := simulate(t, c.study, c.quick)
			if endtoend.Full() {
				s.replications = c.full
			}
			for _, want := range c.figures {
				s.agrees(want, c.theirs)
			}
		})
	}
}

func TestTrueValuesFollowFromTheProcess(t *testing.T) {
	for _, c := range []struct {
		study, cell, method, quantity string
		want, tolerance               float64
	}{
		{"lutkepohl2005/beta-estimators", "T=100", "egls", "beta1.x2", -1, 1e-12},
		{"lutkepohl2005/impulse-response-coverage", "", "hall", "x1.x2.h4", 0.8234, 5e-5},
		{"hsiao/wald-size", "T=100", "modified", "w2[-1]", -0.5, 1e-12},
		{"omtzigt2003/impact-factor-coverage", "T=100", "impact-factors", "beta1.beta1", 7.0 / 3, 1e-12},
	} {
		got := simulate(t, c.study, 1).series(c.cell, c.method, c.quantity).Truth
		if got == nil || math.Abs(*got-c.want) > c.tolerance {
			t.Errorf("%s: %s is not %v", c.study, c.quantity, c.want)
		}
	}
}

// Each of these has no independent simulation, and must reach its nominal level in a long sample.
const nominalStudy = `
dgp:
  observations: 4000
  burn_in: 50
  equations: |
    e = normal()
    x3 = x3[-1] + 0.4*(x3[-1] - x3[-2]) + e
    x2 = x2[-1] - 0.5*(x2[-1] - x3[-1] - 2) + 0.5*e + normal()
    x1 = x1[-1] + 0.5*(x2 - x2[-1]) - 0.3*(x1[-1] - x1[-2]) + 0.5*e + normal()
  observe: [x1, x2, x3]
model: {lags: 2, deterministic: restricted-constant, rank: 1}
methods:
  - restricted-term
  - use: estimate
    name: egls
    estimator: egls
    restrict: {beta: [x2, x3, constant]}
    truth: {beta1.constant: -2}
    coefficients: [beta, alpha]
  - use: t-test
    name: subset
    restrict: {beta: [x2, x3, constant]}
    fix: {alpha1.x3: 0, gamma1.x3.x1: 0}
    coefficients: [gamma1.x3.x3, a1.x2.x3]
  - {use: estimate, name: minnesota, estimator: minnesota, coefficients: [a2.x3.x3]}
  - {use: granger, cause: [x1], extra_lags: 1, f: true}
  - {use: forecast, estimator: ls, horizons: [6], model: {seasons: 4}}
  - use: structural-equation
    equation: x1 ~ x2 + x1[-1] + x2[-1] + x1[-2]
    estimator: lag-augmented-2sls
    test: [[1, 0, 1, 0], [0, 1, 0, 0]]
`

// A size passes from 2.3 to 7.7%.
func TestNominalLevelsInLongSamples(t *testing.T) {
	endtoend.NeedFull(t, "it takes hundreds of long samples to show a wrong size")
	s := simulate(t, studyFile(t, nominalStudy), 800)
	for _, m := range s.plan.Cells[0].Methods {
		for _, q := range m.Quantities {
			if !q.HasP {
				t.Fatalf("%s has no true value for %s", m.Name, q.Name)
			}
			s.agrees(misses("", m.Name, q.Name, 5), math.Inf(1))
		}
	}
}

// This process has rank 1, one I(1) trend and one I(2) trend.
const i2Study = `
dgp:
  observations: 4000
  equations: |
    x3 = 2*x3[-1] - x3[-2] + normal()
    x2 = x2[-1] + (x3 - x3[-1]) + normal()
    x1 = 0.5*x1[-1] + 0.5*x2[-1] + 0.3*(x3[-1] - x3[-2]) + normal()
  observe: [x1, x2, x3]
model: {lags: 2, deterministic: restricted-trend, rank: 1}
methods:
  - i2-choice
  - {use: i2-test, rank: 1, i1_trends: 1}
  - {use: impact-factors, i1_trends: 1, factors: [d2x3.d2x3, multi1.multi1]}
`

// A size passes from 1.5 to 8.5%.
func TestI2IndicesAndFactorsInALongSample(t *testing.T) {
	endtoend.NeedFull(t, "it takes hundreds of long samples to show a wrong size")
	s := simulate(t, studyFile(t, i2Study), 500)
	s.agrees(misses("", "i2-test", "", 5), math.Inf(1))
	s.agrees(misses("", "impact-factors", "d2x3.d2x3", 5), math.Inf(1))
	s.agrees(misses("", "impact-factors", "multi1.multi1", 5), math.Inf(1))
}

// The false pairs that come first are always rejected, so the choice is right when the test accepts.
func TestTheI2ChoiceFollowsTheTestOfTheTrueIndices(t *testing.T) {
	s := simulate(t, studyFile(t, strings.Replace(i2Study, "4000", "1000", 1)), 100)
	choice, test := s.series("", "i2-choice", ""), s.series("", "i2-test", "")
	if slices.Min(test.p) >= 0.05 {
		t.Error("the test rejects in no sample, so a wrong choice is not tried")
	}
	for i, class := range choice.values {
		name := choice.Classes[int(class)]
		if (name == "r1_s1") != (test.p[i] >= 0.05) {
			t.Errorf("replication %d chooses %s with the p-value %v", i+1, name, test.p[i])
		}
	}
}

func TestEstimationSettingsAreChecked(t *testing.T) {
	head, _, _ := strings.Cut(strings.Replace(nominalStudy, "4000", "1000", 1), "methods:")
	for method, want := range map[string]string{
		"{use: estimate, coefficients: [gamma2]}":                             `estimates no "gamma2"`,
		"{use: estimate, restrict: {rank: 1}}":                                "only known, beta, alpha and vectors",
		"{use: estimate, estimator: minnesota, prior: {lambda: -1}}":          "must be positive",
		"{use: estimate, estimator: ls, restrict: {known: [x2 - x3]}}":        "imposes no rank",
		"{use: t-test, coefficients: [beta1.constant]}":                       "give the value of beta1.constant",
		"{use: forecast, horizons: [999]}":                                    "holding back 999",
		"{use: forecast, horizons: [0]}":                                      "horizons",
		"{use: impulse-response, horizons: [2, 2]}":                           "each once",
		"{use: impulse-response, horizons: [1000], draws: 100000}":            "memory allows",
		"{use: impulse-response, to: [x4]}":                                   "x4",
		"{use: granger}":                                                      "at least one variable",
		"{use: granger, cause: [x1], extra_lags: -1}":                         "extra_lags",
		"{use: restricted-term, model: {deterministic: none}}":                "needs restricted-constant",
		"{use: structural-equation, equation: x1 ~ x2, truth: [1, 2]}":        "has 1 coefficients, not 2",
		"{use: structural-equation, equation: x1 ~ x2, test: [[0]]}":          "linearly independent",
		"{use: structural-equation, equation: x1 ~ x2, values: [1, 2]}":       "a value for each",
		"{use: impact-factors, factors: [dx1]}":                               "joined by a dot",
		"{use: i2-test, rank: 0, i1_trends: 0}":                               "restricted-trend",
		"{use: i2-choice, model: {lags: 1, deterministic: restricted-trend}}": "at least 2 lags",
	} {
		_, err := study.Load(studyFile(t, head+"methods: ["+method+"]"), study.Overrides{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", method, err, want)
		}
	}
}
