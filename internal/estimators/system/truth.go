package system

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// Normalize returns the true parameters of a process with alpha and beta as the
// method normalises them. Their beta has no row for a deterministic term. It
// reports false if the process has another rank or breaks the restrictions on beta.
func (m *Method) Normalize(truth *estimators.Estimate) (*estimators.Estimate, bool) {
	if !m.Estimator.HasRank() || estimators.Width(truth.Beta) != m.Restriction.Rank {
		return nil, false
	}
	if truth.Beta == nil {
		return truth, true
	}
	p := m.Model.P()
	scale := make([]float64, p)
	for i := range scale {
		scale[i] = math.Sqrt(truth.Omega.At(i, i))
	}
	normal := *truth
	var err error
	normal.Beta, err = m.vectors.leading(p).rotate(truth.Beta, scale)
	if err != nil {
		return nil, false
	}
	var alphaT mat.Dense
	if alphaT.Solve(normal.Beta, truth.Pi().T()) != nil {
		return nil, false
	}
	normal.Alpha = mat.DenseCopyOf(alphaT.T())
	return &normal, true
}

// leading returns the form of the first p rows of beta.
func (f normalForm) leading(p int) normalForm {
	cut := make(normalForm, len(f))
	for i, v := range f {
		cut[i].fixed = v.fixed[:p]
		for _, b := range v.free {
			if b.row < p {
				cut[i].free = append(cut[i].free, pivot{b.row, b.vector[:p]})
			}
		}
	}
	return cut
}

// Truth returns the value of a coefficient in a process with the given
// parameters, which have at least the model's lags. It reports false for the
// coefficient of a deterministic term, and for alpha and beta if Normalize does.
func (m *Method) Truth(truth *estimators.Estimate, c Coefficient) (float64, bool) {
	p := m.Model.P()
	switch {
	case c.matrix == gamma:
		return truth.Gamma[c.lag-1].At(c.row, c.column), true
	case c.matrix == levels:
		return truth.Levels()[c.lag-1].At(c.row, c.column), true
	case c.matrix == pi && c.column < p:
		return truth.Pi().At(c.row, c.column), true
	case c.matrix == phi || c.matrix == pi || c.row >= p:
		return 0, false
	}
	normal, ok := m.Normalize(truth)
	switch {
	case !ok:
		return 0, false
	case c.matrix == alpha:
		return normal.Alpha.At(c.row, c.column), true
	}
	return normal.Beta.At(c.row, c.column), true
}
