package store

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/osfile"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const draftPrefix = "draft-"

// replace has fill write a new file, and renames that over the store. A crash
// leaves the old file or the new one. For Windows' sake, fill closes both.
func (s *Store) replace(fill func(draft *os.File) error) error {
	name := filepath.Join(s.owner.folder, draftPrefix+rand.Text())
	draft, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _, _ = draft.Close(), os.Remove(name) }() // both are done already on success
	old, err := os.Stat(s.path)
	if err == nil {
		_ = draft.Chmod(old.Mode().Perm()) // not every file system has modes
	}
	if err := fill(draft); err != nil {
		return err
	}
	if err := s.owner.check(); err != nil {
		return err
	}
	err = osfile.Rename(name, s.path)
	if errors.Is(err, osfile.ErrInUse) {
		return fmt.Errorf("%w: %w", ErrBusy, err)
	} else if err != nil {
		return err
	}
	// Some file systems cannot sync a folder, and need not.
	folder, err := os.Open(filepath.Dir(s.path))
	if err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}

// moveOutOfReach replaces the store by a copy. A deposed owner that wakes in
// the middle of a commit then writes to a file that has no name, and its lock
// is in nobody's way. That one commit cannot spoil the copy either: it writes
// only pages that the header, which is copied first, counts as free.
func (s *Store) moveOutOfReach() error {
	old, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer func() { _ = old.Close() }()
	_, err = verify(old)
	if err != nil && !errors.Is(err, ErrDamaged) {
		return err
	}
	return s.replace(func(draft *os.File) error {
		if _, err := io.Copy(draft, old); err != nil {
			return err
		}
		return errors.Join(draft.Sync(), draft.Close(), old.Close())
	})
}

// builder fills a new store, in transactions of bounded size.
type builder struct {
	tx       *bolt.Tx
	pending  int
	resident residency
}

const builderBatch = 4 << 20

// rebuild replaces the store by an empty one with what fill adds to it.
func (s *Store) rebuild(fill func(*builder) error) error {
	return s.replace(func(draft *os.File) error {
		db, err := openBolt(draft, false)
		if err != nil {
			return err
		}
		size, err := fillNew(db, fill)
		if err := errors.Join(err, db.Close()); err != nil {
			return err
		}
		// bbolt grows a file ahead of its pages, and Windows cannot shorten one while it is mapped.
		built, err := os.OpenFile(draft.Name(), os.O_RDWR, 0)
		if err != nil {
			return err
		}
		return errors.Join(built.Truncate(size), built.Sync(), built.Close())
	})
}

// fillNew makes an empty database a store with what fill adds, and returns the size of its pages. It syncs nothing.
func fillNew(db *bolt.DB, fill func(*builder) error) (size int64, err error) {
	db.NoSync, db.NoGrowSync = true, true
	b := new(builder)
	b.tx, err = db.Begin(true)
	if err != nil {
		return 0, err
	}
	defer func() {
		if b.tx != nil {
			_ = b.tx.Rollback() // if it was not committed
		}
	}()
	for _, name := range [][]byte{runsBucket, blocksBucket} {
		if _, err := b.tx.CreateBucket(name); err != nil {
			return 0, err
		}
	}
	if err := b.put(runsBucket, runKey(kindFormat, 0), formatFrame.seal()); err != nil {
		return 0, err
	}
	if err := fill(b); err != nil {
		return 0, err
	}
	if err := b.tx.Commit(); err != nil {
		return 0, err
	}
	err = db.View(func(tx *bolt.Tx) error {
		size = tx.Size()
		return nil
	})
	return size, err
}

func (b *builder) put(bucket, key, data []byte) error {
	target := b.tx.Bucket(bucket)
	target.FillPercent = 1
	if err := target.Put(key, data); err != nil {
		return err
	}
	return b.wrote(len(data))
}

func (b *builder) wrote(bytes int) (err error) {
	b.pending += bytes
	if b.pending < builderBatch {
		return nil
	}
	b.pending = 0
	b.resident.touch(b.tx, builderBatch)
	db := b.tx.DB()
	if err := b.tx.Commit(); err != nil {
		return err
	}
	b.tx, err = db.Begin(true)
	return err
}

const (
	// maxPacked bounds the time that Close spends. The slack of a store grows
	// with its series and not its replications, so a larger one has little.
	maxPacked       = 128 << 20
	maxPackedSeries = 4 << 20
	// minPackedRoom is the least room in a page that is worth a piece's header.
	minPackedRoom = 250
)

// pack rewrites a small store without free pages and with its leaves full.
func (s *Store) pack() error {
	info, err := s.file.Stat()
	if err != nil || info.Size() > min(maxPacked, maxPackedSeries*int64(len(s.tallies))) {
		return err
	}
	return s.rewrite(func(r Record) []plan.Block { return []plan.Block{r.Block} })
}

// rewrite replaces the store by a packed one, which has what keep returns of each record.
// Even if it fails, it may have detached the old file.
func (s *Store) rewrite(keep func(Record) []plan.Block) error {
	return s.rebuild(func(b *builder) error {
		err := s.view(func(tx *bolt.Tx) error {
			return tx.Bucket(runsBucket).ForEach(func(key, data []byte) error {
				return b.put(runsBucket, key, bytes.Clone(data))
			})
		})
		if err != nil {
			return err
		}
		p := packer{builder: b, room: leafRoom}
		for _, series := range slices.SortedFunc(maps.Keys(s.tallies), compareSeries) {
			err := s.each(series, everything, func(block plan.Block) error {
				for _, part := range keep(Record{Series: series, Block: block}) {
					if err := p.add(Record{Series: series, Block: part}); err != nil {
						return err
					}
				}
				return nil
			})
			if err != nil {
				return err
			}
		}
		return errors.Join(p.flush(), s.detach())
	})
}

func compareSeries(a, b plan.Series) int { return bytes.Compare(a[:], b[:]) }

// packer takes blocks in the order of their keys, and cuts each piece to the
// room that is left in the leaf where bbolt will put it.
type packer struct {
	*builder
	held Record
	room int
}

func (p *packer) add(r Record) error {
	b := p.held.Block
	if r.Series == p.held.Series && joinable(b, r.Block) && b.Count < maxPiece {
		p.held.Block = join(b, r.Block)
		return nil
	}
	err := p.flush()
	p.held = r
	return err
}

func (p *packer) flush() error {
	if p.held.Block.Summary != nil {
		return p.put(blocksBucket, p.held.key(), p.held.encode())
	}
	for c := newCutter(p.held); !c.done(); {
		size := c.fullSize()
		if size == pairedFrame {
			// The first piece of a leaf leaves room for the second that bbolt insists on.
			size = leafRoom - minPackedRoom - entryOverhead
			if p.room >= minPackedRoom {
				size = min(size, p.room-entryOverhead)
			}
		}
		piece, data := c.next(size)
		if p.room < entryOverhead+len(data) {
			p.room = leafRoom
		}
		p.room -= entryOverhead + len(data)
		if err := p.put(blocksBucket, piece.key(), data); err != nil {
			return err
		}
	}
	return nil
}
