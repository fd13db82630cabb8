// Package x86 encodes the few x86-64 instructions that the compiler of lanes
// needs. Operands stand in Intel's order, with the destination first. The
// encodings are those of Intel's Software Developer's Manual, volume 2, chapter 2.
package x86

import "encoding/binary"

// Register is a general register.
type Register uint8

// The general registers, in the order of their numbers.
const (
	RAX Register = iota
	RCX
	RDX
	RBX
	RSP
	RBP
	RSI
	RDI
	R8
	R9
	R10
	R11
	R12
	R13
	R14
	R15
)

// Size is the length of a vector register in bytes.
type Size uint8

// AVX2 has 16 registers of up to YMM bytes, and AVX-512 has 32 of up to ZMM.
const (
	XMM Size = 16
	YMM Size = 32
	ZMM Size = 64
)

// Vector is a vector register.
type Vector struct {
	Size   Size
	Number uint8
}

// Low returns the register's lowest 16 bytes.
func (v Vector) Low() Vector { return Vector{Size: XMM, Number: v.Number} }

// Mask is one of the mask registers k1 to k7 of AVX-512.
type Mask uint8

// Memory is the address Base + Offset, plus Index if Indexed is set. RSP cannot be an index.
type Memory struct {
	Base, Index Register
	Indexed     bool
	Offset      int32
}

// Source is a Vector or Memory.
type Source interface{ source() operand }

// Integer is a Register or Memory.
type Integer interface{ integer() operand }

// operand is what the r/m field of an instruction names.
type operand struct {
	Memory
	direct bool
	number uint8
}

func (v Vector) source() operand    { return operand{direct: true, number: v.Number} }
func (m Memory) source() operand    { return operand{Memory: m} }
func (r Register) integer() operand { return operand{direct: true, number: uint8(r)} }
func (m Memory) integer() operand   { return operand{Memory: m} }

// extension returns the bits X and B, which a prefix holds because they do not fit in the r/m field.
func (o operand) extension() (x, b uint8) {
	switch {
	case o.direct:
		return o.number >> 4, o.number >> 3 & 1
	case o.Indexed:
		return uint8(o.Index) >> 3, uint8(o.Base) >> 3
	}
	return 0, uint8(o.Base) >> 3
}

// Assembler appends instructions to its Code.
type Assembler struct{ Code []byte }

func (a *Assembler) emit(bytes ...byte) { a.Code = append(a.Code, bytes...) }

func (a *Assembler) emit32(x int32) { a.Code = binary.LittleEndian.AppendUint32(a.Code, uint32(x)) }

// modRM appends the bytes that name a register and an operand. With short, an
// offset takes one byte if it fits.
func (a *Assembler) modRM(register uint8, o operand, short bool) {
	const offset8, offset32, direct, withSIB, noIndex = 0x40, 0x80, 0xc0, 4, 4
	field := register & 7 << 3
	if o.direct {
		a.emit(direct | field | o.number&7)
		return
	}
	mode, base := uint8(offset32), uint8(o.Base)&7
	if short && o.Offset == int32(int8(o.Offset)) {
		mode = offset8
	}
	switch {
	case o.Indexed:
		a.emit(mode|field|withSIB, uint8(o.Index)&7<<3|base)
	case base == withSIB:
		a.emit(mode|field|withSIB, noIndex<<3|base)
	default:
		a.emit(mode | field | base)
	}
	if mode == offset8 {
		a.emit(byte(o.Offset))
	} else {
		a.emit32(o.Offset)
	}
}
