package twostep

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func check(t *testing.T, model estimators.Model, sample *mat.Dense, want map[int][]float64) {
	t.Helper()
	fit, err := model.Fit(sample)
	if err != nil {
		t.Fatal(err)
	}
	var a Analyzer
	for rank, row := range want {
		analysis, err := a.Analyze(fit, rank)
		if err != nil || len(analysis.Statistics) != len(row) {
			t.Fatal(analysis.Statistics, err)
		}
		for s, statistic := range row {
			reference.Near(t, fmt.Sprintf("S(%d, %d)", rank, s), analysis.Statistics[s], statistic, 6e-5)
		}
	}
}

// The values come from separate programs that solve both eigenproblems on moment matrices.
func TestStatisticsOnUSData(t *testing.T) {
	set := reference.Load(t, "e3")
	model := estimators.Model{Variables: set.Variables, Lags: 2, Deterministic: estimators.RestrictedTrend}
	want := map[int][]float64{
		0: {465.5822, 295.3161, 188.8837, 118.0214, 80.9966},
		1: {261.7045, 125.4217, 66.4028, 33.8830},
		2: {79.3713, 34.1248, 15.8763},
		3: {18.4465, 2.6005},
	}
	check(t, model, set.Data, want)

	// Neither units nor linear trends matter.
	var moved mat.Dense
	moved.Apply(func(t, j int, x float64) float64 {
		return []float64{1e4, 1, 1e-3, 100}[j] * (x + float64(j) + 0.1*float64(t*(j-1)))
	}, set.Data)
	check(t, model, &moved, want)

	model.Lags, model.Seasons = 4, 4
	check(t, model, set.Data, map[int][]float64{
		1: {131.0646, 86.9802, 60.3119, 44.0880},
		2: {48.1011, 28.4378, 15.7179},
	})
}

func TestOtherModelsAreRefused(t *testing.T) {
	oneLag := estimators.Model{Lags: 1, Deterministic: estimators.RestrictedTrend}
	for _, model := range []estimators.Model{oneLag, {Lags: 2, Deterministic: estimators.Constant}} {
		if Check(model) == nil {
			t.Errorf("%+v passes", model)
		}
	}
}
