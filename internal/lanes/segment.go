package lanes

import "runtime"

// op numbers a primitive. The generator in tools/lanesgen uses the same numbers.
type op int

const (
	opMulAdd op = iota
	opMulSub
	opAdd
	opPick
	opRotate
	opMul
	opCopy
	opInvSqrt
	opSub
	opSelect
	opDiv
	opSqrt
	opPut
)

// step is one primitive on columns; only a may have more than one column.
// For opPut, which writes only its table, dst repeats a.
type step struct {
	op           op
	dst, a, b, c Matrix
	table        *Table
	picks        []Picks
}

func (s *step) operands() [4]Matrix { return [...]Matrix{s.dst, s.a, s.b, s.c} }

// from returns the step whose period 0 is the given period of s.
func (s step) from(period int) step {
	s.dst, s.a, s.b, s.c = s.dst.In(period), s.a.In(period), s.b.In(period), s.c.In(period)
	switch s.op {
	case opPick:
		s.picks = s.picks[period:]
	case opPut:
		s.table = s.table.From(period)
	}
	return s
}

// A segment is a stretch of primitives, or one call back into Go.
type segment struct {
	steps   []step
	encoded []encodedStep
	call    func(period int)

	usage usage
	// compiled does the steps in place of the interpreter, if it is set.
	compiled func(from, to int)
}

func (s *segment) run(from, to int) {
	if s.call != nil {
		for t := from; t < to; t++ {
			s.call(t)
		}
		return
	}
	if s.usage.turnsHot(to-from) && active.compiler != nil {
		s.compiled = active.compiler.segment(s)
	}
	if s.compiled != nil {
		s.compiled(from, to)
		runtime.KeepAlive(s) // the code holds addresses that the collector cannot see
	} else {
		active.run(s, from, to)
	}
}

// usage counts the periods that something has run, until it is worth optimising.
type usage struct {
	periods int
	hot     bool
}

// turnsHot counts a run. It is true just once.
func (u *usage) turnsHot(periods int) bool {
	if u.hot {
		return false
	}
	u.periods += periods
	u.hot = u.periods > active.warmUp
	return u.hot
}
