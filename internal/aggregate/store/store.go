// Package store keeps the outcomes of replications in one bbolt file.
//
// A commit that returns is on disk, and a replication counts once. One
// coordinator at a time owns a store, whatever the file system's locks are
// worth. Every record names its own series and range and has a checksum, so a
// damaged file gives up what is intact. docs/store.md describes the format.
package store

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Store is an open store. It is safe for concurrent use.
type Store struct {
	name, path string     // as given, and resolved
	owner      *ownership // nil for a reader
	salvaged   *Salvage

	// mu allows one transaction at a time: a fault inside bbolt can leave its
	// locks held, and nobody may be waiting on them then.
	mu   sync.Mutex
	file *os.File
	db   *bolt.DB
	catalog
	begun map[plan.Series]layout
	// unusable ends all access, and unwritable ends writing.
	unusable, unwritable error
	committed            bool
	resident             residency
}

var _ plan.Results = (*Store)(nil)

// Check fails if the store could not be written now, for instance with
// ErrDeposed. It lets an owner that has nothing to commit find that out.
func (s *Store) Check() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return explain(s.name, s.mayWrite())
}

func (s *Store) mayWrite() error {
	switch {
	case s.unusable != nil:
		return s.unusable
	case s.owner == nil:
		return ErrReadOnly
	case s.unwritable != nil:
		return s.unwritable
	}
	if err := s.owner.check(); err != nil {
		return err
	}
	same, err := stillAt(s.path, s.file)
	if err == nil && !same {
		return fmt.Errorf("%w: the file was removed or replaced", ErrDeposed)
	}
	return err
}

// update runs a synced transaction. An owner can be suspended and deposed
// between the check and the write. Its write then lands in a file that has been
// replaced, and the second check keeps it from being acknowledged.
func (s *Store) update(write func(*bolt.Tx) error) error {
	if err := s.mayWrite(); err != nil {
		return err
	}
	err := s.transact(s.db.Update, write)
	after := s.mayWrite()
	if after != nil {
		err = after
	}
	// After a failed sync nobody knows which pages reached the disk.
	s.unwritable = err
	return err
}

func (s *Store) view(read func(*bolt.Tx) error) error {
	if s.unusable != nil {
		return s.unusable
	}
	return s.transact(s.db.View, read)
}

func (s *Store) transact(begin func(func(*bolt.Tx) error) error, body func(*bolt.Tx) error) error {
	returned := false
	err := guard(func() error {
		err := begin(func(tx *bolt.Tx) error {
			info, err := s.file.Stat()
			if err == nil && info.Size() < tx.Size() {
				return damagef("the file has been cut short, at %d bytes", info.Size())
			}
			return body(tx)
		})
		returned = true
		return err
	})
	if !returned {
		s.db = nil // its locks may be held
	}
	if errors.Is(err, ErrDamaged) {
		s.unusable = err
	}
	return err
}

// guard turns the panics and memory faults of a file that changes under bbolt into errors.
func guard(call func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if cause != nil {
			err = damagef("the file changed or became unreadable while it was open (%v)", cause)
		}
	}()
	return call()
}

// Close releases the store. It may be called more than once.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if errors.Is(s.unusable, ErrClosed) {
		return nil
	}
	if s.committed && s.mayWrite() == nil {
		// Packing saves room and nothing else. If it fails the file stays as it is.
		_ = s.pack()
	}
	s.unusable = ErrClosed
	err := s.detach()
	if s.owner != nil {
		err = errors.Join(err, s.owner.release())
	}
	return explain(s.name, err)
}
