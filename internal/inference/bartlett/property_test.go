package bartlett

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(2003, 5)) }

func TestClosedFormsMatchKroneckerProducts(t *testing.T) {
	var c Calculator
	rng, explosive := seeded(), 0
	const models = 300
	for i := range models {
		p, k := 2+rng.IntN(3), 1+rng.IntN(3)
		r := 1 + rng.IntN(p-1)
		m := randomModel(rng, p, r, k, 1.2*rng.Float64())
		terms := Terms{rng.IntN(2), rng.IntN(3), []int{0, 2, 4, 12}[rng.IntN(4)]}
		name := fmt.Sprintf("model %d", i)
		if c.Explosive(m) != (spectralRadius(m) > 1) {
			t.Errorf("%s: Explosive is wrong at radius %g", name, spectralRadius(m))
		}
		if c.Explosive(m) {
			explosive++
		}
		J, a := plainJ(m, terms, byKronecker), p-r+terms.Restricted
		known, columns := 1+rng.IntN(r), r+rng.IntN(a)
		near(t, name+", known", value(c.Known(m, terms, known)), (J(r, a)-J(r-known, a))/float64(known*a), 1e-8)
		subspace := (J(r, a) - J(r, columns-r)) / float64(r*(a+r-columns))
		near(t, name+", subspace", value(c.Subspace(m, terms, columns)), subspace, 1e-8)

		if k > 1 && i%3 == 0 {
			m.Alpha, m.Beta = nil, nil
		}
		c1, c2, c3, err := c.traceScalars(m)
		want1, want2, want3 := plainTraceScalars(m)
		near(t, name+", c1", value(c1, err), want1, 1e-8)
		near(t, name+", c2", c2, want2, 1e-8)
		near(t, name+", c3", c3, want3, 1e-8)
	}
	if explosive < models/10 || explosive > models*9/10 {
		t.Errorf("%d of %d models were explosive; the test needs both kinds", explosive, models)
	}
}

func TestAlphaMatchesDoubleSeries(t *testing.T) {
	var c Calculator
	rng := seeded()
	for _, s := range []struct{ p, r, k, q int }{{2, 1, 1, 1}, {3, 1, 2, 2}, {4, 2, 2, 1}, {2, 1, 3, 1}} {
		m := randomModel(rng, s.p, s.r, s.k, 0.2)
		excess := plainExcess(m, s.q, 0) - plainExcess(m, s.q, s.r)
		want := float64(s.q+s.r+1)/2 + float64(s.p*(s.k-1)) + excess/float64(s.q*s.r)
		near(t, fmt.Sprint(s), value(c.Alpha(m, s.q, true)), want, 1e-9)
	}
}

func TestLargeModels(t *testing.T) {
	var c Calculator
	rng := seeded()
	// Twenty series with the same slow root defeat the characteristic
	// polynomial, and their unused lags defeat eigenvectors.
	persistent := randomModel(rng, 20, 10, 4, 0)
	persistent.Gamma[0] = scaledEye(20, 0.8)
	for name, m := range map[string]Model{"random": randomModel(rng, 20, 5, 4, 0.5), "persistent": persistent} {
		_, r, _ := m.shape()
		J, a := plainJ(m, restrictedTrend, bySeries), 21-r
		near(t, name, value(c.Known(m, restrictedTrend, 2)), (J(r, a)-J(r-2, a))/float64(2*a), 1e-10)
	}
}

func TestLargeExplosiveModelsSolveSteinsEquation(t *testing.T) {
	var c Calculator
	rng := seeded()
	for range 5 {
		m := randomModel(rng, 20, 5, 4, 0.8)
		radius := spectralRadius(m)
		if radius < 1 || !c.Explosive(m) {
			t.Fatalf("radius %g, Explosive %v", radius, c.Explosive(m))
		}
		s, err := c.standardState(m)
		if err != nil {
			t.Fatal(err)
		}
		shocks, _, err := c.expand(s.p, s.q, c.zeros(s.p.rows, 0))
		if err != nil {
			t.Fatal(err)
		}
		sigma := c.variance(shocks)
		gap := c.product(c.product(s.p, sigma), c.transpose(s.p))
		gap.addProduct(1, s.q, c.transpose(s.q))
		gap.add(-1, sigma)
		near(t, "relative residual", math.Sqrt(inner(gap, gap)/inner(sigma, sigma)), 0, 1e-10)
	}
}

func TestRootsSpreadRoundACircle(t *testing.T) {
	var c Calculator
	for k := 2; k <= 12; k++ {
		m := Model{Omega: eye(1)}
		for range k {
			m.Gamma = append(m.Gamma, dense(1, 0))
		}
		m.Gamma[k-1].Set(0, 0, 0.9)
		_, _, c3, err := c.traceScalars(m)
		_, _, want := plainTraceScalars(m)
		near(t, fmt.Sprint("lag ", k), value(c3, err), want, 1e-10)
	}
}

// corrections evaluates everything for a model with p = 4 and r = 2.
func corrections(c *Calculator, m Model) [6]float64 {
	return [...]float64{
		value(c.Known(m, Terms{1, 1, 4}, 1)), value(c.Subspace(m, restrictedConstant, 3)),
		value(c.Trace(m, restrictedTrend, 50)),
		value(c.Alpha(m, 1, true)), value(c.Alpha(m, 2, false)), value(c.Autoregression(m.Gamma, m.Omega, false)),
	}
}

func TestInvariance(t *testing.T) {
	var c Calculator
	rng := seeded()
	for range 20 {
		m := randomModel(rng, 4, 2, 3, 0.5)
		// The new series are A X and the new vectors beta N. Upper triangles
		// keep the first vector and the last equations apart from the others.
		A, back := scaledEye(4, 1), scaledEye(4, 1)
		A.Set(0, 2, rng.NormFloat64())
		A.Set(2, 3, rng.NormFloat64())
		back.Copy(inv(A))
		A = mul(mat.NewDiagDense(4, []float64{1e12, 1, 1e-9, 3}), A)
		back = mul(back, mat.NewDiagDense(4, []float64{1e-12, 1, 1e9, 1. / 3}))
		N := dense(2, 1e5, 30, 0, -1)
		moved := Model{Alpha: mul(A, m.Alpha, inv(N).T()), Beta: mul(back.T(), m.Beta, N)}
		moved.Omega = symmetric(mul(A, m.Omega, A.T()))
		moved.Omega.ScaleSym(7, moved.Omega)
		for _, gamma := range m.Gamma {
			moved.Gamma = append(moved.Gamma, mul(A, gamma, back))
		}
		got, want := corrections(&c, moved), corrections(&c, m)
		for i := range want {
			near(t, fmt.Sprint("correction ", i), got[i], want[i], 1e-9)
		}
		if c.Explosive(moved) != c.Explosive(m) {
			t.Error("the units decide whether the model is explosive")
		}
	}
}

func TestScratchIsReusedAndLeavesNoTrace(t *testing.T) {
	rng := seeded()
	m := randomModel(rng, 4, 2, 3, 0.3)
	var c Calculator
	want := corrections(&c, m)
	n := testing.AllocsPerRun(1, func() { corrections(&c, m); c.Explosive(m) })
	if n != 0 {
		t.Errorf("%g allocations", n)
	}
	for i := range c.space {
		c.space[i] = math.NaN()
	}
	got := corrections(&c, m)
	if got != want {
		t.Errorf("got %v, then %v", want, got)
	}
}

func TestExplosiveNearTheCircle(t *testing.T) {
	var c Calculator
	explosive := map[float64]bool{
		0: false, 1 - 1e-7: false, 1: false, -1: false, 1 + 1e-7: true, -1.01: true, 1e200: true,
	}
	for root, want := range explosive {
		got := c.Explosive(Model{Alpha: dense(2, root-1, 0), Beta: dense(2, 1, 0), Omega: eye(2)})
		if got != want {
			t.Errorf("root %g: got %v", root, got)
		}
	}
	if c.Explosive(Model{Omega: eye(2)}) {
		t.Error("random walks are explosive")
	}
}

func TestSingularModels(t *testing.T) {
	var c Calculator
	unit := dense(3, 1, 0, 0, 1, 0, 0)
	stable := dense(3, -.5, 0, 0, -.5, 0, 0)
	for name, m := range map[string]Model{
		"unit root":        {dense(3, 0, 0, 0, -.5, 1, 0), unit, nil, omega3},
		"root -1":          {dense(3, -2, 0, 0, -.5, 0, 0), unit, nil, omega3},
		"reciprocal roots": {dense(3, 1, 0, 0, -.5, 0, 0), unit, nil, omega3},
		"alpha of rank 1":  {dense(3, -.3, -.3, -.1, -.1, .2, .2), unit, []*mat.Dense{gamma1}, omega3},
		"beta of rank 1":   {stable, dense(3, 1, 2, 3, 6, 0, 0), nil, omega3},
		"singular Omega":   {stable, unit, nil, mat.NewSymDense(3, []float64{1, 1, 0, 1, 1, 0, 0, 0, 1})},
		"NaN":              {stable, unit, []*mat.Dense{scaledEye(3, math.NaN())}, omega3},
		"overflow":         {stable, unit, []*mat.Dense{scaledEye(3, 1e200)}, omega3},
	} {
		_, known := c.Known(m, restrictedTrend, 1)
		_, subspace := c.Subspace(m, restrictedTrend, 3)
		_, trace := c.Trace(m, restrictedTrend, 100)
		_, alpha := c.Alpha(m, 1, true)
		for i, err := range []error{known, subspace, trace, alpha} {
			if !errors.Is(err, ErrSingular) {
				t.Errorf("%s, correction %d: error %v", name, i, err)
			}
		}
	}
}

func TestNullsThatRestrictNothing(t *testing.T) {
	var c Calculator
	second := func(_ float64, err error) error { return err }
	for i, err := range []error{
		second(c.Known(modelB, Terms{}, 0)), second(c.Known(modelB, Terms{}, 2)),
		second(c.Subspace(modelC, Terms{}, 1)), second(c.Subspace(modelC, Terms{}, 3)),
		second(c.Alpha(modelC, 2, true)), second(c.Alpha(Model{Omega: omega3}, 1, true)),
		second(c.Trace(Model{Alpha: gamma1, Beta: gamma2, Omega: omega3}, restrictedTrend, 100)),
		second(c.Autoregression(nil, omega3, true)),
	} {
		if err == nil || errors.Is(err, ErrSingular) {
			t.Errorf("call %d: error %v", i, err)
		}
	}
}

func TestAStateTooLargeIsRefused(t *testing.T) {
	var c Calculator
	_, err := c.Autoregression([]*mat.Dense{scaledEye(60, 0)}, eye(60), true)
	if err == nil || errors.Is(err, ErrSingular) {
		t.Errorf("60 series: error %v", err)
	}
	if err := CheckSize(80, 20); err != nil {
		t.Errorf("20 series with 4 lags: %v", err)
	}
}

func BenchmarkCalculator(b *testing.B) {
	var c Calculator
	for _, s := range []struct{ p, r, k int }{{5, 1, 2}, {5, 2, 2}, {5, 2, 4}, {20, 5, 4}} {
		m := randomModel(seeded(), s.p, s.r, s.k, 0.4)
		for _, call := range []struct {
			name string
			run  func() (float64, error)
		}{
			{"Known", func() (float64, error) { return c.Known(m, restrictedTrend, 1) }},
			{"Trace", func() (float64, error) { return c.Trace(m, restrictedTrend, 100) }},
			{"Alpha", func() (float64, error) { return c.Alpha(m, 3, false) }},
			{"Explosive", func() (float64, error) { c.Explosive(m); return 0, nil }},
		} {
			b.Run(fmt.Sprintf("%s/p=%d,r=%d,k=%d", call.name, s.p, s.r, s.k), func(b *testing.B) {
				for b.Loop() {
					if _, err := call.run(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
