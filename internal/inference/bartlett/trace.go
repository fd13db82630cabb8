package bartlett

import (
	"errors"
	"fmt"
)

// ErrTraceTerms is returned by Trace for deterministic terms that it does not cover.
var ErrTraceTerms = errors.New("the trace test has a Bartlett factor only with no deterministic terms, " +
	"a restricted constant or a restricted trend, and no seasonal dummies")

// traceConstants approximate, as functions of the number of common trends and
// of T, the moments of random walks that the factor of the trace test needs.
type traceConstants struct {
	a0, a1, a2, a3 float64
	h              float64
	divisor        func(trends float64) float64
}

// The constants without deterministic terms are Johansen's (2002). The others were
// fitted to simulations of 1 to 8 trends and 25 to 400 observations.
var (
	withoutTerms = traceConstants{
		a0: -0.569, a1: 0.561, a2: -0.016, a3: 2.690,
		divisor: func(u float64) float64 { return u / (0.506 - 0.02/u - 0.07/(u*u) + 0.144/(u*u*u)) },
	}
	withRestrictedConstant = traceConstants{
		a0: -0.15, a1: 0.513, a2: 0.725, a3: 2.32, h: 0.13,
		divisor: func(u float64) float64 { return 1.15 + 1.97*u },
	}
	withRestrictedTrend = traceConstants{
		a0: -0.07, a1: 0.495, a2: 0.766, a3: 2.91, h: 0.42,
		divisor: func(u float64) float64 { return 0.98 + 0.63*u },
	}
)

func (t Terms) traceConstants() (traceConstants, error) {
	switch {
	case t.Seasons > 1:
	case t.Restricted == 0 && t.Unrestricted == 0:
		return withoutTerms, nil
	case t.Restricted == 1 && t.Unrestricted == 0:
		return withRestrictedConstant, nil
	case t.Restricted == 1 && t.Unrestricted == 1:
		return withRestrictedTrend, nil
	}
	return traceConstants{}, ErrTraceTerms
}

// CheckTrace returns ErrTraceTerms unless Trace covers these terms.
func (t Terms) CheckTrace() error {
	_, err := t.traceConstants()
	return err
}

// Trace returns the factor itself, not B, for the trace test of the null that
// the rank is that of m, in the form of Johansen (2002). With u = p - r common
// trends and x = u/T it is a (1 + b/T), where
//
//	a = 1 + a0/T + a1 x + a2 x^2 + a3 x^3
//	b = c1 (1 + h/u^2) - (c2 + 2 c3/u) / divisor(u).
func (c *Calculator) Trace(m Model, terms Terms, observations int) (float64, error) {
	k, err := terms.traceConstants()
	if err != nil {
		return 0, err
	}
	p, r, _ := m.shape()
	if r >= p || observations < 1 {
		return 0, fmt.Errorf("there is no trace test of rank %d in %d series with %d observations", r, p, observations)
	}
	c1, c2, c3, err := c.traceScalars(m)
	if err != nil {
		return 0, err
	}
	u, t := float64(p-r), float64(observations)
	x := u / t
	a := 1 + k.a0/t + x*(k.a1+x*(k.a2+x*k.a3))
	b := c1*(1+k.h/(u*u)) - (c2+2*c3/u)/k.divisor(u)
	return finite(a * (1 + b/t))
}

// traceScalars splits the long-run variance of the state, L Omega L' with
// L = (I-P)^-1 Q, by whether the shocks lie along alpha. c1 and c3 are the v and
// c of those that do not, and c2 is the size of the state less the v of all.
func (c *Calculator) traceScalars(m Model) (c1, c2, c3 float64, err error) {
	c.reset()
	s, err := c.standardState(m)
	n := s.p.rows
	if err != nil || n == 0 {
		return 0, 0, 0, err
	}
	difference := c.identity(n)
	difference.add(-1, s.p)
	longRun, err := c.divide(difference, s.q)
	if err != nil {
		return 0, 0, 0, err
	}
	b, err := c.moments(s, longRun, 0)
	if err != nil {
		return 0, 0, 0, err
	}
	along := c.transpose(s.alpha)
	if _, err := c.orthonormalise(along); err != nil {
		return 0, 0, 0, err
	}
	across := c.identity(along.cols)
	across.addProduct(-1, c.transpose(along), along)
	return inner(across, b.v), float64(n) - b.v.trace(), inner(across, b.c), nil
}
