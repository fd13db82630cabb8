package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/osfile"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	lockTimeout = time.Second
	// growthStep replaces bbolt's doubling of the file.
	growthStep = 32 << 10
)

var errLocked = fmt.Errorf("%w: another process holds its lock", ErrBusy)

// Open opens a store for writing, and creates it if there is none. It takes
// over from an owner that has died on this host, or has been silent for
// long; with any other owner it fails with a BusyError. It salvages a
// damaged file, which Salvaged then reports.
func Open(path string) (*Store, error) { return openAs(path, thisProcess()) }

// OpenWait is Open for a coordinator whose predecessor may have just died on
// another host. It waits, for about StaleAfter at most, until the owner's
// heartbeat either goes stale or shows that the owner is alive. If it has to
// wait it calls waiting once, unless that is nil.
func OpenWait(ctx context.Context, path string, waiting func(Owner)) (*Store, error) {
	return openWatching(ctx, path, thisProcess(), func(busy *BusyError) bool {
		if waiting != nil {
			waiting(busy.Owner)
			waiting = nil
		}
		return true
	})
}

func openAs(path string, me Owner) (*Store, error) {
	return openWatching(context.Background(), path, me, ifOld)
}

func openWatching(ctx context.Context, path string, me Owner, worthWaiting func(*BusyError) bool) (*Store, error) {
	s, err := newStore(path)
	if err == nil {
		w := newWitness()
		err = outwait(ctx, worthWaiting, func() (err error) {
			s.owner, err = acquire(s.path, me, w)
			return err
		})
	}
	if err != nil {
		return nil, explain(path, err)
	}
	if err := s.attachOwned(); err != nil {
		return nil, explain(path, errors.Join(err, s.owner.release()))
	}
	if _, err := s.discardRevoked(); err != nil {
		return nil, errors.Join(explain(path, err), s.Close())
	}
	return s, nil
}

// OpenReadOnly opens a store for reading. It creates and changes nothing. It
// fails with ErrBusy while a coordinator is writing, with ErrDamaged where Open
// would salvage, and with fs.ErrNotExist if there is no such file.
func OpenReadOnly(path string) (*Store, error) {
	s, err := newStore(path)
	if err != nil {
		return nil, explain(path, err)
	}
	// The owner's lock may not reach this host, but its record does.
	w := newReadersWitness()
	unowned := func() error {
		_, err := w.rivals(ownerFolder(s.path), thisProcess())
		return err
	}
	if err := outwait(context.Background(), ifOld, unowned); err != nil {
		return nil, explain(path, err)
	}
	if err := s.attach(); err != nil {
		// What looks like damage may be the work of an owner that has started since.
		busy := unowned()
		if busy != nil {
			err = busy
		}
		return nil, explain(path, err)
	}
	return s, nil
}

func newStore(name string) (*Store, error) {
	if name == "" {
		return nil, errors.New("the path is empty")
	}
	info, err := os.Stat(name)
	if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%w: it is a folder or a special file", ErrNotStore)
	}
	path, err := Resolve(name)
	return &Store{name: name, path: path, begun: map[plan.Series]layout{}}, err
}

// Resolve returns the one absolute path that all names of a store lead to,
// through symbolic links, whether or not the store exists yet.
func Resolve(name string) (string, error) {
	for range 40 {
		folder, base := filepath.Split(name)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return filepath.Abs(name)
		} else if err != nil {
			return "", err
		}
		folder, err = osfile.Abs(folder)
		if err != nil {
			return "", err
		}
		target, err := os.Readlink(filepath.Join(folder, base))
		if err != nil {
			return filepath.Join(folder, base), nil
		}
		name = target
		if !filepath.IsAbs(target) {
			name = folder + "/" + target
		}
	}
	return "", syscall.ELOOP
}

// attachOwned brings the file into a state fit for writing, and attaches it.
func (s *Store) attachOwned() error {
	marker := filepath.Join(s.owner.folder, deposedName)
	_, err := os.Stat(marker)
	deposed := !gone(err)

	info, statErr := os.Stat(s.path)
	switch {
	case gone(statErr) || statErr == nil && info.Size() == 0:
		err = s.rebuild(func(*builder) error { return nil })
	case deposed:
		err = s.moveOutOfReach()
	default:
		err = statErr
	}
	if err != nil {
		return err
	}
	err = os.Remove(marker)
	if err != nil && !gone(err) {
		return err
	}
	err = s.attach()
	if errors.Is(err, errLocked) && osfile.ReplacesOpenFiles {
		// A slow reader must not stop a run. It keeps the old file.
		if err = s.moveOutOfReach(); err == nil {
			err = s.attach()
		}
	}
	if errors.Is(err, ErrDamaged) {
		if err = s.salvage(err); err == nil {
			err = s.attach()
		}
	}
	return err
}

// attach locks and verifies the file, and only then hands it to bbolt.
func (s *Store) attach() error {
	flag, how := os.O_RDWR, osfile.Exclusive
	if s.owner == nil {
		flag, how = os.O_RDONLY, osfile.Shared
	}
	file, err := os.OpenFile(s.path, flag, 0)
	if err != nil {
		return errors.Unwrap(err) // explain names the path
	}
	if err = lock(file, how); err == nil {
		s.catalog, err = verify(file)
	}
	if err == nil {
		err = guard(func() (err error) {
			s.db, err = openBolt(file, s.owner == nil)
			return err
		})
	}
	if err != nil {
		_ = file.Close() // bbolt may have closed it already
		return err
	}
	s.file = file
	return nil
}

func openBolt(file *os.File, readOnly bool) (*bolt.DB, error) {
	db, err := bolt.Open(file.Name(), 0, &bolt.Options{
		ReadOnly: readOnly, Timeout: lockTimeout, PageSize: pageSize, NoStatistics: true,
		FreelistType: bolt.FreelistArrayType,
		OpenFile:     func(string, int, os.FileMode) (*os.File, error) { return file, nil },
	})
	if err == nil {
		db.AllocSize = growthStep
	}
	return db, err
}

// detach lets go of the file, if the store has one.
func (s *Store) detach() (err error) {
	if s.db != nil {
		err = s.db.Close()
	} else if s.file != nil {
		err = errors.Join(osfile.Unlock(s.file), s.file.Close())
	}
	s.db, s.file = nil, nil
	return err
}

func lock(file *os.File, mode osfile.LockMode) error {
	for deadline := time.Now().Add(lockTimeout); ; time.Sleep(10 * time.Millisecond) {
		err := osfile.TryLock(file, mode)
		switch {
		case err == nil:
			return nil
		case !errors.Is(err, osfile.ErrInUse):
			return fmt.Errorf("its file system cannot lock files (%w); "+
				"choose another, or on Lustre ask for the mount option flock or localflock", err)
		case time.Now().After(deadline):
			return errLocked
		}
	}
}
