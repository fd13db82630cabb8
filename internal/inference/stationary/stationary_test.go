package stationary

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

func noise(rng *rand.Rand, rows, cols int, size float64) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return size * rng.NormFloat64() }, a)
	return a
}

// sumsOfSquares returns S0 and S1 by least squares.
func sumsOfSquares(t *testing.T, null Test, x *mat.Dense) (s0, s1 *mat.SymDense) {
	p, k := null.shape()
	rows, _ := x.Dims()
	y, lags := x.Slice(k, rows, 0, p), mat.NewDense(rows-k, k*p, nil)
	e := mat.DenseCopyOf(y)
	for j, a := range null.Coefficients {
		var part mat.Dense
		lag := x.Slice(k-1-j, rows-1-j, 0, p)
		lags.Slice(0, rows-k, j*p, (j+1)*p).(*mat.Dense).Copy(lag)
		part.Mul(lag, a.T())
		e.Sub(e, &part)
	}
	var b, residuals mat.Dense
	if err := b.Solve(lags, y); err != nil {
		t.Fatal(err)
	}
	residuals.Mul(lags, &b)
	residuals.Sub(y, &residuals)
	s0, s1 = &mat.SymDense{}, &mat.SymDense{}
	s0.SymOuterK(1, e.T())
	s1.SymOuterK(1, residuals.T())
	return s0, s1
}

func TestLanesMatchLeastSquares(t *testing.T) {
	const T = 30
	rng := rand.New(rand.NewPCG(5, 1))
	var calculator bartlett.Calculator
	for trial := range 24 {
		p, k, known, scalar := 1+rng.IntN(4), 1+rng.IntN(3), trial%2 == 0, trial%3 == 0
		var null Test
		for range k {
			a := noise(rng, p, p, 0.1)
			rho := a.At(0, 0)
			if scalar {
				a.Zero()
				for i := range p {
					a.Set(i, i, rho)
				}
			}
			null.Coefficients = append(null.Coefficients, a)
		}
		var omega mat.SymDense
		var cholesky mat.Cholesky
		omega.SymOuterK(1, noise(rng, p, 3*p, 1))
		cholesky.Factorize(&omega)
		if known {
			null.Root = &mat.TriDense{}
			cholesky.LTo(null.Root)
		}
		tester, samples := null.NewTester(T), lanes.NewMatrix(k+T, p)
		for range 2 { // the second load must owe nothing to the first
			for lane := range lanes.Width {
				samples.SetLane(lane, noise(rng, k+T, p, 3))
			}
			tester.Load(samples.At)
		}
		for _, lane := range []int{0, 7, lanes.Width - 1} {
			s0, s1 := sumsOfSquares(t, null, samples.Lane(lane))
			want, at := T*math.Log(mat.Det(s0)/mat.Det(s1)), s0
			if known {
				var gap mat.Dense
				gap.Sub(s0, s1)
				if err := cholesky.SolveTo(&gap, &gap); err != nil {
					t.Fatal(err)
				}
				want, at = mat.Trace(&gap), &omega
			}
			got, err := tester.Statistic(lane)
			if err != nil || math.Abs(got-want) > 1e-9 {
				t.Errorf("trial %d: statistic %v, %v; want %v", trial, got, err, want)
			}
			b, errB := calculator.Autoregression(null.Coefficients, at, known)
			got, err = tester.Factor(lane)
			if errors.Join(err, errB) != nil || math.Abs(got-1-b/T) > 1e-12 {
				t.Errorf("trial %d: factor %v, %v; want %v, %v", trial, got, err, 1+b/T, errB)
			}
		}
	}
}

func TestARepeatedSeriesFailsItsLaneAlone(t *testing.T) {
	rng, samples := rand.New(rand.NewPCG(5, 2)), lanes.NewMatrix(21, 2)
	repeated := noise(rng, 21, 2, 1)
	samples.SetLane(0, repeated)
	repeated.SetCol(1, mat.Col(nil, 0, repeated))
	samples.SetLane(1, repeated)
	tester := Test{Coefficients: []*mat.Dense{mat.NewDense(2, 2, nil)}}.NewTester(20)
	tester.Load(samples.At)
	for lane, want := range []error{nil, errSingular, errSingular} {
		_, err := tester.Statistic(lane)
		if !errors.Is(err, want) {
			t.Errorf("lane %d: got %v, want %v", lane, err, want)
		}
	}
}
