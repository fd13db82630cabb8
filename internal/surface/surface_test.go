package surface

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func ExampleEstimate() {
	periods, quantiles := []int{25, 50, 100, 400}, []float64{-2.98, -2.92, -2.89, -2.868}
	variances := mat.NewDiagDense(4, []float64{1e-5, 1e-5, 1e-5, 1e-5})
	fit, _ := Estimate(periods, quantiles, variances, 1)
	fmt.Printf("limit %.3f (%.3f), at T = 60 %.3f\n", fit.At(0), fit.SE(0), fit.At(60))
	// Output: limit -2.860 (0.003), at T = 60 -2.910
}

// The reference is the textbook's (X'Ω⁻¹X)⁻¹X'Ω⁻¹y, with explicit inverses.
func TestEstimateIsGeneralisedLeastSquares(t *testing.T) {
	periods, y := []int{10, 20, 25, 50, 100}, mat.NewVecDense(5, []float64{4.1, 3.3, 3.4, 3.1, 2.9})
	omega, x := mat.NewSymDense(5, nil), mat.NewDense(5, 3, nil)
	for i, T := range periods {
		x.SetRow(i, []float64{1, 1 / float64(T), 1 / float64(T*T)})
		for j := range i + 1 {
			omega.SetSym(i, j, 0.01*float64((i+1)*(j+1))*math.Pow(0.6, float64(i-j)))
		}
	}
	var weights, covariance, b mat.Dense
	var e mat.VecDense
	must(t, weights.Inverse(omega))
	covariance.Product(x.T(), &weights, x)
	must(t, covariance.Inverse(&covariance))
	b.Product(&covariance, x.T(), &weights, y)
	e.MulVec(x, b.ColView(0))
	e.SubVec(y, &e)

	fit, err := Estimate(periods, y.RawVector().Data, omega, 2)
	must(t, err)
	reference.NearMatrix(t, "coefficients", mat.NewVecDense(3, fit.Surface), &b, 1e-9)
	reference.NearMatrix(t, "covariance", fit.Covariance, &covariance, 1e-9)
	reference.Near(t, "misfit", fit.Misfit.Statistic, mat.Inner(&e, &weights, &e), 1e-9)
	reference.Near(t, "p-value with 2 df", fit.Misfit.PValue(), math.Exp(-fit.Misfit.Statistic/2), 1e-12)
	at20 := x.RowView(1)
	reference.Near(t, "error at T = 20", fit.SEAtInverse(0.05), math.Sqrt(mat.Inner(at20, &covariance, at20)), 1e-9)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// After smoothing, every coefficient's error over its standard error must still be standard normal.
func TestSmoothingIsCalibrated(t *testing.T) {
	const trials, values, noise = 400, 10, 0.01
	periods, stream := []int{20, 40, 80, 400}, random.NewKey("smooth").Stream()
	truth := func(n float64) Surface { return Surface{-3 * math.Sqrt(n), -5 * n} }
	variances := mat.NewDiagDense(4, []float64{noise * noise, noise * noise, noise * noise, noise * noise})
	var squares [2]float64
	var misfit, gain float64
	for range trials {
		n, fits := make([]float64, values), make([]Fit, values)
		for i := range n {
			n[i] = float64(i + 1)
			var quantiles []float64
			for _, T := range periods {
				quantiles = append(quantiles, truth(n[i]).At(T)+noise*stream.Normal())
			}
			var err error
			fits[i], err = Estimate(periods, quantiles, variances, 1)
			must(t, err)
		}
		smoothed, test, err := Smooth(n, fits, 2)
		must(t, err)
		for power := range squares {
			z := (smoothed[5].Surface[power] - truth(6)[power]) / smoothed[5].SE(power)
			squares[power] += z * z / trials
		}
		misfit += test.Statistic / trials
		for i := range fits {
			gain += math.Pow(smoothed[i].SE(0)/fits[i].SE(0), 2) / trials
		}
	}
	reference.Near(t, "variance for the limit", squares[0], 1, 4*math.Sqrt(2.0/trials))
	reference.Near(t, "variance for b1", squares[1], 1, 4*math.Sqrt(2.0/trials))
	reference.Near(t, "mean misfit", misfit, values-3, 4*math.Sqrt(2.0*(values-3)/trials))
	reference.Near(t, "the ten limits keep the variance of three", gain, 3, 0.01)
}

const file = `b1,method,tail,probability,shortest,limit,limit_se,b1,b1_se,fit
2,ecm,lower,0.1,25,-2.9,0.1,-2,0.1,1
2,ecm,lower,0.05,25,-3.2,0.1,-4,0.1,
3,ecm,lower,0.05,30,-3.5,0.1,-5,0.1,
3,'-t,lower,0.05,30,-1,0.1,0,,
`

func TestReadAndChoose(t *testing.T) {
	tables, err := Read(file)
	must(t, err)
	for _, c := range []struct {
		where map[string]string
		want  string
	}{
		{where: map[string]string{"b1": "2.0"}, want: "25 [0.05 0.1] [-3.24 -2.92]"},
		{where: map[string]string{"method": "-t"}, want: "30 [0.05] [-1]"},
		{where: map[string]string{"b1": "3"}, want: "there are surfaces for method = ecm, -t; choose one"},
		{where: map[string]string{"b1": "4"}, want: "no surface has b1 = 4; the choice is 2, 3"},
		{where: map[string]string{"methd": "ecm"}, want: `unknown column "methd"`},
	} {
		table, err := Choose(tables, c.where)
		got := fmt.Sprintf("%v %v %.4g %v", table.Shortest, table.Probabilities, table.Quantiles(100), err)
		if !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s, want %s", c.where, got, c.want)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "expected a CSV file",
		"method,level,value\nt,0.05,1\n":    "expected a CSV file",
		"probability,b1\n0.05,1\n":          "expected a CSV file",
		"probability,limit\n":               "no row",
		"probability,limit\n5,1\n":          "line 2: the probability must lie between 0 and 1",
		"probability,limit\n0.1,NaN\n":      `line 2: limit is "NaN"`,
		"probability,limit\n0.1,1\n0.1,2\n": "line 3: an earlier line",
		"probability,limit\n0.1\n":          "line 2: wrong number of fields",
	} {
		_, err := Read(text)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(file)
	f.Fuzz(func(t *testing.T, text string) {
		tables, err := Read(text)
		if err != nil {
			return
		}
		for _, table := range tables {
			if len(table.Quantiles(50)) != len(table.Probabilities) || len(table.Probabilities) == 0 {
				t.Fatalf("the table %+v is not whole", table)
			}
		}
		_, err = Choose(tables, nil)
		if err != nil && len(tables) == 1 {
			t.Fatal(err)
		}
	})
}
