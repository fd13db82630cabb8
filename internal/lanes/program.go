package lanes

// Program is a recorded algorithm. Its methods append steps; Run and RunPeriods
// carry them out. The zero value is an empty program. It serves one goroutine.
//
// In elementwise steps an operand with one row or column is repeated to fit,
// and the destination may be one of the operands.
type Program struct {
	segments []*segment
	// If bounded is set, a run must keep to the periods from first up to but
	// excluding end, or an operand would leave its matrix.
	bounded    bool
	first, end int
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
	if p.bounded && (from < p.first || to > p.end) {
		panic("lanes: the run goes beyond its data")
	}
	if len(p.segments) <= 1 {
		for _, s := range p.segments {
			s.run(from, to)
		}
		return
	}
	for t := from; t < to; t++ {
		for _, s := range p.segments {
			s.run(t, t+1)
		}
	}
}

// limit confines the runs to the periods from first up to but excluding end.
func (p *Program) limit(first, end int) {
	if p.bounded {
		first, end = max(first, p.first), min(end, p.end)
	}
	p.bounded, p.first, p.end = true, first, end
}

func (p *Program) add(s step) {
	if s.dst.Empty() {
		return
	}
	for _, m := range s.operands() {
		m.requireInside()
		if m.advance != 0 {
			p.limit(m.periods())
		}
	}
	n := len(p.segments)
	if n == 0 || p.segments[n-1].call != nil || p.segments[n-1].usage.hot {
		p.segments = append(p.segments, &segment{})
	}
	last := p.segments[len(p.segments)-1]
	last.steps = append(last.steps, s)
	last.encoded = append(last.encoded, encode(s))
}

// Append appends the steps that another program has so far.
func (p *Program) Append(other *Program) { p.AppendFrom(other, 0) }

// AppendFrom is Append with a shift: period t of p is period first + t of the other, for t from 0 on.
func (p *Program) AppendFrom(other *Program, first int) {
	if other.bounded {
		p.limit(other.first-first, other.end-first)
	}
	for _, s := range other.segments {
		if s.call != nil {
			p.Call(func(t int) { s.call(first + t) })
		}
		for _, step := range s.steps {
			p.add(step.from(first))
		}
	}
}

// Call appends a call to Go code.
func (p *Program) Call(f func(period int)) { p.segments = append(p.segments, &segment{call: f}) }

// Map appends dst = f(a, b), elementwise. It is for what has no primitive.
func (p *Program) Map(dst, a, b Matrix, f func(x, y float64) float64) {
	a, b = a.Repeated(dst.Rows, dst.Cols), b.Repeated(dst.Rows, dst.Cols)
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
	a, b, c = a.Repeated(dst.Rows, dst.Cols), b.Repeated(dst.Rows, dst.Cols), c.Repeated(dst.Rows, dst.Cols)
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
// may be c, but must not overlap it otherwise, nor a or b.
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
	c = c.Repeated(dst.Rows, dst.Cols)
	if a.Cols == 0 {
		if !dst.sameView(c) {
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
