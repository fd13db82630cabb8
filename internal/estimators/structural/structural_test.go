package structural

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fit(p Problem, w *mat.Dense, polynomial int) Estimate {
	rows, _ := w.Dims()
	return must(new(Fitter).Fit(p, w, new(regress.Columns).Reset(p.Initial(), rows).Polynomial(polynomial)))
}

func money(t *testing.T, estimator Estimator) (Problem, *mat.Dense) {
	set := reference.Load(t, "e3")
	equation := must(Parse("lm1 ~ lgnp + rd + lm1[-1] + lgnp[-1]", set.Variables, 2))
	return Problem{Equation: equation, Estimator: estimator, Lags: 2}, set.Data
}

// The values are from gretl 2022c: tsls with a constant and --no-df-corr.
func TestTwoStageMeetsGretl(t *testing.T) {
	for estimator, want := range map[Estimator][][2]float64{
		TwoStage: {
			{-0.1384347097, 0.2169548897}, {-0.6582239479, 0.09144011896},
			{0.8884778523, 0.02045781828}, {0.2111436351, 0.2222030789},
		},
		LagAugmented: {
			{-1.109263041, 0.5114423047}, {-0.8438119655, 0.1404730422},
			{1.252581112, 0.09290459496}, {1.374237505, 0.5494297918},
		},
	} {
		p, w := money(t, estimator)
		e := fit(p, w, 1)
		for i := range want {
			reference.Near(t, "delta", e.Delta[i], want[i][0], 1e-8)
			reference.Near(t, "its standard error", math.Sqrt(e.Covariance.At(i, i)), want[i][1], 1e-8)
		}
		test := must(e.Wald(mat.NewDense(1, 4, []float64{0, 0, 2, 0}), []float64{2}))
		ratio := (want[2][0] - 1) / want[2][1]
		reference.Near(t, "Wald", test.Statistic, ratio*ratio, 1e-5)
	}
}

// TestModifiedMeetsItsFormula evaluates Hsiao's equations 5.6 and 5.7 as they stand.
func TestModifiedMeetsItsFormula(t *testing.T) {
	p, w := money(t, Modified)
	p.Bandwidth = 6
	const T = 133
	lag := func(j int) mat.Matrix { return w.Slice(3-j, 136-j, 0, 4) }
	times := func(factors ...mat.Matrix) *mat.Dense {
		var m mat.Dense
		m.Product(factors...)
		return &m
	}
	solve := func(a, b mat.Matrix) *mat.Dense {
		var x mat.Dense
		if err := x.Solve(a, b); err != nil {
			t.Fatal(err)
		}
		return &x
	}
	var dw, v, x, e mat.Dense
	dw.Sub(lag(1), lag(2))
	v.Sub(lag(2), lag(3))
	x.Augment(&dw, lag(2))
	y, z := w.Slice(3, 136, 0, 1), mat.NewDense(T, 4, nil)
	z.Apply(func(i, j int, _ float64) float64 { return lag(p.Right[j].Lag).At(i, p.Right[j].Variable) }, z)
	first := solve(&x, z)
	estimate := func(xy mat.Matrix) *mat.Dense { return solve(times(first.T(), x.T(), z), times(first.T(), xy)) }
	xy := times(x.T(), y)
	e.Sub(y, times(z, estimate(xy)))

	kernel, backward := mat.NewDense(T, T, nil), mat.NewDense(T, T, nil)
	weights := []float64{1, 31.0 / 36, 5.0 / 9, 0.25, 2.0 / 27, 1.0 / 108}
	for s := range T {
		for j, weight := range weights[:min(6, T-s)] {
			kernel.Set(s, s+j, weight)
			kernel.Set(s+j, s, weight)
			backward.Set(s, s+j, weight)
		}
	}
	excess := times(lag(2).T(), &v)
	excess.Sub(excess, times(v.T(), backward, &v))
	levels := xy.Slice(4, 8, 0, 1).(*mat.Dense)
	levels.Sub(levels, times(excess, solve(times(v.T(), kernel, &v), times(v.T(), kernel, &e))))
	got := fit(p, w, 0)
	reference.NearMatrix(t, "delta", mat.NewVecDense(4, got.Delta), estimate(xy), 1e-6)
	e.Sub(y, times(z, estimate(xy)))
	s2 := mat.Dot(e.ColView(0), e.ColView(0)) / T
	covariance := solve(times(first.T(), x.T(), z), mat.NewDiagDense(4, []float64{s2, s2, s2, s2}))
	reference.NearMatrix(t, "covariance", got.Covariance, covariance, 1e-6)
}

func TestImpliedCoefficients(t *testing.T) {
	// dw1 = 0.5 dw2 + e1,  dw2 = -0.5 dw1 + dw3 - 0.5 (w2 - w3)[-1] + e2,  dw3 = e3.
	reduced := []*mat.Dense{mat.NewDense(3, 3, []float64{1, -0.2, 0.2, 0, 0.6, 0.4, 0, 0, 1})}
	for text, want := range map[string][]float64{
		"w1 ~ w2 + w1[-1] + w2[-1]":          {0.5, 1, -0.5},
		"w1 ~ w2 + w1[-1] + w2[-1] + w1[-2]": {0.5, 1, -0.5, 0},
		"w1 ~ w2 + w1[-1]":                   nil, // no such relation
		"w1 ~ w3 + w3[-1]":                   nil, // not identified
	} {
		got, ok := must(Parse(text, []string{"w1", "w2", "w3"}, 2)).Implied(reduced)
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
		if ok != (want != nil) || !slices.EqualFunc(got, want, near) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

var badEquations = map[string]string{
	"a = b":                        "write the equation",
	"a[-1] ~ b":                    "must not be lagged",
	"a ~ c":                        "not one of the variables",
	"a ~ b[1]":                     "not a variable or a lag",
	"a ~ b +":                      "not a variable or a lag",
	"a ~ b[-2]":                    "beyond the model's 1 lags",
	"a ~ b[-99999999999999999999]": "beyond",
	"a ~ a":                        "twice",
	"a ~ b + a[-1] + b[-1]":        "not identified",
}

func TestBadEquationsAreRefused(t *testing.T) {
	for text, want := range badEquations {
		_, err := Parse(text, []string{"a", "b"}, 1)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range badEquations {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		variables := []string{"a", "b"}
		eq, err := Parse(text, variables, 3)
		if err != nil {
			return
		}
		var names []string
		for _, term := range eq.Right {
			names = append(names, term.Name(variables))
		}
		again := must(Parse(variables[eq.Left]+" ~ "+strings.Join(names, " + "), variables, 3))
		if again.Left != eq.Left || !slices.Equal(again.Right, eq.Right) {
			t.Errorf("%q reads back as %v", text, again)
		}
	})
}
