package limit

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// shiftedNormal has the surfaces of a standard normal variable plus 10/T.
func shiftedNormal(probabilities ...float64) surface.Table {
	table := surface.Table{Shortest: 20, Probabilities: probabilities}
	for _, p := range probabilities {
		table.Surfaces = append(table.Surfaces, surface.Surface{distuv.UnitNormal.Quantile(p), 10})
	}
	return table
}

func TestCriticalValuesHaveTheirSize(t *testing.T) {
	table, null := shiftedNormal(0.001, 0.01, 0.1, 0.9, 0.95, 0.999), distuv.Normal{Mu: 0.25, Sigma: 1}
	beyond := func(x float64) float64 { return null.CDF(-x) + null.Survival(x) }
	for tail, c := range map[plan.Tail]struct {
		levels string
		size   func(float64) float64
	}{
		plan.LowerTail: {levels: "[0.001 0.01 0.03 0.05 0.1]", size: null.CDF},
		plan.UpperTail: {levels: "[0.001 0.03 0.05 0.1]", size: null.Survival},
		plan.BothTails: {levels: "[0.03 0.05]", size: beyond},
	} {
		critical, err := CriticalValues(table, 40, tail, []float64{0.05, 0.03})
		if err != nil {
			t.Fatal(err)
		}
		var levels []float64
		for _, point := range critical {
			levels = append(levels, point.Level)
			reference.Near(t, fmt.Sprint(tail, " at ", point.Level), c.size(point.Value), point.Level, 1e-9)
		}
		if fmt.Sprint(levels) != c.levels {
			t.Errorf("%s: the levels are %v, want %s", tail, levels, c.levels)
		}
	}
}

func TestCriticalValuesNeverExtrapolate(t *testing.T) {
	upper, crossing := shiftedNormal(0.95), shiftedNormal(0.05, 0.1)
	upper.Labels = map[string]string{"tail": "upper"}
	crossing.Surfaces[0][1] = 100
	for _, c := range []struct {
		table   surface.Table
		periods int
		tail    plan.Tail
		want    string
	}{
		{table: upper, periods: 20, tail: plan.UpperTail, want: "<nil>"},
		{table: upper, periods: 19, tail: plan.UpperTail, want: "from T = 20 on, and here T = 19"},
		{table: upper, periods: 20, tail: plan.LowerTail, want: "with the tail upper"},
		{table: shiftedNormal(0.1, 0.5), periods: 20, tail: plan.LowerTail, want: "needs the quantile at 0.05"},
		{table: shiftedNormal(0.025, 0.5), periods: 20, tail: plan.BothTails, want: "at 0.025 and 0.975"},
		{table: crossing, periods: 20, tail: plan.LowerTail, want: "at T = 20 the quantiles must rise"},
	} {
		_, err := CriticalValues(c.table, c.periods, c.tail, []float64{0.05})
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
