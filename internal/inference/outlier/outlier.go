// Package outlier tests a fitted VAR for an outlier at a known time, with the
// Lagrange multiplier tests of Ooms (1994, chapter 5).
package outlier

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

var (
	// ErrSingular occurs when the error covariance is not positive definite.
	ErrSingular = errors.New("the error covariance is singular")
	// ErrIndistinct occurs when the kinds of a joint test leave the same trace in
	// the residuals, as they do at the end of the sample.
	ErrIndistinct = errors.New("the kinds of outlier cannot be told apart at this time")
)

// Kind says how an outlier o at time m enters. It moves the error of period m+j by G(j) o.
type Kind string

const (
	// Additive adds o to the observation: G(0) = I and G(j) = -A(j).
	Additive Kind = "additive"
	// Innovational adds o to the error: G(0) = I, and the rest are zero.
	Innovational Kind = "innovational"
	// Transient adds Decay^j o to observation m+j: G(j) is Decay G(j-1) plus the
	// additive G(j). A Decay of 1 is a shift in level.
	Transient Kind = "transient"
)

// Choices lists the spellings that a study may use.
func (Kind) Choices() []string {
	return []string{string(Additive), string(Innovational), string(Transient)}
}

// Test computes, for residuals e with covariance Ω,
//
//	LM = g' H⁻¹ g,    g = Σ G(j)' Ω⁻¹ e(m+j),    H = Σ G(j)' Ω⁻¹ G(j).
//
// For several kinds their G stand side by side. The limit is χ² with one degree
// of freedom for each variable and kind. A Test owns its scratch.
type Test struct {
	// Row is the row of the residuals at time m.
	Row   int
	Decay float64

	y, x regress.Columns
	fit  regress.LeastSquares
}

// LM returns the statistic against outliers of the given kinds.
func (t *Test) LM(e *estimators.Estimate, kinds ...Kind) (float64, error) {
	var chol mat.Cholesky
	var whiten mat.TriDense
	if !chol.Factorize(e.Omega) || whiten.InverseTri(chol.RawU().TTri()) != nil {
		return 0, ErrSingular
	}
	periods, n := e.Residuals.Dims()
	// LM is the sum of squares that the whitened G explain in the whitened, stacked
	// residuals. A last row of zeros keeps that regression defined in the last period.
	length := (periods - t.Row) * n
	stacked := mat.NewDense(periods-t.Row, n, t.y.Reset(0, length+1).Add()[:length])
	stacked.Mul(e.Residuals.Slice(t.Row, periods, 0, n), whiten.T())

	additive := []*mat.Dense{mat.DenseCopyOf(&whiten)}
	for _, a := range e.Levels() {
		var g mat.Dense
		g.Mul(&whiten, a)
		g.Scale(-1, &g)
		additive = append(additive, &g)
	}
	t.x.Reset(0, length+1)
	for _, kind := range kinds {
		for variable := range n {
			t.trace(t.x.Add()[:length], kind, additive, variable)
		}
	}
	err := t.fit.Fit(&t.y, &t.x)
	if errors.Is(err, regress.ErrNotFinite) {
		return 0, err
	}
	if err != nil {
		return 0, ErrIndistinct
	}
	var lm float64
	for i := range n * len(kinds) {
		lm += t.fit.Explained(i, 0)
	}
	return lm, nil
}

// trace writes one column of G(0), G(1), ... over the zeros in dst.
func (t *Test) trace(dst []float64, kind Kind, additive []*mat.Dense, variable int) {
	n, _ := additive[0].Dims()
	if kind == Innovational {
		additive = additive[:1]
	}
	for at := range min(len(dst), n*len(additive)) {
		dst[at] = additive[at/n].At(at%n, variable)
	}
	if kind == Transient {
		for at := n; at < len(dst); at++ {
			dst[at] += t.Decay * dst[at-n]
		}
	}
}

// Identify returns the index of the kind whose own statistic is largest.
func (t *Test) Identify(e *estimators.Estimate, kinds []Kind) (int, error) {
	statistics := make([]float64, len(kinds))
	for i, kind := range kinds {
		var err error
		statistics[i], err = t.LM(e, kind)
		if err != nil {
			return 0, err
		}
	}
	return slices.Index(statistics, slices.Max(statistics)), nil
}
