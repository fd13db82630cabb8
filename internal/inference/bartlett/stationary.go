package bartlett

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Autoregression returns B for the null that fixes every coefficient of
//
//	X[t] = A[1] X[t-1] + ... + A[k] X[t-k] + e[t],   var e[t] = omega,
//
// at the given stable values (Omtzigt 2003, Theorems 9 and 10). The test has
// df = k p^2, and
//
//	df B = df (kp + p + 1)/2 + Upsilon - 2 tau,
//
// without the first term if the test takes omega as known.
func (c *Calculator) Autoregression(a []*mat.Dense, omega *mat.SymDense, omegaKnown bool) (float64, error) {
	if len(a) == 0 {
		return 0, fmt.Errorf("an autoregression without lags has no coefficients to test")
	}
	// The companion form is the state of a model of rank zero in the sums of X.
	c.reset()
	s, err := c.standardState(Model{Gamma: a, Omega: omega})
	if err != nil {
		return 0, err
	}
	n, p := s.q.rows, s.q.cols
	d, err := c.dynamics(s, p)
	if err != nil {
		return 0, err
	}
	upsilon, tau, err := c.upsilon(d, 0, n)
	if err != nil {
		return 0, err
	}
	b := (upsilon.sum() - 2*tau) / float64(n*p)
	if !omegaKnown {
		b += float64(n+p+1) / 2
	}
	return finite(b)
}

// Alpha returns B for the null that the last q rows of alpha are zero, in a
// model without deterministic terms (Omtzigt 2003, Corollaries 6 and 7, as
// corrected in docs/methods/bartlett.md). The test has qr degrees of freedom.
// If beta is known,
//
//	qr B = qr [(q + r + 1)/2 + p(k-1)] + (Upsilon1 - 2 tau1) - (Upsilon2 - 2 tau2),
//
// where 1 takes the whole state as regressors and 2 the lagged differences.
// Estimating beta adds q (p - r) v.
func (c *Calculator) Alpha(m Model, q int, betaKnown bool) (float64, error) {
	p, r, k := m.shape()
	if r < 1 || q < 1 || q > p-r {
		return 0, fmt.Errorf("%d zero rows of alpha at rank %d of %d series "+noFactor, q, r, p)
	}
	c.reset()
	s, err := c.standardState(m)
	if err != nil {
		return 0, err
	}
	d, err := c.dynamics(s, q)
	if err != nil {
		return 0, err
	}
	upsilon, tau, err := c.upsilon(d, 0, s.p.rows)
	if err != nil {
		return 0, err
	}
	excess := upsilon.sum() - 2*tau
	if k > 1 {
		upsilon, tau, err = c.upsilon(d, r, s.p.rows)
		if err != nil {
			return 0, err
		}
		excess -= upsilon.sum() - 2*tau
	}
	if !betaKnown {
		b, err := c.moments(s, c.relations(s), 0)
		if err != nil {
			return 0, err
		}
		all, err := c.lastVectors(b, r)
		if err != nil {
			return 0, err
		}
		excess += float64(q*(p-r)) * all.v
	}
	return finite(float64(q+r+1)/2 + float64(p*(k-1)) + excess/float64(q*r))
}
