package simultaneous

import (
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

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func solve(a, b mat.Matrix) *mat.Dense {
	var x mat.Dense
	return must(&x, x.Solve(a, b))
}

// stacked is the textbook estimator (X'(S⁻¹ ⊗ P)X)⁻¹ X'(S⁻¹ ⊗ P)y. It returns
// each equation's coefficients and the residual moments.
func stacked(y *mat.Dense, x []*mat.Dense, z *mat.Dense, s mat.Matrix) ([][]float64, *mat.Dense) {
	periods, p := y.Dims()
	starts := []int{0}
	for i := range x {
		starts = append(starts, starts[i]+estimators.Width(x[i]))
	}
	big := mat.NewDense(periods*p, starts[p], nil)
	for i := range x {
		big.Slice(i*periods, (i+1)*periods, starts[i], starts[i+1]).(*mat.Dense).Copy(x[i])
	}
	var weight, e mat.Dense
	weight.Kronecker(solve(s, estimators.Identity(p)), product(z, solve(z, estimators.Identity(periods))))
	long := mat.NewVecDense(periods*p, mat.DenseCopyOf(y.T()).RawMatrix().Data)
	b := solve(product(big.T(), &weight, big), product(big.T(), &weight, long))
	e.Sub(long, product(big, b))
	residuals := mat.NewDense(p, periods, e.RawMatrix().Data)
	coefficients := make([][]float64, p)
	for i := range x {
		coefficients[i] = b.RawMatrix().Data[starts[i]:starts[i+1]]
	}
	return coefficients, product(residuals, residuals.T())
}

func fitted(t *testing.T) *estimators.Fit {
	set := reference.Load(t, "denmark")
	return must(estimators.Model{Variables: set.Variables, Lags: 2, Deterministic: estimators.Constant}.Fit(set.Data))
}

func TestAgainstTheStackedSystem(t *testing.T) {
	fit := fitted(t)
	var first, z mat.Dense
	first.Augment(fit.DX.Slice(0, fit.T, 2, 4), fit.Z2)
	z.Augment(fit.Z1, fit.Z2)
	s := estimators.Identity(4)
	for _, estimator := range []Estimator{TwoStage, ThreeStage} {
		var want [][]float64
		want, s = stacked(fit.DX, []*mat.Dense{&first, &first, &z, &z}, &z, s)
		form := must((&System{Estimator: estimator, Rank: 2}).Estimate(fit))
		for i := range 2 {
			phi, pi := mat.NewVecDense(2, want[i][:2]), mat.NewVecDense(4, want[2+i][:4])
			reference.NearMatrix(t, string(estimator)+" phi", form.Phi.RowView(i), phi, 1e-5)
			reference.NearMatrix(t, string(estimator)+" pi", form.Pi.RowView(i), pi, 1e-5)
		}
	}
}

func TestFullInformationRewritesJohansen(t *testing.T) {
	fit := fitted(t)
	for rank := 1; rank < 4; rank++ {
		form := must((&System{Estimator: FullInformation, Rank: rank}).Estimate(fit))
		var pi mat.Dense
		pi.Stack(product(form.Phi, form.Pi), form.Pi)
		reference.NearMatrix(t, "alpha beta'", &pi, must(fit.ML(estimators.Restriction{Rank: rank})).Pi(), 1e-10)
	}
}
