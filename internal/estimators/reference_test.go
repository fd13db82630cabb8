package estimators

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func modelOf(set *reference.Set, m reference.Model, deterministicCase int) Model {
	return Model{
		Variables: set.Variables, Lags: m.Lags, Seasons: m.Seasons,
		Deterministic: Deterministic(None.Choices()[deterministicCase-1]),
		Start:         m.Lags + 1, Season: set.Quarter + m.Lags,
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEstimatesMeetTheReference(t *testing.T) {
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for _, m := range set.Models {
			for _, c := range m.Cases {
				t.Run(fmt.Sprint(name, "/", m.ID, "/", c.Case), func(t *testing.T) {
					fit := must(modelOf(set, m, c.Case).Fit(set.Data))
					got, want := mat.NewVecDense(fit.P(), fit.Eigenvalues()), mat.NewVecDense(fit.P(), c.Eigenvalues)
					reference.NearMatrix(t, "eigenvalues", got, want, 1e-8)
					for rank, want := range c.LoglikByRank {
						reference.Near(t, "loglik", must(fit.ML(Restriction{Rank: rank})).LogLikelihood, want, 1e-6)
					}
					for _, want := range c.Estimates {
						e := must(fit.ML(Restriction{Rank: want.Rank}))
						if err := e.Normalize(); err != nil {
							t.Fatal(err)
						}
						reference.NearMatrix(t, "beta", e.Beta, want.Beta.Dense(), 1e-7)
						reference.NearMatrix(t, "alpha", e.Alpha, want.Alpha.Dense(), 1e-7)
						reference.NearMatrix(t, "omega", e.Omega, want.Omega.Dense(), 1e-7)
						for lag, gamma := range want.Gamma {
							reference.NearMatrix(t, "gamma", e.Gamma[lag], gamma.Dense(), 1e-7)
						}
						phi := want.Phi.Dense()
						if phi != nil {
							reference.NearMatrix(t, "phi", e.Phi, phi, 1e-7)
						}
					}
				})
			}
		}
	}
}

func TestRestrictedEstimatesMeetTheReference(t *testing.T) {
	for _, name := range reference.Names {
		set := reference.Load(t, name)
		for i, want := range set.Tests {
			t.Run(fmt.Sprint(name, "/", i, "/", want.Kind), func(t *testing.T) {
				fit := must(modelOf(set, set.Model(want.Model), want.Case).Fit(set.Data))
				null := Restriction{Rank: want.Rank, Known: want.Known.Dense()}
				null.Beta, null.Alpha = want.H.Dense(), want.A.Dense()
				tolerance, piTolerance := 1e-6, 1e-7
				if want.Vectors != nil {
					var spaces []*mat.Dense
					for _, h := range want.Vectors {
						spaces = append(spaces, h.Dense())
					}
					null.Vectors, _, _ = identify.Repair(fit.Q(), want.Rank, spaces)
					tolerance, piTolerance = 1e-5, 5e-3
				}
				e := must(fit.ML(null))
				reference.Near(t, "loglik", e.LogLikelihood, want.Loglik, tolerance)
				reference.NearMatrix(t, "pi", e.Pi(), want.Pi.Dense(), piTolerance)
				// The residuals must give the same likelihood as the eigenvalues.
				logDet, _ := mat.LogDet(e.Omega)
				ofResiduals := -float64(fit.T) / 2 * (float64(fit.P())*(math.Log(2*math.Pi)+1) + logDet)
				reference.Near(t, "loglik of the residuals", ofResiduals, want.Loglik, tolerance)
				df := Restriction{Rank: want.Rank}.Parameters(fit.Model) - null.Parameters(fit.Model)
				if df != want.DF {
					t.Errorf("df is %d, want %d", df, want.DF)
				}
			})
		}
	}
}

func changed(data *mat.Dense, column int, f func(row []float64) float64) *mat.Dense {
	out := mat.DenseCopyOf(data)
	for i := range height(out) {
		out.Set(i, column, f(data.RawRowView(i)))
	}
	return out
}

func TestUnitsAndOriginDoNotMatter(t *testing.T) {
	set := reference.Load(t, "denmark")
	for c := 1; c <= 5; c++ {
		model := modelOf(set, set.Models[0], c)
		want := mat.NewVecDense(4, must(model.Fit(set.Data)).Eigenvalues())
		for _, scale := range []float64{1e12, 1e-12} {
			scaled := changed(set.Data, 1, func(x []float64) float64 { return scale * x[1] })
			reference.NearMatrix(t, "scaled", mat.NewVecDense(4, must(model.Fit(scaled)).Eigenvalues()), want, 1e-10)
		}
		if c > 1 {
			// The sum itself is rounded at 1e-10, and the series moves by about 1e-2.
			shifted := changed(set.Data, 1, func(x []float64) float64 { return 1e6 + x[1] })
			reference.NearMatrix(t, "shifted", mat.NewVecDense(4, must(model.Fit(shifted)).Eigenvalues()), want, 1e-7)
		}
	}
}

func TestUnusableSeriesAreRefused(t *testing.T) {
	set := reference.Load(t, "denmark")
	for want, value := range map[string]func([]float64) float64{
		"singular: IBO is constant":    func([]float64) float64 { return 3 },
		"IBO is constant, repeats":     func(x []float64) float64 { return x[0] },
		"IBO":                          func(x []float64) float64 { return x[0] - 2*x[1] },
		"singular: IBO is constant, r": func(x []float64) float64 { return x[3] + 1e6 },
		"overflow":                     func(x []float64) float64 { return x[2] * 1e200 },
		"not a number":                 func([]float64) float64 { return math.NaN() },
	} {
		for c := 1; c <= 5; c++ {
			_, err := modelOf(set, set.Models[0], c).Fit(changed(set.Data, 2, value))
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("case %d: got %v, want %q", c, err, want)
			}
		}
	}
}
