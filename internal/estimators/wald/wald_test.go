package wald

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestStatisticIsFreeOfUnits(t *testing.T) {
	for _, unit := range []float64{1, 1e-12, 1e12} {
		got, err := Of([]float64{unit, 2}, mat.NewSymDense(2, []float64{2 * unit * unit, unit, unit, 2}))
		// (1, 2) [2 1; 1 2]^-1 (1, 2)' is 2, and chi-squared(2) has the tail exp(-x/2).
		if err != nil || math.Abs(got.Statistic-2) > 1e-12 || math.Abs(got.PValue()-math.Exp(-1)) > 1e-12 {
			t.Errorf("unit %g: got %+v, %v", unit, got, err)
		}
	}
}

func TestSingularCovarianceIsAnError(t *testing.T) {
	for _, v := range [][]float64{{1, 1, 1, 1}, {0, 0, 0, 1}, {math.NaN(), 0, 0, 1}} {
		_, err := Of([]float64{1, 2}, mat.NewSymDense(2, v))
		if !errors.Is(err, ErrSingular) {
			t.Errorf("%v: got %v", v, err)
		}
	}
}

func TestTwoSided(t *testing.T) {
	got := TwoSided(-1.959963984540054)
	if math.Abs(got-0.05) > 1e-14 {
		t.Errorf("got %v, want 0.05", got)
	}
}
