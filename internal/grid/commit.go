package grid

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
)

const (
	// commitEvery gathers results into one transaction, and spares a shared file
	// system a stream of syncs. No worker waits for it: the next lease goes out
	// when a result arrives.
	commitEvery = 200 * time.Millisecond
	// checkEvery is how often a coordinator with nothing to commit makes sure
	// that the store is still its own.
	checkEvery = 2 * time.Second

	// At maxBacklog the coordinator stops reading from its workers.
	maxBacklog = 8 << 20
	// recordOverhead stands for the part of the store that even the smallest
	// record rewrites, which stays in memory until its transaction ends.
	recordOverhead = 2 << 10
)

// backlog is what has been accepted since the last commit began.
type backlog struct {
	records  []store.Record
	receipts []receipt
	bytes    int64
	// convicts are the workers whose outcomes must go, those among the records too.
	convicts []*author
}

func (b *backlog) full() bool { return b.bytes >= maxBacklog }

// awaitRoom holds a worker back while the backlog is full.
func (d *Dispatcher) awaitRoom(s *session) {
	for d.backlog.full() && d.phase != closed {
		s.heldBack = true
		d.room.Wait()
	}
	s.heldBack = false
}

// receipt is a result that waits for its acknowledgement.
type receipt struct {
	session *session
	lease   uint64
	// fresh counts the replications for which it was the first answer.
	fresh int64
}

// commitUntil commits the backlog again and again, the last time after last is closed.
func (d *Dispatcher) commitUntil(last <-chan struct{}) {
	ticker := time.NewTicker(commitEvery)
	defer ticker.Stop()
	checked := time.Now()
	for more := true; more; {
		select {
		case <-last:
			more = false
		case <-ticker.C:
		case <-d.urgent:
		}
		err := d.commit()
		if err == nil && time.Since(checked) > checkEvery {
			checked, err = time.Now(), d.config.Store.Check()
		}
		if err != nil {
			d.fail(err)
			return
		}
	}
}

// commit stores the backlog and only then acknowledges it. A duplicate has no
// records, but waits its turn, since the first answer may be in the same backlog.
func (d *Dispatcher) commit() error {
	d.mu.Lock()
	batch := d.backlog
	d.backlog = backlog{}
	d.room.Broadcast()
	d.mu.Unlock()

	if len(batch.records) > 0 {
		// In the order of their keys, records are appended to bbolt's nodes and not inserted.
		slices.SortFunc(batch.records, func(a, b store.Record) int {
			return cmp.Or(bytes.Compare(a.Series[:], b.Series[:]), cmp.Compare(a.Block.First, b.Block.First))
		})
		if err := d.config.Store.Commit(batch.records); err != nil {
			return err
		}
	}
	more, err := d.revoke(batch.convicts)
	if err != nil {
		return err
	}
	if len(batch.records) > 0 && d.config.More != nil {
		due, err := d.config.More()
		if err != nil {
			return err
		}
		more = append(more, due...)
	}

	d.mu.Lock()
	defer d.mu.Unlock()
	d.add(more)
	d.unsettled -= len(batch.receipts) + len(batch.convicts)
	for _, s := range d.sessions {
		if slices.Contains(batch.convicts, s.author) {
			s.expelled.raise()
		}
	}
	d.changed.raise()
	for _, r := range batch.receipts {
		if r.fresh > 0 {
			d.totals.Shards++
			d.totals.Missing -= r.fresh
			d.totals.Stored += r.fresh
		}
		s := r.session
		s.replications += r.fresh
		s.unacknowledged--
		s.outbox.Acknowledged = append(s.outbox.Acknowledged, r.lease)
		s.mail.raise()
	}
	return nil
}

// revoke removes the outcomes of wrong workers from the store, and returns the jobs that replace them.
func (d *Dispatcher) revoke(convicts []*author) ([]Job, error) {
	if len(convicts) == 0 {
		return nil, nil
	}
	authors := make([]store.Author, len(convicts))
	for i, a := range convicts {
		authors[i] = a.Author
	}
	removed, err := d.config.Store.Revoke(authors)
	if err != nil {
		return nil, fmt.Errorf("the store still holds wrong outcomes of worker %s: %w", convicts[0].name, err)
	}
	if len(removed) == 0 {
		return nil, nil
	}
	d.config.Log.Warn("removed all that the refused workers had computed; it is computed again",
		"outcomes", removed.Count())
	return d.config.Redo(removed)
}
