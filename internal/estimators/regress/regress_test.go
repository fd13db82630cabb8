package regress

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func noise(seed uint64, rows, cols int) *Columns {
	rng, c := rand.New(rand.NewPCG(seed, 1)), new(Columns).Reset(0, rows)
	for range cols {
		col := c.Add()
		for i := range col {
			col[i] = rng.NormFloat64()
		}
	}
	return c
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func inverse(t *testing.T, a mat.Matrix) *mat.Dense {
	t.Helper()
	var m mat.Dense
	if err := m.Inverse(a); err != nil {
		t.Fatal(err)
	}
	return &m
}

// agree checks a fit against the normal equations with h as instruments for x.
func agree(t *testing.T, ls *LeastSquares, y, x, h mat.Matrix) {
	t.Helper()
	inv := inverse(t, product(h.T(), x))
	b := product(inv, h.T(), y)
	var e mat.Dense
	e.Sub(y, product(x, b))
	ee := product(e.T(), &e)
	for name, pair := range map[string][2]mat.Matrix{
		"coefficients": {ls.Coefficients(), b}, "residuals": {ls.Residuals(), &e},
		"inverse": {ls.Inverse(), inv}, "moments": {ls.Covariance(1), ee},
	} {
		if !mat.EqualApprox(pair[0], pair[1], 1e-9) {
			t.Errorf("%s differ from the normal equations", name)
		}
	}
	n, k := x.Dims()
	for i := range k {
		want := b.At(i, 1) / math.Sqrt(inv.At(i, i)*ee.At(1, 1)/float64(n-k))
		got := ls.TRatio(i, 1)
		if math.Abs(got-want) > 1e-9 {
			t.Errorf("t-ratio %d = %v, want %v", i, got, want)
		}
	}
}

func TestFitsSolveTheNormalEquations(t *testing.T) {
	var ls LeastSquares
	var ts TwoStage
	for _, k := range []int{5, 1, 3} {
		y, x, z := noise(1, 30+k, 2), noise(2, 30+k, k), noise(3, 30+k, k+2)
		if err := errors.Join(ls.Fit(y, x), ts.Fit(y, x, z)); err != nil {
			t.Fatal(err)
		}
		agree(t, &ls, y, x, x)
		agree(t, &ts.LeastSquares, y, x, product(z, inverse(t, product(z.T(), z)), z.T(), x))
		total := ls.SumOfSquares(0)
		for i := range k {
			total += ls.Explained(i, 0)
		}
		want := Dot(y.Col(0), y.Col(0))
		if math.Abs(total-want) > 1e-10 {
			t.Errorf("explained and residual squares add to %v, want %v", total, want)
		}
	}
}

func TestIllConditionedPolynomial(t *testing.T) {
	x, y := new(Columns).Reset(0, 21).Polynomial(6), new(Columns).Reset(0, 21)
	y.Add()
	for j := range 6 {
		subtract(y.Col(0), -1, x.Col(j))
	}
	var ls LeastSquares
	if err := ls.Fit(y, x); err != nil {
		t.Fatal(err)
	}
	for j := range 6 {
		got := ls.Coefficient(j, 0)
		if math.Abs(got-1) > 1e-8 {
			t.Errorf("coefficient of t^%d = %v, want 1", j, got)
		}
	}
}

func TestFailuresAreErrors(t *testing.T) {
	broken := noise(1, 9, 1)
	broken.Col(0)[4] = math.NaN()
	for _, c := range []struct {
		y, x *Columns
		want error
	}{
		{noise(1, 9, 1), noise(2, 9, 2).Append(noise(2, 9, 1)), ErrCollinear},
		{noise(1, 3, 1), noise(2, 3, 3), ErrTooShort},
		{broken, noise(2, 9, 2), ErrNotFinite},
		{noise(2, 9, 1), broken, ErrNotFinite},
		{noise(2, 9, 1), noise(2, 9, 0), nil},
	} {
		err := new(LeastSquares).Fit(c.y, c.x)
		if !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}

func TestColumns(t *testing.T) {
	y := mat.NewDense(5, 1, []float64{1, 4, 9, 16, 25})
	got := new(Columns).Reset(2, 4).Lags(y, 0, 1).Differences(y, -1, -1)
	got.Series(y.RawMatrix().Data, 2).Polynomial(2).Seasons(2)
	want := mat.NewDense(2, 7, []float64{9, 4, 7, 1, 1, 1, 0.5, 16, 9, 9, 4, 1, 2, -0.5})
	if !mat.Equal(got, want) {
		t.Errorf("got\n%v", mat.Formatted(got))
	}
}

func TestRefittingAllocatesNothing(t *testing.T) {
	y, x := noise(1, 50, 2), noise(2, 50, 4)
	var ls LeastSquares
	n := testing.AllocsPerRun(5, func() {
		if err := ls.Fit(y, x); err != nil {
			t.Fatal(err)
		}
		ls.Inverse()
		ls.Covariance(50)
		ls.Coefficients()
	})
	if n != 0 {
		t.Errorf("%v allocations per fit", n)
	}
}
