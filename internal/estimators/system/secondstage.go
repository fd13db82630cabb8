package system

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// ErrRestrictions occurs when the restrictions of the second stage are linearly dependent.
var ErrRestrictions = errors.New("some restrictions on alpha and the short run repeat or contradict the others")

// constraint is u' Theta w = value, with w that of the coefficient.
type constraint struct {
	Coefficient
	u     *mat.VecDense
	value float64
}

// listConstraints writes alpha = A psi as A_perp' alpha = 0, and adds the fixed coefficients.
func (m *Method) listConstraints() error {
	a := m.Restriction.Alpha
	if a != nil {
		_, perpendicular := estimators.Bases(a)
		for j := range estimators.Width(perpendicular) {
			for i := range m.Restriction.Rank {
				u := mat.VecDenseCopyOf(perpendicular.ColView(j))
				column := Coefficient{matrix: alpha, column: i}
				m.constraints = append(m.constraints, constraint{Coefficient: column, u: u})
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Fixed)) {
		chosen, err := m.Coefficients(name)
		if err != nil {
			return err
		}
		for _, c := range chosen {
			if c.matrix == beta {
				return fmt.Errorf("%s belongs to beta, which only a hypothesis can restrict", c.Name)
			}
			if slices.ContainsFunc(m.constraints, func(other constraint) bool { return other.Name == c.Name }) {
				return fmt.Errorf("%s is fixed twice", c.Name)
			}
			m.constraints = append(m.constraints, m.fixing(c, m.Fixed[name]))
		}
	}
	return nil
}

// fixing returns the constraint that holds a coefficient outside beta at a value.
func (m *Method) fixing(c Coefficient, value float64) constraint {
	u := mat.NewVecDense(m.Model.P(), nil)
	u.SetVec(c.row, 1)
	return constraint{c, u, value - c.offset()}
}

// secondStage estimates Theta for the beta in res, and what follows from it.
func (m *Method) secondStage(fit *estimators.Fit, res *Result) error {
	m.z.Reset(0, fit.T)
	if res.Beta != nil {
		m.z.Append(estimators.Product(fit.Z1, res.Beta))
	}
	shortRun(&m.z, fit)
	if m.regressors() == 0 {
		m.complete(fit, res)
		return nil
	}
	if err := m.ls.Fit(fit.DX, &m.z); err != nil {
		return err
	}
	if m.Estimator == Minnesota {
		return m.posterior(fit, res)
	}
	res.theta = mat.DenseCopyOf(m.ls.Coefficients().T())
	inverseMoments := mat.DenseCopyOf(m.ls.Inverse())
	res.covariance = func(i int, v *mat.VecDense, j int, w *mat.VecDense) float64 {
		return res.Omega.At(i, j) * mat.Inner(v, inverseMoments, w)
	}
	m.complete(fit, res)
	if len(m.constraints) == 0 {
		return nil
	}
	return m.constrain(fit, res, inverseMoments)
}

// constrain turns least squares into EGLS under C vec Theta = c (equations 7.3.6
// and 7.3.8). With V = Omega kron (Z'Z)^-1,
//
//	vec Theta loses V C' (C V C')^-1 (C vec Theta - c),    V loses V C' (C V C')^-1 C V.
//
// Omega is that of the unrestricted fit for the first, and of the restricted one
// for the second, as in the t-ratios of equation 7.3.9.
func (m *Method) constrain(fit *estimators.Fit, res *Result, inverseMoments *mat.Dense) error {
	n := len(m.constraints)
	u, w, excess := mat.NewDense(n, m.Model.P(), nil), mat.NewDense(n, m.regressors(), nil), mat.NewVecDense(n, nil)
	for k, c := range m.constraints {
		weights := m.weights(c.Coefficient, res.Beta)
		u.SetRow(k, c.u.RawVector().Data)
		w.SetRow(k, weights.RawVector().Data)
		excess.SetVec(k, mat.Inner(c.u, res.theta, weights)-c.value)
	}
	wMoments := estimators.Product(w, inverseMoments)
	weigh := func() (uOmega *mat.Dense, precision *mat.SymDense, err error) {
		uOmega = estimators.Product(u, res.Omega)
		cvc := estimators.Product(uOmega, u.T())
		cvc.MulElem(cvc, estimators.Product(wMoments, w.T()))
		precision, err = inverse(cvc)
		if err != nil {
			err = ErrRestrictions
		}
		return uOmega, precision, err
	}
	uOmega, precision, err := weigh()
	if err != nil {
		return err
	}
	multipliers := mat.NewDiagDense(n, estimators.Product(precision, excess).RawMatrix().Data)
	change := estimators.Product(uOmega.T(), multipliers, wMoments)
	res.theta.Apply(func(i, j int, before float64) float64 {
		// Rounding would leave a trace of what is set to zero.
		after := before - change.At(i, j)
		if math.Abs(after) > 1e-10*math.Abs(before) {
			return after
		}
		return 0
	}, res.theta)
	m.complete(fit, res)

	uOmega, precision, err = weigh()
	if err != nil {
		return err
	}
	unrestricted := res.covariance
	shared := func(i int, w *mat.VecDense) *mat.VecDense {
		var withConstraints mat.VecDense
		withConstraints.MulVec(wMoments, w)
		withConstraints.MulElemVec(&withConstraints, uOmega.ColView(i))
		return &withConstraints
	}
	res.covariance = func(i int, v *mat.VecDense, j int, w *mat.VecDense) float64 {
		before := unrestricted(i, v, j, w)
		after := before - mat.Inner(shared(i, v), precision, shared(j, w))
		if math.Abs(after) > 1e-9*math.Abs(before) {
			return after
		}
		return 0
	}
	return nil
}
