package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/cointgrid/cointgrid/internal/osfile"
)

// The owner record is an empty file in the folder STORE.owner. Its name holds
// the epoch, the process and the host, so it appears whole or not at all, and
// its modification time is the heartbeat. A newcomer first makes its own record
// and then looks for others, so of two at once at least one sees the other.
// Across hosts that needs no lock.
const (
	heartbeat = time.Second

	ownerFormat = "epoch-%d pid-%d boot-%s host-%s"
	// deposedName is what the record of an owner that may still be alive is
	// renamed to. It stays until the store is out of that owner's reach.
	deposedName = "deposed"
)

// Owner is the coordinator that writes a store.
type Owner struct {
	Host string
	PID  int
	// Epoch is one more than that of the owner whose place this one took.
	Epoch     int
	Heartbeat time.Time
	// boot tells apart machines, such as containers, that share a host name.
	boot string
}

// BusyError is an ErrBusy that names the owner.
type BusyError struct {
	Owner Owner
	// beating is set if the heartbeat was seen to change, and old if it is dated long ago.
	beating, old bool
}

func (e *BusyError) Error() string {
	text := fmt.Sprintf("%v by another coordinator (process %d on %s)", ErrBusy, e.Owner.PID, e.Owner.Host)
	if e.beating {
		return text
	}
	return fmt.Sprintf("%s; if that one has died, the store is free after %v without a heartbeat", text, StaleAfter)
}

func (e *BusyError) Unwrap() error { return ErrBusy }

func thisProcess() Owner {
	// Without a name or a boot id the host is "unknown" in that respect.
	host, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	id, _, _ := strings.Cut(string(boot), "-")
	return Owner{Host: cmp.Or(host, "unknown"), PID: os.Getpid(), boot: cmp.Or(id, "unknown")}
}

func (o Owner) fileName() string {
	return strings.ReplaceAll(fmt.Sprintf(ownerFormat, o.Epoch, o.PID, o.boot, url.QueryEscape(o.Host)), " ", ",")
}

func parseOwner(name string) (o Owner, ok bool) {
	_, err := fmt.Sscanf(strings.ReplaceAll(name, ",", " "), ownerFormat, &o.Epoch, &o.PID, &o.boot, &o.Host)
	if err == nil {
		o.Host, err = url.QueryUnescape(o.Host)
	}
	return o, err == nil && o.fileName() == name
}

func ownerFolder(path string) string { return path + ".owner" }

func gone(err error) bool { return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) }

// ownership is the right to write a store.
type ownership struct {
	folder  string
	record  *os.File
	stop    chan struct{}
	beating sync.WaitGroup
}

// errCollision means that another process was claiming or releasing the store at the same moment.
var errCollision = fmt.Errorf("%w by another coordinator that is just starting", ErrBusy)

func acquire(path string, me Owner, w *witness) (o *ownership, err error) {
	for range 20 {
		o, err = claim(ownerFolder(path), me, w)
		if !errors.Is(err, errCollision) {
			break
		}
		time.Sleep(rand.N(50 * time.Millisecond))
	}
	return o, err
}

func claim(folder string, me Owner, w *witness) (*ownership, error) {
	err := os.Mkdir(folder, 0o777)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the folder %s does not exist", filepath.Dir(folder))
	} else if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	earlier, err := w.rivals(folder, me)
	if err != nil {
		return nil, err
	}
	me.Epoch = 1
	for _, r := range earlier {
		me.Epoch = max(me.Epoch, r.Epoch+1)
	}
	record, err := osfile.Create(filepath.Join(folder, me.fileName()))
	if gone(err) || errors.Is(err, fs.ErrExist) {
		return nil, errCollision
	} else if err != nil {
		_ = os.Remove(folder) // if it is empty
		return nil, err
	}
	o := &ownership{folder: folder, record: record, stop: make(chan struct{})}
	if err := o.displace(me, w); err != nil {
		return nil, errors.Join(err, o.release())
	}
	o.beating.Go(o.beat)
	return o, nil
}

// displace removes what earlier owners left, unless one of them is alive.
func (o *ownership) displace(me Owner, w *witness) error {
	err := lock(o.record, osfile.Exclusive)
	if errors.Is(err, errLocked) {
		return errCollision
	} else if err != nil {
		return err
	}
	others, err := w.rivals(o.folder, me)
	if errors.Is(err, ErrBusy) || o.check() != nil {
		return errCollision
	} else if err != nil {
		return err
	}
	for _, r := range others {
		record := filepath.Join(o.folder, r.fileName())
		if r.dead {
			err = os.Remove(record)
		} else {
			err = osfile.Rename(record, filepath.Join(o.folder, deposedName))
		}
		if err != nil && !gone(err) {
			return err
		}
	}
	// With its draft gone, a deposed owner cannot rename that over the store.
	entries, err := os.ReadDir(o.folder)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix) {
			err = errors.Join(err, os.RemoveAll(filepath.Join(o.folder, entry.Name())))
		}
	}
	return err
}

func (o *ownership) beat() {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-o.stop:
			return
		case <-ticker.C:
			// A missed beat can cost the ownership, which the next commit finds out.
			_ = osfile.Touch(o.record.Name())
		}
	}
}

// check fails with ErrDeposed once the record of this epoch is gone.
func (o *ownership) check() error {
	same, err := stillAt(o.record.Name(), o.record)
	if err == nil && !same {
		return fmt.Errorf("%w: another took over while this one was silent, or %s was removed", ErrDeposed, o.folder)
	}
	return err
}

func (o *ownership) release() error {
	close(o.stop)
	o.beating.Wait()
	owned := o.check() == nil
	// NFS keeps a file that is removed while open, and so the folder.
	err := o.record.Close()
	if owned {
		removal := os.Remove(o.record.Name())
		if !gone(removal) {
			err = errors.Join(err, removal)
		}
		_ = os.Remove(o.folder) // unless a successor is already in it
	}
	return err
}

// stillAt reports whether path still names the open file.
func stillAt(path string, file *os.File) (bool, error) {
	named, err := osfile.Open(path)
	if gone(err) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	a, errNamed := named.Stat()
	b, errOpen := file.Stat()
	err = errors.Join(errNamed, errOpen, named.Close())
	if gone(err) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return os.SameFile(a, b), nil
}
