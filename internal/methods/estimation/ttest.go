package estimation

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// TTest tests coefficients one at a time against the standard normal distribution, or all at once.
type TTest struct {
	Settings
	Coefficients []string `json:"coefficients,omitempty" doc:"Single ones or groups. The default is those in values."`

	Values map[string]float64 `json:"values,omitempty" doc:"The null. The default is the truth, or 0 for data."`

	Alternative Alternative `json:"alternative,omitempty" doc:"The side of each test. The default is two-sided."`

	Joint Joint `json:"joint,omitempty" doc:"Test all the coefficients at once, by this form of the statistic."`
}

// Alternative says on which side of its value a coefficient lies if the null is false.
type Alternative string

// Choices lists the spellings that a study may use.
func (Alternative) Choices() []string { return []string{"two-sided", "less", "greater"} }

func (a Alternative) tail() plan.Tail {
	switch a {
	case "less":
		return plan.LowerTail
	case "greater":
		return plan.UpperTail
	}
	return plan.BothTails
}

// Joint is a form of the test of q coefficients at once. With their distances d from the null and
// their covariance V, wald is d'V^-1 d with a chi-squared limit, and f is that over q, against F(q, T - regressors).
type Joint string

// Choices lists the spellings that a study may use.
func (Joint) Choices() []string { return []string{"wald", "f"} }

// Prepare implements method.Method.
func (m *TTest) Prepare(c *method.Cell) (method.Analysis, error) {
	c.TakeExtendedModels()
	if m.Joint != "" && m.Alternative.tail() != plan.BothTails {
		return method.Analysis{}, setting.Wrong("alternative", "a joint test has no sides")
	}
	return m.withEstimator(c, func(e estimator) (method.Analysis, error) {
		chosen, given, err := e.values(m.Coefficients, m.Values, "values")
		if err != nil {
			return method.Analysis{}, err
		}
		values := make([]float64, len(chosen))
		for i, value := range given {
			switch {
			case value != nil:
				values[i] = *value
			case !c.Process.IsData():
				const unknown = "give the value of %s under the null; its true value does not follow from the process"
				return method.Analysis{}, setting.Wrong("values", unknown, chosen[i].Name)
			}
		}
		if m.Joint != "" {
			return m.joint(e, chosen, values)
		}
		return m.single(e, chosen, values), nil
	})
}

func (m *TTest) single(e estimator, chosen []system.Coefficient, values []float64) method.Analysis {
	var a method.Analysis
	tests := make([]*method.Result, len(chosen))
	for i, coefficient := range chosen {
		tests[i] = a.Test(m.Alternative.tail(), method.Normal(), m.null(e, chosen[i:i+1], values[i:i+1]))
		tests[i].Name = coefficient.Name
	}
	a.Compute = func(r *method.Replication) error {
		fit, err := e.Fit(e.model.Rows(r))
		if err != nil {
			return err
		}
		for i, test := range tests {
			estimate, se := e.Read(fit, chosen[i])
			if se == 0 {
				return errors.New(test.Name + " is fixed by the restrictions, so it has no t-ratio")
			}
			test.Value = (estimate - values[i]) / se
			if test.Tail == plan.BothTails {
				test.SetP(wald.TwoSided(test.Value))
			}
		}
		return nil
	}
	return a
}

func (m *TTest) joint(e estimator, chosen []system.Coefficient, values []float64) (method.Analysis, error) {
	var a method.Analysis
	if len(chosen) == 0 || len(chosen) > method.MaxRegressors {
		return a, setting.Wrong("coefficients", "a joint test takes from 1 to %d", method.MaxRegressors)
	}
	limit, divisor := method.ChiSquared(len(chosen)), 1.0
	if m.Joint == "f" {
		divisor = float64(len(chosen))
		limit.Distribution = distuv.F{D1: divisor, D2: float64(e.DF(e.model.Window.T))}
	}
	test := a.Test(plan.UpperTail, limit, m.null(e, chosen, values))
	distances := make([]float64, len(chosen))
	a.Compute = func(r *method.Replication) error {
		fit, err := e.Fit(e.model.Rows(r))
		if err != nil {
			return err
		}
		for i, coefficient := range chosen {
			estimate, _ := e.Read(fit, coefficient)
			distances[i] = estimate - values[i]
		}
		joint, err := wald.Of(distances, e.Covariance(fit, chosen))
		test.Value = joint.Statistic / divisor
		return err
	}
	return a, nil
}

// null is the model in which the coefficients are held at their values.
func (m *TTest) null(own estimator, chosen []system.Coefficient, values []float64) method.Null {
	return method.NullWithin(own.model.Settings, func(_ *method.Cell, model *method.Model) (null.Model, error) {
		e, err := m.estimator(model)
		if err != nil {
			return nil, err
		}
		// The bootstrap's model may have other lags than the test's, so each coefficient is found again.
		held := slices.Clone(chosen)
		for i := range held {
			found, err := e.Coefficients(held[i].Name)
			if err != nil {
				return nil, setting.At("model", err)
			}
			held[i] = found[0]
		}
		return HeldAt(model, e.Method, held, values), nil
	})
}

// HeldAt returns the null under which some coefficients of a model have given values.
func HeldAt(model *method.Model, by *system.Method, held []system.Coefficient, values []float64) null.Model {
	return model.Null(func(rows *mat.Dense) (null.Autoregression, error) {
		fit, err := by.FitAt(rows, held, values)
		if err != nil {
			return null.Autoregression{}, err
		}
		return null.OfEstimate(&fit.Estimate, rows), nil
	})
}
