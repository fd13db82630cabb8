package store

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/cointgrid/cointgrid/internal/plan"
)

func TestEncodingKeepsEveryBit(t *testing.T) {
	kinds := []*rapid.Generator[float64]{
		rapid.Just(0.0), rapid.Just(math.Pi), rapid.SampledFrom([]float64{0, 1}),
		rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1}),
		rapid.SampledFrom([]float64{0, 2, 255}), rapid.SampledFrom([]float64{1, 256, -1}),
		rapid.SampledFrom([]float64{0.5, math.MaxFloat32, math.MaxFloat64, math.SmallestNonzeroFloat64}),
		rapid.Map(rapid.Float32(), func(x float32) float64 { return float64(x) }), rapid.Float64(),
	}
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 80).Draw(t, "count")
		b := plan.Block{Range: plan.Range{First: rapid.Int64Range(1, 1<<60).Draw(t, "first"), Count: int64(n)}}
		for _, kind := range rapid.SliceOfN(rapid.SampledFrom(kinds), 1, 4).Draw(t, "kinds") {
			b.Columns = append(b.Columns, rapid.SliceOfN(kind, n, n).Draw(t, "column"))
		}
		every := rapid.IntRange(1, 100).Draw(t, "every")
		for i := every - 1; i < n; i += every {
			reason := rapid.StringN(0, 2, -1).Draw(t, "reason")
			b.Failures = append(b.Failures, plan.Failure{Replication: b.First + int64(i), Reason: reason})
			for _, column := range b.Columns {
				column[i] = math.NaN()
			}
		}
		got, err := unsealBlock(Record{Series: plan.Series{7}, Block: b}.encode())
		if err != nil || got.Series != (plan.Series{7}) || !sameBlock(got.Block, b) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func FuzzDecodeBlock(f *testing.F) {
	for _, count := range []int64{1, 9, 700} {
		fr, err := unseal(outcomes(plan.Series{}, 1, count).encode())
		must(f, err)
		f.Add(fr.body)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		r, err := decodeBlock(frame{kindColumns, body})
		if err != nil || Validate(r.Block, len(r.Block.Columns)) != nil {
			return
		}
		again, err := unsealBlock(r.encode())
		if err != nil || !sameBlock(again.Block, r.Block) {
			t.Fatalf("%v came back as %v, %v", r, again, err)
		}
	})
}
