package bootstrap

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestPValuesByHandInEveryTail(t *testing.T) {
	first, second := []float64{1, 2, 3, 4, 5}, []float64{0.5, 2.5, 0.1, 1.5, 3.7}
	// Each tail gets signs under which the draws are the same evidence.
	signs := map[plan.Tail][]float64{
		plan.UpperTail: {1, 1, 1, 1, 1}, plan.LowerTail: {-1, -1, -1, -1, -1}, plan.BothTails: {-1, 1, 1, -1, 1},
	}
	wanted := map[float64][3]float64{
		3.5: {0.4, 0.8, 0.6}, 0: {1, 1, 1}, 9: {0, 0.4, 0}, 1.2: {0.8, 1, 1}, 5: {0.2, 0.6, 0.4},
	}
	for tail, sign := range signs {
		d := Draws{Tail: tail, First: [][]float64{nil}}
		for i := range sign {
			d.First[0], d.Second = append(d.First[0], sign[i]*first[i]), append(d.Second, sign[i]*second[i])
		}
		for size, want := range wanted {
			s := sign[0] * size
			fdb1, _ := d.FDB1(s)
			fdb2, _ := d.FDB2(s)
			got := [3]float64{d.P(s), fdb1, fdb2}
			if got != want {
				t.Errorf("s = %v in the %s tail gives %v, want %v", s, tail, got, want)
			}
		}
	}
}

// The standard error of each mean is a fortieth of a standard deviation.
func TestSchemesKeepTheMomentsOfTheResiduals(t *testing.T) {
	const T = 52
	stream := random.NewKey("residuals").Stream()
	residuals := mat.NewDense(2, T, nil)
	for i := 0; i < T; i += 2 {
		common, own := stream.Normal(), stream.Normal()
		residuals.SetCol(i, []float64{common, common + own})
		residuals.SetCol(i+1, []float64{-common, -common - own})
	}
	var covariance mat.SymDense
	var factor mat.Cholesky
	covariance.SymOuterK(1.0/T, residuals)
	factor.Factorize(&covariance)
	from := Residuals{Values: lanes.Broadcast(residuals), Root: lanes.Broadcast(factor.RawU().T())}
	for _, scheme := range Resample.Choices() {
		errors, streams := lanes.NewMatrix(2, T), random.Streams{}
		streams.Start(random.NewKey(scheme), 0)
		settings, err := Settings{Draws: 1, Errors: Scheme(scheme)}.Resolve(T)
		if err != nil {
			t.Fatal(err)
		}
		drawNumbers, period := settings.drawer(from, errors, &streams)
		var means, products, weights []float64
		for range 100 {
			drawNumbers()
			period.RunPeriods(0, T)
			for lane := range lanes.Width {
				e := errors.Lane(lane)
				means, products = append(means, e.At(0, lane)), append(products, mat.Dot(e.RowView(0), e.RowView(1))/T)
				weights = append(weights, math.Pow(e.At(1, lane)/residuals.At(1, lane), 4))
			}
		}
		mean, sd := stat.MeanStdDev(means, nil)
		reference.Near(t, scheme+": the mean", mean, 0, 4*sd/40)
		mean, sd = stat.MeanStdDev(products, nil)
		reference.Near(t, scheme+": the covariance", mean, covariance.At(0, 1), 4*sd/40+1e-12)
		kurtosis, isWild := map[Scheme]float64{Rademacher: 1, Mammen: 2, WildGaussian: 3}[Scheme(scheme)]
		if isWild {
			mean, sd = stat.MeanStdDev(weights, nil)
			reference.Near(t, scheme+": the weights' fourth moment", mean, kurtosis, 4*sd/40+1e-12)
		}
	}
}
