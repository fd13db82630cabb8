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
	if isRejection := func(f aggregate.Figure) bool { return f.Measure == plan.Rejection }; len(b.Measures)+len(b.Quantiles) == 0 && slices.ContainsFunc(figures, isRejection) {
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
	type key struct {
		panel, measure, method string
	}
	var order []key
	curves, panels := map[key]*curve{}, map[key]panel{}
	for _, f := range figures {
		p := panel{title: b.title(f.Cell, axis, f.Quantity), xLabel: x.label, yLabel: f.Describe(), categories: x.categories}
		if axis == alongQuantities {
			p.title = b.title(f.Cell, axis, "")
		} else if axis == alongMeasures && f.Kind == plan.Choice {
			p.yLabel = "Share, in percent"
		}
		p.percent, p.unitless = f.Share && b.Minus == "", f.Share
		position := x.position(f)
		if level, ok := b.guideFor(f); ok {
			p.guide = []point{at(position, level)}
		}
		k := key{p.title, p.yLabel, f.Method}
		if curves[k] == nil {
			order, curves[k], panels[k] = append(order, k), &curve{method: f.Method}, p
		}
		curves[k].points = append(curves[k].points, banded(position, f))
		if value, ok := b.printed[f.Key]; ok {
			curves[k].printed = append(curves[k].printed, at(position, value))
		}
	}
	for _, k := range order {
		if p := b.panel(panels[k]); p != nil {
			p.add(*curves[k])
		}
		if !slices.Contains(b.methods, k.method) {
			b.methods = append(b.methods, k.method)
		}
	}
	b.drawn, b.Warnings = b.subjects, found.Omitted
	b.Title = "Simulated figures"
	if !slices.ContainsFunc(figures, func(f aggregate.Figure) bool { return f.Measure != figures[0].Measure }) {
		b.Title = strings.TrimSuffix(aggregate.Figure{Key: aggregate.Key{Measure: figures[0].Measure}, Kind: figures[0].Kind, Share: figures[0].Share, Paired: figures[0].Paired}.Describe(), ", in percent")
	}
	if x.label != "" {
		b.Title += " by " + x.label
	}
	b.Remarks = []string{"Bands and bars are pointwise 95% Monte Carlo intervals."}
	return nil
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
// one, and else that with the most values, a number before a name.
func (b *builder) horizontal(figures []aggregate.Figure) (int, error) {
	p := b.study.Plan
	if axis := slices.Index(p.Axes, b.X); axis >= 0 {
		return axis, nil
	} else if b.X == "quantity" {
		return alongQuantities, nil
	} else if b.X != "" {
		return 0, aggregate.Refusef("--x: %w", setting.Unknown("parameter", b.X, append(slices.Clone(p.Axes), "quantity")))
	}
	best, most := alongMeasures, 0
	if len(b.scale(alongQuantities, figures).categories) > 1 {
		best = alongQuantities
	}
	for axis := range p.Axes {
		x := b.scale(axis, figures)
		if x.distinct < 2 {
			continue
		}
		merit := 2 * x.distinct
		if x.categories == nil {
			merit += 3
		}
		if slices.ContainsFunc(figures, func(f aggregate.Figure) bool {
			c := p.Cells[f.Cell]
			return c.Null != plan.NoNull && p.Cells[c.Null].Values[axis] != c.Values[axis]
		}) {
			merit += 2 * len(p.Cells)
		}
		if merit >= most {
			best, most = axis, merit
		}
	}
	return best, nil
}

// scale places figures on the horizontal axis.
type scale struct {
	label      string
	distinct   int
	categories []string
	position   func(aggregate.Figure) float64
}

func (b *builder) scale(axis int, figures []aggregate.Figure) scale {
	var s scale
	text := func(f aggregate.Figure) string {
		if f.Kind == plan.Choice {
			return string(f.Measure)
		}
		return ""
	}
	if axis == alongQuantities {
		s.label, text = "quantity", func(f aggregate.Figure) string { return f.Quantity }
	} else if axis >= 0 {
		s.label, text = b.study.Plan.Axes[axis], func(f aggregate.Figure) string { return b.study.Plan.Cells[f.Cell].Values[axis] }
	}
	positions, numeric := map[string]float64{}, true
	for _, f := range figures {
		if _, seen := positions[text(f)]; !seen {
			value, err := strconv.ParseFloat(text(f), 64)
			numeric = numeric && err == nil && !math.IsInf(value, 0) && !math.IsNaN(value)
			positions[text(f)], s.categories = value, append(s.categories, text(f))
		}
	}
	if s.distinct = len(positions); numeric && s.distinct > 1 {
		s.categories = nil
	}
	for i, name := range s.categories {
		positions[name] = float64(i)
	}
	s.position = func(f aggregate.Figure) float64 { return positions[text(f)] }
	return s
}
