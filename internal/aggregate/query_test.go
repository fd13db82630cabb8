package aggregate_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func TestUsualFigures(t *testing.T) {
	d := awkward()
	d.Plan.Published = []plan.Published{
		{Method: "choice", Measure: "explosive"},
		{Method: "z", Measure: "rejection", Level: 0.01},
	}
	var got []string
	scope := aggregate.Scope{Only: []string{"shift=0.0"}, Methods: []string{"choice", "ml", "z"}}
	for _, f := range evaluate(t, d.Open(t), aggregate.Query{Scope: scope}) {
		got = append(got, fmt.Sprint(f.Method, " ", f.Measure, " ", f.Level, " ", f.Nominal))
	}
	want := "choice rank_0 0.05 0, choice rank_1 0.05 0, choice rank_2 0.05 0, choice explosive 0 0, " +
		"ml bias 0 0, ml rmse 0 0, ml coverage 0.05 95, ml coverage 0.1 90, " +
		"z rejection 0.05 5, z rejection 0.1 10, z rejection 0.01 1"
	if strings.Join(got, ", ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, ", "), want)
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	summaries := awkward()
	summaries.Plan.Keep = plan.KeepSummaries
	critical := []plan.CriticalValue{{Level: 0.05, Value: 2}}
	tabulated := listed(plan.Quantity{Kind: plan.Test, Critical: critical}, 1, 2, 3)
	all, counted, table := awkward().Open(t), summaries.Open(t), tabulated.Open(t)
	only := func(method string) aggregate.Scope { return aggregate.Scope{Methods: []string{method}} }
	for _, c := range []struct {
		study *aggregate.Study
		query aggregate.Query
		want  string
	}{
		{all, aggregate.Query{Levels: []float64{5}}, "write 5% as 0.05"},
		{all, measures("rsme"), `did you mean "rmse"`},
		{all, aggregate.Query{Scope: only("botstrap")}, `did you mean "bootstrap"`},
		{all, aggregate.Query{Minus: "nothing"}, `--minus: unknown method "nothing"`},
		{all, aggregate.Query{Scope: aggregate.Scope{Only: []string{"shift=7"}}}, "--only shift=7: no cell matches"},
		{all, aggregate.Query{Scope: only("choice"), Levels: []float64{0.01}}, "decided at 5% during the run"},
		{counted, aggregate.Query{Scope: only("z"), Levels: []float64{0.01}}, "keeps summaries, at 5%, 10% only"},
		{counted, measures("median"), "set keep: all"},
		{counted, aggregate.Query{Minus: "z"}, "set keep: all"},
		{table, aggregate.Query{Levels: []float64{0.01}}, "no p-values, only critical values at 5%"},
		{table, measures("size_adjusted"), "names no null cell"},
	} {
		_, err := c.study.Evaluate(c.query)
		_, refused := errors.AsType[aggregate.RequestError](err)
		if !refused || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want a refusal with %q", c.query, err, c.want)
		}
	}
}

// faulty fails its reads once it has answered some.
type faulty struct {
	plan.Results
	reads int
}

var errLost = errors.New("the connection is lost")

func (f *faulty) Read(s plan.Series, r plan.Range) ([]plan.Block, error) {
	f.reads--
	if f.reads < 0 {
		return nil, errLost
	}
	return f.Results.Read(s, r)
}

func TestAFailedReadNeverGivesAFigure(t *testing.T) {
	results := awkward().Results(t)
	for _, minus := range []string{"", "z"} {
		scope := aggregate.Scope{Only: []string{"shift=1"}, Methods: []string{"bootstrap"}}
		query := aggregate.Query{Scope: scope, Measures: []plan.Measure{"median", "size_adjusted"}, Minus: minus}
		for reads := 0; ; reads++ {
			source := &faulty{results, reads}
			s, err := aggregate.Open(source, 0)
			Must(t, err)
			s.Hold(250)
			_, err = s.Evaluate(query)
			if source.reads >= 0 {
				Must(t, err)
				break
			} else if !errors.Is(err, errLost) {
				t.Fatalf("after %d reads: got %v", reads, err)
			}
		}
	}
}
