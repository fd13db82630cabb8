// Package judges has the methods that judge another method's statistic: the bootstrap
// tests, and the choice of a rank by a sequence of tests.
//
// A bootstrap test has three parts. The statistic is any method that yields a test, with
// its null (statistic.go). The draws are shared by all rules (draws.go). A rule turns them
// into a p-value (rules.go). Settings.prepare puts the three together.
package judges

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Settings are those that every bootstrap test has.
type Settings struct {
	method.TestSettings
	method.BootstrapSettings
	Test method.Other `json:"test,omitempty" doc:"The test that is judged. The default is Johansen's ratio."`

	// pooled is set if the draws of all replications are judged together, so that one is enough.
	pooled bool
}

// Defaults returns the settings of a bootstrap test that is given none.
func Defaults() Settings {
	return Settings{BootstrapSettings: method.BootstrapSettings{Draws: method.DefaultDraws}}
}

// prepare readies the test, its null and its draws, and judges each of its statistics by the rule.
func (s Settings) prepare(c *method.Cell, by rule) (method.Analysis, error) {
	test, err := s.statistic(c)
	if err != nil {
		return method.Analysis{}, err
	}
	if c.Observed != nil {
		return s.inDraw(c, test)
	}
	if test.LagChoice == nil {
		c.Ignore("repeat_lag_choice")
	}
	c.Doubt(s.doubtDraws)
	c.TakeExtendedModels()
	model := s.nullModel(test.tests[0].Null)
	choice, testsOwn, err := s.lagChoice(c, model, test)
	if err != nil {
		return method.Analysis{}, err
	}
	return c.ByLags(choice, func(lags int) (method.Analysis, error) {
		testLags := 0
		if testsOwn {
			testLags = lags
		}
		return s.atLags(c, test, by, model.AtLags(lags), testLags)
	})
}

// nullModel returns the model that is drawn from: the bootstrap's own, with
// the test's variables and rank, and with the test's value for a key that it lacks.
func (s Settings) nullModel(of method.Null) method.ModelSettings {
	m, test := s.Model.ModelSettings, of.Model
	if len(test.Variables) > 0 {
		m.Variables, m.Exogenous = test.Variables, method.Without(m.Exogenous, test.Variables)
	}
	if len(m.Exogenous) == 0 {
		m.Exogenous = test.Exogenous
	}
	if len(test.WeaklyExogenous)+len(test.Restricted)+len(test.Breaks) > 0 {
		m.Extensions = test.Extensions
	}
	if m.Lags == 0 {
		m.Lags, m.LagCriterion = cmp.Or(test.Lags, 1), test.LagCriterion
	}
	m.Rank = cmp.Or(test.Rank, m.Rank)
	m.Deterministic = cmp.Or(m.Deterministic, test.Deterministic)
	m.Seasons = cmp.Or(m.Seasons, test.Seasons)
	return m
}

// lagChoice returns how the order of the null model is chosen. It is the test's own
// choice if that has the same settings, and otherwise the choice for a VAR.
func (s Settings) lagChoice(c *method.Cell, m method.ModelSettings, test *statistic) (method.LagChoice, bool, error) {
	own := test.LagChoice
	switch {
	case own != nil && (s.Model.Lags == 0 || own.Most == m.Lags && own.LagCriterion == m.LagCriterion):
		choice := *own
		choice.MinLags = own.Least
		return choice, true, nil
	case m.LagChoice == "":
		return method.LagChoice{Most: m.Lags}, false, nil
	}
	rank := *cmp.Or(s.Hypothesis.Rank, m.Rank, new(0))
	m.Rank = nil
	model, err := c.Model(m)
	if err != nil {
		return method.LagChoice{}, false, err
	}
	return model.LagChoice(max(0, min(rank, model.P()))), false, nil
}

// atLags judges the test by draws from a model with a fixed order. A test
// that chooses its lags takes testLags in place of choosing, unless that is 0.
func (s Settings) atLags(
	c *method.Cell, test *statistic, by rule, m method.ModelSettings, testLags int,
) (method.Analysis, error) {
	var a method.Analysis
	shared, verdicts := make([]*draws, len(test.tests)), make([]verdict, len(test.tests))
	for i, result := range test.tests {
		var err error
		shared[i], err = s.draws(c, test, i, m)
		if err == nil {
			shared[i].rules++
			verdicts[i], err = by(c, &a, result, shared[i])
		}
		if err != nil {
			return a, err
		}
	}
	explosive := a.Event(method.Explosive)
	var unconverged *method.Result
	if test.unconverged != nil {
		unconverged = a.Event(method.Unconverged)
	}
	var observed method.Replication
	a.Compute = func(r *method.Replication) error {
		observed = *r
		observed.Lags = testLags
		if err := test.Evaluate(&observed); err != nil {
			return err
		}
		unconverged.Mark(test.unconverged.Happened())
		for i, judge := range verdicts {
			d, err := shared[i].draw(r, test.tests[i].Value, s.lagsInDraws(test))
			if err != nil {
				return err
			}
			stoppedShort, err := judge(r, d)
			if err != nil {
				return err
			}
			explosive.Mark(d.Explosive)
			unconverged.Mark(d.Unconverged || stoppedShort)
		}
		return nil
	}
	return a, nil
}

// lagsInDraws is the order that the test keeps in the draws, or 0 if it has none to keep.
func (s Settings) lagsInDraws(test *statistic) int {
	if test.LagChoice == nil || s.RepeatLagChoice {
		return 0
	}
	return int(test.LagChoice.Chosen.Value)
}

// doubtDraws uses the rule of thumb that at least five draws should lie in the tail.
func (s Settings) doubtDraws(levels []float64) string {
	const inTail = 5
	level := 1.0
	for _, other := range levels {
		level = min(level, other)
	}
	if s.pooled || float64(s.Draws+1)*level >= inTail-1e-9 {
		return ""
	}
	const tooFew = "%d draws are too few for the level %g: " +
		"a test needs about %.0f, or it loses power and may miss its size"
	return fmt.Sprintf(tooFew, s.Draws, level, math.Ceil(inTail/level)-1)
}

// inDraw readies a bootstrap test that a formula uses, for the formula's own draws. There it
// draws nothing more: the p-value of a draw is the share of the observed sample's draws beyond it.
func (s Settings) inDraw(c *method.Cell, test *statistic) (method.Analysis, error) {
	var a method.Analysis
	observed, err := c.Observed.PrepareInner(c.Definition())
	if err != nil {
		return a, err
	}
	if len(test.tests) > 1 {
		return a, setting.Wrong("test", "a formula can use a bootstrap of one statistic only")
	}
	formulaUseOf(c.Observed).readsDraws = true
	result := a.Add(observed.Results[0].Quantity)
	a.Compute = func(r *method.Replication) error {
		if err := observed.Evaluate(r.Observed); err != nil {
			return err
		}
		drawn := *r
		if !s.RepeatLagChoice && test.LagChoice != nil && observed.LagChoice != nil {
			drawn.Lags = int(observed.LagChoice.Chosen.Value)
		}
		if err := test.Evaluate(&drawn); err != nil {
			return err
		}
		result.Value = test.tests[0].Value
		result.SetP(pAmong(observed.Results[0], result.Value))
		return nil
	}
	return a, nil
}
