package x86

import "encoding/binary"

// The bit W of the prefix REX chooses between 32 and 64 bits.
const bits32, bits64 = 0, 1

func (a *Assembler) rex(w, register uint8, o operand, opcode ...byte) {
	x, b := o.extension()
	prefix := w<<3 | register>>3<<2 | x<<1 | b
	if prefix != 0 {
		a.emit(0x40 | prefix)
	}
	a.emit(opcode...)
	a.modRM(register, o, true)
}

// Mov appends dst = src.
func (a *Assembler) Mov(dst Register, src Integer) { a.rex(bits64, uint8(dst), src.integer(), 0x8b) }

// Mov32 appends dst = the lower 32 bits of src.
func (a *Assembler) Mov32(dst Register, src Integer) { a.rex(bits32, uint8(dst), src.integer(), 0x8b) }

// MovConstant appends dst = x.
func (a *Assembler) MovConstant(dst Register, x uint64) {
	a.emit(0x48|uint8(dst)>>3, 0xb8|uint8(dst)&7)
	a.Code = binary.LittleEndian.AppendUint64(a.Code, x)
}

// Add appends dst += src.
func (a *Assembler) Add(dst Register, src Integer) { a.rex(bits64, uint8(dst), src.integer(), 0x03) }

// AddConstant appends dst += x.
func (a *Assembler) AddConstant(dst Register, x int32) {
	a.rex(bits64, 0, dst.integer(), 0x81)
	a.emit32(x)
}

// MulConstant appends dst = src * x.
func (a *Assembler) MulConstant(dst Register, src Integer, x int32) {
	a.rex(bits64, uint8(dst), src.integer(), 0x69)
	a.emit32(x)
}

// Compare sets the flags as x - y would.
func (a *Assembler) Compare(x Register, y Integer) { a.rex(bits64, uint8(x), y.integer(), 0x3b) }

// CompareConstant sets the flags as x - y would.
func (a *Assembler) CompareConstant(x Register, y int32) {
	a.rex(bits64, 7, x.integer(), 0x81)
	a.emit32(y)
}

// MovIfAbove appends dst = src, if the last comparison found x above y as unsigned numbers.
func (a *Assembler) MovIfAbove(dst Register, src Integer) {
	a.rex(bits64, uint8(dst), src.integer(), 0x0f, 0x47)
}

// Decrement appends dst--, which sets the flags.
func (a *Assembler) Decrement(dst Register) { a.rex(bits64, 1, dst.integer(), 0xff) }

// Prefetch asks for a line of the cache. It does not fault at any address.
func (a *Assembler) Prefetch(line Memory) { a.rex(bits32, 1, line.integer(), 0x0f, 0x18) }

// Label is a place in the code that has been passed.
type Label int

// Here returns the place of the next instruction.
func (a *Assembler) Here() Label { return Label(len(a.Code)) }

// JumpIfNotZero jumps back unless the last result was zero.
func (a *Assembler) JumpIfNotZero(to Label) {
	const length = 6
	distance := int32(to - a.Here() - length)
	a.emit(0x0f, 0x85)
	a.emit32(distance)
}

// Return appends a return to the caller.
func (a *Assembler) Return() { a.emit(0xc3) }
