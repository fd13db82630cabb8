package store

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Record is a block of outcomes with the series that it belongs to.
type Record struct {
	Series plan.Series
	Block  plan.Block
	// Packed, unless it is nil, stands for the block's columns. It must have been adopted for the series.
	Packed Packed
	// Author is nil where that is not known.
	Author *Author
}

const (
	// maxReplication keeps the sum of any two replication numbers within an int64.
	maxReplication = 1 << 61
	// maxPiece bounds the replications in one frame of columns, and so the
	// memory that a few bytes of constants can stand for.
	maxPiece = 8192
)

func (r Record) key() []byte { return blockKey(r.Series, r.Block.First) }

// encode writes the series, the range, the distinct reasons, the failures as
// pairs of a gap and a reason's index, and then the summary or the columns.
func (r Record) encode() []byte {
	b := r.Block
	k := kindColumns
	if b.Summary != nil {
		k = kindSummary
	}
	const headRoom = 64
	size := headRoom + len(b.Summary) + min(pairedFrame, len(b.Failures)*headRoom) + len(b.Columns) + Size(b)
	body := append(openFrame(k, size), r.Series[:]...)
	body = appendNumber(appendNumber(body, b.First), b.Count)

	var reasons, failures []byte
	index := map[string]int{}
	next := b.First
	for _, f := range b.Failures {
		_, known := index[f.Reason]
		if !known {
			index[f.Reason] = len(index)
			reasons = append(appendNumber(reasons, len(f.Reason)), f.Reason...)
		}
		failures = appendNumber(appendNumber(failures, f.Replication-next), index[f.Reason])
		next = f.Replication + 1
	}
	body = append(appendNumber(body, len(index)), reasons...)
	body = append(appendNumber(body, len(b.Failures)), failures...)

	if b.Summary != nil {
		return closeFrame(append(body, b.Summary...))
	}
	body = appendNumber(body, len(b.Columns))
	for _, column := range b.Columns {
		body = appendColumn(body, column)
	}
	return closeFrame(body)
}

// decodeHead reads all of a block but its values, which it returns undecoded.
func decodeHead(fr frame) (Record, *fields, error) {
	var r Record
	f, b := &fields{rest: fr.body}, &r.Block
	copy(r.Series[:], f.take(len(r.Series)))
	b.First, b.Count = f.number(maxReplication), f.number(maxReplication)
	reasons := make([]string, f.count())
	for i := range reasons {
		reasons[i] = string(f.take(f.count()))
	}
	next := b.First
	for range f.count() {
		next += f.number(b.End() - next - 1)
		reason := f.number(int64(len(reasons) - 1))
		if f.bad {
			break
		}
		b.Failures = append(b.Failures, plan.Failure{Replication: next, Reason: reasons[reason]})
		next++
	}
	if f.bad || !fr.holdsBlock() || b.First < 1 || b.Count < 1 || fr.kind == kindColumns && b.Count > maxPiece {
		return Record{}, nil, damagef("a block's range or failures cannot be read")
	}
	return r, f, nil
}

// decodeBlock is the inverse of encode. The result shares no memory with the frame.
func decodeBlock(fr frame) (Record, error) {
	r, f, err := decodeHead(fr)
	if err != nil {
		return Record{}, err
	}
	b := &r.Block
	if fr.kind == kindSummary {
		b.Summary = bytes.Clone(f.rest)
		return r, nil
	}
	failed := make([]bool, b.Count)
	for _, failure := range b.Failures {
		failed[failure.Replication-b.First] = true
	}
	b.Columns = make([][]float64, f.count())
	for i := range b.Columns {
		b.Columns[i] = readColumn(f, failed, len(failed)-len(b.Failures))
	}
	if f.bad || len(f.rest) > 0 {
		return Record{}, damagef("a block's columns cannot be read")
	}
	return r, nil
}

func unsealBlock(data []byte) (Record, error) {
	fr, err := unseal(data)
	if err != nil {
		return Record{}, err
	}
	return decodeBlock(fr)
}

// Validate checks what plan.Block promises, on which the encoding relies, for a
// block that must have that many columns. It does not look at a summary.
func Validate(b plan.Block, width int) error {
	if b.First < 1 || b.Count < 0 || b.First > maxReplication || b.Count > maxReplication-b.First {
		return fmt.Errorf("%d replications from number %d are not a range", b.Count, b.First)
	}
	if len(b.Columns) != width {
		return fmt.Errorf("the block must have %d columns; it has %d", width, len(b.Columns))
	}
	next := b.First
	for _, f := range b.Failures {
		if f.Replication < next || f.Replication >= b.End() {
			return fmt.Errorf("the failure of replication %d is out of order or outside the block", f.Replication)
		}
		next = f.Replication + 1
	}
	for c, column := range b.Columns {
		if int64(len(column)) != b.Count {
			return fmt.Errorf("column %d has %d values for %d replications", c+1, len(column), b.Count)
		}
		i := firstUnsound(column, b)
		if i < len(column) {
			return fmt.Errorf("replication %d has %v in column %d; a failure must be NaN and any other value finite",
				b.First+int64(i), column[i], c+1)
		}
	}
	return nil
}

// firstUnsound is the index of the first value that is not NaN for a failure, or
// not finite otherwise. It is the column's length if there is none.
func firstUnsound(column []float64, b plan.Block) int {
	from := 0
	for _, f := range b.Failures {
		failed := int(f.Replication - b.First)
		i := from + leadingFinite(column[from:failed])
		if i < failed || !math.IsNaN(column[failed]) {
			return i
		}
		from = failed + 1
	}
	return from + leadingFinite(column[from:])
}

// leadingFinite counts the finite values at the front.
func leadingFinite(values []float64) int {
	for i, x := range values {
		if math.IsNaN(x - x) {
			return i
		}
	}
	return len(values)
}

// cut returns the part of a block of columns that lies in r, sharing its memory.
func cut(b plan.Block, r plan.Range) plan.Block {
	out := plan.Block{Range: overlap(b.Range, r), Columns: make([][]float64, len(b.Columns))}
	if out.Count == 0 {
		return out
	}
	from := out.First - b.First
	for i, column := range b.Columns {
		out.Columns[i] = slices.Clip(column[from : from+out.Count])
	}
	before := func(replication int64) int {
		n, _ := slices.BinarySearchFunc(b.Failures, replication, func(f plan.Failure, at int64) int {
			return int(f.Replication - at)
		})
		return n
	}
	lo, hi := before(out.First), before(out.End())
	if lo < hi {
		out.Failures = slices.Clip(b.Failures[lo:hi])
	}
	return out
}

// joinable reports whether b's columns continue those of a.
func joinable(a, b plan.Block) bool {
	return a.End() == b.First && a.Summary == nil && b.Summary == nil && len(a.Columns) == len(b.Columns)
}

// join appends b to a, in a's memory where there is room.
func join(a, b plan.Block) plan.Block {
	a.Count += b.Count
	a.Columns = slices.Clone(a.Columns)
	for i := range a.Columns {
		a.Columns[i] = append(a.Columns[i], b.Columns[i]...)
	}
	a.Failures = append(a.Failures, b.Failures...)
	return a
}
