package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cointgrid/cointgrid/internal/aggregate"
)

// Salvage reports how Open repaired a damaged store.
type Salvage struct {
	// Cause is the first damage that was found.
	Cause error
	// Kept is the path of the damaged file, which is unchanged.
	Kept string
	// Outcomes counts the replications that were saved, over all series.
	Outcomes int64
}

func (s *Salvage) String() string {
	return fmt.Sprintf(
		"the store was %v; %d outcomes were salvaged and the rest will be recomputed; the damaged file is kept as %s",
		s.Cause, s.Outcomes, s.Kept)
}

// Salvaged is nil unless Open found the file damaged. Tell the user if it is not.
func (s *Store) Salvaged() *Salvage { return s.salvaged }

// salvage replaces the store by one with every intact record of the old file.
// Records in pages that bbolt had freed are as good as any, because an outcome
// depends on nothing but its series and its number.
func (s *Store) salvage(cause error) error {
	old, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer func() { _ = old.Close() }()
	info, err := old.Stat()
	if err != nil {
		return err
	}
	report := &Salvage{Cause: cause}
	report.Kept, err = keep(s.path, old)
	if err != nil {
		return err
	}
	found := newCatalog()
	err = s.rebuild(func(b *builder) error {
		defer func() { _ = old.Close() }() // before it is replaced
		return scan(old, info.Size(), func(fr frame) error {
			if fr.holdsBlock() {
				return b.rescue(found, fr)
			}
			key, _ := found.noteRun(fr)
			if key != nil {
				return b.put(runsBucket, key, fr.seal())
			}
			return nil
		})
	})
	if err != nil {
		// The store is still the damaged file.
		return errors.Join(err, os.Remove(report.Kept))
	}
	for series, t := range found.tallies {
		if !isNote(series) && !aggregate.IsDigest(series) {
			report.Outcomes += t.held(everything)
		}
	}
	s.salvaged = report
	return nil
}

// rescue adds those replications of a block that have not been found yet.
func (b *builder) rescue(found catalog, fr frame) error {
	r, err := decodeBlock(fr)
	if err != nil {
		return nil // as good as lost
	}
	t := found.tallies[r.Series]
	var fresh []Record
	for _, gap := range t.missing(r.Block.Range) {
		part := r
		if r.Block.Summary == nil {
			part.Block = cut(r.Block, gap)
		} else if gap != r.Block.Range {
			break
		}
		t.add(part.Block)
		fresh = append(fresh, part)
	}
	found.tallies[r.Series] = t
	if err := putBlocks(b.tx, fresh, &b.resident); err != nil {
		return err
	}
	return b.wrote(len(fr.body))
}

// keep gives the damaged file a second name, STORE.damaged-N.
func keep(path string, file *os.File) (string, error) {
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s.damaged-%d", path, n)
		if os.Link(path, name) == nil {
			return name, nil
		}
		// The name is taken, or the file system has no hard links.
		kept, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, os.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		_, err = io.Copy(kept, file)
		if err := errors.Join(err, kept.Sync(), kept.Close()); err != nil {
			return "", errors.Join(os.Remove(name), err)
		}
		return name, nil
	}
}

const (
	scanWindow = 1 << 20
	// maxFrame bounds what a chance match of the magic can make scan read.
	maxFrame = 256 << 20
)

// scan visits every intact frame in the raw bytes of a file.
func scan(file io.ReaderAt, size int64, visit func(frame) error) error {
	buffer := make([]byte, min(size, int64(scanWindow+frameHeader)))
	for base := int64(0); base < size; base += scanWindow {
		window := buffer[:min(int64(len(buffer)), size-base)]
		if _, err := file.ReadAt(window, base); err != nil {
			return err
		}
		for at := 0; ; at++ {
			skip := bytes.Index(window[at:], []byte(magic))
			at += skip
			if skip < 0 || at >= scanWindow || at+frameHeader > len(window) {
				break
			}
			length := sealedSize(window[at:])
			if length > min(maxFrame, size-base-int64(at)) {
				continue
			}
			data := make([]byte, length)
			if _, err := file.ReadAt(data, base+int64(at)); err != nil {
				return err
			}
			fr, err := unseal(data)
			if err == nil {
				err = visit(fr)
			} else if errors.Is(err, ErrDamaged) {
				continue
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// diagnose tells a damaged store, for which it returns damage, from a store in
// another format and from a file that never was one.
func diagnose(file io.ReaderAt, size int64, damage error) error {
	if size == 0 {
		return fmt.Errorf("%w: the file is empty", ErrNotStore)
	}
	errFound := errors.New("found a record")
	err := scan(file, size, func(frame) error { return errFound })
	hasRecords := errors.Is(err, errFound)
	if err != nil && !hasRecords {
		return err
	}

	// A page that holds its own number tells a store from an archive with one inside.
	hasPages, blankHead, blankBody := false, true, true
	buffer := make([]byte, pageSize)
	for id := int64(0); id*pageSize < size; id++ {
		page := buffer[:min(pageSize, size-id*pageSize)]
		if _, err := file.ReadAt(page, id*pageSize); err != nil {
			return err
		}
		blank := bytes.Count(page, []byte{0}) == len(page)
		if id < 2 {
			blankHead = blankHead && blank
		} else {
			blankBody = blankBody && blank
		}
		hasPages = hasPages || len(page) > 8 && le.Uint64(page) == uint64(id) && page[8] != 0 && page[8] <= freelistPage
	}
	if hasPages && (hasRecords || blankHead || blankBody) || blankHead && blankBody || rootedAsStore(file) {
		return damage
	}
	return fmt.Errorf("%w; it was left as it is", ErrNotStore)
}

// rootedAsStore reports whether the file is bbolt's, with a root page that is
// either lost or a store's. Another program's database has other buckets there.
func rootedAsStore(file io.ReaderAt) bool {
	m, readable := newestMeta(file)
	if readable == 0 {
		return false
	}
	root := make([]byte, pageSize)
	_, err := file.ReadAt(root, int64(m.root)*pageSize)
	return err != nil || le.Uint64(root) != m.root || le.Uint16(root[10:]) == 2 &&
		bytes.HasPrefix(root[pageHeaderSize+2*elementSize:], blocksBucket) && bytes.Contains(root, runsBucket)
}
