package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/cointgrid/cointgrid/internal/osfile"
)

// An owner is judged by whether its heartbeat changes while a witness watches,
// and never by the date of the heartbeat alone. Lustre stamps a file with the
// clock of the node that touches it, and that clock may be wrong.
const (
	// StaleAfter is how long a heartbeat must be seen to stand still before its owner is deposed.
	StaleAfter = 30 * time.Second
	// briefWatch takes the place of StaleAfter for a heartbeat that is dated long ago.
	briefWatch = 3 * heartbeat
	// longAgo is beyond the five minutes by which Slurm lets clocks differ.
	longAgo = 10 * time.Minute
	// lookEvery is the pause between two looks at a heartbeat.
	lookEvery = heartbeat / 5
)

// witness watches the owner records of one store, and keeps time by its own clock.
type witness struct {
	// oldAfter is the age from which a heartbeat is watched only briefly.
	oldAfter time.Duration
	seen     map[string]sighting
}

// sighting is what a witness knows of one record.
type sighting struct {
	heartbeat time.Time
	// since is when the witness first saw this heartbeat.
	since time.Time
	// changed is set once it has seen another.
	changed bool
}

// newWitness returns a witness for a process that may depose an owner.
func newWitness() *witness { return &witness{oldAfter: longAgo, seen: map[string]sighting{}} }

// newReadersWitness returns a witness that is sooner convinced, since a reader deposes nobody.
func newReadersWitness() *witness { return &witness{oldAfter: StaleAfter, seen: map[string]sighting{}} }

// judge returns a BusyError if the owner may be alive.
func (w *witness) judge(o Owner) error {
	s, known := w.seen[o.fileName()]
	if !known || !s.heartbeat.Equal(o.Heartbeat) {
		s = sighting{heartbeat: o.Heartbeat, since: time.Now(), changed: known}
		w.seen[o.fileName()] = s
	}
	old := !s.changed && time.Since(o.Heartbeat).Abs() >= w.oldAfter
	silence := time.Since(s.since)
	if silence >= StaleAfter || old && silence >= briefWatch {
		return nil
	}
	return &BusyError{Owner: o, beating: s.changed, old: old}
}

// rival is an owner record other than one's own.
type rival struct {
	Owner
	// dead is certain: the record is of this host, and its process has let go
	// of its lock. Unlike a process id, a lock cannot be reused.
	dead bool
}

// rivals reads the records in a folder. It fails with a BusyError if the owner of one may be alive.
func (w *witness) rivals(folder string, me Owner) ([]rival, error) {
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var found []rival
	for _, entry := range entries {
		o, ok := parseOwner(entry.Name())
		if !ok || o == me {
			continue
		}
		r, err := readRival(folder, o, me)
		if gone(err) {
			continue
		}
		if err == nil && !r.dead {
			err = w.judge(r.Owner)
		}
		if err != nil {
			return nil, err
		}
		found = append(found, r)
	}
	return found, nil
}

func readRival(folder string, o, me Owner) (rival, error) {
	// Opening, unlike stat, makes NFS ask the server.
	file, err := osfile.Open(filepath.Join(folder, o.fileName()))
	if err != nil {
		return rival{}, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return rival{}, err
	}
	o.Heartbeat = info.ModTime()
	onThisHost := o.Host == me.Host && o.boot == me.boot
	return rival{Owner: o, dead: onThisHost && osfile.TryLock(file, osfile.Shared) == nil}, nil
}

// outwait repeats try while it finds an owner who has shown no sign of life and is worth the wait.
func outwait(ctx context.Context, worthIt func(*BusyError) bool, try func() error) error {
	for {
		err := try()
		busy, ok := errors.AsType[*BusyError](err)
		if !ok || busy.beating || !worthIt(busy) {
			return err
		}
		select {
		case <-ctx.Done():
			return errors.Join(err, ctx.Err())
		case <-time.After(lookEvery):
		}
	}
}

// ifOld says that only a brief watch is worth the wait.
func ifOld(busy *BusyError) bool { return busy.old }

// OwnerLives watches a store for a few seconds at most, and reports whether it saw an owner's heartbeat change.
func OwnerLives(ctx context.Context, path string) bool {
	ctx, cancel := context.WithTimeout(ctx, briefWatch)
	defer cancel()
	w := newWitness()
	err := outwait(ctx, func(*BusyError) bool { return true }, func() error {
		_, err := w.rivals(ownerFolder(path), thisProcess())
		return err
	})
	busy, ok := errors.AsType[*BusyError](err)
	return ok && busy.beating
}
