package lanes

import "github.com/cointgrid/cointgrid/internal/lanes/jit"

// A long sample does not fit in the cache, and the processor cannot foresee
// picks. So compiled code asks for what it will need a few periods later.
const (
	periodsAhead = 4
	// cacheBytes is the size from which a matrix or table counts as long.
	cacheBytes = 256 << 10
	lineBytes  = 64
)

// prefetch appends the share of a period's requests that falls to the part which starts at a lane.
func (c *compiler) prefetch(ops []jit.Op, steps []step, lane int) []jit.Op {
	for i := range steps {
		s := &steps[i]
		isLong := s.table != nil && len(s.table.data)*floatBytes > cacheBytes
		if isLong && s.op == opPick && cap(s.picks) >= len(s.picks)+periodsAhead {
			ops = s.prefetchPicks(ops, lane)
		}
	}
	lines, width := streamedLines(steps), c.target.Lanes()
	for _, line := range lines[len(lines)*lane/Width : len(lines)*(lane+width)/Width] {
		later := line.Plus(periodsAhead * line.Advance)
		ops = append(ops, jit.Op{Kind: jit.Prefetch, Table: &jit.Table{First: later}})
	}
	return ops
}

func (s *step) prefetchPicks(ops []jit.Op, lane int) []jit.Op {
	ops = append(ops, s.seek(lane, periodsAhead))
	last := s.table.Rows - 1
	for row := 0; row < last; row += lineBytes / floatBytes {
		ops = append(ops, jit.Op{Kind: jit.PrefetchColumn, Table: s.table.pair(row, lane)})
	}
	return append(ops, jit.Op{Kind: jit.PrefetchColumn, Table: s.table.pair(last, lane)})
}

// streamedLines lists the lines of the cache that the steps touch in period 0, in long matrices and tables that move.
func streamedLines(steps []step) (lines []jit.Cell) {
	seen := map[jit.Cell]bool{}
	add := func(first jit.Cell, bytes int) {
		for offset := 0; offset < bytes && !seen[first.Plus(offset)]; offset += lineBytes {
			seen[first.Plus(offset)] = true
			lines = append(lines, first.Plus(offset))
		}
	}
	for i := range steps {
		s := &steps[i]
		if s.op == opPut && len(s.table.data)*floatBytes > cacheBytes {
			column := s.table.pair(0, 0).First
			column.Advance = s.table.across * floatBytes
			add(column, column.Advance)
		}
		for _, m := range s.operands() {
			if m.advance == 0 || len(m.data)*vecBytes <= cacheBytes {
				continue
			}
			for element := range m.Rows * m.Cols {
				add(m.cell(element%m.Rows, element/m.Rows, 0), vecBytes)
			}
		}
	}
	return lines
}
