package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// accumulate emits the moment kernel: seven loads feed twelve multiply-adds.
func (v isa) accumulate() {
	b.TEXT("accumulate"+v.name, b.NOSPLIT, "func(tiles *byte, count int, window *byte, advance, periods int)")
	tile := gp(argument("tiles"))
	repeat(argument("count"), func() {
		var rows [tileLeft + tileRight]reg.GPVirtual
		for i := range rows {
			rows[i] = gp(operand.Mem{Base: tile, Disp: 8 * i})
		}
		part, top := gp(operand.U32(0)), label("part")
		b.Label(top)
		sumAt := func(n int) operand.Mem {
			return operand.Mem{Base: gp(operand.Mem{Base: tile, Disp: fieldSums + 8*n}), Index: part, Scale: 1}
		}
		var sums [tileLeft * tileRight]reg.VecVirtual
		for n := range sums {
			sums[n] = v.load(sumAt(n))
		}
		window := gp(argument("window"))
		b.ADDQ(part, window)
		repeat(argument("periods"), func() {
			row := func(i int) reg.VecVirtual { return v.load(operand.Mem{Base: window, Index: rows[i], Scale: 1}) }
			var left [tileLeft]reg.VecVirtual
			for i := range left {
				left[i] = row(i)
			}
			for j := range tileRight {
				right := row(tileLeft + j)
				for i := range left {
					b.VFMADD231PD(left[i], right, sums[j*tileLeft+i])
				}
			}
			b.ADDQ(argument("advance"), window)
		})
		for n, sum := range sums {
			b.VMOVUPD(sum, sumAt(n))
		}
		b.ADDQ(operand.U8(v.bytes), part)
		b.CMPQ(part, operand.U32(vecBytes))
		b.JLT(operand.LabelRef(top))
		b.ADDQ(operand.U32(tileBytes), tile)
	})
	b.VZEROUPPER()
	b.RET()
}
