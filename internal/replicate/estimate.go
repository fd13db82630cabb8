package replicate

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// EstimatorSettings say how a method fits the whole model.
type EstimatorSettings struct {
	Model        ModelSettings        `json:"model" doc:"Keys that replace those of the study's model."`
	Estimator    system.Estimator     `json:"estimator" doc:"The estimator. The default is ml."`
	Restrict     inference.Hypothesis `json:"restrict,omitzero" doc:"Restrictions to impose on beta and alpha, written as a hypothesis."`
	Fix          map[string]float64   `json:"fix,omitempty" doc:"Coefficients outside beta that are held at given values."`
	Prior        system.Prior         `json:"prior" doc:"The Minnesota prior."`
	DFCorrection bool                 `json:"df_correction,omitempty" doc:"Divide residual moments by T less the regressors of an equation, and not by T."`
}

var defaultEstimator = EstimatorSettings{Estimator: system.ML, Prior: system.DefaultPrior}

// estimator fits a model to the replications of a cell.
type estimator struct {
	*system.Method
	model *Model
}

func (c *Cell) estimator(s EstimatorSettings) (estimator, error) {
	model, err := c.Model(s.Model)
	if err != nil {
		return estimator{}, err
	}
	o := system.Options{Estimator: s.Estimator, Fixed: s.Fix, Prior: s.Prior, CorrectDF: s.DFCorrection}
	rank := model.P()
	if s.Estimator.HasRank() {
		if rank, err = model.Rank(0); err != nil {
			return estimator{}, err
		}
	}
	if o.Restriction, err = s.Restrict.Impose(model.Model, rank); err != nil {
		return estimator{}, setting.At("restrict", err)
	}
	method, err := system.New(model.Model, o)
	return estimator{method, model}, err
}

func (e estimator) fit(r *Replication) (*system.Result, error) {
	return e.Fit(e.model.Window.Sample(r))
}

// values pairs the chosen coefficients with the given values or, failing that,
// with the true ones. A value that is not known is nil.
func (e estimator) values(names []string, given map[string]float64, key string) ([]system.Coefficient, []*float64, error) {
	named := map[system.Coefficient]*float64{}
	// In this order gamma1.x1.x1 overrides gamma1.
	givenNames := slices.Sorted(maps.Keys(given))
	for _, name := range givenNames {
		group, err := e.Coefficients(name)
		if err != nil {
			return nil, nil, setting.At(key, err)
		}
		for _, c := range group {
			named[c] = new(given[name])
		}
	}
	if len(names) == 0 {
		names = givenNames
	}
	if len(names) == 0 {
		names = e.Leading()
	}
	chosen, err := e.Coefficients(names...)
	if err != nil {
		return nil, nil, setting.At("coefficients", err)
	}
	values := make([]*float64, len(chosen))
	truth, unknown := e.model.Truth()
	for i, c := range chosen {
		if values[i] = named[c]; values[i] == nil && unknown == nil {
			if value, ok := e.Truth(truth, c); ok {
				values[i] = &value
			}
		}
	}
	return chosen, values, nil
}

// estimated describes an estimate with a standard error. It has a p-value if its true value is known.
func estimated(name string, truth *float64) plan.Quantity {
	return plan.Quantity{Kind: plan.Estimate, Name: name, Truth: truth, HasP: truth != nil}
}

// appendEstimate writes the columns of a quantity that estimated describes.
func appendEstimate(out []float64, truth *float64, value, se float64) []float64 {
	if truth == nil {
		return append(out, value)
	}
	// What the model fixes has no error but rounding, and is either right or wrong.
	se = max(se, 1e-10*math.Abs(*truth))
	if value == *truth || se < 1e-13 && math.Abs(value-*truth) < 1e-13 {
		return append(out, value, 1)
	}
	return append(out, value, wald.TwoSided((value-*truth)/se))
}

// unknownTruth warns of estimates that will have no bias, RMSE or coverage.
func unknownTruth(quantities []plan.Quantity, advice string) func([]float64) []string {
	i := slices.IndexFunc(quantities, func(q plan.Quantity) bool { return q.Kind == plan.Estimate && q.Truth == nil })
	if i < 0 {
		return nil
	}
	return func([]float64) []string {
		return []string{fmt.Sprintf("the true value of %s does not follow from the process, so it has no bias, RMSE or coverage%s", quantities[i].Name, advice)}
	}
}

// estimate reports coefficients of the model.
type estimate struct {
	EstimatorSettings
	Coefficients []string           `json:"coefficients,omitempty" doc:"Coefficients or groups of them, such as beta, alpha1.x2 or gamma1. The default is those under truth, or else beta and alpha, or pi."`
	Truth        map[string]float64 `json:"truth,omitempty" doc:"True values, in place of those that follow from a linear process."`
	ErrorScale   float64            `json:"error_scale,omitempty" doc:"Also report each absolute error times this, such as =T for beta."`
}

func (m *estimate) Prepare(c *Cell) (Analysis, error) {
	e, err := c.estimator(m.EstimatorSettings)
	if err != nil {
		return Analysis{}, err
	}
	chosen, truths, err := e.values(m.Coefficients, m.Truth, "truth")
	if err != nil {
		return Analysis{}, err
	}
	var a Analysis
	for i, coefficient := range chosen {
		a.Quantities = append(a.Quantities, estimated(coefficient.Name, truths[i]))
	}
	a.Warnings = unknownTruth(a.Quantities, "; give it under truth")
	var scaled []int
	for i, coefficient := range chosen {
		if m.ErrorScale != 0 && truths[i] != nil {
			scaled = append(scaled, i)
			a.Quantities = append(a.Quantities, plan.Quantity{Kind: plan.Estimate, Name: coefficient.Name + ".error"})
		}
	}
	a.Compute = func(r *Replication, out []float64) error {
		result, err := e.fit(r)
		if err != nil {
			return err
		}
		out = out[:0]
		for i, coefficient := range chosen {
			value, se := e.Read(result, coefficient)
			out = appendEstimate(out, truths[i], value, se)
			if r.Notes != nil {
				fmt.Fprintf(r.Notes, "%s = %.6g, standard error %.6g\n", coefficient.Name, value, se)
			}
		}
		for _, i := range scaled {
			value, _ := e.Read(result, chosen[i])
			out = append(out, math.Abs(m.ErrorScale*(value-*truths[i])))
		}
		return nil
	}
	return a, nil
}

// tTest tests coefficients one at a time against the standard normal distribution.
type tTest struct {
	EstimatorSettings
	Coefficients []string           `json:"coefficients,omitempty" doc:"Coefficients or groups of them. The default is those under values, or else beta and alpha, or pi."`
	Values       map[string]float64 `json:"values,omitempty" doc:"Values under the null. The default is the true ones."`
}

func (m *tTest) Prepare(c *Cell) (Analysis, error) {
	e, err := c.estimator(m.EstimatorSettings)
	if err != nil {
		return Analysis{}, err
	}
	chosen, values, err := e.values(m.Coefficients, m.Values, "values")
	if err != nil {
		return Analysis{}, err
	}
	var a Analysis
	for i, coefficient := range chosen {
		if values[i] == nil {
			return a, setting.Wrong("values", "give the value of %s under the null; its true value does not follow from the process", coefficient.Name)
		}
		a.Quantities = append(a.Quantities, plan.Quantity{Kind: plan.Test, Name: coefficient.Name, Tail: plan.BothTails, HasP: true})
	}
	a.Compute = func(r *Replication, out []float64) error {
		result, err := e.fit(r)
		if err != nil {
			return err
		}
		for i, coefficient := range chosen {
			value, se := e.Read(result, coefficient)
			if se == 0 {
				return errors.New(coefficient.Name + " is fixed by the restrictions, so it has no t-ratio")
			}
			out[2*i] = (value - *values[i]) / se
			out[2*i+1] = wald.TwoSided(out[2*i])
		}
		return nil
	}
	return a, nil
}
