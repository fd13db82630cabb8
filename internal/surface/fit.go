package surface

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Fit is an estimated surface.
type Fit struct {
	Surface
	// Covariance is that of the coefficients.
	Covariance *mat.SymDense
	Misfit     Misfit
}

// SE returns the standard error of the coefficient of 1/T to a power.
func (f Fit) SE(power int) float64 { return math.Sqrt(f.Covariance.At(power, power)) }

// SEAtInverse returns the standard error of the fitted quantile where 1/T is x.
func (f Fit) SEAtInverse(x float64) float64 {
	regressors := powers([]float64{x}, len(f.Surface)-1).RowView(0)
	return math.Sqrt(mat.Inner(regressors, f.Covariance, regressors))
}

// Misfit is the minimum e'Ω⁻¹e of generalised least squares. If the fitted
// form is right, it is chi-squared with DF degrees of freedom.
type Misfit struct {
	Statistic float64
	DF        int
}

// PValue is that of the test of fit. It is NaN if no degree of freedom is left.
func (m Misfit) PValue() float64 {
	if m.DF == 0 {
		return math.NaN()
	}
	return distuv.ChiSquared{K: float64(m.DF)}.Survival(m.Statistic)
}

// Estimate fits quantiles on the powers of 1/T up to degree, by generalised least squares.
// There is one quantile for each sample size in periods, and covariance is that of their
// simulation errors. It fails if there are too few sizes, or if covariance is singular.
func Estimate(periods []int, quantiles []float64, covariance mat.Symmetric, degree int) (Fit, error) {
	if len(periods) <= degree {
		return Fit{}, fmt.Errorf("a surface of degree %d needs %d sample sizes, and there are %d",
			degree, degree+1, len(periods))
	}
	// Regressors from 0 to 1 keep the problem well conditioned.
	shortest := float64(slices.Min(periods))
	x := make([]float64, len(periods))
	for i, T := range periods {
		x[i] = shortest / float64(T)
	}
	f, err := fitPolynomial(x, quantiles, covariance, degree)
	if err != nil {
		return Fit{}, err
	}
	for i := range f.Surface {
		f.Surface[i] *= math.Pow(shortest, float64(i))
		for j := range i + 1 {
			f.Covariance.SetSym(i, j, f.Covariance.At(i, j)*math.Pow(shortest, float64(i+j)))
		}
	}
	return f, nil
}

// powers has the row 1, x, x², ... for each x.
func powers(x []float64, degree int) *mat.Dense {
	m := mat.NewDense(len(x), degree+1, nil)
	m.Apply(func(i, j int, _ float64) float64 { return math.Pow(x[i], float64(j)) }, m)
	return m
}

// fitPolynomial regresses y on the powers of x, by generalised least squares.
func fitPolynomial(x, y []float64, covariance mat.Symmetric, degree int) (Fit, error) {
	var errorsRoot mat.Cholesky
	var whitening mat.TriDense
	if !errorsRoot.Factorize(covariance) || whitening.InverseTri(errorsRoot.RawU()) != nil {
		return Fit{}, errors.New("the errors of the simulated quantiles have a singular covariance")
	}
	var regressors, solver mat.Dense
	var target, coefficients, residuals mat.VecDense
	regressors.Mul(whitening.T(), powers(x, degree))
	target.MulVec(whitening.T(), mat.NewVecDense(len(y), y))

	// The solver is the pseudo-inverse (X'X)⁻¹X', so its square is the covariance (X'X)⁻¹.
	identity := mat.NewDiagDense(len(x), slices.Repeat([]float64{1}, len(x)))
	if err := solver.Solve(&regressors, identity); err != nil {
		return Fit{}, fmt.Errorf("the points lie too close together for a polynomial of degree %d", degree)
	}
	coefficients.MulVec(&solver, &target)
	residuals.MulVec(&regressors, &coefficients)
	residuals.SubVec(&target, &residuals)

	f := Fit{Surface: coefficients.RawVector().Data, Covariance: &mat.SymDense{}}
	f.Covariance.SymOuterK(1, &solver)
	if len(x) > degree+1 {
		f.Misfit = Misfit{Statistic: mat.Dot(&residuals, &residuals), DF: len(x) - degree - 1}
	}
	return f, nil
}
