package aggregate_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func zDesign(keep plan.Keep, replications, shard int64) aggregatetest.Design {
	sometimes := func(s aggregatetest.Sample) bool { return s.Replication%97 == 0 }
	failing := aggregatetest.ZTest("z", 1, 0).Failing(sometimes)
	return aggregatetest.Design{
		Plan:         plan.Plan{Keep: keep, Quantiles: []float64{0.05, 0.95}},
		Replications: replications, Shard: shard, Methods: []aggregatetest.Method{failing},
	}
}

func evaluated(t *testing.T, s *aggregate.Study, query aggregate.Query) *aggregate.Findings {
	t.Helper()
	found, err := s.Evaluate(query)
	aggregatetest.Must(t, err)
	return found
}

func TestQuantilesOfSummaries(t *testing.T) {
	find := func(keep plan.Keep, replications, shard int64) *aggregate.Findings {
		return evaluated(t, zDesign(keep, replications, shard).Open(t), aggregate.Query{})
	}
	all, few := find(plan.KeepAll, 5000, 0), find(plan.KeepSummaries, 5000, 70)
	if len(all.Figures) != 3 || !reflect.DeepEqual(all.Figures, few.Figures) || few.Remarks != nil {
		t.Errorf("few replications give\n%+v\nand all outcomes\n%+v", few, all)
	}
	all, many := find(plan.KeepAll, 30_000, 0), find(plan.KeepSummaries, 30_000, 700)
	if !reflect.DeepEqual(many.Figures, find(plan.KeepSummaries, 30_000, 11_000).Figures) {
		t.Error("the figures depend on the size of the shards")
	}
	for i, f := range many.Figures[1:] {
		exact := all.Figures[1+i]
		if math.Abs(f.Value/exact.Value-1) > f.RelativeError || math.Abs(f.SE/exact.SE-1) > 0.1 {
			t.Errorf("the histogram gives %+v for %+v", f, exact)
		}
	}
	if len(many.Remarks) != 1 || !strings.Contains(many.Remarks[0], "from histograms") {
		t.Errorf("the remarks are %q", many.Remarks)
	}
}

func TestSummariesWithoutHistogramsGiveNoQuantiles(t *testing.T) {
	d := zDesign(plan.KeepSummaries, 100, 0)
	d.Plan.Quantiles = nil
	s := d.Open(t)
	s.Plan.Quantiles = []float64{0.95} // The study asks for them only now.
	found := evaluated(t, s, aggregate.Query{})
	if len(found.Figures) != 1 || len(found.Omitted) != 1 || !strings.Contains(found.Omitted[0], "--recompute") {
		t.Errorf("found %+v", found)
	}
}

// counting counts the replications that are read as columns.
type counting struct {
	plan.Results
	read int64
}

func (c *counting) Read(series plan.Series, r plan.Range) ([]plan.Block, error) {
	blocks, err := c.Results.Read(series, r)
	for _, b := range blocks {
		if b.Summary == nil {
			c.read += b.Count
		}
	}
	return blocks, err
}

func TestReportReadsDigestsWhereTheyAnswer(t *testing.T) {
	plain := zDesign(plan.KeepAll, 6500, 2000)
	plain.Plan.Quantiles = nil
	digested := plain
	digested.Digests = true
	results := &counting{Results: digested.Results(t)}
	for _, c := range []struct {
		query         aggregate.Query
		planned, read int64
	}{
		{query: aggregate.Query{Measures: []plan.Measure{plan.Rejection, plan.Mean}}, planned: 6500, read: 500},
		{query: aggregate.Query{}, planned: 4900, read: 900},
		{query: aggregate.Query{Levels: []float64{0.2}}, planned: 6500, read: 6500},
	} {
		s, err := aggregate.Open(results, 0)
		aggregatetest.Must(t, err)
		reference := plain.Open(t)
		s.Plan.Cells[0].Replications, reference.Plan.Cells[0].Replications, results.read = c.planned, c.planned, 0
		if !reflect.DeepEqual(evaluated(t, s, c.query), evaluated(t, reference, c.query)) || results.read != c.read {
			t.Errorf("%+v: the findings differ, or %d replications were read", c, results.read)
		}
	}
}
