package shocks

import (
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
)

// byDelta reports a function of the maximum likelihood estimate, with standard errors by the delta method.
func byDelta(c *method.Cell, model *method.Model, names []string, shock dynamics.Shock, f dynamics.Function,
) (a method.Analysis) {
	var trueValues []float64
	truth, err := model.Truth()
	if err == nil && shock.IsDefinedIn(truth, model.AtRank().Rank) {
		trueValues, _ = f(truth) // on failure there are none
	}
	for i, name := range names {
		a.Estimate(name, element(trueValues, i))
	}
	c.WarnOfUnknownTruth(a, "")
	a.Compute = func(r *method.Replication) error {
		d, err := delta(model, r, f)
		for i, value := range d.Values {
			a.Results[i].Value, a.Results[i].SE = value, d.SE(i)
		}
		return err
	}
	return a
}

func delta(model *method.Model, r *method.Replication, f dynamics.Function) (dynamics.Delta, error) {
	fit, err := model.Fit(model.Rows(r))
	if err != nil {
		return dynamics.Delta{}, err
	}
	e, err := fit.ML(model.AtRank())
	if err != nil {
		return dynamics.Delta{}, err
	}
	return dynamics.NewDelta(fit, e, f)
}
