// Command lanesgen writes the assembly of packages lanes and random. Each
// primitive follows its plain Go version operation for operation. The code for
// amd64 is written once for any register width, with avo, which has no Arm.
package main

import (
	"flag"
	"fmt"
	"log"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is a set of vector instructions.
type isa struct {
	name string
	// bytes is the size of a register.
	bytes int
}

var avx2, avx512 = isa{name: "AVX2", bytes: 32}, isa{name: "AVX512", bytes: 64}

var part = flag.String("part", "lanes", "what to write: lanes or random for amd64, or neon")

func main() {
	flag.Parse()
	if *part == "neon" {
		fmt.Print(neonKernels())
		return
	}
	b.ConstraintExpr("!purego")
	switch *part {
	case "lanes":
		one, sign, orthogonal = constant("one", 1), bits("sign", 1<<63), constant("orthogonal", orthogonalCosine)
		for _, v := range []isa{avx2, avx512} {
			v.run()
			v.accumulate()
		}
	case "random":
		pickFours()
		candidates()
	default:
		log.Fatalf("there is no part %q", *part)
	}
	b.Generate()
}

// These fill a register of any width.
var one, sign, orthogonal operand.Mem

func constant(name string, x float64) operand.Mem { return table(name, operand.F64(x)) }
func bits(name string, x uint64) operand.Mem      { return table(name, operand.U64(x)) }

func table(name string, c operand.Constant) operand.Mem {
	m := b.GLOBL(name, b.RODATA|b.NOPTR)
	for i := range 8 {
		b.DATA(8*i, c)
	}
	return m
}

// parts counts the registers that make up a Vec.
func (v isa) parts() int { return vecBytes / v.bytes }

func (v isa) register() reg.VecVirtual {
	if v.bytes == 64 {
		return b.ZMM()
	}
	return b.YMM()
}

// part addresses register k of the Vec at p.
func (v isa) part(p reg.Register, k int) operand.Mem { return operand.Mem{Base: p, Disp: k * v.bytes} }

func (v isa) load(m operand.Mem) reg.VecVirtual {
	r := v.register()
	b.VMOVUPD(m, r)
	return r
}

func (v isa) zero() reg.VecVirtual {
	r := v.register()
	b.VXORPD(r, r, r)
	return r
}

// choose returns yes where x > y and no elsewhere. It overwrites x.
func (v isa) choose(x, y reg.VecVirtual, yes operand.Op, no reg.VecVirtual) reg.VecVirtual {
	const greaterOrderedQuiet = operand.U8(0x1e)
	if v.bytes == 64 {
		mask := b.K()
		b.VCMPPD(greaterOrderedQuiet, y, x, mask)
		b.VBLENDMPD(yes, no, mask, x)
	} else {
		b.VCMPPD(greaterOrderedQuiet, y, x, x)
		b.VBLENDVPD(x, yes, no, x)
	}
	return x
}

// jumpIfZero jumps if no bit of x is set.
func (v isa) jumpIfZero(x reg.VecVirtual, to string) {
	if v.bytes == 64 {
		mask := b.K()
		b.VPTESTMQ(x, x, mask)
		b.KORTESTW(mask, mask)
	} else {
		b.VPTEST(x, x)
	}
	b.JZ(operand.LabelRef(to))
}

func gp(from operand.Op) reg.GPVirtual {
	r := b.GP64()
	b.MOVQ(from, r)
	return r
}

var labels int

func label(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// repeat emits a loop that runs body count times, which must be at least once.
func repeat(count operand.Op, body func()) {
	left, top := gp(count), label("loop")
	b.Label(top)
	body()
	b.DECQ(left)
	b.JNZ(operand.LabelRef(top))
}
