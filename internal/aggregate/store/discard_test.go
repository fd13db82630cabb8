package store

import (
	"os"
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func TestSalvageDoesNotBringBackWhatWasDiscarded(t *testing.T) {
	p, path := testPlan(2), tempStore(t)
	kept, unwanted := seriesOf(p)[0], seriesOf(p)[1]
	s := begin(t, path, p)
	for first := int64(1); first < 1000; first += 100 {
		must(t, s.Commit([]Record{outcomes(kept, first, 100), outcomes(unwanted, first, 100)}))
	}
	removed, err := s.Discard([]plan.Series{unwanted})
	must(t, err)
	if len(removed) != 1 || removed.Count() != 1000 {
		t.Errorf("removed %v", removed)
	}
	must(t, s.Commit([]Record{outcomes(unwanted, 1, 10)}))

	// The file as a crash would leave it, with its header pages lost.
	data, err := os.ReadFile(path)
	must(t, err)
	clear(data[:2*pageSize])
	damaged := tempStore(t)
	must(t, os.WriteFile(damaged, data, 0o600))
	salvaged := begin(t, damaged, p)
	held := checkOutcomes(t, salvaged, p)
	if held != 1010 || salvaged.Salvaged() == nil {
		t.Errorf("%d outcomes after the salvage %v, want 1010", held, salvaged.Salvaged())
	}
}

var (
	sound  = &Author{ID: 1, Build: plan.Build{Name: "sound", Program: "aa"}}
	faulty = &Author{ID: 2, Build: plan.Build{Name: "faulty", Program: "bb"}}
)

// halfFaulty fills a store in shards of 1,100, with their digests, of which a faulty worker computes every other.
func halfFaulty(t *testing.T, path string) (*Store, *plan.Plan) {
	p := testPlan(1)
	p.Cells[0].Replications = 4400
	s, m := begin(t, path, p), p.Cells[0].Methods[0]
	for i, author := range []*Author{sound, faulty, sound, faulty} {
		r, layout := outcomes(m.Series, 1+1100*int64(i), 1100), aggregate.LayoutOf(p, m)
		r.Author = author
		digest := Record{Series: layout.Digest(m.Series), Block: layout.Summarize(r.Block), Author: author}
		must(t, s.Commit([]Record{r, digest}))
	}
	return s, p
}

func requireSoundAlone(t *testing.T, s *Store, p *plan.Plan) {
	t.Helper()
	m := p.Cells[0].Methods[0]
	for _, series := range []plan.Series{m.Series, aggregate.LayoutOf(p, m).Digest(m.Series)} {
		stored, err := s.Stored(series)
		must(t, err)
		if !slices.Equal(stored, []plan.Range{{First: 1, Count: 1100}, {First: 2201, Count: 1100}}) {
			t.Errorf("series %x holds %v", series, stored)
		}
	}
	checkOutcomes(t, s, p)
	builds, err := s.Builds()
	must(t, err)
	if !slices.Equal(builds, []plan.Contribution{{Build: sound.Build, Outcomes: 2200}}) {
		t.Errorf("the builds are %v", builds)
	}
}

func TestRevokeReachesWorkUnderAnEarlierCoordinator(t *testing.T) {
	path := tempStore(t)
	s, p := halfFaulty(t, path)
	must(t, s.Close())
	s = begin(t, path, p)
	removed, err := s.Revoke([]Author{*faulty})
	must(t, err)
	if len(removed) != 1 || removed.Count() != 2200 {
		t.Errorf("removed %v", removed)
	}
	requireSoundAlone(t, s, p)

	must(t, s.CloseLedger())
	must(t, s.Close())
	s = begin(t, path, p)
	removed, err = s.Revoke([]Author{*sound})
	if err != nil || len(removed) > 0 {
		t.Errorf("a closed ledger gave %v, %v", removed, err)
	}
	requireSoundAlone(t, s, p)
}

func TestOpenFinishesARevocationThatWasCutShort(t *testing.T) {
	path := tempStore(t)
	s, p := halfFaulty(t, path)
	must(t, s.markRevoked([]Author{*faulty}))
	must(t, s.Close())
	requireSoundAlone(t, begin(t, path, p), p)
}

func TestUnrecordedWorkersCountAsTheirCoordinator(t *testing.T) {
	p := testPlan(1)
	s := begin(t, tempStore(t), p)
	must(t, s.Commit([]Record{outcomes(seriesOf(p)[0], 1, 10)}))
	p.Build = "a later one, which computes nothing"
	_, err := s.Begin(p)
	must(t, err)
	builds, err := s.Builds()
	if err != nil || len(builds) != 1 || builds[0].Name != "test" {
		t.Errorf("the builds are %v, %v", builds, err)
	}
}
