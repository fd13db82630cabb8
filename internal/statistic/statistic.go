// Package statistic compiles the formula of a user's statistic. It extends the language of package
// formula by series and by numbers that depend on the data, and builds a graph of them.
//
// Vectors and matrices are lists of such numbers, so the graph knows only numbers and series.
// Start at Compile. Each of the other files has one group of functions, with an entry in its table.
package statistic

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// The limits on a formula, beside those on any text in the language.
const (
	// MaxRequests bounds the operations on numbers and series that a formula unfolds into.
	MaxRequests = 500_000
	// MaxOperations bounds the arithmetic for one sample, and MaxValues the numbers that it passes through.
	MaxOperations = 500_000_000
	MaxValues     = 20_000_000
	// MaxSide bounds the rows and columns of a matrix, and the series in a regression.
	MaxSide = 100
)

// Context is what a formula sees of its cell.
type Context struct {
	// Variables names the observed variables, by their index in the sample.
	// The formula does not see one without a name.
	Variables []string
	// Observed has the periods at which they exist. Its last is T.
	Observed graph.Span
	// Parameters hide the built-in names, and the variables hide both.
	Parameters formula.Values
	// Model is nil unless the formula mentions one.
	Model *Model
	// Other returns the index, among the graph's given numbers, of another method's value or p-value.
	Other func(method, quantity string, isP bool) (int, error)
}

// Model is what the name model stands for in a formula.
type Model struct {
	// Variables are indices in the sample.
	Variables     []int
	Lags          int
	Deterministic string
	// Terms counts the powers of t: 0 for none, 1 for a constant, 2 for a trend too.
	Terms int
}

// Compiled is a formula whose every line has been turned into nodes of a graph.
type Compiled struct {
	// UsesDickeyFuller reports whether the formula reads that table.
	UsesDickeyFuller bool

	graph   graph.Graph
	context Context
	lines   []formula.Defined
	// sample is t = 1, ..., T.
	sample graph.Span
}

// Compile checks a formula, with all its shapes. Its errors are setting.Mistakes, with a line and column in its text.
func Compile(script *formula.Script, context Context) (c *Compiled, err error) {
	c = &Compiled{context: context, sample: graph.Span{First: 1, Last: context.Observed.Last}}
	c.lines, err = script.Run(c.names(), domain{c})
	return c, err
}

// names returns the values that a formula starts with.
func (c *Compiled) names() formula.Values {
	constant, time := valueOf(c.graph.Shift(c.graph.Number(1), 0)), valueOf(c.graph.Time())
	observed := func(variable int) formula.Value { return valueOf(c.graph.Observed(variable, c.context.Observed)) }
	periods := formula.NumberOf(float64(c.sample.Last))
	names := formula.Values{"constant": constant, "t": time, "trend": time, "T": periods}
	m := c.context.Model
	if m != nil {
		var variables []formula.Value
		for _, variable := range m.Variables {
			variables = append(variables, observed(variable))
		}
		terms := []formula.Value{constant, time}[:m.Terms]
		names["model"] = formula.MappingOf([]string{"variables", "terms", "deterministic", "lags"}, []formula.Value{
			formula.ListOf(variables...),
			formula.ListOf(terms...),
			formula.TextOf(m.Deterministic),
			formula.NumberOf(float64(m.Lags)),
		})
	}
	maps.Copy(names, c.context.Parameters)
	for variable, name := range c.context.Variables {
		if name != "" {
			names[name] = observed(variable)
		}
	}
	return names
}

// Line returns the line that defines a name, or nil.
func (c *Compiled) Line(name string) *formula.Defined {
	i := slices.IndexFunc(c.lines, func(line formula.Defined) bool { return line.Name == name })
	if i < 0 {
		return nil
	}
	return &c.lines[i]
}

// Number returns the node of the line that defines a name, or nil if none does. It must be a number.
func (c *Compiled) Number(name string) (*graph.Node, error) {
	line := c.Line(name)
	if line == nil {
		return nil, nil
	}
	n := c.nodeOrNil(line.Value)
	switch {
	case n != nil && n.IsSeries:
		const isSeries = "%s must be a number, not a series; sum, mean, min, max, last and at(x, period) make one"
		return nil, line.WrongValue(isSeries, name)
	case n == nil && line.Value.Kind == formula.List:
		return nil, line.WrongValue("%s must be a number, not a list; take an item of it, as in a[0]", name)
	case n == nil:
		return nil, line.WrongValue("%s must be a number, not %s", name, line.Value.Describe())
	}
	return n, nil
}

// Program returns what computes some numbers, if that is within the limits.
func (c *Compiled) Program(results ...*graph.Node) (*graph.Program, error) {
	p := c.graph.Compile(results, c.sample)
	if p.Operations > MaxOperations || p.Values > MaxValues {
		const cause = "the formula takes about %d operations on %d values for each sample, and the limits are %d and %d"
		return nil, fmt.Errorf(cause, p.Operations, p.Values, MaxOperations, MaxValues)
	}
	return p, nil
}

// Explain words a failure, with the number and the name of its line.
func (c *Compiled) Explain(f *graph.Failure) error {
	for _, line := range c.lines {
		if line.Number == f.Line {
			return fmt.Errorf("line %d of the formula (%s): %w", f.Line, line.Name, f.Cause)
		}
	}
	return fmt.Errorf("the sample: %w", f.Cause)
}

// function is a built-in function of formulas.
type function struct {
	// usage shows the arguments. Those after a semicolon may be left out.
	usage string
	build func(c *Compiled, args []formula.Value) formula.Value
}

// accepts reports whether the usage allows so many arguments.
func (f function) accepts(count int) bool {
	required, optional, _ := strings.Cut(f.usage, ";")
	least := strings.Count(required, ",") + 1
	most := least + len(strings.Fields(optional))
	return count >= least && (count <= most || strings.HasSuffix(optional, "..."))
}

var functions, functionNames = allFunctions()

func allFunctions() (map[string]function, []string) {
	all := map[string]function{}
	for _, group := range []map[string]function{
		seriesFunctions,
		regressionFunctions,
		longRunFunctions,
		matrixFunctions,
		choiceFunctions,
		distributionFunctions(),
	} {
		maps.Copy(all, group)
	}
	return all, slices.Sorted(maps.Keys(all))
}

// Functions lists those that formulas have beyond the language of expressions.
func Functions() []string { return slices.Clone(functionNames) }

// domain is how the evaluator of scripts sees the compiler.
type domain struct{ *Compiled }

func (d domain) Functions() []string { return functionNames }

func (d domain) Enter(line int) { d.graph.Line = line }

func (d domain) Call(name string, args []formula.Value) (v formula.Value, err error) {
	defer catch(&err)
	d.checkSize(0)
	f, isFunction := functions[name]
	switch {
	case name == "?":
		return d.choose(d.node(args[0], "a condition"), args[1], args[2]), nil
	case !isFunction:
		return d.elementwise(name, args...), nil
	case !f.accepts(len(args)):
		required, optional, hasOptional := strings.Cut(f.usage, ";")
		if hasOptional {
			refuse("write %s(%s), and then perhaps%s", name, required, optional)
		}
		refuse("write %s(%s)", name, required)
	}
	return f.build(d.Compiled, args), nil
}

func (d domain) Member(object formula.Object, index formula.Value) (v formula.Value, err error) {
	defer catch(&err)
	r, isRecord := object.(*record)
	if isRecord {
		return r.get(index), nil
	}
	x := object.(node)
	if index.Kind == formula.Text {
		refuse("%s has no fields", x.Describe())
	}
	if !x.IsSeries {
		refuse("%s has no lags or items", x.Describe())
	}
	return valueOf(d.graph.Shift(x.Node, whole(index, "a lag or a lead", -formula.MaxLag, formula.MaxLag))), nil
}

// refusal is a mistake in a call. The functions panic with it, so that they
// read as the mathematics that they are, and catch returns it as an error.
type refusal struct{ error }

func refuse(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

func catch(err *error) {
	cause := recover()
	mistake, isRefusal := cause.(refusal)
	switch {
	case isRefusal:
		*err = mistake.error
	case cause != nil:
		panic(cause)
	}
}

// checkSize refuses a formula that has unfolded into too much, or would with so many more operations.
func (c *Compiled) checkSize(more int) {
	if c.graph.Requests+more > MaxRequests {
		refuse("the formula unfolds into more than the limit of %d operations on numbers and series", MaxRequests)
	}
}
