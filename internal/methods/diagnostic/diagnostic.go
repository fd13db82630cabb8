// Package diagnostic has the tests of a fitted model's specification: of its errors, and of
// the constancy of its coefficients. With a rank the model is the VECM, and without one the VAR in levels.
package diagnostic

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/diagnostics"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// test is one statistic of a fitted model, with its distribution.
type test struct {
	limit method.Limit
	// twoSided is false for a test that rejects in the upper tail.
	twoSided  bool
	statistic func(*diagnostics.Regression) (float64, error)
	// detail names a number that the statistic leaves in *detailValue, or is empty.
	detail      plan.Measure
	detailValue *float64
}

// prepare readies the test that a function states for the model. Its null holds
// in a bootstrap with one of the schemes, or with any if there are none.
func prepare(c *method.Cell, s method.ModelSettings, schemes []bootstrap.Scheme,
	state func(*method.Model, diagnostics.Shape) (test, error),
) (method.Analysis, error) {
	c.TakeExtendedModels()
	return c.WithModel(s, func(model *method.Model) (method.Analysis, error) {
		var a method.Analysis
		rank := model.AtRank().Rank
		t, err := state(model, diagnostics.ShapeOf(model.Model, rank, model.Window.T))
		if err != nil {
			return a, err
		}
		tail := plan.UpperTail
		if t.twoSided {
			tail = plan.BothTails
		}
		result := a.Test(tail, t.limit, fittedModel(model, schemes))
		var detail *method.Result
		if t.detail != "" {
			detail = a.Number(t.detail)
		}
		var regression diagnostics.Regression
		a.Compute = func(r *method.Replication) error {
			fit, err := model.Fit(model.Rows(r))
			if err != nil {
				return err
			}
			if err := regression.Load(fit, rank); err != nil {
				return err
			}
			result.Value, err = t.statistic(&regression)
			if detail != nil {
				detail.Value = *t.detailValue
			}
			return err
		}
		return a, nil
	})
}

// fittedModel is the null that the model is right.
func fittedModel(own *method.Model, schemes []bootstrap.Scheme) method.Null {
	return method.Null{Model: own.Settings, Of: func(c *method.Cell, s method.NullSettings) (null.Model, error) {
		if len(schemes) > 0 && !slices.Contains(schemes, s.Errors) {
			var names []string
			for _, scheme := range schemes {
				names = append(names, string(scheme))
			}
			const keeps = "%s draws would keep what this test looks for; take %s"
			return nil, setting.Wrong("errors", keeps, s.Errors, strings.Join(names, " or "))
		}
		model, err := c.Model(s.Model.ModelSettings)
		if err != nil {
			return nil, err
		}
		return s.Restricted(model, model.AtRank())
	}}
}

func limitF(f diagnostics.F) method.Limit {
	return method.Limit{Distribution: distuv.F{D1: f.Numerator, D2: f.Denominator}}
}
