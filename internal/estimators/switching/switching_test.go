package switching_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// plainLR evaluates the statistic by its definition.
func plainLR(p switching.Problem, beta *mat.Dense) float64 {
	var b, u, weighted mat.Dense
	b.Mul(p.ToCanonical, beta)
	var svd mat.SVD
	svd.Factorize(&b, mat.SVDThin)
	svd.UTo(&u)
	weighted.Product(u.T(), mat.NewDiagDense(len(p.D), p.D), &u)
	lr := -math.Log(mat.Det(&weighted))
	for _, d := range p.D[:p.Rank] {
		lr += math.Log(d)
	}
	return float64(p.T) * lr
}

// checkBeta confirms that beta obeys the spaces and attains the statistic.
func checkBeta(t *testing.T, p switching.Problem, spaces []*mat.Dense, got switching.Result) {
	t.Helper()
	reference.Near(t, "LR at beta", plainLR(p, got.Beta), got.LR, 1e-6)
	for i, h := range spaces {
		var phi, fitted mat.Dense
		if err := phi.Solve(h, got.Beta.ColView(i)); err != nil {
			t.Fatal(err)
		}
		fitted.Mul(h, &phi)
		reference.NearMatrix(t, "vector projected on its space", &fitted, got.Beta.ColView(i), 1e-10)
	}
}

func TestReferenceValues(t *testing.T) {
	tested := 0
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for i, want := range set.Tests {
			if want.Kind != "per_vector" {
				continue
			}
			tested++
			t.Run(fmt.Sprint(name, "/", i), func(t *testing.T) {
				m := set.Model(want.Model)
				fit := must(estimators.Model{
					Variables: set.Variables, Lags: m.Lags, Seasons: m.Seasons,
					Start: m.Lags + 1, Season: set.Quarter + m.Lags,
					Deterministic: estimators.Deterministic(estimators.None.Choices()[want.Case-1]),
				}.Fit(set.Data))
				var given []*mat.Dense
				for _, h := range want.Vectors {
					given = append(given, h.Dense())
				}
				spaces, df, err := identify.Repair(fit.Q(), want.Rank, given)
				if err != nil || df != want.DF {
					t.Fatalf("df is %d, want %d; error %v", df, want.DF, err)
				}
				got := new(switching.Solver).Maximize(fit.Canonical(want.Rank), spaces)
				reference.Near(t, "LR", got.LR, want.LR, 1e-5)
				estimate := fit.Estimate(estimators.Restriction{Rank: want.Rank}, estimators.Maximum{Beta: got.Beta})
				reference.NearMatrix(t, "pi", estimate.Pi(), want.Pi.Dense(), 5e-3)
			})
		}
	}
	if tested == 0 {
		t.Error("there are no reference values")
	}
}

func problemOf(t testing.TB, name string, rank int) switching.Problem {
	set := reference.Load(t, name)
	model := estimators.Model{Variables: set.Variables, Lags: 2, Deterministic: estimators.RestrictedTrend}
	return must(model.Fit(set.Data)).Canonical(rank)
}

func spacesOf(shorthand string) []*mat.Dense {
	return reference.Spaces(5, shorthand, []float64{1, -1, 0, 0, 0}, []float64{0, 0, 1, -1, 0})
}

// gretl confirms each likelihood at our beta. The comments give local maxima.
var hypotheses = []struct {
	data      string
	rank      int
	shorthand string
	df        int
	lr        float64
}{
	{"denmark", 1, "fg", 3, 2.687477},
	{"denmark", 2, "g", 3, 13.490216},
	{"denmark", 2, "34", 2, 4.730779},
	{"denmark", 2, "fg5|34", 3, 6.802708},
	{"denmark", 2, "123|345", 2, 7.070400},
	{"denmark", 2, "f34|234", 2, 7.099416},
	{"denmark", 2, "fg|g5", 4, 15.693955},
	{"denmark", 2, "123|245", 2, 9.094646},  // 11.800472
	{"denmark", 2, "14|235", 3, 14.949593},  // 21.226481
	{"denmark", 2, "125|345", 2, 13.431772}, // 19.354756
	{"denmark", 3, "f3|34", 2, 2.598297},
	{"denmark", 3, "f3|g5|24", 3, 10.775442}, // 11.014153
	{"finland", 2, "f3|4", 5, 20.422046},
	{"finland", 2, "f3|245", 3, 0.918038},
	{"finland", 3, "f|3|4", 6, 19.303142},
	{"finland", 3, "12|35|45", 3, 11.530492}, // 16.268258
}

func TestLocalMaximaAreAvoided(t *testing.T) {
	var solver switching.Solver
	for _, c := range hypotheses {
		t.Run(c.data+"/"+c.shorthand, func(t *testing.T) {
			problem, given := problemOf(t, c.data, c.rank), spacesOf(c.shorthand)
			repaired, df, err := identify.Repair(5, c.rank, given)
			if err != nil || df != c.df {
				t.Fatalf("df is %d, want %d; error %v", df, c.df, err)
			}
			for _, spaces := range [][]*mat.Dense{given, repaired} {
				got := solver.Maximize(problem, spaces)
				reference.Near(t, "LR", got.LR, c.lr, 1e-5)
				checkBeta(t, problem, spaces, got)
				fresh := new(switching.Solver).Maximize(problem, spaces)
				if !got.Converged || fresh.LR != got.LR || !mat.Equal(fresh.Beta, got.Beta) {
					t.Errorf("a used solver gives %+v, a new one %+v", got, fresh)
				}
			}
		})
	}
}

func TestRestrictedVectors(t *testing.T) {
	beta := new(switching.Solver).Maximize(problemOf(t, "denmark", 2), spacesOf("fg5|34")).Beta
	for j, want := range [][]float64{{1, -1, 5.8518, -5.8518, -0.000448}, {0, 0, 1, -2.6790, 0}} {
		for i, x := range want {
			reference.Near(t, "coefficient", beta.At(i, j)/beta.At(2*j, j), x, 1e-3*math.Abs(x))
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	problem, spaces := problemOf(t, "denmark", 2), spacesOf("f34|234")
	units := []float64{1e12, 1, 1e-12, 1e3, 1}
	problem.ToCanonical.Apply(func(_, j int, x float64) float64 { return x * units[j] }, problem.ToCanonical)
	for _, h := range spaces {
		h.Apply(func(i, _ int, x float64) float64 { return 1e200 * x / units[i] }, h)
	}
	reference.Near(t, "LR", new(switching.Solver).Maximize(problem, spaces).LR, 7.099416, 1e-5)
}

func TestRandomHypotheses(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	usual, thorough := switching.Solver{}, switching.Solver{ExtraStarts: switching.ThoroughStarts}
	fits, missed := 0, 0
	for fits < 400 {
		q := 3 + random.IntN(4)
		p := switching.Problem{D: make([]float64, q), ToCanonical: mat.NewDense(q, q, nil), T: 100}
		p.Rank = 1 + random.IntN(min(4, q))
		for i := range q {
			p.D[i] = 1 + 0.7*random.Float64()*random.Float64()
			for j := range q {
				p.ToCanonical.Set(i, j, random.NormFloat64())
			}
		}
		slices.Sort(p.D)
		slices.Reverse(p.D)
		given := make([]*mat.Dense, 1+random.IntN(p.Rank))
		for i := range given {
			given[i] = mat.NewDense(q, q, nil)
			for range 1 + random.IntN(q) {
				j := random.IntN(q)
				given[i].Set(j, j, 1)
			}
		}
		spaces, df, err := identify.Repair(q, p.Rank, given)
		if err != nil {
			continue
		}
		fits++
		got := usual.Maximize(p, spaces)
		checkBeta(t, p, spaces, got)
		if df == 0 {
			reference.Near(t, "LR of an exactly identified model", got.LR, 0, 1e-9)
		}
		if got.LR > thorough.Maximize(p, spaces).LR+1e-3 || !got.Converged {
			missed++
		}
	}
	if missed > fits/100 {
		t.Errorf("the usual starts missed %d of %d maxima", missed, fits)
	}
}

func TestBrokenProblemsDoNotConverge(t *testing.T) {
	for _, shorthand := range []string{"1|2", "12", "123|345"} {
		problem := problemOf(t, "denmark", 2)
		problem.ToCanonical.Set(0, 0, math.NaN())
		got := new(switching.Solver).Maximize(problem, spacesOf(shorthand))
		if got.Converged || !math.IsInf(got.LR, 1) {
			t.Errorf("%s: got %+v", shorthand, got)
		}
	}
}

func TestNothingIsAllocated(t *testing.T) {
	var solver switching.Solver
	for _, c := range hypotheses {
		problem, spaces := problemOf(t, c.data, c.rank), spacesOf(c.shorthand)
		n := testing.AllocsPerRun(1, func() { solver.Maximize(problem, spaces) })
		if n > 0 {
			t.Errorf("%s: %v allocations", c.shorthand, n)
		}
	}
}

func BenchmarkMaximize(b *testing.B) {
	var solver switching.Solver
	for _, c := range hypotheses {
		problem, spaces := problemOf(b, c.data, c.rank), spacesOf(c.shorthand)
		b.Run(fmt.Sprint("rank", c.rank, "/", c.shorthand), func(b *testing.B) {
			for b.Loop() {
				solver.Maximize(problem, spaces)
			}
		})
	}
}
