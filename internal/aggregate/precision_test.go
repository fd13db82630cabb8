package aggregate_test

import (
	"math"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// coin is a test that rejects with the probability of its cell.
func coin(name string, probability func(cell int) float64) aggregatetest.Method {
	return aggregatetest.Method{
		Name: name, Quantities: []plan.Quantity{{Kind: plan.Test, HasP: true}},
		Draw: func(s aggregatetest.Sample) []float64 {
			if s.Float64() < probability(s.Cell) {
				return []float64{9, 0.001}
			}
			return []float64{0, 0.5}
		},
	}
}

func coinDesign(precision float64, limit int64, probabilities ...float64) aggregatetest.Design {
	return aggregatetest.Design{
		Plan: plan.Plan{Precision: precision}, Replications: limit, Cells: make([][]string, len(probabilities)),
		Methods: []aggregatetest.Method{coin("coin", func(cell int) float64 { return probabilities[cell] })},
	}
}

func figuresOf(t *testing.T, s *aggregate.Study) []aggregate.Figure {
	found, err := s.Evaluate(aggregate.Query{})
	aggregatetest.Must(t, err)
	return found.Figures
}

func TestCellsStopNearTheCountThatTheirSharesNeed(t *testing.T) {
	const precision = 0.5
	probabilities := []float64{0, 0.05, 0.5, 1}
	s := coinDesign(precision, 20000, probabilities...).Open(t)
	for i, f := range figuresOf(t, s) {
		p := probabilities[i]
		// A share of 0 or 100 stops where 3/n is the precision.
		want := max(p*(1-p)*1e4/(precision*precision), 300/precision)
		ratio := float64(f.Replications) / want
		if ratio < 0.75 || ratio > 1.4 || f.SE > precision || f.Unfinished() || s.Stopping.Capped(i) {
			t.Errorf("a share of %v needs %.0f replications, and has %+v", p, want, f)
		}
	}
}

func TestTheCapIsToldFromTheEnd(t *testing.T) {
	s := coinDesign(0.5, 3000, 0.02, 0.5).Open(t)
	if s.Stopping.Capped(0) || !s.Stopping.Capped(1) || s.Plan.Cells[1].Replications != 3000 {
		t.Errorf("the stops are %+v", s.Stopping.Stops)
	}
	if math.Abs(s.Stopping.Stops[1].SE-50/math.Sqrt(3000)) > 0.01 {
		t.Errorf("the error at the cap is %v", s.Stopping.Stops[1].SE)
	}
}

func TestFailuresAreMadeUpFor(t *testing.T) {
	d := coinDesign(1, 20000, 0.5, 0.5)
	fails := func(s aggregatetest.Sample) bool { return s.Cell == 1 || s.Replication%2 == 0 }
	d.Methods[0] = d.Methods[0].Failing(fails)
	s := d.Open(t)
	f := figuresOf(t, s)[0]
	if f.SE > 1 || f.Planned != 5000 || !s.Stopping.Capped(1) {
		t.Errorf("half failed in %+v, and the stops are %+v", f, s.Stopping.Stops)
	}
}

func TestOnlyLeadingReplicationsDecide(t *testing.T) {
	d := coinDesign(0.5, 20000, 0.1)
	whole := d.Open(t).Plan.Cells[0].Replications
	for _, hole := range []int64{1, 700, whole, whole + 1} {
		d.Missing = func(s aggregatetest.Sample) bool { return s.Replication == hole }
		s := d.Open(t)
		stop := s.Stopping.Stops[0]
		if stop.Final != (hole > whole) || stop.Replications > whole || figuresOf(t, s)[0].Unfinished() == stop.Final {
			t.Errorf("the cell ends at %d; without replication %d its stop is %+v", whole, hole, stop)
		}
	}
}

// bernoulli is a store in which each series rejects with one probability.
type bernoulli struct {
	plan.Results
	design aggregatetest.Design
	cell   int
}

func (b bernoulli) Stored(plan.Series) ([]plan.Range, error) {
	return []plan.Range{{First: 1, Count: b.design.Replications}}, nil
}

func (b bernoulli) Read(_ plan.Series, r plan.Range) ([]plan.Block, error) {
	block := plan.Block{Range: r, Columns: [][]float64{make([]float64, r.Count), make([]float64, r.Count)}}
	stream := b.design.Sample(b.cell, "", 0)
	for n := int64(1); n < r.End(); n++ {
		uniform := stream.Float64()
		if n >= r.First {
			block.Columns[1][n-r.First] = uniform
		}
	}
	return []plan.Block{block}, nil
}

// This makes the table of docs/replications.md. The p-values are uniform, so the true share is the level.
func TestStoppingBias(t *testing.T) {
	endtoend.NeedFull(t, "it runs 100,000 studies")
	const studies = 20000
	test := plan.Method{Quantities: []plan.Quantity{{Kind: plan.Test, HasP: true}}}
	for _, precision := range []float64{1, 0.25} {
		for _, share := range []float64{0.5, 1, 5, 20, 50} {
			p := &plan.Plan{Precision: precision, Levels: []float64{share / 100}, Keep: plan.KeepAll}
			p.Cells = []plan.Cell{{Replications: 1e6, Methods: []plan.Method{test}}}
			runs := min(studies, int(studies*precision*precision*1000/(share*(100-share))))
			var errors, covered, replications float64
			for i := range runs {
				results := bernoulli{design: aggregatetest.Design{Replications: 1e6}, cell: i}
				stopped, err := aggregate.Stopped(p, results)
				aggregatetest.Must(t, err)
				n := stopped.Cells[0].Replications
				got := shareBelow(results, n, share/100)
				errors += got - share
				replications += float64(n)
				if math.Abs(got-share) <= aggregate.Z95*math.Sqrt(got*(100-got)/float64(n)) {
					covered++
				}
			}
			bias, se := errors/float64(runs), precision/math.Sqrt(float64(runs))
			t.Logf("precision %v, share %v: %.0f replications, bias %.3f (%.3f), coverage %.1f",
				precision, share, replications/float64(runs), bias, se, 100*covered/float64(runs))
			if math.Abs(bias) > precision/5+3*se {
				t.Errorf("precision %v, share %v: the bias %.3f is too large", precision, share, bias)
			}
		}
	}
}

func shareBelow(results bernoulli, n int64, level float64) float64 {
	blocks, _ := results.Read(plan.Series{}, plan.Range{First: 1, Count: n}) // It cannot fail.
	var below float64
	for _, p := range blocks[0].Columns[1] {
		if p < level {
			below++
		}
	}
	return 100 * below / float64(n)
}
