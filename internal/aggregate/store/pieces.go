package store

import (
	"bytes"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// bbolt puts at least two values in a leaf and rounds a leaf up to whole pages,
// so values of a chance size waste up to half the file. Columns are therefore
// cut and joined into pieces of which two fill a page, whatever the shard size.
const (
	leafRoom      = pageSize - pageHeaderSize
	entryOverhead = elementSize + blockKeySize
	pairedFrame   = leafRoom/2 - entryOverhead
	// minPiece is the fewest replications worth a header. The pieces of a wide
	// method grow by half pages until they hold as many.
	minPiece = 32
	// A block of largeBlock bytes or more is cut into larger pieces, of up to
	// largePiece, since bbolt's cost is mostly by the value and by the leaf.
	largeBlock = 64 << 10
	largePiece = 32 << 10
)

// cutter cuts pieces from the front of a block of columns.
type cutter struct {
	rest Record
	// fixed and bits estimate the size of a piece: bytes in all, and bits a replication.
	fixed, bits int
	// least is the size below which pieces would be needlessly many.
	least int
}

func newCutter(r Record) *cutter {
	b := r.Block
	c := &cutter{rest: r, fixed: frameOverhead + len(r.Series) + len(appendNumber(nil, b.End())) + 5}
	for _, column := range b.Columns {
		e := narrowest(column)
		c.fixed += 1 + e.size(1) - int(e)/8
		c.bits += int(e)
	}
	bytes := int(b.Count) * c.bits / 8
	if bytes >= largeBlock {
		c.least = min(largePiece, bytes/8)
	}
	return c
}

func (c *cutter) done() bool { return c.rest.Block.Count == 0 }

// fullSize is the size of a frame of which two fill whole pages.
func (c *cutter) fullSize() int {
	size := pairedFrame
	for size < max(c.least, c.fixed+minPiece*c.bits/8) {
		size += pageSize / 2
	}
	return size
}

// next takes as many replications as fit a frame of that size, and at least one.
func (c *cutter) next(size int) (Record, []byte) {
	b := c.rest.Block
	n := min(b.Count, maxPiece, int64(max(1, (size-c.fixed)*8/max(1, c.bits))))
	for {
		piece := Record{Series: c.rest.Series, Block: cut(b, plan.Range{First: b.First, Count: n})}
		data := piece.encode()
		if len(data) <= size || n == 1 {
			c.rest.Block = cut(b, plan.Range{First: b.First + n, Count: b.Count - n})
			return piece, data
		}
		n = max(1, n*int64(size)/int64(len(data)))
	}
}

// putBlock stores replications that the series does not hold, and tops up the
// pieces on either side.
func putBlock(blocks *bolt.Bucket, r Record) error {
	if r.Packed != nil {
		return r.Packed.put(blocks)
	}
	if r.Block.Summary != nil {
		return blocks.Put(r.key(), r.encode())
	}
	c := newCutter(r)
	key, data := seekAtOrBefore(blocks.Cursor(), r.Series, r.Block.First)
	// A large block gains too little from joining to be copied for it, and a large piece is full.
	if key != nil && bytes.Compare(key, r.key()) < 0 && c.least == 0 && len(data) <= c.fullSize() {
		left, err := unsealBlock(data)
		if err != nil {
			return err
		}
		if joinable(left.Block, r.Block) {
			r.Block = join(left.Block, r.Block)
			c = newCutter(r)
		}
	}
	for size := c.fullSize(); ; {
		piece, data := c.next(size)
		if c.done() {
			return putLastPiece(blocks, piece, data, size)
		}
		if err := blocks.Put(piece.key(), data); err != nil {
			return err
		}
	}
}

// putLastPiece joins a piece to the next one if the two fit a frame of that size.
func putLastPiece(blocks *bolt.Bucket, piece Record, data []byte, size int) error {
	nextKey := blockKey(piece.Series, piece.Block.End())
	next := blocks.Get(nextKey)
	if next != nil && len(next) < size {
		right, err := unsealBlock(next)
		if err != nil {
			return err
		}
		if joinable(piece.Block, right.Block) && piece.Block.Count+right.Block.Count <= maxPiece {
			both := (Record{Series: piece.Series, Block: join(piece.Block, right.Block)}).encode()
			if len(both) <= size {
				data = both
				if err := blocks.Delete(nextKey); err != nil {
					return err
				}
			}
		}
	}
	return blocks.Put(piece.key(), data)
}

// seekAtOrBefore finds the series' last block that starts no later than the
// replication, or failing that its first block. The key is nil if it has none.
func seekAtOrBefore(c *bolt.Cursor, series plan.Series, replication int64) (key, data []byte) {
	want := blockKey(series, replication)
	key, data = c.Seek(want)
	if bytes.Equal(key, want) {
		return key, data
	}
	key, data = c.Prev()
	if bytes.HasPrefix(key, series[:]) {
		return key, data
	}
	key, data = c.Seek(want)
	if bytes.HasPrefix(key, series[:]) {
		return key, data
	}
	return nil, nil
}
