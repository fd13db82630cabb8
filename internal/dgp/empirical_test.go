package dgp

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

// errorsFrom simulates the errors alone, drawn from three residuals, and passes each
// one to visit with its period.
func errorsFrom(t *testing.T, distribution Distribution, visit func(period int, e [2]float64)) {
	s := processOf(t, `{'observations': 6, 'vecm': {'levels': [], 'omega': [[2, 1], [1, 3]],
		'residuals': [[1, 10], [2, -20], [4, 40]], 'errors': {'distribution': '`+string(distribution)+`'}}}`,
	).NewSimulator(random.NewKey("residuals"))
	for batch := range 100 {
		s.Run(int64(batch * lanes.Width))
		for l := range lanes.Width {
			for period := 1; period <= 6; period++ {
				visit(period, [2]float64{s.At(0, period)[l], s.At(1, period)[l]})
			}
		}
	}
}

const drawsOfErrors = 100 * lanes.Width * 6

func TestResampledErrorsAreWholeRowsWithEqualChances(t *testing.T) {
	counts := map[string]float64{}
	errorsFrom(t, Resample, func(_ int, e [2]float64) { counts[fmt.Sprintf("%.9g", e)]++ })
	for _, row := range []string{"[1 10]", "[2 -20]", "[4 40]"} {
		if math.Abs(counts[row]/drawsOfErrors-1.0/3) > 4*math.Sqrt(2.0/9/drawsOfErrors) || len(counts) != 3 {
			t.Errorf("the counts are %v", counts)
		}
	}
}

func TestWildErrorsKeepTheCourseOfTheResiduals(t *testing.T) {
	residuals := [][2]float64{{1, 10}, {2, -20}, {4, 40}}
	for distribution, third := range map[Distribution]float64{Wild: 0, Rademacher: 0, Mammen: 1} {
		var moments [3]float64
		errorsFrom(t, distribution, func(period int, e [2]float64) {
			residual := residuals[(period-1)/2]
			weight := e[0] / residual[0]
			reference.Near(t, "the second error", e[1], weight*residual[1], 1e-12)
			for k := range moments {
				moments[k] += math.Pow(weight, float64(k+1)) / drawsOfErrors
			}
		})
		// No power of a weight has a standard deviation above 2.
		for k, want := range []float64{0, 1, third} {
			if math.Abs(moments[k]-want) > 4*2/math.Sqrt(drawsOfErrors) {
				t.Errorf("%s: the weights have the moments %v", distribution, moments)
			}
		}
	}
}

func TestShiftsAndHeldSeries(t *testing.T) {
	s := simulate(t, `{'observations': 3, 'initial': {'d': [7]}, 'vecm': {'variables': ['y'],
		'errors': {'distribution': 'resample'}, 'residuals': [[1]],
		'shifts': [[10], [20], [30]], 'held': [{'name': 'd', 'values': [4, 5, 6]}]}}`)
	got := fmt.Sprint(s.Variables, path(s, 0, 0), path(s, 1, 0))
	if got != "[y d] [0 11 32 63] [7 4 5 6]" {
		t.Errorf("got %s", got)
	}
}

func TestEmpiricalMistakes(t *testing.T) {
	resample := Errors{Distribution: Resample}
	for want, v := range map[string]VECM{
		"draws from residuals":      {Errors: resample},
		"only resampled and wild":   {Empirical: Empirical{Residuals: Matrix{{1}}}},
		"has 2 numbers and needs 1": {Errors: resample, Empirical: Empirical{Residuals: Matrix{{1}, {1, 2}}}},
		"only from t = 1 to 2":      {Empirical: Empirical{Shifts: Matrix{{1}, {2}}}},
		"twice":                     {Empirical: Empirical{Held: []Held{{Name: "y", Values: []float64{1, 2, 3}}}}},
	} {
		v.Variables = []string{"y"}
		_, err := New(Settings{Observations: 3, Sources: Sources{VECM: &v}}, formula.Values{})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
