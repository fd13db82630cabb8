package replicate

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/svar"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// blanchardQuah estimates the effects of shocks that long-run restrictions identify.
type blanchardQuah struct {
	Model ModelSettings `json:"model" doc:"Keys that replace those of the study's model. Its variables must be stationary."`
	Elements
}

func (m *blanchardQuah) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	if m.Model.Rank != nil && *m.Model.Rank < model.P() {
		return Analysis{}, setting.Wrong("model.rank", "long-run restrictions need a stationary VAR; observe differences, and leave the rank out")
	}
	identify := func(e *estimators.Estimate) ([]*mat.Dense, error) {
		impact, longRun, err := svar.LongRun(e.Levels(), e.Omega)
		return []*mat.Dense{impact, longRun}, err
	}
	var truth []*mat.Dense
	if e, err := model.Truth(); err == nil && estimators.Width(e.Beta) == model.P() {
		truth, _ = identify(e) // on failure there is no truth, and the matrices are nil
	}
	labels := []labelled{{"impact", model.Variables, model.Variables, false}, {"long_run", model.Variables, model.Variables, true}}
	return m.estimates(labels, truth, func(r *Replication) ([]*mat.Dense, error) {
		e, err := model.reducedForm(r)
		if err != nil {
			return nil, err
		}
		return identify(e)
	})
}

// causalChain is the likelihood ratio test that the errors form a causal chain.
type causalChain struct {
	Model ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Order []string      `json:"order,omitempty" doc:"The variables of the chain, from first to last. The default is the model's."`
}

func (m *causalChain) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	names := m.Order
	if len(names) == 0 {
		names = model.Variables
	}
	order, err := setting.Indices("variable", names, model.Variables)
	if err == nil && len(order) < 3 {
		err = errors.New("a chain restricts nothing unless it has at least three variables")
	}
	covariance := errorCovariance{model: model}
	return chiSquaredTest(svar.ChainFreedom(len(order)), func(r *Replication) (float64, error) {
		omega, err := covariance.of(r)
		if err != nil {
			return 0, err
		}
		return svar.Chain(omega, order, model.Window.T)
	}), setting.At("order", err)
}

// swansonGranger tests that two errors are uncorrelated given others.
type swansonGranger struct {
	Model   ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`
	Between []string      `json:"between" required:"true" doc:"The two variables whose errors are compared."`
	Given   []string      `json:"given,omitempty" doc:"The variables whose errors are held fixed."`
	Lost    *int          `json:"lost,omitempty" doc:"The degrees of freedom that are taken from T. The default is 2 plus the given variables plus the regressors of one equation."`
}

func (m *swansonGranger) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(m.Model)
	if err != nil {
		return Analysis{}, err
	}
	pair, errPair := setting.Indices("variable", m.Between, model.Variables)
	given, errGiven := setting.Indices("variable", m.Given, model.Variables)
	if len(pair) != 2 {
		errPair = errors.New("name two variables")
	}
	if slices.ContainsFunc(m.Given, func(name string) bool { return slices.Contains(m.Between, name) }) {
		errGiven = errors.New("the two variables that are compared cannot be held fixed")
	}
	T, lost := model.Window.T, 2+len(given)+model.ShortRun()+model.Q()
	if rank := m.Model.Rank; rank != nil && *rank < model.P() {
		lost -= model.Q() - *rank
	}
	if m.Lost != nil {
		lost = *m.Lost
	}
	covariance := errorCovariance{model: model}
	return Analysis{
		Quantities: []plan.Quantity{{Kind: plan.Test, Tail: plan.BothTails, HasP: true}},
		Compute: func(r *Replication, out []float64) error {
			omega, err := covariance.of(r)
			if err != nil {
				return err
			}
			correlation, err := svar.PartialCorrelation(omega, pair[0], pair[1], given)
			out[0] = svar.FisherZ(correlation, T-lost)
			out[1] = wald.TwoSided(out[0])
			return err
		},
	}, errors.Join(setting.At("between", errPair), setting.At("given", errGiven), setting.Between("lost", lost, 0, T-1))
}
