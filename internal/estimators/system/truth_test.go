package system

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestTruthFollowsTheNormalisation(t *testing.T) {
	truth := &estimators.Estimate{
		Alpha: span([]float64{-0.2, 0, 0.1}, []float64{0, -0.4, 0}),
		Beta:  span([]float64{2, -2, 0}, []float64{0, 1, -3}),
		Gamma: []*mat.Dense{mat.NewDense(3, 3, []float64{0.3, 0.1, 0, 0, 0, 0, 0, 0, 0})},
		Omega: mat.NewSymDense(3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}),
	}
	model := estimators.Model{Variables: []string{"a", "b", "c"}, Lags: 2, Deterministic: estimators.RestrictedTrend}
	a, b, c, trend := []float64{1, 0, 0, 0}, []float64{0, 1, 0, 0}, []float64{0, 0, 1, 0}, []float64{0, 0, 0, 1}
	for _, test := range []struct {
		r       estimators.Restriction
		want    map[string]float64
		unknown []string
	}{
		{
			estimators.Restriction{Rank: 2},
			map[string]float64{
				"beta1.c": -3, "beta2.c": -3, "alpha1.a": -0.4, "alpha2.a": 0.4,
				"pi.b.c": 1.2, "gamma1.a.b": 0.1, "a1.a.b": 0.5, "a2.a.a": -0.3,
			},
			[]string{"beta1.trend", "pi.a.trend", "phi"},
		},
		{
			estimators.Restriction{Rank: 2, Vectors: []*mat.Dense{span(a, b, trend), span(b, c, trend)}},
			map[string]float64{"beta1.b": -1, "beta2.c": -3, "alpha1.c": 0.2, "alpha2.a": 0}, nil,
		},
		{estimators.Restriction{Rank: 1}, map[string]float64{"pi.a.a": -0.4}, []string{"beta", "alpha"}},
		{estimators.Restriction{Rank: 2, Known: span([]float64{1, -2, 0, 0})}, nil, []string{"beta", "alpha"}},
	} {
		m, err := New(model, Options{Estimator: ML, Restriction: test.r})
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range test.want {
			chosen, err := m.Coefficients(name)
			if err != nil {
				t.Fatal(err)
			}
			got, ok := m.Truth(truth, chosen[0])
			reference.Near(t, name, got, want, 1e-12)
			if !ok {
				t.Errorf("%s is not known", name)
			}
		}
		for _, name := range test.unknown {
			chosen, _ := m.Coefficients(name)
			got, ok := m.Truth(truth, chosen[0])
			if ok {
				t.Errorf("%s is said to be %v", name, got)
			}
		}
	}
}
