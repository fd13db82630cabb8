package svar

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// factorize returns the Cholesky factor of the covariance of some errors, in the given order.
func factorize(omega mat.Symmetric, order []int) (mat.Triangular, error) {
	var subset mat.SymDense
	subset.SubsetSym(omega, order)
	var chol mat.Cholesky
	if !chol.Factorize(&subset) {
		return nil, ErrSingular
	}
	return chol.RawU(), nil
}

// Chain tests that each error in the order depends on the earlier ones only
// through the one before it, as in the causal graph 1 → 2 → ... → n of Swanson and
// Granger (1997). Breitung's likelihood ratio statistic is
//
//	T Σ ln(var(e(i) | e(i-1)) / var(e(i) | e(1), ..., e(i-1))),
//
// and its limit is χ² with ChainFreedom degrees of freedom.
func Chain(omega mat.Symmetric, order []int, periods int) (float64, error) {
	u, err := factorize(omega, order)
	if err != nil {
		return 0, err
	}
	var sum float64
	for i := 2; i < len(order); i++ {
		own, previous := order[i], order[i-1]
		link := omega.At(own, previous)
		sum += math.Log((omega.At(own, own) - link*link/omega.At(previous, previous)) / (u.At(i, i) * u.At(i, i)))
	}
	return float64(periods) * sum, nil
}

// ChainFreedom counts the restrictions of a chain of n errors.
func ChainFreedom(n int) int { return (n - 1) * (n - 2) / 2 }

// PartialCorrelation returns the correlation of errors i and j once the given
// ones are held fixed. It is zero if those lie between i and j in a causal graph
// (Swanson and Granger 1997).
func PartialCorrelation(omega mat.Symmetric, i, j int, given []int) (float64, error) {
	n := len(given)
	u, err := factorize(omega, append(given[:n:n], i, j))
	if err != nil {
		return 0, err
	}
	return u.At(n, n+1) / math.Hypot(u.At(n, n+1), u.At(n+1, n+1)), nil
}

// FisherZ returns sqrt(freedom) atanh(r), which is about standard normal when the
// true correlation is zero. For a plain correlation, freedom is T - 3.
func FisherZ(r float64, freedom int) float64 { return math.Sqrt(float64(freedom)) * math.Atanh(r) }
