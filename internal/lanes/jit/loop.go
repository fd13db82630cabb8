package jit

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/lanes/x86"
)

func newLoop(b *Builder, ops []Op) *loop {
	l := &loop{builder: b, ops: ops, slots: make([]slot, b.Registers), unused: addressRegisters}
	if b.inParts {
		l.unused = l.unused[:len(l.unused)-1] // the last is partOffset
	}
	if slices.ContainsFunc(ops, func(op Op) bool { return op.Kind == Seek }) {
		l.unused = l.unused[b.Lanes():]
	}
	return l
}

// assemble returns the code that emit appends.
func (l *loop) assemble(emit func()) []byte {
	l.Code = nil
	emit()
	return l.Code
}

var operations = [...]x86.Operation{
	Add: x86.VADDPD, Sub: x86.VSUBPD, Mul: x86.VMULPD, Div: x86.VDIVPD,
	MulAdd: x86.VFMADD231PD, MulSub: x86.VFNMADD231PD,
}

// body appends the instructions of one period.
func (l *loop) body() {
	for i, u := range lookAhead(l.ops) {
		l.start(i, u.a, u.b, u.c)
		op := &l.ops[i]
		switch op.Kind {
		case Copy:
			l.define(u.dst, l.consumed(u.a))
		case Add, Sub, Mul, Div:
			x, y := l.inRegister(u.a), l.anywhere(u.b)
			result := l.fresh()
			l.Combine(operations[op.Kind], result, x, y)
			l.define(u.dst, result)
		case Sqrt:
			l.define(u.dst, l.root(u.a))
		case DivSqrt:
			result := l.root(u.b)
			l.Combine(x86.VDIVPD, result, l.inRegister(u.a), result)
			l.define(u.dst, result)
		case MulAdd, MulSub:
			l.multiplyAdd(operations[op.Kind], u)
		case Select:
			l.choose(u)
		case Seek:
			l.seek(op.Table)
		case Fetch:
			l.fetch(op.Table, u)
		case Deposit:
			l.deposit(op.Table, u)
		case Prefetch:
			l.Prefetch(l.address(op.Table.First))
		case PrefetchColumn:
			for lane := range l.builder.Lanes() {
				l.Prefetch(l.inColumn(op.Table, lane))
			}
		default:
			panic("jit: unknown kind of operation")
		}
	}
}

func (l *loop) root(u use) x86.Vector {
	x := l.anywhere(u)
	result := l.fresh()
	l.Sqrt(result, x)
	return result
}

func (l *loop) multiplyAdd(operation x86.Operation, u uses) {
	// One factor needs a register. It should be one that has a register, or else the one that is read again first.
	_, hasA := l.find(u.a.Cell)
	_, hasB := l.find(u.b.Cell)
	if !hasA && (hasB || u.b.nextRead < u.a.nextRead) {
		u.a, u.b = u.b, u.a
	}
	x := l.inRegister(u.a)
	sum := l.consumed(u.c)
	l.Combine(operation, sum, x, l.anywhere(u.b))
	l.define(u.dst, sum)
}

func (l *loop) choose(u uses) {
	test, yes, no := l.inRegister(u.c), l.anywhere(u.a), l.inRegister(u.b)
	result := l.copyOf(Cell{})
	if l.builder.size == x86.ZMM {
		const mask x86.Mask = 1
		l.MaskGreater(mask, test, result)
		l.MaskBlend(result, mask, yes, no)
	} else {
		l.Greater(result, test, result)
		l.Blend(result, result, yes, no)
	}
	l.define(u.dst, result)
}

// seek puts the offset of each lane's column in that lane's address register.
func (l *loop) seek(t *Table) {
	l.MovConstant(spare, uint64(t.Last))
	for lane, column := range addressRegisters[:l.builder.Lanes()] {
		l.Mov32(column, l.address(t.First.Plus(lane*t.Lane)))
		l.Compare(column, spare)
		l.MovIfAbove(column, spare)
		l.MulConstant(column, column, l.builder.narrow(t.Column))
	}
}

// inColumn is a lane's place in the column of the last Seek.
func (l *loop) inColumn(t *Table, lane int) x86.Memory {
	at := l.address(t.First.Plus(lane * t.Lane))
	at.Index, at.Indexed = addressRegisters[lane], true
	return at
}

// fetch fills one register with the pairs of the even lanes and one with those
// of the odd, and then sorts the first numbers from the second.
func (l *loop) fetch(t *Table, u uses) {
	pairs := [2]x86.Vector{l.fresh(), l.fresh()}
	for lane := range l.builder.Lanes() {
		at := l.inColumn(t, lane)
		if lane < 2 {
			l.Load(pairs[lane].Low(), at)
		} else {
			l.Insert(pairs[lane%2], uint8(lane/2), at)
		}
	}
	first := l.fresh()
	l.Combine(x86.VUNPCKLPD, first, pairs[0], pairs[1])
	l.define(u.dst, first)
	if u.second.Cell != (Cell{}) {
		l.Combine(x86.VUNPCKHPD, pairs[0], pairs[0], pairs[1])
		l.define(u.second, pairs[0])
	}
}

// deposit is the reverse of fetch.
func (l *loop) deposit(t *Table, u uses) {
	first, second := l.inRegister(u.a), l.inRegister(u.b)
	pairs := l.fresh()
	for parity, unpack := range []x86.Operation{x86.VUNPCKLPD, x86.VUNPCKHPD} {
		l.Combine(unpack, pairs, first, second)
		l.Store(l.address(t.First.Plus(parity*t.Lane)), pairs.Low())
		for lane := 2 + parity; lane < l.builder.Lanes(); lane += 2 {
			l.Extract(l.address(t.First.Plus(lane*t.Lane)), pairs, uint8(lane/2))
		}
	}
}
