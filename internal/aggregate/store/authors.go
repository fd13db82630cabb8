package store

import (
	"encoding/json"
	"maps"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Author is the worker process that computed some outcomes.
type Author struct {
	// ID is the same under all the coordinators that the process works for.
	ID    uint64     `json:"id"`
	Build plan.Build `json:"build"`
}

// The store keeps its notes on authors as summaries in three series that no
// plan has. So they are checked, packed and salvaged like outcomes, and a
// release that knows nothing of them passes them by.
var (
	// buildsSeries has one record, with the JSON of Builds.
	buildsSeries = plan.Series([]byte("\xff\xff\xff\xffnote: builds"))
	// ledgerSeries has a record for each commit, which says who computed what.
	ledgerSeries = plan.Series([]byte("\xff\xff\xff\xffnote: ledger"))
	// revokedSeries has one record, with the JSON of a list of IDs, until their outcomes are gone.
	revokedSeries = plan.Series([]byte("\xff\xff\xff\xffnote: revoke"))
)

func isNote(series plan.Series) bool {
	return series == buildsSeries || series == ledgerSeries || series == revokedSeries
}

func note(series plan.Series, number int64, text []byte) Record {
	return Record{Series: series, Block: plan.Block{Range: plan.Range{First: number, Count: 1}, Summary: text}}
}

// jsonNote is the only record of its series, and replaces the one before.
func jsonNote[T []plan.Contribution | []uint64](series plan.Series, value T) Record {
	text, _ := json.Marshal(value) // Texts and integers always encode.
	return note(series, 1, text)
}

// readNote returns what jsonNote wrote, or nil.
func readNote[T []plan.Contribution | []uint64](s *Store, series plan.Series) (value T, err error) {
	err = s.each(series, everything, func(b plan.Block) error {
		if json.Unmarshal(b.Summary, &value) != nil {
			return damagef("a note on the workers cannot be read")
		}
		return nil
	})
	return value, err
}

// Builds lists the programs that have computed for this store, in the order of their first outcomes.
func (s *Store) Builds() ([]plan.Contribution, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	builds, err := s.builds()
	return builds, explain(s.name, err)
}

// builds falls back on the coordinators of a store whose workers were not recorded.
func (s *Store) builds() ([]plan.Contribution, error) {
	builds, err := readNote[[]plan.Contribution](s, buildsSeries)
	if err != nil || builds != nil || len(s.tallies) == 0 {
		return builds, err
	}
	for _, number := range slices.Sorted(maps.Keys(s.definitions)) {
		builds = credit(builds, plan.Build{Name: s.definitions[number].Build}, 0)
	}
	return builds, nil
}

// noteEarlierBuilds writes down what builds falls back on, before a new definition could pass for part of it.
func (s *Store) noteEarlierBuilds() error {
	if len(s.tallies[buildsSeries].ranges) > 0 {
		return nil
	}
	builds, err := s.builds()
	if err != nil || len(builds) == 0 {
		return err
	}
	return s.write([]Record{jsonNote(buildsSeries, builds)})
}

// credit adds to the outcomes of a build.
func credit(builds []plan.Contribution, build plan.Build, outcomes int64) []plan.Contribution {
	for i := range builds {
		if builds[i].Build == build {
			builds[i].Outcomes += outcomes
			return builds
		}
	}
	return append(builds, plan.Contribution{Build: build, Outcomes: outcomes})
}

// notesOn returns the notes that go with new records: a page of the ledger, and the builds.
func (s *Store) notesOn(fresh []Record) ([]Record, error) {
	builds, err := s.builds()
	if err != nil {
		return nil, err
	}
	var page []byte
	for _, r := range fresh {
		if r.Author == nil || s.begun[r.Series].digest {
			continue
		}
		builds = credit(builds, r.Author.Build, r.Block.Count)
		page = append(le.AppendUint64(page, r.Author.ID), r.Series[:]...)
		page = appendNumber(appendNumber(page, r.Block.First), r.Block.Count)
	}
	if page == nil {
		return nil, nil
	}
	number := int64(1)
	pages := s.tallies[ledgerSeries].ranges
	if len(pages) > 0 {
		number = pages[len(pages)-1].End()
	}
	return []Record{jsonNote(buildsSeries, builds), note(ledgerSeries, number, page)}, nil
}

// eachEntry visits the entries of the ledger.
func (s *Store) eachEntry(visit func(author uint64, series plan.Series, r plan.Range)) error {
	return s.each(ledgerSeries, everything, func(b plan.Block) error {
		for f := (&fields{rest: b.Summary}); len(f.rest) > 0; {
			author, series := f.take(8), f.take(len(plan.Series{}))
			r := plan.Range{First: f.number(maxReplication), Count: f.number(maxReplication)}
			if f.bad {
				return damagef("the ledger of the workers cannot be read")
			}
			visit(le.Uint64(author), plan.Series(series), r)
		}
		return nil
	})
}

// Revoke removes all that some authors have computed since CloseLedger was last
// called, and returns what it removed. It first notes its intent, so that if it
// is cut short the next Open finishes the removal.
func (s *Store) Revoke(authors []Author) (Holdings, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.markRevoked(authors); err != nil {
		return nil, explain(s.name, err)
	}
	removed, err := s.discardRevoked()
	return removed, explain(s.name, err)
}

// markRevoked notes those of the authors that have computed something, and takes that from their builds' credit.
func (s *Store) markRevoked(authors []Author) error {
	outcomes := map[uint64]int64{}
	if err := s.eachEntry(func(id uint64, _ plan.Series, r plan.Range) { outcomes[id] += r.Count }); err != nil {
		return err
	}
	builds, err := s.builds()
	if err != nil {
		return err
	}
	var ids []uint64
	for _, a := range authors {
		if outcomes[a.ID] == 0 {
			continue
		}
		ids = append(ids, a.ID)
		builds = slices.DeleteFunc(credit(builds, a.Build, -outcomes[a.ID]), func(c plan.Contribution) bool {
			return c.Build == a.Build && c.Outcomes <= 0
		})
	}
	if len(ids) == 0 {
		return nil
	}
	return s.write([]Record{jsonNote(buildsSeries, builds), jsonNote(revokedSeries, ids)})
}

// discardRevoked removes the outcomes of the authors that are marked, and the mark.
func (s *Store) discardRevoked() (Holdings, error) {
	ids, err := readNote[[]uint64](s, revokedSeries)
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	theirs := map[plan.Series]tally{}
	err = s.eachEntry(func(id uint64, series plan.Series, r plan.Range) {
		if slices.Contains(ids, id) {
			t := theirs[series]
			t.cover(r)
			theirs[series] = t
		}
	})
	if err != nil {
		return nil, err
	}
	unwanted := Holdings{revokedSeries: {everything}}
	for series, t := range theirs {
		unwanted[series] = t.ranges
	}
	removed, err := s.discard(unwanted)
	delete(removed, revokedSeries)
	return removed, err
}

// CloseLedger forgets who computed what. Call it when the workers have been dismissed.
func (s *Store) CloseLedger() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	pages := s.tallies[ledgerSeries].ranges
	if len(pages) == 0 {
		return nil
	}
	err := s.update(func(tx *bolt.Tx) error {
		for _, r := range pages {
			for number := r.First; number < r.End(); number++ {
				if err := tx.Bucket(blocksBucket).Delete(blockKey(ledgerSeries, number)); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err == nil {
		delete(s.tallies, ledgerSeries)
	}
	return explain(s.name, err)
}
