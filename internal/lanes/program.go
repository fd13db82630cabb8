package lanes

import "math"

// Program is a recorded algorithm. Its methods append steps; Run and RunPeriods
// carry them out. The zero value is an empty program.
//
// In elementwise steps an operand with one row or column is repeated to fit,
// and the destination may be one of the operands.
type Program struct {
	segments []segment
	// These hold the operands that advance, to check the length of a run.
	moving   []Matrix
	gathered [][]Picks
}

// A segment is a stretch of primitives, or one call back into Go.
type segment struct {
	steps   []step
	encoded []encodedStep
	call    func(period int)
}

// op numbers a primitive. The generator in tools/lanesgen uses the same numbers.
type op int

const (
	opMulAdd op = iota
	opMulSub
	opAdd
	opGather
	opRotate
	opMul
	opCopy
	opInvSqrt
	opSub
	opSelect
	opDiv
	opSqrt
)

// step is one primitive on columns; only a may have more than one column.
type step struct {
	op           op
	dst, a, b, c Matrix
	picks        []Picks
}

// Run carries out a program that does not move through periods.
func (p *Program) Run() { p.RunPeriods(0, 1) }

// RunPeriods carries out all steps for period from, then for the next, up to
// but excluding period to.
func (p *Program) RunPeriods(from, to int) {
	if from >= to {
		return
	}
	// The assembly checks no bounds, so they are checked here.
	for _, m := range p.moving {
		_, _ = m.In(from).At(0, 0), m.In(to-1).At(m.Rows-1, m.Cols-1)
	}
	for _, picks := range p.gathered {
		_, _ = &picks[from], &picks[to-1]
	}
	if len(p.segments) == 1 {
		p.segments[0].run(from, to)
		return
	}
	for t := from; t < to; t++ {
		for i := range p.segments {
			p.segments[i].run(t, t+1)
		}
	}
}

func (s *segment) run(from, to int) {
	if s.call == nil {
		active.run(s, from, to)
		return
	}
	for t := from; t < to; t++ {
		s.call(t)
	}
}

func (p *Program) add(s step) {
	if s.dst.Empty() {
		return
	}
	if n := len(p.segments); n == 0 || p.segments[n-1].call != nil {
		p.segments = append(p.segments, segment{})
	}
	last := &p.segments[len(p.segments)-1]
	last.steps = append(last.steps, s)
	last.encoded = append(last.encoded, encode(s))
	for _, m := range []Matrix{s.dst, s.a, s.b, s.c} {
		if m.advance != 0 {
			p.moving = append(p.moving, m)
		}
	}
}

// Call appends a call to Go code.
func (p *Program) Call(f func(period int)) { p.segments = append(p.segments, segment{call: f}) }

// Map appends dst = f(a, b), elementwise. It is for what has no primitive.
func (p *Program) Map(dst, a, b Matrix, f func(x, y float64) float64) {
	a, b = a.spread(dst.Rows, dst.Cols), b.spread(dst.Rows, dst.Cols)
	p.Call(func(t int) {
		dst, a, b := dst.In(t), a.In(t), b.In(t)
		for j := range dst.Cols {
			for i := range dst.Rows {
				z, x, y := dst.At(i, j), a.At(i, j), b.At(i, j)
				for l := range z {
					z[l] = f(x[l], y[l])
				}
			}
		}
	})
}

func (p *Program) elementwise(op op, dst, a, b, c Matrix) {
	if dst.Empty() {
		return
	}
	a, b, c = a.spread(dst.Rows, dst.Cols), b.spread(dst.Rows, dst.Cols), c.spread(dst.Rows, dst.Cols)
	if dst.Cols > dst.Rows { // fewer and longer steps
		dst, a, b, c = dst.T(), a.T(), b.T(), c.T()
	}
	for j := range dst.Cols {
		p.add(step{op: op, dst: dst.Col(j), a: a.Col(j), b: b.Col(j), c: c.Col(j)})
	}
}

var zero = Constant(0)

// Zero appends dst = 0.
func (p *Program) Zero(dst Matrix) { p.Copy(dst, zero) }

// Copy appends dst = a.
func (p *Program) Copy(dst, a Matrix) { p.elementwise(opCopy, dst, a, zero, zero) }

// Add appends dst = a + b.
func (p *Program) Add(dst, a, b Matrix) { p.elementwise(opAdd, dst, a, b, zero) }

// Sub appends dst = a - b.
func (p *Program) Sub(dst, a, b Matrix) { p.elementwise(opSub, dst, a, b, zero) }

// Scale appends the elementwise product dst = a * b.
func (p *Program) Scale(dst, a, b Matrix) { p.elementwise(opMul, dst, a, b, zero) }

// Div appends the elementwise quotient dst = a / b.
func (p *Program) Div(dst, a, b Matrix) { p.elementwise(opDiv, dst, a, b, zero) }

// Sqrt appends dst = sqrt(a).
func (p *Program) Sqrt(dst, a Matrix) { p.elementwise(opSqrt, dst, a, zero, zero) }

// InvSqrt appends dst = 1 / sqrt(a).
func (p *Program) InvSqrt(dst, a Matrix) { p.elementwise(opInvSqrt, dst, a, zero, zero) }

// Select appends dst = a where test > 0, and b elsewhere.
func (p *Program) Select(dst, test, a, b Matrix) { p.elementwise(opSelect, dst, a, b, test) }

// Mul appends the matrix product dst = a b. Here and in MulAdd and MulSub, dst
// may be c, but must not overlap a or b.
func (p *Program) Mul(dst, a, b Matrix) { p.product(opMulAdd, dst, zero, a, b) }

// MulAdd appends dst = c + a b.
func (p *Program) MulAdd(dst, c, a, b Matrix) { p.product(opMulAdd, dst, c, a, b) }

// MulSub appends dst = c - a b.
func (p *Program) MulSub(dst, c, a, b Matrix) { p.product(opMulSub, dst, c, a, b) }

func (p *Program) product(op op, dst, c, a, b Matrix) {
	if a.Rows != dst.Rows || b.Cols != dst.Cols || a.Cols != b.Rows {
		panic("lanes: shapes do not match")
	}
	if dst.Empty() {
		return
	}
	c = c.spread(dst.Rows, dst.Cols)
	if a.Cols == 0 {
		if dst.At(0, 0) != c.At(0, 0) {
			p.Copy(dst, c)
		}
		return
	}
	if dst.Cols > dst.Rows { // fewer and longer steps
		dst, c, a, b = dst.T(), c.T(), b.T(), a.T()
	}
	for j := range dst.Cols {
		p.add(step{op: op, dst: dst.Col(j), a: a, b: b.Col(j), c: c.Col(j)})
	}
}

// Picks holds one column number for each lane.
type Picks [Width]uint32

// Gather appends a step that in period t gives each lane of the column dst the
// column of src that picks[t] names for it. A number beyond src means its last column.
func (p *Program) Gather(dst, src Matrix, picks []Picks) {
	if dst.Cols != 1 || dst.Rows != src.Rows || dst.advance == 0 || src.Cols > math.MaxUint32 {
		panic("lanes: shapes do not match")
	}
	p.gathered = append(p.gathered, picks)
	p.add(step{op: opGather, dst: dst, a: src, b: zero, c: zero, picks: picks})
}
