package lanes

import "unsafe"

const vecBytes = int(unsafe.Sizeof(Vec{}))

// encodedStep is a step as the assembly reads it. Distances are in bytes. The
// generator in tools/lanesgen relies on the order of the fields.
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
	if s.op == opGather {
		e.b = operand{at: unsafe.Pointer(&s.picks[0]), advance: int(unsafe.Sizeof(Picks{}))}
	}
	return e
}

func encodeOperand(m Matrix) operand {
	return operand{unsafe.Pointer(m.At(0, 0)), m.down * vecBytes, m.advance * vecBytes}
}
