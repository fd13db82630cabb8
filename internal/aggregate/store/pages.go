package store

import (
	"bytes"
	"hash/fnv"
	"io"
	"slices"
)

// bbolt trusts its file: a page that is cut off or zeroed can make it fault,
// loop or skip records in silence, and its own Check runs in a goroutine whose
// faults nobody can catch. So this file walks bbolt's pages (its format 2) with
// plain reads before bbolt may map them.
const (
	pageSize       = 4096
	pageHeaderSize = 16
	elementSize    = 16
	bucketHeader   = 16

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	bucketFlag   = 0x01

	boltMagic = "\xed\xda\x0c\xed\x02\x00\x00\x00"
	maxDepth  = 32
)

// meta is the root of one bbolt transaction.
type meta struct{ root, freelist, pages, transaction uint64 }

func readMeta(file io.ReaderAt, page int64) (m meta, ok bool) {
	var data [64]byte
	if _, err := file.ReadAt(data[:], page*pageSize+pageHeaderSize); err != nil {
		return meta{}, false
	}
	sum := fnv.New64a()
	sum.Write(data[:56])
	ours := bytes.HasPrefix(data[:], []byte(boltMagic)) && le.Uint32(data[8:]) == pageSize
	m.root, m.freelist = le.Uint64(data[16:]), le.Uint64(data[32:])
	m.pages, m.transaction = le.Uint64(data[40:]), le.Uint64(data[48:])
	return m, ours && sum.Sum64() == le.Uint64(data[56:])
}

// newestMeta picks from the two header pages, and counts those that are intact.
func newestMeta(file io.ReaderAt) (newest meta, readable int) {
	for page := range int64(2) {
		m, ok := readMeta(file, page)
		if ok {
			readable++
			if m.transaction >= newest.transaction {
				newest = m
			}
		}
	}
	return newest, readable
}

// visitor receives an entry of a bucket. Its arguments last until it returns.
type visitor func(bucket, key, value []byte) error

type pageWalk struct {
	file    io.ReaderAt
	visit   visitor
	pages   uint64
	seen    []byte // a bit for each page
	claimed uint64
	buckets int
	lastKey []byte
	// buffers has the page that is being read at each depth of the tree.
	buffers map[int][]byte
}

// walkPages visits every entry in order, and checks that each page belongs to
// exactly one of the tree and the free list.
func walkPages(file io.ReaderAt, size int64, visit visitor) error {
	m, readable := newestMeta(file)
	switch {
	case size < 2*pageSize || m.pages > uint64(size/pageSize):
		return damagef("the file has been cut short, at %d bytes", size)
	case readable < 2:
		// bbolt would fall back on the other page, and lose a commit in silence.
		return damagef("a header page is unreadable")
	}
	w := pageWalk{file: file, visit: visit, pages: m.pages, seen: make([]byte, m.pages/8+1)}
	w.buffers = map[int][]byte{}
	if err := w.subtree(m.root, nil, nil, 0); err != nil {
		return err
	}
	if err := w.freelist(m.freelist); err != nil {
		return err
	}
	if w.claimed+2 != w.pages || w.buckets != 2 {
		return damagef("some pages are lost from the tree")
	}
	return nil
}

func (w *pageWalk) claim(id uint64) error {
	if id < 2 || id >= w.pages || w.seen[id/8]&(1<<(id%8)) != 0 {
		return damagef("a reference to page %d is wrong", id)
	}
	w.seen[id/8] |= 1 << (id % 8)
	w.claimed++
	return nil
}

// read returns a page together with those that it overflows into. It lasts until the next one at that depth.
func (w *pageWalk) read(id uint64, depth int) ([]byte, error) {
	if err := w.claim(id); err != nil {
		return nil, err
	}
	page := slices.Grow(w.buffers[depth][:0], pageSize)[:pageSize]
	w.buffers[depth] = page
	if _, err := w.file.ReadAt(page, int64(id)*pageSize); err != nil {
		return nil, err
	}
	if le.Uint64(page) != id {
		return nil, damagef("page %d has been overwritten", id)
	}
	overflow := uint64(le.Uint32(page[12:]))
	if overflow == 0 {
		return page, nil
	}
	for i := range overflow {
		if err := w.claim(id + 1 + i); err != nil {
			return nil, err
		}
	}
	page = slices.Grow(page, int(overflow)*pageSize)[:(1+overflow)*pageSize]
	w.buffers[depth] = page
	_, err := w.file.ReadAt(page[pageSize:], int64(id+1)*pageSize)
	return page, err
}

func (w *pageWalk) subtree(id uint64, bucket, firstKey []byte, depth int) error {
	page, err := w.read(id, depth)
	if err != nil {
		return err
	}
	return w.node(id, page, bucket, firstKey, depth)
}

// node checks a branch or a leaf. firstKey is its parent's key for it, nil at a root.
func (w *pageWalk) node(id uint64, page, bucket, firstKey []byte, depth int) error {
	malformed := func() error { return damagef("page %d is malformed", id) }
	if len(page) < pageHeaderSize || depth > maxDepth {
		return malformed()
	}
	flags, count := le.Uint16(page[8:]), int(le.Uint16(page[10:]))
	// Keys and values follow the elements without gaps.
	next := pageHeaderSize + count*elementSize
	if flags != leafPage && flags != branchPage || next > len(page) || count == 0 && len(page) > pageHeaderSize {
		return malformed()
	}
	for i := range count {
		at := pageHeaderSize + i*elementSize
		word := func(n int) int { return int(le.Uint32(page[at+4*n:])) }
		offset, keySize, valueSize := word(0), word(1), 0
		if flags == leafPage {
			offset, keySize, valueSize = word(1), word(2), word(3)
		}
		if at+offset != next || keySize == 0 || next+keySize+valueSize > len(page) {
			return malformed()
		}
		key, value := page[next:next+keySize], page[next+keySize:next+keySize+valueSize]
		next += keySize + valueSize

		var err error
		switch {
		case i == 0 && firstKey != nil && !bytes.Equal(key, firstKey):
			err = malformed()
		case flags == branchPage:
			err = w.subtree(le.Uint64(page[at+8:]), bucket, key, depth+1)
		case bucket == nil && word(0) == bucketFlag && valueSize >= bucketHeader:
			err = w.bucket(id, key, value, depth+1)
		case bucket != nil && word(0) == 0 && bytes.Compare(w.lastKey, key) < 0:
			w.lastKey = append(w.lastKey[:0], key...)
			err = w.visit(bucket, key, value)
		default:
			err = malformed()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *pageWalk) bucket(id uint64, name, value []byte, depth int) error {
	if !bytes.Equal(name, runsBucket) && !bytes.Equal(name, blocksBucket) {
		return damagef("page %d names an unknown bucket", id)
	}
	w.buckets++
	w.lastKey = nil
	root := le.Uint64(value)
	if root != 0 {
		return w.subtree(root, name, nil, depth)
	}
	inline := value[bucketHeader:]
	if len(inline) < pageHeaderSize || le.Uint16(inline[8:]) != leafPage {
		return damagef("page %d is malformed", id)
	}
	return w.node(id, inline, name, nil, depth)
}

func (w *pageWalk) freelist(id uint64) error {
	page, err := w.read(id, 0)
	if err != nil {
		return err
	}
	count, ids := uint64(le.Uint16(page[10:])), page[pageHeaderSize:]
	if count == 0xffff { // too many for the header: the count comes first
		count, ids = le.Uint64(ids), ids[8:]
	}
	if le.Uint16(page[8:]) != freelistPage || count > uint64(len(ids)/8) {
		return damagef("the list of free pages is malformed")
	}
	for i := range count {
		if err := w.claim(le.Uint64(ids[8*i:])); err != nil {
			return err
		}
	}
	return nil
}
