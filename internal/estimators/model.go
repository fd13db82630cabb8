// Package estimators fits the vector error correction model
//
//	dx[t] = alpha beta' z1[t] + Gamma_1 dx[t-1] + ... + Gamma_{k-1} dx[t-k+1] + Phi d2[t] + e[t]
//
// by Johansen's (1995) maximum likelihood, where z1[t] is x[t-1] with the
// restricted term, and d2[t] holds the unrestricted terms. There are p
// variables, z1 has q elements, and T periods enter the regression.
//
// This package is the careful estimator, on QR and SVD. Package batch is the
// fast one, and is tested against it.
package estimators

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Deterministic is one of Johansen's five cases.
type Deterministic string

// A restricted term enters through the cointegrating relations only. The two
// cases with a trend also have an unrestricted constant.
const (
	None               Deterministic = "none"
	RestrictedConstant Deterministic = "restricted-constant"
	Constant           Deterministic = "constant"
	RestrictedTrend    Deterministic = "restricted-trend"
	Trend              Deterministic = "trend"
)

// Choices lists the cases in Johansen's order.
func (Deterministic) Choices() []string {
	return []string{string(None), string(RestrictedConstant), string(Constant), string(RestrictedTrend), string(Trend)}
}

// Case is the number of the case, from 1 to 5.
func (d Deterministic) Case() int { return slices.Index(d.Choices(), string(d)) + 1 }

// Restricted names the term that extends x[t-1], if there is one.
func (d Deterministic) Restricted() []string {
	switch d {
	case RestrictedConstant:
		return []string{"constant"}
	case RestrictedTrend:
		return []string{"trend"}
	}
	return nil
}

// Unrestricted names the constant and trend that lead d2.
func (d Deterministic) Unrestricted() []string {
	switch d {
	case Constant, RestrictedTrend:
		return []string{"constant"}
	case Trend:
		return []string{"constant", "trend"}
	}
	return nil
}

// Model is what is fitted, apart from the rank.
type Model struct {
	// Variables and Exogenous name the columns of a sample. Exogenous
	// regressors enter d2 as they stand, in the current period.
	Variables, Exogenous []string
	// Lags counts lags in levels, from 1.
	Lags          int
	Deterministic Deterministic
	// Seasons is the number of periods in a year, for centred dummies, or 0.
	Seasons int
	// Start is the time t of the first period that enters the regression, and
	// Season its season, from 0.
	Start, Season int
}

// P is the number of variables.
func (m Model) P() int { return len(m.Variables) }

// Q is the number of rows of beta.
func (m Model) Q() int { return m.P() + len(m.Deterministic.Restricted()) }

// BetaNames names the rows of beta.
func (m Model) BetaNames() []string { return slices.Concat(m.Variables, m.Deterministic.Restricted()) }

// PhiNames names the elements of d2.
func (m Model) PhiNames() []string {
	names := m.Deterministic.Unrestricted()
	for s := 1; s < m.Seasons; s++ {
		names = append(names, fmt.Sprint("season", s))
	}
	return append(names, m.Exogenous...)
}

// ShortRun counts the elements of z2, which is d2 followed by the lagged differences.
func (m Model) ShortRun() int { return len(m.PhiNames()) + m.P()*(m.Lags-1) }

// MinimumT is the least T at which the unrestricted model has a likelihood.
func (m Model) MinimumT() int { return m.ShortRun() + m.Q() + m.P() }

// Terms returns the restricted and the unrestricted deterministic terms of
// regression row i, from 0. The restricted trend is t - 1, as it stands beside x[t-1].
func (m Model) Terms(i int) (restricted, unrestricted []float64) {
	t := float64(m.Start + i)
	switch m.Deterministic {
	case RestrictedConstant:
		restricted = []float64{1}
	case Constant:
		unrestricted = []float64{1}
	case RestrictedTrend:
		restricted, unrestricted = []float64{t - 1}, []float64{1}
	case Trend:
		unrestricted = []float64{1, t}
	}
	for s := 0; s < m.Seasons-1; s++ {
		dummy := -1 / float64(m.Seasons)
		if (m.Season+i)%m.Seasons == s {
			dummy++
		}
		unrestricted = append(unrestricted, dummy)
	}
	return restricted, unrestricted
}

// Regression holds the T rows of the model's three groups of columns.
type Regression struct {
	DX, Z1 *mat.Dense
	// Z2 is d2 followed by dx[t-1], ..., dx[t-k+1]. It is nil if there are none.
	Z2 *mat.Dense
	// all is [Z2 | DX | Z1].
	all *mat.Dense
}

// Regression arranges a sample. A sample has one row for each of the Lags
// initial periods and the T that follow, and one column for each of the
// Variables and then the Exogenous.
func (m Model) Regression(sample *mat.Dense) (Regression, error) {
	p, n2 := m.P(), m.ShortRun()
	rows, _ := sample.Dims()
	T := rows - m.Lags
	if T < m.MinimumT() {
		return Regression{}, fmt.Errorf("too few observations: the model needs %d after its %d initial ones, and there are %d", m.MinimumT(), m.Lags, max(T, 0))
	}
	all := mat.NewDense(T, n2+p+m.Q(), nil)
	for i := range T {
		t := i + m.Lags
		restricted, unrestricted := m.Terms(i)
		row := append(append(all.RawRowView(i)[:0], unrestricted...), sample.RawRowView(t)[p:]...)
		for lag := 1; lag <= m.Lags; lag++ {
			at := t - lag%m.Lags // the current difference comes last
			for j := range p {
				row = append(row, sample.At(at, j)-sample.At(at-1, j))
			}
		}
		copy(all.RawRowView(i)[len(row):], append(slices.Clone(sample.RawRowView(t - 1)[:p]), restricted...))
	}
	return Regression{DX: columns(all, n2, p), Z1: columns(all, n2+p, m.Q()), Z2: columns(all, 0, n2), all: all}, nil
}

// columnName names the series or term behind a column of [Z2 | DX | Z1].
func (m Model) columnName(j int) string {
	names := m.PhiNames()
	for range m.Lags {
		names = append(names, m.Variables...)
	}
	return append(names, m.BetaNames()...)[j]
}
