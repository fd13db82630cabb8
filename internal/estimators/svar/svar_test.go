package svar

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func covariance(impact mat.Matrix) *mat.SymDense {
	var omega mat.SymDense
	omega.SymOuterK(1, impact)
	return &omega
}

func TestLongRunRecoversTheShocks(t *testing.T) {
	first, second := mat.NewDense(2, 2, []float64{0.7, 0.1, 0.2, 0.1}), mat.NewDense(2, 2, []float64{-0.2, 0, 0, 0.3})
	levels := []*mat.Dense{first, second}
	want := mat.NewDense(2, 2, []float64{0.9, -0.15, 0.2, 0.9})
	impact, longRun, err := LongRun(levels, covariance(want))
	if err != nil {
		t.Fatal(err)
	}
	reference.NearMatrix(t, "impact", impact, want, 1e-13)
	reference.NearMatrix(t, "long run", longRun, mat.NewDense(2, 2, []float64{2, 0, 1, 1.5}), 1e-13)
	_, _, err = LongRun([]*mat.Dense{estimators.Identity(2)}, covariance(want))
	if !errors.Is(err, ErrUnitRoot) {
		t.Errorf("random walks: got %v", err)
	}
}

func TestChain(t *testing.T) {
	// Each error is half the one before plus its own shock.
	omega := covariance(mat.NewDense(4, 4, []float64{1, 0, 0, 0, 0.5, 1, 0, 0, 0.25, 0.5, 1, 0, 0.125, 0.25, 0.5, 1}))
	for _, order := range [][]int{{0, 1, 2, 3}, {3, 2, 1, 0}} {
		lr, err := Chain(omega, order, 100)
		if err != nil || math.Abs(lr) > 1e-12 {
			t.Errorf("order %v: got %v, %v for a true chain", order, lr, err)
		}
	}
	// A chain of three has one restriction, so LR = -T ln(1 - r²).
	lr, err1 := Chain(omega, []int{1, 0, 2}, 100)
	r, err2 := PartialCorrelation(omega, 1, 2, []int{0})
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	reference.Near(t, "partial correlation", r, 0.5/math.Sqrt(1.25), 1e-14)
	reference.Near(t, "false chain", lr, -100*math.Log(1-r*r), 1e-11)
	_, err := Chain(mat.NewSymDense(3, nil), []int{0, 1, 2}, 100)
	if !errors.Is(err, ErrSingular) {
		t.Errorf("no variance: got %v", err)
	}
}
