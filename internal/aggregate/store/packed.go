package store

import (
	"errors"
	"fmt"
	"math"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Packed is a large block's columns and failures, in the frames in which a store
// keeps them. A worker makes them, so that the coordinator need not decode and encode each value.
type Packed [][]byte

// Pack returns nil for a block that is better joined to its neighbours. The frames name no series yet.
func Pack(b plan.Block) Packed {
	b.Summary = nil
	c := newCutter(Record{Block: b})
	if c.least == 0 {
		return nil
	}
	var frames Packed
	for size := c.fullSize(); !c.done(); {
		_, data := c.next(size)
		frames = append(frames, data)
	}
	return frames
}

// Adopt checks frames from Pack as Validate would their block, writes a series
// into them, and returns their failures.
func (p Packed) Adopt(series plan.Series, r plan.Range, width int) ([]plan.Failure, error) {
	var failures []plan.Failure
	next := r.First
	for _, data := range p {
		fr, err := unseal(data)
		if err != nil {
			return nil, err
		}
		head, columns, err := decodeHead(fr)
		if err != nil {
			return nil, err
		}
		b := head.Block
		if fr.kind != kindColumns || b.First != next || columns.count() != width {
			return nil, fmt.Errorf("the frame from replication %d is out of place or of another width", b.First)
		}
		if !finiteColumns(columns, width, int(b.Count)-len(b.Failures)) {
			return nil, fmt.Errorf("the frame from replication %d is malformed or not finite", b.First)
		}
		copy(fr.body, series[:])
		closeFrame(data[:len(data)-checksumSize])
		next, failures = b.End(), append(failures, b.Failures...)
	}
	if next != r.End() {
		return nil, errors.New("the frames do not make up their block")
	}
	return failures, nil
}

// finiteColumns reports whether the rest of a frame is that many columns, each of n finite values.
func finiteColumns(f *fields, width, n int) bool {
	for range width {
		e := encoding(f.number(int64(asFloat64)))
		if !e.finite(f.take(e.size(n))) {
			return false
		}
	}
	return !f.bad && len(f.rest) == 0
}

// finite is false for an unknown encoding too.
func (e encoding) finite(data []byte) bool {
	switch e {
	case asBits, asBytes:
	case asConstant, asFloat64:
		infinity := math.Float64bits(math.Inf(1))
		for ; len(data) >= 8; data = data[8:] {
			if le.Uint64(data)&infinity == infinity {
				return false
			}
		}
	case asFloat32:
		infinity := math.Float32bits(float32(math.Inf(1)))
		for ; len(data) >= 4; data = data[4:] {
			if le.Uint32(data)&infinity == infinity {
				return false
			}
		}
	default:
		return false
	}
	return true
}

// Columns decodes frames that have been adopted.
func (p Packed) Columns() (columns [][]float64) {
	for _, data := range p {
		r, _ := unsealBlock(data) // Adopt has found all that this could.
		if columns == nil {
			columns = make([][]float64, len(r.Block.Columns))
		}
		for k, column := range r.Block.Columns {
			columns[k] = append(columns[k], column...)
		}
	}
	return columns
}

// put stores frames that have been adopted.
func (p Packed) put(blocks *bolt.Bucket) error {
	for _, data := range p {
		body := &fields{rest: data[frameHeader:]}
		series := plan.Series(body.take(len(plan.Series{})))
		if err := blocks.Put(blockKey(series, body.number(maxReplication)), data); err != nil {
			return err
		}
	}
	return nil
}
