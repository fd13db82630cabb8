package estimators

import (
	"errors"
	"fmt"
	"slices"
)

// CheckBreaks returns an error unless each regime of a sample with T periods in
// the regression is long enough for its own deterministic terms.
func (m Model) CheckBreaks(T int) error {
	if len(m.Breaks) == 0 {
		return nil
	}
	if m.Deterministic == None {
		return errors.New("a break changes the deterministic terms, and with deterministic: none there are none")
	}
	if !slices.IsSorted(m.Breaks) {
		return errors.New("give the breaks in rising order")
	}
	// A regime's first Lags periods are its initial values.
	least := m.Lags + len(m.Deterministic.Restricted()) + len(m.Deterministic.Unrestricted())
	for i, length := range m.Regimes(T) {
		if length < least {
			const tooShort = "the break after period %d leaves a regime of %d periods, and each needs at least %d; " +
				"the sample has the periods %d to %d"
			at := m.Breaks[min(i, len(m.Breaks)-1)]
			return fmt.Errorf(tooShort, at, max(length, 0), least, m.Start-m.Lags, m.Start+T-1)
		}
	}
	return nil
}

// Regimes returns the lengths of the parts into which the breaks cut a sample,
// its initial rows included.
func (m Model) Regimes(T int) []int {
	var lengths []int
	last := m.Start - m.Lags - 1
	for _, end := range append(slices.Clone(m.Breaks), m.Start+T-1) {
		lengths = append(lengths, end-last)
		last = end
	}
	return lengths
}

// appendBreakTerms appends the terms of time t that the breaks add (Johansen,
// Mosconi and Nielsen 2000). Each break starts another constant and trend, whose
// coefficients are the changes. An impulse dummy takes each of the next Lags
// periods out of the likelihood.
func (m Model) appendBreakTerms(restricted, unrestricted []float64, t int) ([]float64, []float64) {
	for _, at := range m.Breaks {
		inside, outside := m.Deterministic.at(t - at)
		if t <= at {
			clear(inside)
			clear(outside)
		}
		restricted = append(restricted, inside...)
		unrestricted = append(unrestricted, outside...)
	}
	for _, at := range m.Breaks {
		impulses := make([]float64, m.Lags)
		if at < t && t <= at+m.Lags {
			impulses[t-at-1] = 1
		}
		unrestricted = append(unrestricted, impulses...)
	}
	return restricted, unrestricted
}

// changeNames names the changes of some terms at each break, as trend_27 for that after period 27.
func (m Model) changeNames(terms []string) (names []string) {
	for _, at := range m.Breaks {
		for _, term := range terms {
			names = append(names, fmt.Sprint(term, "_", at))
		}
	}
	return names
}

// impulseNames names the impulse dummies by their periods.
func (m Model) impulseNames() (names []string) {
	for _, at := range m.Breaks {
		for lag := range m.Lags {
			names = append(names, fmt.Sprint("impulse_", at+1+lag))
		}
	}
	return names
}
