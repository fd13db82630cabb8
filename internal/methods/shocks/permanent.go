package shocks

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/svar"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// StructuralVECM estimates the effects of permanent and transitory shocks, on impact and in the long run.
type StructuralVECM struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Coefficients []string `json:"coefficients,omitempty" doc:"Names or groups, such as impact. The default is all."`
}

// Prepare implements method.Method.
func (m *StructuralVECM) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) {
		names, effects, err := freeEffects(model)
		if err != nil {
			return method.Analysis{}, err
		}
		chosen, err := method.Choose(m.Coefficients, names)
		if err != nil {
			return method.Analysis{}, err
		}
		values := valuesOf(pick(effects, chosen))
		return byDelta(c, model, pick(names, chosen), dynamics.PermanentTransitory, values), nil
	})
}

// freeEffects lists the effects that the identification does not set to zero.
func freeEffects(model *method.Model) (names []string, effects []svar.Effect, err error) {
	rank, err := model.Rank(0)
	if err != nil {
		return nil, nil, err
	}
	if model.P() > maxVariables {
		return nil, nil, setting.Wrong("model", "a structural VECM has at most %d variables", maxVariables)
	}
	zeros := svar.IdentifyingZeros(model.P(), rank)
	for _, matrix := range []string{"impact", "long_run"} {
		for i, variable := range model.Variables {
			for j, shock := range svar.ShockNames(model.P(), rank) {
				effect := svar.Effect{Entry: svar.Entry{Row: i, Column: j}, LongRun: matrix == "long_run"}
				if !slices.Contains(zeros, effect) {
					names, effects = append(names, matrix+"."+variable+"."+shock), append(effects, effect)
				}
			}
		}
	}
	return names, effects, nil
}

func valuesOf(effects []svar.Effect) dynamics.Function {
	return func(e *estimators.Estimate) (values []float64, err error) {
		shocks, err := svar.PermanentTransitory(e)
		if err != nil {
			return nil, err
		}
		for _, effect := range effects {
			values = append(values, shocks.At(effect))
		}
		return values, nil
	}
}

func pick[T any](all []T, indices []int) (chosen []T) {
	for _, i := range indices {
		chosen = append(chosen, all[i])
	}
	return chosen
}

// StructuralVECMTest tests that some effects of permanent and transitory shocks are zero.
type StructuralVECMTest struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Zeros []string `json:"zeros" required:"true" doc:"Effects such as impact.x1.permanent1 or long_run.x2.permanent1."`

	Statistic Statistic `json:"statistic,omitempty" doc:"The default is wald."`
}

// Statistic is a form of the test of a structural VECM.
type Statistic string

// Wald allows for the estimation of the long-run matrix. LR takes that matrix as known, and so has no known limit.
const (
	Wald Statistic = "wald"
	LR   Statistic = "lr"
)

// Choices lists the spellings that a study may use.
func (Statistic) Choices() []string { return []string{string(Wald), string(LR)} }

// Prepare implements method.Method.
func (m *StructuralVECMTest) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, func(model *method.Model) (method.Analysis, error) {
		names, effects, err := freeEffects(model)
		if err != nil {
			return method.Analysis{}, err
		}
		chosen, err := setting.Indices("free effect", m.Zeros, names)
		if err != nil {
			return method.Analysis{}, setting.At("zeros", err)
		}
		zeros := pick(effects, chosen)
		if err := checkZeros(zeros, model); err != nil {
			return method.Analysis{}, err
		}
		if m.Statistic == LR {
			return likelihoodRatio(model, zeros), nil
		}
		return waldTest(model, zeros), nil
	})
}

// checkZeros refuses a null under which the shocks would not be identified.
func checkZeros(zeros []svar.Effect, model *method.Model) error {
	if len(zeros) == 0 {
		return setting.Wrong("zeros", "name at least one effect")
	}
	permanent := model.P() - model.AtRank().Rank
	for _, z := range zeros {
		if z.Row == z.Column && z.LongRun == (z.Column < permanent) {
			const identifies = "the effect on %s identifies its shock, and cannot be zero"
			return setting.Wrong("zeros", identifies, model.Variables[z.Row])
		}
	}
	return nil
}

func restrict(reduced *estimators.Estimate, zeros []svar.Effect) (svar.Estimate, error) {
	shocks, err := svar.PermanentTransitory(reduced)
	if err != nil {
		return svar.Estimate{}, err
	}
	T, _ := reduced.Residuals.Dims()
	return shocks.Restrict(zeros, T)
}

func withZeros(model *method.Model, zeros []svar.Effect) method.Null {
	return withImpact(model, func(reduced *estimators.Estimate) (*mat.Dense, error) {
		e, err := restrict(reduced, zeros)
		return e.R, err
	})
}

func likelihoodRatio(model *method.Model, zeros []svar.Effect) (a method.Analysis) {
	notChiSquared := func([]float64) string {
		return "the likelihood ratio of a structural VECM is not chi-squared, because the long-run matrix is " +
			"estimated, so there is no p-value; take statistic: wald, or a bootstrap"
	}
	test := a.Test(plan.UpperTail, method.Limit{Doubt: notChiSquared}, withZeros(model, zeros))
	unconverged := a.Event(method.Unconverged)
	a.Compute = func(r *method.Replication) error {
		reduced, err := model.ReducedForm(model.Rows(r))
		if err != nil {
			return err
		}
		e, err := restrict(reduced, zeros)
		test.Value = e.Statistic
		unconverged.Mark(e.Unconverged)
		return err
	}
	return a
}

func waldTest(model *method.Model, zeros []svar.Effect) (a method.Analysis) {
	test := a.Test(plan.UpperTail, method.ChiSquared(len(zeros)), withZeros(model, zeros))
	a.Compute = func(r *method.Replication) error {
		d, err := delta(model, r, valuesOf(zeros))
		if err != nil {
			return err
		}
		result, err := wald.Of(d.Values, d.Covariance())
		test.Value = result.Statistic
		return err
	}
	return a
}
