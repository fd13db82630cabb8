package jit

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes/x86"
)

// The vector registers are a cache of the cells, which starts empty in each
// period. When one is needed, the value that is next read furthest ahead gives
// way (Belady 1966). A result goes to memory at once if it is the cell's last,
// and otherwise only if it has to give way before it is read.

// never is the next read of a value that nobody reads again.
const never = math.MaxInt32

// use is a cell in one operation, with what becomes of its value afterwards.
type use struct {
	Cell
	// nextRead is the number of the next operation that reads the value.
	nextRead int
	// overwritten says that the cell gets another value before the period ends.
	overwritten bool
}

// uses are the cells of an Op.
type uses struct{ dst, second, a, b, c use }

// lookAhead goes through the operations backwards to find the future of each value.
func lookAhead(ops []Op) []uses {
	futures := make(map[Cell]*use, len(ops)/2)
	future := func(c Cell) *use {
		f := futures[c]
		if f == nil {
			f = &use{Cell: c, nextRead: never}
			futures[c] = f
		}
		return f
	}
	all := make([]uses, len(ops))
	for i := len(ops) - 1; i >= 0; i-- {
		write := func(c Cell) use {
			f := future(c)
			after := *f
			f.nextRead, f.overwritten = never, true
			return after
		}
		op, u := &ops[i], &all[i]
		u.dst = write(op.Dst)
		if op.Second != (Cell{}) {
			u.second = write(op.Second)
		}
		a, b, c := future(op.A), future(op.B), future(op.C)
		u.a, u.b, u.c = *a, *b, *c
		a.nextRead, b.nextRead, c.nextRead = i, i, i
	}
	return all
}

// slot is what the compiler knows of one vector register.
type slot struct {
	use
	// full says that the register holds the cell's value, and dirty that memory does not.
	full, dirty bool
	// busy registers belong to the operation in hand, and held ones to a sum.
	busy, held bool
}

// loop compiles the operations of one loop.
type loop struct {
	x86.Assembler
	builder *Builder
	ops     []Op
	// now is the number of the operation in hand.
	now    int
	slots  []slot
	bases  []base
	unused []x86.Register
}

func (l *loop) vector(number int) x86.Vector {
	return x86.Vector{Size: l.builder.size, Number: uint8(number)}
}

// find returns the register that holds a cell, if there is one.
func (l *loop) find(c Cell) (register x86.Vector, found bool) {
	for i := range l.slots {
		if l.slots[i].Cell == c && l.slots[i].full {
			return l.vector(i), true
		}
	}
	return x86.Vector{}, false
}

// start begins an operation by reserving the registers that hold its operands.
func (l *loop) start(now int, operands ...use) {
	l.now = now
	for i := range l.slots {
		s := &l.slots[i]
		s.busy = false
		for _, u := range operands {
			if s.Cell == u.Cell && s.full {
				s.use, s.busy = u, true
			}
		}
	}
}

// leastNeeded returns the register that should give way, and when its value is next read.
func (l *loop) leastNeeded() (number, nextRead int) {
	nextRead = -1
	for i := range l.slots {
		s := &l.slots[i]
		switch {
		case s.busy || s.held:
		case !s.full || s.nextRead == never:
			return i, never
		case s.nextRead > nextRead:
			number, nextRead = i, s.nextRead
		}
	}
	return number, nextRead
}

// fresh returns a register that the operation in hand may overwrite.
func (l *loop) fresh() x86.Vector {
	number, nextRead := l.leastNeeded()
	s, register := &l.slots[number], l.vector(number)
	if s.dirty && nextRead != never {
		l.Store(l.address(s.Cell), register)
	}
	*s = slot{busy: true}
	return register
}

// copyOf returns a fresh register with the value of a cell.
func (l *loop) copyOf(c Cell) x86.Vector {
	from, found := l.find(c)
	register := l.fresh()
	switch {
	case c == Cell{}:
		l.Combine(x86.VXORPD, register, register, register)
	case found:
		l.Load(register, from)
	default:
		l.Load(register, l.address(c))
	}
	return register
}

// inRegister returns a register that holds the operand, and must not be overwritten.
func (l *loop) inRegister(u use) x86.Vector {
	register, found := l.find(u.Cell)
	if !found {
		register = l.copyOf(u.Cell)
		l.slots[register.Number] = slot{use: u, full: u.Cell != Cell{}, busy: true}
	}
	return register
}

// anywhere leaves an operand in memory, unless it is read again sooner than
// something that has a register.
func (l *loop) anywhere(u use) x86.Source {
	const soon = 40
	_, found := l.find(u.Cell)
	_, rival := l.leastNeeded()
	if found || u.Cell == (Cell{}) || u.nextRead < min(rival, l.now+soon) {
		return l.inRegister(u)
	}
	return l.address(u.Cell)
}

// consumed returns a register with the value of the operand, which the result may replace.
func (l *loop) consumed(u use) x86.Vector {
	register, found := l.find(u.Cell)
	if found && u.nextRead == never {
		return register
	}
	return l.copyOf(u.Cell)
}

// define records that a register holds the new value of a cell.
func (l *loop) define(u use, register x86.Vector) {
	if l.slots[register.Number].held {
		return
	}
	stale, found := l.find(u.Cell)
	if found {
		l.slots[stale.Number] = slot{}
	}
	l.slots[register.Number] = slot{use: u, full: true, dirty: u.overwritten, busy: true}
	if !u.overwritten {
		l.Store(l.address(u.Cell), register)
	}
}

// hold loads the sums into the first registers.
func (l *loop) hold(sums []Cell) {
	for i, sum := range sums {
		l.slots[i] = slot{use: use{Cell: sum}, full: true, held: true}
		l.Load(l.vector(i), l.address(sum))
	}
}

// release stores the sums.
func (l *loop) release(sums []Cell) {
	for i, sum := range sums {
		l.Store(l.address(sum), l.vector(i))
	}
}
