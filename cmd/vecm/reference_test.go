package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func modelFlags(name string, set *reference.Set, m reference.Model, deterministic int) []string {
	return []string{
		reference.Path(name + ".csv"), "--columns=" + strings.Join(set.Variables, ","), fmt.Sprint("--lags=", m.Lags),
		fmt.Sprint("--seasons=", m.Seasons), "--deterministic=" + estimators.None.Choices()[deterministic-1],
	}
}

func nearRows(t *testing.T, what string, got, want reference.Rows, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d rows, want %d", what, len(got), len(want))
	}
	if len(slices.Concat(got...))+len(slices.Concat(want...)) > 0 {
		nearList(t, what, slices.Concat(got...), slices.Concat(want...), tolerance)
	}
}

func TestRankAndFitMeetTheReference(t *testing.T) {
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for _, m := range set.Models {
			for _, want := range m.Cases {
				t.Run(fmt.Sprint(name, "/", m.ID, "/", want.Case), func(t *testing.T) {
					flags := modelFlags(name, set, m, want.Case)
					checkRanks(t, answer[reference.Case](t, append([]string{"rank"}, flags...)...), want)
					for _, e := range want.Estimates {
						args := append([]string{"fit", fmt.Sprint("--rank=", e.Rank)}, flags...)
						checkEstimate(t, answer[reference.Estimate](t, args...), e)
					}
				})
			}
		}
	}
}

func checkRanks(t *testing.T, got, want reference.Case) {
	if got.Case != want.Case {
		t.Errorf("the case is %d, want %d", got.Case, want.Case)
	}
	nearList(t, "eigenvalues", got.Eigenvalues, want.Eigenvalues, 1e-8)
	nearList(t, "trace", got.Trace, want.Trace, 1e-8)
	nearList(t, "max_eigenvalue", got.MaxEigenvalue, want.MaxEigenvalue, 1e-8)
	for rank, loglik := range want.LoglikByRank {
		reference.Near(t, "loglik_by_rank", got.LoglikByRank[rank], loglik, 1e-6)
	}
	// The reference has Doornik's (1998) gamma approximation, whose error these tolerances allow for.
	values := slices.Concat(got.TraceP, got.MaxEigenvalueP)
	for i, p := range slices.Concat(want.TraceP, want.MaxEigenvalueP) {
		tolerance := 0.04
		if p < 0.1 {
			tolerance = 0.01
		}
		reference.Near(t, fmt.Sprint("p-value ", i), values[i], p, tolerance)
	}
}

func checkEstimate(t *testing.T, got, want reference.Estimate) {
	if got.Rank != want.Rank || !slices.Equal(got.PhiColumns, want.PhiColumns) || len(got.Gamma) != len(want.Gamma) {
		t.Fatalf("got rank %d, %d lagged differences and the terms %v; want %d, %d and %v",
			got.Rank, len(got.Gamma), got.PhiColumns, want.Rank, len(want.Gamma), want.PhiColumns)
	}
	reference.Near(t, "loglik", got.Loglik, want.Loglik, 1e-6)
	nearRows(t, "beta", got.Beta, want.Beta, 1e-7)
	nearRows(t, "alpha", got.Alpha, want.Alpha, 1e-7)
	nearRows(t, "phi", got.Phi, want.Phi, 1e-7)
	nearRows(t, "omega", got.Omega, want.Omega, 1e-7)
	for lag, gamma := range want.Gamma {
		nearRows(t, "gamma", got.Gamma[lag], gamma, 1e-7)
	}
}

// hypothesisOf writes a reference test as YAML, where a space lists its vectors.
func hypothesisOf(t *testing.T, test reference.Test) string {
	space := func(rows reference.Rows) (vectors reference.Rows) {
		for _, row := range rows {
			for j, x := range row {
				if j == len(vectors) {
					vectors = append(vectors, nil)
				}
				vectors[j] = append(vectors[j], x)
			}
		}
		return vectors
	}
	h := struct {
		Known   reference.Rows   `json:"known,omitempty"`
		Beta    reference.Rows   `json:"beta,omitempty"`
		Alpha   reference.Rows   `json:"alpha,omitempty"`
		Vectors []reference.Rows `json:"vectors,omitempty"`
	}{Known: space(test.Known), Beta: space(test.H), Alpha: space(test.A)}
	for _, rows := range test.Vectors {
		h.Vectors = append(h.Vectors, space(rows))
	}
	text, err := json.Marshal(h)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTestsMeetTheReference(t *testing.T) {
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for i, want := range set.Tests {
			t.Run(fmt.Sprint(name, "/", i, "/", want.Kind), func(t *testing.T) {
				got := answer[struct {
					reference.Test
					Estimates *reference.Test
				}](t, append(
					[]string{"test", fmt.Sprint("--rank=", want.Rank), "--hypothesis=" + hypothesisOf(t, want)},
					modelFlags(name, set, set.Model(want.Model), want.Case)...)...)
				tolerance, piTolerance := 1e-6, 1e-7
				if want.Kind == "per_vector" {
					tolerance, piTolerance = 1e-5, 5e-3
				}
				if got.DF != want.DF || got.Estimates == nil {
					t.Fatalf("df is %d, want %d; the estimates are %v", got.DF, want.DF, got.Estimates)
				}
				reference.Near(t, "lr", got.LR, want.LR, tolerance)
				reference.Near(t, "p_value", got.P, want.P, tolerance)
				for _, fit := range []*reference.Test{&got.Test, got.Estimates} {
					reference.Near(t, "loglik", fit.Loglik, want.Loglik, tolerance)
					nearRows(t, "pi", fit.Pi, want.Pi, piTolerance)
				}
			})
		}
	}
}
