package statistic

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// node is a series, or a number that depends on the data, as a value of the language.
type node struct{ *graph.Node }

func (n node) Describe() string {
	if n.IsSeries {
		return "a series"
	}
	return "a number that depends on the data"
}

func (n node) HasLags() bool { return n.IsSeries }

// record is the result of a function that has several, such as a regression. A field is built when it is asked for.
type record struct {
	what   string
	fields []field
	// wald is set for a regression. It takes the arguments that follow the fit.
	wald func(args []formula.Value) *graph.Node
}

type field struct {
	name  string
	build func() formula.Value
	// shown marks a field that a replay prints.
	shown bool
}

func (r *record) Describe() string { return r.what }

func (r *record) HasLags() bool { return false }

func (r *record) names() []string {
	names := make([]string, len(r.fields))
	for i, f := range r.fields {
		names[i] = f.name
	}
	return names
}

func (r *record) get(name formula.Value) formula.Value {
	i := slices.Index(r.names(), name.String())
	if i < 0 {
		refuse("%s has no such field: %v", r.what, setting.Unknown("field", name.String(), r.names()))
	}
	return r.fields[i].build()
}

// valueOf gives a fixed number back to the language as one, so that it can serve as a lag or an index.
func valueOf(n *graph.Node) formula.Value {
	x, isConstant := n.Constant()
	if isConstant {
		return formula.NumberOf(x)
	}
	return formula.ObjectOf(node{n})
}

func vectorOf(nodes []*graph.Node) formula.Value { return listOf(nodes, valueOf) }

func matrixOf(rows matrix) formula.Value { return listOf(rows, vectorOf) }

func listOf[Item any](items []Item, convert func(Item) formula.Value) formula.Value {
	values := make([]formula.Value, len(items))
	for i, item := range items {
		values[i] = convert(item)
	}
	return formula.ListOf(values...)
}

// nodeOrNil returns the node of a number or a series, and nil for any other value.
func (c *Compiled) nodeOrNil(v formula.Value) *graph.Node {
	if v.Kind == formula.Number || v.Kind == formula.Truth {
		return c.graph.Number(v.Number)
	}
	n, _ := v.Object.(node)
	return n.Node
}

// node returns a number or a series. What names the argument in a mistake, as in all the functions here.
func (c *Compiled) node(v formula.Value, what string) *graph.Node {
	n := c.nodeOrNil(v)
	if n == nil {
		refuse("%s must be a number or a series, not %s", what, v.Describe())
	}
	return n
}

func (c *Compiled) number(v formula.Value, what string) *graph.Node {
	n := c.nodeOrNil(v)
	if n == nil || n.IsSeries {
		refuse("%s must be a number, not %s", what, v.Describe())
	}
	return n
}

func (c *Compiled) series(v formula.Value, what string) *graph.Node {
	n := c.nodeOrNil(v)
	if n == nil || !n.IsSeries {
		refuse("%s must be a series, not %s", what, v.Describe())
	}
	return n
}

// allSeries returns a series, or all those of a list in which lists may be nested.
func (c *Compiled) allSeries(v formula.Value, what string) []*graph.Node {
	if v.Kind == formula.Number {
		refuse("%s must be a series, not a number; the series of ones is called constant", what)
	}
	if v.Kind != formula.List {
		return []*graph.Node{c.series(v, what)}
	}
	var all []*graph.Node
	for _, item := range v.Items {
		all = append(all, c.allSeries(item, what)...)
	}
	if len(all) > MaxSide {
		refuse("there are %d series here, and the limit is %d", len(all), MaxSide)
	}
	return all
}

// whole returns a fixed whole number within bounds.
func whole(v formula.Value, what string, least, most int) int {
	if v.Kind != formula.Number {
		refuse("%s must be a fixed whole number, not %s", what, v.Describe())
	}
	n, err := formula.Whole(v, what, least, most)
	if err != nil {
		refuse("%v", err)
	}
	return n
}

// wholes is whole for a number or a list of them.
func wholes(v formula.Value, what string, least, most int) []int {
	if v.Kind != formula.List {
		return []int{whole(v, what, least, most)}
	}
	numbers := make([]int, len(v.Items))
	for i, item := range v.Items {
		numbers[i] = whole(item, what, least, most)
	}
	return numbers
}

// word returns one of some texts.
func word(v formula.Value, what string, choices []string) string {
	if v.Kind != formula.Text {
		refuse("the %s must be text in quotes, such as '%s', not %s", what, choices[0], v.Describe())
	}
	if !slices.Contains(choices, v.Text) {
		refuse("%v", setting.Unknown(what, v.Text, choices))
	}
	return v.Text
}

// periods returns those of t = 1, ..., T at which all the series exist. There must be some.
func (c *Compiled) periods(series ...*graph.Node) graph.Span {
	span := c.sample
	for _, x := range series {
		span = span.Within(x.Span)
	}
	if span.Len() == 0 {
		const cause = "too few observations: there is no period from t = 1 to %d at which the series here all exist"
		refuse(cause, c.sample.Last)
	}
	return span
}

// each applies a function to a value or, in a list, to every item.
func each(v formula.Value, f func(formula.Value) formula.Value) formula.Value {
	if v.Kind != formula.List {
		return f(v)
	}
	return listOf(v.Items, func(item formula.Value) formula.Value { return each(item, f) })
}

// elementwise computes an operator or a function of numbers, period by period and item by item.
func (c *Compiled) elementwise(op string, args ...formula.Value) formula.Value {
	if len(args) != formula.Arity(op) {
		arguments := [...]string{1: "one argument", 2: "two arguments"}
		refuse("%s takes %s, not %d", op, arguments[formula.Arity(op)], len(args))
	}
	a, b := args[0], args[len(args)-1]
	isComparable := func(v formula.Value) bool { return v.Kind != formula.Nothing && v.Kind != formula.Text }
	switch {
	case (op == "==" || op == "!=") && (!isComparable(a) || !isComparable(b)):
		return formula.TruthOf(op == "!=")
	case a.Kind == formula.List && b.Kind == formula.List && len(a.Items) != len(b.Items):
		refuse("the lists have %d and %d items; concat(a, b) joins lists, and matmul(a, b) multiplies matrices",
			len(a.Items), len(b.Items))
	case a.Kind != formula.List && b.Kind != formula.List:
		what := "an argument of " + op
		return valueOf(c.operate(op, c.node(a, what), c.node(b, what)))
	}
	items := make([]formula.Value, max(len(a.Items), len(b.Items)))
	for i := range items {
		inner := slices.Clone(args)
		for j, arg := range args {
			if arg.Kind == formula.List {
				inner[j] = arg.Items[i]
			}
		}
		c.checkSize(0)
		items[i] = c.elementwise(op, inner...)
	}
	return formula.ListOf(items...)
}

// operate computes an operator or a function of numbers. One of a single argument gets it twice.
func (c *Compiled) operate(op string, a, b *graph.Node) *graph.Node {
	g := &c.graph
	exponent, isConstant := b.Constant()
	switch {
	case op == "+":
		return g.Add(a, b)
	case op == "-":
		return g.Subtract(a, b)
	case op == "*":
		return g.Multiply(a, b)
	case op == "/":
		return g.Divide(a, b)
	case op == "sqrt":
		return g.Sqrt(a)
	case op == "^" && isConstant && exponent == 2:
		return g.Multiply(a, a)
	}
	return g.Function(op, formula.Function(op), a, b)
}
