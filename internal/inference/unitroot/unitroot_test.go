package unitroot

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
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

func statistic(d Design, y []float64) float64 { return must(must(NewRegression(d)).Test(y)) }

// autoregression returns n values of p(L)y = e, from zeros.
func autoregression(rng *rand.Rand, p polynomial, n int) []float64 {
	y := make([]float64, n)
	for t := range y {
		y[t] = rng.NormFloat64()
		for lag := 1; lag <= min(t, p.degree()); lag++ {
			y[t] -= p[lag] * y[t-lag]
		}
	}
	return y
}

func TestAgainstOtherPrograms(t *testing.T) {
	data := reference.Load(t, "e3").Data
	// ur.df and ca.po of urca 1.3-3.
	for terms, want := range [][2]float64{
		{2.32164817775, 0.763139957717},
		{1.06042758971, -1.42680946515},
		{0.30602429679, -2.0849921745},
	} {
		for i, lags := range []int{0, 3} {
			got := statistic(Design{Terms: terms, Lags: lags}, mat.Col(nil, 0, data))
			reference.Near(t, "Dickey-Fuller", got, want[i], 1e-8)
		}
	}
	reference.Near(t, "Phillips-Ouliaris", must((&PhillipsOuliaris{Bandwidth: 4}).Test(data)), 58.037319079, 1e-6)

	// coint of statsmodels 0.13.5.
	for i, want := range [][2]float64{{-1.7522235834, -4.17983465}, {-1.3420633478, -4.53775035}} {
		reference.Near(t, "Engle-Granger", must(must(NewEngleGranger(i+1, 2, TRatio)).Test(data)), want[0], 1e-8)
		points, _ := must(NewEngleGranger(i+1, 2, TRatio)).CriticalValues(4, 135)
		reference.Near(t, "its 5% point", points[1], want[1], 1e-7)
	}

	// The quarterly regression written out with seasonal dummies, in statsmodels' OLS.
	for fraction, want := range map[float64][3]float64{
		0:   {-2.4771514045, -4.3863977862, -7.5581904496},
		0.5: {-2.3970905532, -4.3438815270, -7.5566681811},
	} {
		for i, f := range []float64{0, 0.25, 0.5} {
			d := Design{Season: 4, Frequency: &f, Terms: 2, Lags: 1, Break: fraction}
			reference.Near(t, fmt.Sprint("frequency ", f), statistic(d, mat.Col(nil, 2, data)), want[i], 1e-8)
		}
	}
}

// Changing the sign of every other value turns frequency 0 into 1/2.
func TestMirrorImage(t *testing.T) {
	y := mat.Col(nil, 2, reference.Load(t, "e3").Data)
	mirrored := make([]float64, len(y))
	for i := range y {
		mirrored[i] = y[i] * float64(1-2*(i%2))
	}
	for _, s := range []Statistic{TRatio, Coefficient, Root} {
		for _, twoStep := range []bool{false, true} {
			d := Design{Lags: 2, TwoStep: twoStep, Statistic: s}
			want := statistic(d, y)
			d.Frequencies = []float64{0.5}
			reference.Near(t, string(s), statistic(d, mirrored), want, 1e-9)
		}
	}
}

// With one factor and no lags, the tested coefficient gives the root exactly.
func TestRootEqualsCoefficient(t *testing.T) {
	for _, f := range []float64{0, 1.0 / 6, 0.25, 0.5} {
		y := autoregression(rand.New(rand.NewPCG(1, 1)), factor(f), 200)
		d := Design{Frequencies: []float64{f}, Terms: 1, Statistic: Coefficient}
		want := statistic(d, y)
		d.Statistic = Root
		reference.Near(t, fmt.Sprint("frequency ", f), statistic(d, y), want, 1e-8)
	}
}

// Each design should reject 5% of the time at the tabulated point of Fuller
// (1976) or of Dickey, Hasza and Fuller (1984).
func TestSizeAtTabulatedPoints(t *testing.T) {
	const replications, periods = 2000, 400
	for name, c := range map[string]struct {
		design   Design
		shortRun polynomial
		point    float64
	}{
		"whole season":  {Design{Season: 2, Terms: 1}, polynomial{1}, -3.34},
		"frequency 1/3": {Design{Frequencies: []float64{1.0 / 3}, Terms: 1}, polynomial{1}, -3.34},
		"two steps": {
			Design{Frequencies: []float64{0.25}, Terms: 1, Lags: 1, TwoStep: true}, polynomial{1, 0.8}, -3.34,
		},
		"augmented coefficient": {Design{Terms: 1, Lags: 1, Statistic: Coefficient}, polynomial{1, -0.5}, -14.1},
	} {
		rng, test, rejections := rand.New(rand.NewPCG(2, 2)), must(NewRegression(c.design)), 0.0
		for range replications {
			if must(test.Test(autoregression(rng, test.null.times(c.shortRun), periods))) < c.point {
				rejections++
			}
		}
		reference.Near(t, name, rejections/replications, 0.05, 3.5*math.Sqrt(0.05*0.95/replications))
	}
}

// Two trends with autocorrelated increments hide among three series. The 5% point
// for two demeaned trends is -23.0 (Stock and Watson 1988).
func TestStockWatsonFindsAndFiltersTheTrends(t *testing.T) {
	const replications, periods = 1000, 800
	rng, rejections := rand.New(rand.NewPCG(3, 3)), 0.0
	test, y := StockWatson{Terms: 1, Lags: 1, Trends: 2, Root: 2}, mat.NewDense(periods, 3, nil)
	for range replications {
		y.SetCol(0, autoregression(rng, polynomial{1}, periods))
		for j := 1; j < 3; j++ {
			y.SetCol(j, autoregression(rng, factor(0).times(polynomial{1, -0.6}), periods))
		}
		if must(test.Test(y)) < -23.0 {
			rejections++
		}
	}
	reference.Near(t, "size", rejections/replications, 0.05, 3.5*math.Sqrt(0.05*0.95/replications))
}

func TestBadDesignsAndSamples(t *testing.T) {
	third := 1.0 / 3
	for want, d := range map[string]Design{
		"not both":          {Season: 4, Frequencies: []float64{0}},
		"no unit root at":   {Season: 4, Frequency: &third},
		"which one":         {Frequencies: []float64{0, 0.5}},
		"twice":             {Frequencies: []float64{0.25, 0.25}},
		"cycles per period": {Frequencies: []float64{2}},
		"needs a frequency": {Season: 4, Statistic: Root},
		"terms to break":    {Break: 0.5},
		"fraction":          {Break: 50, Terms: 1},
	} {
		_, err := NewRegression(d)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	test := must(NewRegression(Design{Terms: 1}))
	for want, y := range map[error][]float64{
		regress.ErrTooShort:  {1},
		regress.ErrCollinear: {2, 2, 2, 2, 2, 2},
		regress.ErrNotFinite: {1, 3, 2, math.Inf(1), 5, 4},
	} {
		_, err := test.Test(y)
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
