package statistic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// compiled is a formula's statistic, for the variables y and x.
type compiled struct {
	*Compiled
	result  *graph.Node
	program *graph.Program
}

func compile(text string, before, T int) (c compiled, err error) {
	script, err := formula.ParseScript(text)
	if err != nil {
		return c, err
	}
	c.Compiled, err = Compile(script, Context{
		Variables: []string{"y", "x"}, Observed: graph.Span{First: 1 - before, Last: T},
		Parameters: formula.Values{"b": formula.NumberOf(2)},
		Other:      func(string, string, bool) (int, error) { return 0, fmt.Errorf("there is no other method") },
	})
	if err != nil {
		return c, err
	}
	c.result, err = c.Number("statistic")
	if err != nil || c.result == nil {
		return c, fmt.Errorf("no statistic: %w", err)
	}
	c.program, err = c.Program(c.result)
	return c, err
}

func (c compiled) plainly(observed func(variable, t int) float64) (float64, error) {
	plain := c.program.NewPlain()
	plain.Run(graph.Sample{Observed: observed})
	if plain.Failure(c.result) != nil {
		return 0, c.Explain(plain.Failure(c.result))
	}
	return plain.Values(c.result, graph.Always)[0], nil
}

// byHand has y = t^2 and x = 3, 1, 4, 1, 5 for t = 1 to 5, with x = 9 at t = 0.
func byHand(variable, t int) float64 {
	if variable == 0 {
		return float64(t * t)
	}
	return []float64{9, 3, 1, 4, 1, 5}[t]
}

func TestValuesByHand(t *testing.T) {
	const m = "[[at(x, 3), 1], [1, at(x, 1)]]"
	for text, want := range map[string]float64{
		"sum(x)": 14, "sum(x[-1])": 18, "sum(x[-2])": 17, "len(x[-2])": 4, "sum(x[1])": 11, "len(x[1] - x[-2])": 3,
		"sum(diff(y))": 25, "sum(diff(y, 2))": 40,
		"sum(cumsum(x))": 38, "len(cumsum(x)[-1])": 4, "last(cumsum(x, 0.5))": 6.8125,
		"mean(x)": 2.8, "min(x)": 1, "max(x, 2, y)[0] == nil ? 1 : sum(max(x, 2))": 16,
		"median(x)": 3, "sum(ranks(x)*t)": 49, "sum(t > 3)": 2, "T + b": 7,
		"sum(span(x, 2, 4))": 6, "at(x, 0)": 9, "first(x[-2])": 9, "sum(fill(x[-2], 10))": 27,
		"sum(x > 2 ? y : -1)": 33, "sum(lags(x, 2)[1])": 17, "sum(lags([x, y], [-1])[1])": 54, "sum(sum([x, t]))": 29,
		"at_min(x, t)": 2, "at_max([at(x, 1), at(x, 3), 4], [10, 20, 30])": 20, "sum(at_min([last(x), 2], [x, y]))": 55,
		"ols(y, [t, constant]).coefficients[0]": 6, "ols(y, [t, constant]).rss": 14, "ols(y, [t, constant]).df": 3,
		"ols(y, [t, constant]).se[0]": math.Sqrt(14.0 / 30), "ols(y, [t, constant]).covariance[0][1]": -1.4,
		"first(ols(y, [t, constant]).residuals)": 2, "last(ols(y, [t, constant]).fitted)": 23, "ols(x, []).rss": 52,
		"wald(ols(y, [t, constant]), [0], [5])": 30.0 / 14, "wald(ols(y, [t, constant]), [0, 1])": 965 / (14.0 / 3),
		"wald(last(x) > 0 ? ols(y, [t, constant]) : ols(y, [t]), [0], [5])":          30.0 / 14,
		"wald(at_min([last(x), 0], [ols(y, [t]), ols(y, [t, constant])]), [0], [5])": 30.0 / 14,

		"ols([x, y], [t, constant]).coefficients[1][1]": -7, "ols([x, y], [constant]).rss[0][1]": 30,
		"lrv(x, 0)": 10.4, "lrv(x, 1)": 13.6, "lrv_one_sided([x, t], 1)[0][1]": 12.2, "lrv(x, at(x, 2))": 13.6,
		"moments([x, t])[0][1]": 46, "det(" + m + ")": 11, "inverse(" + m + ")[0][1]": -1.0 / 11, "trace(" + m + ")": 7,
		"solve(" + m + ", [5, 4])[1]": 1, "cholesky(" + m + ")[1][0]": 0.5,
		"matmul([1, 2], matmul(" + m + ", [1, 1]))": 13,
		"eigen(" + m + ").values[0]":                3.5 + math.Sqrt(1.25),
		"eigen(" + m + ", 2*identity(2)).values[1]": 1.75 - math.Sqrt(1.25)/2,

		"chisq_tail(at(x, 3), 2)": math.Exp(-2), "t_cdf(at(x, 2), 1)": 0.75, "f_cdf(at(x, 1), 2, 2)": 0.75,
		"normal_quantile(normal_cdf(at(x, 2)))": 1, "last(x) > 0 ? 1 : log(-last(x))": 1,
	} {
		c, err := compile("statistic = "+text, 1, 5)
		var got float64
		if err == nil {
			got, err = c.plainly(byHand)
		}
		if err != nil || math.Abs(got-want) > 1e-11*max(1, math.Abs(want)) {
			t.Errorf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestMistakesHaveTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"e = y\nstatistic = sum(ee)":             `2:17: unknown name "ee"; did you mean "e"?`,
		"statistic = y":                          "1:13: statistic must be a number, not a series",
		"statistic = sum(e)\ne = y":              "1:17: e is used before it is defined",
		"f(z) = z +\n  summ(z)\nstatistic = 1":   `2:3: unknown function "summ"; did you mean "sum"?`,
		"f(z) = lrv(z, y)\nstatistic = f(x)":     "1:8: the lags of a long-run variance must be a number, not a series",
		"statistic = ols(y, lags(x, 3)).t[0]":    "1:13: too few observations: the regression has 3 regressors",
		"statistic = ols(y, [x]).tt[0]":          `did you mean "t"?`,
		"statistic = ols(y, [x]).t[1]":           "must be a whole number from -1 to 0, not 1",
		"statistic = ols(y, [1, x]).t[1]":        "the series of ones is called constant",
		"statistic = matmul([[1, sum(x)]], [1])": "matmul cannot multiply a matrix of 1 x 2 by a list of 1 items",
		"statistic = sum([y, x][-1])":            "lags(x, [1]) lags each",
		"statistic = sum(y(-1))":                 "a lag has square brackets",
		"statistic = sum(x) > 0 ? [1, 2] : 1":    "must be between values of one shape",
		"statistic = [1, 2][sum(x)]":             "an index must not depend on the data",
		"statistic = lrv(x)":                     "write lrv(e, lags), and then perhaps 'kernel'",
		"statistic = lrv(x, 2, 'bartlet')":       `did you mean "bartlett"?`,
		"statistic = normal()":                   "only equations can draw",
		"a = 1\na = 2":                           "2:1: a is already defined, on line 1",
		"f(z) = f(z)\nstatistic = 1":             "1:8: f is used before it is defined",
		"f(z) = z\nstatistic = f(1, 2)":          "write f(z)",
		"f(i) = sum(x^i)\ng(j) = sum(map(1..999, f))\nstatistic = sum(map(1..999, g))": "limit",
		"f(i) = sum(x^i)\n" +
			"statistic = det(matmul(ones(100, 100)*f(1), ones(100, 100)))": "unfolds into more than the limit",
	} {
		_, err := compile(text, 1, 5)
		got := "no mistake"
		for _, m := range setting.Mistakes(err) {
			got = fmt.Sprintf("%d:%d: %s", m.Line, m.Column, m.Cause)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
	_, err := compile("f(i) = sum(y*i)\nstatistic = sum(map(2..100, f))", 0, 1_000_000)
	if !strings.Contains(fmt.Sprint(err), "the limits are") {
		t.Errorf("a formula past the limit of values gives %v", err)
	}
}

func TestFailuresNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"z = 2*x\nfit = ols(y, [x, z])\nstatistic = fit.t[0]":      "line 2 of the formula (fit): singular",
		"statistic = johansen([x, 2*x], 1, 'none').trace[0]":       "line 1 of the formula (statistic): singular",
		"z = exp(1000*x)\n\nstatistic = sum(1/z)":                  "line 1 of the formula (z): a value is infinite",
		"f(z) = log(z - 2)\nstatistic = max(f(x)) > 0":             "line 1 of the formula (f)",
		"a = [[sum(x), 14], [1, 1]]\nstatistic = inverse(a)[0][0]": "line 2 of the formula (statistic): singular",
	} {
		c, err := compile(text, 1, 5)
		if err == nil {
			_, err = c.plainly(byHand)
		}
		if !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestWhatIsRepeatedOrUnusedCostsNothing(t *testing.T) {
	cost := func(text string) int {
		c, err := compile(text, 1, 100)
		if err != nil {
			t.Fatal(err)
		}
		return c.program.Operations
	}
	once := cost("s = ols(diff(y), [y[-1], x]).t[0]\nstatistic = s + s")
	twice := cost("idle = ols(x, [y]).residuals\n" +
		"statistic = ols(diff(y), [y[-1], x]).t[0] + ols(y - y[-1], [y[-1], x]).t[0]")
	if once != twice {
		t.Errorf("the costs are %d and %d", once, twice)
	}
}

// generator writes random formulas that are well formed, from templates in which S is a series and N a number.
type generator struct{ *rand.Rand }

var templates = map[byte][]string{
	'S': {
		"y", "x", "y[-1]", "t/10", "(S + S)", "(S - N)", "(N*S)", "S*S", "S/(1 + S^2)",
		"diff(S)", "(S)[1]", "(S)[-2]", "cumsum(S)", "cumsum(S, tanh(N))",
		"(S > N ? S : S)", "abs(S)", "sign(S)", "(S < N)", "fill(S, N)", "span(S, 3, 28)", "ranks(S)", "log(S + 9)",
		"ols(S, [S, constant]).residuals", "ols([S, S], [trend]).fitted[1]", "at_min([N, N], [S, S])",
	},
	'N': {
		"mean(y)", "0.7", "at(x, 4)", "(N + N)", "N*N", "N/(2 + N^2)", "sqrt(abs(N))",
		"mean(S)", "min(S)", "last(S)", "median(S)", "(N > N ? N : N)", "max(N, N)",
		"lrv(S, 2)", "lrv(S, 'andrews', 'parzen')",
		"ols(S, [S, S]).t[1]", "ols(S, [constant]).rss", "wald(ols(S, [S, S, constant]), [0, 1])",
		"det(moments([S, S]))", "eigen(moments([S, S])).values[0]",
		"chisq_cdf(N, 3)", "johansen([S, S], 1, 'constant').trace[0]",
	},
}

func (g generator) write(kind byte, depth int) string {
	const leaves = 3
	choices := templates[kind]
	if depth == 0 {
		choices = choices[:leaves]
	}
	var text strings.Builder
	for _, letter := range []byte(choices[g.IntN(len(choices))]) {
		if templates[letter] != nil {
			text.WriteString("(" + g.write(letter, depth-1) + ")")
		} else {
			text.WriteByte(letter)
		}
	}
	return text.String()
}

// agree compares the lanes with the plain evaluator on random walks, and counts the lanes that were sound.
// The last run is compared, so that stale values and compiled steps would show.
func agree(t *testing.T, text string, c compiled, before, T, runs int) (sound int) {
	batch := &sample.Batch{Values: lanes.NewMatrix(2, before+T), Before: before}
	onLanes := c.program.NewOnLanes(batch)
	var streams random.Streams
	streams.Start(random.NewKey(text), 0)
	for range runs {
		streams.Normals(batch.Values.Vecs())
		batch.Renew(random.Key{}, 0, lanes.Width)
		onLanes.Run()
	}
	for lane := range lanes.Width {
		if !onLanes.Sound(lane) {
			continue
		}
		sound++
		observed := func(variable, t int) float64 { return batch.Series(variable, t, 1).At(0, 0)[lane] }
		want, err := c.plainly(observed)
		got := onLanes.Result(0, lane)
		if err == nil && math.Abs(got-want) <= 1e-7*max(1, math.Abs(want)) {
			continue
		}
		// A formula such as the ranks of residuals that are tied answers to rounding, and has no one value.
		nudge := func(variable, t int) float64 { return observed(variable, t) * (1 + float64(t%7)*1e-13) }
		nudged, errNudged := c.plainly(nudge)
		if err != nil || errNudged == nil && math.Abs(nudged-want) < 1e-8*max(1, math.Abs(want)) {
			t.Errorf("%s is %v on the lanes, and %v, %v plainly", text, got, want, err)
		}
	}
	return sound
}

func TestRandomFormulasOnLanesAgreeWithThePlainEvaluator(t *testing.T) {
	const formulas = 400
	g, sound := generator{rand.New(rand.NewPCG(16, 16))}, 0
	for i := range formulas {
		text, before := "statistic = "+g.write('N', 2+i%3), i%4
		c, err := compile(text, before, 30)
		if err != nil && !strings.Contains(err.Error(), "the same series") {
			t.Errorf("%s: %v", text, err)
		}
		if err == nil {
			sound += agree(t, text, c, before, 30, []int{2, 300}[min(i%20/19, 1)])
		}
	}
	if sound < formulas*lanes.Width*3/4 {
		t.Errorf("only %d of %d lanes were sound", sound, formulas*lanes.Width)
	}
}

func FuzzFormula(f *testing.F) {
	g := generator{rand.New(rand.NewPCG(1, 6))}
	for range 100 {
		text := []byte("f(z) = " + g.write('S', 1) + " + z\nstatistic = " + g.write('N', 2) + " + sum(f(x))")
		f.Add(string(text))
		for range 3 {
			i, j := g.IntN(len(text)), g.IntN(len(text))
			f.Add(string(slices.Concat(text[:i], text[j:])))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := compile(text, 2, 30)
		if err == nil && c.program.Operations < 1e6 {
			agree(t, text, c, 2, 30, 1)
		}
	})
}

func Example() {
	script, _ := formula.ParseScript("fit = ols(y, [t, constant])\nstatistic = fit.coefficients[0]")
	c, _ := Compile(script, Context{Variables: []string{"y"}, Observed: graph.Span{First: 1, Last: 5}})
	slope, _ := c.Number("statistic")
	program, _ := c.Program(slope)
	plain := program.NewPlain()
	plain.Run(graph.Sample{Observed: func(_, t int) float64 { return float64(t * t) }})
	fmt.Printf("%.1f\n", plain.Values(slope, graph.Always))
	// Output: [6.0]
}

func TestALoopMayStandWithinAnother(t *testing.T) {
	const text = "term(j, i) = i * at(x, j)\nrow(i) = sum(map(1..i, term, i))\nstatistic = sum(map(1..3, row))"
	c, err := compile(text, 0, 5)
	if err != nil {
		t.Fatal(err)
	}
	const want = 1*3 + 2*(3+1) + 3*(3+1+4)
	got, err := c.plainly(byHand)
	if got != want || err != nil {
		t.Errorf("the double sum is %v, %v; want %v", got, err, want)
	}
}
