package main

import (
	"fmt"
	"math"
	"strings"
)

// arm writes assembly for arm64, in Go's syntax.
type arm struct{ strings.Builder }

// general is one of the registers R0 to R17, and vector one of V0 to V31, which holds two lanes.
type (
	general int
	vector  int
)

func (r general) String() string { return fmt.Sprint("R", int(r)) }

// A Vec fills neonParts registers. They are loaded and stored in pairs.
const neonParts, neonBytes = width / 2, 16

func (a *arm) line(format string, operands ...any) { fmt.Fprintf(a, "\t"+format+"\n", operands...) }

func (a *arm) label(name string) { fmt.Fprintf(a, "\n%s:\n", name) }

// instruction is a vector instruction on two float64. Go's assembler lacks most, so they are written as words.
type instruction struct {
	name string
	word uint32
}

// FMLA adds the product to the destination, and FMLS subtracts it. BSL takes the
// bits of its first operand where the destination has ones, and else those of its second.
var (
	fadd  = instruction{name: "FADD", word: 0x4e60d400}
	fsub  = instruction{name: "FSUB", word: 0x4ee0d400}
	fmul  = instruction{name: "FMUL", word: 0x6e60dc00}
	fdiv  = instruction{name: "FDIV", word: 0x6e60fc00}
	fmla  = instruction{name: "FMLA", word: 0x4e60cc00}
	fmls  = instruction{name: "FMLS", word: 0x4ee0cc00}
	fcmgt = instruction{name: "FCMGT", word: 0x6ee0e400}
	and   = instruction{name: "AND", word: 0x4e201c00}
	orr   = instruction{name: "ORR", word: 0x4ea01c00}
	eor   = instruction{name: "EOR", word: 0x6e201c00}
	bsl   = instruction{name: "BSL", word: 0x6e601c00}
)

// do emits dst = x op y.
func (a *arm) do(op instruction, dst, x, y vector) {
	a.line("WORD $%#x // %s V%d = V%d, V%d", op.word|uint32(y<<16|x<<5|dst), op.name, dst, x, y)
}

func (a *arm) sqrt(dst, x vector) {
	a.line("WORD $%#x // FSQRT V%d = V%d", 0x6ee1f800|uint32(x<<5|dst), dst, x)
}

// fill puts x in both lanes of dst.
func (a *arm) fill(dst vector, x float64) {
	a.line("MOVD $%#x, %v", math.Float64bits(x), scratch)
	a.line("VDUP %v, V%d.D2", scratch, dst)
}

// loadPair loads parts k and k + 1 of the Vec at p into v and v + 1.
func (a *arm) loadPair(v vector, p general, k int) {
	a.line("FLDPQ %d(%v), (F%d, F%d)", k*neonBytes, p, v, v+1)
}

func (a *arm) storePair(p general, k int, v vector) {
	a.line("FSTPQ (F%d, F%d), %d(%v)", v, v+1, k*neonBytes, p)
}

// repeat emits a loop that counts a register down to zero. It must start at 1 or more.
func (a *arm) repeat(count general, body func()) {
	top := label("loop")
	a.label(top)
	body()
	a.line("SUBS $1, %v", count)
	a.line("BNE %s", top)
}
