// Package own has the statistics that a user writes as formulas. A study names them
// in its section statistics, and they are then methods like any other.
package own

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/statistic"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// Formula is a test or an estimate that a formula defines. The study fills it in from the statistic and its call.
type Formula struct {
	// Formula is the canonical text. The definition has the text as it was written.
	Formula string `json:"formula"`
	// Tail is that of a test, and Truth is what an estimate estimates, if that is known.
	Tail  plan.Tail `json:"tail,omitempty"`
	Truth *float64  `json:"truth,omitempty"`
	// Hypothesis is the test's own null. Without one a bootstrap must state it.
	Hypothesis inference.Hypothesis `json:"hypothesis,omitzero"`
	// Parameters are those that the formula mentions.
	Parameters formula.Values `json:"parameters,omitempty"`
	// Closed hides the names of the observed variables, as a formula of the library needs.
	Closed bool `json:"closed,omitempty"`
	// Model is set if the formula mentions it. With Univariate it has one variable: Series, or else its first.
	Model      *method.LaggedModel `json:"model,omitempty"`
	Univariate bool                `json:"univariate,omitempty"`
	Series     string              `json:"series,omitempty"`
}

// Prepare implements method.Method. Mistakes in the text are placed under the key formula.
func (m *Formula) Prepare(c *method.Cell) (method.Analysis, error) {
	script, err := formula.ParseScript(cmp.Or(c.Definition().Written, m.Formula))
	if err != nil {
		return method.Analysis{}, setting.At("formula", err)
	}
	if m.Model == nil {
		return m.prepare(c, script, nil, method.ModelSettings{})
	}
	model := *m.Model
	if m.Univariate {
		model.SeriesModel, err = model.Only(c, m.Series)
		if err != nil {
			return method.Analysis{}, err
		}
	}
	w, err := model.Window(c, 0, 1)
	if err != nil {
		return method.Analysis{}, err
	}
	deterministic := string(cmp.Or(model.Deterministic, estimators.Constant))
	return c.WithLags(model, func(lags int) (method.Analysis, error) {
		seen := &statistic.Model{Variables: w.Variables, Lags: lags, Deterministic: deterministic, Terms: model.Terms()}
		return m.prepare(c, script, seen, model.VECM(w))
	})
}

func (m *Formula) prepare(
	c *method.Cell, script *formula.Script, model *statistic.Model, own method.ModelSettings,
) (method.Analysis, error) {
	e := &evaluator{samples: c.Samples, others: others{cell: c}}
	context := statistic.Context{Parameters: m.Parameters, Model: model, Other: e.others.add}
	context.Observed = graph.Span{First: graph.Always.First / 2, Last: c.Process.Observations}
	if c.Process.Presample != nil {
		context.Observed.First = 1 - *c.Process.Presample
	}
	if !m.Closed {
		context.Variables = c.Process.Variables
	}
	var a method.Analysis
	var err error
	e.compiled, err = statistic.Compile(script, context)
	if err == nil {
		err = m.addResult(c, &a, e, own)
	}
	if err == nil {
		err = e.compile(c)
	}
	if e.compiled.UsesDickeyFuller {
		c.Depend("Dickey-Fuller table", limit.DickeyFuller{}.Revision())
	}
	return a, setting.At("formula", err)
}

// addResult adds the test or the estimate that the formula defines.
func (m *Formula) addResult(c *method.Cell, a *method.Analysis, e *evaluator, own method.ModelSettings) error {
	nodes := map[string]*graph.Node{}
	for _, name := range []string{"statistic", "p_value", "estimate", "se"} {
		var err error
		nodes[name], err = e.compiled.Number(name)
		// A test may use the names of an estimate's results for anything.
		if err != nil && (nodes["statistic"] == nil || name == "p_value") {
			return err
		}
	}
	if nodes["statistic"] != nil {
		return m.addTest(c, a, e, nodes["statistic"], nodes["p_value"], own)
	}
	if nodes["estimate"] == nil {
		return errors.New("a formula must define statistic, for a test, or estimate")
	}
	estimate := a.Estimate("", m.Truth)
	estimate.HasSE = nodes["se"] != nil
	estimate.HasP = estimate.HasP && estimate.HasSE
	if m.Truth == nil && !c.Process.IsData() {
		c.Warnf("an estimate without a truth has no bias, RMSE or coverage; give one under its statistic")
	}
	e.results = []*graph.Node{nodes["estimate"], cmp.Or(nodes["se"], nodes["estimate"])}
	a.Compute = func(r *method.Replication) error {
		values, err := e.evaluate(r)
		estimate.Value = values[0]
		if estimate.HasSE {
			estimate.SE = math.Abs(values[1])
		}
		return err
	}
	return nil
}

func (m *Formula) addTest(
	c *method.Cell, a *method.Analysis, e *evaluator, value, p *graph.Node, own method.ModelSettings,
) (err error) {
	if !slices.Contains(plan.UpperTail.Choices(), string(m.Tail)) {
		return errors.New("the formula defines a statistic, so give its tail beside it: upper, lower or both")
	}
	test := a.Test(m.Tail, method.Limit{}, Null(m.Hypothesis, own))
	test.HasP = p != nil && !c.StatisticOnly
	test.Critical, err = criticalValues(e.compiled.Line("critical_values"))
	e.results = []*graph.Node{value, value}
	if test.HasP {
		e.results[1] = p
	}
	a.Compute = func(r *method.Replication) error {
		values, err := e.evaluate(r)
		test.Value = values[0]
		test.SetP(values[1])
		if err == nil && test.HasP && (values[1] < 0 || values[1] > 1) {
			return errors.New("the formula's p_value is no probability: it is below 0 or above 1")
		}
		return err
	}
	return err
}

// criticalValues reads the line that gives them, which may be nil.
func criticalValues(line *formula.Defined) ([]plan.CriticalValue, error) {
	if line == nil || line.Value.Kind == formula.Nothing {
		return nil, nil
	}
	wrong := line.WrongValue("critical_values must map levels of at most 0.5 to fixed numbers, as in {0.05: -2.86}")
	if line.Value.Kind != formula.Mapping {
		return nil, wrong
	}
	var critical []plan.CriticalValue
	for i, key := range line.Value.Keys {
		level, err := strconv.ParseFloat(key, 64)
		if err != nil || !(level > 0 && level <= 0.5) || line.Value.Items[i].Kind != formula.Number {
			return nil, wrong
		}
		critical = append(critical, plan.CriticalValue{Level: level, Value: line.Value.Items[i].Number})
	}
	slices.SortFunc(critical, func(a, b plan.CriticalValue) int { return cmp.Compare(a.Level, b.Level) })
	return critical, nil
}

// evaluator computes the two results of a formula: on the lanes, and plainly where those leave a sample.
type evaluator struct {
	compiled *statistic.Compiled
	results  []*graph.Node
	program  *graph.Program
	samples  *sample.Batch
	others   others

	// These are made when they are first needed.
	onLanes *graph.OnLanes
	once    sample.Once
	plain   *graph.Plain
}

func (e *evaluator) compile(c *method.Cell) (err error) {
	e.program, err = e.compiled.Program(e.results...)
	if err != nil {
		return err
	}
	// The window itself is not read. Asking for it makes the cell's samples reach back so far.
	if _, err := c.Window(nil, e.program.Before); err != nil {
		return err
	}
	return c.Reserve(8 * (lanes.Width + 1) * e.program.Values)
}

func (e *evaluator) evaluate(r *method.Replication) (values [2]float64, err error) {
	if r.Notes != nil {
		e.compiled.Describe(r.Notes, e.sample(r))
	}
	// Other methods answer for one sample at a time.
	if !e.program.HasGiven {
		if e.onLanes == nil {
			e.onLanes = e.program.NewOnLanes(e.samples)
		}
		e.once.Do(e.samples, e.onLanes.Run)
		if e.onLanes.Sound(r.Lane) {
			return [2]float64{e.onLanes.Result(0, r.Lane), e.onLanes.Result(1, r.Lane)}, nil
		}
	}
	if e.plain == nil {
		e.plain = e.program.NewPlain()
	}
	e.plain.Run(e.sample(r))
	for i, result := range e.results {
		if e.plain.Failure(result) != nil {
			return values, e.compiled.Explain(e.plain.Failure(result))
		}
		values[i] = e.plain.Values(result, graph.Always)[0]
	}
	return values, nil
}

func (e *evaluator) sample(r *method.Replication) graph.Sample {
	observed := func(variable, t int) float64 {
		// A replay shows lines that the result does not need, and those may reach further back.
		if t <= -e.samples.Before {
			return math.NaN()
		}
		return e.samples.Series(variable, t, 1).At(0, 0)[r.Lane]
	}
	return graph.Sample{Observed: observed, Given: e.others.of(r)}
}
