package system

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// fitted is a method with its result on one sample.
type fitted struct {
	*Method
	*Result
	t *testing.T
}

func fit(t *testing.T, model estimators.Model, sample *mat.Dense, o Options) fitted {
	t.Helper()
	m, err := New(model, o)
	if err != nil {
		t.Fatal(err)
	}
	res, err := m.Fit(sample)
	if err != nil {
		t.Fatal(err)
	}
	return fitted{m, res, t}
}

func (f fitted) read(names ...string) (estimates, ses []float64) {
	f.t.Helper()
	chosen, err := f.Coefficients(names...)
	if err != nil {
		f.t.Fatal(err)
	}
	for _, c := range chosen {
		estimate, se := f.Read(f.Result, c)
		estimates, ses = append(estimates, estimate), append(ses, se)
	}
	return estimates, ses
}

// rounds checks that the numbers print as wanted with the given unit in the last
// place. The book rounds some twice: .64346 becomes .6435 and then .644.
func rounds(t *testing.T, what string, got []float64, unit float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d numbers, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 0.55*unit) {
			t.Errorf("%s: number %d is %.10g, want %g", what, i+1, got[i], want[i])
		}
	}
}

func ratios(estimates, ses []float64) []float64 {
	out := make([]float64, len(ses))
	for i, se := range ses {
		if se > 0 {
			out[i] = estimates[i] / se
		}
	}
	return out
}

// german is the model of section 7.2.6, whose seasonal dummies are not centred.
func german(t *testing.T) (estimators.Model, *mat.Dense) {
	set := reference.Load(t, "e6")
	rows, _ := set.Data.Dims()
	sample := mat.NewDense(rows, 5, nil)
	sample.Copy(set.Data)
	for i := range rows {
		quarter := (set.Quarter + i) % 4
		if quarter < 3 {
			sample.Set(i, 2+quarter, 1)
		}
	}
	model := estimators.Model{Variables: set.Variables, Lags: 4, Deterministic: estimators.Constant}
	model.Exogenous = []string{"s1", "s2", "s3"}
	return model, sample
}

func american(t *testing.T, deterministic estimators.Deterministic) (estimators.Model, *mat.Dense) {
	set := reference.Load(t, "e3")
	return estimators.Model{Variables: set.Variables, Lags: 2, Deterministic: deterministic, Start: 3}, set.Data
}

var fisher = estimators.Restriction{Rank: 1, Known: mat.NewDense(2, 1, []float64{1, -4})}

func TestTable71(t *testing.T) {
	model, sample := german(t)
	shortRun := []string{"alpha", "gamma"}
	known := fit(t, model, sample, Options{Estimator: TwoStage, Restriction: fisher})
	ml := fit(t, model, sample, Options{Estimator: ML, Restriction: estimators.Restriction{Rank: 1}})
	for _, f := range []fitted{known, ml} {
		estimates, ses := f.read(shortRun...)
		rounds(t, "short run", estimates, 0.01,
			-.10, .16, .27, -.21, .07, -.34, -.02, -.22, 0, -.39, .22, -.11, .02, -.35)
		rounds(t, "t-ratios", ratios(estimates, ses), 0.1,
			-2.3, 3.8, 2.7, -1.4, .7, -2.4, -.2, -1.8, 0, -3.4, 2.3, -1.3, .2, -4.5)
		rounds(t, "t-ratios of C", ratios(f.read("phi")), 0.1, .4, .3, 1.8, -.1, 3.0, -7.5, -3.8, -3.6)
	}
	estimates, _ := known.read("phi")
	rounds(t, "C", estimates, 0.001, .001, .001, .009, 0, .010, -.034, -.018, -.016)
	estimates, ses := ml.read("beta")
	rounds(t, "ML beta", append(estimates, ses...), 1e-4, -3.9619, 0.6279)

	egls := fit(t, model, sample, Options{Estimator: EGLS, Restriction: estimators.Restriction{Rank: 1}})
	estimates, ses = egls.read("beta")
	rounds(t, "EGLS beta", append(estimates, ses...), 1e-4, -3.6309, 0.6093)
	estimates, _ = egls.read("alpha")
	rounds(t, "second-stage alpha", estimates, 1e-4, -0.1166, 0.1606)
	// The rest of the EGLS column is the first stage. The book has .26 for .2549.
	estimates, ses = fit(t, model, sample, Options{Estimator: LS}).read("pi.R.R", "pi.Dp.R", "gamma")
	rounds(t, "first stage", estimates, 0.01,
		-.14, .14, .29, -.16, .08, -.31, .01, -.19, .01, -.37, .25, -.09, .04, -.34)
	rounds(t, "its t-ratios", ratios(estimates, ses), 0.1,
		-2.8, 2.9, 2.9, -1.1, .8, -2.2, .1, -1.6, .1, -3.2, 2.6, -1.1, .4, -4.4)
}

func TestSubsetModelOfEquation739(t *testing.T) {
	model, sample := german(t)
	f := fit(t, model, sample, Options{Estimator: TwoStage, Restriction: fisher, Fixed: map[string]float64{
		"gamma1.Dp.R": 0, "gamma2.R.R": 0, "gamma2.Dp.R": 0, "gamma3.Dp.R": 0,
		"phi.R.constant": 0, "phi.R.s1": 0, "phi.R.s3": 0,
	}})
	estimates, ses := f.read("alpha", "gamma")
	rounds(t, "short run", estimates, 0.01, -.07, .17, .24, -.08, 0, -.31, 0, -.13, 0, -.37, .20, -.06, 0, -.34)
	rounds(t, "t-ratios", ratios(estimates, ses), 0.1,
		-3.1, 4.5, 2.5, -1.9, 0, -2.5, 0, -2.5, 0, -3.6, 2.1, -1.6, 0, -4.7)
	rounds(t, "t-ratios of C", ratios(f.read("phi")), 0.1, 0, 0, 2.8, 0, 3.0, -7.6, -3.8, -3.6)
	rounds(t, "omega", mat.DenseCopyOf(f.Omega).RawMatrix().Data, 1e-9, 2.6124e-5, -0.1456e-5, -0.1456e-5, 2.3133e-5)
	if estimates[4] != 0 || ses[4] != 0 {
		t.Errorf("a zero is %g with standard error %g", estimates[4], ses[4])
	}
}

// rowsOfLevels reads (nu, A_1, A_2) row by row, as Tables 7.2 and 7.3 print them.
func (f fitted) rowsOfLevels() (estimates, ses []float64) {
	for _, v := range f.Model.Variables {
		constant, _ := f.read("phi." + v)
		row, se := f.read("a1."+v, "a2."+v)
		estimates, ses = append(append(estimates, constant...), row...), append(ses, se...)
	}
	return estimates, ses
}

var unrestrictedLevels = []float64{
	.028, 1.307, .106, -.554, -.814, -.318, -.101, .318, 1.022,
	.129, .080, 1.045, -.177, .473, -.135, -.014, -.197, -.416,
	.096, .193, .068, .978, .284, -.248, -.035, .053, -.644,
	.030, .042, .042, .034, 1.065, -.064, -.027, .070, -.308,
}

func TestTable72(t *testing.T) {
	model, sample := american(t, estimators.Constant)
	estimates, ses := fit(t, model, sample, Options{Estimator: LS, CorrectDF: true}).rowsOfLevels()
	rounds(t, "LS", estimates, 0.001, unrestrictedLevels...)
	rounds(t, "LS errors", ses, 0.001,
		.070, .075, .107, .224, .070, .076, .115, .221, .083, .088, .126, .265, .083, .090, .136, .261,
		.077, .081, .116, .245, .077, .083, .125, .240, .038, .041, .058, .122, .038, .041, .063, .120)
	rankOne := Options{Estimator: ML, Restriction: estimators.Restriction{Rank: 1}}
	estimates, ses = fit(t, model, sample, rankOne).rowsOfLevels()
	rounds(t, "ML", estimates, 0.001,
		.041, 1.332, .098, -.556, -.838, -.346, -.091, .354, .969,
		.086, .071, 1.052, -.169, .549, -.099, -.039, -.239, -.286,
		.005, .179, .080, .991, .425, -.181, -.079, -.022, -.405,
		-.014, .037, .047, .041, 1.138, -.032, -.050, .033, -.186)
	rounds(t, "ML errors", ses, 0.001,
		.067, .073, .104, .216, .064, .073, .110, .207, .079, .086, .123, .256, .076, .087, .131, .245,
		.076, .082, .118, .245, .073, .083, .125, .235, .038, .041, .059, .122, .036, .042, .062, .117)
}

func TestTable73(t *testing.T) {
	model, sample := american(t, estimators.Constant)
	for prior, want := range map[Prior][]float64{
		{math.Inf(1), 1}: unrestrictedLevels,
		{1, .25}: {
			.061, 1.307, .021, -.514, -.465, -.331, -.009, .212, .679,
			.110, .060, 1.088, -.173, .283, -.108, -.060, -.162, -.238,
			.078, .119, .064, 1.060, .025, -.167, -.034, -.069, -.316,
			.029, .021, .029, .050, 1.044, -.043, -.014, .031, -.265,
		},
		{1, .01}: {
			.083, 1.550, .004, -.012, -.007, -.570, .002, 0, .004, // the book has -.002
			-.015, .005, 1.270, -.011, -.011, -.001, -.271, -.003, -.002,
			-.032, -.003, .008, 1.095, -.001, -.002, .002, -.216, -.001,
			-.016, -.003, .004, .002, 1.187, -.001, .001, 0, -.252,
		},
		{.01, .25}: {
			-.045, 1.009, .002, -.001, 0, -.003, 0, 0, 0,
			.018, .001, .999, -.001, -.002, 0, -.002, 0, 0,
			-.004, .001, 0, .993, -.001, 0, 0, -.002, 0,
			-.003, 0, 0, 0, .994, 0, 0, 0, -.002,
		},
	} {
		estimates, _ := fit(t, model, sample, Options{Estimator: Minnesota, Prior: prior}).rowsOfLevels()
		rounds(t, "posterior mean", estimates, 0.001, want...)
	}
}
