package judges

import (
	"errors"
	"slices"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods/johansen"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// RatioSettings are those that any judge of Johansen's ratio may have.
type RatioSettings struct {
	method.TestSettings
	method.DoubleSettings
	johansen.FactorSettings
}

// RatioJudge names a method that judges Johansen's ratio.
type RatioJudge string

// Choices lists those methods.
func (RatioJudge) Choices() []string {
	return []string{
		"asymptotic", "reinsel-ahn", "bartlett",
		"bootstrap", "fdb1", "fdb2", "bootstrap-bartlett", "double",
	}
}

// Draws reports whether the judge is a bootstrap.
func (j RatioJudge) Draws() bool {
	return slices.Index(j.Choices(), string(j)) > slices.Index(j.Choices(), "bartlett")
}

// RankChoice tests the ranks 0, 1, ... in turn, and takes the first that is not
// rejected, or p if all are (Johansen 1995, section 12.1). Of the hypothesis it
// uses only statistic and drift, and its estimates are restricted or Swensen's.
type RankChoice struct {
	RatioSettings
	Test  RatioJudge `json:"test" doc:"The test of each rank. The default is asymptotic."`
	Level float64    `json:"level" default:"level" doc:"The level of each test. The default is the study's first."`
}

// NewRankChoice returns the method with its default settings.
func NewRankChoice() method.Method {
	m := &RankChoice{Test: "asymptotic"}
	m.BootstrapSettings = Defaults().BootstrapSettings
	return m
}

// FirstAccepted returns the first of the ranks below p whose p-value is at least
// the level, or p if there is none. It fails if it needs a p-value that fails.
func FirstAccepted(p int, level float64, pValue func(rank int) (float64, error)) (int, error) {
	for rank := range p {
		value, err := pValue(rank)
		if err != nil || value >= level {
			return rank, err
		}
	}
	return p, nil
}

// Prepare implements method.Method.
func (m *RankChoice) Prepare(c *method.Cell) (method.Analysis, error) {
	var a method.Analysis
	c.TakeExtendedModels()
	model, err := c.Model(m.Model.ModelSettings)
	if err != nil {
		return a, err
	}
	if err := method.CheckLevel(m.Level); err != nil {
		return a, err
	}
	m.remarkIgnored(c)
	defer c.AtLevel(m.Level)()
	tests := make([]method.Analysis, model.P())
	for rank := range tests {
		tests[rank], err = m.prepareTest(c, rank)
		if err != nil {
			return a, err
		}
	}
	choice := a.Choice(johansen.RankClasses(model.P()), m.Level)
	a.Compute = func(r *method.Replication) error {
		chosen, err := FirstAccepted(model.P(), m.Level, func(rank int) (float64, error) {
			if err := tests[rank].Evaluate(r); err != nil {
				return 0, err
			}
			test := tests[rank].Results[0]
			p := test.P()
			r.Notef("rank %d: statistic %.4f, p-value %.4f", rank, test.Value, p)
			return p, nil
		})
		choice.Value = float64(chosen)
		return err
	}
	return a, nil
}

func (m *RankChoice) remarkIgnored(c *method.Cell) {
	c.Ignore("model.beta")
	c.Ignore("hypothesis.rank", "hypothesis.known", "hypothesis.beta", "hypothesis.alpha", "hypothesis.vectors")
	if m.Estimates != inference.Restricted && m.Estimates != inference.Swensen {
		c.Ignore("estimates")
	}
	if !m.Test.Draws() {
		c.Ignore("draws", "errors", "block_length", "repeat_lag_choice")
	}
	if m.Test != "double" {
		c.Ignore("inner_draws")
	}
	if m.Test != "bartlett" {
		c.Ignore("without_factor")
	}
}

func (m *RankChoice) prepareTest(c *method.Cell, rank int) (method.Analysis, error) {
	s := m.RatioSettings
	s.Hypothesis = inference.Hypothesis{Rank: &rank, Statistic: s.Hypothesis.Statistic, Drift: s.Hypothesis.Drift}
	s.Model.Beta = nil
	if s.Estimates != inference.Swensen {
		s.Estimates = inference.Restricted
	}
	if !slices.Contains(m.Test.Choices(), string(m.Test)) {
		return method.Analysis{}, setting.At("test", setting.Unknown("test", string(m.Test), m.Test.Choices()))
	}
	definition, err := method.Define(c.Table, string(m.Test), s)
	if err != nil {
		return method.Analysis{}, err
	}
	c.Depend(definition.Use, definition.Revision-1)
	a, err := c.PrepareInner(definition)
	if err != nil {
		return a, err
	}
	test := a.Results[0]
	if !test.HasP {
		return a, errors.New(test.Limit.Doubt(nil))
	}
	if !test.ByP {
		c.RelyOn(test.Limit)
	}
	return a, nil
}
