package store

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/osfile"
)

var elsewhere = Owner{Host: "node 7,a", PID: 4242, boot: "0badcafe"}

// openElsewhere is an owner on another node, whose locks do not reach this one.
func openElsewhere(t *testing.T, path string) *Store {
	s, err := openAs(path, elsewhere)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	must(t, errors.Join(osfile.Unlock(s.file), osfile.Unlock(s.owner.record)))
	return s
}

// silence stops an owner's heartbeat, and dates the last one back.
func silence(t *testing.T, s *Store, since time.Duration) {
	close(s.owner.stop)
	s.owner.beating.Wait()
	s.owner.stop = make(chan struct{})
	must(t, os.Chtimes(s.owner.record.Name(), time.Time{}, time.Now().Add(-since)))
}

func TestASecondOwnerIsRefusedUnderAnyName(t *testing.T) {
	path := tempStore(t)
	link := filepath.Join(t.TempDir(), "link.db")
	must(t, os.Symlink(path, link))
	begin(t, link, testPlan(1))
	for _, name := range []string{path, link} {
		for _, open := range []func(string) (*Store, error){Open, OpenReadOnly} {
			_, err := open(name)
			busy, ok := errors.AsType[*BusyError](err)
			if !ok || busy.Owner.PID != os.Getpid() {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestALiveOwnerElsewhereIsRespectedWithoutLocks(t *testing.T) {
	path := tempStore(t)
	first := openElsewhere(t, path)
	_, err := OpenReadOnly(path)
	if !errors.Is(err, ErrBusy) {
		t.Errorf("a reader gets %v", err)
	}
	var waitedFor Owner
	_, err = OpenWait(t.Context(), path, func(o Owner) { waitedFor = o })
	if !errors.Is(err, ErrBusy) || waitedFor.Host != elsewhere.Host {
		t.Errorf("waited for %+v and got %v", waitedFor, err)
	}
	must(t, first.Check())
}

// skews are errors of an owner's clock. The tests that use them run on the clock of synctest, and take no time.
var skews = []time.Duration{0, time.Minute, -time.Minute, 3 * time.Hour, -3 * time.Hour}

// beatWithSkew stamps an owner's record as Lustre would for a node with a wrong clock.
func beatWithSkew(t *testing.T, s *Store, skew time.Duration) {
	silence(t, s, -skew)
	s.owner.beating.Go(func() {
		for {
			select {
			case <-s.owner.stop:
				return
			case <-time.After(heartbeat):
				_ = os.Chtimes(s.owner.record.Name(), time.Time{}, time.Now().Add(skew))
			}
		}
	})
}

func TestALiveOwnerWithAWrongClockKeepsTheStore(t *testing.T) {
	for _, skew := range skews {
		synctest.Test(t, func(t *testing.T) {
			path := tempStore(t)
			first := openElsewhere(t, path)
			beatWithSkew(t, first, skew)
			_, writer := Open(path)
			_, patientWriter := OpenWait(t.Context(), path, nil)
			_, reader := OpenReadOnly(path)
			for _, err := range []error{writer, patientWriter, reader} {
				if !errors.Is(err, ErrBusy) {
					t.Errorf("with a skew of %v: %v", skew, err)
				}
			}
			if !OwnerLives(t.Context(), path) {
				t.Errorf("with a skew of %v the owner seems dead", skew)
			}
			must(t, first.Check())
		})
	}
}

func TestOpenWaitOutlastsADeadOwnerElsewhere(t *testing.T) {
	for _, skew := range skews {
		synctest.Test(t, func(t *testing.T) {
			path := tempStore(t)
			silence(t, openElsewhere(t, path), -skew)
			if OwnerLives(t.Context(), path) {
				t.Error("the owner seems alive")
			}
			ctx, cancel := context.WithCancel(t.Context())
			_, err := OpenWait(ctx, path, func(Owner) { cancel() })
			if !errors.Is(err, context.Canceled) {
				t.Errorf("a cancelled wait gives %v", err)
			}

			start, want := time.Now(), StaleAfter
			if skew.Abs() > longAgo {
				want = briefWatch
			}
			s, err := OpenWait(t.Context(), path, nil)
			must(t, err)
			successor, _ := parseOwner(filepath.Base(s.owner.record.Name()))
			if successor.Epoch != 2 || time.Since(start) != want {
				t.Errorf("with a skew of %v, %+v took over after %v", skew, successor, time.Since(start))
			}
			must(t, s.Close())
		})
	}
}

func TestAnOwnerThatWakesUpDeposedCannotWrite(t *testing.T) {
	for _, midCommit := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) { wakeUpDeposed(t, midCommit) })
	}
}

func wakeUpDeposed(t *testing.T, midCommit bool) {
	path, p := tempStore(t), testPlan(1)
	series := seriesOf(p)[0]
	sleeper := openElsewhere(t, path)
	_, err := sleeper.Begin(p)
	must(t, err)
	must(t, sleeper.Commit([]Record{outcomes(series, 1, 100)}))

	var successor *Store
	var image []byte
	takeOver := func() {
		silence(t, sleeper, 2*longAgo)
		successor = begin(t, path, p)
		must(t, successor.Commit([]Record{outcomes(series, 101, 100)}))
		image = contents(t, path)
	}
	late := []Record{outcomes(series, 1001, 500)}
	if midCommit {
		err = sleeper.update(func(tx *bolt.Tx) error {
			takeOver()
			return putBlocks(tx, late, &sleeper.resident)
		})
	} else {
		takeOver()
		err = sleeper.Commit(late)
	}
	if !errors.Is(err, ErrDeposed) || !errors.Is(sleeper.Check(), ErrDeposed) {
		t.Errorf("the late commit gives %v", err)
	}
	must(t, sleeper.Close())
	must(t, successor.Check())
	if !bytes.Equal(contents(t, path), image) || checkOutcomes(t, successor, p) != 200 {
		t.Error("the deposed owner changed the store")
	}
}

func TestOfManyThatStartAtOnceOneOwnsTheStore(t *testing.T) {
	for range effort(5, 50) {
		path := tempStore(t)
		stores, errs := make([]*Store, 6), make([]error, 6)
		var group sync.WaitGroup
		for i := range stores {
			me := Owner{Host: string(rune('a' + i)), PID: 1, boot: "0"}
			group.Go(func() { stores[i], errs[i] = openAs(path, me) })
		}
		group.Wait()
		owners := 0
		for i, s := range stores {
			if s != nil {
				owners++
				must(t, errors.Join(s.Check(), s.Close()))
			} else if !errors.Is(errs[i], ErrBusy) {
				t.Error(errs[i])
			}
		}
		if owners != 1 {
			t.Fatalf("%d owners: %v", owners, errs)
		}
	}
}

func TestNothingIsAcknowledgedIntoARemovedFile(t *testing.T) {
	path, p := tempStore(t), testPlan(1)
	s := begin(t, path, p)
	must(t, os.Remove(path))
	err := s.Commit([]Record{outcomes(seriesOf(p)[0], 1, 1)})
	if !errors.Is(err, ErrDeposed) {
		t.Errorf("got %v", err)
	}
}
