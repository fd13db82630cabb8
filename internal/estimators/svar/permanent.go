package svar

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

var (
	// ErrI2 occurs when the long-run effects of a VECM are infinite.
	ErrI2 = errors.New("the model has I(2) trends, so its long-run effects are not finite")
	// ErrOrder occurs when the order of the variables does not identify the shocks.
	ErrOrder = errors.New("the shocks are not identified in this order: the first p - r variables must not " +
		"cointegrate, and the last r must adjust")
)

// Shocks are the structural shocks u of a VECM, with e = P u. The first p - r are
// permanent, and the last r transitory.
type Shocks struct {
	// Impact is P, and LongRun is Xi P.
	Impact, LongRun *mat.Dense

	rank int
}

// ShockNames names the shocks of a model of p variables.
func ShockNames(p, rank int) (names []string) {
	for j := range p - rank {
		names = append(names, fmt.Sprint("permanent", j+1))
	}
	for j := range rank {
		names = append(names, fmt.Sprint("transitory", j+1))
	}
	return names
}

// longRunEffects returns the Xi of Granger's representation theorem,
//
//	Xi = beta_perp (alpha_perp' Gamma beta_perp)^-1 alpha_perp',    Gamma = I - sum Gamma_j,
//
// as the top left block of the inverse of [Gamma alpha; beta' 0].
func longRunEffects(e *estimators.Estimate) (*mat.Dense, error) {
	p, r := e.Omega.SymmetricDim(), estimators.Width(e.Beta)
	if r == p {
		return mat.NewDense(p, p, nil), nil
	}
	bordered := mat.NewDense(p+r, p+r, nil)
	gamma := bordered.Slice(0, p, 0, p).(*mat.Dense)
	gamma.Copy(estimators.Identity(p))
	for _, lag := range e.Gamma {
		gamma.Sub(gamma, lag)
	}
	for j := range r {
		for i := range p {
			bordered.Set(i, p+j, e.Alpha.At(i, j))
			bordered.Set(p+j, i, e.Beta.At(i, j))
		}
	}
	whole := inverse(bordered)
	if whole == nil {
		return nil, ErrI2
	}
	return mat.DenseCopyOf(whole.Slice(0, p, 0, p)), nil
}

// PermanentTransitory identifies the shocks as King, Plosser, Stock and Watson
// (1991) do. The transitory ones have no long-run effect. The permanent ones have
// lower triangular long-run effects on the first p - r variables, and the
// transitory ones lower triangular impacts on the last r. With X the first p - r rows of Xi,
//
//	P1 = Omega X' chol(X Omega X')^-T,    P2 = N2 chol(N22)^-T,    N = Omega - P1 P1',
//
// where N2 has the last r columns of N, and N22 their last r rows.
func PermanentTransitory(e *estimators.Estimate) (Shocks, error) {
	p, r := e.Omega.SymmetricDim(), estimators.Width(e.Beta)
	xi, err := longRunEffects(e)
	if err != nil {
		return Shocks{}, err
	}
	// One Cholesky factor of the covariance of (X e, last r errors) gives both blocks.
	combinations := estimators.Identity(p)
	for i := range p - r {
		combinations.SetRow(i, xi.RawRowView(i))
	}
	withErrors := estimators.Product(combinations, e.Omega)
	root, err := regress.NewRoot(estimators.Product(withErrors, combinations.T()))
	if err != nil {
		return Shocks{}, ErrOrder
	}
	s := Shocks{Impact: mat.DenseCopyOf(root.Whiten(withErrors).T()), rank: r}
	s.LongRun = estimators.Product(xi, s.Impact)
	for _, z := range IdentifyingZeros(p, r) {
		s.matrix(z).Set(z.Row, z.Column, 0)
	}
	return s, nil
}

// Effect is that of a shock, the column, on a variable, the row.
type Effect struct {
	Entry
	// LongRun chooses Xi P in place of P.
	LongRun bool
}

// At returns an effect.
func (s Shocks) At(e Effect) float64 { return s.matrix(e).At(e.Row, e.Column) }

func (s Shocks) matrix(e Effect) *mat.Dense {
	if e.LongRun {
		return s.LongRun
	}
	return s.Impact
}

// IdentifyingZeros lists the effects that PermanentTransitory sets to zero.
func IdentifyingZeros(p, rank int) (zeros []Effect) {
	for j := range p {
		for i := range p {
			at := Entry{Row: i, Column: j}
			if j >= p-rank || i < j {
				zeros = append(zeros, Effect{Entry: at, LongRun: true})
			}
			if i >= p-rank && i < j {
				zeros = append(zeros, Effect{Entry: at})
			}
		}
	}
	return zeros
}

// Restrict maximises the likelihood of P under further zeros, with Xi fixed. R of
// the result is P. Its likelihood ratio is not chi-squared in the limit, because
// Xi is estimated too.
func (s Shocks) Restrict(zeros []Effect, periods int) (Estimate, error) {
	p := estimators.Width(s.Impact)
	root, err := regress.NewRoot(estimators.Product(s.Impact, s.Impact.T()))
	if err != nil {
		return Estimate{}, ErrSingular
	}
	// Write P = Impact M. Then M is free of units, and its columns are restricted one by one.
	var directions []direction
	start := Estimate{B: estimators.Identity(p), R: mat.NewDense(p, p, nil)}
	var nearest []float64
	for j := range p {
		for _, free := range s.freeRotations(slices.Concat(IdentifyingZeros(p, s.rank), zeros), j) {
			d := direction{b: mat.NewDense(p, p, nil), r: mat.NewDense(p, p, nil)}
			d.r.ColView(j).(*mat.VecDense).MulVec(s.Impact, free)
			directions, nearest = append(directions, d), append(nearest, free.AtVec(j))
		}
	}
	if len(directions) < p {
		return Estimate{}, ErrSingular
	}
	return minimize(start.moved(directions, nearest, 1), directions, likelihood(root, periods, directions))
}

// freeRotations returns an orthonormal basis of the m for which Impact m has the zeros of one shock.
func (s Shocks) freeRotations(zeros []Effect, shock int) (basis []mat.Vector) {
	p := estimators.Width(s.Impact)
	conditions := mat.NewDense(len(zeros)+1, p, nil)
	for k, z := range zeros {
		row := s.matrix(z).RawRowView(z.Row)
		length := math.Sqrt(regress.Dot(row, row))
		if z.Column == shock && length > 0 {
			conditions.RowView(k).(*mat.VecDense).ScaleVec(1/length, mat.NewVecDense(p, row))
		}
	}
	var svd mat.SVD
	if !svd.Factorize(conditions, mat.SVDFullV) {
		return nil
	}
	var v mat.Dense
	svd.VTo(&v)
	for j := svd.Rank(1e-9); j < p; j++ {
		basis = append(basis, v.ColView(j))
	}
	return basis
}
