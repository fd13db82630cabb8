package store

import (
	"bytes"
	"maps"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

var everything = plan.Range{First: 1, Count: maxReplication}

// bounded cuts a caller's range so that its end cannot overflow.
func bounded(r plan.Range) plan.Range {
	r.First = max(-maxReplication, min(r.First, maxReplication))
	r.Count = max(0, min(r.Count, 2*maxReplication))
	return overlap(r, everything)
}

// Stored lists the replications that a series holds, in ascending order, with
// adjacent ranges joined. It reads nothing from the file.
func (s *Store) Stored(series plan.Series) ([]plan.Range, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.tallies[series].ranges), explain(s.name, s.unusable)
}

// Read returns what the series holds within r, in ascending order, with
// adjacent columns joined. A summary is returned whole if it starts within r.
func (s *Store) Read(series plan.Series, r plan.Range) ([]plan.Block, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r = bounded(r)
	var blocks []plan.Block
	err := s.each(series, r, func(b plan.Block) error {
		if b.Summary == nil {
			b = cut(b, r)
		} else if b.First < r.First {
			return nil
		}
		last := len(blocks) - 1
		if last >= 0 && joinable(blocks[last], b) {
			blocks[last] = join(blocks[last], b)
		} else {
			blocks = append(blocks, b)
		}
		return nil
	})
	if err != nil {
		return nil, explain(s.name, err)
	}
	return blocks, nil
}

// Failures counts the failed replications of a series within r, by reason.
// Past some thirty distinct reasons, the rest count as OtherReasons. It reads
// nothing from the file if r covers all that the series holds.
func (s *Store) Failures(series plan.Series, r plan.Range) (map[string]int64, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r = bounded(r)
	t := s.tallies[series]
	if len(t.reasons) == 0 || t.held(r) == t.held(everything) {
		return maps.Clone(t.reasons), explain(s.name, s.unusable)
	}
	var within tally
	err := s.each(series, r, func(b plan.Block) error {
		for _, f := range b.Failures {
			if r.First <= f.Replication && f.Replication < r.End() {
				within.fail(f.Reason)
			}
		}
		return nil
	})
	return within.reasons, explain(s.name, err)
}

// each visits, uncut, the stored blocks that overlap r.
func (s *Store) each(series plan.Series, r plan.Range, visit func(plan.Block) error) error {
	return s.view(func(tx *bolt.Tx) error {
		s.resident.touch(tx, seekCost)
		c, end, found := tx.Bucket(blocksBucket).Cursor(), blockKey(series, r.End()), int64(0)
		key, data := seekAtOrBefore(c, series, r.First)
		for ; key != nil && bytes.Compare(key, end) < 0; key, data = c.Next() {
			record, err := unsealBlock(data)
			if err != nil {
				return err
			}
			s.resident.touch(tx, len(data))
			n := overlap(record.Block.Range, r).Count
			if n > 0 && record.Series == series {
				found += n
				if err := visit(record.Block); err != nil {
					return err
				}
			}
		}
		want := s.tallies[series].held(r)
		if found != want {
			return damagef("the file changed while it was open: %d replications were found in place of %d", found, want)
		}
		return nil
	})
}
