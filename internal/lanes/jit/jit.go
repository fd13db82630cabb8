// Package jit compiles loops of vector operations to machine code at run time.
//
// An Op works on cells, which are places in memory as wide as one register. The
// compiler does the operations in the given order, so it changes no bit. What it
// saves is the work around them: addresses are constants, and the registers serve
// as a cache of the cells.
package jit

import (
	"errors"

	"github.com/cointgrid/cointgrid/internal/lanes/x86"
)

// Target is a set of vector instructions.
type Target struct {
	size x86.Size
	// Registers counts the vector registers.
	Registers int
}

// AVX2 needs FMA too, and AVX512 the extensions F, DQ and VL.
var (
	AVX2   = Target{size: x86.YMM, Registers: 16}
	AVX512 = Target{size: x86.ZMM, Registers: 32}
)

// Bytes is the size of a cell.
func (t Target) Bytes() int { return int(t.size) }

// Lanes counts the numbers in a cell.
func (t Target) Lanes() int { return t.Bytes() / 8 }

// Cell is the place that starts at Address + t Advance in period t. The caller
// keeps its memory alive. Cells that differ must not overlap in any period if one
// of them is written. The zero Cell stands for the number 0.
type Cell struct {
	Address uintptr
	Advance int
}

// Plus returns the cell that lies so many bytes further.
func (c Cell) Plus(bytes int) Cell {
	c.Address += uintptr(bytes)
	return c
}

// Kind says what an Op does.
type Kind uint8

// The arithmetic kinds work lane by lane. The next three move pairs of numbers
// between a Table and two cells. The last two only ask the cache for memory.
const (
	Copy    Kind = iota // Dst = A
	Add                 // Dst = A + B
	Sub                 // Dst = A - B
	Mul                 // Dst = A * B
	Div                 // Dst = A / B
	Sqrt                // Dst = sqrt(A)
	DivSqrt             // Dst = A / sqrt(B)
	MulAdd              // Dst = C + A * B, rounded once
	MulSub              // Dst = C - A * B, rounded once
	Select              // Dst = A if C > 0, and otherwise B

	Seek    // each lane reads the number of a column, a uint32, for the Fetches that follow
	Fetch   // Dst, Second = the lane's pair in its column; Second may be left out
	Deposit // the lane's pair = A, B

	Prefetch       // the line at Table.First, which need not exist
	PrefetchColumn // the line at which Fetch would read in each lane
)

// Op is one operation. The cells that its Kind does not use stay zero.
type Op struct {
	Kind                 Kind
	Dst, Second, A, B, C Cell
	Table                *Table
}

// Table is memory in which each lane has a place of its own. It may overlap no cell.
type Table struct {
	// First is the place of the first lane, and Lane the distance in bytes to the next.
	First Cell
	Lane  int
	// For Seek, Column is the distance in bytes between columns. A number beyond Last means Last.
	Column, Last int
}

// errTooScattered is returned for cells that lie too far apart or advance in too many ways.
var errTooScattered = errors.New("jit: the operands need too many base registers")
