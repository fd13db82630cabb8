package inference

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func space(vectors ...[]float64) (s formula.Space) {
	for _, v := range vectors {
		s = append(s, formula.Vector{Numbers: v})
	}
	return s
}

// danish returns a test at rank 2 on the Danish data, loaded in the first lane.
func danish(t *testing.T, h Hypothesis, d estimators.Deterministic) (*Tester, *mat.Dense) {
	set := reference.Load(t, "denmark")
	model := estimators.Model{Variables: set.Variables, Lags: 3, Deterministic: d, Seasons: 4}
	return testerOn(must(h.Test(model, new(2), nil)), set.Data), set.Data
}

func testerOn(test *Test, data *mat.Dense) *Tester {
	return test.NewTester(sample.OfData(test.Model.Columns(), data, test.Model.Lags))
}

// fastBootstrap resamples at both levels.
func fastBootstrap(tester *Tester, draws int, at Estimates) *bootstrap.Bootstrap {
	settings := must(bootstrap.Settings{Draws: draws}.Resolve(tester.Fit.T))
	newFit := func() bootstrap.Fit { return tester.NullFit(at, settings.Errors) }
	return &bootstrap.Bootstrap{Settings: settings, Fast: true, NewFit: newFit}
}

var (
	known  = Hypothesis{Known: space([]float64{0, 0, 1, -1, 0})}
	onBeta = Hypothesis{Beta: space([]float64{1, -1, 0, 0, 0}, []float64{0, 0, 1, -1, 0}, []float64{0, 0, 0, 0, 1})}
)

// plainDraw is one resampling draw as a textbook would write it. It returns the
// new sample, and the test that is true of the process.
func plainDraw(test Test, sample *mat.Dense, at Estimates, key random.Key) (*mat.Dense, Test) {
	fit := must(test.Model.Fit(sample))
	e := must(fit.ML(test.Null))
	if at == Unrestricted {
		e = must(fit.ML(test.Alternative))
		var weights, projected mat.Dense
		_ = weights.Solve(e.Beta, test.Null.Known)
		projected.Mul(e.Beta, &weights)
		test.Null.Known = &projected
	}
	streams, picks := random.Streams{key.Stream()}, make([]lanes.Picks, fit.T)
	for l := range streams {
		streams[l] = streams[0]
	}
	streams.Picks(picks, fit.T)
	p, k, x := fit.P(), fit.Lags, mat.DenseCopyOf(sample)
	levels, pi := e.Levels(), e.Pi()
	for i, pick := range picks {
		restricted, unrestricted := fit.Terms(i)
		unrestricted = append(unrestricted, x.RawRowView(k + i)[p:]...)
		for row := range p {
			value := e.Residuals.At(int(pick[0]), row) - stat.Mean(mat.Col(nil, row, e.Residuals), nil)
			for lag, a := range levels {
				value += mat.Dot(a.RowView(row), mat.NewVecDense(p, x.RawRowView(k + i - lag - 1)[:p]))
			}
			if e.Beta != nil && restricted != nil {
				value += pi.At(row, p) * restricted[0]
			}
			for j, term := range unrestricted {
				value += e.Phi.At(row, j) * term
			}
			x.Set(k+i, row, value)
		}
	}
	return x, test
}

func plainLR(test Test, sample *mat.Dense) float64 {
	lr, _, err := test.LR(must(test.Model.Fit(sample)))
	return must(lr, err)
}

func TestBootstrapsAgreeWithAPlainImplementation(t *testing.T) {
	const draws, inner = 19, 18
	for _, c := range []struct {
		h  Hypothesis
		d  estimators.Deterministic
		at Estimates
	}{
		{known, estimators.RestrictedTrend, Unrestricted},
		{known, estimators.RestrictedConstant, Restricted},
		{onBeta, estimators.RestrictedConstant, Restricted},
		{Hypothesis{Rank: new(1)}, estimators.RestrictedConstant, Restricted},
		{Hypothesis{Rank: new(0)}, estimators.RestrictedTrend, Restricted},
	} {
		tester, data := danish(t, c.h, c.d)
		b := fastBootstrap(tester, draws, c.at)
		b.Full = true
		statistic := must(tester.Statistic(0))
		keys := bootstrap.KeysUnder(random.NewKey("plain"))
		d := must(b.Draw(context.Background(), 0, keys))
		reference.Near(t, "s", statistic, plainLR(*tester.Test, data), 1e-6)
		smaller := 0.0
		for j := range uint64(draws) {
			first, test := plainDraw(*tester.Test, data, c.at, keys.First.Child(j))
			reference.Near(t, "s*", d.First[0][j], plainLR(test, first), 1e-5)
			second, secondTest := plainDraw(test, first, c.at, keys.Fast.Child(j))
			reference.Near(t, "s**", d.Second[j], plainLR(secondTest, second), 1e-4)
			above := 0.0
			for i := range uint64(inner) {
				second, secondTest := plainDraw(test, first, c.at, keys.Inner.Child(j).Child(i))
				if plainLR(secondTest, second) > d.First[0][j] {
					above++
				}
			}
			if above/inner <= d.P(statistic) {
				smaller++
			}
		}
		p, _, err := b.Double(context.Background(), statistic, inner)
		reference.Near(t, "the double bootstrap's p-value", must(p, err), smaller/draws, 0)
	}
}

// The models run from one variable up, with and without exogenous regressors,
// and with few rows to spare.
func TestBootstrapsOfRandomModelsAgreeWithAPlainImplementation(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	noise := func(vectors, length int) (s formula.Space) {
		for range vectors {
			v := make([]float64, length)
			for i := range v {
				v[i] = rng.NormFloat64()
			}
			s = append(s, formula.Vector{Numbers: v})
		}
		return s
	}
	for round := range 120 {
		p := 1 + rng.IntN(4)
		m := estimators.Model{
			Variables:     []string{"a", "b", "c", "d"}[:p],
			Exogenous:     []string{"y", "z"}[:rng.IntN(3)],
			Lags:          1 + rng.IntN(4),
			Deterministic: estimators.Deterministic(estimators.None.Choices()[rng.IntN(5)]),
			Seasons:       rng.IntN(4),
			Start:         3,
			Season:        2,
		}
		r, at := 1+rng.IntN(p), Restricted
		h := []Hypothesis{
			{Rank: new(r - 1)},
			{Rank: new(r - 1), Statistic: limit.MaxEigenvalue},
			{Known: noise(1+rng.IntN(r), m.Q())},
			{Beta: noise(max(r, m.Q()-1), m.Q())},
			{Alpha: noise(r, p)},
			{Known: noise(1, m.Q()), Alpha: noise(max(r, p-1), p)},
		}[round%6]
		if round%12 == 2 {
			at = Unrestricted
		}
		test, err := h.Test(m, &r, nil)
		if err != nil { // at rank p some of these restrict nothing
			continue
		}
		T := m.MinimumT() + 15
		data := mat.NewDense(m.Lags+T, p+len(m.Exogenous), nil)
		autoregression := func(i, j int, _ float64) float64 {
			return 0.8*data.At(max(i-1, 0), j) + 1 + rng.NormFloat64()
		}
		data.Apply(autoregression, data)
		tester := testerOn(test, data)
		b := fastBootstrap(tester, 2, at)
		statistic := must(tester.Statistic(0))
		keys := bootstrap.KeysUnder(random.NewKey("random models"))
		d := must(b.Draw(context.Background(), 0, keys))
		first, firstTest := plainDraw(*test, data, at, keys.First.Child(1))
		second, secondTest := plainDraw(firstTest, first, at, keys.Fast.Child(1))
		name := fmt.Sprintf("round %d, %+v: ", round, m)
		reference.Near(t, name+"s", statistic, plainLR(*test, data), 1e-6)
		reference.Near(t, name+"s*", d.First[0][1], plainLR(firstTest, first), 1e-5)
		reference.Near(t, name+"s**", d.Second[1], plainLR(secondTest, second), 1e-4)
	}
}

func outside(a, span *mat.Dense) float64 {
	_, complement := estimators.Bases(span)
	var rest mat.Dense
	rest.Mul(complement.T(), a)
	return mat.Norm(&rest, 2) / mat.Norm(a, 2)
}

func TestTheUnrestrictedNullIsTrueAndKeepsATrueOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	noise := func(rows, cols int) *mat.Dense {
		a := mat.NewDense(rows, cols, nil)
		a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
		return a
	}
	turn := func(null estimators.Restriction, beta *mat.Dense) estimators.Restriction {
		var p lanes.Program
		turned := nearestTrueNull(&p, batch.Broadcast(null), lanes.Broadcast(beta))
		p.Run()
		p.Run()
		return turned.Lane(5)
	}
	for range 20 {
		beta, h := noise(6, 2), noise(6, 4)
		turned := turn(estimators.Restriction{Beta: h}, beta)
		reference.Near(t, "beta outside the turned H", outside(beta, turned.Beta), 0, 1e-10)
		turned = turn(estimators.Restriction{Vectors: []*mat.Dense{noise(6, 1), noise(6, 2), h}}, beta)
		for _, space := range turned.Vectors {
			var both mat.Dense
			var svd mat.SVD
			both.Augment(space, beta)
			svd.Factorize(&both, mat.SVDNone)
			if svd.Rank(1e-10) != estimators.Width(space)+1 {
				t.Errorf("a turned space of %d vectors does not meet beta in a line", estimators.Width(space))
			}
		}
		beta.Mul(h, noise(4, 2))
		turned = turn(estimators.Restriction{Beta: h}, beta)
		reference.Near(t, "the turn of a true H", outside(turned.Beta, h), 0, 1e-10)
	}
}

// The factor on the lanes is the one at the careful estimates, in any basis of the relations.
func TestEstimatedFactorsAreThoseOfTheCarefulEstimates(t *testing.T) {
	for _, h := range []Hypothesis{known, onBeta, {Rank: new(1)}} {
		set := reference.Load(t, "denmark")
		model := estimators.Model{Variables: set.Variables, Lags: 2, Deterministic: estimators.RestrictedTrend}
		test := must(h.Test(model, new(2), nil))
		tester := testerOn(test, set.Data)
		restrictions := map[Estimates]estimators.Restriction{Restricted: test.Null, Unrestricted: test.Alternative}
		for at, restriction := range restrictions {
			if h.Rank != nil && at == Unrestricted {
				continue
			}
			e, c := must(must(model.Fit(set.Data)).ML(restriction)), must(test.NewCorrection(at))
			if at == Unrestricted && e.Normalize() != nil {
				t.Fatal("beta cannot be normalised")
			}
			beta := e.Beta.Slice(0, 4, 0, test.Null.Rank).(*mat.Dense)
			careful := bartlett.Model{Alpha: e.Alpha, Beta: beta, Gamma: e.Gamma, Omega: e.Omega}
			want := c.factor(c.knownFirst(careful, e.Beta), 53)
			reference.Near(t, "the factor", c.Estimated(tester, 0).Value, want.Value, 1e-6)
		}
	}
}

func TestAFactorThatIsNotPositiveDoesNotReject(t *testing.T) {
	negative, singular, half := Factor{Value: -5.03}, Factor{Value: 2, Singular: true}, Factor{Value: 0.5}
	got := [3]float64{negative.Divide(9), singular.Divide(9), half.Divide(9)}
	if got != [3]float64{0, 0, 18} {
		t.Errorf("the corrected statistics are %v", got)
	}
}
