package main

// This file repeats what the assembly must know of package lanes.

const (
	width    = 16
	vecBytes = 8 * width
	// orthogonalCosine is lanes.orthogonal.
	orthogonalCosine = 1e-20
)

// The values of lanes.op. The interpreters try them in this order, which puts the frequent ones first.
const (
	opMulAdd = iota
	opMulSub
	opAdd
	opPick
	opRotate
	opMul
	opCopy
	opInvSqrt
	opSub
	opSelect
	opDiv
	opSqrt
	opPut
	opCount
)

// The layout of lanes.encodedStep.
const (
	fieldOp, fieldRows, fieldCols, fieldAcross = 0, 8, 16, 24
	fieldDst, fieldA, fieldB, fieldC           = 32, 56, 80, 104
	fieldDown, fieldAdvance                    = 8, 16
	fieldLane                                  = fieldC + fieldDown
	stepBytes                                  = 128
)

// The layout of lanes.tile.
const (
	tileLeft, tileRight = 3, 4
	fieldSums           = 8 * (tileLeft + tileRight)
	tileBytes           = fieldSums + 8*tileLeft*tileRight
)
