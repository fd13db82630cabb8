package system

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Covariance returns that of the estimates of some coefficients. Those of beta
// converge faster than the others, and are taken as uncorrelated with them.
func (m *Method) Covariance(res *Result, chosen []Coefficient) *mat.SymDense {
	covariance := mat.NewSymDense(len(chosen), nil)
	for i, a := range chosen {
		for j, b := range chosen[:i+1] {
			switch {
			case a.matrix == beta && b.matrix == beta:
				covariance.SetSym(j, i, res.betaCovariance.At(m.vectors.place(a), m.vectors.place(b)))
			case a.matrix != beta && b.matrix != beta:
				covariance.SetSym(j, i, res.covariance(a.row, m.weights(a, res.Beta), b.row, m.weights(b, res.Beta)))
			}
		}
	}
	return covariance
}

// place is the index of a coefficient of beta among the free elements of all vectors.
func (f normalForm) place(c Coefficient) int {
	index := slices.IndexFunc(f[c.column].free, func(p pivot) bool { return p.row == c.row })
	for _, earlier := range f[:c.column] {
		index += len(earlier.free)
	}
	return index
}

// FitAt estimates the model with some coefficients held at given values, as a bootstrap of their test needs.
// Free elements of beta keep their estimates, and the second stage is EGLS, whatever the estimator.
func (m *Method) FitAt(sample *mat.Dense, chosen []Coefficient, values []float64) (*Result, error) {
	held := &Method{Options: m.Options, Model: m.Model, vectors: m.vectors, constraints: slices.Clone(m.constraints)}
	if m.Estimator == Minnesota {
		held.Estimator = LS
	}
	fit, err := m.Model.Fit(sample)
	if err != nil {
		return nil, err
	}
	res, err := held.firstStage(fit)
	if err != nil {
		return nil, err
	}
	for i, c := range chosen {
		if c.matrix != beta {
			held.constraints = append(held.constraints, held.fixing(c, values[i]))
			continue
		}
		free := m.vectors[c.column].free
		direction := free[slices.IndexFunc(free, func(p pivot) bool { return p.row == c.row })].vector
		vector := mat.Col(nil, c.column, res.Beta)
		floats.AddScaled(vector, values[i]-vector[c.row], direction)
		res.Beta.SetCol(c.column, vector)
	}
	return res, held.secondStage(fit, res)
}

// DF is T less the regressors of one equation in the second stage.
func (m *Method) DF(T int) int { return T - m.regressors() }
