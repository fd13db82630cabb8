package replicate

import (
	"github.com/cointgrid/cointgrid/internal/inference/causality"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// CausalitySettings state the null that some variables do not cause others.
type CausalitySettings struct {
	Model  ModelSettings `json:"model" doc:"Keys that replace those of the study's model. The rank plays no part."`
	Cause  []string      `json:"cause,omitempty" doc:"The causing variables. The default is all but the effects."`
	Effect []string      `json:"effect,omitempty" doc:"The variables that are caused. The default is all but the causes."`
}

// upperTest is a statistic that rejects when it is large, with its p-value.
var upperTest = plan.Quantity{Kind: plan.Test, Tail: plan.UpperTail, HasP: true}

// prepare readies a test in a VAR with some lags more than the model's.
func (s CausalitySettings) prepare(c *Cell, extra int, test func(*causality.VAR, causality.Question, []float64) error) (Analysis, error) {
	model, err := c.Model(s.Model)
	if err == nil && extra > 0 {
		s.Model.Lags += extra
		model, err = c.Model(s.Model)
	}
	if err != nil {
		return Analysis{}, err
	}
	question, err := causality.NewQuestion(model.Variables, s.Cause, s.Effect)
	if err != nil {
		return Analysis{}, err
	}
	var v causality.VAR
	return Analysis{Quantities: []plan.Quantity{upperTest}, Compute: func(r *Replication, out []float64) error {
		if err := v.Fit(model.Model, model.Window.Sample(r)); err != nil {
			return err
		}
		return test(&v, question, out)
	}}, nil
}

// granger is the Wald test of no Granger causality in a VAR in levels.
type granger struct {
	CausalitySettings
	ExtraLags int  `json:"extra_lags,omitempty" doc:"Lags that are fitted and not tested. The order of integration makes the limit chi-squared; the default is none."`
	F         bool `json:"f,omitempty" doc:"Use the F form of the statistic."`
}

func (m *granger) Prepare(c *Cell) (Analysis, error) {
	if err := setting.Between("extra_lags", m.ExtraLags, 0, MaxLags); err != nil {
		return Analysis{}, err
	}
	return m.prepare(c, m.ExtraLags, func(v *causality.VAR, q causality.Question, out []float64) error {
		test, err := v.Granger(q, m.Model.Lags)
		switch {
		case err != nil:
		case m.F:
			out[0], out[1] = test.F(), test.FPValue()
		default:
			out[0], out[1] = test.Statistic, test.PValue()
		}
		return err
	})
}

// instantaneous tests that the errors of two groups of variables are uncorrelated.
type instantaneous struct{ CausalitySettings }

func (m *instantaneous) Prepare(c *Cell) (Analysis, error) {
	return m.prepare(c, 0, func(v *causality.VAR, q causality.Question, out []float64) error {
		test, err := v.Instantaneous(q)
		if err == nil {
			out[0], out[1] = test.Statistic, test.PValue()
		}
		return err
	})
}
