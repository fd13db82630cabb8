package estimation

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Estimate reports coefficients of the model, with their standard errors.
type Estimate struct {
	Settings
	Coefficients []string `json:"coefficients,omitempty" doc:"Single ones or groups, such as alpha1.x2 or gamma1."`

	Truth map[string]float64 `json:"truth,omitempty" doc:"True values, in place of those of a linear process."`

	ErrorScale float64 `json:"error_scale,omitempty" doc:"Also report each absolute error times this, such as =T."`
}

// Prepare implements method.Method.
func (m *Estimate) Prepare(c *method.Cell) (method.Analysis, error) {
	c.TakeExtendedModels()
	return m.withEstimator(c, func(e estimator) (method.Analysis, error) { return m.prepare(c, e) })
}

func (m *Estimate) prepare(c *method.Cell, e estimator) (method.Analysis, error) {
	var a method.Analysis
	chosen, truths, err := e.values(m.Coefficients, m.Truth, "truth")
	if err != nil {
		return a, err
	}
	estimates, scaledErrors := make([]*method.Result, len(chosen)), make([]*method.Result, len(chosen))
	for i, coefficient := range chosen {
		estimates[i] = a.Estimate(coefficient.Name, truths[i])
	}
	c.WarnOfUnknownTruth(a, "; give it under truth")
	for i, coefficient := range chosen {
		if m.ErrorScale != 0 && truths[i] != nil {
			scaledErrors[i] = a.Add(plan.Quantity{Kind: plan.Estimate, Name: coefficient.Name + ".error"})
		}
	}
	a.Compute = func(r *method.Replication) error {
		fit, err := e.Fit(e.model.Rows(r))
		if err != nil {
			return err
		}
		for i, estimate := range estimates {
			estimate.Value, estimate.SE = e.Read(fit, chosen[i])
			if r.Notes != nil {
				r.Notef("%s = %.6g, standard error %.6g", estimate.Name, estimate.Value, estimate.SE)
			}
			if scaledErrors[i] != nil {
				scaledErrors[i].Value = math.Abs(m.ErrorScale * (estimate.Value - *truths[i]))
			}
		}
		return nil
	}
	return a, nil
}
