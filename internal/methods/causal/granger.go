// Package causal has the tests of causality in a VAR: from the past of some variables
// to others (granger.go), and among the errors of one period (errors.go).
package causal

import (
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/causality"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/estimation"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Groups state the null that some variables do not cause others.
type Groups struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model. No rank is imposed."`

	Cause  []string `json:"cause,omitempty" doc:"The causing variables. The default is all but the effects."`
	Effect []string `json:"effect,omitempty" doc:"The variables that are caused. The default is all but the causes."`
}

// withQuestion prepares a test in a VAR in levels, once for each lag order that a sample may choose.
func (g Groups) withQuestion(
	c *method.Cell, prepare func(*method.Model, causality.Question) (method.Analysis, error),
) (method.Analysis, error) {
	c.Ignore("model.rank")
	return c.WithModel(g.Model, func(model *method.Model) (method.Analysis, error) {
		question, err := causality.NewQuestion(model.Variables, g.Cause, g.Effect)
		if err != nil {
			return method.Analysis{}, err
		}
		return prepare(model, question)
	})
}

// Granger is the Wald test of no Granger causality in a VAR in levels. Its null
// is that VAR without the extra lags, and with zeros for the tested coefficients.
type Granger struct {
	Groups
	ExtraLags int  `json:"extra_lags,omitempty" doc:"Lags that are fitted and not tested. The default is none."`
	F         bool `json:"f,omitempty" doc:"Use the F form of the statistic."`
}

// Prepare implements method.Method.
func (m *Granger) Prepare(c *method.Cell) (method.Analysis, error) {
	if err := setting.Between("extra_lags", m.ExtraLags, 0, method.MaxLags); err != nil {
		return method.Analysis{}, err
	}
	return m.withQuestion(c, func(model *method.Model, q causality.Question) (method.Analysis, error) {
		return m.prepare(c, model, q)
	})
}

func (m *Granger) prepare(c *method.Cell, tested *method.Model, q causality.Question) (method.Analysis, error) {
	var a method.Analysis
	fitted, err := c.Model(tested.Settings.AtLags(tested.Lags + m.ExtraLags))
	if err != nil {
		return a, err
	}
	df := tested.Lags * len(q.Cause) * len(q.Effect)
	limit := method.ChiSquared(df)
	if m.F {
		regressors := fitted.ShortRun() + fitted.Q()
		limit.Distribution = distuv.F{D1: float64(df), D2: float64(fitted.P() * (fitted.Window.T - regressors))}
	}
	test := a.Test(plan.UpperTail, limit, method.NullWithin(tested.Settings, m.null))
	var v causality.VAR
	a.Compute = func(r *method.Replication) error {
		if err := v.Fit(fitted.Model, fitted.Rows(r)); err != nil {
			return err
		}
		wald, err := v.Granger(q, tested.Lags)
		test.Value = wald.Statistic
		if err == nil && m.F {
			test.Value = wald.F()
			test.SetP(wald.FPValue())
		}
		return err
	}
	return a, nil
}

func (m *Granger) null(_ *method.Cell, model *method.Model) (null.Model, error) {
	q, err := causality.NewQuestion(model.Variables, m.Cause, m.Effect)
	if err != nil {
		return nil, err
	}
	var names []string
	for lag := 1; lag <= model.Lags; lag++ {
		for _, effect := range q.Effect {
			for _, cause := range q.Cause {
				names = append(names, fmt.Sprintf("a%d.%s.%s", lag, model.Variables[effect], model.Variables[cause]))
			}
		}
	}
	options := system.Options{Estimator: system.LS, Restriction: estimators.Restriction{Rank: model.P()}}
	leastSquares, err := system.New(model.Model, options)
	if err != nil {
		return nil, err
	}
	zeros, err := leastSquares.Coefficients(names...)
	return estimation.HeldAt(model, leastSquares, zeros, make([]float64, len(zeros))), err
}
