package store

import (
	"math"
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
)

func packed(t *testing.T, r Record) Record {
	frames := Pack(r.Block)
	failures, err := frames.Adopt(r.Series, r.Block.Range, len(r.Block.Columns))
	must(t, err)
	return Record{Series: r.Series, Block: plan.Block{Range: r.Block.Range, Failures: failures}, Packed: frames}
}

func TestPackedBlocksAreStoredLikeColumns(t *testing.T) {
	p, path := testPlan(1), tempStore(t)
	s, series := begin(t, path, p), seriesOf(p)[0]
	must(t, s.Commit([]Record{outcomes(series, 5001, 10), packed(t, outcomes(series, 1, 5000))}))
	// This one overlaps what is stored.
	must(t, s.Commit([]Record{packed(t, outcomes(series, 5001, 5000)), outcomes(series, 10_001, 5)}))
	must(t, s.Close())
	held := checkOutcomes(t, begin(t, path, p), p)
	if held != 10_005 {
		t.Errorf("the store holds %d outcomes", held)
	}
}

func TestAdoptRefusesWhatValidateWould(t *testing.T) {
	sound := outcomes(plan.Series{1}, 1, 5000).Block
	infinite := outcomes(plan.Series{1}, 1, 5000).Block
	infinite.Columns[0][4321] = math.Inf(-1)
	unexplained := sound
	unexplained.Failures = nil
	narrow := sound
	narrow.Columns = sound.Columns[:4]
	for name, frames := range map[string]Packed{
		"infinite": Pack(infinite), "NaN without a failure": Pack(unexplained), "lost column": Pack(narrow),
		"lost first frame": Pack(sound)[1:], "lost last frame": Pack(sound)[:2], "no frame": {{1, 2, 3}},
		"doubled": slices.Concat(Pack(sound), Pack(sound)),
	} {
		_, err := frames.Adopt(plan.Series{1}, sound.Range, len(sound.Columns))
		if err == nil {
			t.Errorf("%s: adopted", name)
		}
	}
}

func FuzzAdopt(f *testing.F) {
	sound := outcomes(plan.Series{1}, 1, 5)
	fr, err := unseal(sound.encode())
	must(f, err)
	for i := range fr.body {
		spoiled := slices.Clone(fr.body)
		spoiled[i] = 0xff >> (i % 8)
		f.Add(spoiled)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		frames := Packed{frame{kind: kindColumns, body: body}.seal()}
		failures, err := frames.Adopt(sound.Series, sound.Block.Range, 5)
		if err == nil {
			must(t, Validate(plan.Block{Range: sound.Block.Range, Columns: frames.Columns(), Failures: failures}, 5))
		}
	})
}
