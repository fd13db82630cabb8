package lanes

import "unsafe"

const (
	floatBytes = 8
	vecBytes   = Width * floatBytes
	pickBytes  = 4
)

// encodedStep is a step as the assembly reads it. Distances are in bytes. The
// generator in tools/lanesgen relies on the order of the fields.
//
// A table stands in a for opPick, with the picks in b, and in dst for opPut.
// The distance between its lanes is c.down.
type encodedStep struct {
	op, rows, cols, across int
	dst, a, b, c           operand
}

type operand struct {
	at            unsafe.Pointer
	down, advance int
}

func encode(s step) encodedStep {
	e := encodedStep{
		op: int(s.op), rows: s.dst.Rows, cols: s.a.Cols, across: s.a.across * vecBytes,
		dst: encodeOperand(s.dst), a: encodeOperand(s.a), b: encodeOperand(s.b), c: encodeOperand(s.c),
	}
	if s.table == nil {
		return e
	}
	table := operand{at: unsafe.Pointer(&s.table.data[0]), down: s.table.down * floatBytes}
	e.cols, e.across, e.c.down = s.table.Cols, s.table.across*floatBytes, s.table.lane*floatBytes
	if s.op == opPick {
		e.a, e.b = table, operand{at: unsafe.Pointer(&s.picks[0]), advance: Width * pickBytes}
	} else {
		e.dst, e.dst.advance = table, e.across
	}
	return e
}

func encodeOperand(m Matrix) operand {
	return operand{at: unsafe.Pointer(m.At(0, 0)), down: m.down * vecBytes, advance: m.advance * vecBytes}
}
