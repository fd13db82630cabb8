package svar

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Entry is a place in a matrix.
type Entry struct{ Row, Column int }

// Structure is the model B e = R u with zero restrictions (Amisano and Giannini
// 1997, who call the matrices A and B). The diagonal of B is one, and that of R is free.
type Structure struct {
	// N is the number of variables.
	N int
	// B and R list the free entries off the diagonals.
	B, R []Entry
}

// DF counts the over-identifying restrictions.
func (s Structure) DF() int { return s.N*(s.N-1)/2 - len(s.B) - len(s.R) }

// directions are in the order of Parameters.
func (s Structure) directions() (all []direction) {
	zero := mat.NewDense(s.N, s.N, nil)
	unit := func(at Entry) *mat.Dense {
		a := mat.NewDense(s.N, s.N, nil)
		a.Set(at.Row, at.Column, 1)
		return a
	}
	for _, at := range s.B {
		all = append(all, direction{b: unit(at), r: zero})
	}
	for _, at := range s.R {
		all = append(all, direction{b: zero, r: unit(at)})
	}
	for i := range s.N {
		all = append(all, direction{b: zero, r: unit(Entry{Row: i, Column: i})})
	}
	return all
}

// Parameters lists the free entries of B, those of R, and the diagonal of R.
func (s Structure) Parameters(e Estimate) (values []float64) {
	for _, at := range s.B {
		values = append(values, e.B.At(at.Row, at.Column))
	}
	for _, at := range s.R {
		values = append(values, e.R.At(at.Row, at.Column))
	}
	for i := range s.N {
		values = append(values, e.R.At(i, i))
	}
	return values
}

// Check returns ErrUnidentified unless the model is locally identified at almost
// all values of its parameters (Rothenberg 1971).
func (s Structure) Check() error {
	if s.DF() < 0 {
		return ErrUnidentified
	}
	rng, directions := rand.New(rand.NewPCG(1, 1)), s.directions()
	values := make([]float64, len(directions))
	for j := range values {
		values[j] = (0.5 + rng.Float64()) / float64(s.N)
	}
	identity := estimators.Identity(s.N)
	root, _ := regress.NewRoot(identity)
	generic := Estimate{B: identity, R: identity}.moved(directions, values, 1)
	_, _, information := likelihood(root, 1, directions)(generic)
	var eigen mat.EigenSym
	if !eigen.Factorize(information.(mat.Symmetric), false) || eigen.Values(nil)[0] < 1e-12 {
		return ErrUnidentified
	}
	return nil
}

// ML maximises the likelihood, given the residual covariance of so many periods.
// The standard errors are in the order of Parameters.
func (s Structure) ML(omega mat.Symmetric, periods int) (Estimate, error) {
	root, err := regress.NewRoot(omega)
	if err != nil {
		return Estimate{}, ErrSingular
	}
	directions := s.directions()
	e, err := minimize(s.start(omega), directions, likelihood(root, periods, directions))
	if err == nil {
		positiveDiagonal(e.R)
	}
	return e, err
}

// start regresses each error on those that are free in its row of B, and gives R
// small free entries. At zeros the information of a model that is not recursive is singular.
func (s Structure) start(omega mat.Symmetric) Estimate {
	e := Estimate{B: estimators.Identity(s.N), R: mat.NewDense(s.N, s.N, nil)}
	for i := range s.N {
		var free []int
		for _, at := range s.B {
			if at.Row == i {
				free = append(free, at.Column)
			}
		}
		// In the inverse of a covariance matrix, each row is a regression on the others.
		var subset mat.SymDense
		subset.SubsetSym(omega, append(free, i))
		last := inverse(&subset).RawRowView(len(free))
		for k, j := range free {
			e.B.Set(i, j, last[k]/last[len(free)])
		}
		e.R.Set(i, i, 1/math.Sqrt(last[len(free)]))
	}
	for k, at := range s.R {
		e.R.Set(at.Row, at.Column, e.R.At(at.Row, at.Row)/float64(10+k))
	}
	return e
}

// positiveDiagonal chooses the signs of the shocks, which the likelihood leaves open.
func positiveDiagonal(r *mat.Dense) {
	for j := range estimators.Width(r) {
		if r.At(j, j) < 0 {
			column := r.ColView(j).(*mat.VecDense)
			column.ScaleVec(-1, column)
		}
	}
}

// GMM fits a model with a diagonal R by the moment conditions that the elements of
// B e[t] are uncorrelated. With m[t] their products in pairs, it minimises
//
//	J = (sum m[t])' (sum m[t] m[t]')^-1 (sum m[t]),
//
// with the middle matrix at the ML estimate. Unlike LR, J keeps its limit when
// the shocks share their volatility. There are standard errors for B alone.
func (s Structure) GMM(residuals *mat.Dense) (Estimate, error) {
	T, _ := residuals.Dims()
	var sums, omega, weight mat.SymDense
	sums.SymOuterK(1, residuals.T())
	omega.ScaleSym(1/float64(T), &sums)
	first, err := s.ML(&omega, T)
	if err != nil {
		return Estimate{}, err
	}
	shocks := estimators.Product(residuals, first.B.T())
	products := mat.NewDense(T, s.N*(s.N-1)/2, nil)
	for t := range T {
		u := shocks.RawRowView(t)
		products.SetRow(t, s.pairs(func(i, j int) float64 { return u[i] * u[j] }))
	}
	weight.SymOuterK(1, products.T())
	root, err := regress.NewRoot(&weight)
	if err != nil {
		return Estimate{}, err
	}
	whitened := func(element func(i, j int) float64) []float64 {
		moments := s.pairs(element)
		return root.Whiten(mat.NewVecDense(len(moments), moments)).RawMatrix().Data
	}
	directions := s.directions()[:len(s.B)]
	first.SE = nil
	e, err := minimize(first, directions, func(e Estimate) (float64, []float64, mat.Matrix) {
		moments := whitened(estimators.Product(e.B, &sums, e.B.T()).At)
		var score, jacobian []float64
		for _, d := range directions {
			half := estimators.Product(d.b, &sums, e.B.T())
			row := whitened(func(i, j int) float64 { return half.At(i, j) + half.At(j, i) })
			score, jacobian = append(score, -regress.Dot(row, moments)), append(jacobian, row...)
		}
		var information mat.SymDense
		if len(score) > 0 {
			information.SymOuterK(1, mat.NewDense(len(score), len(moments), jacobian))
		}
		return regress.Dot(moments, moments), score, &information
	})
	if err != nil {
		return Estimate{}, err
	}
	variances := estimators.Product(e.B, &omega, e.B.T())
	for i := range s.N {
		e.R.Set(i, i, math.Sqrt(variances.At(i, i)))
	}
	return e, nil
}

// pairs lists the elements below the diagonal of an N x N matrix.
func (s Structure) pairs(element func(i, j int) float64) (all []float64) {
	for i := range s.N {
		for j := range i {
			all = append(all, element(i, j))
		}
	}
	return all
}
