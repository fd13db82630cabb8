package statistic

import (
	"fmt"
	"io"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// mostShown bounds the items of a list, and the periods of a series, that Describe prints.
const mostShown = 12

// Describe writes the value of every line for one sample, whether or not the result needs it.
func (c *Compiled) Describe(w io.Writer, s graph.Sample) {
	type shown struct {
		name  string
		value formula.Value
	}
	var lines []shown
	var nodes []*graph.Node
	for _, line := range c.lines {
		fields := []shown{{line.Name, line.Value}}
		r, isRecord := line.Value.Object.(*record)
		if isRecord {
			fields = nil
			for name, value := range r.shownFields {
				fields = append(fields, shown{line.Name + "." + name, value})
			}
		}
		for _, f := range fields {
			if f.value.Kind != formula.Nothing {
				lines, nodes = append(lines, f), appendNodes(nodes, f.value)
			}
		}
	}
	program, err := c.Program(nodes...)
	if err != nil {
		fmt.Fprintf(w, "the lines are not shown, since with all of them %v\n", err)
		return
	}
	plain := program.NewPlain()
	plain.Run(s)
	for _, line := range lines {
		fmt.Fprintf(w, "%s = %s\n", line.name, c.format(plain, line.value))
	}
}

// shownFields yields the fields that a replay prints, apart from those that cannot be built.
func (r *record) shownFields(yield func(string, formula.Value) bool) {
	build := func(f field) (v formula.Value, err error) {
		defer catch(&err)
		return f.build(), nil
	}
	for _, f := range r.fields {
		if !f.shown {
			continue
		}
		value, err := build(f)
		if err == nil && !yield(f.name, value) {
			return
		}
	}
}

func appendNodes(nodes []*graph.Node, v formula.Value) []*graph.Node {
	n, isNode := v.Object.(node)
	if isNode {
		return append(nodes, n.Node)
	}
	for _, item := range v.Items {
		nodes = appendNodes(nodes, item)
	}
	return nodes
}

func (c *Compiled) format(plain *graph.Plain, v formula.Value) string {
	n, isNode := v.Object.(node)
	switch {
	case isNode && n.IsSeries:
		values, periods := plain.Values(n.Node, c.sample), n.Span.Within(c.sample)
		list := abridged(len(values), func(i int) string { return fmt.Sprintf("%.6g", values[i]) })
		return fmt.Sprintf("%s for t = %d to %d", list, periods.First, periods.Last)
	case isNode && plain.Failure(n.Node) != nil:
		return fmt.Sprintf("failed on line %d", plain.Failure(n.Node).Line)
	case isNode:
		return fmt.Sprintf("%.10g", plain.Values(n.Node, c.sample)[0])
	case v.Kind == formula.List || v.Kind == formula.Mapping:
		return abridged(len(v.Items), func(i int) string { return c.format(plain, v.Items[i]) })
	}
	return v.String()
}

// abridged lists n items, without the middle of a long list.
func abridged(n int, item func(i int) string) string {
	var texts []string
	for i := range n {
		switch {
		case n <= mostShown || i < mostShown/2 || i >= n-2:
			texts = append(texts, item(i))
		case i == mostShown/2:
			texts = append(texts, "...")
		}
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
