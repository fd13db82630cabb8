package store

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Holdings lists replications by series, in ascending order.
type Holdings map[plan.Series][]plan.Range

// Count is the number of outcomes, over all series.
func (h Holdings) Count() (outcomes int64) {
	for _, ranges := range h {
		outcomes += tally{ranges: ranges}.held(everything)
	}
	return outcomes
}

// Discard removes all outcomes of some series, and returns what it removed. A
// crash leaves the store with all of them or with none.
func (s *Store) Discard(series []plan.Series) (Holdings, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	unwanted := Holdings{}
	for _, key := range series {
		unwanted[key] = []plan.Range{everything}
	}
	removed, err := s.discard(unwanted)
	return removed, explain(s.name, err)
}

// discard writes the store anew without the unwanted replications. Deleting
// them in place would leave their records in free pages, for a salvage to find.
func (s *Store) discard(unwanted Holdings) (Holdings, error) {
	if err := s.mayWrite(); err != nil {
		return nil, err
	}
	if !s.holdsAny(unwanted) {
		return Holdings{}, nil
	}
	before := s.tallies
	withDigests := maps.Clone(unwanted)
	for digest, series := range digests(s.tallies) {
		withDigests[digest] = unwanted[series]
	}
	err := s.rewrite(func(r Record) []plan.Block { return spare(r.Block, withDigests[r.Series]) })
	if s.file == nil {
		err = errors.Join(err, s.reattach())
	}
	if err != nil {
		s.unwritable = err
		return nil, fmt.Errorf("cannot write a copy without the discarded outcomes: %w", err)
	}
	removed := Holdings{}
	for series := range unwanted {
		for _, held := range before[series].ranges {
			gone := s.tallies[series].missing(held)
			if len(gone) > 0 {
				removed[series] = append(removed[series], gone...)
			}
		}
	}
	return removed, nil
}

// digests maps the series that are digests to those that they summarize.
func digests(tallies map[plan.Series]tally) map[plan.Series]plan.Series {
	found := map[plan.Series]plan.Series{}
	// The keys of a series and of its digests begin alike, so they sort next to each other.
	keys := slices.SortedFunc(maps.Keys(tallies), compareSeries)
	for i, series := range keys {
		for _, step := range []int{-1, 1} {
			for k := i + step; k >= 0 && k < len(keys) && aggregate.IsDigestOf(keys[k], series); k += step {
				found[keys[k]] = series
			}
		}
	}
	return found
}

func (s *Store) holdsAny(h Holdings) bool {
	for series, ranges := range h {
		for _, r := range ranges {
			if s.tallies[series].held(r) > 0 {
				return true
			}
		}
	}
	return false
}

// spare returns the parts of a block that lie in none of the ranges. A summary
// cannot be cut, so it is spared whole or not at all.
func spare(b plan.Block, unwanted []plan.Range) []plan.Block {
	var parts []plan.Block
	for _, r := range (tally{ranges: unwanted}).missing(b.Range) {
		switch {
		case r == b.Range:
			parts = append(parts, b)
		case b.Summary == nil:
			parts = append(parts, cut(b, r))
		}
	}
	return parts
}

// reattach takes the file that is at the store's path after a rewrite. Without one the store is unusable.
func (s *Store) reattach() error {
	catalog := s.catalog
	s.unusable = s.owner.check()
	if s.unusable == nil {
		s.unusable = s.attach()
	}
	if s.unusable != nil {
		s.catalog = catalog
	}
	return s.unusable
}
