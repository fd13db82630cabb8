package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file writes the assembly of package random, for AVX2. Its state has each
// of the four words of a stream for all lanes in a row.

// lanesInRegister counts the streams that advance together.
const lanesInRegister = 4

// apply returns instruction(x, y) in a new register. The operands are in Go's order.
func apply(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	result := b.YMM()
	instruction(append(operands, result)...)
	return result
}

func rotateLeft(x reg.VecVirtual, n uint8) reg.VecVirtual {
	return apply(b.VORPD, apply(b.VPSLLQ, operand.U8(n), x), apply(b.VPSRLQ, operand.U8(64-n), x))
}

// nextWords follows Stream.next, for part k of the lanes.
func nextWords(state reg.Register, k int) reg.VecVirtual {
	at := func(word int) operand.Mem { return avx2.part(state, k).Offset(word * vecBytes) }
	s0, s1, s3 := avx2.load(at(0)), avx2.load(at(1)), avx2.load(at(3))
	c, d := apply(b.VXORPD, at(2), s0), apply(b.VXORPD, s1, s3)
	b.VMOVUPD(apply(b.VXORPD, s0, d), at(0))
	b.VMOVUPD(apply(b.VXORPD, s1, c), at(1))
	b.VMOVUPD(apply(b.VXORPD, c, apply(b.VPSLLQ, operand.U8(17), s1)), at(2))
	b.VMOVUPD(rotateLeft(d, 45), at(3))
	return apply(b.VPADDQ, s0, rotateLeft(apply(b.VPADDQ, s0, s3), 23))
}

// pickFours multiplies a word by n in two halves, since AVX2 multiplies only 32 bits.
func pickFours() {
	const picksBytes = 4 * width
	b.TEXT("pickFoursAVX2", b.NOSPLIT, "func(state, dst *byte, words int, n uint64, lowest *byte)")
	state, dst := gp(argument("state")), gp(argument("dst"))
	n, lowest := apply(b.VPBROADCASTQ, argument("n")), avx2.load(bits("allSet", 1<<64-1))
	upperHalves := b.GLOBL("upperHalves", b.RODATA|b.NOPTR)
	for i := range 8 {
		b.DATA(4*i, operand.U32((2*i+1)%8))
	}
	order := avx2.load(upperHalves)
	repeat(argument("words"), func() {
		for k := range avx2.parts() {
			low := nextWords(state, k)
			high := apply(b.VPSRLQ, operand.U8(32), low)
			for row := range 4 {
				low = apply(b.VPMULUDQ, n, low)
				high = apply(b.VPADDQ, apply(b.VPMULUDQ, n, high), apply(b.VPSRLQ, operand.U8(32), low))
				picks := apply(b.VPERMD, high, order)
				b.VMOVUPD(picks.AsX(), operand.Mem{Base: dst, Disp: row*picksBytes + 4*lanesInRegister*k})
			}
			b.VPMINUD(high, lowest, lowest)
		}
		b.ADDQ(operand.U32(4*picksBytes), dst)
	})
	b.VMOVUPD(lowest, operand.Mem{Base: gp(argument("lowest"))})
	b.VZEROUPPER()
	b.RET()
}

// candidates follows candidate in normal.go.
func candidates() {
	b.TEXT("candidatesAVX2", b.NOSPLIT, "func(state, dst *byte, count int, edge, words *byte) (done, outside int)")
	state, dst, edge, words := gp(argument("state")), gp(argument("dst")), gp(argument("edge")), gp(argument("words"))
	one, two := avx2.load(constant("one", 1)), avx2.load(constant("two", 2))
	fraction, magnitude := avx2.load(bits("fraction", 1<<52-1)), avx2.load(bits("magnitude", 1<<63-1))
	done, outside := gp(operand.U32(0)), gp(operand.U32(0))
	b.Label("row")
	for k := range avx2.parts() {
		b.VMOVUPD(nextWords(state, k), avx2.part(words, k))
	}
	for k := range avx2.parts() {
		// Each lane loads the edge of its layer together with that of the next.
		var pairs [2]reg.VecVirtual
		for lane := range lanesInRegister {
			layer := b.GP64()
			b.MOVBQZX(avx2.part(words, k).Offset(8*lane), layer)
			edges := operand.Mem{Base: edge, Index: layer, Scale: 8}
			if lane < 2 {
				pairs[lane] = b.YMM()
				b.VBROADCASTF128(edges, pairs[lane])
			} else {
				b.VINSERTF128(operand.U8(1), edges, pairs[lane%2], pairs[lane%2])
			}
		}
		// AVX2 cannot convert 64 bits. But bits 11 to 62 make a number from 1 to 2, and
		// that less 1, or less 2 for a negative word, is exactly (word >> 11) / 2^52.
		word := avx2.load(avx2.part(words, k))
		x := apply(b.VORPD, one, apply(b.VANDPD, fraction, apply(b.VPSRLQ, operand.U8(11), word)))
		offset := b.YMM()
		b.VBLENDVPD(word, two, one, offset)
		x = apply(b.VMULPD, apply(b.VUNPCKLPD, pairs[1], pairs[0]), apply(b.VSUBPD, offset, x))
		b.VMOVUPD(x, avx2.part(dst, k))

		const notLess = operand.U8(5)
		beyond := apply(b.VCMPPD, notLess, apply(b.VUNPCKHPD, pairs[1], pairs[0]), apply(b.VANDPD, magnitude, x))
		flags := b.GP64()
		b.XORL(flags.As32(), flags.As32())
		b.VMOVMSKPD(beyond, flags.As32())
		b.SHLQ(operand.U8(lanesInRegister*k), flags)
		b.ORQ(flags, outside)
	}
	b.ADDQ(operand.U32(vecBytes), dst)
	b.INCQ(done)
	b.TESTQ(outside, outside)
	b.JNZ(operand.LabelRef("stop"))
	b.CMPQ(done, argument("count"))
	b.JLT(operand.LabelRef("row"))
	b.Label("stop")
	b.Store(done, b.Return("done"))
	b.Store(outside, b.Return("outside"))
	b.VZEROUPPER()
	b.RET()
}
