package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

const twoWalks = `
replications: 20
dgp:
  observations: 60
  presample: %d
  equations: |
    y = y[-1] + 0.2*(x[-1] - y[-1]) + normal()
    x = x[-1] + 0.3*(x[-1] - x[-2]) + normal()
`

func TestFormulasEqualTheBuiltInTests(t *testing.T) {
	const study = twoWalks + `
model: {lags: 3, deterministic: %s}
statistics:
  adf:
    tail: lower
    formula: statistic = ols(diff(y), [y[-1], lags(diff(y), 2), model.terms]).t[0]
  trace:
    tail: upper
    formula: statistic = johansen([y, x], model.lags, model.deterministic).trace[0]
methods: [adf, unit-root, trace, {use: asymptotic, hypothesis: {rank: 0}}]`
	for presample, deterministic := range estimators.None.Choices() {
		blocks := outcomes(t, mustPlan(t, fmt.Sprintf(study, presample, deterministic), Overrides{}).Cells[0])
		for i := range blocks[0].Columns[0] {
			value := func(method int) float64 { return blocks[method].Columns[0][i] }
			reference.Near(t, deterministic+": Dickey and Fuller's t", value(0), value(1), 1e-9)
			reference.Near(t, deterministic+": the trace", value(2), value(3), 1e-9)
		}
	}
}

func TestAFormulaTakesEveryJudgeAndScheme(t *testing.T) {
	const study = twoWalks + `
model: {lags: 2, variables: [y]}
bootstrap: {draws: 19, inner_draws: 5, errors: %s}
statistics:
  adf: {tail: lower, formula: "statistic = ols(diff(y), [y[-1], diff(y)[-1], constant]).t[0]"}
methods: [{use: %s, test: unit-root}, {use: %[3]s, name: own, test: adf, hypothesis: {rank: 0, drift: false}}]`
	judges := []string{"bootstrap", "fdb1", "fdb2", "double"}
	for i, scheme := range []string{"resample", "gaussian", "rademacher", "mammen", "wild-gaussian", "block"} {
		p := pValues(t, fmt.Sprintf(study, i, scheme, judges[i%len(judges)]))
		if !slices.Equal(p[0], p[1]) {
			t.Errorf("with %s errors the p-values are %v and %v", scheme, p[0], p[1])
		}
	}
}

// Minus the p-value of a bootstrap orders the draws as its statistic does, so it has that p-value again, up to one tie.
func TestABootstrapOfBootstrapPValuesUsesTheSameDraws(t *testing.T) {
	p := pValues(t, fmt.Sprintf(twoWalks, 2)+`
model: {lags: 2, deterministic: restricted-constant}
hypothesis: {rank: 0}
bootstrap: {draws: 39}
statistics:
  combined: {tail: lower, formula: "statistic = p_value('eg')"}
  pretest:
    tail: lower
    formula: |
      statistic = value('unit-root')
      p_value = p_value('asymptotic') < 2 ? p_value('unit-root') : 0
methods: [{use: bootstrap, name: eg, test: engle-granger}, {use: bootstrap, test: combined}, pretest, unit-root]`)
	if !slices.Equal(p[0], p[1]) || !slices.Equal(p[2], p[3]) {
		t.Errorf("the p-values do not agree in pairs: %v", p)
	}
}

func TestAFormulaIsKeyedByItsMeaning(t *testing.T) {
	series := func(parameters, name, text string) string {
		indented := strings.ReplaceAll(text, "\n", "\n      ")
		study := fmt.Sprintf(twoWalks, 1) + "parameters: {" + parameters + "}\nmethods: [" + name + "]\n" +
			"statistics:\n  " + name + ":\n    tail: upper\n    formula: |\n      " + indented
		return fmt.Sprint(mustPlan(t, study, Overrides{}).Cells[0].Methods[0].Series)
	}
	first := series("k: 2", "a", "e = diff(y)\nstatistic = lrv(e, k)")
	if first != series("k: 2, idle: 1", "b", "# A comment.\ne=diff( y )  # another\n\nstatistic = lrv(e,\n  k)") {
		t.Error("comments, spaces, the name or an idle parameter change the series")
	}
	if first == series("k: 3", "a", "e = diff(y)\nstatistic = lrv(e, k)") ||
		first == series("k: 2", "a", "e = diff(x)\nstatistic = lrv(e, k)") {
		t.Error("another parameter or another formula has the same series")
	}
}

func TestALargeMeanCostsAFormulaNoDigits(t *testing.T) {
	blocks := outcomes(t, mustPlan(t, fmt.Sprintf(twoWalks, 1)+`
statistics:
  near: {tail: both, formula: "statistic = ols(y, [x, constant]).t[0]"}
  far: {tail: both, formula: "statistic = ols(y + 1e6, [x + 1e6, constant]).t[0]"}
methods: [near, far]`, Overrides{}).Cells[0])
	for i, want := range blocks[0].Columns[0] {
		reference.Near(t, "the t-ratio", blocks[1].Columns[0][i], want, 1e-7)
	}
}

func TestMistakesInStatisticsHaveTheirPlaceInTheFile(t *testing.T) {
	const lines = "statistics:\n  s:\n    tail: upper\n    formula: |\n      e = y\n      statistic = %s\nmethods: [%s]"
	for _, c := range []struct{ right, method, want string }{
		{"sum(z)", "s", `study.yaml:14:23: statistics.s.formula: unknown name "z"`},
		{"sum(z)", "{use: fdb1, test: s}", `study.yaml:14:23: statistics.s.formula: unknown name "z"`},
		{"sum(e)", "{use: fdb1, test: s}", "hypothesis: a bootstrap of your own statistic needs the null"},
		{"sum(e)", "{use: s, lags: 2}", `unknown key "lags"`},
		{"value('s')", "s", "in a circle"},
		{"value('unit-rot')", "s", `did you mean "unit-root"?`},
		{"p_value('stock-watson')", "s", "14:19: statistics.s.formula: stock-watson has no p-value"},
		{"sum(e)", "formula", `unknown method "formula"`},
	} {
		_, err := sourceOf(fmt.Sprintf(twoWalks+lines, 1, c.right, c.method), nil).Plan(Overrides{})
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s in %s gives %v, want %q", c.right, c.method, err, c.want)
		}
	}
}

func TestTheLibraryMeetsReferenceValues(t *testing.T) {
	const trend = "model: {deterministic: trend}"
	for _, c := range []struct {
		set, columns string
		wanted       map[string]float64
	}{
		// From a separate program in numpy.
		{"e3", "lgnp", map[string]float64{
			"kpss, bandwidth: 4":                               2.790073,
			"kpss, bandwidth: 4, " + trend:                     0.448161,
			"phillips-perron, bandwidth: 4":                    -0.641047,
			"phillips-perron, bandwidth: 4, form: coefficient": -0.327694,
			"phillips-perron, bandwidth: 4, " + trend:          -1.986342,
		}},
		{"e3", "lgnp", map[string]float64{"rescaled-range, bandwidth: 4": 2.285168}},
		// From ur.ers and ur.kpss of urca 1.3-3.
		{"denmark", "LRM", map[string]float64{
			"df-gls":                       0.0416103265958,
			"df-gls, " + trend:             -1.02185439473,
			"kpss, bandwidth: 3, " + trend: 0.275123152678,
		}},
		// From the papers' definitions, by least squares in numpy.
		{"denmark", "LRM LRY IBO", map[string]float64{
			"error-correction-t":    -3.521430534230376,
			"error-correction-wald": 25.013027233823728,
			"bounds-f, model: {deterministic: restricted-constant}": 6.972043345795271,
			"gregory-hansen":                             -2.7467260348425557,
			"gregory-hansen, shift: regime":              -2.7577750513626555,
			"im-ols, bandwidth: 4":                       1.184109380192053,
			"im-ols-wald, bandwidth: 4, values: [1, -4]": 8.950297037507438,
		}},
	} {
		names := strings.Fields(c.columns)
		for call, want := range c.wanted {
			data := replicate.OnData(names, reference.Series(t, c.set, names...), 1)
			twoLags := formula.MappingOf([]string{"lags"}, []formula.Value{formula.NumberOf(2)})
			_, _, err := Application{Methods: []string{"{use: " + call + "}"}, Model: twoLags, Level: 0.05}.AddTo(data)
			if err != nil {
				t.Fatal(err)
			}
			outcome := data.Outcome(t.Context(), 0, 1, nil)
			if outcome.Err != nil || math.Abs(outcome.Values[0]-want) > 6e-7 {
				t.Errorf("%s gives %v, %v; want %v", call, outcome.Values, outcome.Err, want)
			}
		}
	}
}
