package compare

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

func TestAllowanceIsBonferronis(t *testing.T) {
	for _, rows := range []int{1, 30, 272} {
		got, want := allowance(rows), -distuv.UnitNormal.Quantile(0.0005/float64(rows))
		if math.Abs(got-want) > 1e-9 {
			t.Errorf("%d rows are allowed %v standard errors, want %v", rows, got, want)
		}
	}
}

func TestTolerance(t *testing.T) {
	for _, c := range []struct {
		name    string
		figure  aggregate.Figure
		printed plan.Published
		want    float64
	}{
		{
			name: "equal shares", figure: aggregate.Figure{Share: true, Value: 20, Replications: 400},
			printed: plan.Published{Value: 20, Replications: 400, Decimals: 1}, want: 3*math.Sqrt(8) + 0.1,
		},
		{
			name: "a simulated zero", figure: aggregate.Figure{Share: true, Replications: 100},
			printed: plan.Published{Value: 2, Replications: 900}, want: 3*math.Sqrt(1.8*98.2/90) + 1,
		},
		{
			name: "a mean", figure: aggregate.Figure{SE: 0.03, Replications: 1600},
			printed: plan.Published{Replications: 900, Decimals: 2}, want: 3*0.05 + 0.01,
		},
		{name: "unprinted replications", figure: aggregate.Figure{SE: 1, Replications: 30000}, want: 3*2 + 1},
		{
			name: "a constant", figure: aggregate.Figure{Replications: 10},
			printed: plan.Published{Decimals: 3}, want: 0.001,
		},
	} {
		got := tolerance(c.figure, c.printed, 3)
		if math.Abs(got-c.want) > 1e-8 {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// The chance that two honest simulations of a share disagree is summed exactly,
// down to counts for which the normal approximation is poor.
func TestFalseAlarmsAreRare(t *testing.T) {
	const rows = 30
	for _, sizes := range [][2]int64{{500, 500}, {20, 10000}, {10000, 500}, {2000, 10000}} {
		for _, p := range []float64{0.0005, 0.003, 0.01, 0.05, 0.5} {
			likely := func(n int64) (chances map[float64]float64) {
				chances = map[float64]float64{}
				for k := range n + 1 {
					chance := distuv.Binomial{N: float64(n), P: p}.Prob(float64(k))
					if chance > 1e-12 {
						chances[100*float64(k)/float64(n)] = chance
					}
				}
				return chances
			}
			alarms, theirs, z := 0.0, likely(sizes[1]), allowance(rows)
			for value, chance := range likely(sizes[0]) {
				for printed, other := range theirs {
					f := aggregate.Figure{Share: true, Value: value, Replications: sizes[0]}
					row := plan.Published{Value: printed, Replications: sizes[1], Decimals: 2}
					if math.Abs(value-printed) > tolerance(f, row, z) {
						alarms += chance * other
					}
				}
			}
			if alarms > 1.1*Level/rows {
				t.Errorf("a share of %v from %v replications disagrees with chance %.2g, want at most %.2g",
					p, sizes, alarms, Level/rows)
			}
		}
	}
}

// By its standard error alone, about one of these true quantiles in 25 would disagree.
func TestTailQuantilesOfFewReplicationsRaiseNoAlarm(t *testing.T) {
	exponential := func(s Sample) []float64 { return []float64{s.ExpFloat64()} }
	d := Design{Plan: plan.Plan{Axes: []string{"cell"}}, Replications: 200, Methods: []Method{
		{Name: "m", Quantities: []plan.Quantity{{Kind: plan.Test}}, Draw: exponential},
	}}
	for i := range 300 {
		d.Cells = append(d.Cells, []string{fmt.Sprint(i)})
	}
	truth := plan.Published{Method: "m", Measure: plan.Quantile, Level: 0.99, Value: math.Log(100), Decimals: 3}
	judged, err := Against(d.Open(t), []plan.Published{truth})
	Must(t, err)
	naive := 0
	for _, r := range judged.Rows {
		if math.Abs(r.Difference()) > tolerance(*r.Figure, r.Printed, judged.Z) {
			naive++
		}
	}
	if naive == 0 || judged.Count(Disagrees) > 0 || judged.Count(Agrees) < 270 {
		t.Errorf("%d agree and %d disagree, against %d by the standard error",
			judged.Count(Agrees), judged.Count(Disagrees), naive)
	}
}

func TestEveryKindOfRow(t *testing.T) {
	detailed := Method{Name: "selection", Quantities: []plan.Quantity{
		{Kind: plan.Choice, Classes: []string{"class_a", "class_b"}, Level: 0.05},
		{Kind: plan.Event, Measure: "in_top5", Level: 0.05},
		{Kind: plan.Event, Measure: "explosive"}, {Kind: plan.Number, Measure: "bartlett_factor"},
		{Kind: plan.Estimate, Name: "phi", Truth: new(0.0)}, {Kind: plan.Estimate, Name: "psi", Truth: new(0.0)},
	}, Draw: func(s Sample) []float64 {
		odd := float64(s.Replication % 2)
		return []float64{odd, 1, odd, 0.107, s.NormFloat64(), 2 * s.NormFloat64()}
	}}
	s := Design{
		Plan:  plan.Plan{Axes: []string{"b"}, Fixed: map[string]string{"T": "100"}},
		Cells: [][]string{{"1"}, {"0.5"}, {"0"}}, Replications: 1000,
		Methods: []Method{ZTest("z", 1, 0, 1, 0).Failing(func(s Sample) bool { return s.Cell == 2 }), detailed},
	}.Open(t)
	for _, c := range []struct {
		row  string
		want Verdict
		why  string
	}{
		{"b=1.0;T=100 z - rejection 0.05 5.0", Agrees, ""},
		{"b=1 z - rejection 0.1 10.0", Agrees, ""},
		{"b=1 z - rejection 0.05 12.0", Disagrees, ""},
		{"b=0.5 z - mean 0 1.00", Agrees, ""},
		{"b=0.5 z - mean 0 1.30", Disagrees, ""},
		{"b=1 z - quantile 0.95 1.645", Agrees, ""},
		{"b=1 z - quantile 0.95 -1.645", Disagrees, ""},
		{"b=1 selection psi rmse 0 2.00", Agrees, ""},
		{"b=1 selection phi rmse 0 2.00", Disagrees, ""},
		{"b=1 selection - class_b 0.05 52.0", Agrees, ""},
		{"b=1 selection - in_top5 0.05 90.0", Disagrees, ""},
		{"b=1 selection - explosive 0 50.2", Agrees, ""},
		{"b=1 selection - bartlett_factor 0 0.106", Agrees, ""},
		{"b=1 selection - bartlett_factor 0 0.105", Disagrees, ""},
		{"b=1 selection - rmse 0 1.00", Unsimulated, "several quantities"},
		{"b=1 selection - class_b 0.1 50.0", Unsimulated, "no such quantity, measure and level"},
		{"b=1;T=50 z - rejection 0.05 5.0", Unsimulated, "no such cell"},
		{"k=2 z - rejection 0.05 5.0", Unsimulated, `unknown parameter "k"`},
		{"b=1 fdb1 - rejection 0.05 5.0", Unsimulated, "not run in that cell"},
		{"b=0 z - rejection 0.05 5.0", Unsimulated, "every replication failed"},
		{"b=1 z - quantile 0.998 9.0", Unsimulated, "too few to refute it"},
		{"b=1 z - quantile 0.998 1.0", Disagrees, ""},
		{"b=1 z - quantile 0.9999 3.7", Unsimulated, "too few replications"},
	} {
		var p plan.Published
		_, err := fmt.Sscan(c.row, &p.Cell, &p.Method, &p.Quantity, &p.Measure, &p.Level, &p.Value)
		Must(t, err)
		p.Quantity, p.Decimals = strings.Trim(p.Quantity, "-"), len(c.row)-1-strings.LastIndex(c.row, ".")
		for _, want := range []Verdict{c.want, Noted} {
			judged, err := Against(s, []plan.Published{p})
			Must(t, err)
			r, passes := judged.Rows[0], want == Agrees || want == Noted
			if r.Verdict != want || !strings.Contains(r.Obstacle, c.why) || (judged.Failure() == nil) != passes {
				t.Errorf("%s with note %q: got %+v, want %s %s", c.row, p.Note, r, want, c.why)
			}
			p.Note = "misprint"
		}
	}

	judged, err := Against(s, []plan.Published{{Cell: "T=100", Method: "z", Measure: "mean", Decimals: 2}})
	Must(t, err)
	if judged.Count(Agrees) != 1 || judged.Count(Disagrees) != 1 || judged.Count(Unsimulated) != 1 {
		t.Errorf("a row for all three cells gives %+v", judged.Rows)
	}
}
