// Package foreign has the statistics that a user writes as functions in R or Python. A study
// names them in its section statistics, and they are then methods like any other.
package foreign

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/methods/own"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Statistic is the test or the estimate that the function statistic(x, parameters) of a script computes.
// The study fills it in from the statistic and its call.
type Statistic struct {
	Script interpreter.Script `json:"script"`
	// InitialRows come before the T rows of x.
	InitialRows int            `json:"initial_rows,omitempty"`
	Parameters  formula.Values `json:"parameters,omitempty"`
	// Returns has the names that the function gave when it was tried. It is empty for a bare number.
	Returns []string `json:"returns,omitempty"`

	// Tail is that of a test, and Truth is what an estimate estimates, if that is known.
	Tail  plan.Tail `json:"tail,omitempty"`
	Truth *float64  `json:"truth,omitempty"`
	// Hypothesis is the test's own null. Without one a bootstrap must state it.
	Hypothesis inference.Hypothesis `json:"hypothesis,omitzero"`
}

// IsTest is false for an estimate. A bare number is a test's statistic if it has a tail.
func (m *Statistic) IsTest() bool {
	return m.returns("statistic") || len(m.Returns) == 0 && m.Tail != ""
}

func (m *Statistic) returns(name string) bool { return slices.Contains(m.Returns, name) }

// Prepare implements method.Method. It runs no code.
func (m *Statistic) Prepare(c *method.Cell) (method.Analysis, error) {
	var a method.Analysis
	f, err := m.function(c)
	if err != nil {
		return a, err
	}
	if err := m.checkReturns(); err != nil {
		return a, setting.At(string(m.Script.Language), err)
	}
	// The second number, where the function has one, is a p-value or a standard error.
	var result *method.Result
	first, second := "estimate", "se"
	if m.IsTest() {
		first, second = "statistic", "p_value"
		result = a.Test(m.Tail, method.Limit{}, own.Null(m.Hypothesis, method.ModelSettings{}))
		result.HasP = m.returns(second) && !c.StatisticOnly
	} else {
		result = a.Estimate("", m.Truth)
		result.HasSE = m.returns(second)
		result.HasP = result.HasP && result.HasSE
	}
	if !m.IsTest() && m.Truth == nil && !c.Process.IsData() {
		c.Warnf("%s gives an estimate without a truth, which has no bias, RMSE or coverage; "+
			"give its statistic a truth, or a tail if it is a test", m.Script.File)
	}
	a.Compute = func(r *method.Replication) error {
		got, err := f.evaluate(r.Lane)
		if err != nil {
			return err
		}
		result.Value = got.Number(first)
		if m.IsTest() {
			result.SetP(got.Number(second))
		} else {
			result.SE = got.Number(second)
		}
		return m.checkResult(got, first, result.HasP)
	}
	return a, nil
}

// checkReturns requires the names of a test, with its tail, or those of an estimate.
func (m *Statistic) checkReturns() error {
	names := strings.Join(m.Returns, " and ")
	switch {
	case !slices.Contains([]string{"", "statistic", "statistic and p_value", "estimate", "estimate and se"}, names):
		return fmt.Errorf("%s: statistic() returned %s; it must return statistic, perhaps with p_value, "+
			"or else estimate, perhaps with se", m.Script.File, names)
	case m.IsTest() && !slices.Contains(plan.UpperTail.Choices(), string(m.Tail)):
		return errors.New("the function returns a statistic, so give its tail beside it: upper, lower or both")
	}
	return nil
}

// checkResult says why a result, whose first number has the given name, cannot be used.
func (m *Statistic) checkResult(got interpreter.Returned, first string, readsP bool) error {
	if err := got.Check(readsP); err != nil {
		return fmt.Errorf("%s: %w", m.Script.File, err)
	}
	names := got.Names()
	isAsPlanned := slices.Equal(names, m.Returns)
	if len(names) == 0 || len(m.Returns) == 0 {
		// A bare number and a list with that number alone are the same.
		both := slices.Concat(names, m.Returns)
		isAsPlanned = len(both) == 0 || slices.Equal(both, []string{first})
	}
	if !isAsPlanned {
		return fmt.Errorf("%s: statistic() returned %s here, and %s when the study was checked",
			m.Script.File, inWords(names), inWords(m.Returns))
	}
	return nil
}

func inWords(names []string) string {
	if len(names) == 0 {
		return "no names"
	}
	return strings.Join(names, " and ")
}

// function is the user's function on the samples of a cell, whether those are observed or drawn.
type function struct {
	*interpreter.Function
	samples *sample.Batch
	once    sample.Once
}

func (m *Statistic) function(c *method.Cell) (*function, error) {
	if err := m.Script.Check(); err != nil {
		return nil, setting.At(string(m.Script.Language), err)
	}
	w, err := c.Window(nil, m.InitialRows)
	if err != nil {
		return nil, setting.At("initial_rows", err)
	}
	rows := w.Initial + w.T
	call := interpreter.Call{
		Script: m.Script, Name: interpreter.Statistic, Parameters: m.Parameters, Rows: rows, Columns: w.Names,
		Seed: func(lane int) random.Stream { return c.Samples.Key(lane, "code").Stream() },
		Sample: func(lane int, into []float64) {
			for j := range w.Names {
				for i := range rows {
					into[j*rows+i] = w.At(i, j)[lane]
				}
			}
		},
	}
	f := &function{Function: c.Code.Function(call), samples: c.Samples}
	return f, c.Reserve(8 * lanes.Width * rows * len(w.Names))
}

func (f *function) evaluate(lane int) (interpreter.Returned, error) {
	f.once.Do(f.samples, func() { f.Renew(f.samples.Used) })
	return f.Result(lane)
}
