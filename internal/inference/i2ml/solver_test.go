package i2ml

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	american = []string{"lm1", "lgnp", "rd", "rb"}
	danish   = []string{"LRM", "LRY", "LPY", "IBO", "IDE"}
)

func load(sample *mat.Dense, names []string, lags, seasons int) *Solver {
	m := estimators.Model{
		Variables: names, Lags: lags, Deterministic: estimators.RestrictedTrend,
		Seasons: seasons, Start: lags + 1, Season: lags,
	}
	s := &Solver{ExtraStarts: ThoroughStarts}
	s.Load(must(m.Fit(sample)))
	return s
}

// The R package civecm gives the same four decimals.
func TestRankStatisticsMeetTheReference(t *testing.T) {
	us, denmark := reference.Series(t, "e3", american...), reference.Series(t, "denmark", danish...)
	for name, c := range map[string]struct {
		solver *Solver
		want   [][]float64
	}{
		"US, 2 lags": {
			solver: load(us, american, 2, 0),
			want:   [][]float64{{172.0152, 91.5222, 51.4449}, {40.3815, 18.6276}, {5.7498}},
		},
		"US, 4 lags": {
			solver: load(us, american, 4, 0),
			want:   [][]float64{{109.9883, 69.4589, 52.6171}, {33.8829, 20.3104}, {8.4415}},
		},
		"Denmark": {
			solver: load(denmark, danish, 2, 4),
			want: [][]float64{
				{155.6052, 117.1804, 85.1936, 67.9839}, {76.8638, 47.0990, 35.3976}, {26.3494, 16.2992}, {6.6318},
			},
		},
	} {
		for i, row := range c.want {
			for trends, want := range row {
				m := must(c.solver.Maximize(i+1, trends))
				reference.Near(t, fmt.Sprintf("%s: Q(%d, %d)", name, i+1, trends), m.Statistic, want, 6e-5)
				if m.Unconverged {
					t.Errorf("%s: Q(%d, %d) did not converge", name, i+1, trends)
				}
			}
		}
	}
}

// The estimate has the likelihood of its statistic, the model's unit roots, and
// the residuals that its coefficients imply. The two steps do no better.
func TestEstimatesBelongToTheirMaximum(t *testing.T) {
	s := load(reference.Series(t, "e3", american...), american, 4, 4)
	s.ExtraStarts = 0
	fit := s.fit
	unrestricted, _ := mat.LogDet(must(fit.ML(estimators.Restriction{Rank: 4})).Omega)
	for rank := range 4 {
		for trends, twoStep := range must(s.analyzer.Analyze(fit, rank)).Statistics {
			name := fmt.Sprintf("(%d, %d): ", rank, trends)
			m := must(s.Maximize(rank, trends))
			if m.Statistic > twoStep+1e-7 || (rank == 0 || rank+trends == 4) && m.Statistic < twoStep-1e-7 {
				t.Errorf("%sQ is %v and S is %v", name, m.Statistic, twoStep)
			}
			e := must(s.Estimate(m))
			logDet, _ := mat.LogDet(e.Omega)
			reference.Near(t, name+"LR", float64(fit.T)*(logDet-unrestricted), m.Statistic, 1e-6)

			fitted := estimators.Product(fit.Z2, estimators.Beside(e.Phi, estimators.Beside(e.Gamma...)).T())
			if rank > 0 {
				fitted.Add(fitted, estimators.Product(fit.Z1, e.Pi().T()))
			}
			fitted.Add(fitted, e.Residuals)
			reference.NearMatrix(t, name+"dx", fitted, fit.DX, 1e-9)

			unitRoots := 0
			for _, root := range must(estimators.Roots(estimators.Companion(e.Levels()))) {
				if cmplx.Abs(root-1) < 1e-5 {
					unitRoots++
				}
			}
			if unitRoots != 8-2*rank-trends {
				t.Errorf("%sthere are %d unit roots", name, unitRoots)
			}
		}
	}
}

func TestEstimatesMeetTheReference(t *testing.T) {
	s := load(reference.Series(t, "e3", american...), american, 2, 0)
	e := must(s.Estimate(must(s.Maximize(2, 1))))
	if err := e.Normalize(); err != nil {
		t.Fatal(err)
	}
	beta := mat.NewDense(2, 5, []float64{1, 0, -9.6037, 17.0560, -0.00581, 0, 1, -9.2011, 11.9230, -0.00972})
	alpha := mat.NewDense(2, 4, []float64{0.0090, -0.0553, -0.0589, -0.0123, 0.0201, 0.1029, 0.0713, -0.0047})
	reference.NearMatrix(t, "beta", e.Beta, beta.T(), 1e-4)
	reference.NearMatrix(t, "alpha", e.Alpha, alpha.T(), 1e-3)
}

// The first null agrees with civecm, and the others with a general optimiser on a second likelihood.
func TestRestrictionsMeetTheReference(t *testing.T) {
	s := load(reference.Series(t, "denmark", danish...), danish, 2, 4)
	space := func(vectors ...string) *mat.Dense {
		var parsed formula.Space
		for _, v := range vectors {
			parsed = append(parsed, must(formula.ParseSum(v, formula.Values{}, new(formula.Budget(1000)))))
		}
		return must(parsed.Basis(s.fit.BetaNames()))
	}
	real := space("LRM", "LRY", "IBO", "IDE", "trend")
	for name, c := range map[string]struct {
		null Restriction
		want [2]float64
	}{
		"tau": {null: Restriction{Tau: []*mat.Dense{real, real, real, real}}, want: [2]float64{7.5612, 10.2929}},
		"three vectors": {
			null: Restriction{Tau: []*mat.Dense{space("LRY", "trend"), space("IBO", "trend"), space("IDE", "trend")}},
			want: [2]float64{6.8433, 4.8648},
		},
		"two without trend": {
			null: Restriction{Tau: []*mat.Dense{
				space("LRM", "trend"), space("LRY", "trend"), space("IBO"), space("IDE"),
			}},
			want: [2]float64{8.0323, 10.4363},
		},
		"beta": {null: Restriction{Beta: space("LRM - LRY", "IBO", "IDE", "trend")}, want: [2]float64{9.4226, 16.4419}},
	} {
		for i, want := range c.want {
			lr, _, err := s.Test(i+1, 3-i, c.null)
			if err != nil {
				t.Fatal(err)
			}
			reference.Near(t, fmt.Sprintf("%s at rank %d", name, i+1), lr, want, 1e-4)
		}
	}
}

// simulate has p = 3 and r = s = 1.
func simulate(rng *rand.Rand, T int) *mat.Dense {
	x := mat.NewDense(T+2, 3, nil)
	var growth, level, gap, u float64
	for t := 2; t < T+2; t++ {
		growth += rng.NormFloat64()
		level += growth
		gap += rng.NormFloat64()
		u = u/2 + rng.NormFloat64()
		x.SetRow(t, []float64{level + gap + growth + u, level + gap, level})
	}
	return x
}

func TestUnitsAndTrendsChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, T := range []int{50, 400, 5000} {
		x := simulate(rng, T)
		var changed mat.Dense
		changed.Apply(func(t, j int, v float64) float64 {
			return math.Pow(1e4, float64(j-1)) * (v + x.At(t, 2) + 100 + 3*float64(t))
		}, x)
		want := must(load(x, american[:3], 2, 0).Maximize(1, 1)).Statistic
		got := must(load(&changed, american[:3], 2, 0).Maximize(1, 1)).Statistic
		reference.Near(t, fmt.Sprint("Q at T = ", T), got, want, 1e-5)
	}
}

// BenchmarkFit goes from a sample with p = 3 and T = 100 to Q(1, 1).
func BenchmarkFit(b *testing.B) {
	rng, samples := rand.New(rand.NewPCG(1, 3)), make([]*mat.Dense, 64)
	for i := range samples {
		samples[i] = simulate(rng, 100)
	}
	m := estimators.Model{Variables: american[:3], Lags: 2, Deterministic: estimators.RestrictedTrend}
	var s Solver
	for i := 0; b.Loop(); i++ {
		s.Load(must(m.Fit(samples[i%len(samples)])))
		must(s.Maximize(1, 1))
	}
}
