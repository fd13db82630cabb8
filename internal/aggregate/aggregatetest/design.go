// Package aggregatetest fills real stores with outcomes whose distribution is
// known, for the tests of aggregation and reports.
package aggregatetest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Design is a study without econometrics.
type Design struct {
	// Digests adds summaries of the larger shards to a store that keeps all outcomes.
	Digests bool
	// Plan needs no Cells. Its Levels are 0.05 unless it says otherwise.
	Plan plan.Plan
	// Cells lists each cell's values, and Nulls its null cell if there are any.
	Cells        [][]string
	Nulls        []int
	Replications int64
	Methods      []Method
	// CommonNumbers gives all cells the same random numbers.
	CommonNumbers bool
	// Shard is the length of the blocks, or 0 for one block.
	Shard int64
	// Missing picks replications to leave out of the store.
	Missing func(Sample) bool
}

// Sample is one replication of a cell. Every method sees the same random numbers.
type Sample struct {
	*rand.Rand
	Cell        int
	Replication int64
	Method      string
}

// Method gives a replication's columns, or nil for a failure.
type Method struct {
	Name       string
	Quantities []plan.Quantity
	Draw       func(Sample) []float64
}

// Reason is why replications fail.
const Reason = "the moment matrix is singular"

// Store writes the design's outcomes to a new store and returns its path.
func (d Design) Store(t testing.TB) string {
	t.Helper()
	p := d.Plan
	p.Name, p.Keep = cmp.Or(p.Name, "design"), cmp.Or(p.Keep, plan.KeepAll)
	p.Build, p.Arithmetic = "cointgrid test", "test"
	if p.Levels == nil {
		p.Levels = []float64{0.05}
	}
	if d.Cells == nil {
		d.Cells = [][]string{nil}
	}
	var records []store.Record
	for i, values := range d.Cells {
		process := json.RawMessage(fmt.Sprint(i))
		c := plan.Cell{Values: values, Replications: d.Replications, Null: plan.NoNull, Process: process}
		if d.Nulls != nil {
			c.Null = d.Nulls[i]
		}
		for j, m := range d.Methods {
			definition := json.RawMessage(fmt.Sprint(j))
			series := p.SeriesOf(c.Process, definition, m.Quantities...)
			method := plan.Method{Name: m.Name, Definition: definition, Quantities: m.Quantities, Series: series}
			c.Methods = append(c.Methods, method)
			for _, b := range d.blocks(i, m) {
				records = append(records, store.Record{Series: method.Series, Block: b})
				if d.Digests && b.Count >= aggregate.MinDigested {
					layout := aggregate.LayoutOf(&p, method)
					records = append(records, store.Record{Series: layout.Digest(series), Block: layout.Summarize(b)})
				}
			}
		}
		p.Cells = append(p.Cells, c)
	}
	path := filepath.Join(t.TempDir(), "design.db")
	s, err := store.Open(path)
	Must(t, err)
	_, err = s.Begin(&p)
	Must(t, err)
	Must(t, s.Commit(records))
	Must(t, s.Close())
	return path
}

// Sample returns one replication as a method sees it.
func (d Design) Sample(cell int, method string, replication int64) Sample {
	stream := d.Plan.Seed<<16 + uint64(cell)
	if d.CommonNumbers {
		stream = d.Plan.Seed << 16
	}
	// Neighbouring seeds of a PCG give related numbers, so these are scrambled first.
	mixer := rand.NewPCG(stream*0x9e3779b97f4a7c15, uint64(replication)*0xbf58476d1ce4e5b9)
	random := rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
	return Sample{Rand: random, Cell: cell, Replication: replication, Method: method}
}

func (d Design) blocks(cell int, m Method) []plan.Block {
	var blocks []plan.Block
	for i := int64(1); i <= d.Replications; i++ {
		sample := d.Sample(cell, m.Name, i)
		if d.Missing != nil && d.Missing(sample) {
			continue
		}
		last := len(blocks) - 1
		if last < 0 || blocks[last].End() != i || blocks[last].Count == d.Shard {
			columns := make([][]float64, plan.Width(m.Quantities))
			blocks = append(blocks, plan.Block{Range: plan.Range{First: i}, Columns: columns})
		}
		b, values := &blocks[len(blocks)-1], m.Draw(sample)
		b.Count++
		if values == nil {
			b.Failures = append(b.Failures, plan.Failure{Replication: i, Reason: Reason})
		}
		for k := range b.Columns {
			value := math.NaN()
			if values != nil {
				value = values[k]
			}
			b.Columns[k] = append(b.Columns[k], value)
		}
	}
	return blocks
}

// Results opens a new store of the design for the rest of the test.
func (d Design) Results(t testing.TB) plan.Results {
	t.Helper()
	s, err := store.OpenReadOnly(d.Store(t))
	Must(t, err)
	t.Cleanup(func() { Must(t, s.Close()) })
	return s
}

// Open returns the design as a study.
func (d Design) Open(t testing.TB) *aggregate.Study {
	t.Helper()
	s, err := aggregate.Open(d.Results(t), 0)
	Must(t, err)
	return s
}

// Must ends the test at an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// ZTest is the one-sided test on scale·z + shift, with z standard normal. It is
// exact for a scale of 1 in a cell whose shift is 0.
func ZTest(name string, scale float64, shifts ...float64) Method {
	return Method{name, []plan.Quantity{{Kind: plan.Test, HasP: true, Tail: plan.UpperTail}}, func(s Sample) []float64 {
		z := scale*s.NormFloat64() + shifts[s.Cell]
		return []float64{z, math.Erfc(z/math.Sqrt2) / 2}
	}}
}

// Rejecting is a test whose first counts[cell] replications reject at any usual level.
func Rejecting(name string, counts ...int64) Method {
	return Method{name, []plan.Quantity{{Kind: plan.Test, HasP: true}}, func(s Sample) []float64 {
		if s.Replication <= counts[s.Cell] {
			return []float64{20, 0.001}
		}
		return []float64{1, 0.5}
	}}
}

// Failing makes a method fail in the replications that fails picks.
func (m Method) Failing(fails func(Sample) bool) Method {
	draw := m.Draw
	m.Draw = func(s Sample) []float64 {
		if fails(s) {
			return nil
		}
		return draw(s)
	}
	return m
}
