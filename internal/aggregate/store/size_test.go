package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// emptyStore is the eight pages of a store with a definition and no outcomes.
const emptyStore = 32 << 10

func TestAtMost24BytesOfFileForEachOutcome(t *testing.T) {
	for _, c := range []struct {
		series              int
		replications, shard int64
		// running says that the bound must hold before Close has packed the
		// file, as it must for a store that is too large to pack.
		running bool
	}{
		{200, 100, 100, false},
		{60, 500, 7, false},
		{3, 5000, 1, false},
		{10, 10000, 130, false},
		{2, 150000, 1000, true},
	} {
		t.Run(fmt.Sprintf("%d series of %d in shards of %d", c.series, c.replications, c.shard), func(t *testing.T) {
			path, p := tempStore(t), testPlan(c.series)
			s := begin(t, path, p)
			var shards []Record
			for _, series := range seriesOf(p) {
				for first := int64(1); first <= c.replications; first += c.shard {
					shards = append(shards, outcomes(series, first, min(c.shard, c.replications-first+1)))
				}
			}
			// Sixteen workers answer out of order.
			random := rand.New(rand.NewPCG(1, 2))
			for wave := range slices.Chunk(shards, 16) {
				random.Shuffle(len(wave), func(i, j int) { wave[i], wave[j] = wave[j], wave[i] })
			}
			for group := range slices.Chunk(shards, max(5, len(shards)/40)) {
				must(t, s.Commit(group))
			}
			total := int64(c.series) * c.replications
			running := float64(fileSize(t, path)-emptyStore) / float64(total)
			must(t, s.Close())
			closed := float64(fileSize(t, path)-emptyStore) / float64(total)
			t.Logf("%.1f bytes an outcome while running, %.1f when closed", running, closed)
			if closed > 24 || c.running && running > 24 {
				t.Error("the file is too large")
			}
			reader, err := OpenReadOnly(path)
			must(t, err)
			held := checkOutcomes(t, reader, p)
			if held != total {
				t.Errorf("the store holds %d outcomes of %d", held, total)
			}
			must(t, reader.Close())
		})
	}
}
