package nonparametric

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// series returns some of lm1, lgnp, rd and rb.
func series(t *testing.T, first, end int) *mat.Dense {
	data := reference.Load(t, "e3").Data
	return mat.DenseCopyOf(data.Slice(0, data.RawMatrix().Rows, first, end))
}

func TestTiesShareTheirRanks(t *testing.T) {
	x := []float64{7, -1, 7, 3, 7, 9}
	err := new(ranker).rank(x)
	if err != nil || !slices.Equal(x, []float64{4, 1, 4, 2, 4, 6}) {
		t.Errorf("got %v, %v", x, err)
	}
}

// The reference values in this file come from separate programs.
func TestRankStatistics(t *testing.T) {
	data, transformed := series(t, 0, 2), new(mat.Dense)
	transformed.Apply(func(_, j int, x float64) float64 { return math.Pow(x, float64(3+j)) }, data)
	for _, c := range []struct {
		Distance
		Correction
		want float64
	}{
		{Kappa, Uncorrected, 0.838235}, {Kappa, Variance, 1.304584}, {Kappa, Correlation, 1.324055},
		{Xi, Uncorrected, 0.087911}, {Xi, Variance, 0.212939}, {Xi, Correlation, 0.245976},
		{Residual, Variance, 0.201083},
	} {
		test := RankTest{Distance: c.Distance, Correction: c.Correction}
		for _, y := range []*mat.Dense{data, transformed} {
			reference.Near(t, fmt.Sprint(c), must(test.Test(y)), c.want, 1e-6)
		}
	}
}

func TestVarianceRatios(t *testing.T) {
	for i, want := range [][5]float64{
		{0.0988648, 9.9858, 91.5005, 272.5092, 931.1867},
		{0.0151796, 61.9072, 235.6300, 681.6244, 1988.5844},
	} {
		test := VarianceRatio{Terms: i + 1}
		reference.Near(t, "unit root", must(test.UnitRoot(series(t, 1, 2))), want[0], 1e-7)
		for q := 1; q <= 4; q++ {
			reference.Near(t, fmt.Sprint(q, " trends"), must(test.Trends(series(t, 0, 4), q)), want[q], 1e-4)
		}
	}
}

func TestLinearity(t *testing.T) {
	data, test := series(t, 0, 2), Linearity{Terms: 1, Lags: 1, Leads: 1}
	reference.Near(t, "ranks", must(test.Test(data, nil)), 1.07815248, 1e-7)
	reference.Near(t, "added", must(test.Test(data, series(t, 2, 4))), 37.76422885, 1e-7)
}

func TestDegenerateSamplesAreErrors(t *testing.T) {
	twins := mat.NewDense(5, 2, []float64{1, 2, 4, 8, 2, 4, 5, 10, 3, 6})
	for _, distance := range []Distance{Kappa, Xi, Residual} {
		_, err := (&RankTest{Distance: distance, Correction: Variance}).Test(twins)
		if !errors.Is(err, ErrConstantRanks) {
			t.Errorf("%s: got %v", distance, err)
		}
	}
	_, err := new(VarianceRatio).Trends(twins, 1)
	if !errors.Is(err, regress.ErrCollinear) {
		t.Errorf("variance ratio: got %v", err)
	}
	twins.Set(2, 1, math.NaN())
	_, err = (&RankTest{Distance: Xi}).Test(twins)
	if !errors.Is(err, regress.ErrNotFinite) {
		t.Errorf("NaN: got %v", err)
	}
}
