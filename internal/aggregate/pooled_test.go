package aggregate_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// pooledTest has the statistic z + shift, and a standard normal draw that has some correlation with z.
func pooledTest(tail plan.Tail, shift, correlation float64) aggregatetest.Method {
	return aggregatetest.Method{
		Name: "warp",
		Quantities: []plan.Quantity{
			{Kind: plan.Test, Tail: tail, ByP: true, Pooled: true}, {Kind: plan.Number, Measure: "draw"},
		},
		Draw: func(s aggregatetest.Sample) []float64 {
			z := s.NormFloat64()
			return []float64{z + shift, correlation*z + math.Sqrt(1-correlation*correlation)*s.NormFloat64()}
		},
	}
}

func TestPooledRejectionsAreThoseOfAPlainSort(t *testing.T) {
	const n = 400
	for tail, evidence := range map[plan.Tail]func(float64) float64{
		plan.UpperTail: func(x float64) float64 { return x },
		plan.LowerTail: func(x float64) float64 { return -x },
		plan.BothTails: math.Abs,
	} {
		m := pooledTest(tail, -0.5, 0)
		d := aggregatetest.Design{Replications: n, Methods: []aggregatetest.Method{m}, Shard: 37}
		var statistics, draws []float64
		for i := range int64(n) {
			x := m.Draw(d.Sample(0, m.Name, i+1))
			statistics, draws = append(statistics, evidence(x[0])), append(draws, evidence(x[1]))
		}
		slices.Sort(draws)
		critical := draws[n*95/100-1]
		beyond := slices.DeleteFunc(statistics, func(x float64) bool { return x <= critical })
		got := figuresOf(t, d.Open(t))
		if len(got) != 1 || !got[0].Pooled || math.Abs(got[0].Value-100*float64(len(beyond))/n) > 1e-9 {
			t.Errorf("%s: %d of %d lie beyond the pooled point, and the figures are %+v", tail, len(beyond), n, got)
		}
	}
}

// Each cell is one study. The binomial error alone would be 29% too small under the null, and more under the
// alternative; with correlated draws it would not fall.
func TestPooledErrorsMatchTheSpread(t *testing.T) {
	const studies, n = 200, 600
	for _, c := range []struct{ shift, correlation float64 }{{0, 0}, {1.5, 0}, {0, 0.95}} {
		d := aggregatetest.Design{
			Plan: plan.Plan{Levels: []float64{0.1}}, Cells: make([][]string, studies), Replications: n,
			Methods: []aggregatetest.Method{pooledTest(plan.UpperTail, c.shift, c.correlation)},
		}
		truth := 100 * distuv.UnitNormal.Survival(distuv.UnitNormal.Quantile(0.9)-c.shift)
		var squaredErrors, variances float64
		for _, f := range figuresOf(t, d.Open(t)) {
			squaredErrors += (f.Value - truth) * (f.Value - truth)
			variances += f.SE * f.SE
		}
		ratio := math.Sqrt(variances / squaredErrors)
		if math.Abs(ratio-1) > 3.5/math.Sqrt(2*studies) {
			t.Errorf("%+v: the standard error is %.2f times the spread", c, ratio)
		}
	}
}

func TestPooledTestsInDifferencesAndWhatTheyLack(t *testing.T) {
	late := func(s aggregatetest.Sample) bool { return s.Replication > 3000 }
	exact := aggregatetest.ZTest("exact", 1, 0).Failing(late)
	d := aggregatetest.Design{
		Replications: 4000, Nulls: []int{0}, Methods: []aggregatetest.Method{pooledTest(plan.UpperTail, 0, 0), exact},
	}
	s := d.Open(t)
	found, err := s.Evaluate(aggregate.Query{Minus: "exact"})
	aggregatetest.Must(t, err)
	// Both have the same statistic, so only the error of the pooled critical value is left.
	f, want := found.Figures[0], 100*math.Sqrt(0.05*0.95/3000)
	if f.Replications != 3000 || math.Abs(f.Value) > 4*want || math.Abs(f.SE/want-1) > 0.5 {
		t.Errorf("the difference is %+v, want 0 with an error near %.2f", f, want)
	}
	if figuresOf(t, s)[0].Nominal != 5 {
		t.Error("a pooled size is not held to its level")
	}
	found, err = s.Evaluate(aggregate.Query{Measures: []plan.Measure{aggregate.SizeAdjusted}})
	aggregatetest.Must(t, err)
	if len(found.Figures) != 1 || !strings.Contains(found.Omitted[0], "for warp: it has no p-value") {
		t.Errorf("size adjustment gives %+v", found)
	}
}
