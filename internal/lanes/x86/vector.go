package x86

// opcode names a vector instruction. All of ours have the implied prefix 66.
type opcode struct {
	// table is the opcode map: 1 for 0F, 2 for 0F38 and 3 for 0F3A.
	table, code uint8
	// These are the bit W in the prefixes of AVX2 and of AVX-512.
	vexW, evexW uint8
}

// packedDouble returns an instruction that goes back to SSE2.
func packedDouble(code uint8) opcode { return opcode{table: 1, code: code, evexW: 1} }

// Operation is an instruction that combines two vectors of float64, element by element.
type Operation opcode

// VFMADD231PD adds the product to the destination and VFNMADD231PD subtracts it,
// both with one rounding. VUNPCKLPD pairs the first elements of each 16 bytes of
// its operands, and VUNPCKHPD the second.
var (
	VADDPD       = Operation(packedDouble(0x58))
	VSUBPD       = Operation(packedDouble(0x5c))
	VMULPD       = Operation(packedDouble(0x59))
	VDIVPD       = Operation(packedDouble(0x5e))
	VXORPD       = Operation(packedDouble(0x57))
	VUNPCKLPD    = Operation(packedDouble(0x14))
	VUNPCKHPD    = Operation(packedDouble(0x15))
	VFMADD231PD  = Operation{table: 2, code: 0xb8, vexW: 1, evexW: 1}
	VFNMADD231PD = Operation{table: 2, code: 0xbc, vexW: 1, evexW: 1}
)

// fields are the operands of a vector instruction, under the manual's names.
type fields struct {
	reg  Vector
	vvvv uint8
	rm   operand
	mask Mask
}

// vector appends an instruction, in the encoding of AVX2 (VEX) if that can
// express it, and otherwise in that of AVX-512 (EVEX).
func (a *Assembler) vector(op opcode, f fields) {
	const prefix66 = 1
	x, b := f.rm.extension()
	r, length := f.reg.Number, uint8(f.reg.Size)/32
	inverted := ^(r>>3&1<<2 | x<<1 | b) << 5
	second := ^f.vvvv&15<<3 | prefix66
	evex := f.reg.Size == ZMM || f.mask != 0 || max(r, f.vvvv, f.rm.number) >= 16
	switch {
	case evex:
		a.emit(0x62, inverted|^r&16|op.table, op.evexW<<7|second|4, length<<5|^f.vvvv&16>>1|uint8(f.mask))
	case op.table == 1 && op.vexW|x|b == 0:
		a.emit(0xc5, inverted&0x80|second|length<<2)
	default:
		a.emit(0xc4, inverted|op.table, op.vexW<<7|second|length<<2)
	}
	a.emit(op.code)
	a.modRM(r, f.rm, !evex) // EVEX would scale a short offset
}

// Combine appends dst = x op y.
func (a *Assembler) Combine(op Operation, dst, x Vector, y Source) {
	a.vector(opcode(op), fields{reg: dst, vvvv: x.Number, rm: y.source()})
}

// Load appends dst = src.
func (a *Assembler) Load(dst Vector, src Source) {
	a.vector(packedDouble(0x10), fields{reg: dst, rm: src.source()})
}

// Store appends dst = src.
func (a *Assembler) Store(dst Memory, src Vector) {
	a.vector(packedDouble(0x11), fields{reg: src, rm: dst.source()})
}

// Sqrt appends dst = sqrt(src).
func (a *Assembler) Sqrt(dst Vector, src Source) {
	a.vector(packedDouble(0x51), fields{reg: dst, rm: src.source()})
}

// Insert replaces the i-th 16 bytes of dst.
func (a *Assembler) Insert(dst Vector, i uint8, src Memory) {
	a.vector(opcode{table: 3, code: 0x18}, fields{reg: dst, vvvv: dst.Number, rm: src.source()})
	a.emit(i)
}

// Extract stores the i-th 16 bytes of src.
func (a *Assembler) Extract(dst Memory, src Vector, i uint8) {
	a.vector(opcode{table: 3, code: 0x19}, fields{reg: src, rm: dst.source()})
	a.emit(i)
}

// greater is the comparison that is false for NaN and raises no exception.
const greater = 0x1e

// Greater sets all bits of the elements of dst where x > y, and clears the others. It is for AVX2.
func (a *Assembler) Greater(dst, x Vector, y Source) {
	a.vector(packedDouble(0xc2), fields{reg: dst, vvvv: x.Number, rm: y.source()})
	a.emit(greater)
}

// Blend appends dst = yes where Greater has set test, and no elsewhere. It is for AVX2.
func (a *Assembler) Blend(dst, test Vector, yes Source, no Vector) {
	a.vector(opcode{table: 3, code: 0x4b}, fields{reg: dst, vvvv: no.Number, rm: yes.source()})
	a.emit(test.Number << 4)
}

// MaskGreater is Greater for AVX-512.
func (a *Assembler) MaskGreater(dst Mask, x Vector, y Source) {
	a.vector(packedDouble(0xc2), fields{reg: Vector{Size: ZMM, Number: uint8(dst)}, vvvv: x.Number, rm: y.source()})
	a.emit(greater)
}

// MaskBlend is Blend for AVX-512.
func (a *Assembler) MaskBlend(dst Vector, test Mask, yes Source, no Vector) {
	a.vector(opcode{table: 2, code: 0x65, evexW: 1}, fields{reg: dst, vvvv: no.Number, rm: yes.source(), mask: test})
}

// ZeroUpper clears the upper parts of the vector registers, without which Go's own code would run slowly.
func (a *Assembler) ZeroUpper() { a.emit(0xc5, 0xf8, 0x77) }
