package dgp

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// processOf reads settings as JSON, in which ' stands for " and a semicolon ends an equation.
func processOf(t testing.TB, text string) *Process {
	t.Helper()
	var s Settings
	if err := json.Unmarshal([]byte(strings.NewReplacer("'", `"`, ";", `\n`, "\n", "").Replace(text)), &s); err != nil {
		t.Fatal(err)
	}
	p, err := New(s, formula.Values{"phi": formula.NumberOf(0.7)})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func simulate(t testing.TB, text string) *Simulator {
	s := processOf(t, text).NewSimulator(random.NewKey("test"))
	s.Run(1)
	return s
}

func path(s *Simulator, variable, from int) (x []float64) {
	for t := from; t <= s.Observations; t++ {
		x = append(x, s.At(variable, t)[3])
	}
	return x
}

func TestDeterministicPaths(t *testing.T) {
	for _, c := range []struct{ equations, others, want string }{
		{"x = x[-1] + t", "", "[0 0 1 3 6]"},
		{"x = 10 + t", "'burn_in': 1,", "[0 10 11 12 13]"},
		{"x = x[-1] + x[-2]", "'initial': {'x': [1, 2]},", "[1 2 3 5 8]"},
		{"x = y[-1];y = 2*t", "", "[0 0 0 2 4]"},
		{"x = t - 2 ? -t^2 :;  max(t, 5) # a comment", "", "[0 0 -1 5 -9]"},
		{"x = (t >= 2 and t != 3) + sqrt(4*t*t)/2 + abs(-t)", "", "[0 0 2 5 6]"},

		{"x = t", "'burn_in': 2, 'aggregate': {'periods': 2, 'kind': 'flow'},", "[0 -1 3 7 11]"},
		{"x = t", "'aggregate': {'periods': 2, 'kind': 'average'},", "[0 0 1.5 3.5 5.5]"},
		{"x = t*t", "'aggregate': {'periods': 2, 'kind': 'stock', 'difference': true},", "[0 0 4 12 20]"},

		{"x = x[-1]/2", "'outliers': [{'kind': 'additive', 'at': 2, 'size': [8]}],", "[0 0 0 8 0]"},
		{"x = x[-1]/2", "'outliers': [{'kind': 'innovational', 'at': 2, 'size': [8]}],", "[0 0 0 8 4]"},
		{"x = x[-1]/2", "'outliers': [{'kind': 'transient', 'at': 1, 'size': [8], 'decay': 0.25}],", "[0 0 8 2 0.5]"},
	} {
		text := fmt.Sprintf("{'observations': 3, %s 'equations': '%s'}", c.others, c.equations)
		s := simulate(t, text)
		s.Run(17) // a run starts afresh
		got := fmt.Sprint(path(s, 0, -1))
		if got != c.want {
			t.Errorf("%s gives %s, want %s", text, got, c.want)
		}
	}
}

func TestMatricesAreTheirEquations(t *testing.T) {
	matrices := simulate(t, `{'observations': 30, 'burn_in': 3, 'vecm': {'variables': ['a', 'b'],
		 'alpha': [{'numbers': [-0.2, 0.1]}], 'beta': [{'sum': {'a': 1, 'b': -2, 'constant': 3, 'trend': 0.5}}],
		 'gamma': [[[0.1, 0.2], [0, 0.3]], [[0, 0], [-0.1, 0]]], 'ma': [[[0, 0.4], [0, 0]]], 'omega': [[4, 2], [2, 10]],
		 'constant': [1, 0], 'trend': [0, 0.01], 'seasonal': [[1, 0], [0, 0], [-1, 0]]}}`)
	// The draws have the names that the matrix form gives them.
	equations := simulate(t, `{'observations': 30, 'burn_in': 3, 'observe': ['a', 'b'], 'equations': '
s1 = normal(); s2 = normal(); u = 2*s1; v = s1 + 3*s2; gap = a[-1] - 2*b[-1] + 3 + 0.5*(t - 1);
da = -0.2*gap + 0.1*da[-1] + 0.2*db[-1] + 1 + (t % 3 == 1) - (t % 3 == 0) + u + 0.4*v[-1];
db = 0.1*gap + 0.3*db[-1] - 0.1*da[-2] + 0.01*t + v; a = a[-1] + da; b = b[-1] + db'}`)
	for j := range 2 {
		got, want := mat.NewVecDense(30, path(matrices, j, 1)), mat.NewVecDense(30, path(equations, j, 1))
		reference.NearMatrix(t, "the path", got, want, 1e-13)
	}
}

func TestAReplicationIsTheSameInAnyLaneAndAfterAnEditElsewhere(t *testing.T) {
	a := simulate(t, `{'observations': 9, 'equations': 'x = x[-1] + normal() + student(3)'}`)
	b := simulate(t, `{'observations': 9, 'observe': ['x', 'w'],
		'equations': 'w = normal();x = x[-1] + normal() + student(3)'}`)
	b.Run(4)
	if a.At(0, 9)[3] != b.At(0, 9)[0] || a.At(0, 9)[3] == a.At(0, 9)[2] {
		t.Errorf("replication 4 ends at %v and at %v", a.At(0, 9)[3], b.At(0, 9)[0])
	}
}

// requireMean compares the mean of a function of independent replications with its expectation.
func requireMean(t *testing.T, text string, want float64, f func(at func(variable, t int) float64) float64) {
	t.Helper()
	s := simulate(t, text)
	var values []float64
	for first := int64(1); first < 20_000; first += lanes.Width {
		s.Run(first)
		for l := range lanes.Width {
			values = append(values, f(func(variable, t int) float64 { return s.At(variable, t)[l] }))
		}
	}
	mean, sd := stat.MeanStdDev(values, nil)
	reference.Near(t, text, mean, want, 4*sd/math.Sqrt(float64(len(values))))
}

func TestMoments(t *testing.T) {
	type at = func(variable, t int) float64
	power := func(n float64) func(at) float64 { return func(x at) float64 { return math.Pow(x(0, 2), n) } }
	errors := func(text string) string {
		return `{'observations': 2, 'burn_in': 30, 'vecm': {'levels': [[[0]]], 'errors': ` + text + `}}`
	}
	requireMean(t, `{'observations': 2, 'equations': 'x = uniform()'}`, 1.0/3, power(2))
	requireMean(t, `{'observations': 2, 'equations': 'x = chisq(3)'}`, 3, power(1))
	requireMean(t, `{'observations': 2, 'equations': 'x = student(8)'}`, 8.0/6, power(2))
	requireMean(t, `{'observations': 2, 'equations': 'x = bernoulli(t/10)'}`, 0.2, power(1))
	requireMean(t, errors(`{'distribution': 'student', 'df': 10}`), 1, power(2))
	requireMean(t, errors(`{'distribution': 'student', 'df': 12}`), 3.75, power(4))
	requireMean(t, errors(`{'distribution': 'skewed', 'df': 8}`), 1, power(3))
	changeOfSquare := func(x at) float64 { return x(0, 2)*x(0, 2) - x(0, 1)*x(0, 1) }
	requireMean(t, errors(`{'break': {'at': 2, 'factor': 4}}`), 3, changeOfSquare)
	// Bollerslev (1986): the fourth moment is 3 (1 - (a+b)^2) / (1 - (a+b)^2 - 2 a^2).
	requireMean(t, errors(`{'garch': {'alpha': 0.25, 'beta': 0.5}}`), 3*0.4375/(0.4375-0.125), power(4))
	const stationary = `{'observations': 2, 'start': 'stationary', 'equations': 'x = 0.95*x[-1] + normal()'}`
	requireMean(t, stationary, 1/(1-0.95*0.95), func(x at) float64 { return x(0, 0) * x(0, 0) })
	// From x1 - x2 = 10 the first step is in the second regime with probability 0.3.
	const regimes = `{'observations': 2, 'initial': {'x1': [10]},
		'markov_switching': {'alpha': [0, -0.5], 'stay': 0.7}}`
	requireMean(t, regimes, 8.5, func(x at) float64 { return x(0, 1) })
}

func TestLinearFormOfEquationsWithHiddenVariables(t *testing.T) {
	l, err := processOf(t, `{'observations': 9, 'observe': ['x1', 'x2'], 'equations':
'u = phi/2*u[-1] + phi/2*u[-2] + normal(); x2 = x2[-1] + 1 + 3*normal(); x1 = u - 0.5*x2 - 0.01*t'}`).Linear()
	if err != nil {
		t.Fatal(err)
	}
	e, err := l.VECM(1)
	if err != nil || l.Rank != 1 || len(e.Gamma) != 1 {
		t.Fatalf("rank %d, %v", l.Rank, err)
	}
	// du = -0.3 u[-1] - 0.35 du[-1] + e, with u = x1 + 0.5 x2.
	reference.NearMatrix(t, "alpha", e.Alpha, reference.Rows{{-0.3}, {0}}.Dense(), 1e-12)
	reference.NearMatrix(t, "beta", e.Beta, reference.Rows{{1}, {0.5}}.Dense(), 1e-12)
	reference.NearMatrix(t, "gamma", e.Gamma[0], reference.Rows{{-0.35, -0.175}, {0, 0}}.Dense(), 1e-12)
	reference.NearMatrix(t, "omega", e.Omega, reference.Rows{{3.25, -4.5}, {-4.5, 9}}.Dense(), 1e-12)
	reference.Near(t, "the second root", cmplx.Abs(l.Roots[1]), (0.35+math.Sqrt(0.35*0.35+1.4))/2, 1e-12)
}

// As a VAR this process has a companion matrix of 12,000 rows.
func TestRootsOfOneLongLagAmongManyVariables(t *testing.T) {
	equations := "x = 0.5*x[-120] + normal()"
	for i := range 99 {
		equations += ";" + strings.Repeat("y", i+1) + " = normal()"
	}
	linear, err := processOf(t, "{'observations': 1, 'equations': '"+equations+"'}").Linear()
	if err != nil || len(linear.Roots) != 120 {
		t.Fatal(err, linear.Roots)
	}
	reference.Near(t, "the largest root", cmplx.Abs(linear.Roots[0]), math.Pow(0.5, 1.0/120), 1e-9)
}

func TestAStationaryStartCoversAggregatedInitialRows(t *testing.T) {
	s := simulate(t, `{'observations': 1, 'start': 'stationary', 'aggregate': {'periods': 30, 'kind': 'average'},
		'equations': 'x = 1 + 0.5*x[-1] + 1e-12*normal()'}`)
	reference.Near(t, "the fourth row before t = 1", s.At(0, -3)[0], 2, 1e-8)
}

func TestRanks(t *testing.T) {
	for equations, want := range map[string]string{
		"x = x[-1] + normal(); y = y[-1] + 1e-9*normal()":                       "0 true",
		"x = 0.999*x[-1] + normal(); y = normal()":                              "2 true",
		"e = normal(); x = x[-1] + e - 0.5*e[-1]; y = x + normal()":             "1 false",
		"w = w[-1] + normal(); x = w + normal(); y = w + normal()":              "1 false",
		"x = 2*x[-1] - x[-2] + normal(); y = normal()":                          "-1 true",
		"x = 1.01*x[-1] + normal(); y = normal()":                               "-1 true",
		"x = x[-4] + normal(); y = normal()":                                    "-1 true",
		"x = x[-1]*normal(); y = normal()":                                      "the equation of x is not linear",
		"x = cos(t)*x[-1] + normal(); y = normal()":                             "the equation of x is not linear",
		"x = x[-1] + (t > 5 ? 1 : 0) + bernoulli(0.5); y = x/2 + chisq(1) - 1 ": "1 true",
	} {
		l, err := processOf(t, `{'observations': 9, 'observe': ['x', 'y'], 'equations': '`+equations+`'}`).Linear()
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(l.Rank, l.Levels != nil)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s: the rank and whether it is a finite VAR are %q, want %q", equations, got, want)
		}
	}
}

func FuzzEquations(f *testing.F) {
	for _, text := range endtoend.Mutants(
		"u = phi/2*u[-1] + normal()\nx = x[-2] + (u > 0 ? student(3) : -u^2) # note\n  + t",
		"x = bernoulli(logistic(x[-1]))/chisq(2)\ny = [1, 2][0]*x[0]",
	) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		settings := Settings{Observations: 3, Sources: Sources{Equations: (*Equations)(&text)}}
		p, err := New(settings, formula.Values{"phi": formula.NumberOf(0.7)})
		if err != nil {
			return
		}
		_, _ = p.Linear()
		s := p.NewSimulator(random.NewKey("fuzz"))
		s.Run(1)
		for j := range p.Variables {
			x := s.At(j, 3)[0]
			if s.Err(0) == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
				t.Errorf("%s is %v, and the sample passes", p.Variables[j], x)
			}
		}
	})
}
