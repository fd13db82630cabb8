package replicate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/estimators/structural"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// structuralEquation estimates one equation of a structural VAR, and tests its coefficients.
type structuralEquation struct {
	Model     ModelSettings        `json:"model" doc:"Keys that replace those of the study's model. Its lags are the instruments; the rank plays no part."`
	Equation  string               `json:"equation" required:"true" doc:"The equation, as in y ~ x + y[-1] + x[-1]."`
	Estimator structural.Estimator `json:"estimator" doc:"The estimator. The default is 2sls."`
	Bandwidth int                  `json:"bandwidth,omitempty" doc:"That of the Parzen kernel in modified-2sls. The default is the square root of T, rounded down."`
	Truth     []float64            `json:"truth,omitempty" doc:"The true coefficients, in place of those that follow from a linear process."`
	Test      [][]float64          `json:"test,omitempty" doc:"The rows of R in the Wald test of R delta = c. The default tests every coefficient."`
	Values    []float64            `json:"values,omitempty" doc:"The c of the Wald test. The default makes the null true."`
}

func newStructuralEquation() Method { return &structuralEquation{Estimator: structural.TwoStage} }

func (m *structuralEquation) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	problem := structural.Problem{Estimator: m.Estimator, Lags: model.Lags, Bandwidth: m.Bandwidth}
	if problem.Equation, err = structural.Parse(m.Equation, model.Variables, model.Lags); err != nil {
		return Analysis{}, setting.At("equation", err)
	}
	truth, n := m.Truth, len(problem.Right)
	if parameters, unknown := model.Truth(); truth == nil && unknown == nil {
		truth, _ = problem.Implied(parameters.Levels())
	}
	if truth != nil && len(truth) != n {
		return Analysis{}, setting.Wrong("truth", "the equation has %d coefficients, not %d", n, len(truth))
	}
	rows, values, err := m.null(n, truth)
	if err != nil {
		return Analysis{}, err
	}
	// The deterministic terms are those of a model that takes as many initial rows.
	longer := m.Model
	longer.Lags = problem.Initial()
	if model, err = c.Model(longer); err != nil {
		return Analysis{}, err
	}
	if err := setting.Between("bandwidth", m.Bandwidth, 0, model.Window.T); err != nil {
		return Analysis{}, err
	}

	var a Analysis
	for i, term := range problem.Right {
		if a.Quantities = append(a.Quantities, estimated(term.Name(model.Variables), nil)); truth != nil {
			a.Quantities[i] = estimated(a.Quantities[i].Name, &truth[i])
		}
	}
	a.Warnings = unknownTruth(a.Quantities, "; give it under truth")
	if values != nil {
		a.Quantities = append(a.Quantities, plan.Quantity{Kind: plan.Test, Name: "wald", Tail: plan.UpperTail, HasP: true})
	}
	var fitter structural.Fitter
	var terms regress.Columns
	a.Compute = func(r *Replication, out []float64) error {
		sample := model.Window.Sample(r)
		e, err := fitter.Fit(problem, sample, model.FreeTerms(&terms, sample))
		if err != nil {
			return err
		}
		rest := out[:0]
		for i, delta := range e.Delta {
			rest = appendEstimate(rest, a.Quantities[i].Truth, delta, math.Sqrt(e.Covariance.At(i, i)))
		}
		if values == nil {
			return nil
		}
		test, err := e.Wald(rows, values)
		if err == nil {
			out[len(rest)], out[len(rest)+1] = test.Statistic, test.PValue()
		}
		return err
	}
	return a, nil
}

// null returns R and c. There is no c, and so no test, without values or a truth.
func (m *structuralEquation) null(n int, truth []float64) (*mat.Dense, []float64, error) {
	rows := estimators.Identity(n)
	if len(m.Test) > 0 {
		if len(m.Test) > n || slices.ContainsFunc(m.Test, func(row []float64) bool { return len(row) != n }) {
			return nil, nil, setting.Wrong("test", "give at most %d rows, each with a number for each of the %[1]d coefficients", n)
		}
		rows = mat.NewDense(len(m.Test), n, slices.Concat(m.Test...))
		if !(mat.Cond(rows, 2) < 1e12) {
			return nil, nil, setting.Wrong("test", "the rows must be linearly independent")
		}
	}
	count, _ := rows.Dims()
	switch {
	case m.Values != nil && len(m.Values) != count, m.Values == nil && truth == nil && len(m.Test) > 0:
		return nil, nil, setting.Wrong("values", "give a value for each of the %d restrictions", count)
	case m.Values != nil || truth == nil:
		return rows, m.Values, nil
	}
	values := make([]float64, count)
	for i := range values {
		values[i] = regress.Dot(rows.RawRowView(i), truth)
	}
	return rows, values, nil
}
