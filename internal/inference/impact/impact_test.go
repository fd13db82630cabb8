package impact

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/inference/twostep"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func column(x ...float64) *mat.Dense { return mat.NewDense(len(x), 1, x) }

func square(x ...float64) *mat.Dense {
	n := int(math.Sqrt(float64(len(x))))
	return mat.NewDense(n, n, x)
}

func bivariate(lags int) *estimators.Estimate {
	gamma := []*mat.Dense{square(0.3, 0, 0, 0.3), square(0.1, -0.2, 0.05, 0.1), square(-0.1, 0.1, 0, 0.15)}
	omega := mat.NewSymDense(2, []float64{1, 0, 0, 1})
	return &estimators.Estimate{Alpha: column(-0.2, 0.1), Beta: column(1, -1), Gamma: gamma[:lags-1], Omega: omega}
}

// integratedTwice has r = s = 1, with the beta, beta_1 and delta beta_2' below.
var beta, beta1, multi = column(1, -1, 0), column(1, 1, -2), column(0.5, 0.5, 0.5)

func integratedTwice(lags int) *estimators.Estimate {
	alpha := column(-0.2, 0.1, -0.1)
	loadings := estimators.Beside(alpha, column(-0.4, 0.3, 0), column(-0.1, -0.1, 0.2))
	gamma := estimators.Product(loadings, estimators.Beside(multi, beta, beta1).T())
	gamma.Add(gamma, estimators.Identity(3))
	omega := mat.NewSymDense(3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1})
	e := &estimators.Estimate{Alpha: alpha, Beta: beta, Gamma: []*mat.Dense{gamma}, Omega: omega}
	for lag := range lags - 2 {
		upsilon := square(0.2, 0, 0.05, -0.05, 0.1, 0, 0, 0.1, -0.1)
		upsilon.Scale(1/float64(lag+1), upsilon)
		e.Gamma[lag].Add(e.Gamma[lag], upsilon)
		upsilon.Scale(-1, upsilon)
		e.Gamma = append(e.Gamma, upsilon)
	}
	return e
}

func noise(key random.Key, rows, cols int) *mat.Dense {
	stream, m := key.Stream(), mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return stream.Normal() }, m)
	return m
}

func TestFactorsOfAKnownProcess(t *testing.T) {
	want := square(10.0/21-1, 20.0/21, -2.0/3, 10.0/21, 20.0/21-1, 1.0/3, 10.0/3, -10.0/3, 10.0/3-1)
	reference.NearMatrix(t, "F", must(OfI1(bivariate(2))), want, 1e-14)
	_, err := OfStationary([]*mat.Dense{square(1)})
	if !errors.Is(err, ErrUnitRoot) {
		t.Errorf("a random walk gives %v", err)
	}
	_, err = OfStationary(bivariate(3).Levels())
	if !errors.Is(err, ErrUnitRoot) {
		t.Errorf("a cointegrated VAR in levels gives %v", err)
	}
	_, err = OfI1(integratedTwice(3))
	if !errors.Is(err, ErrUnitRoot) {
		t.Errorf("an I(2) process taken as I(1) gives %v", err)
	}
	for _, s := range []int{0, 2} {
		_, err := OfI2(integratedTwice(2), s)
		if !errors.Is(err, ErrTrends) {
			t.Errorf("s = %d gives %v", s, err)
		}
	}
}

// path gives the differences of some order of a series, some periods before t.
type path struct {
	x *mat.Dense
	t int
}

func (p path) at(order, lag int) *mat.Dense {
	if order == 0 {
		return mat.DenseCopyOf(p.x.RowView(p.t - lag))
	}
	d := p.at(order-1, lag)
	d.Sub(d, p.at(order-1, lag+1))
	return d
}

// sumsForecasts checks F against its definition, on forecasts of the levels from
// an arbitrary past.
func sumsForecasts(t *testing.T, f *mat.Dense, v dynamics.VAR, state func(path) []*mat.Dense) {
	t.Helper()
	const past, steps = 8, 250
	p := v.Omega.SymmetricDim()
	history := noise(random.NewKey("past"), past, p)
	var x mat.Dense
	x.Stack(history, v.Continue(history, mat.NewDense(steps, p, nil)))
	stacked := func(t int) *mat.Dense {
		var all []float64
		for _, part := range state(path{&x, t}) {
			all = append(all, part.RawMatrix().Data...)
		}
		return column(all...)
	}
	sum := stacked(past)
	for h := 1; h < steps; h++ {
		sum.Add(sum, stacked(past+h))
	}
	reference.NearMatrix(t, "F s", estimators.Product(f, stacked(past-1)), sum, 1e-6)
}

func TestFactorsSumTheForecasts(t *testing.T) {
	stable := dynamics.VAR{A: bivariate(4).Gamma, Omega: bivariate(1).Omega}
	levels := func(x path) []*mat.Dense { return []*mat.Dense{x.at(0, 0), x.at(0, 1), x.at(0, 2)} }
	sumsForecasts(t, must(OfStationary(stable.A)), stable, levels)
	for lags := 1; lags <= 4; lags++ {
		one, two := bivariate(lags), integratedTwice(lags+1)
		sumsForecasts(t, must(OfI1(one)), dynamics.Levels(one), func(x path) []*mat.Dense {
			state := []*mat.Dense{x.at(1, 0), estimators.Product(one.Beta.T(), x.at(0, 1))}
			for lag := 1; lag <= lags-2; lag++ {
				state = append(state, x.at(1, lag))
			}
			return state
		})
		sumsForecasts(t, must(OfI2(two, 1)), dynamics.Levels(two), func(x path) []*mat.Dense {
			equilibrium := estimators.Product(beta.T(), x.at(0, 2))
			equilibrium.Add(equilibrium, estimators.Product(multi.T(), x.at(1, 1)))
			growth := estimators.Product(estimators.Beside(beta, beta1).T(), x.at(1, 1))
			state := []*mat.Dense{x.at(2, 0), growth, equilibrium}
			for lag := 1; lag <= lags-2; lag++ {
				state = append(state, x.at(2, lag))
			}
			return state
		})
	}
}

// In long samples the t-ratios of the first row and column are standard normal,
// so the mean of their squares is 1 with the standard error sqrt(2/n).
func TestStandardErrorsMatchTheSpread(t *testing.T) {
	endtoend.NeedFull(t, "it fits 2,000 long samples")
	const T, replications = 6000, 400 // A standard error that is off by a sixth fails.
	var e Estimator
	type design struct {
		v        dynamics.VAR
		truth    *mat.Dense
		estimate func(*estimators.Fit) (Factors, error)
	}
	stable := dynamics.VAR{A: bivariate(3).Gamma, Omega: bivariate(1).Omega}
	designs := map[string]design{"stationary": {v: stable, truth: must(OfStationary(stable.A)), estimate: e.Stationary}}
	byML := func(fit *estimators.Fit) (Factors, error) {
		ml := must(fit.ML(estimators.Restriction{Rank: 1}))
		if err := ml.Normalize(); err != nil {
			return Factors{}, err
		}
		return e.I1(fit, ml.Beta)
	}
	inTwoSteps := func(fit *estimators.Fit) (Factors, error) {
		return e.I2(fit, must(new(twostep.Analyzer).Analyze(fit, 1)), 1)
	}
	for _, lags := range []int{1, 3} {
		one, two := bivariate(lags), integratedTwice(lags+1)
		nameOne, nameTwo := fmt.Sprint("I(1), k = ", lags), fmt.Sprint("I(2), k = ", lags+1)
		designs[nameOne] = design{v: dynamics.Levels(one), truth: must(OfI1(one)), estimate: byML}
		designs[nameTwo] = design{v: dynamics.Levels(two), truth: must(OfI2(two, 1)), estimate: inTwoSteps}
	}
	for name, d := range designs {
		p := d.v.Omega.SymmetricDim()
		model := estimators.Model{Variables: make([]string, p), Lags: len(d.v.A)}
		model.Deterministic = estimators.RestrictedTrend
		squares := mat.NewDense(estimators.Width(d.truth), 2, nil)
		for n := range replications {
			sample := d.v.Continue(mat.NewDense(model.Lags, p, nil), noise(random.NewKey(name).Child(uint64(n)), T, p))
			got := must(d.estimate(must(model.Fit(sample))))
			square := func(i, j int) float64 { return math.Pow((got.F.At(i, j)-d.truth.At(i, j))/got.SE.At(i, j), 2) }
			squares.Apply(func(i, side int, sum float64) float64 {
				return sum + square(i*side, i*(1-side))/replications
			}, squares)
		}
		for i, mean := range squares.RawMatrix().Data {
			reference.Near(t, fmt.Sprint(name, ": mean square ", i), mean, 1, 4*math.Sqrt(2.0/replications))
		}
	}
}
