package jit

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/lanes/x86"
)

// The use of the general registers. The code touches neither the stack nor RBP.
const (
	spare       = x86.RAX
	periodsLeft = x86.RCX
	partOffset  = x86.RDX
)

// Seek takes one of these for each lane, from the front. The others hold base addresses.
var addressRegisters = []x86.Register{
	x86.R8, x86.R9, x86.R10, x86.R11, x86.R12, x86.R13, x86.R14, x86.R15, x86.RDI, x86.RSI, x86.RBX, partOffset,
}

// The arguments of Routine.Run stand on the stack, after the return address and that of the code.
var (
	firstPeriod = x86.Memory{Base: x86.RSP, Offset: 16}
	periodCount = x86.Memory{Base: x86.RSP, Offset: 24}
)

// Builder collects the loops of one Routine.
type Builder struct {
	Target
	code    x86.Assembler
	inParts bool
	err     error
}

// NewBuilder starts an empty routine.
func NewBuilder(t Target) *Builder { return &Builder{Target: t} }

// EachPart repeats the loops that body appends for each part of values of so
// many bytes. Every cell moves on by its own size from one part to the next.
// Tables cannot be used in them.
func (b *Builder) EachPart(bytes int, body func()) {
	b.code.MovConstant(partOffset, 0)
	top := b.code.Here()
	b.inParts = true
	body()
	b.inParts = false
	b.code.AddConstant(partOffset, b.narrow(b.Bytes()))
	b.code.CompareConstant(partOffset, b.narrow(bytes))
	b.code.JumpIfNotZero(top)
}

// EachPeriod appends a loop that does the operations in each period of a run.
// The sums stay in registers throughout. They must not advance, must leave four
// registers free, and may be used only as both Dst and C of MulAdd or MulSub.
func (b *Builder) EachPeriod(ops []Op, sums []Cell) {
	l := newLoop(b, ops)
	// The base registers are known only after the body, and must be set before it.
	before := l.assemble(func() { l.hold(sums) })
	body := l.assemble(l.body)
	after := l.assemble(func() { l.release(sums) })

	code := &b.code
	for _, base := range l.bases {
		code.MovConstant(base.register, uint64(base.Address))
		if b.inParts {
			code.Add(base.register, partOffset)
		}
		if base.Advance != 0 {
			code.MulConstant(spare, firstPeriod, b.narrow(base.Advance))
			code.Add(base.register, spare)
		}
	}
	code.Code = append(code.Code, before...)
	code.Mov(periodsLeft, periodCount)
	top := code.Here()
	code.Code = append(code.Code, body...)
	for _, base := range l.bases {
		if base.Advance != 0 {
			code.AddConstant(base.register, b.narrow(base.Advance))
		}
	}
	code.Decrement(periodsLeft)
	code.JumpIfNotZero(top)
	code.Code = append(code.Code, after...)
}

// narrow returns x as a constant of an instruction, or fails the routine.
func (b *Builder) narrow(x int) int32 {
	if x != int(int32(x)) {
		b.err = errTooScattered
	}
	return int32(x)
}

// Code returns the machine code of the routine.
func (b *Builder) Code() ([]byte, error) {
	whole := x86.Assembler{Code: slices.Clone(b.code.Code)}
	whole.ZeroUpper()
	whole.Return()
	return whole.Code, b.err
}

// base is a register that follows a cell through the periods.
type base struct {
	Cell
	register x86.Register
}

// address returns the cell as an offset from a base with the same advance.
func (l *loop) address(c Cell) x86.Memory {
	for _, base := range l.bases {
		offset := int(c.Address - base.Address)
		if base.Advance == c.Advance && math.MinInt32 <= offset && offset <= math.MaxInt32 {
			return x86.Memory{Base: base.register, Offset: int32(offset)}
		}
	}
	if len(l.unused) == 0 {
		l.builder.err = errTooScattered
		return x86.Memory{}
	}
	last := len(l.unused) - 1
	register := l.unused[last]
	l.unused, l.bases = l.unused[:last], append(l.bases, base{Cell: c, register: register})
	return x86.Memory{Base: register}
}
