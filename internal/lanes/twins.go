package lanes

import "math"

// The twins define the primitives. A product that must not fuse with a sum is
// wrapped in float64(), which forbids the compiler to do so.

func runTwins(s *segment, from, to int) {
	for t := from; t < to; t++ {
		for i := range s.steps {
			s.steps[i].twin(t)
		}
	}
}

func (s *step) twin(t int) {
	dst, a, b, c := s.dst.In(t), s.a.In(t), s.b.In(t), s.c.In(t)
	switch s.op {
	case opMulAdd:
		productTwin(dst, c, a, b, 1)
	case opMulSub:
		productTwin(dst, c, a, b, -1)
	case opGather:
		gatherTwin(dst, a, &s.picks[t])
	case opRotate:
		rotateTwin(dst, a, b.At(0, 0))
	default:
		for i := range dst.Rows {
			elementTwin(s.op, dst.At(i, 0), a.At(i, 0), b.At(i, 0), c.At(i, 0))
		}
	}
}

func elementTwin(op op, dst, a, b, c *Vec) {
	for l := range dst {
		switch op {
		case opCopy:
			dst[l] = a[l]
		case opAdd:
			dst[l] = a[l] + b[l]
		case opSub:
			dst[l] = a[l] - b[l]
		case opMul:
			dst[l] = a[l] * b[l]
		case opDiv:
			dst[l] = a[l] / b[l]
		case opSqrt:
			dst[l] = math.Sqrt(a[l])
		case opInvSqrt:
			dst[l] = 1 / math.Sqrt(a[l])
		case opSelect:
			if c[l] > 0 {
				dst[l] = a[l]
			} else {
				dst[l] = b[l]
			}
		}
	}
}

// productTwin is dst = c + sign a b for a column b, summed from left to right.
func productTwin(dst, c, a, b Matrix, sign float64) {
	for i := range dst.Rows {
		sum := *c.At(i, 0)
		for j := range a.Cols {
			x, y := a.At(i, j), b.At(j, 0)
			for l := range sum {
				sum[l] = math.FMA(sign*x[l], y[l], sum[l])
			}
		}
		*dst.At(i, 0) = sum
	}
}

func gatherTwin(dst, src Matrix, picks *Picks) {
	for l, pick := range picks {
		for i := range dst.Rows {
			dst.At(i, 0)[l] = src.At(i, min(int(pick), src.Cols-1))[l]
		}
	}
}

// orthogonal is the squared cosine below which two columns count as orthogonal.
const orthogonal = 1e-20

// rotateTwin turns the columns u and v in their plane until they are
// orthogonal (Hestenes 1958), and adds to activity where it had to. A lane
// that is orthogonal already keeps its values, however often it is visited.
func rotateTwin(u, v Matrix, activity *Vec) {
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

// accumulateTwin adds the products of periods [from, to) to each tile's sums.
func accumulateTwin(m *Moments, from, to int) {
	for k := range m.tiles {
		tile := &m.tiles[k]
		for n, sum := range tile.sums {
			if sum == &m.spare {
				continue
			}
			left, right := tile.left[n%tileLeft]/vecBytes, tile.right[n/tileLeft]/vecBytes
			total := *sum
			for t := from; t < to; t++ {
				at := m.window.origin + t*m.window.advance
				x, y := &m.window.data[at+left], &m.window.data[at+right]
				for l := range total {
					total[l] = math.FMA(x[l], y[l], total[l])
				}
			}
			*sum = total
		}
	}
}
