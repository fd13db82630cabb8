package lanes

import (
	"unsafe"

	"github.com/cointgrid/cointgrid/internal/lanes/jit"
)

// cell returns the part of element (i, j) that starts at a lane.
func (m Matrix) cell(i, j, lane int) jit.Cell {
	element := m.At(i, j)
	if element == zero.At(0, 0) {
		return jit.Cell{}
	}
	return jit.Cell{Address: uintptr(unsafe.Pointer(&element[lane])), Advance: m.advance * vecBytes}
}

var kinds = map[op]jit.Kind{
	opMulAdd: jit.MulAdd, opMulSub: jit.MulSub, opAdd: jit.Add, opSub: jit.Sub, opMul: jit.Mul, opDiv: jit.Div,
	opCopy: jit.Copy, opSqrt: jit.Sqrt, opInvSqrt: jit.DivSqrt, opSelect: jit.Select,
}

var one = Constant(1)

// lower appends the operations of a step, for the part that starts at a lane.
func (s *step) lower(ops []jit.Op, lane int) []jit.Op {
	switch s.op {
	case opMulAdd, opMulSub:
		return s.lowerProduct(ops, lane)
	case opPick:
		return s.lowerPick(ops, lane)
	case opPut:
		return s.lowerPut(ops, lane)
	}
	kind, a, b := kinds[s.op], s.a, s.b
	if s.op == opInvSqrt {
		a, b = one.Repeated(s.dst.Rows, 1), a
	}
	for i := range s.dst.Rows {
		ops = append(ops, jit.Op{
			Kind: kind, Dst: s.dst.cell(i, 0, lane),
			A: a.cell(i, 0, lane), B: b.cell(i, 0, lane), C: s.c.cell(i, 0, lane),
		})
	}
	return ops
}

// lowerProduct takes a block of rows at a time and goes through its columns, so
// that the sums of the rows hide each other's latency.
func (s *step) lowerProduct(ops []jit.Op, lane int) []jit.Op {
	const mostRows = 12
	kind, rows := kinds[s.op], s.dst.Rows
	blocks := (rows + mostRows - 1) / mostRows
	for block := range blocks {
		sum := s.c
		for j := range s.a.Cols {
			for i := block * rows / blocks; i < (block+1)*rows/blocks; i++ {
				ops = append(ops, jit.Op{
					Kind: kind, Dst: s.dst.cell(i, 0, lane),
					A: s.a.cell(i, j, lane), B: s.b.cell(j, 0, lane), C: sum.cell(i, 0, lane),
				})
			}
			sum = s.dst
		}
	}
	return ops
}

// pair describes rows i and i + 1 of the table's first column, from a lane on.
func (t *Table) pair(i, lane int) *jit.Table {
	first := jit.Cell{Address: uintptr(unsafe.Pointer(t.At(i, 0, lane)))}
	return &jit.Table{First: first, Lane: t.lane * floatBytes}
}

// seek returns the operation that reads the picks of so many periods ahead.
func (s *step) seek(lane, ahead int) jit.Op {
	picks := jit.Cell{Address: uintptr(unsafe.Pointer(&s.picks[0][lane])), Advance: Width * pickBytes}
	return jit.Op{Kind: jit.Seek, Table: &jit.Table{
		First: picks.Plus(ahead * picks.Advance), Lane: pickBytes,
		Column: s.table.across * floatBytes, Last: s.table.Cols - 1,
	}}
}

func (s *step) lowerPick(ops []jit.Op, lane int) []jit.Op {
	ops = append(ops, s.seek(lane, 0))
	for i := 0; i < s.dst.Rows; i += 2 {
		fetch := jit.Op{Kind: jit.Fetch, Dst: s.dst.cell(i, 0, lane), Table: s.table.pair(i, lane)}
		if i+1 < s.dst.Rows {
			fetch.Second = s.dst.cell(i+1, 0, lane)
		}
		ops = append(ops, fetch)
	}
	return ops
}

func (s *step) lowerPut(ops []jit.Op, lane int) []jit.Op {
	for i := 0; i < s.a.Rows; i += 2 {
		deposit := jit.Op{Kind: jit.Deposit, A: s.a.cell(i, 0, lane), Table: s.table.pair(i, lane)}
		deposit.Table.First.Advance = s.table.across * floatBytes
		if i+1 < s.a.Rows {
			deposit.B = s.a.cell(i+1, 0, lane)
		}
		ops = append(ops, deposit)
	}
	return ops
}
