package dgp

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// Linear is what can be worked out for a linear process, however it was
// stated. Deterministic terms, outliers and breaks in the variance are left out.
type Linear struct {
	// Roots are the nonzero eigenvalues of the companion matrix, by falling modulus.
	Roots []complex128
	// Rank is the cointegrating rank of the observed variables, or NotI1.
	Rank int
	// Levels and Omega give the observed variables as a VAR. They are nil if
	// there is none of finite order.
	Levels []*mat.Dense
	Omega  *mat.SymDense
	// Impact is the response of the observed variables to one standard
	// deviation of each draw, in the order of the equations.
	Impact *mat.Dense
}

// NotI1 is the Rank of a process that is explosive, I(2) or seasonally integrated.
const NotI1 = -1

// negligible separates rounding from a coefficient, in units of the errors.
const negligible = 1e-9

func distance(a, b mat.Matrix) float64 {
	var gap mat.Dense
	gap.Sub(a, b)
	return mat.Norm(&gap, 2)
}

func (p *Process) linearForm() (*Linear, error) {
	if p.Aggregate != nil {
		return nil, errors.New("the process is aggregated in time")
	}
	if p.VECM != nil && len(p.VECM.Held) > 0 {
		return nil, errors.New("some of the series are held at their data")
	}
	ss, err := p.stateSpace()
	if err != nil {
		return nil, err
	}
	l := &Linear{Impact: estimators.Product(ss.h, ss.g)}
	// Each variable is measured in units of its error, so that the tolerances fit any data.
	units, perUnit := errorUnits(l.Impact)
	ss.h = estimators.Product(perUnit, ss.h)
	l.Rank = ss.rank()
	companion := ss.f
	for _, a := range ss.autoregression() {
		l.Levels = append(l.Levels, estimators.Product(units, a, perUnit))
	}
	if l.Levels != nil {
		l.Omega = &mat.SymDense{}
		l.Omega.SymOuterK(1, l.Impact)
	}
	// One long lag among many variables makes the VAR far larger than the state.
	if l.Levels != nil && len(l.Levels)*len(p.Variables) <= maxState {
		companion = estimators.Companion(l.Levels)
	}
	l.Roots, err = estimators.Roots(companion)
	l.Roots = slices.DeleteFunc(l.Roots, func(z complex128) bool { return cmplx.Abs(z) < 1e-4 })
	return l, err
}

func errorUnits(impact *mat.Dense) (units, perUnit *mat.DiagDense) {
	p, _ := impact.Dims()
	units, perUnit = mat.NewDiagDense(p, nil), mat.NewDiagDense(p, nil)
	for i := range p {
		size := mat.Norm(impact.RowView(i), 2)
		if size == 0 {
			size = 1
		}
		units.SetDiag(i, size)
		perUnit.SetDiag(i, 1/size)
	}
	return units, perUnit
}

// rank is p less the rank of the long-run response, if the responses settle.
func (ss *stateSpace) rank() int {
	const squarings, settled = 22, 1e-5
	power := ss.f
	for range squarings {
		power = estimators.Product(power, power)
	}
	far := estimators.Product(ss.h, power, ss.g)
	size := max(1, mat.Norm(far, 2))
	var svd mat.SVD
	if !(size < 1e50 && distance(far, estimators.Product(ss.h, ss.f, power, ss.g)) < settled*size &&
		distance(far, estimators.Product(ss.h, power, power, ss.g)) < settled*size && svd.Factorize(far, mat.SVDNone)) {
		return NotI1
	}
	p, _ := far.Dims()
	return p - len(slices.DeleteFunc(svd.Values(nil), func(s float64) bool { return s < settled*size }))
}

// autoregression returns A_j = H F (F - K H F)^(j-1) K, where G = K H G, or
// nil if there is no such K or the A_j do not end.
func (ss *stateSpace) autoregression() []*mat.Dense {
	impact := estimators.Product(ss.h, ss.g)
	var precision mat.Dense
	err := precision.Inverse(estimators.Product(impact, impact.T()))
	if err != nil || mat.Norm(&precision, 2) > 1/negligible {
		return nil
	}
	k := estimators.Product(ss.g, impact.T(), &precision)
	if distance(estimators.Product(k, impact), ss.g) > negligible*mat.Norm(ss.g, 2) {
		return nil
	}
	predict := estimators.Product(ss.h, ss.f)
	n, _ := ss.f.Dims()
	var levels []*mat.Dense
	order := 1
	for v := k; len(levels) < 2*n && mat.Norm(v, 2) > negligible*negligible; {
		a := estimators.Product(predict, v)
		levels = append(levels, a)
		if !(mat.Norm(a, 2) <= negligible) {
			order = len(levels)
		}
		v = estimators.Product(ss.f, v)
		v.Sub(v, estimators.Product(k, a))
	}
	if order > n || len(levels) == 0 {
		return nil
	}
	return levels[:order]
}

// VECM returns the true parameters of a model with so many lags. Beta is in
// reduced echelon form, which puts the identity on top wherever it can stand,
// and has no row for a deterministic term.
func (l *Linear) VECM(lags int) (*estimators.Estimate, error) {
	if l.Levels == nil {
		return nil, errors.New("the observed variables follow no VAR of finite order")
	}
	p := l.Omega.SymmetricDim()
	e := &estimators.Estimate{Omega: l.Omega}
	pi := estimators.Identity(p)
	pi.Scale(-1, pi)
	for range max(lags, len(l.Levels)) - 1 {
		e.Gamma = append(e.Gamma, mat.NewDense(p, p, nil))
	}
	for j, a := range l.Levels {
		pi.Add(pi, a)
		for _, gamma := range e.Gamma[:j] {
			gamma.Sub(gamma, a)
		}
	}
	units, perUnit := errorUnits(l.Impact)
	rows := estimators.Product(perUnit, pi, units)
	pivots := echelon(rows)
	if len(pivots) > 0 {
		e.Alpha, e.Beta = mat.NewDense(p, len(pivots), nil), mat.NewDense(p, len(pivots), nil)
	}
	for j, pivot := range pivots {
		for i := range p {
			e.Alpha.Set(i, j, pi.At(i, pivot))
			e.Beta.Set(i, j, rows.At(j, i)*units.At(pivot, pivot)/units.At(i, i))
		}
	}
	return e, nil
}

// echelon brings a square matrix to reduced row echelon form, and lists the pivot columns.
func echelon(a *mat.Dense) (pivots []int) {
	n, _ := a.Dims()
	for j := range n {
		top, best := len(pivots), len(pivots)
		for i := top; i < n; i++ {
			if math.Abs(a.At(i, j)) > math.Abs(a.At(best, j)) {
				best = i
			}
		}
		if math.Abs(a.At(best, j)) < negligible {
			continue
		}
		pivot := mat.VecDenseCopyOf(a.RowView(best))
		pivot.ScaleVec(1/pivot.AtVec(j), pivot)
		a.SetRow(best, a.RawRowView(top))
		for i := range n {
			row := a.RowView(i).(*mat.VecDense)
			row.AddScaledVec(row, -row.AtVec(j), pivot)
		}
		a.SetRow(top, pivot.RawVector().Data)
		pivots = append(pivots, j)
	}
	return pivots
}
