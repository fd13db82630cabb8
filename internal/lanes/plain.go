package lanes

import "math"

// This file defines the primitives, in plain Go. A product that must not fuse
// with a sum is wrapped in float64(), which forbids the compiler to do so.

func runPlain(s *segment, from, to int) {
	for t := from; t < to; t++ {
		for i := range s.steps {
			s.steps[i].runPlain(t)
		}
	}
}

// run is a sequence of Vecs that lie a fixed distance apart.
// It is small enough for the compiler to keep in registers.
type run struct {
	data          *[]Vec
	first, stride int
}

func (r run) at(i int) *Vec { return &(*r.data)[r.first+i*r.stride] }

// column returns the first column of the view in period t.
func (m *Matrix) column(t int) run {
	return run{data: &m.data, first: m.origin + t*m.advance, stride: m.down}
}

func (s *step) runPlain(t int) {
	dst, a, b, c := s.dst.column(t), s.a.column(t), s.b.column(t), s.c.column(t)
	switch s.op {
	case opMulAdd, opMulSub:
		for i := range s.dst.Rows {
			row := run{data: a.data, first: a.first + i*a.stride, stride: s.a.across}
			addProducts(dst.at(i), c.at(i), row, b, s.a.Cols, s.op == opMulSub)
		}
	case opPick:
		var columns [Width]int
		for l, pick := range &s.picks[t] {
			columns[l] = int(min(pick, uint32(s.table.Cols-1)))*s.table.across + l*s.table.lane
		}
		for i := range s.dst.Rows {
			z, row := dst.at(i), s.table.data[i*s.table.down:]
			for l := range z {
				z[l] = row[columns[l]]
			}
		}
	case opPut:
		for i := range s.a.Rows {
			for l, x := range a.at(i) {
				*s.table.At(i, t, l) = x
			}
		}
	case opRotate:
		rotate(s.dst, s.a, b.at(0))
	default:
		element := elementwise[s.op]
		for i := range s.dst.Rows {
			element(dst.at(i), a.at(i), b.at(i), c.at(i))
		}
	}
}

var elementwise = [...]func(dst, a, b, c *Vec){
	opCopy: func(dst, a, _, _ *Vec) { *dst = *a },
	opAdd: func(dst, a, b, _ *Vec) {
		for l := range dst {
			dst[l] = a[l] + b[l]
		}
	},
	opSub: func(dst, a, b, _ *Vec) {
		for l := range dst {
			dst[l] = a[l] - b[l]
		}
	},
	opMul: func(dst, a, b, _ *Vec) {
		for l := range dst {
			dst[l] = a[l] * b[l]
		}
	},
	opDiv: func(dst, a, b, _ *Vec) {
		for l := range dst {
			dst[l] = a[l] / b[l]
		}
	},
	opSqrt: func(dst, a, _, _ *Vec) {
		for l := range dst {
			dst[l] = math.Sqrt(a[l])
		}
	},
	opInvSqrt: func(dst, a, _, _ *Vec) {
		for l := range dst {
			dst[l] = 1 / math.Sqrt(a[l])
		}
	},
	opSelect: func(dst, a, b, c *Vec) {
		for l := range dst {
			if c[l] > 0 {
				dst[l] = a[l]
			} else {
				dst[l] = b[l]
			}
		}
	},
}

// addProducts sets dst = c + a[0] b[0] + ... + a[n-1] b[n-1], from left to right
// and with one rounding for each term. With subtract, the terms are subtracted.
// It takes eight lanes at a time, so that their sums stay in registers.
func addProducts(dst, c *Vec, a, b run, n int, subtract bool) {
	left, right := *a.data, *b.data
	for l := 0; l <= Width-8; l += 8 {
		s0, s1, s2, s3, s4, s5, s6, s7 := c[l], c[l+1], c[l+2], c[l+3], c[l+4], c[l+5], c[l+6], c[l+7]
		i, j := a.first, b.first
		for range n {
			x, y := (*[8]float64)(left[i][l:]), (*[8]float64)(right[j][l:])
			if subtract {
				s0, s1 = math.FMA(-x[0], y[0], s0), math.FMA(-x[1], y[1], s1)
				s2, s3 = math.FMA(-x[2], y[2], s2), math.FMA(-x[3], y[3], s3)
				s4, s5 = math.FMA(-x[4], y[4], s4), math.FMA(-x[5], y[5], s5)
				s6, s7 = math.FMA(-x[6], y[6], s6), math.FMA(-x[7], y[7], s7)
			} else {
				s0, s1 = math.FMA(x[0], y[0], s0), math.FMA(x[1], y[1], s1)
				s2, s3 = math.FMA(x[2], y[2], s2), math.FMA(x[3], y[3], s3)
				s4, s5 = math.FMA(x[4], y[4], s4), math.FMA(x[5], y[5], s5)
				s6, s7 = math.FMA(x[6], y[6], s6), math.FMA(x[7], y[7], s7)
			}
			i, j = i+a.stride, j+b.stride
		}
		dst[l], dst[l+1], dst[l+2], dst[l+3], dst[l+4], dst[l+5], dst[l+6], dst[l+7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
}

// orthogonal is the squared cosine below which two columns count as orthogonal.
const orthogonal = 1e-20

// rotate turns the columns u and v in their plane until they are
// orthogonal (Hestenes 1958), and adds to activity where it had to. A lane
// that is orthogonal already keeps its values, however often it is visited.
func rotate(u, v Matrix, activity *Vec) {
	var uu, vv, uv Vec
	for i := range u.Rows {
		x, y := u.At(i, 0), v.At(i, 0)
		for l := range x {
			uu[l] = math.FMA(x[l], x[l], uu[l])
			vv[l] = math.FMA(y[l], y[l], vv[l])
			uv[l] = math.FMA(x[l], y[l], uv[l])
		}
	}
	var cos, sin Vec
	turning := false
	for l := range uv {
		cos[l] = 1
		if !(uv[l]*uv[l] > float64(uu[l]*vv[l])*orthogonal) {
			continue
		}
		turning = true
		g := uv[l] + uv[l]
		gg, d := float64(g*g), vv[l]-uu[l]
		activity[l] += gg
		w := math.Abs(d) + math.Sqrt(math.FMA(d, d, gg))
		scale := 1 / math.Sqrt(math.FMA(w, w, gg))
		cos[l], sin[l] = w*scale, math.Copysign(1, d)*g*scale
	}
	if !turning {
		return
	}
	for i := range u.Rows {
		x, y := u.At(i, 0), v.At(i, 0)
		for l := range x {
			x[l], y[l] = math.FMA(-sin[l], y[l], cos[l]*x[l]), math.FMA(sin[l], x[l], cos[l]*y[l])
		}
	}
}

// accumulatePlain adds the products of the periods from from up to but excluding to to each sum.
func accumulatePlain(m *Moments, from, to int) {
	window := m.window.column(from)
	row := func(i int) run {
		return run{data: window.data, first: window.first + i*window.stride, stride: m.window.advance}
	}
	for _, w := range m.wanted {
		addProducts(w.Sum, w.Sum, row(w.Left), row(w.Right), to-from, false)
	}
}
