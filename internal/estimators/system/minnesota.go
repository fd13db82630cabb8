package system

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Prior is the Minnesota prior. It centres the VAR in levels on independent
// random walks and is flat on the other terms. In equation i, lag j of variable
// l has the standard deviation
//
//	Lambda / j  if l = i,    Lambda Theta s_i / (j s_l)  otherwise,
//
// where s_i^2 is the LS residual variance, corrected for degrees of freedom.
// Lütkepohl's text divides by T, but his Table 7.3 does not.
type Prior struct {
	Lambda float64 `json:"lambda" doc:"The standard deviation of a variable's own first lag. The default is 1."`
	Theta  float64 `json:"theta" doc:"That of other variables' lags, relative to the own ones. The default is 0.25."`
}

// DefaultPrior is the mild one of Lütkepohl's Table 7.3.
var DefaultPrior = Prior{Lambda: 1, Theta: 0.25}

// posterior replaces the LS fit in m.ls with the posterior of each equation,
// given s_i. The prior enters as extra observations (Theil and Goldberger 1961),
// all with the response 0, since random walks have Theta = 0.
func (m *Method) posterior(fit *estimators.Fit, res *Result) error {
	p, n := fit.P(), m.regressors()
	s := make([]float64, p)
	for i := range s {
		s[i] = math.Sqrt(m.ls.SumOfSquares(i) / float64(m.ls.Freedom()))
	}
	res.theta = mat.NewDense(p, n, nil)
	inverses := make([]*mat.Dense, p)
	z := mat.NewDense(fit.T+p*fit.Lags, n, nil)
	z.Copy(&m.z)
	var y regress.Columns
	for i := range p {
		for at := range p * fit.Lags {
			c := Coefficient{matrix: levels, lag: at/p + 1, column: at % p}
			deviation := m.Prior.Lambda / float64(c.lag)
			if c.column != i {
				deviation *= m.Prior.Theta * s[i] / s[c.column]
			}
			mat.NewVecDense(n, z.RawRowView(fit.T+at)).ScaleVec(s[i]/deviation, m.weights(c, res.Beta))
		}
		mat.Col(y.Reset(0, fit.T+p*fit.Lags).Add()[:fit.T], i, fit.DX)
		if err := m.ls.Fit(&y, z); err != nil {
			return err
		}
		res.theta.SetRow(i, mat.Col(nil, 0, m.ls.Coefficients()))
		inverses[i] = mat.DenseCopyOf(m.ls.Inverse())
	}
	res.covariance = func(i int, v *mat.VecDense, j int, w *mat.VecDense) float64 {
		if i != j {
			return 0
		}
		return s[i] * s[i] * mat.Inner(v, inverses[i], w)
	}
	m.complete(fit, res)
	return nil
}
