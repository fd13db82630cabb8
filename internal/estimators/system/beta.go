package system

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrUnconverged occurs when separate restrictions on the vectors leave the likelihood without a clear maximum.
var ErrUnconverged = errors.New("the switching algorithm did not converge")

// likelihood returns the ML estimate of beta, and the covariance of its free elements.
func (m *Method) likelihood(fit *estimators.Fit) (beta *mat.Dense, covariance *mat.SymDense, err error) {
	maximum, err := fit.Maximize(m.Restriction)
	if err != nil {
		return nil, nil, err
	}
	if maximum.Unconverged {
		return nil, nil, ErrUnconverged
	}
	r1, err := m.levelResiduals(fit)
	if err != nil {
		return nil, nil, err
	}
	scale := make([]float64, fit.Q())
	for i := range scale {
		scale[i] = mat.Norm(r1.ColView(i), 2)
	}
	maximum.Beta, err = m.vectors.rotate(maximum.Beta, scale)
	if err != nil {
		return nil, nil, err
	}
	e := fit.Estimate(m.Restriction, maximum)
	precision, err := inverse(e.Omega)
	if err != nil {
		return nil, nil, err
	}
	covariance, err = m.vectors.covariance(estimators.Product(e.Alpha.T(), precision, e.Alpha), r1, m.inflation(fit))
	return maximum.Beta, covariance, err
}

// generalised returns the EGLS estimate of beta, and its covariance
// (equations 7.2.16 and 7.3.3). It minimises
//
//	tr Omega^-1 (Pi - alpha beta') R1'R1 (Pi - alpha beta')'
//
// over beta, where Pi and Omega come from LS, and alpha from the columns of Pi
// that belong to the fixed rows of beta.
func (m *Method) generalised(fit *estimators.Fit) (beta *mat.Dense, covariance *mat.SymDense, err error) {
	p, q, r := fit.P(), fit.Q(), m.Restriction.Rank
	if err := m.ls.Fit(fit.DX, shortRun(m.z.Reset(0, fit.T).Append(fit.Z1), fit)); err != nil {
		return nil, nil, err
	}
	piT := mat.DenseCopyOf(m.ls.Coefficients().Slice(0, q, 0, p))
	precision, err := inverse(m.ls.Covariance(fit.T))
	if err != nil {
		return nil, nil, err
	}
	fixed := m.vectors.fixed()
	block, piBlock := mat.NewDense(r, r, nil), mat.NewDense(r, p, nil)
	for i, row := range m.vectors.fixedRows() {
		block.SetRow(i, fixed.RawRowView(row))
		piBlock.SetRow(i, piT.RawRowView(row))
	}
	var alphaT mat.Dense
	if err := alphaT.Solve(block, piBlock); err != nil {
		return nil, nil, ErrNormalization
	}
	r1, err := m.levelResiduals(fit)
	if err != nil {
		return nil, nil, err
	}
	covariance, err = m.vectors.covariance(estimators.Product(&alphaT, precision, alphaT.T()), r1, m.inflation(fit))
	if covariance == nil {
		return fixed, nil, err
	}
	piT.Sub(piT, estimators.Product(fixed, &alphaT))
	score := estimators.Product(&alphaT, precision, piT.T(), r1.T(), r1)
	phi := estimators.Product(covariance, m.vectors.directions().T(), mat.NewVecDense(r*q, score.RawMatrix().Data))
	phi.Scale(1/m.inflation(fit), phi)
	return m.vectors.at(phi.RawMatrix().Data), covariance, nil
}

// static regresses the fixed part of each relation at time t on its free part
// and d2 (Stock 1987). The standard errors are those of a regression with
// independent errors and exogenous regressors, which this one rarely is.
func (m *Method) static(fit *estimators.Fit) (beta *mat.Dense, covariance *mat.SymDense, err error) {
	q := fit.Q()
	now := mat.DenseCopyOf(fit.Z1)
	levels := now.Slice(0, fit.T, 0, fit.P()).(*mat.Dense)
	levels.Add(levels, fit.DX)
	beta, covariance = m.vectors.fixed(), &mat.SymDense{}
	for i, v := range m.vectors {
		n := len(v.free)
		if n == 0 {
			continue
		}
		m.y.Reset(0, fit.T).Append(estimators.Product(now, mat.NewVecDense(q, v.fixed)))
		directions := normalForm{v}.directions()
		free := estimators.Product(now, directions)
		free.Scale(-1, free)
		m.z.Reset(0, fit.T).Append(free)
		terms := len(fit.PhiNames())
		if terms > 0 {
			m.z.Append(fit.Z2.Slice(0, fit.T, 0, terms))
		}
		if err := m.ls.Fit(&m.y, &m.z); err != nil {
			return nil, nil, err
		}
		beta.SetCol(i, v.at(mat.Col(nil, 0, m.ls.Coefficients())))
		before := covariance.SymmetricDim()
		covariance = covariance.GrowSym(n).(*mat.SymDense)
		own := covariance.SliceSym(before, before+n).(*mat.SymDense)
		own.ScaleSym(m.ls.SumOfSquares(0)/float64(m.ls.Freedom()), m.ls.Inverse().SliceSym(0, n))
	}
	if covariance.IsEmpty() {
		return beta, nil, nil
	}
	return beta, covariance, nil
}

// levelResiduals returns R1, which is what z2 leaves of z1.
func (m *Method) levelResiduals(fit *estimators.Fit) (*mat.Dense, error) {
	if err := m.ls.Fit(fit.Z1, shortRun(m.z.Reset(0, fit.T), fit)); err != nil {
		return nil, err
	}
	return mat.DenseCopyOf(m.ls.Residuals()), nil
}

// inflation is what the choice of divisor does to a variance.
func (m *Method) inflation(fit *estimators.Fit) float64 {
	return float64(fit.T) / float64(m.divisor(fit))
}

// covariance returns that of the free elements of beta, or nil if there are
// none: [R' (weight kron R1'R1) R]^-1 times inflation, with the weight
// alpha' Omega^-1 alpha (proposition 7.6). It factorizes a square root of that
// matrix, since R1'R1 would lose a series whose level dwarfs its movements.
func (f normalForm) covariance(weight, r1 *mat.Dense, inflation float64) (*mat.SymDense, error) {
	directions := f.directions()
	if directions == nil {
		return nil, nil
	}
	var factor mat.Cholesky
	if !factor.Factorize(mat.NewSymDense(len(f), weight.RawMatrix().Data)) {
		return nil, ErrSingular
	}
	var root mat.Dense
	root.Kronecker(factor.RawU(), r1)
	var ls regress.LeastSquares
	if ls.Fit(mat.NewVecDense(root.RawMatrix().Rows, nil), estimators.Product(&root, directions)) != nil {
		return nil, ErrSingular
	}
	covariance := ls.Inverse()
	covariance.ScaleSym(inflation, covariance)
	return covariance, nil
}

// standardErrors spreads the covariance of the free elements over beta.
func (f normalForm) standardErrors(covariance *mat.SymDense) *mat.Dense {
	q := len(f[0].fixed)
	se := mat.NewDense(q, len(f), nil)
	if covariance == nil {
		return se
	}
	directions := f.directions()
	for at := range q * len(f) {
		se.Set(at%q, at/q, math.Sqrt(mat.Inner(directions.RowView(at), covariance, directions.RowView(at))))
	}
	return se
}
