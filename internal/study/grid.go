package study

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// grid holds the parameters of a study.
type grid struct {
	// defined has those that are not on an axis, unevaluated.
	defined map[string]*document.Node
	axes    []axis
}

// axis is one or more parameters that move together through a list of points.
type axis struct {
	names  []string
	points [][]formula.Value
}

// resultColumns stand beside the grid's parameters in a report or an export.
var resultColumns = []string{
	"method", "quantity", "measure", "level", "value", "se", "replications", "failed", "planned",
	"replication", "p_value", "error",
}

func (g *grid) axisNames() []string {
	names := []string{}
	for _, a := range g.axes {
		names = append(names, a.names...)
	}
	return names
}

// parameters are those of one cell. A defined one is evaluated at its first use.
type parameters struct {
	*grid
	values  formula.Values
	pending []string
	decoder *document.Decoder
}

// decoder decodes for the cell with the given values on its axes.
func (l *loader) decoder(point formula.Values, faults *document.Faults) *document.Decoder {
	p := &parameters{grid: &l.grid, values: formula.Values{}}
	maps.Copy(p.values, point)
	p.decoder = &document.Decoder{Parameters: p, Budget: &l.budget, Faults: faults, Mention: l.usage.mention}
	own := *p.decoder
	return &own
}

func (p *parameters) Has(name string) bool {
	return p.values.Has(name) || p.defined[name] != nil || slices.Contains(p.axisNames(), name)
}

func (p *parameters) Names() []string {
	return append(p.axisNames(), slices.Sorted(maps.Keys(p.defined))...)
}

func (p *parameters) Value(name string) (formula.Value, error) {
	const deepest = 100
	switch {
	case p.values.Has(name):
	case p.defined[name] == nil:
		const cause = "%s varies over the grid, and this value must be the same for all cells"
		return formula.Value{}, fmt.Errorf(cause, name)
	case slices.Contains(p.pending, name) || len(p.pending) > deepest:
		const cause = "%s is defined in terms of itself, or through more than %d others: %s"
		chain := strings.Join(append(p.pending, name), " needs ")
		return formula.Value{}, fmt.Errorf(cause, name, deepest, chain)
	default:
		p.pending = append(p.pending, name)
		p.values[name] = p.decoder.Value(p.defined[name])
		p.pending = p.pending[:len(p.pending)-1]
	}
	return p.values[name], nil
}

func (l *loader) checkName(name string, at document.Place) {
	if err := formula.CheckName(name); err != nil {
		l.faults.Add(at, "%v", err)
	} else if name == "t" {
		l.faults.Add(at, "t is time in the equations; choose another name, such as T")
	}
}

var (
	numberList = regexp.MustCompile(`^(c\()?-?[\d.]+([, ]+-?[\d.]+)+\)?$`)
	arithmetic = regexp.MustCompile(`^-?[\d.]+ *[/*^] *[\d.]+$|^sqrt\(.*\)$`)
)

// checkValue refuses a parameter that YAML takes for text, but was meant as numbers.
func (l *loader) checkValue(n *document.Node) {
	switch {
	case n.Kind != formula.Text || n.Quoted:
	case numberList.MatchString(n.Text):
		l.faults.Add(n.Place, "a list has square brackets and commas, as in [50, 100]")
	case arithmetic.MatchString(n.Text):
		l.faults.Add(n.Place, "an expression starts with an equals sign, as in =%s; text goes in quotes", n.Text)
		n.Text = "=" + n.Text // so that no more faults follow from it
	}
}

func (l *loader) isMapping(n *document.Node, of string) bool {
	if !n.Empty() && n.Kind != formula.Mapping {
		l.faults.Add(n.Place, "expected a mapping of names to %s; a name is followed by a colon and a space", of)
	}
	return !n.Empty() && n.Kind == formula.Mapping
}

// readGrid reports whether the cells can be listed.
func (l *loader) readGrid(sets []string) bool {
	l.defined = map[string]*document.Node{}
	for i := 0; l.isMapping(l.Parameters, "values") && i < len(l.Parameters.Keys); i++ {
		key, value := l.Parameters.Keys[i], l.Parameters.Items[i]
		l.checkName(key.Text, key.Place)
		l.checkValue(value)
		l.defined[key.Text] = value
	}
	before := len(l.faults)
	for i := 0; l.isMapping(l.Grid, "lists of values") && i < len(l.Grid.Keys); i++ {
		l.nameAxis(l.Grid.Keys[i])
	}
	listable := len(l.faults) == before
	onAxes := l.setDefined(sets)
	before = len(l.faults)
	for i := range l.axes {
		if l.axes[i].points == nil {
			l.axes[i].points = l.readPoints(l.Grid.Items[i], len(l.axes[i].names))
		}
	}
	for _, set := range onAxes {
		l.setOnAxis(set.name, set.value)
	}
	cells := 1
	for _, a := range l.axes {
		cells *= len(a.points)
		if cells > 10*MaxCells {
			const cause = "the grid has more than %d combinations; the limit is %d cells after exclusions"
			l.faults.Add(cmp.Or(l.Grid, l.root).Place, cause, 10*MaxCells, MaxCells)
			break
		}
	}
	return listable && len(l.faults) == before && cells > 0
}

func (l *loader) nameAxis(key *document.Node) {
	var a axis
	for name := range strings.SplitSeq(key.Text, ",") {
		name = strings.TrimSpace(name)
		l.checkName(name, key.Place)
		switch {
		case l.defined[name] != nil:
			const cause = "%s is also under parameters, on line %d; keep one of the two"
			l.faults.Add(key.Place, cause, name, l.defined[name].Line)
		case slices.Contains(l.axisNames(), name) || slices.Contains(a.names, name):
			l.faults.Add(key.Place, "%s is in the grid twice", name)
		case slices.Contains(resultColumns, name):
			l.faults.Add(key.Place, "%s is a column of the results; choose another name", name)
		}
		a.names = append(a.names, name)
	}
	l.axes = append(l.axes, a)
}

func (l *loader) readPoints(list *document.Node, width int) (points [][]formula.Value) {
	d := l.decoder(nil, &l.faults)
	list = d.Resolve(list)
	if list == nil {
		return nil
	}
	items := list.Items
	if list.Kind != formula.List {
		items = []*document.Node{list}
	}
	if list.Empty() || len(items) == 0 {
		l.faults.Add(list.Place, "give at least one value; "+
			"names that move together need a line of their own, as in r,s: [[1, 1], [2, 1]]")
		return nil
	}
	seen := map[string]bool{}
	for _, item := range items {
		l.checkValue(item)
		v := d.Value(item)
		point, label := []formula.Value{v}, v.String()
		switch {
		case width > 1 && (v.Kind != formula.List || len(v.Items) != width):
			l.faults.Add(item.Place, "expected a list of %d values, one for each name", width)
			continue
		case width > 1:
			point = v.Items
		}
		if strings.ContainsAny(label, ";\n") {
			l.faults.Add(item.Place, "a value of the grid cannot have a semicolon or a line break in it; "+
				"separate values by commas, and write decimals with a point")
		} else if seen[label] {
			l.faults.Add(item.Place, "%s is listed twice", label)
		}
		seen[label], points = true, append(points, point)
	}
	return points
}

type assignment struct {
	name  string
	value *document.Node
}

// setDefined carries out --set for defined parameters, and returns the rest. A
// list in place of a single value makes a new axis.
func (l *loader) setDefined(sets []string) (onAxes []assignment) {
	for _, set := range sets {
		name, text, ok := strings.Cut(set, "=")
		name = strings.TrimSpace(name)
		at := flag("--set " + set)
		if !ok || strings.TrimSpace(text) == "" {
			l.faults.Add(at, "expected NAME=VALUE")
			continue
		}
		value := document.Read(at.File.Name, text, &l.faults)
		old := l.defined[name]
		switch {
		case value == nil:
		case slices.Contains(l.axisNames(), name):
			onAxes = append(onAxes, assignment{name, value})
		case old == nil:
			l.faults.Add(at, "%v", setting.Unknown("parameter", name, l.decoder(nil, nil).Parameters.Names()))
		case value.Kind == formula.List && old.Kind != formula.List && !strings.HasPrefix(old.Text, "="):
			delete(l.defined, name)
			l.nameAxis(&document.Node{Place: at, Text: name})
			l.axes[len(l.axes)-1].points = append([][]formula.Value{}, l.readPoints(value, 1)...)
		default:
			l.checkValue(value)
			l.defined[name] = value
		}
	}
	return onAxes
}

// setOnAxis gives a grid parameter a value, or each of a list of values.
func (l *loader) setOnAxis(name string, value *document.Node) {
	a := &l.axes[slices.IndexFunc(l.axes, func(a axis) bool { return slices.Contains(a.names, name) })]
	column := slices.Index(a.names, name)
	if len(a.points) > 0 && a.points[0][column].Kind == formula.List {
		value = &document.Node{Place: value.Place, Kind: formula.List, Items: []*document.Node{value}}
	}
	var points [][]formula.Value
	values, seen := l.readPoints(value, 1), map[string]bool{}
	for _, old := range a.points {
		for i := 0; i < len(values) && len(points) <= 10*MaxCells; i++ {
			point := slices.Clone(old)
			point[column] = values[i][0]
			label := formula.ListOf(point...).String()
			if !seen[label] {
				seen[label], points = true, append(points, point)
			}
		}
	}
	a.points = points
}

// combinations yields every point of the grid, with the last axis moving fastest.
func (g *grid) combinations() iter.Seq[formula.Values] {
	return func(yield func(formula.Values) bool) {
		at := make([]int, len(g.axes))
		for more := true; more; {
			point := formula.Values{}
			for i, a := range g.axes {
				for j, name := range a.names {
					point[name] = a.points[at[i]][j]
				}
			}
			if !yield(point) {
				return
			}
			more = false
			for i := len(at) - 1; i >= 0 && !more; i-- {
				at[i] = (at[i] + 1) % len(g.axes[i].points)
				more = at[i] > 0
			}
		}
	}
}

// excluded reports whether a cell meets one of the conditions under exclude.
func excluded(d *document.Decoder, n *document.Node) bool {
	switch {
	case n.Empty():
		return false
	case n.Kind == formula.List:
		return slices.ContainsFunc(n.Items, func(item *document.Node) bool { return excluded(d, item) })
	case n.Kind != formula.Mapping:
		return d.Holds(n)
	}
	d.Respell(n, d.Parameters.Names())
	for i, key := range n.Keys {
		d.Mention(key.Text)
		v, err := d.Parameters.Value(key.Text)
		listed := d.Value(n.Items[i])
		matches := func(item formula.Value) bool { return item.String() == v.String() }
		if err != nil || !slices.ContainsFunc(append(listed.Items, listed), matches) {
			return false
		}
	}
	return true
}
