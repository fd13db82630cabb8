// Package estimators fits the vector error correction model
//
//	dx[t] = alpha beta' z1[t] + Gamma_1 dx[t-1] + ... + Gamma_{k-1} dx[t-k+1] + Phi d2[t] + e[t]
//
// by Johansen's (1995) maximum likelihood, where z1[t] is x[t-1] with the
// restricted term, and d2[t] holds the unrestricted terms. There are p
// variables, z1 has q elements, and T periods enter the regression.
//
// A partial system conditions on weakly exogenous series w: z1 gains w[t-1], and
// d2 gains dw[t], ..., dw[t-k+1] (Harbo, Johansen, Nielsen and Rahbek 1998).
// Restricted series and breaks in the deterministic terms extend them likewise.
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

// WithoutDrift returns the case whose highest term is restricted, so that it adds no trend of a higher degree.
func (d Deterministic) WithoutDrift() Deterministic {
	switch d {
	case Constant, "":
		return RestrictedConstant
	case Trend:
		return RestrictedTrend
	}
	return d
}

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
	// Variables have an equation each. Exogenous regressors enter d2 as they
	// stand, in the current period.
	Variables, Exogenous []string
	// WeaklyExogenous series have no equation, and are not among the Variables.
	// Restricted series enter z1 alone, in the current period.
	WeaklyExogenous, Restricted []string
	// Breaks are the times t, rising, after which the deterministic terms change.
	Breaks []int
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
func (m Model) Q() int {
	return m.P() + m.Conditioned() + len(m.Deterministic.Restricted())*(1+len(m.Breaks))
}

// Conditioned counts the weakly exogenous and the restricted series. In z1 they follow x[t-1].
func (m Model) Conditioned() int { return len(m.WeaklyExogenous) + len(m.Restricted) }

// Extended reports whether the model has weakly exogenous series, restricted series or breaks.
func (m Model) Extended() bool { return m.Conditioned()+len(m.Breaks) > 0 }

// Columns names the columns of a sample.
func (m Model) Columns() []string {
	return slices.Concat(m.Variables, m.Exogenous, m.WeaklyExogenous, m.Restricted)
}

// BetaNames names the rows of beta.
func (m Model) BetaNames() []string {
	terms := m.Deterministic.Restricted()
	return slices.Concat(m.Variables, m.WeaklyExogenous, m.Restricted, terms, m.changeNames(terms))
}

// PhiNames names the elements of d2.
func (m Model) PhiNames() []string {
	names := m.Deterministic.Unrestricted()
	for s := 1; s < m.Seasons; s++ {
		names = append(names, fmt.Sprint("season", s))
	}
	names = append(names, m.changeNames(m.Deterministic.Unrestricted())...)
	names = append(names, m.impulseNames()...)
	names = append(names, m.Exogenous...)
	for lag := range m.Lags {
		for _, name := range m.WeaklyExogenous {
			if lag > 0 {
				name = fmt.Sprint(name, "_", lag)
			}
			names = append(names, "d"+name)
		}
	}
	return names
}

// ShortRun counts the elements of z2, which is d2 followed by the lagged differences.
func (m Model) ShortRun() int { return len(m.PhiNames()) + m.P()*(m.Lags-1) }

// MinimumT is the least T at which the unrestricted model has a likelihood.
func (m Model) MinimumT() int { return m.ShortRun() + m.Q() + m.P() }

// Terms returns the restricted and the unrestricted deterministic terms of
// regression row i, from 0. The restricted trend is t - 1, as it stands beside x[t-1].
func (m Model) Terms(i int) (restricted, unrestricted []float64) {
	restricted, unrestricted = m.Deterministic.at(m.Start + i)
	for s := 0; s < m.Seasons-1; s++ {
		dummy := -1 / float64(m.Seasons)
		if (m.Season+i)%m.Seasons == s {
			dummy++
		}
		unrestricted = append(unrestricted, dummy)
	}
	return m.appendBreakTerms(restricted, unrestricted, m.Start+i)
}

// at returns the constant and trend of time t.
func (d Deterministic) at(t int) (restricted, unrestricted []float64) {
	switch d {
	case RestrictedConstant:
		return []float64{1}, nil
	case Constant:
		return nil, []float64{1}
	case RestrictedTrend:
		return []float64{float64(t - 1)}, []float64{1}
	case Trend:
		return nil, []float64{1, float64(t)}
	}
	return nil, nil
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
// initial periods and the T that follow, and one column for each of the Columns.
func (m Model) Regression(sample *mat.Dense) (Regression, error) {
	p, n2 := m.P(), m.ShortRun()
	rows, _ := sample.Dims()
	T := rows - m.Lags
	if T < m.MinimumT() {
		const tooFew = "too few observations: the model needs %d after its %d initial ones, and there are %d"
		return Regression{}, fmt.Errorf(tooFew, m.MinimumT(), m.Lags, max(T, 0))
	}
	if err := m.CheckBreaks(T); err != nil {
		return Regression{}, err
	}
	firstWeak := p + len(m.Exogenous)
	firstRestricted := firstWeak + len(m.WeaklyExogenous)
	appendDifferences := func(row []float64, t, from, to int) []float64 {
		for j := from; j < to; j++ {
			row = append(row, sample.At(t, j)-sample.At(t-1, j))
		}
		return row
	}
	all := mat.NewDense(T, n2+p+m.Q(), nil)
	for i := range T {
		t := i + m.Lags
		restricted, unrestricted := m.Terms(i)
		now, before := sample.RawRowView(t), sample.RawRowView(t-1)
		row := append(all.RawRowView(i)[:0], unrestricted...)
		row = append(row, now[p:firstWeak]...)
		for lag := range m.Lags {
			row = appendDifferences(row, t-lag, firstWeak, firstRestricted)
		}
		for lag := 1; lag < m.Lags; lag++ {
			row = appendDifferences(row, t-lag, 0, p)
		}
		row = appendDifferences(row, t, 0, p)
		z1 := slices.Concat(before[:p], before[firstWeak:firstRestricted], now[firstRestricted:], restricted)
		copy(all.RawRowView(i)[len(row):], z1)
	}
	return Regression{DX: columns(all, n2, p), Z1: columns(all, n2+p, m.Q()), Z2: columns(all, 0, n2), all: all}, nil
}

// RestrictedSeries views the restricted series among z1, or is nil if there are none.
func (f *Fit) RestrictedSeries() *mat.Dense {
	return columns(f.Z1, f.P()+len(f.WeaklyExogenous), len(f.Restricted))
}

// columnName names the series or term behind a column of [Z2 | DX | Z1].
func (m Model) columnName(j int) string {
	names := m.PhiNames()
	for range m.Lags {
		names = append(names, m.Variables...)
	}
	return append(names, m.BetaNames()...)[j]
}
