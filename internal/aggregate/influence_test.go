package aggregate_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func TestSizeAdjustmentUndoesOversize(t *testing.T) {
	const n = 20000
	// The statistic has twice the deviation that its p-values assume.
	d := Design{
		Plan: plan.Plan{Axes: []string{"shift"}}, Cells: [][]string{{"0"}, {"3"}},
		Replications: n, Methods: []Method{ZTest("z", 2, 0, 3)},
	}
	s := d.Open(t)
	Must(t, s.SetNull("shift=0"))
	f := evaluate(t, s, measures("size_adjusted"))
	near(t, "size", f[0].Value, 5, 1e-12)
	near(t, "its error", f[0].SE, 0, 1e-12)

	normal := distuv.UnitNormal
	c := normal.Quantile(0.95)
	power, slope := normal.Survival(c-1.5), normal.Prob(c-1.5)/normal.Prob(c)
	se := 100 * math.Sqrt((power*(1-power)+slope*slope*0.05*0.95)/n)
	near(t, "power", f[1].Value, 100*power, 4*se)
	near(t, "its error", f[1].SE, se, 0.3*se)
}

func TestSizeAdjustmentSplitsTies(t *testing.T) {
	// Under the null 2 of 10 p-values are 0.1 and one is 0, so a size of 20%
	// rejects at 0.1 with probability one half.
	p := [][]float64{{0, 0.1, 0.1, 1, 1, 1, 1, 1, 1, 1}, {0, 0, 0, 0, 0.1, 0.1, 0.1, 1, 1, 1}}
	byP := []plan.Quantity{{Kind: plan.Test, HasP: true, ByP: true}}
	d := Design{Plan: plan.Plan{Axes: []string{"a"}, Levels: []float64{0.2}},
		Cells: [][]string{{"0"}, {"1"}}, Nulls: []int{0, 0}, Replications: 10,
		Methods: []Method{{Name: "bootstrap", Quantities: byP, Draw: func(s Sample) []float64 {
			return []float64{s.Float64(), p[s.Cell][s.Replication-1]}
		}}}}
	s := d.Open(t)
	near(t, "power", evaluate(t, s, measures("size_adjusted"))[1].Value, 55, 1e-12)
	subject := aggregate.Subject{Cell: 1, Method: s.Plan.Cells[1].Methods[0]}
	curve, err := s.SizePower(subject, 0, []float64{0.1, 0.2, 0.3})
	Must(t, err)
	for i, want := range []float64{40, 55, 70} {
		near(t, "curve", curve[i], want, 1e-12)
	}
}

func TestPairedDifferenceIsMcNemars(t *testing.T) {
	d := Design{Replications: 101, Methods: []Method{
		Rejecting("a", 30), Rejecting("b", 18).Failing(func(s Sample) bool { return s.Replication == 101 }),
	}}
	f := evaluate(t, d.Open(t), aggregate.Query{Minus: "b"})
	if len(f) != 1 || f[0].Method != "a - b" || f[0].Replications != 100 || f[0].Failed != 1 {
		t.Fatalf("got %+v", f)
	}
	near(t, "difference", f[0].Value, 12, 1e-12)
	near(t, "its error", f[0].SE, math.Sqrt(12-12.0*12/100), 1e-12)
}

// A standard error must be the spread of its figure over repetitions of the
// study. Here each pair of cells is one repetition.
func TestStandardErrorsMatchTheSpreadOfRepetitions(t *testing.T) {
	const repetitions = 200
	for _, common := range []bool{false, true} {
		d := Design{Replications: 300}
		d.Plan = plan.Plan{Axes: []string{"cell"}, Levels: []float64{0.1}, Quantiles: []float64{0.8}}
		for i := range 2 * repetitions {
			d.Cells, d.Nulls = append(d.Cells, []string{fmt.Sprint(i)}), append(d.Nulls, i&^1)
		}
		noisy := func(name string, noise float64) Method {
			quantities := []plan.Quantity{{Kind: plan.Test}, {Kind: plan.Estimate, Name: "b", Truth: new(0.0)}}
			return Method{Name: name, Quantities: quantities, Draw: func(s Sample) []float64 {
				shift := float64(s.Cell % 2)
				if common {
					s = d.Sample(s.Cell&^1, name, s.Replication)
				}
				x := s.NormFloat64() + noise*s.NormFloat64() + shift
				return []float64{x, x}
			}}
		}
		d.Methods = []Method{noisy("a", 0), noisy("b", 0.7)}
		s := d.Open(t)
		for _, minus := range []string{"", "a"} {
			query := measures("size_adjusted", "mean", "quantile", "rmse")
			query.Methods, query.Minus = []string{"b"}, minus
			values, errors := map[plan.Measure][]float64{}, map[plan.Measure][]float64{}
			for _, f := range evaluate(t, s, query) {
				if f.Cell%2 == 1 && (f.Quantity == "") == (f.Measure == aggregate.SizeAdjusted) {
					values[f.Measure] = append(values[f.Measure], f.Value)
					errors[f.Measure] = append(errors[f.Measure], f.SE*f.SE)
				}
			}
			for _, measure := range query.Measures {
				ratio := math.Sqrt(stat.Mean(errors[measure], nil) / stat.Variance(values[measure], nil))
				what := fmt.Sprintf("%s, minus %q, common numbers %v: error over spread", measure, minus, common)
				near(t, what, ratio, 1, 4/math.Sqrt(2*repetitions))
			}
		}
	}
}

func TestQuantilesInLittleMemoryAreThoseOfASort(t *testing.T) {
	special := rapid.SampledFrom([]float64{
		0, math.Copysign(0, -1), 1, math.Nextafter(1, 2), -1, 5e-324, math.MaxFloat64, -math.MaxFloat64,
	})
	lists := rapid.SliceOfN(rapid.OneOf(special, rapid.Float64(), rapid.Float64Range(1, 1.001)), 33, 33)
	for seed := range 15 {
		values := lists.Example(seed)
		s := listed(plan.Quantity{Kind: plan.Test}, values...).Open(t)
		s.Hold(int64(2 + 2*seed))
		query := measures("quantile")
		for k := 1; k < 32; k += 1 + seed%7 {
			query.Quantiles = append(query.Quantiles, float64(k)/32)
		}
		sorted := slices.Sorted(slices.Values(values))
		for _, f := range evaluate(t, s, query) {
			want := sorted[int(32*f.Level)]
			if f.Value != want {
				t.Errorf("seed %d: the quantile at %v is %v, want %v", seed, f.Level, f.Value, want)
			}
		}
	}
}
