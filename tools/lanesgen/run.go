package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// step emits code for the step that s points to, in a period.
type step struct {
	isa
	s, period reg.Register
	// done is the label at which the next step starts.
	done string
}

func (s step) field(offset int) operand.Mem { return operand.Mem{Base: s.s, Disp: offset} }

// address returns where an operand stands in this period.
func (s step) address(field int) reg.GPVirtual {
	p := gp(s.field(field + fieldAdvance))
	b.IMULQ(s.period, p)
	b.ADDQ(s.field(field), p)
	return p
}

// down moves p to its operand's next row.
func (s step) down(p reg.Register, field int) { b.ADDQ(s.field(field+fieldDown), p) }

func argument(name string) operand.Mem {
	a, err := b.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return a.Addr
}

// run emits the interpreter: for each period, for each step, its primitive.
func (v isa) run() {
	b.TEXT("run"+v.name, b.NOSPLIT, "func(steps *byte, count, from, to int)")
	end := b.AllocLocal(8)
	last := gp(argument("count"))
	b.IMUL3Q(operand.U32(stepBytes), last, last)
	b.ADDQ(argument("steps"), last)
	b.MOVQ(last, end)
	s := step{isa: v, s: b.GP64(), period: gp(argument("from")), done: "done"}

	primitives := [opCount]func(){
		opMulAdd:  func() { s.product(b.VFMADD231PD) },
		opMulSub:  func() { s.product(b.VFNMADD231PD) },
		opAdd:     s.binary(b.VADDPD),
		opPick:    s.pick,
		opRotate:  s.rotate,
		opMul:     s.binary(b.VMULPD),
		opCopy:    s.unary(func(reg.VecVirtual) {}),
		opInvSqrt: s.unary(func(x reg.VecVirtual) { b.VSQRTPD(x, x); b.VDIVPD(x, s.load(one), x) }),
		opSub:     s.binary(b.VSUBPD),
		opSelect:  s.selection,
		opDiv:     s.binary(b.VDIVPD),
		opSqrt:    s.unary(func(x reg.VecVirtual) { b.VSQRTPD(x, x) }),
		opPut:     s.put,
	}

	b.Label("period")
	b.MOVQ(argument("steps"), s.s)
	b.Label("step")
	op := gp(s.field(fieldOp))
	for i := range primitives {
		b.CMPQ(op, operand.U8(i))
		b.JEQ(operand.LabelRef(fmt.Sprint("op", i)))
	}
	for i, emit := range primitives {
		b.Label(fmt.Sprint("op", i))
		emit()
		b.JMP(operand.LabelRef(s.done))
	}
	b.Label(s.done)
	b.ADDQ(operand.U32(stepBytes), s.s)
	b.CMPQ(s.s, end)
	b.JNE(operand.LabelRef("step"))
	b.INCQ(s.period)
	b.CMPQ(s.period, argument("to"))
	b.JLT(operand.LabelRef("period"))
	b.VZEROUPPER()
	b.RET()
}

// elementwise emits a loop over rows that stores f of the given operands.
func (s step) elementwise(f func(in []operand.Mem) reg.VecVirtual, fields ...int) {
	dst := s.address(fieldDst)
	var from []reg.GPVirtual
	for _, field := range fields {
		from = append(from, s.address(field))
	}
	repeat(s.field(fieldRows), func() {
		for k := range s.parts() {
			var in []operand.Mem
			for _, p := range from {
				in = append(in, s.part(p, k))
			}
			b.VMOVUPD(f(in), s.part(dst, k))
		}
		s.down(dst, fieldDst)
		for i, field := range fields {
			s.down(from[i], field)
		}
	})
}

func (s step) unary(f func(x reg.VecVirtual)) func() {
	return func() {
		s.elementwise(func(in []operand.Mem) reg.VecVirtual {
			x := s.load(in[0])
			f(x)
			return x
		}, fieldA)
	}
}

func (s step) binary(instruction func(...operand.Op)) func() {
	return func() {
		s.elementwise(func(in []operand.Mem) reg.VecVirtual {
			x := s.load(in[0])
			instruction(in[1], x, x)
			return x
		}, fieldA, fieldB)
	}
}

func (s step) selection() {
	zero := s.zero()
	s.elementwise(func(in []operand.Mem) reg.VecVirtual {
		return s.choose(s.load(in[2]), zero, in[0], s.load(in[1]))
	}, fieldA, fieldB, fieldC)
}

// product takes three rows at a time, so that each element of b is loaded once
// for three multiply-adds and their chains hide each other's latency.
func (s step) product(fma func(...operand.Op)) {
	const most = 3
	dst, a, c := s.address(fieldDst), s.address(fieldA), s.address(fieldC)
	rows, down := gp(s.field(fieldRows)), gp(s.field(fieldA+fieldDown))
	block := func(n int) {
		sums := make([][]reg.VecVirtual, n)
		for i := range sums {
			for k := range s.parts() {
				sums[i] = append(sums[i], s.load(s.part(c, k)))
			}
			s.down(c, fieldC)
		}
		x, y := gp(a), s.address(fieldB)
		repeat(s.field(fieldCols), func() {
			for k := range s.parts() {
				factor := s.load(s.part(y, k))
				for i := range sums {
					m := s.part(x, k)
					if i > 0 {
						m = m.Idx(down, uint8(i))
					}
					fma(m, factor, sums[i][k])
				}
			}
			b.ADDQ(s.field(fieldAcross), x)
			s.down(y, fieldB)
		})
		for i := range sums {
			for k, sum := range sums[i] {
				b.VMOVUPD(sum, s.part(dst, k))
			}
			s.down(dst, fieldDst)
			b.ADDQ(down, a)
		}
	}
	for n := most; n >= 1; n-- {
		top, smaller := label("block"), label("smaller")
		b.Label(top)
		b.CMPQ(rows, operand.U8(n))
		b.JLT(operand.LabelRef(smaller))
		block(n)
		b.SUBQ(operand.U8(n), rows)
		b.JZ(operand.LabelRef(s.done))
		if n == most {
			b.JMP(operand.LabelRef(top))
		}
		b.Label(smaller)
	}
}

// pick uses scalar loads, four lanes at a time: the gather instructions are
// slower on many processors, and on others since their microcode was patched.
func (s step) pick() {
	picks := s.address(fieldB)
	last := gp(s.field(fieldCols))
	b.DECQ(last)
	laneOffset := gp(operand.U32(0))
	for lane := 0; lane < width; lane += 4 {
		var at [4]reg.GPVirtual
		for l := range at {
			at[l] = b.GP64()
			b.MOVL(operand.Mem{Base: picks, Disp: 4 * (lane + l)}, at[l].As32())
			b.CMPQ(at[l], last)
			b.CMOVQHI(last, at[l])
			b.IMULQ(s.field(fieldAcross), at[l])
			b.ADDQ(laneOffset, at[l])
			b.ADDQ(s.field(fieldLane), laneOffset)
		}
		dst, src := s.address(fieldDst), gp(s.field(fieldA))
		repeat(s.field(fieldRows), func() {
			element := func(l int) operand.Mem { return operand.Mem{Base: src, Index: at[l], Scale: 1} }
			for l := 0; l < len(at); l += 2 {
				pair := b.XMM()
				b.VMOVSD(element(l), pair)
				b.VMOVHPD(element(l+1), pair, pair)
				b.VMOVUPD(pair, operand.Mem{Base: dst, Disp: 8 * (lane + l)})
			}
			s.down(dst, fieldDst)
			s.down(src, fieldA)
		})
	}
}

func (s step) put() {
	dst, src := s.address(fieldDst), s.address(fieldA)
	repeat(s.field(fieldRows), func() {
		to := gp(dst)
		for lane := range width {
			b.MOVQ(gp(operand.Mem{Base: src, Disp: 8 * lane}), operand.Mem{Base: to})
			b.ADDQ(s.field(fieldLane), to)
		}
		s.down(dst, fieldDst)
		s.down(src, fieldA)
	})
}

func (s step) rotate() {
	n := s.parts()
	uu, vv, uv := make([]reg.VecVirtual, n), make([]reg.VecVirtual, n), make([]reg.VecVirtual, n)
	for k := range n {
		uu[k], vv[k], uv[k] = s.zero(), s.zero(), s.zero()
	}
	rows := func(body func(k int, x, y reg.VecVirtual, u, v operand.Mem)) {
		u, v := s.address(fieldDst), s.address(fieldA)
		repeat(s.field(fieldRows), func() {
			for k := range n {
				body(k, s.load(s.part(u, k)), s.load(s.part(v, k)), s.part(u, k), s.part(v, k))
			}
			s.down(u, fieldDst)
			s.down(v, fieldA)
		})
	}
	rows(func(k int, x, y reg.VecVirtual, _, _ operand.Mem) {
		b.VFMADD231PD(x, x, uu[k])
		b.VFMADD231PD(y, y, vv[k])
		b.VFMADD231PD(x, y, uv[k])
	})

	// g is 2 uv in the lanes that turn, and zero in the others.
	g, turning := make([]reg.VecVirtual, n), s.zero()
	for k := range n {
		square, bound := s.register(), s.register()
		b.VMULPD(uv[k], uv[k], square)
		b.VMULPD(uu[k], vv[k], bound)
		b.VMULPD(orthogonal, bound, bound)
		b.VADDPD(uv[k], uv[k], uv[k])
		b.VSUBPD(uu[k], vv[k], vv[k])
		g[k] = s.choose(square, bound, uv[k], s.zero())
		b.VORPD(g[k], turning, turning)
	}
	s.jumpIfZero(turning, s.done)

	activity := s.address(fieldB)
	cos, sin := make([]reg.VecVirtual, n), make([]reg.VecVirtual, n)
	for k := range n {
		d, gg, w, scale := vv[k], s.register(), s.register(), s.register()
		b.VMULPD(g[k], g[k], gg)
		b.VADDPD(s.part(activity, k), gg, w)
		b.VMOVUPD(w, s.part(activity, k))
		b.VMOVAPD(gg, w)
		b.VFMADD231PD(d, d, w)
		b.VSQRTPD(w, w)
		b.VANDPD(sign, d, scale)
		b.VXORPD(scale, d, d)
		b.VXORPD(scale, g[k], g[k])
		b.VADDPD(d, w, w)
		b.VMOVAPD(gg, scale)
		b.VFMADD231PD(w, w, scale)
		b.VSQRTPD(scale, scale)
		b.VDIVPD(scale, s.load(one), scale)
		b.VMULPD(scale, w, w)
		b.VMULPD(scale, g[k], g[k])
		zero := s.zero()
		b.VMOVAPD(gg, d)
		cos[k] = s.choose(d, zero, w, s.load(one))
		sin[k] = s.choose(gg, zero, g[k], zero)
	}
	rows(func(k int, x, y reg.VecVirtual, u, v operand.Mem) {
		turnedX, turnedY := s.register(), s.register()
		b.VMULPD(cos[k], x, turnedX)
		b.VFNMADD231PD(sin[k], y, turnedX)
		b.VMULPD(cos[k], y, turnedY)
		b.VFMADD231PD(sin[k], x, turnedY)
		b.VMOVUPD(turnedX, u)
		b.VMOVUPD(turnedY, v)
	})
}
