package bartlett

import "math"

// A section holds two roots x and y of a real matrix, both real or conjugate,
// as the polynomial (1 - xz)(1 - yz) = 1 + az + bz^2.
type section struct{ a, b float64 }

// stable reports whether both roots are inside the unit circle.
func (s section) stable() bool { return s.b < 1 && math.Abs(s.a) < 1+s.b }

// factorise splits det(I - zP) into sections, those with an explosive root
// first. It runs Francis's double-shift QR iteration (Golub and Van Loan,
// section 7.5) without accumulating vectors.
func (c *Calculator) factorise(p matrix) error {
	h := c.clone(p)
	hessenberg(h)
	tiny := 0x1p-52 * math.Sqrt(inner(h, h))
	if _, err := finite(tiny); err != nil {
		return err
	}
	n := h.rows/2 + 1
	if cap(c.sections) < n {
		c.sections = make([]section, 0, n)
	}
	c.sections = c.sections[:0]
	var single float64 // a real root that waits for a partner
	waiting, sweeps := false, 0
	for hi := h.rows - 1; hi >= 0; {
		lo := hi
		for lo > 0 && math.Abs(h.row(lo)[lo-1]) > tiny {
			lo--
		}
		if lo == hi {
			root := h.row(hi)[hi]
			if waiting {
				c.addSection(section{-single - root, single * root})
			}
			single, waiting = root, !waiting
			hi, sweeps = hi-1, 0
			continue
		}
		above, last := h.row(hi-1), h.row(hi)
		corner := section{-above[hi-1] - last[hi], above[hi-1]*last[hi] - above[hi]*last[hi-1]}
		if lo == hi-1 {
			c.addSection(corner)
			hi, sweeps = hi-2, 0
			continue
		}
		sweeps++
		if sweeps > 300 {
			return ErrSingular
		}
		if sweeps%10 == 0 {
			// Roots spread evenly round a circle, as seasonal lags give, leave
			// the usual shifts stuck; any other shift breaks the symmetry.
			size := math.Abs(last[hi-1]) + math.Abs(above[hi-2])
			centre := last[hi] + 0.75*size
			corner = section{-2 * centre, centre*centre + 0.4375*size*size}
		}
		sweep(h.band(lo, hi+1).columns(lo, hi+1), corner)
	}
	if waiting {
		c.addSection(section{a: -single})
	}
	return nil
}

func (c *Calculator) addSection(s section) {
	c.sections = append(c.sections, s)
	if !s.stable() {
		copy(c.sections[1:], c.sections)
		c.sections[0] = s
	}
}

// hessenberg clears h below its subdiagonal by similarity transformations
// (elimination with pivoting).
func hessenberg(h matrix) {
	n := h.rows
	for j := 1; j < n-1; j++ {
		best, size := j, 0.0
		for i := j; i < n; i++ {
			x := math.Abs(h.data[i*h.stride+j-1])
			if x > size {
				best, size = i, x
			}
		}
		if size == 0 {
			continue
		}
		if best != j {
			swap(h.row(j), h.row(best))
			for i := range n {
				row := h.row(i)
				row[j], row[best] = row[best], row[j]
			}
		}
		pivot := h.row(j)
		inverse := 1 / pivot[j-1]
		for i := j + 1; i < n; i++ {
			row := h.row(i)
			w := row[j-1] * inverse
			row[j-1] = 0
			axpy(row[j:], -w, pivot[j:])
			for at := 0; at < n*h.stride; at += h.stride {
				h.data[at+j] += w * h.data[at+i]
			}
		}
	}
}

// sweep makes one QR step on the Hessenberg matrix h, of order three or more,
// with the roots of shift as shifts.
func sweep(h matrix, shift section) {
	n := h.rows
	r0, r1 := h.row(0), h.row(1)
	x := r0[0]*(r0[0]+shift.a) + r0[1]*r1[0] + shift.b
	y := r1[0] * (r0[0] + r1[1] + shift.a)
	z := r1[0] * h.row(2)[1]
	for j := range n - 1 {
		r0, r1 = h.row(j), h.row(j+1)
		full := j+2 < n
		if j > 0 {
			x, y, z = r0[j-1], r1[j-1], 0
			if full {
				z = h.row(j + 2)[j-1]
			}
		}
		norm := math.Copysign(math.Sqrt(x*x+y*y+z*z), x)
		if norm == 0 {
			continue
		}
		if j > 0 {
			r0[j-1], r1[j-1] = -norm, 0
		}
		// The reflection is I - u v' with v = (1, v1, v2).
		x += norm
		u0, u1, v1 := x/norm, y/norm, y/x
		if !full {
			for i := j; i < n; i++ {
				s := r0[i] + v1*r1[i]
				r0[i] -= s * u0
				r1[i] -= s * u1
			}
			for i := range n {
				row := h.row(i)[j:][:2]
				s := row[0] + v1*row[1]
				row[0] -= s * u0
				row[1] -= s * u1
			}
			return
		}
		u2, v2, r2 := z/norm, z/x, h.row(j+2)
		if j > 0 {
			r2[j-1] = 0
		}
		for i := j; i < n; i++ {
			s := r0[i] + v1*r1[i] + v2*r2[i]
			r0[i] -= s * u0
			r1[i] -= s * u1
			r2[i] -= s * u2
		}
		for i := range min(j+4, n) {
			at := i*h.stride + j
			row := h.data[at : at+3 : at+3]
			s := row[0] + v1*row[1] + v2*row[2]
			row[0] -= s * u0
			row[1] -= s * u1
			row[2] -= s * u2
		}
	}
}
