package bartlett

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func dense(rows int, data ...float64) *mat.Dense { return mat.NewDense(rows, len(data)/rows, data) }

func eye(n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		a.SetSym(i, i, 1)
	}
	return a
}

func scaledEye(n int, x float64) *mat.Dense {
	a := mat.DenseCopyOf(eye(n))
	a.Scale(x, a)
	return a
}

// near checks an error that is relative for large values and absolute for small ones.
func near(t interface {
	Helper()
	Errorf(string, ...any)
}, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

// value turns an error into NaN, which is near nothing.
func value(x float64, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return x
}

var (
	omega3 = mat.NewSymDense(3, []float64{1, .3, -.2, .3, 2, .5, -.2, .5, 1.5})
	gamma1 = dense(3, .3, -.1, 0, .2, .1, .1, 0, -.2, .4)
	gamma2 = dense(3, -.2, 0, .1, 0, .1, 0, .1, 0, -.1)

	modelA = Model{Alpha: dense(2, -.4, .1), Beta: dense(2, 1, -1), Omega: mat.NewSymDense(2, []float64{1, .3, .3, 2})}
	modelB = Model{Alpha: dense(3, -.5, .2, .1), Beta: dense(3, 1, -1, .5), Gamma: []*mat.Dense{gamma1}, Omega: omega3}
	modelC = Model{
		Alpha: dense(3, -.5, .1, .2, -.6, .1, .3), Beta: dense(3, 1, 0, 0, 1, -1, -.5),
		Gamma: []*mat.Dense{gamma1, gamma2}, Omega: omega3,
	}
	modelX = Model{Alpha: dense(2, .05, .1), Beta: dense(2, 1, 0), Omega: eye(2)}
	modelN = Model{Alpha: dense(2, .02, 0), Beta: dense(2, 1, 0), Omega: eye(2)}

	restrictedConstant = Terms{Restricted: 1}
	restrictedTrend    = Terms{Restricted: 1, Unrestricted: 1}
)

func TestScalars(t *testing.T) {
	var c Calculator
	for name, test := range map[string]struct {
		m    Model
		want scalars
	}{
		"A":       {modelA, scalars{1, 1.6860875706, 1.1240583804}},
		"B":       {modelB, scalars{1, 1.7828881461, 1.7768065796}},
		"C":       {modelC, scalars{2, 5.8969184488, 3.7489751081}},
		"C, last": {modelC, scalars{1, 2.4025148984, 1.4067225632}},
		"X":       {modelX, scalars{1, -8.2, -8.4}},
		"N":       {modelN, scalars{1, -101, -102}},
	} {
		b, err := c.betaMoments(test.m, Terms{})
		if err != nil {
			t.Fatal(name, err)
		}
		got, err := c.lastVectors(b, test.want.vectors)
		near(t, name+": v", value(got.v, err), test.want.v, 1e-10)
		near(t, name+": c", got.c, test.want.c, 1e-10)
	}
}

func TestBetaFactors(t *testing.T) {
	var c Calculator
	for i, test := range []struct {
		null   func(Model, Terms, int) (float64, error)
		m      Model
		terms  Terms
		s      int
		factor float64
	}{
		{c.Known, modelA, Terms{}, 1, 1.0743420433},
		{c.Known, modelA, restrictedConstant, 1, 1.0962029190},
		{c.Known, modelA, Terms{0, 1, 0}, 1, 1.1180637947},
		{c.Known, modelA, restrictedTrend, 1, 1.1399246704},
		{c.Known, modelA, Terms{0, 2, 0}, 1, 1.1617855461},
		{c.Known, modelA, Terms{1, 1, 4}, 1, 1.1451953861},
		{c.Known, modelB, restrictedTrend, 1, 1.2375094204},
		{c.Subspace, modelB, restrictedTrend, 1, 1.2375094204},
		{c.Subspace, modelB, restrictedTrend, 3, 1.2831671833},
		{c.Subspace, modelB, restrictedTrend, 2, 1.2603383018},
		{c.Known, modelB, Terms{1, 0, 4}, 1, 1.1836040844},
		{c.Known, modelC, restrictedTrend, 2, 1.2804281201},
		{c.Known, modelC, restrictedTrend, 1, 1.2825960439},
		{c.Subspace, modelC, restrictedTrend, 3, 1.3149127123},
		{c.Known, modelX, restrictedTrend, 1, 0.554},
		{c.Known, modelN, restrictedTrend, 1, -5.03},
	} {
		near(t, fmt.Sprint("factor ", i), 1+value(test.null(test.m, test.terms, test.s))/100, test.factor, 1e-10)
	}
}

// chapter4 is the process of Omtzigt (2003, chapter 4): relation i is
// x[i] + x5, an autoregression with coefficients phi times the weights.
func chapter4(r int, phi float64, weights []float64) Model {
	m := Model{Alpha: mat.NewDense(5, r, nil), Beta: mat.NewDense(5, r, nil), Omega: eye(5)}
	for range len(weights) - 1 {
		m.Gamma = append(m.Gamma, mat.NewDense(5, 5, nil))
	}
	for i := range r {
		m.Alpha.Set(i, i, phi*floats.Sum(weights)-1)
		m.Beta.Set(i, i, 1)
		m.Beta.Set(4, i, 1)
		for j, gamma := range m.Gamma {
			gamma.Set(i, i, -phi*floats.Sum(weights[j+1:]))
			gamma.Set(i, 4, gamma.At(i, i))
		}
		for j := range r {
			m.Omega.SetSym(i, j, 1)
		}
		m.Omega.SetSym(i, i, 2)
		m.Omega.SetSym(i, 4, -1)
	}
	return m
}

func TestChapter4AtItsTrueParameters(t *testing.T) {
	var c Calculator
	weights := map[int][]float64{2: {.5, .5}, 4: {1. / 2, 1. / 3, 1. / 16, 1. / 16}}
	for _, test := range []struct {
		r, s, k int
		phi, b  float64
	}{
		{1, 1, 2, .7, 120.5},
		{2, 1, 2, .7, 100},
		{2, 2, 2, .7, 109.5},
		{1, 1, 4, .7, 150.3734177215},
		{1, 1, 2, .4, 60.5},
	} {
		m := chapter4(test.r, test.phi, weights[test.k])
		near(t, fmt.Sprint(test), value(c.Known(m, restrictedTrend, test.s)), test.b, 1e-10)
	}
}

func TestTrace(t *testing.T) {
	var c Calculator
	c1, c2, c3, err := c.traceScalars(modelB)
	near(t, "c1", value(c1, err), 4.9074671838, 1e-10)
	near(t, "c2", c2, -2.6903553299, 1e-10)
	near(t, "c3", c3, 4.6165103562, 1e-10)
	near(t, "restricted constant", value(c.Trace(modelB, restrictedConstant, 100)), 1.00906856*1.046885404123, 1e-10)
	near(t, "restricted trend", value(c.Trace(modelB, restrictedTrend, 100)), 1.00952968*1.045628606014, 1e-10)
	near(t, "random walks", value(c.Trace(Model{Omega: eye(2)}, restrictedTrend, 100)), 1.00952968, 1e-10)
	for _, terms := range []Terms{{Seasons: 4}, {0, 1, 0}, {0, 2, 0}, {1, 2, 0}, {1, 1, 4}} {
		_, err := c.Trace(modelB, terms, 100)
		if !errors.Is(err, ErrTraceTerms) || terms.CheckTrace() == nil {
			t.Errorf("terms %v: error %v", terms, err)
		}
	}
}

// regression evaluates Theorem 9 for the regressors from, ..., to-1 of a companion form.
func regression(t *testing.T, a []*mat.Dense, omega *mat.SymDense, q, from, to int) (tenTerms, float64) {
	t.Helper()
	var c Calculator
	// Whitening would mix the regressors, so only the shocks are standardised.
	s := c.stack(c.parameters(Model{Gamma: a, Omega: omega}))
	root, err := c.upperRoot(omega)
	if err != nil {
		t.Fatal(err)
	}
	s.q = c.product(s.q, root)
	d, err := c.dynamics(s, q)
	if err != nil {
		t.Fatal(err)
	}
	terms, tau, err := c.upsilon(d, from, to)
	if err != nil {
		t.Fatal(err)
	}
	return terms, tau
}

func TestUpsilon(t *testing.T) {
	d := []*mat.Dense{dense(3, .5, .3, -.2, -.4, .2, .3, .1, -.3, .4)}
	for _, test := range []struct {
		n, q         int
		upsilon, tau float64
	}{{3, 3, 3.6822076453, 3}, {3, 1, 1.4971371475, 0.9944970438}, {2, 2, 0.7528431313, 1.2857799907}} {
		terms, tau := regression(t, d, omega3, test.q, 0, test.n)
		near(t, "Upsilon", terms.sum(), test.upsilon, 1e-10)
		near(t, "tau", tau, test.tau, 1e-10)
	}
	terms, _ := regression(t, d, omega3, 2, 0, 2)
	for i, want := range (tenTerms{0.1920854587, 0.1632885653, 0.5851746852, 0.4968908341, -0.1351226089,
		-0.0180418645, 0.3094618015, 0.2423639294, 0.0948008169, -1.1780584864}) {
		near(t, fmt.Sprint("term ", i+1), terms[i], want, 1e-10)
	}
}

func TestCorollaries1To5(t *testing.T) {
	var c Calculator
	for n := 1; n <= 5; n++ {
		p := float64(n)
		var zeros []*mat.Dense
		for k := 1.0; k <= 4; k++ {
			zeros = append(zeros, scaledEye(n, 0))
			want := k*p*p*(k*p+p+1)/2 - 2*p*k + p*math.Floor(k/2) - p*k*(k-1)/2
			near(t, "corollaries 1 and 3", k*p*p*value(c.Autoregression(zeros, eye(n), false)), want, 1e-12)
		}
		terms, tau := regression(t, zeros, eye(n), n, 3*n, 4*n)
		near(t, "corollary 2", p*p*(2*p+1)/2+terms.sum()-2*tau, p*p*p+p*p/2-2*p, 1e-12)
		for _, rho := range []float64{-.9, .3, .99} {
			a := []*mat.Dense{scaledEye(n, rho)}
			known := -2*p + (p*p*p+p*p-2*p)*rho*rho/(1-rho*rho)
			near(t, "corollary 4", p*p*value(c.Autoregression(a, eye(n), false)), p*p*p+p*p/2+known, 1e-10)
			near(t, "corollary 5", p*p*value(c.Autoregression(a, eye(n), true)), known, 1e-10)
		}
	}
}

// independent is the model of rank 2 whose series are independent
// autoregressions with the given roots.
func independent(roots ...[]complex128) Model {
	p := len(roots)
	m := Model{Alpha: mat.NewDense(p, 2, nil), Beta: mat.NewDense(p, 2, nil), Omega: eye(p)}
	for range len(roots[0]) - 1 {
		m.Gamma = append(m.Gamma, mat.NewDense(p, p, nil))
	}
	for i, zs := range roots {
		polynomial := make([]complex128, len(zs)+1)
		polynomial[0] = 1
		for _, z := range zs {
			for j := len(zs); j > 0; j-- {
				polynomial[j] -= z * polynomial[j-1]
			}
		}
		tail := 0.0
		for j := len(zs); j > 1; j-- {
			tail += real(polynomial[j])
			m.Gamma[j-2].Set(i, i, tail)
		}
		if i < 2 {
			m.Alpha.Set(i, i, -1-real(polynomial[1])-tail)
			m.Beta.Set(i, i, 1)
		}
	}
	return m
}

func TestCorollaries6And7(t *testing.T) {
	var c Calculator
	m := modelB
	m.Alpha = dense(3, -.5, .2, 0)
	near(t, "beta known", 1+value(c.Alpha(m, 1, true))/100, 1.0536615183, 1e-10)
	near(t, "beta estimated", 1+value(c.Alpha(m, 1, false))/100, 1.0874248293, 1e-10)

	type roots = []complex128
	const e = 0.0001
	for _, test := range []struct {
		experiment          int
		first, second, rest roots
		known, estimated    float64
	}{
		{1, roots{.8, .6}, roots{.8, .6}, roots{1, e}, 10.61, 49.61},
		{4, roots{.8, .6}, roots{.8, .6}, roots{1, .6}, 22.66, 61.66},
		{5, roots{.8, .8}, roots{.8, .8}, roots{1, e}, 11.39, 65.39},
		{6, roots{.8, -.6}, roots{.8, -.6}, roots{1, e}, 6.56, 34.31},
		{7, roots{.6, -.6}, roots{.6i, -.6i}, roots{1, e}, 7.22, 15.00},
		{8, roots{.8, .6, .2, .2}, roots{.8, .6, .2, .2}, roots{1, e, e, e}, 25.74, 73.74},
	} {
		m := independent(test.first, test.second, test.rest, test.rest, test.rest)
		name := fmt.Sprint("table 5.4, experiment ", test.experiment)
		near(t, name, value(c.Alpha(m, 3, true))-test.known, 0, 0.005)
		near(t, name, value(c.Alpha(m, 3, false))-test.estimated, 0, 0.005)
		if test.experiment == 1 {
			near(t, name, value(c.Alpha(m, 3, true)), 8+15.6740295476/6, 1e-10)
		}
	}
}
