package dynamics

import "gonum.org/v1/gonum/mat"

// Shares returns a matrix for each horizon h from 1 on. Element (i, j) is the share
// of shock j in the variance of the h-step forecast error of variable i,
//
//	sum_{l<h} Theta_l[i,j]^2 / sum_{l<h} (Phi_l Omega Phi_l')[i,i],
//
// where Theta has the responses to the shocks, and Phi those to the errors. The
// rows sum to one unless the shocks are Generalised. They may not be ForecastError.
func (v VAR) Shares(shock Shock, horizon int) ([]*mat.Dense, error) {
	shares, err := v.Responses(Impulse{Shock: shock, Horizon: horizon - 1})
	if err != nil {
		return nil, err
	}
	p := v.Omega.SymmetricDim()
	squares, variances := mat.NewDense(p, p, nil), make([]float64, p)
	for h, phi := range v.movingAverage(horizon - 1) {
		for i := range p {
			variances[i] += mat.Inner(phi.RowView(i), v.Omega, phi.RowView(i))
			for j := range p {
				response := shares[h].At(i, j)
				squares.Set(i, j, squares.At(i, j)+response*response)
				shares[h].Set(i, j, squares.At(i, j)/variances[i])
			}
		}
	}
	return shares, nil
}
