package structural

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
)

// Restricted returns the estimate under R delta = c, which is delta - V R' (R V R')^-1 (R delta - c).
func (e Estimate) Restricted(r mat.Matrix, c []float64) ([]float64, error) {
	delta := mat.NewVecDense(len(e.Delta), e.Delta)
	var distance, multipliers, restricted mat.VecDense
	distance.MulVec(r, delta)
	distance.SubVec(&distance, mat.NewVecDense(len(c), c))
	if multipliers.SolveVec(estimators.Product(r, e.Covariance, r.T()), &distance) != nil {
		return nil, wald.ErrSingular
	}
	restricted.MulVec(estimators.Product(e.Covariance, r.T()), &multipliers)
	restricted.SubVec(delta, &restricted)
	return restricted.RawVector().Data, nil
}

// Impose changes the explained variable's row in the coefficients a of a reduced form, so
// that Implied gives delta. It returns a.
func (eq Equation) Impose(delta []float64, a []*mat.Dense) []*mat.Dense {
	for lag, coefficients := range a {
		row := coefficients.RowView(eq.Left).(*mat.VecDense)
		row.Zero()
		for i, term := range eq.Right {
			switch term.Lag {
			case 0:
				row.AddScaledVec(row, delta[i], coefficients.RowView(term.Variable))
			case lag + 1:
				row.SetVec(term.Variable, row.AtVec(term.Variable)+delta[i])
			}
		}
	}
	return a
}
