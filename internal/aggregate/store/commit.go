package store

import (
	"errors"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// layout is what Commit needs to know of a series.
type layout struct {
	aggregate.Layout
	// summaries marks a series that holds no columns, and digest one that is an aggregate.Layout's Digest.
	summaries, digest bool
}

// accept lets Commit take the series of a plan.
func (s *Store) accept(p *plan.Plan) {
	for _, cell := range p.Cells {
		for _, m := range cell.Methods {
			l := aggregate.LayoutOf(p, m)
			s.begun[m.Series] = layout{Layout: l, summaries: p.Keep == plan.KeepSummaries}
			if p.Keep != plan.KeepSummaries && cell.Replications >= aggregate.MinDigested {
				s.begun[l.Digest(m.Series)] = layout{Layout: l, summaries: true, digest: true}
			}
		}
	}
}

// Commit stores the records in one transaction, all or none, and returns once
// they are on disk. Replications that a series already holds keep their first
// outcome. A series of summaries takes columns too, and summarizes them; a summary
// must have passed [aggregate.Layout.Validate]. After a failure to write, the
// store must be opened again.
func (s *Store) Commit(records []Record) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return explain(s.name, s.commit(records))
}

func (s *Store) commit(records []Record) error {
	if err := s.mayWrite(); err != nil {
		return err
	}
	held := map[plan.Series]tally{}
	var fresh []Record
	for _, r := range records {
		l, begun := s.begun[r.Series]
		if !begun {
			return fmt.Errorf("series %x is in no definition that was begun", r.Series[:])
		}
		t, seen := held[r.Series]
		if !seen {
			t = s.tallies[r.Series].clone()
		}
		parts, err := l.newParts(r, t)
		if err != nil {
			return fmt.Errorf("series %x: %w", r.Series[:], err)
		}
		for _, part := range parts {
			t.add(part.Block)
			fresh = append(fresh, part)
		}
		held[r.Series] = t
	}
	if len(fresh) == 0 {
		return nil
	}
	notes, err := s.notesOn(fresh)
	if err != nil {
		return err
	}
	return s.write(append(fresh, notes...))
}

// newParts returns the parts of a record that its series lacks.
func (l layout) newParts(r Record, held tally) ([]Record, error) {
	if r.Packed != nil {
		if !l.summaries && slices.Equal(held.missing(r.Block.Range), []plan.Range{r.Block.Range}) {
			return []Record{r}, nil
		}
		r.Block.Columns = r.Packed.Columns()
	}
	blocks, err := l.newBlocks(r.Block, held)
	parts := make([]Record, len(blocks))
	for i, b := range blocks {
		parts[i] = Record{Series: r.Series, Block: b, Author: r.Author}
	}
	return parts, err
}

// newBlocks checks a block, and returns the parts of it that a series lacks, in the series' form.
func (l layout) newBlocks(b plan.Block, held tally) ([]plan.Block, error) {
	if b.Count == 0 {
		return nil, nil
	}
	width := l.Width()
	if b.Summary != nil && l.summaries {
		width = 0
	} else if b.Summary != nil {
		return nil, errors.New("the series keeps all outcomes, and takes no summary")
	}
	if err := Validate(b, width); err != nil {
		return nil, err
	}
	var parts []plan.Block
	for _, gap := range held.missing(b.Range) {
		switch {
		case b.Summary == nil && l.summaries:
			parts = append(parts, l.Summarize(cut(b, gap)))
		case b.Summary == nil:
			parts = append(parts, cut(b, gap))
		case gap == b.Range:
			parts = append(parts, b)
		case !l.digest: // A report can do without a digest.
			return nil, fmt.Errorf("the summary of replications %d to %d overlaps a stored one", b.First, b.End()-1)
		}
	}
	return parts, nil
}

// write stores notes, and replications that their series do not hold.
func (s *Store) write(records []Record) error {
	if err := s.update(func(tx *bolt.Tx) error { return putBlocks(tx, records, &s.resident) }); err != nil {
		return err
	}
	for _, r := range records {
		t := s.tallies[r.Series]
		t.add(r.Block)
		s.tallies[r.Series] = t
	}
	s.committed = true
	return nil
}

func putBlocks(tx *bolt.Tx, records []Record, resident *residency) error {
	blocks := tx.Bucket(blocksBucket)
	// A series grows at its end, so room left in a page would stay empty.
	blocks.FillPercent = 1
	for _, r := range records {
		if err := putBlock(blocks, r); err != nil {
			return err
		}
		resident.touch(tx, seekCost)
	}
	return nil
}
