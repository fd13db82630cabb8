package bartlett

import "fmt"

// CheckSize refuses a test of q equations in a state of n elements if Alpha or
// Autoregression would need too much memory, which is about 8 n^3 q bytes.
func CheckSize(n, q int) error {
	const limit = 12e6
	size := float64(n)
	if size*size*size*float64(q) > limit {
		return fmt.Errorf("%d equations with %d regressors are too many for a Bartlett factor: "+
			"the equations times the cube of the regressors may not pass %.0f", q, n, limit)
	}
	return nil
}

// dynamics holds what the regressions on one state have in common. The state
// is Y[t] = D Y[t-1] + Q e[t] with var e[t] = I, and the errors of the
// regressions are the last q elements of e[t].
type dynamics struct {
	d         matrix
	powers    powers // of D
	responses powers // of D, applied to w: the last q columns of Q
	w         matrix
	sigma     matrix // the variance of the state
}

func (c *Calculator) dynamics(s state, q int) (dynamics, error) {
	n, p := s.q.rows, s.q.cols
	if err := CheckSize(n, q); err != nil {
		return dynamics{}, err
	}
	all, _, err := c.expand(s.p, c.identity(n), c.zeros(n, 0))
	if err != nil {
		return dynamics{}, err
	}
	w := s.q.columns(p-q, p)
	responses, sigma := c.applied(all, w), c.variance(c.applied(all, s.q))
	return dynamics{d: s.p, powers: all, responses: responses, w: w, sigma: sigma}, nil
}

// applied multiplies each term by g from the right.
func (c *Calculator) applied(s powers, g matrix) powers {
	out := powers{c.zeros(s.terms.rows, len(s.weights)*g.cols), s.weights, g.cols}
	for m := range s.weights {
		out.term(m).addProduct(1, s.term(m), g)
	}
	return out
}

// tenTerms are the terms of Upsilon, in the order of Omtzigt (2003, Theorem 9).
type tenTerms [10]float64

func (t tenTerms) sum() (sum float64) {
	for _, x := range t {
		sum += x
	}
	return sum
}

// upsilon returns the terms of Upsilon, and tau, for a regression on the
// elements from, ..., to-1 of the lagged state. Let G be the inverse of their
// block of Sigma, padded with zeros; C = D Sigma G; <a, b> = tr(a'b); and, with
// all sums over i, j >= 0,
//
//	X = sum D^i C D^i       Z = sum tr(D^i C) D^i      H = sum D'^i G D^i
//	U = sum D^i w w' D'^i   A[i,j] = D^i C D^j w       g[i,j] = <D^i w, G D^j w>.
//
// Then tau = <G, U>, and the terms are
//
//	1  <Xw, G Xw>                          6  sum g[i,j] tr(C D^i C D^j)
//	2  2 <Xw, G Zw>                        7  -2 sum g[i,j] tr(D C D^i D^j)
//	3  <Zw, G Zw>                          8  -2 <D Xw, Hw>
//	4  sum <A[i,j], G A[j,i]>              9  -2 tr(D U G X)
//	5  2 sum <G D^j w, D^i C A[j,i]>      10  -2 tr(D U C' H).
func (c *Calculator) upsilon(s dynamics, from, to int) (t tenTerms, tau float64, err error) {
	n := s.d.rows
	inverse, err := c.divide(s.sigma.band(from, to).columns(from, to), c.identity(to-from))
	if err != nil {
		return t, 0, err
	}
	g := c.zeros(n, n)
	g.band(from, to).columns(from, to).set(inverse)
	cc := c.product(s.d, c.product(s.sigma, g))

	dc := c.applied(s.powers, cc) // D^i C
	x, z, h := c.zeros(n, n), c.zeros(n, n), c.zeros(n, n)
	mark := c.used
	for i, weight := range s.powers.weights {
		power := s.powers.term(i)
		x.addProduct(weight, dc.term(i), power)
		z.add(weight*dc.term(i).trace(), power)
		h.addProduct(weight, c.transpose(power), c.product(g, power))
		c.used = mark
	}
	u := c.variance(s.responses)
	xw, zw, du := c.product(x, s.w), c.product(z, s.w), c.product(s.d, u)
	gzw := c.product(g, zw)
	t[0] = inner(xw, c.product(g, xw))
	t[1] = 2 * inner(xw, gzw)
	t[2] = inner(zw, gzw)
	t[3], t[4], t[5], t[6] = c.doubleSums(s, g, dc)
	t[7] = -2 * inner(c.product(s.d, xw), c.product(h, s.w))
	t[8] = -2 * inner(c.transpose(du), c.product(g, x))
	t[9] = -2 * inner(du, c.product(h, cc))
	return t, inner(g, u), nil
}

// doubleSums returns terms 4 to 7. Term i of dc stands for D^i C.
func (c *Calculator) doubleSums(s dynamics, g matrix, dc powers) (t4, t5, t6, t7 float64) {
	n, weights := s.d.rows, s.powers.weights
	// Band i of a holds A[i,0], A[i,1], ... side by side.
	a := c.zeros(len(weights)*n, s.responses.terms.cols)
	for i := range weights {
		a.band(i*n, (i+1)*n).addProduct(1, dc.term(i), s.responses.terms)
	}
	gw := s.responses
	gw.terms = c.product(g, gw.terms)
	ga, back := gw, gw
	mark := c.used
	for i, wi := range weights {
		cd := c.transpose(dc.term(i))
		dcd := c.transpose(c.product(dc.term(i), s.d))
		ga.terms = c.product(g, a.band(i*n, (i+1)*n))
		back.terms = c.product(cd, gw.terms)
		for j, wj := range weights {
			aji := a.band(j*n, (j+1)*n).columns(i*gw.width, (i+1)*gw.width)
			gij := wi * wj * inner(s.responses.term(i), gw.term(j))
			t4 += wi * wj * inner(ga.term(j), aji)
			t5 += 2 * wi * wj * inner(back.term(j), aji)
			t6 += gij * inner(cd, dc.term(j))
			t7 -= 2 * gij * inner(dcd, s.powers.term(j))
		}
		c.used = mark
	}
	return t4, t5, t6, t7
}
