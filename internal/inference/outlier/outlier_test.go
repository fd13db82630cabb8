package outlier

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var all = []Kind{Additive, Innovational, Transient}

func estimate(t *testing.T) *estimators.Estimate {
	set := reference.Load(t, "e6")
	model := estimators.Model{Variables: set.Variables, Lags: 3, Deterministic: estimators.Constant}
	return must(must(model.Fit(set.Data)).ML(estimators.Restriction{Rank: 2}))
}

// Residuals that an outlier alone has caused are explained in full by its own
// kind, and by no other.
func TestEachKindExplainsItsOwnResiduals(t *testing.T) {
	const row, decay = 40, 0.9
	size := mat.NewVecDense(2, []float64{0.04, -0.03})
	for i, kind := range all {
		e := estimate(t)
		periods, _ := e.Residuals.Dims()
		var chol mat.Cholesky
		chol.Factorize(e.Omega)
		moved := func(j int) float64 {
			if j == 0 || j > 0 && kind == Transient {
				return math.Pow(decay, float64(j))
			}
			return 0
		}
		var want float64
		for s := range periods {
			var residual, effect, weighted mat.VecDense
			residual.ScaleVec(moved(s-row), size)
			for lag, a := range e.Levels() {
				effect.MulVec(a, size)
				if kind != Innovational {
					residual.AddScaledVec(&residual, -moved(s-row-lag-1), &effect)
				}
			}
			e.Residuals.SetRow(s, residual.RawVector().Data)
			want += mat.Dot(&residual, must(&weighted, chol.SolveVecTo(&weighted, &residual)))
		}
		test := Test{Row: row, Decay: decay}
		reference.Near(t, string(kind), must(test.LM(e, kind)), want, 1e-9)
		reference.Near(t, "joint", must(test.LM(e, all...)), want, 1e-9)
		got := must(test.Identify(e, all))
		if got != i {
			t.Errorf("%s was taken for %s", kind, all[got])
		}
	}
}

func TestKindsCoincideInTheLastPeriod(t *testing.T) {
	e := estimate(t)
	test := Test{Row: e.Residuals.RawMatrix().Rows - 1, Decay: 0.9}
	for _, kind := range all {
		reference.Near(t, string(kind), must(test.LM(e, kind)), must(test.LM(e, Innovational)), 1e-12)
	}
	_, err := test.LM(e, all...)
	if !errors.Is(err, ErrIndistinct) {
		t.Errorf("joint test: got %v", err)
	}
}
