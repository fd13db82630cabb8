package batch

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func noise(rng *rand.Rand, rows, cols int) *mat.Dense {
	if cols == 0 {
		return nil
	}
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
	return a
}

func randomModel(rng *rand.Rand) estimators.Model {
	m := estimators.Model{
		Lags: 1 + rng.IntN(4), Deterministic: estimators.Deterministic(estimators.None.Choices()[rng.IntN(5)]),
		Seasons: []int{0, 0, 4}[rng.IntN(3)], Exogenous: make([]string, rng.IntN(4)/2),
		Start: 1 + rng.IntN(3), Season: rng.IntN(4),
	}
	for i := range 1 + rng.IntN(6) {
		m.Variables = append(m.Variables, fmt.Sprint("x", i))
	}
	return m
}

// extended adds to a model weakly exogenous series, restricted series and breaks.
func extended(rng *rand.Rand, m estimators.Model) estimators.Model {
	m.WeaklyExogenous, m.Restricted = make([]string, rng.IntN(3)), make([]string, rng.IntN(3))
	if m.Deterministic != estimators.None {
		m.Breaks = []int{30, 70}[:rng.IntN(3)]
	}
	return m
}

// randomTest returns a null and its alternative, of any closed form.
func randomTest(rng *rand.Rand, m estimators.Model) (null, alternative estimators.Restriction) {
	p, q := m.P(), m.Q()
	r := 1 + rng.IntN(p)
	null.Rank, alternative.Rank = r, r
	switch rng.IntN(4) {
	case 0:
		null.Rank = rng.IntN(r)
		return null, alternative
	case 1:
		null.Known = noise(rng, q, 1+rng.IntN(r))
	case 2:
		null.Beta = noise(rng, q, r+rng.IntN(q-r+1))
	}
	if rng.IntN(2) == 0 {
		null.Alpha = noise(rng, p, r+rng.IntN(p-r+1))
	}
	return null, alternative
}

// hardships change a cointegrated sample in the ways that hurt moments.
var hardships = map[string]func(t, j int, x []float64) float64{
	"plain":         func(_, j int, x []float64) float64 { return x[j] },
	"trending":      func(t, j int, x []float64) float64 { return x[j] + 50*float64(t) },
	"explosive":     func(t, j int, x []float64) float64 { return x[j] + x[0]*math.Pow(1.1, float64(t))/100 },
	"badly scaled":  func(_, j int, x []float64) float64 { return x[j] * math.Pow(10, float64(3*(j%3)-3)) },
	"far from zero": func(_, j int, x []float64) float64 { return x[j] + 1e5 },
	"near singular": func(_, j int, x []float64) float64 { return x[0] + x[j]*1e-5 },
	"almost so":     func(_, j int, x []float64) float64 { return x[0] + x[j]*2e-3 },
	"last outlier":  func(t, j int, x []float64) float64 { return x[j] + 1e7*float64(t/99*(1-min(j, 1))) },
}

func randomSample(rng *rand.Rand, m estimators.Model, hardship func(int, int, []float64) float64) *mat.Dense {
	const rows = 100
	x := make([]float64, len(m.Columns()))
	sample := mat.NewDense(rows, len(x), nil)
	for t := range rows {
		for j := range x {
			x[j] += rng.NormFloat64() - float64(j%2)*0.4*(x[j]-x[0])
		}
		for j := range x {
			sample.Set(t, j, hardship(t, j, x))
		}
	}
	return sample
}

func load(m estimators.Model, rank int, samples []*mat.Dense) *Sample {
	rows, cols := samples[0].Dims()
	all, s := lanes.NewMatrix(rows, cols), NewSample(m, rows-m.Lags, rank)
	for lane, sample := range samples {
		all.SetLane(lane, sample)
	}
	s.Load(all.At)
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestLanesAgreeWithTheCarefulEstimator(t *testing.T) {
	for name, hardship := range hardships {
		t.Run(name, func(t *testing.T) {
			rng, fast, worst := rand.New(rand.NewPCG(1, uint64(len(name)))), 0, 0.0
			for trial := range 128 {
				m := randomModel(rng)
				if trial >= 120 {
					m = extended(rng, m)
				}
				null, alternative := randomTest(rng, m)
				samples := []*mat.Dense{randomSample(rng, m, hardship), randomSample(rng, m, hardships["plain"])}
				fit := NewFit(load(m, null.Rank, samples), Broadcast(null), Broadcast(alternative), true)
				e := fit.NewEstimate(Null)
				for range 2 { // a run must leave nothing behind for the next
					fit.Run(2)
					e.Run()
				}
				careful := must(m.Fit(samples[0]))
				gain := must(careful.Maximize(alternative)).Gain - must(careful.Maximize(null)).Gain
				want := float64(careful.T) * gain
				reference.Near(t, fmt.Sprint("LR of trial ", trial), fit.LR[0], want, 1e-6*(1+want))
				worst = max(worst, math.Abs(fit.LR[0]-want)/(1+want))
				if fit.careful[0] == nil {
					fast++
				}
				if fit.careful[1] != nil {
					t.Errorf("trial %d: a plain sample went to the careful estimator", trial)
				}
				compareEstimates(t, e, 0, must(careful.ML(null)), 1e-3)
				compareEstimates(t, e, 1, must(must(m.Fit(samples[1])).ML(null)), 1e-7)
			}
			t.Logf("%d of 128 on the lanes; largest relative error of LR %.1e", fast, worst)
		})
	}
}

func compareEstimates(t *testing.T, e *Estimate, lane int, want *estimators.Estimate, tolerance float64) {
	t.Helper()
	reference.NearMatrix(t, "omega", e.Omega.Lane(lane), want.Omega, tolerance)
	if want.Beta != nil {
		got := estimators.Estimate{Alpha: e.Alpha.Lane(lane), Beta: e.Beta.Lane(lane)}
		reference.NearMatrix(t, "pi", got.Pi(), want.Pi(), tolerance)
	}
	for lag, gamma := range want.Gamma {
		reference.NearMatrix(t, "gamma", e.Gamma(lag+1).Lane(lane), gamma, tolerance)
	}
}

func TestSeparateRestrictionsMeetTheReference(t *testing.T) {
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for _, want := range set.Tests {
			if want.Vectors == nil {
				continue
			}
			given := set.Model(want.Model)
			m := estimators.Model{Variables: set.Variables, Lags: given.Lags, Seasons: given.Seasons}
			m.Deterministic = estimators.Deterministic(estimators.None.Choices()[want.Case-1])
			null := estimators.Restriction{Rank: want.Rank}
			for _, h := range want.Vectors {
				null.Vectors = append(null.Vectors, h.Dense())
			}
			null.Vectors, _, _ = identify.Repair(m.Q(), want.Rank, null.Vectors)
			sample := load(m, want.Rank, []*mat.Dense{set.Data})
			fit := NewFit(sample, Broadcast(null), Restriction{Rank: want.Rank}, false)
			for range 2 {
				fit.Run(1)
				reference.Near(t, name+" LR", fit.LR[0], want.LR, 1e-5)
			}
		}
	}
}

// A fitted process that is driven by its own residuals gives the sample back.
func TestResidualsRebuildTheSample(t *testing.T) {
	rng, compared := rand.New(rand.NewPCG(2, 0)), 0
	for trial := range 150 {
		m := randomModel(rng)
		if trial >= 100 {
			m = extended(rng, m)
		}
		null, alternative := randomTest(rng, m)
		plain, nearSingular := hardships["plain"], hardships["near singular"]
		samples := []*mat.Dense{randomSample(rng, m, plain), randomSample(rng, m, nearSingular)}
		fit := NewFit(load(m, null.Rank, samples), Broadcast(null), Broadcast(alternative), true)
		e := fit.NewEstimate(Null)
		process := e.NewProcess()
		var mirror lanes.Mirror
		simulation := process.Mirror(&mirror).NewSimulation()
		fit.Run(2)
		e.Run()
		process.Run()
		for lane, sample := range samples {
			careful := must(must(m.Fit(sample)).ML(null))
			roots := must(estimators.Roots(estimators.Companion(careful.Levels())))
			if cmplx.Abs(roots[0]) > 1.05 {
				continue // an explosive process magnifies rounding errors without bound
			}
			compared++
			// Near singularity the coefficients are of order 1e5, and rounding grows with their square.
			residuals, tolerance := careful.Residuals, []float64{1e-9, 1e-4}[lane]
			mirror.Spread(lane)
			simulation.Errors.Fill(residuals.T())
			simulation.Run()
			reference.NearMatrix(t, "sample", simulation.Lane(7), fit.Lane(lane), tolerance)

			var centred mat.Dense
			centre := func(_, j int, x float64) float64 { return x - mat.Sum(residuals.ColView(j))/float64(fit.T) }
			centred.Apply(centre, residuals)
			reference.NearMatrix(t, "residuals", process.Residuals.Lane(lane), centred.T(), tolerance)
		}
	}
	if compared < 240 {
		t.Errorf("only %d of 300 samples were compared", compared)
	}
}

func TestABadLaneLeavesTheOthersAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	m := estimators.Model{Variables: []string{"a", "b", "c"}, Lags: 2, Deterministic: estimators.Constant}
	good := randomSample(rng, m, hardships["plain"])
	null := Broadcast(estimators.Restriction{Rank: 1, Known: noise(rng, 3, 1)})
	repeated := randomSample(rng, m, func(_, _ int, x []float64) float64 { return x[0] })
	huge := randomSample(rng, m, func(_, j int, x []float64) float64 { return x[j] * 1e200 })
	alone := NewFit(load(m, 1, []*mat.Dense{good}), null, Restriction{Rank: 1}, false)
	among := NewFit(load(m, 1, []*mat.Dense{repeated, huge, good}), null, Restriction{Rank: 1}, true)
	alone.Run(1)
	among.Run(3)
	if among.LR[2] != alone.LR[0] || among.Errs[0] == nil || among.Errs[1] == nil || among.Errs[2] != nil {
		t.Errorf("LR is %v among bad lanes and %v alone, with errors %v", among.LR[2], alone.LR[0], among.Errs[:3])
	}
}
