package surface

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Smooth lets independent fits borrow precision from each other. They belong to the distinct
// positive values n of a parameter, such as the number of variables. The limits, which must
// have one sign, are replaced by their weighted fit on
//
//	log |b0| = c0 + c1 log n + ... + c_degree (log n)^degree.
//
// The other coefficients move as their covariance with the limit implies, so the result is that
// of one regression under this restriction. The Misfit that is returned tests the restriction.
func Smooth(n []float64, fits []Fit, degree int) ([]Fit, Misfit, error) {
	if len(fits) <= degree+1 {
		return nil, Misfit{}, fmt.Errorf("a polynomial of degree %d needs %d values to smooth them, and there are %d",
			degree, degree+2, len(fits))
	}
	logN, logLimits := make([]float64, len(n)), make([]float64, len(n))
	variances := mat.NewDiagDense(len(n), nil)
	for i, f := range fits {
		limit := f.Surface[0]
		if limit*fits[0].Surface[0] <= 0 {
			return nil, Misfit{}, errors.New("the limits do not have one sign")
		}
		logN[i] = math.Log(n[i] / slices.Min(n))
		logLimits[i] = math.Log(math.Abs(limit))
		variances.SetDiag(i, f.Covariance.At(0, 0)/(limit*limit))
	}
	curve, err := fitPolynomial(logN, logLimits, variances, degree)
	if err != nil {
		return nil, Misfit{}, err
	}
	smoothed := make([]Fit, len(fits))
	for i, f := range fits {
		limit := math.Copysign(math.Exp(curve.AtInverse(logN[i])), f.Surface[0])
		smoothed[i] = f.withLimit(limit, limit*curve.SEAtInverse(logN[i]))
	}
	return smoothed, curve.Misfit, nil
}

// withLimit returns the fit given a better estimate of its limit. With g the
// regression of the coefficients' errors on that of the limit,
//
//	b' = b + g (limit - b0),    V' = V + g g' (se² - V00).
func (f Fit) withLimit(limit, se float64) Fit {
	variance := f.Covariance.At(0, 0)
	g := mat.NewVecDense(len(f.Surface), nil)
	better := Fit{Surface: slices.Clone(f.Surface), Covariance: &mat.SymDense{}, Misfit: f.Misfit}
	for i := range f.Surface {
		g.SetVec(i, f.Covariance.At(i, 0)/variance)
		better.Surface[i] += g.AtVec(i) * (limit - f.Surface[0])
	}
	better.Covariance.SymRankOne(f.Covariance, se*se-variance, g)
	return better
}
