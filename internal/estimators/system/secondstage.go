package system

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// constraint is u' Theta w = value, with w that of the coefficient.
type constraint struct {
	Coefficient
	u     *mat.VecDense
	value float64
}

// listConstraints writes alpha = A psi as A_perp' alpha = 0, and adds the fixed coefficients.
func (m *Method) listConstraints() error {
	p := m.Model.P()
	if a := m.Restriction.Alpha; a != nil {
		_, perpendicular := estimators.Bases(a)
		for j := range estimators.Width(perpendicular) {
			for i := range m.Restriction.Rank {
				u := mat.VecDenseCopyOf(perpendicular.ColView(j))
				m.constraints = append(m.constraints, constraint{Coefficient: Coefficient{matrix: alpha, column: i}, u: u})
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
			u := mat.NewVecDense(p, nil)
			u.SetVec(c.row, 1)
			m.constraints = append(m.constraints, constraint{c, u, m.Fixed[name] - c.offset()})
		}
	}
	return nil
}

// secondStage estimates Theta for the beta in res, and leaves the regressors in m.z.
func (m *Method) secondStage(fit *estimators.Fit, res *Result) error {
	m.z.Reset(0, fit.T)
	if res.Beta != nil {
		m.z.Append(product(fit.Z1, res.Beta))
	}
	shortRun(&m.z, fit)
	if m.regressors() == 0 {
		return nil
	}
	if err := m.ls.Fit(fit.DX, &m.z); err != nil {
		return err
	}
	if m.Estimator == Minnesota {
		return m.posterior(fit, res)
	}
	res.theta = mat.DenseCopyOf(m.ls.Coefficients().T())
	omega, moments := mat.DenseCopyOf(m.ls.Covariance(m.divisor(fit))), mat.DenseCopyOf(m.ls.Inverse())
	res.variance = func(i int, w *mat.VecDense) float64 { return omega.At(i, i) * mat.Inner(w, moments, w) }
	if len(m.constraints) == 0 {
		return nil
	}
	return m.constrain(res, omega, moments)
}

// constrain turns least squares into EGLS under C vec Theta = c (equations 7.3.6
// and 7.3.8). With V = Omega kron (Z'Z)^-1 from the unrestricted fit,
//
//	vec Theta loses V C' (C V C')^-1 (C vec Theta - c),    V loses V C' (C V C')^-1 C V.
func (m *Method) constrain(res *Result, omega, inverseMoments *mat.Dense) error {
	n := len(m.constraints)
	u, w, excess := mat.NewDense(n, m.Model.P(), nil), mat.NewDense(n, m.regressors(), nil), mat.NewVecDense(n, nil)
	for k, c := range m.constraints {
		weights := m.weights(c.Coefficient, res.Beta)
		u.SetRow(k, c.u.RawVector().Data)
		w.SetRow(k, weights.RawVector().Data)
		excess.SetVec(k, mat.Inner(c.u, res.theta, weights)-c.value)
	}
	uOmega, wMoments := product(u, omega), product(w, inverseMoments)
	cvc := product(uOmega, u.T())
	cvc.MulElem(cvc, product(wMoments, w.T()))
	precision, err := inverse(cvc)
	if err != nil {
		return fmt.Errorf("some restrictions on alpha and the short run repeat or contradict the others: %w", err)
	}
	multipliers := mat.NewDiagDense(n, product(precision, excess).RawMatrix().Data)
	res.theta.Sub(res.theta, product(uOmega.T(), multipliers, wMoments))

	unrestricted := res.variance
	res.variance = func(i int, w *mat.VecDense) float64 {
		var shared mat.VecDense
		shared.MulVec(wMoments, w)
		shared.MulElemVec(&shared, uOmega.ColView(i))
		before := unrestricted(i, w)
		if after := before - mat.Inner(&shared, precision, &shared); after > 1e-9*before {
			return after
		}
		return 0
	}
	// Rounding leaves a trace of what was set to zero.
	for i := range m.Model.P() {
		for j := range m.regressors() {
			unit := mat.NewVecDense(m.regressors(), nil)
			unit.SetVec(j, 1)
			if x := res.theta.At(i, j); x*x < 1e-18*unrestricted(i, unit) && res.variance(i, unit) == 0 {
				res.theta.Set(i, j, 0)
			}
		}
	}
	return nil
}
