package svar

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Uncorrelated returns the maximum likelihood estimate of Omega under the null that two groups
// of errors are uncorrelated once the given ones are held fixed. Omega is the unrestricted estimate.
func Uncorrelated(omega mat.Symmetric, first, second, given []int) (*mat.SymDense, error) {
	order := slices.Concat(given, first, second)
	return recursive(omega, order, func(i int) []int {
		if i < len(given)+len(first) {
			return order[:i]
		}
		return slices.Concat(given, order[len(given)+len(first):i])
	})
}

// Chained returns the maximum likelihood estimate of Omega under the null that Chain tests.
func Chained(omega mat.Symmetric, order []int) (*mat.SymDense, error) {
	return recursive(omega, order, func(i int) []int { return order[max(i-1, 0):i] })
}

// recursive returns the covariance of errors of which the i-th in the order is regressed on its parents,
// which come before it. Those outside the order come last, and are regressed on all before them.
func recursive(omega mat.Symmetric, order []int, parents func(i int) []int) (*mat.SymDense, error) {
	p, listed := omega.SymmetricDim(), len(order)
	order = slices.Clone(order)
	for variable := range p {
		if !slices.Contains(order, variable) {
			order = append(order, variable)
		}
	}
	// Row v of loadings gives error v in terms of independent standard shocks.
	loadings := mat.NewDense(p, p, nil)
	for i, variable := range order {
		on := order[:i]
		if i < listed {
			on = parents(i)
		}
		u, err := factorize(omega, append(slices.Clone(on), variable))
		if err != nil {
			return nil, err
		}
		n := len(on)
		row := loadings.RowView(variable).(*mat.VecDense)
		row.SetVec(variable, u.At(n, n))
		// The coefficients of the regression solve U b = the last column of the factor U.
		b := make([]float64, n)
		for j := n - 1; j >= 0; j-- {
			b[j] = u.At(j, n)
			for k := j + 1; k < n; k++ {
				b[j] -= u.At(j, k) * b[k]
			}
			b[j] /= u.At(j, j)
			row.AddScaledVec(row, b[j], loadings.RowView(on[j]))
		}
	}
	var imposed mat.SymDense
	imposed.SymOuterK(1, loadings)
	return &imposed, nil
}
