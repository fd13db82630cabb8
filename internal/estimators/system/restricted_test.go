package system

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// span returns the matrix with the given columns.
func span(vectors ...[]float64) *mat.Dense {
	return mat.DenseCopyOf(reference.Rows(vectors).Dense().T())
}

func near(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	reference.NearMatrix(t, what, mat.NewVecDense(len(got), got), mat.NewVecDense(len(want), want), tolerance)
}

func TestMLMeetsTheReferenceUnderEveryRestriction(t *testing.T) {
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for i, want := range set.Tests {
			t.Run(fmt.Sprint(name, "/", i, "/", want.Kind), func(t *testing.T) {
				m := set.Model(want.Model)
				model := estimators.Model{
					Variables: set.Variables, Lags: m.Lags, Seasons: m.Seasons,
					Start: m.Lags + 1, Season: set.Quarter + m.Lags,
					Deterministic: estimators.Deterministic(estimators.None.Choices()[want.Case-1]),
				}
				r := estimators.Restriction{Rank: want.Rank, Known: want.Known.Dense()}
				r.Beta, r.Alpha = want.H.Dense(), want.A.Dense()
				for _, h := range want.Vectors {
					r.Vectors = append(r.Vectors, h.Dense())
				}
				if r.Vectors != nil {
					var err error
					r.Vectors, _, err = identify.Repair(model.Q(), r.Rank, r.Vectors)
					if err != nil {
						t.Fatal(err)
					}
				}
				f := fit(t, model, set.Data, Options{Estimator: ML, Restriction: r})
				reference.Near(t, "loglik", f.LogLikelihood, want.Loglik, 1e-6)
				reference.NearMatrix(t, "pi", f.Pi(), want.Pi.Dense(), 1e-4)
			})
		}
	}
}

// The values are those of gretl 2022c, from vecm and restrict --full. It divides
// by T less the whole number of free parameters per equation.
func TestStandardErrorsOfBetaMeetGretl(t *testing.T) {
	check := func(terms estimators.Deterministic, r estimators.Restriction, parameters float64, want ...float64) {
		t.Helper()
		model, sample := american(t, terms)
		_, ses := fit(t, model, sample, Options{Estimator: ML, Restriction: r}).read("beta")
		for i := range ses {
			ses[i] *= math.Sqrt(134 / (134 - parameters))
		}
		near(t, "standard errors", ses, 1e-4, want...)
	}
	check(estimators.RestrictedTrend, estimators.Restriction{Rank: 2}, 8,
		1.97057529, 2.47032634, 0.00103836178, 1.1003036, 1.37934794, 0.000579786627)
	check(estimators.RestrictedTrend, estimators.Restriction{Rank: 2, Vectors: []*mat.Dense{
		span([]float64{1, -1, 0, 0, 0}, []float64{0, 0, 0, 1, 0}, []float64{0, 0, 0, 0, 1}),
		span([]float64{0, 0, 1, 0, 0}, []float64{0, 0, 0, 1, 0}),
	}}, 7, 0.720709335, 0.000514528594, 0.0537908003)
	check(estimators.Constant, estimators.Restriction{
		Rank:  1,
		Beta:  span([]float64{1, 0, 0, 0}, []float64{0, 1, 0, 0}, []float64{0, 0, 1, -1}),
		Alpha: span([]float64{1, 0, 0, 0}, []float64{0, 1, 0, 0}, []float64{0, 0, 0, 1}),
	}, 6, 1.00510118, 35.3235169, 35.3235169)
}

// triangular has the relations x1 - 2 x3 + 2 x4 and x2 - x4, with correlated errors.
func triangular(T int) (estimators.Model, *mat.Dense) {
	stream := random.NewKey("triangular").Stream()
	sample := mat.NewDense(T, 4, nil)
	var u1, u2, x3, x4 float64
	for t := range T {
		e3, e4 := stream.Normal(), stream.Normal()
		u1, u2, x3, x4 = 0.5*u1+stream.Normal()+0.7*e3, 0.3*u2+stream.Normal()-0.5*e4, x3+e3, x4+e4
		sample.SetRow(t, []float64{u1 + 2*x3 - 2*x4, u2 + x4, x3, x4})
	}
	names := []string{"x1", "x2", "x3", "x4"}
	return estimators.Model{Variables: names, Lags: 2, Deterministic: estimators.RestrictedConstant}, sample
}

// EGLS and ML differ by a term that vanishes against their standard errors.
func TestEGLSMeetsMLInLongSamples(t *testing.T) {
	model, sample := triangular(5000)
	x1, x2, x4 := []float64{1, 0, 0, 0, 0}, []float64{0, 1, 0, 0, 0}, []float64{0, 0, 0, 1, 0}
	spread, constant := []float64{0, 0, 1, -1, 0}, []float64{0, 0, 0, 0, 1}
	for name, r := range map[string]estimators.Restriction{
		"free":    {Rank: 2},
		"beta":    {Rank: 2, Beta: span(x1, x2, spread, x4)},
		"known":   {Rank: 2, Known: span([]float64{0, 1, 0, -1, 0})},
		"vectors": {Rank: 2, Vectors: []*mat.Dense{span(x1, spread), span(x2, x4, constant)}},
	} {
		want, wantSE := fit(t, model, sample, Options{Estimator: ML, Restriction: r}).read("beta", "alpha")
		got, gotSE := fit(t, model, sample, Options{Estimator: EGLS, Restriction: r}).read("beta", "alpha")
		static, _ := fit(t, model, sample, Options{Estimator: TwoStage, Restriction: r}).read("beta", "alpha")
		for i := range want {
			reference.Near(t, name+": estimate", got[i], want[i], 0.1*wantSE[i])
			reference.Near(t, name+": standard error", gotSE[i], wantSE[i], 0.01*wantSE[i])
			reference.Near(t, name+": static estimate", static[i], want[i], 5*wantSE[i])
		}
	}
}

func TestUnitsDoNotMoveTRatios(t *testing.T) {
	model, sample := american(t, estimators.RestrictedTrend)
	var scaled mat.Dense
	scaled.Mul(sample, mat.NewDiagDense(4, []float64{1e9, 1e-6, 1, 1e4}))
	for _, estimator := range Estimator("").Choices() {
		o := Options{Estimator: Estimator(estimator), Restriction: estimators.Restriction{Rank: 2}}
		o.Prior = Prior{Lambda: 0.2, Theta: 0.5}
		if o.Estimator != Minnesota {
			o.Fixed = map[string]float64{"gamma1.lm1.rd": 0, "a2.rb.lgnp": 0}
		}
		near(t, estimator, ratios(fit(t, model, &scaled, o).read()), 1e-7, ratios(fit(t, model, sample, o).read())...)
	}
}

func TestFixedValuesHold(t *testing.T) {
	model, sample := american(t, estimators.Constant)
	fixed := map[string]float64{"a1.rd.rd": 0.9, "alpha1.rb": -0.01}
	f := fit(t, model, sample, Options{Estimator: ML, Restriction: estimators.Restriction{Rank: 1}, Fixed: fixed})
	estimates, ses := f.read("a1.rd.rd", "alpha1.rb")
	near(t, "fixed values", append(estimates, ses...), 1e-12, 0.9, -0.01, 0, 0)
	reference.Near(t, "A_1", f.Levels()[0].At(2, 2), 0.9, 1e-12)
}

func TestRandomWalksHaveNothingToEstimate(t *testing.T) {
	model, sample := american(t, estimators.None)
	model.Lags = 1
	for _, estimator := range []Estimator{ML, EGLS, TwoStage} {
		f := fit(t, model, sample, Options{Estimator: estimator})
		estimates, _ := f.read()
		if len(estimates) != 0 || !mat.Equal(f.Levels()[0], estimators.Identity(4)) {
			t.Errorf("%s gives %v", estimator, estimates)
		}
	}
}

func TestOptionsThatDoNotSuitAreRefused(t *testing.T) {
	model, sample := american(t, estimators.Constant)
	one := estimators.Restriction{Rank: 1}
	overlapping := estimators.Restriction{Rank: 2, Vectors: []*mat.Dense{
		span([]float64{1, 0, 0, 0}, []float64{0, 1, 0, 0}), span([]float64{0, 1, 0, 0}, []float64{0, 0, 1, -1}),
	}}
	for want, o := range map[string]Options{
		"imposes no rank": {
			Estimator: LS, Restriction: estimators.Restriction{Alpha: span([]float64{1, 0, 0, 0})},
		},
		"nonsingular block":     {Estimator: EGLS, Restriction: overlapping},
		"must be positive":      {Estimator: Minnesota},
		"cannot hold":           {Estimator: Minnesota, Fixed: map[string]float64{"gamma": 0}},
		`estimates no "gamma2"`: {Estimator: ML, Restriction: one, Fixed: map[string]float64{"gamma2": 0}},
		"fixed twice":           {Estimator: LS, Fixed: map[string]float64{"gamma": 0, "gamma1.rd.rd": 1}},
		"belongs to beta":       {Estimator: ML, Restriction: one, Fixed: map[string]float64{"beta1.rd": 0}},
		"repeat or contradict": {
			Estimator: ML, Restriction: one, Fixed: map[string]float64{"alpha1.rd": 0, "pi.rd.rb": 1},
		},
	} {
		m, err := New(model, o)
		if err == nil {
			_, err = m.Fit(sample)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
