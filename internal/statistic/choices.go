package statistic

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

var choiceFunctions = map[string]function{
	"at_min":  {"values, items", func(c *Compiled, args []formula.Value) formula.Value { return c.atBest("<", args) }},
	"at_max":  {"values, items", func(c *Compiled, args []formula.Value) formula.Value { return c.atBest(">", args) }},
	"value":   {"'method'; 'quantity'", (*Compiled).valueOfOther},
	"p_value": {"'method'; 'quantity'", (*Compiled).pValueOfOther},
}

// OfOthers lists the functions whose first argument names another method.
var OfOthers = []string{"value", "p_value"}

// choose is condition ? a : b, for a condition that depends on the data. Both sides must have one shape.
func (c *Compiled) choose(condition *graph.Node, a, b formula.Value) formula.Value {
	c.checkSize(0)
	first, firstIsRecord := a.Object.(*record)
	second, secondIsRecord := b.Object.(*record)
	switch {
	case firstIsRecord && secondIsRecord && first.what == second.what:
		chosen := &record{what: first.what}
		for i, f := range first.fields {
			f.build = func() formula.Value {
				return c.choose(condition, first.fields[i].build(), second.fields[i].build())
			}
			chosen.fields = append(chosen.fields, f)
		}
		if first.wald != nil {
			chosen.wald = func(args []formula.Value) *graph.Node {
				return c.graph.Choose(condition, first.wald(args), second.wald(args))
			}
		}
		return formula.ObjectOf(chosen)
	case a.Kind == b.Kind && a.Items != nil && len(a.Items) == len(b.Items) && slices.Equal(a.Keys, b.Keys):
		items := make([]formula.Value, len(a.Items))
		for i := range items {
			items[i] = c.choose(condition, a.Items[i], b.Items[i])
		}
		if a.Kind == formula.Mapping {
			return formula.MappingOf(a.Keys, items)
		}
		return formula.ListOf(items...)
	case c.nodeOrNil(a) == nil || c.nodeOrNil(b) == nil:
		refuse("a choice that depends on the data must be between values of one shape, not %s and %s; "+
			"take the number that you need from each first", describeShape(a), describeShape(b))
	}
	return valueOf(c.graph.Choose(condition, c.nodeOrNil(a), c.nodeOrNil(b)))
}

// atBest returns the first item at which no other value is better by a comparison. The
// values and items are two lists of one length, or two series.
func (c *Compiled) atBest(better string, args []formula.Value) formula.Value {
	values, items := args[0], args[1]
	if values.Kind != formula.List {
		return c.atBestPeriod(better, c.seriesOrList(values, "the choice of an item"), c.series(items, "the items"))
	}
	if items.Kind != formula.List || len(values.Items) != len(items.Items) || len(items.Items) == 0 {
		const cause = "the values and the items must be lists of one length, not %s and %s"
		refuse(cause, describeShape(values), describeShape(items))
	}
	best, chosen := c.number(values.Items[0], "each of the values"), items.Items[0]
	for i := 1; i < len(items.Items); i++ {
		value := c.number(values.Items[i], "each of the values")
		isBetter := c.operate(better, value, best)
		best, chosen = c.graph.Choose(isBetter, value, best), c.choose(isBetter, items.Items[i], chosen)
	}
	return chosen
}

func (c *Compiled) atBestPeriod(better string, values, items *graph.Node) formula.Value {
	isBetter := formula.Function(better)
	run := func(inputs [][]float64, outputs []float64) error {
		best := 0
		for t, value := range inputs[0] {
			if isBetter(value, inputs[0][best]) != 0 {
				best = t
			}
		}
		outputs[0] = inputs[1][best]
		return nil
	}
	routine := graph.Routine{Name: "at " + better, Outputs: 1, Run: run}
	return valueOf(c.graph.Call(routine, []*graph.Node{values, items}, c.periods(values, items))[0])
}

func (c *Compiled) valueOfOther(args []formula.Value) formula.Value { return c.other(args, false) }

func (c *Compiled) pValueOfOther(args []formula.Value) formula.Value { return c.other(args, true) }

// other is the value or the p-value that another method has for the same sample.
func (c *Compiled) other(args []formula.Value, isP bool) formula.Value {
	names := [2]string{}
	for i, arg := range args {
		if arg.Kind != formula.Text {
			refuse("a method or a quantity is named by text in quotes, not by %s", arg.Describe())
		}
		names[i] = arg.Text
	}
	index, err := c.context.Other(names[0], names[1], isP)
	if err != nil {
		refuse("%v", err)
	}
	return valueOf(c.graph.Given(index))
}
