package store

import (
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// catalog is what the store remembers of its file between transactions.
type catalog struct {
	tallies     map[plan.Series]tally
	definitions map[int]definition
	lastRuns    map[int]lastRun
}

func newCatalog() catalog {
	return catalog{map[plan.Series]tally{}, map[int]definition{}, map[int]lastRun{}}
}

// verify checks every page and record of a file, and returns its catalog.
func verify(file *os.File) (catalog, error) {
	// The walk jumps about, which is slow on a network file system unless the
	// file is in the cache.
	size, err := readThrough(file)
	if err != nil {
		return catalog{}, err
	}
	c, marked := newCatalog(), false
	err = walkPages(file, size, func(bucket, key, value []byte) error {
		fr, err := unseal(value)
		if err != nil {
			return err
		}
		var ownKey []byte
		if bytes.Equal(bucket, blocksBucket) {
			ownKey, err = c.noteBlock(fr)
		} else {
			ownKey, err = c.noteRun(fr)
		}
		if err == nil && !bytes.Equal(key, ownKey) {
			return damagef("a record is filed under the wrong key")
		}
		marked = marked || fr.kind == kindFormat
		return err
	})
	if err == nil && !marked {
		err = damagef("the format record is missing")
	}
	if errors.Is(err, ErrDamaged) {
		err = diagnose(file, size, err)
	}
	return c, err
}

// readThrough reads a file from front to back, in large steps, and returns its size.
func readThrough(file io.ReaderAt) (size int64, err error) {
	buffer := make([]byte, 256<<10)
	for err == nil {
		var n int
		n, err = file.ReadAt(buffer, size)
		size += int64(n)
	}
	if errors.Is(err, io.EOF) {
		return size, nil
	}
	return size, err
}

func (c catalog) noteBlock(fr frame) (key []byte, err error) {
	r, _, err := decodeHead(fr)
	if err != nil {
		return nil, err
	}
	t := c.tallies[r.Series]
	if t.after(r.Block.First) < len(t.ranges) {
		return nil, damagef("replication %d is stored twice", r.Block.First)
	}
	t.add(r.Block)
	c.tallies[r.Series] = t
	return r.key(), nil
}
