package lanes

import (
	"slices"
	"unsafe"

	"github.com/cointgrid/cointgrid/internal/lanes/jit"
)

// compiler turns steps into the operations of package jit. A Vec is wider than
// a register, so each step is done once for each part of its Vecs.
//
// Its methods return nil for what is left to the interpreter. The addresses in
// the code stay valid because the steps hold on to their matrices.
type compiler struct {
	target jit.Target
	finish func(*jit.Builder) (*jit.Routine, error)
}

// These sizes count operations on Vecs. They change the speed, and no bit.
const (
	// A longer step gains nothing: the interpreter's loop over its rows is as fast as straight code.
	longestStep = 128
	// A longer period would not fit in the processor's cache of decoded instructions.
	longestPeriod = 1200
	// Steps that do not move are cut into loops of about this length, whose parts the processor can overlap.
	loopLength = 100
	// Beyond this size a segment is interpreted, which bounds the time and memory of compiling.
	longestSegment = 50_000
)

// size counts the operations of a step.
func (s *step) size() int { return s.dst.Rows * s.a.Cols }

func totalSize(steps []step) (size int) {
	for i := range steps {
		size += steps[i].size()
	}
	return size
}

func (s step) moves() bool {
	return s.table != nil || s.dst.advance != 0 || s.a.advance != 0 || s.b.advance != 0 || s.c.advance != 0
}

// needsInterpreter is true for rotations, which branch, for picks from a matrix,
// and for a product that would read the partial sums which compiled code keeps in dst.
func (s step) needsInterpreter() bool {
	switch s.op {
	case opRotate:
		return true
	case opPick:
		return s.table.down != 1
	case opMulAdd, opMulSub:
		shifted := !s.dst.sameView(s.c) && s.dst.overlaps(s.c)
		return s.size() > 1 && (shifted || s.dst.overlaps(s.a) || s.dst.overlaps(s.b))
	}
	return false
}

// overlaps reports whether the column m shares an element with another view, in period 0.
func (m Matrix) overlaps(other Matrix) bool {
	if &m.data[0] != &other.data[0] || other.last() < m.origin || m.last() < other.origin {
		return false
	}
	for j := range other.Cols {
		for i := range other.Rows {
			index := other.origin + i*other.down + j*other.across
			if m.origin <= index && index <= m.last() && (index-m.origin)%max(m.down, 1) == 0 {
				return true
			}
		}
	}
	return false
}

func (c *compiler) segment(s *segment) func(from, to int) {
	switch {
	case slices.ContainsFunc(s.steps, step.moves):
		return c.moving(s.steps)
	case totalSize(s.steps) > longestSegment:
		return nil
	}
	return c.still(s)
}

func (c *compiler) routine(b *jit.Builder) func(from, to int) {
	routine, err := c.finish(b)
	if err != nil {
		return nil // the interpreter gives the same bits
	}
	return routine.Run
}

// moving compiles one loop over the periods. Each period does all parts in turn,
// since a recursion on one part alone would wait for its own results.
func (c *compiler) moving(steps []step) func(from, to int) {
	if totalSize(steps) > longestPeriod || slices.ContainsFunc(steps, step.needsInterpreter) || viewsMayMeet(steps) {
		return nil
	}
	var ops []jit.Op
	for lane := 0; lane < Width; lane += c.target.Lanes() {
		ops = c.prefetch(ops, steps, lane)
		for i := range steps {
			ops = steps[i].lower(ops, lane)
		}
	}
	b := jit.NewBuilder(c.target)
	b.EachPeriod(ops, nil)
	return c.routine(b)
}

// viewsMayMeet reports whether a matrix is written, and has views that advance
// differently. Two such views can name one element in some periods and not in
// others, so its value could not be kept in a register.
func viewsMayMeet(steps []step) bool {
	written := map[*Vec]int{}
	for i := range steps {
		written[&steps[i].dst.data[0]] = steps[i].dst.advance
	}
	for i := range steps {
		for _, m := range steps[i].operands() {
			advance, isWritten := written[&m.data[0]]
			if isWritten && advance != m.advance {
				return true
			}
		}
	}
	return false
}

// still compiles a segment that is the same in all periods, apart from the
// steps that are better interpreted.
func (c *compiler) still(s *segment) func(from, to int) {
	interpreted := make([]bool, len(s.steps))
	for i := range s.steps {
		interpreted[i] = s.steps[i].size() > longestStep || s.steps[i].needsInterpreter()
	}
	var pieces []func(from, to int)
	for first, end := 0, 0; first < len(s.steps); first = end {
		for end < len(s.steps) && interpreted[end] == interpreted[first] {
			end++
		}
		piece := &segment{steps: s.steps[first:end], encoded: s.encoded[first:end]}
		var run func(from, to int)
		if !interpreted[first] {
			run = c.straight(piece.steps)
		}
		if run == nil {
			run = func(from, to int) { active.run(piece, from, to) }
		}
		pieces = append(pieces, run)
	}
	return func(from, to int) {
		for range to - from {
			for _, run := range pieces {
				run(0, 1)
			}
		}
	}
}

// straight compiles steps for a single period. Its loops go over the parts, which keeps the code short.
func (c *compiler) straight(steps []step) func(from, to int) {
	b := jit.NewBuilder(c.target)
	var ops []jit.Op
	for i := range steps {
		ops = steps[i].lower(ops, 0)
		if len(ops) >= loopLength || i == len(steps)-1 {
			b.EachPart(vecBytes, func() { b.EachPeriod(ops, nil) })
			ops = ops[:0]
		}
	}
	return c.routine(b)
}

// moments compiles a loop over the periods for each group of sums that fits in the registers.
func (c *compiler) moments(m *Moments) func(from, to int) {
	if len(m.wanted) > longestSegment {
		return nil
	}
	const forFactors = 4
	b := jit.NewBuilder(c.target)
	b.EachPart(vecBytes, func() {
		for _, group := range groups(m.wanted, c.target.Registers-forFactors) {
			var ops []jit.Op
			var sums []jit.Cell
			for _, w := range group {
				sum := jit.Cell{Address: uintptr(unsafe.Pointer(w.Sum))}
				left, right := m.window.cell(w.Left, 0, 0), m.window.cell(w.Right, 0, 0)
				ops = append(ops, jit.Op{Kind: jit.MulAdd, Dst: sum, A: left, B: right, C: sum})
				sums = append(sums, sum)
			}
			b.EachPeriod(ops, sums)
		}
	})
	return c.routine(b)
}
