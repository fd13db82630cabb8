package store

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// effort picks a count for a quick or for a full run of the tests.
func effort(quick, thorough int) int {
	if endtoend.Full() {
		return thorough
	}
	return quick
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// testPlan has n series of the widest kind of test: a statistic, a p-value,
// two events and a number that is exact in single precision.
func testPlan(n int) *plan.Plan {
	p := &plan.Plan{Name: "test", Levels: []float64{0.05}, Keep: plan.KeepAll, Axes: []string{"i"}, Build: "test"}
	for i := range n {
		process := json.RawMessage(fmt.Sprintf(`{"x":"t<%d"}`, i))
		at := []string{fmt.Sprint(i)}
		p.Cells = append(p.Cells, plan.Cell{Values: at, Replications: 1000, Process: process, Methods: []plan.Method{{
			Name: "m", Definition: json.RawMessage(`{}`), Series: p.SeriesOf(process, nil),
			Quantities: []plan.Quantity{{Kind: plan.Test, HasP: true, Tail: plan.UpperTail},
				{Kind: plan.Event, Measure: "a"}, {Kind: plan.Event, Measure: "b"}, {Kind: plan.Number, Measure: "c"}},
		}}})
	}
	return p
}

func seriesOf(p *plan.Plan) (all []plan.Series) {
	for _, c := range p.Cells {
		all = append(all, c.Methods[0].Series)
	}
	return all
}

// outcomes is a function of the series and the replication alone, as real
// outcomes are. One replication in 500 fails.
func outcomes(series plan.Series, first, count int64) Record {
	b := plan.Block{Range: plan.Range{First: first, Count: count}, Columns: make([][]float64, 5)}
	for n := first; n < first+count; n++ {
		g := rand.NewPCG(le.Uint64(series[:]), uint64(n)*0x9e3779b97f4a7c15)
		uniform := func() float64 { return float64(g.Uint64()>>11) / (1 << 53) }
		event := func() float64 { return float64(g.Uint64() & 1) }
		row := [5]float64{20 * uniform(), uniform(), event(), event(), float64(float32(uniform()))}
		if g.Uint64()%500 == 0 {
			row = [5]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}
			reason := []string{"singular moments", "no convergence"}[n%2]
			b.Failures = append(b.Failures, plan.Failure{Replication: n, Reason: reason})
		}
		for i, x := range row {
			b.Columns[i] = append(b.Columns[i], x)
		}
	}
	return Record{Series: series, Block: b}
}

func sameBlock(a, b plan.Block) bool {
	sameBits := func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
	return a.Range == b.Range && slices.Equal(a.Failures, b.Failures) && slices.Equal(a.Summary, b.Summary) &&
		slices.EqualFunc(a.Columns, b.Columns, func(x, y []float64) bool { return slices.EqualFunc(x, y, sameBits) })
}

func tempStore(t testing.TB) string { return filepath.Join(t.TempDir(), "study.db") }

func begin(t testing.TB, path string, p *plan.Plan) *Store {
	t.Helper()
	s, err := Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	_, err = s.Begin(p)
	must(t, err)
	return s
}

// checkOutcomes compares all that the store holds with outcomes, and counts it.
func checkOutcomes(t testing.TB, s *Store, p *plan.Plan) (held int64) {
	t.Helper()
	for _, series := range seriesOf(p) {
		ranges, err := s.Stored(series)
		must(t, err)
		blocks, err := s.Read(series, plan.Range{First: 1, Count: math.MaxInt64})
		must(t, err)
		if len(blocks) != len(ranges) {
			t.Fatalf("read %d blocks for the ranges %v", len(blocks), ranges)
		}
		for i, r := range ranges {
			if !sameBlock(blocks[i], outcomes(series, r.First, r.Count).Block) {
				t.Fatalf("the outcomes of %v are wrong", r)
			}
			held += r.Count
		}
	}
	return held
}

func fileSize(t testing.TB, path string) int64 {
	t.Helper()
	info, err := os.Stat(path)
	must(t, err)
	return info.Size()
}
