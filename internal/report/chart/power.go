package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// The horizontal axis of a power chart is one of the plan's axes, or one of these.
const (
	alongQuantities = -1 - iota
	alongMeasures
)

// power draws the figures of a report against one parameter. They are rejection
// frequencies in a study of tests, and its usual measures in any other.
func (b *builder) power() error {
	found, err := b.study.Evaluate(b.Query)
	if err != nil {
		return err
	}
	figures := found.Figures
	isRejection := func(f aggregate.Figure) bool { return f.Measure == plan.Rejection }
	if len(b.Measures)+len(b.Quantiles) == 0 && slices.ContainsFunc(figures, isRejection) {
		figures = slices.DeleteFunc(figures, func(f aggregate.Figure) bool { return !isRejection(f) })
	}
	if len(figures) == 0 {
		return aggregate.Refusef("the study has no figures to plot. %s", strings.Join(found.Omitted, " "))
	}
	axis, err := b.horizontal(figures)
	if err != nil {
		return err
	}
	x := b.scale(axis, figures)
	b.addPowerCurves(x, figures)
	b.drawn, b.Warnings = b.subjects, found.Omitted
	b.Title = commonMeasure(figures)
	if x.label != "" {
		b.Title += " by " + x.label
	}
	b.Remarks = []string{"Bands and bars are pointwise 95% Monte Carlo intervals."}
	for _, other := range x.carried {
		b.Remarks = append(b.Remarks, b.study.Plan.Axes[other]+" moves with "+x.label+".")
	}
	return nil
}

// commonMeasure names what all the figures measure, without its level and unit.
func commonMeasure(figures []aggregate.Figure) string {
	first := figures[0]
	if slices.ContainsFunc(figures, func(f aggregate.Figure) bool { return f.Measure != first.Measure }) {
		return "Simulated figures"
	}
	first.Level = 0
	return strings.TrimSuffix(first.Describe(), ", in percent")
}

// addPowerCurves makes a curve of each method in each panel.
func (b *builder) addPowerCurves(x scale, figures []aggregate.Figure) {
	type key struct{ panel, measure, method string }
	var order []key
	curves, panels := map[key]*curve{}, map[key]panel{}
	for _, f := range figures {
		p := b.panelOf(x, f)
		k := key{panel: p.title, measure: p.yLabel, method: f.Method}
		if curves[k] == nil {
			order = append(order, k)
			curves[k], panels[k] = &curve{method: f.Method}, p
		}
		curves[k].points = append(curves[k].points, banded(x.position(f), f))
		value, isPrinted := b.printed[f.Key]
		if isPrinted {
			curves[k].printed = append(curves[k].printed, at(x.position(f), value))
		}
	}
	for _, k := range order {
		p := b.panel(panels[k])
		if p != nil {
			p.add(*curves[k])
		}
		if !slices.Contains(b.methods, k.method) {
			b.methods = append(b.methods, k.method)
		}
	}
}

// panelOf is the empty panel in which a figure belongs.
func (b *builder) panelOf(x scale, f aggregate.Figure) panel {
	p := panel{
		title:  b.title(f.Cell, f.Quantity, x.axes()...),
		xLabel: x.label, yLabel: f.Describe(), categories: x.categories,
		percent: f.Share && b.Minus == "", unitless: f.Share,
	}
	if x.axis == alongQuantities {
		p.title = b.title(f.Cell, "")
	} else if x.axis == alongMeasures && f.Kind == plan.Choice {
		p.yLabel = "Share, in percent"
	}
	level, hasGuide := b.guideFor(f)
	if hasGuide {
		p.guide = []point{at(x.position(f), level)}
	}
	return p
}

// guideFor is the value that an exact test or an unbiased estimator would give.
func (b *builder) guideFor(f aggregate.Figure) (value float64, ok bool) {
	switch {
	case b.Minus != "" || f.Measure == plan.Bias:
		return 0, true
	case f.Measure == plan.Coverage:
		return 100 - 100*f.Level, true
	}
	return 100 * f.Level, f.Measure == plan.Rejection || f.Measure == aggregate.SizeAdjusted
}

// horizontal picks the parameter that leads away from the null if there is
// one, and else that which gives the longest curves, a number before a name.
func (b *builder) horizontal(figures []aggregate.Figure) (int, error) {
	p := b.study.Plan
	switch {
	case slices.Contains(p.Axes, b.X):
		return slices.Index(p.Axes, b.X), nil
	case b.X == "quantity":
		return alongQuantities, nil
	case b.X != "":
		known := append(slices.Clone(p.Axes), "quantity")
		return 0, aggregate.Refusef("--x: %w", setting.Unknown("parameter", b.X, known))
	}
	best, most := alongMeasures, 0
	if len(b.scale(alongQuantities, figures).categories) > 1 {
		best = alongQuantities
	}
	for axis := range p.Axes {
		x := b.scale(axis, figures)
		length := b.longestCurve(x, figures)
		if length < 2 {
			continue
		}
		merit := 2 * length
		if x.categories == nil {
			merit += 3
		}
		if b.leavesNull(axis, figures) {
			merit += 2 * len(p.Cells)
		}
		if merit >= most {
			best, most = axis, merit
		}
	}
	return best, nil
}

// longestCurve is the most cells that share a panel along a scale.
func (b *builder) longestCurve(x scale, figures []aggregate.Figure) (longest int) {
	lengths, seen := map[string]int{}, map[int]bool{}
	for _, f := range figures {
		if !seen[f.Cell] {
			seen[f.Cell] = true
			title := b.title(f.Cell, "", x.axes()...)
			lengths[title]++
			longest = max(longest, lengths[title])
		}
	}
	return longest
}

// leavesNull reports whether some cell differs from its null cell in an axis.
func (b *builder) leavesNull(axis int, figures []aggregate.Figure) bool {
	cells := b.study.Plan.Cells
	return slices.ContainsFunc(figures, func(f aggregate.Figure) bool {
		c := cells[f.Cell]
		return c.Null != plan.NoNull && cells[c.Null].Values[axis] != c.Values[axis]
	})
}

// scale places figures on the horizontal axis.
type scale struct {
	axis int
	// carried are the other parameters that move along it.
	carried    []int
	label      string
	categories []string
	position   func(aggregate.Figure) float64
}

// axes lists the parameters that vary within a panel.
func (x scale) axes() []int { return append([]int{x.axis}, x.carried...) }

func (b *builder) scale(axis int, figures []aggregate.Figure) scale {
	s := scale{axis: axis}
	if axis == alongQuantities {
		s.label = "quantity"
	} else if axis >= 0 {
		s.label, s.carried = b.study.Plan.Axes[axis], b.carriedBy(axis, figures)
	}
	positions, numeric := map[string]float64{}, true
	for _, f := range figures {
		text := b.valueAlong(axis, f)
		_, seen := positions[text]
		if !seen {
			value, err := strconv.ParseFloat(text, 64)
			numeric = numeric && err == nil && !math.IsInf(value, 0) && !math.IsNaN(value)
			positions[text] = value
			s.categories = append(s.categories, text)
		}
	}
	if numeric && len(positions) > 1 {
		s.categories = nil
	}
	for i, name := range s.categories {
		positions[name] = float64(i)
	}
	s.position = func(f aggregate.Figure) float64 { return positions[b.valueAlong(axis, f)] }
	return s
}

// valueAlong is the text that places a figure on an axis.
func (b *builder) valueAlong(axis int, f aggregate.Figure) string {
	switch {
	case axis >= 0:
		return b.study.Plan.Cells[f.Cell].Values[axis]
	case axis == alongQuantities:
		return f.Quantity
	case f.Kind == plan.Choice:
		return string(f.Measure)
	}
	return ""
}

// carriedBy lists the parameters that vary, and have one value at each value of an axis. Panels of their own would
// cut a curve along that axis into pieces.
func (b *builder) carriedBy(axis int, figures []aggregate.Figure) []int {
	var carried []int
	for other := range b.study.Plan.Axes {
		valueAt := map[string]string{}
		follows, varies := other != axis, false
		for _, f := range figures {
			position, value := b.valueAlong(axis, f), b.valueAlong(other, f)
			before, seen := valueAt[position]
			follows = follows && (!seen || before == value)
			varies = varies || value != b.valueAlong(other, figures[0])
			valueAt[position] = value
		}
		if follows && varies {
			carried = append(carried, other)
		}
	}
	return carried
}
