package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// dimension is a direction in which figures differ: the index of one of the
// plan's axes, or one of the constants.
type dimension int

const (
	byMethod dimension = -1 - iota
	byQuantity
	byMeasure
	byLevel
)

// layout gives each dimension its place. Those that are in neither rows nor
// columns cut the figures into separate tables.
type layout struct {
	plan          *plan.Plan
	rows, columns []dimension
}

func (l layout) axes() []dimension {
	axes := make([]dimension, len(l.plan.Axes))
	for i := range axes {
		axes[i] = dimension(i)
	}
	return axes
}

func (l layout) dimensions() []dimension {
	return append(l.axes(), byMethod, byQuantity, byMeasure, byLevel)
}

func (l layout) name(d dimension) string {
	if d >= 0 {
		return l.plan.Axes[d]
	}
	return [...]string{"method", "quantity", "measure", "level"}[byMethod-d]
}

func (l layout) label(d dimension, f aggregate.Figure) string {
	switch d {
	case byMethod:
		return f.Method
	case byQuantity:
		return f.Quantity
	case byMeasure:
		return string(f.Measure)
	case byLevel:
		if f.Level == 0 {
			return ""
		} else if f.Kind == plan.Estimate && f.Measure == plan.Coverage {
			return aggregate.Percent(1 - f.Level)
		}
		return aggregate.Percent(f.Level)
	}
	return l.plan.Cells[f.Cell].Values[d]
}

func (l layout) labels(dimensions []dimension, f aggregate.Figure) []string {
	labels := make([]string, len(dimensions))
	for i, d := range dimensions {
		labels[i] = l.label(d, f)
	}
	return labels
}

// distinct counts the combinations of labels among the figures.
func (l layout) distinct(figures []aggregate.Figure, dimensions ...dimension) int {
	return len(l.group(figures, dimensions))
}

// group gathers the figures with the same labels, in order of first appearance.
func (l layout) group(figures []aggregate.Figure, dimensions []dimension) [][]aggregate.Figure {
	var groups [][]aggregate.Figure
	index := map[string]int{}
	for _, f := range figures {
		key := joined(l.labels(dimensions, f))
		i, ok := index[key]
		if !ok {
			i = len(groups)
			index[key] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], f)
	}
	return groups
}

func joined(labels []string) string { return strings.Join(labels, "\x00") }

func (l layout) isPlaced(d dimension) bool {
	return slices.Contains(l.rows, d) || slices.Contains(l.columns, d)
}

// without drops the dimensions that are in the rows or the columns.
func (l layout) without(dimensions []dimension) []dimension {
	return slices.DeleteFunc(dimensions, l.isPlaced)
}

// partners lists the parameters that move together with a dimension, itself included.
func (l layout) partners(d dimension) []dimension {
	for _, names := range l.plan.Together {
		if d < 0 || !slices.Contains(names, l.name(d)) {
			continue
		}
		return slices.DeleteFunc(l.axes(), func(axis dimension) bool { return !slices.Contains(names, l.name(axis)) })
	}
	return []dimension{d}
}

// mostSpread is the most columns that a layout makes of a parameter unasked.
const mostSpread = 12

// usualLayout sets cells against methods, with a table for each measure. With
// more measures than methods, the measures make the columns instead. A single
// long column is spread over a parameter.
func usualLayout(p *plan.Plan, figures []aggregate.Figure) layout {
	l := layout{plan: p, columns: []dimension{byMethod}}
	measures, methods := l.distinct(figures, byMeasure, byLevel), l.distinct(figures, byMethod)
	if measures > methods {
		l.columns = []dimension{byMeasure, byLevel}
	} else if methods == 1 && l.distinct(figures, l.axes()...) > mostSpread {
		for _, axis := range l.axes() {
			if l.spreadsWell(figures, l.partners(axis)) {
				l.columns = l.partners(axis)
			}
		}
	}
	l.rows = l.without(append(l.axes(), byQuantity, byMethod))
	return l
}

// spreadsWell reports whether some parameters would make a few columns, in a table that is more than half full.
func (l layout) spreadsWell(figures []aggregate.Figure, parameters []dimension) bool {
	l.columns = parameters
	columns, rows := l.distinct(figures, parameters...), l.distinct(figures, l.without(l.axes())...)
	cells := l.distinct(figures, l.axes()...)
	return columns > 1 && columns <= mostSpread && 2*cells > rows*columns
}

// chosenLayout follows the user's rows and columns. A parameter that is not named goes with those that it moves with.
// If only one side is given, the other takes the remaining parameters, the quantity and the method.
func chosenLayout(p *plan.Plan, rows, columns []string) (layout, error) {
	l := layout{plan: p}
	if err := l.place(&l.rows, rows); err != nil {
		return l, aggregate.Refusef("--rows: %w", err)
	}
	if err := l.place(&l.columns, columns); err != nil {
		return l, aggregate.Refusef("--columns: %w", err)
	}
	sides := []*[]dimension{&l.rows, &l.columns}
	for _, side := range sides {
		for i := 0; i < len(*side); i++ {
			companions := l.partners((*side)[i])
			if (*side)[i] == byMeasure {
				companions = []dimension{byLevel}
			}
			*side = slices.Insert(*side, i+1, l.without(companions)...)
		}
	}
	for _, side := range sides {
		if len(*side) == 0 {
			*side = l.without(append(l.axes(), byQuantity, byMethod))
		}
	}
	return l, nil
}

// place adds the named dimensions to the layout's rows or columns.
func (l *layout) place(side *[]dimension, names []string) error {
	all := l.dimensions()
	var known []string
	for _, d := range all {
		known = append(known, l.name(d))
	}
	for _, name := range names {
		i := slices.Index(known, strings.TrimSpace(name))
		if i < 0 {
			return setting.Unknown("dimension", name, known)
		}
		if l.isPlaced(all[i]) {
			return fmt.Errorf("%s is named twice in --rows and --columns", name)
		}
		*side = append(*side, all[i])
	}
	return nil
}

// tables lays the figures out, and fills each column's entries through fill.
func (l layout) tables(figures []aggregate.Figure, fill func([]aggregate.Figure) []entry) []table {
	var tables []table
	for _, panel := range l.group(figures, l.without(l.dimensions())) {
		tables = append(tables, l.pruned(panel).table(panel, fill))
	}
	return tables
}

// pruned leaves to the caption what is the same throughout a table.
func (l layout) pruned(panel []aggregate.Figure) layout {
	constant := func(d dimension) bool { return d < 0 && l.distinct(panel, d) == 1 }
	l.rows = slices.DeleteFunc(slices.Clone(l.rows), constant)
	varying := slices.DeleteFunc(slices.Clone(l.columns), constant)
	if len(varying) > 0 {
		l.columns = varying
	} else if slices.Contains(l.columns, byMethod) {
		l.columns = []dimension{byMethod}
	} else {
		l.columns = []dimension{byMeasure}
		l.rows = slices.DeleteFunc(l.rows, func(d dimension) bool { return d == byMeasure })
	}
	return l
}

func (l layout) table(panel []aggregate.Figure, fill func([]aggregate.Figure) []entry) table {
	t := table{Caption: l.caption(panel)}
	for _, d := range l.rows {
		t.Stub = append(t.Stub, l.name(d))
	}
	columns := l.nested(panel, l.columns)
	position := map[string]int{}
	for i, figures := range l.nested(panel, l.rows) {
		labels := l.labels(l.rows, figures[0])
		position[joined(labels)] = i
		t.Rows = append(t.Rows, row{Labels: labels, Entries: make([]entry, len(columns))})
	}
	for j, figures := range columns {
		labels := l.labels(l.columns, figures[0])
		for k, d := range l.columns {
			if d >= 0 {
				labels[k] = l.name(d) + "=" + labels[k]
			}
		}
		t.Columns = append(t.Columns, labels)
		for i, e := range fill(figures) {
			t.Rows[position[joined(l.labels(l.rows, figures[i]))]].Entries[j] = e
		}
	}
	return t
}

// nested groups by each dimension within the one before, so that equal labels
// stand together. Levels ascend.
func (l layout) nested(figures []aggregate.Figure, dimensions []dimension) [][]aggregate.Figure {
	if len(dimensions) == 0 {
		return [][]aggregate.Figure{figures}
	}
	outer := l.group(figures, dimensions[:1])
	if dimensions[0] == byLevel {
		slices.SortStableFunc(outer, func(a, b []aggregate.Figure) int { return cmp.Compare(a[0].Level, b[0].Level) })
	}
	var groups [][]aggregate.Figure
	for _, g := range outer {
		groups = append(groups, l.nested(g, dimensions[1:])...)
	}
	return groups
}

// caption says what all the figures of a table have in common.
func (l layout) caption(panel []aggregate.Figure) string {
	first := panel[0]
	var parts []string
	shares := !slices.ContainsFunc(panel, func(f aggregate.Figure) bool { return !f.Share })
	switch {
	case l.distinct(panel, byMeasure) == 1:
		if l.distinct(panel, byLevel) > 1 {
			first.Level = 0
		}
		parts = append(parts, first.Describe())
	case shares && first.Level != 0 && l.distinct(panel, byLevel) == 1:
		parts = append(parts, "Shares at the "+aggregate.Percent(first.Level)+" level, in percent")
	case shares:
		parts = append(parts, "Shares, in percent")
	default:
		parts = append(parts, "Simulated figures")
		if first.Level != 0 && l.distinct(panel, byLevel) == 1 {
			parts[0] += " at " + aggregate.Percent(first.Level)
		}
		if slices.ContainsFunc(panel, func(f aggregate.Figure) bool { return f.Share }) {
			parts[0] += ", with shares in percent"
		}
	}
	for _, d := range l.without(append(l.axes(), byMethod, byQuantity)) {
		label := l.label(d, first)
		if d >= 0 {
			parts = append(parts, l.name(d)+"="+label)
		} else if label != "" {
			parts = append(parts, label)
		}
	}
	return strings.Join(parts, "; ")
}
