package selection

import (
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/formula"
)

func TestSumsReadBack(t *testing.T) {
	names := []string{"m", "real gdp", "2y", "a-b", `it's "r"`, "pi", "in", "δ", "trend"}
	want := []float64{-1, 0.1, 1, -2.5e-7, 3, 1e21, -1, 1, 0}
	text := Sum(want, names, -1)
	vector, err := formula.ParseSum(text, formula.Values{}, new(formula.Budget(1000)))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	got, err := vector.Over(names)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%s reads as %v, %v", text, got, err)
	}
}
