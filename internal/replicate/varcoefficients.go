package replicate

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/inference/stationary"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// varCoefficients tests the value of every coefficient of a stationary VAR
// without deterministic terms (Omtzigt 2003, chapter 5).
type varCoefficients struct {
	Coefficients []dgp.Matrix `json:"coefficients" required:"true" doc:"The null: one matrix for each lag of a stationary VAR without deterministic terms."`
	Omega        dgp.Matrix   `json:"omega,omitempty" doc:"The covariance of the errors, if the test takes it as known."`
	Variables    []string     `json:"variables,omitempty" doc:"The variables of the VAR. The default is all that are observed."`

	corrected bool
}

// null checks the settings against the samples.
func (m *varCoefficients) null(w *Window) (stationary.Test, error) {
	p, k := len(w.Names), len(m.Coefficients)
	switch columns := p * (k + 1); {
	case w.T < columns:
		return stationary.Test{}, setting.Wrong("coefficients", "too few observations: %d variables with %d lags need %d in the regression, and dgp.observations leaves %d", p, k, columns, w.T)
	case columns > MaxRegressors:
		return stationary.Test{}, setting.Wrong("coefficients", "the regression has %d columns, and the limit is %d", columns, MaxRegressors)
	}
	if err := bartlett.CheckSize(p*k, p); m.corrected && err != nil {
		return stationary.Test{}, setting.At("coefficients", err)
	}
	test, mistakes := stationary.Test{Coefficients: make([]*mat.Dense, k)}, make([]error, k+1)
	var err error
	for j, a := range m.Coefficients {
		test.Coefficients[j], err = a.Dense(p)
		mistakes[j] = setting.At(fmt.Sprint("coefficients.", j), err)
	}
	if len(m.Omega) > 0 {
		test.Root, err = m.Omega.Root(p)
		mistakes[k] = setting.At("omega", err)
	}
	if err := errors.Join(mistakes...); err != nil {
		return test, err
	}
	return test, setting.At("coefficients", test.Check())
}

func (m *varCoefficients) Prepare(c *Cell) (Analysis, error) {
	if k := len(m.Coefficients); k < 1 || k > MaxLags {
		return Analysis{}, setting.Wrong("coefficients", "give one matrix for each lag, from 1 to %d", MaxLags)
	}
	w, err := c.Window(m.Variables, len(m.Coefficients))
	if err != nil {
		return Analysis{}, setting.At("variables", err)
	}
	test, err := m.null(w)
	if err != nil {
		return Analysis{}, err
	}
	a := Analysis{Quantities: []plan.Quantity{{Kind: plan.Test, Tail: plan.UpperTail, HasP: true}}}
	if m.corrected {
		a.Quantities = append(a.Quantities, factorDetail)
	}
	limit := distuv.ChiSquared{K: float64(test.DF())}
	var tester *stationary.Tester
	var loaded int64 // the replication in the tester's first lane
	a.Compute = func(r *Replication, out []float64) error {
		if tester == nil {
			tester = test.NewTester(w.T)
		}
		if first := r.Number - int64(r.lane); loaded != first {
			tester.Load(func(row, column int) *lanes.Vec { return r.simulator.At(w.variables[column], w.Start-w.Initial+row) })
			loaded = first
		}
		statistic, err := tester.Statistic(r.lane)
		if err != nil {
			return err
		}
		if m.corrected {
			var factor inference.Factor
			if factor.Value, err = tester.Factor(r.lane); err != nil {
				return err
			}
			statistic, out[2] = factor.Divide(statistic), excess(factor)
		}
		out[0], out[1] = statistic, limit.Survival(statistic)
		return nil
	}
	return a, nil
}
