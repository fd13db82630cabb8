package store

import (
	"os"
	"testing"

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
	if held := checkOutcomes(t, salvaged, p); held != 1010 || salvaged.Salvaged() == nil {
		t.Errorf("%d outcomes after the salvage %v, want 1010", held, salvaged.Salvaged())
	}
}
