package aggregate_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func evaluate(t testing.TB, s *aggregate.Study, q aggregate.Query) []aggregate.Figure {
	t.Helper()
	found, err := s.Evaluate(q)
	Must(t, err)
	return found.Figures
}

func measures(names ...plan.Measure) aggregate.Query { return aggregate.Query{Measures: names} }

func near(t *testing.T, what any, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%v = %v, want %v within %.3g", what, got, want, tolerance)
	}
}

// listed is a method whose only column takes the given values.
func listed(q plan.Quantity, values ...float64) Design {
	n, one := int64(len(values)), []plan.Quantity{q}
	return Design{Replications: n, Methods: []Method{{Name: "m", Quantities: one, Draw: func(s Sample) []float64 {
		return values[s.Replication-1 : s.Replication]
	}}}}
}

// estimator is normal with mean 1 + bias, and tests that the mean is 1.
func estimator(name string, bias, deviation float64) Method {
	quantities := []plan.Quantity{{Kind: plan.Estimate, Name: "b", HasP: true, Truth: new(1.0)}}
	return Method{Name: name, Quantities: quantities, Draw: func(s Sample) []float64 {
		miss := bias + deviation*s.NormFloat64()
		return []float64{1 + miss, math.Erfc(math.Abs(miss) / deviation / math.Sqrt2)}
	}}
}

var chooser = Method{Name: "choice", Quantities: []plan.Quantity{
	{Kind: plan.Choice, Classes: []string{"rank_0", "rank_1", "rank_2"}, Level: 0.05},
	{Kind: plan.Event, Measure: "explosive"},
	{Kind: plan.Number, Measure: "factor"},
}, Draw: func(s Sample) []float64 {
	return []float64{float64(s.IntN(3)), float64(s.IntN(4) / 3), s.ExpFloat64()}
}}

func TestFiguresMatchClosedForms(t *testing.T) {
	const n, bias, sd = 40000, 0.3, 2.0
	normal := distuv.UnitNormal
	d := Design{Replications: n, Methods: []Method{estimator("ml", bias, sd), ZTest("z", 1, 1), chooser}}
	share := func(p float64) [2]float64 { return [2]float64{100 * p, 100 * math.Sqrt(p*(1-p)/n)} }
	quantile := func(mean, sd, p float64) [2]float64 {
		z := normal.Quantile(p)
		return [2]float64{mean + sd*z, sd * math.Sqrt(p*(1-p)/n) / normal.Prob(z)}
	}
	mse := bias*bias + sd*sd
	want := map[string][2]float64{
		"ml mean": {1 + bias, sd / math.Sqrt(n)}, "ml bias": {bias, sd / math.Sqrt(n)},
		"ml rmse":     {math.Sqrt(mse), math.Sqrt((2*sd*sd*sd*sd+4*bias*bias*sd*sd)/n) / (2 * math.Sqrt(mse))},
		"ml coverage": share(normal.CDF(aggregate.Z95-bias/sd) - normal.CDF(-aggregate.Z95-bias/sd)),
		"ml quantile": quantile(1+bias, sd, 0.9), "z quantile": quantile(1, 1, 0.9),
		"z rejection": share(normal.Survival(normal.Quantile(0.95) - 1)), "z mean": {1, 1 / math.Sqrt(n)},
		"choice rank_2": share(1.0 / 3), "choice explosive": share(0.25), "choice factor": {1, 1 / math.Sqrt(n)},
	}
	query := measures("mean", "bias", "rmse", "coverage", "rejection", "rank_2")
	query.Quantiles, query.Details = []float64{0.9}, true
	figures := evaluate(t, d.Open(t), query)
	if len(figures) != len(want) {
		t.Fatalf("got %d figures, want %d", len(figures), len(want))
	}
	for _, f := range figures {
		name, slack := f.Method+" "+string(f.Measure), 0.04
		if f.Measure == plan.Quantile {
			// The slope rests on the 235 values next to the quantile.
			slack = 4 / math.Sqrt(235)
		}
		near(t, name, f.Value, want[name][0], 4*want[name][1])
		near(t, name+" se", f.SE, want[name][1], slack*want[name][1])
	}
}

// awkward has failures, gaps, ties and values of both signs and many sizes.
func awkward() Design {
	byP := []plan.Quantity{{Kind: plan.Test, HasP: true, ByP: true}}
	discrete := Method{Name: "bootstrap", Quantities: byP, Draw: func(s Sample) []float64 {
		z := s.NormFloat64() + float64(s.Cell)
		p := math.Round(20*distuv.UnitNormal.Survival(z)) / 20
		return []float64{math.Round(z) * math.Exp(8*float64(s.IntN(3))), p}
	}}
	return Design{
		Plan:  plan.Plan{Axes: []string{"shift"}, Levels: []float64{0.05, 0.1}},
		Cells: [][]string{{"0"}, {"1"}}, Nulls: []int{0, 0}, Replications: 400,
		Methods: []Method{
			ZTest("z", 1.2, 0, 1).Failing(func(s Sample) bool { return s.Replication%17 == 0 }),
			discrete.Failing(func(s Sample) bool { return s.Replication%23 == 0 }),
			estimator("ml", 0.1, 3), chooser,
		},
		Missing: func(s Sample) bool { return s.Method == "z" && s.Replication/50 == 3 },
	}
}

func TestFiguresMatchPlainArithmetic(t *testing.T) {
	d := awkward()
	query := measures("rejection", "mean", "bias", "rmse", "coverage")
	query.Quantiles = []float64{0.01, 0.5, 0.975}
	for _, f := range evaluate(t, d.Open(t), query) {
		m := d.Methods[slices.IndexFunc(d.Methods, func(m Method) bool { return m.Name == f.Method })]
		var scores []float64
		var failed int64
		for i := range d.Replications {
			sample := d.Sample(f.Cell, m.Name, i+1)
			if d.Missing(sample) {
				continue
			}
			x := m.Draw(sample)
			if x == nil {
				failed++
				continue
			}
			rejects := map[bool]float64{true: 100}[x[1] < f.Level]
			scores = append(scores, map[plan.Measure]float64{
				"rejection": rejects, "coverage": 100 - rejects, "mean": x[0], "quantile": x[0],
				"bias": x[0] - 1, "rmse": (x[0] - 1) * (x[0] - 1),
			}[f.Measure])
		}
		n := float64(len(scores))
		value, sd := stat.MeanStdDev(scores, nil)
		se := sd / math.Sqrt(n)
		switch {
		case f.Share:
			se = math.Sqrt(value * (100 - value) / n)
		case f.Measure == plan.RMSE:
			value, se = math.Sqrt(value), se/(2*math.Sqrt(value))
		case f.Measure == plan.Quantile:
			slices.Sort(scores)
			at := func(p float64) float64 {
				h := p * (n - 1)
				return scores[int(h)] + (h-math.Floor(h))*(scores[int(math.Ceil(h))]-scores[int(h)])
			}
			spread := math.Sqrt(f.Level * (1 - f.Level) / n)
			low, high := max(0, f.Level-aggregate.Z95*spread), min(1, f.Level+aggregate.Z95*spread)
			value, se = at(f.Level), spread*(at(high)-at(low))/(high-low)
		}
		near(t, f.Key, f.Value, value, 1e-10*math.Abs(value))
		near(t, fmt.Sprint(f.Key, " se"), f.SE, se, 1e-9*se)
		if f.Replications != int64(n) || f.Failed != failed || f.Planned != 400 || f.Unfinished() != (f.Method == "z") {
			t.Errorf("%+v: want %v replications and %d failed", f, n, failed)
		}
	}
}

func TestNoDigitDependsOnShardsOrMemory(t *testing.T) {
	all := measures(
		"rejection", "size_adjusted", "mean", "quantile", "bias", "rmse", "coverage", "rank_1", "explosive", "factor",
	)
	paired := all
	paired.Minus = "z"
	counted := measures("rejection", "mean", "bias", "rmse", "coverage", "rank_1", "explosive", "factor")
	digits := func(d Design, held int64, queries ...aggregate.Query) string {
		s, text := d.Open(t), ""
		s.Hold(held)
		for _, q := range queries {
			text += fmt.Sprintln(evaluate(t, s, q))
		}
		return text
	}
	d := awkward()
	want, wantCounted := digits(d, 1000, all, paired), digits(d, 1000, counted)
	for _, c := range []struct{ shard, held int64 }{{1, 1000}, {7, 64}, {333, 399}, {50, 25}} {
		d.Shard, d.Plan.Keep = c.shard, plan.KeepAll
		got := digits(d, c.held, all, paired)
		if got != want {
			t.Errorf("shards of %d with %d held give\n%s, want\n%s", c.shard, c.held, got, want)
		}
		d.Plan.Keep = plan.KeepSummaries
		got = digits(d, c.held, counted)
		if got != wantCounted {
			t.Errorf("summaries of %d give\n%s, want\n%s", c.shard, got, wantCounted)
		}
	}
}

func TestSumsLoseNoDigit(t *testing.T) {
	truth := plan.Quantity{Kind: plan.Estimate, Truth: new(1e15)}
	f := evaluate(t, listed(truth, 1e15+1, 1e15+2, 1e15+3).Open(t), measures("bias", "rmse"))
	near(t, "bias", f[0].Value, 2, 0)
	near(t, "its error", f[0].SE, math.Sqrt(1.0/3), 2e-16)
	near(t, "rmse", f[1].Value, math.Sqrt(14.0/3), 5e-16)

	f = evaluate(t, listed(truth, 1e308, 3, -1e308, 5e-324).Open(t), measures("mean"))
	near(t, "mean", f[0].Value, 0.75, 0)
	near(t, "its error", f[0].SE, 1e308/math.Sqrt(6), 1e293)
}

func TestCriticalValuesDecideByTail(t *testing.T) {
	for tail, want := range map[plan.Tail]float64{plan.UpperTail: 20, plan.LowerTail: 60, plan.BothTails: 40} {
		q := plan.Quantity{Kind: plan.Test, Tail: tail, Critical: []plan.CriticalValue{{Level: 0.05, Value: 2}}}
		near(t, tail, evaluate(t, listed(q, -3, -1, 0, 2, 2.5).Open(t), aggregate.Query{})[0].Value, want, 0)
	}
}

func TestTooFewReplicationsGiveNoStandardError(t *testing.T) {
	q := plan.Quantity{Kind: plan.Test}
	lone := evaluate(t, listed(q, 4).Open(t), measures("mean"))[0]
	if lone.Value != 4 || !math.IsNaN(lone.SE) {
		t.Errorf("the mean of one value is %+v", lone)
	}
	query := aggregate.Query{Measures: []plan.Measure{"quantile"}, Quantiles: []float64{0.5, 0.95}}
	f := evaluate(t, listed(q, 1, 2, 3, 4, 5).Open(t), query)
	if f[0].Value != 3 || !(f[0].SE > 0) || math.Abs(f[1].Value-4.8) > 1e-12 || !math.IsNaN(f[1].SE) {
		t.Errorf("the quantiles of five values are %+v", f)
	}
	d := awkward()
	d.Missing = func(Sample) bool { return true }
	for _, minus := range []string{"", "z"} {
		query := measures("rejection", "size_adjusted", "mean", "quantile", "rmse")
		query.Minus = minus
		for _, f := range evaluate(t, d.Open(t), query) {
			if !math.IsNaN(f.Value) || !math.IsNaN(f.SE) || !f.Unfinished() {
				t.Errorf("an empty store gives %+v", f)
			}
		}
	}
}

func BenchmarkFigures(b *testing.B) {
	const n = 4 << 20
	results := Design{Replications: n, Shard: 1 << 16, Methods: []Method{ZTest("z", 1, 0)}}.Results(b)
	for _, measure := range []plan.Measure{"rejection", "mean", "quantile"} {
		b.Run(string(measure), func(b *testing.B) {
			for b.Loop() {
				s, err := aggregate.Open(results, 0)
				Must(b, err)
				evaluate(b, s, measures(measure))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/n, "ns/replication")
		})
	}
}
