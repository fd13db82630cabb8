package causal

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/svar"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/inference/causality"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Instantaneous tests that the errors of two groups of variables are uncorrelated.
type Instantaneous struct{ Groups }

// Prepare implements method.Method.
func (m *Instantaneous) Prepare(c *method.Cell) (method.Analysis, error) {
	return m.withQuestion(c, func(model *method.Model, q causality.Question) (method.Analysis, error) {
		var a method.Analysis
		fullRank := model.Settings
		fullRank.Rank = new(model.P())
		null := nullOnErrors(fullRank, func(omega *mat.SymDense) (*mat.SymDense, error) {
			return svar.Uncorrelated(omega, q.Cause, q.Effect, nil)
		})
		test := a.Test(plan.UpperTail, method.ChiSquared(len(q.Cause)*len(q.Effect)), null)
		var v causality.VAR
		a.Compute = func(r *method.Replication) error {
			if err := v.Fit(model.Model, model.Rows(r)); err != nil {
				return err
			}
			wald, err := v.Instantaneous(q)
			test.Value = wald.Statistic
			return err
		}
		return a, nil
	})
}

// Chain is Breitung's likelihood ratio test that the errors form a causal chain.
type Chain struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Order []string `json:"order,omitempty" doc:"The variables of the chain, first to last. The default is the model's."`
}

// Prepare implements method.Method.
func (m *Chain) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, m.prepare)
}

func (m *Chain) prepare(model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	names := m.Order
	if len(names) == 0 {
		names = model.Variables
	}
	order, err := setting.Indices("variable", names, model.Variables)
	if err == nil && len(order) < 3 {
		err = errors.New("a chain restricts nothing unless it has at least three variables")
	}
	if err != nil {
		return a, setting.At("order", err)
	}
	chained := func(omega *mat.SymDense) (*mat.SymDense, error) { return svar.Chained(omega, order) }
	null := nullOnErrors(model.Settings, chained)
	test := a.Test(plan.UpperTail, method.ChiSquared(svar.ChainFreedom(len(order))), null)
	covariance := errorCovariance{model: model}
	a.Compute = func(r *method.Replication) error {
		omega, err := covariance.of(r.Lane)
		if err != nil {
			return err
		}
		test.Value, err = svar.Chain(omega, order, model.Window.T)
		return err
	}
	return a, nil
}

// SwansonGranger tests that two errors are uncorrelated given others (Swanson and Granger 1997).
type SwansonGranger struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	Between []string `json:"between" required:"true" doc:"The two variables whose errors are compared."`
	Given   []string `json:"given,omitempty" doc:"The variables whose errors are held fixed."`

	Lost *int `json:"lost,omitempty" doc:"Taken from T. The default is 2 plus the given errors plus the regressors."`
}

// Prepare implements method.Method.
func (m *SwansonGranger) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, m.prepare)
}

func (m *SwansonGranger) prepare(model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	pair, errPair := setting.Indices("variable", m.Between, model.Variables)
	given, errGiven := setting.Indices("variable", m.Given, model.Variables)
	if len(pair) != 2 {
		errPair = errors.New("name two variables")
	}
	if len(method.Without(m.Given, m.Between)) < len(m.Given) {
		errGiven = errors.New("the two variables that are compared cannot be held fixed")
	}
	T, lost := model.Window.T, m.lost(model)
	null := nullOnErrors(model.Settings, func(omega *mat.SymDense) (*mat.SymDense, error) {
		return svar.Uncorrelated(omega, pair[:1], pair[1:], given)
	})
	test := a.Test(plan.BothTails, method.Normal(), null)
	covariance := errorCovariance{model: model}
	a.Compute = func(r *method.Replication) error {
		omega, err := covariance.of(r.Lane)
		if err != nil {
			return err
		}
		correlation, err := svar.PartialCorrelation(omega, pair[0], pair[1], given)
		test.Value = svar.FisherZ(correlation, T-lost)
		test.SetP(wald.TwoSided(test.Value))
		return err
	}
	errLost := setting.Between("lost", lost, 0, T-1)
	return a, errors.Join(setting.At("between", errPair), setting.At("given", errGiven), errLost)
}

// lost counts the degrees of freedom that are taken from T.
func (m *SwansonGranger) lost(model *method.Model) int {
	if m.Lost != nil {
		return *m.Lost
	}
	relations := model.AtRank().Rank
	if relations == model.P() {
		relations = model.Q()
	}
	return 2 + len(m.Given) + model.ShortRun() + relations
}
