package system

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// StandardErrors returns those of alpha, beta, Gamma and Phi, each in the place
// of its estimate. Without a rank, beta has none and alpha is Pi.
func (m *Method) StandardErrors(res *Result) *estimators.Estimate {
	like := func(estimates *mat.Dense, of matrix, lag int) *mat.Dense {
		if estimates == nil {
			return nil
		}
		var all mat.Dense
		all.Apply(func(row, column int, _ float64) float64 {
			_, se := m.Read(res, Coefficient{matrix: of, lag: lag, row: row, column: column})
			return se
		}, estimates)
		return &all
	}
	se := &estimators.Estimate{Alpha: like(res.Alpha, alpha, 0), Beta: res.betaSE, Phi: like(res.Phi, phi, 0)}
	for i, estimates := range res.Gamma {
		se.Gamma = append(se.Gamma, like(estimates, gamma, i+1))
	}
	return se
}

// LevelErrors returns the standard errors of A_1, ..., A_k.
func (m *Method) LevelErrors(res *Result) []*mat.Dense {
	all := make([]*mat.Dense, m.Model.Lags)
	for i := range all {
		all[i] = mat.NewDense(m.Model.P(), m.Model.P(), nil)
		if res.theta != nil {
			all[i].Apply(func(row, column int, _ float64) float64 {
				_, se := m.Read(res, Coefficient{matrix: levels, lag: i + 1, row: row, column: column})
				return se
			}, all[i])
		}
	}
	return all
}
