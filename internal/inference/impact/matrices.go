package impact

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// As in package estimators, nil stands for a matrix with no columns.

// top returns the rows of beta that belong to the p variables.
func top(beta *mat.Dense, p int) *mat.Dense {
	if beta == nil {
		return nil
	}
	return beta.Slice(0, p, 0, estimators.Width(beta)).(*mat.Dense)
}

// annihilator projects on the orthogonal complement of a, which has p rows.
func annihilator(a *mat.Dense, p int) *mat.Dense {
	m := estimators.Identity(p)
	if a != nil {
		span, _ := estimators.Bases(a)
		m.Sub(m, estimators.Product(span, span.T()))
	}
	return m
}

// leftInverse returns (a'a)^-1 a' for an a with independent columns.
func leftInverse(a *mat.Dense) *mat.Dense {
	p, _ := a.Dims()
	var inverse mat.Dense
	// The only error is a warning about the condition number, which the units of the data set.
	_ = inverse.Solve(a, estimators.Identity(p))
	return &inverse
}

// put copies a into dst with its first element at (i, j).
func put(dst *mat.Dense, i, j int, a mat.Matrix) {
	rows, cols := a.Dims()
	dst.Slice(i, i+rows, j, j+cols).(*mat.Dense).Copy(a)
}

// putIdentity writes n times x along the diagonal that starts at (i, j).
func putIdentity(dst *mat.Dense, i, j, n int, x float64) {
	for d := range n {
		dst.Set(i+d, j+d, x)
	}
}
