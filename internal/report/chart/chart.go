// Package chart draws a study's figures with gonum/plot. Each kind of chart is
// one file that turns figures into curves; drawing is common to all.
package chart

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

// Kind is a sort of chart.
type Kind string

// Discrepancy and SizePower are the plots of Davidson and MacKinnon (1998).
const (
	Power       Kind = "power"
	Discrepancy Kind = "discrepancy"
	SizePower   Kind = "size-power"
	QQ          Kind = "qq"
)

// Request asks for a chart. Only Kind is needed.
type Request struct {
	Kind Kind
	// Query's scope applies to every kind, and the rest of it to Power.
	aggregate.Query
	// X is the parameter on the horizontal axis of Power, or "quantity".
	X string
	// MaxLevel ends the horizontal axis of Discrepancy and SizePower.
	MaxLevel *float64
	// DF sets the statistics of QQ against a chi-square distribution.
	DF          *float64
	NoPublished bool
}

// Validate refuses settings that are out of range, or that the kind would ignore.
func (r Request) Validate() error {
	switch {
	case r.Kind != Power && (r.X != "" || r.Minus != "" || len(r.Measures)+len(r.Levels)+len(r.Quantiles) > 0):
		return aggregate.Refusef("--x, --measure, --level, --quantile and --minus apply to --kind power only")
	case r.MaxLevel != nil && r.Kind != Discrepancy && r.Kind != SizePower:
		return aggregate.Refusef("--max-level applies to --kind discrepancy and size-power only")
	case r.DF != nil && r.Kind != QQ:
		return aggregate.Refusef("--df applies to --kind qq only")
	case r.MaxLevel != nil && !(*r.MaxLevel >= 0.002 && *r.MaxLevel <= 1):
		return aggregate.Refusef("--max-level must lie between 0.002 and 1, and %v does not; write 25%% as 0.25",
			*r.MaxLevel)
	case r.DF != nil && !(*r.DF >= 1 && *r.DF <= 10000):
		return aggregate.Refusef("--df must lie between 1 and 10,000, and %v does not", *r.DF)
	}
	return nil
}

// Chart is a grid of panels with one legend.
type Chart struct {
	Title string
	// Remarks say how to read the chart. Warnings say what it leaves out or
	// had to assume; they are printed on it too.
	Remarks, Warnings []string

	panels []panel
	// columns counts the panels in a row, or is 0 to fit the page.
	columns int
	// size is that of a panel, or zero for the usual one.
	size vg.Point
	// methods has the study's methods in order, which gives each its look in every chart.
	methods []string
}

type panel struct {
	title, xLabel, yLabel string
	// categories name the positions 0, 1, ... of an axis that has no scale.
	categories []string
	curves     []curve
	// guide is what an exact procedure would give, with the band that chance allows it.
	guide []point
	// wholeX marks whole numbers only on the horizontal axis.
	wholeX bool
	// percent keeps the vertical axis within 0 and 100.
	percent bool
	// unitless panels with one label have one vertical axis, so that they can be compared.
	unitless bool
	// The axes must reach these values.
	left, right, bottom, top float64
}

// curve is one method in one panel.
type curve struct {
	method string
	points []point
	// dense curves are lines with a few symbols; the others have one at each point.
	dense bool
	// A bare curve is a line without symbols. The points of one that is apart have bars, and no line.
	bare, apart bool
	// printed are the published values.
	printed []point
}

// point has a band from low to high.
type point struct{ x, y, low, high float64 }

func at(x, y float64) point { return point{x: x, y: y, low: y, high: y} }

// banded surrounds a figure by its 95% interval.
func banded(x float64, f aggregate.Figure) point {
	if math.IsNaN(f.SE) {
		return at(x, f.Value)
	}
	return point{x: x, y: f.Value, low: f.Value - aggregate.Z95*f.SE, high: f.Value + aggregate.Z95*f.SE}
}

// maxPanels keeps a chart legible on one page.
const maxPanels = 12

// builder holds what the kinds of chart have in common.
type builder struct {
	*Chart
	Request
	study    *aggregate.Study
	subjects []aggregate.Subject
	printed  map[aggregate.Key]float64
	// drawn has the methods and cells that are shown, and dropped the titles of panels that are not.
	drawn   []aggregate.Subject
	dropped map[string]bool
}

// New computes the chart for a valid request.
// It returns an [aggregate.RequestError] if the study has nothing to draw.
func New(s *aggregate.Study, r Request) (*Chart, error) {
	subjects, err := s.Subjects(r.Scope)
	if err != nil {
		return nil, err
	}
	b := &builder{
		Chart: &Chart{}, Request: r, study: s, subjects: subjects,
		printed: map[aggregate.Key]float64{}, dropped: map[string]bool{},
	}
	if err := b.readPrinted(); err != nil {
		return nil, err
	}
	for _, c := range s.Plan.Cells {
		for _, m := range c.Methods {
			if !slices.Contains(b.methods, m.Name) {
				b.methods = append(b.methods, m.Name)
			}
		}
	}
	kinds := map[Kind]func() error{Power: b.power, Discrepancy: b.discrepancy, SizePower: b.sizePower, QQ: b.qq}
	build := kinds[r.Kind]
	if build == nil {
		return nil, aggregate.Refusef("unknown kind of plot %q", r.Kind)
	}
	if err := build(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(b.panels, func(p panel) bool { return len(p.curves) > 0 }) {
		return nil, aggregate.Refusef("there is nothing to plot: the store has too few replications that did not fail")
	}
	b.setRanges()
	return b.Chart, b.warn()
}

func (b *builder) readPrinted() error {
	if b.NoPublished || b.Minus != "" {
		return nil
	}
	judged, err := compare.Against(b.study, b.study.Plan.Published)
	if err != nil {
		return err
	}
	for _, r := range judged.Rows {
		if r.Figure != nil {
			b.printed[r.Figure.Key] = r.Printed.Value
		}
	}
	return nil
}

// printedOf lists the published values of one measure of a quantity, by ascending level.
func (b *builder) printedOf(subject aggregate.Subject, quantity int, measure plan.Measure) []aggregate.Key {
	var keys []aggregate.Key
	name := subject.Method.Quantities[quantity].Name
	wanted := aggregate.Key{Cell: subject.Cell, Method: subject.Method.Name, Quantity: name, Measure: measure}
	for key := range b.printed {
		wanted.Level = key.Level
		if key == wanted {
			keys = append(keys, key)
		}
	}
	slices.SortFunc(keys, func(a, b aggregate.Key) int { return cmp.Compare(a.Level, b.Level) })
	return keys
}

func (c *Chart) setRanges() {
	for i := range c.panels {
		p := &c.panels[i]
		p.left, p.right, p.bottom, p.top = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
		for k, other := range c.panels {
			for _, q := range other.points() {
				if other.xLabel == p.xLabel {
					p.left, p.right = min(p.left, q.x), max(p.right, q.x)
				}
				if k == i || p.unitless && other.yLabel == p.yLabel {
					p.bottom, p.top = min(p.bottom, p.bounded(q.low)), max(p.top, p.bounded(q.high))
				}
			}
		}
		if p.percent && p.bottom < 50 {
			p.bottom = 0
		}
	}
}

func (p panel) points() []point {
	points := slices.Clone(p.guide)
	for _, c := range p.curves {
		points = slices.Concat(points, c.points, c.printed)
	}
	return points
}

func (p panel) bounded(y float64) float64 {
	if p.percent {
		return min(max(y, 0), 100)
	}
	return y
}

func (b *builder) warn() error {
	var failed, missing bool
	for _, subject := range b.drawn {
		p, err := b.study.Progress(subject.Cell, subject.Method)
		if err != nil {
			return err
		}
		failed, missing = failed || p.Failed > 0, missing || p.Missing() > 0
	}
	if missing {
		b.Warnings = slices.Insert(b.Warnings, 0, "UNFINISHED: some replications are missing.")
	}
	if failed {
		b.Warnings = append(b.Warnings, "Failed replications are left out; 'coordinator report' lists them.")
	}
	if len(b.dropped) > 0 {
		const warning = "Only the first %d of %d panels are drawn; choose others with --only or --quantities."
		b.Warnings = append(b.Warnings, fmt.Sprintf(warning, maxPanels, maxPanels+len(b.dropped)))
	}
	return nil
}

// panel finds or adds the panel with the titles of p. It returns nil once there are too many.
func (b *builder) panel(p panel) *panel {
	i := slices.IndexFunc(b.panels, func(o panel) bool { return o.title == p.title && o.yLabel == p.yLabel })
	if i < 0 {
		if len(b.panels) == maxPanels {
			b.dropped[p.title+"\x00"+p.yLabel] = true
			return nil
		}
		i, b.panels = len(b.panels), append(b.panels, p)
	}
	return &b.panels[i]
}

// add puts a curve in a panel, without the points that have no place on it.
func (p *panel) add(c curve) {
	infinite := func(q point) bool {
		sum := q.x + q.low + q.high
		return math.IsNaN(sum) || math.IsInf(sum, 0)
	}
	c.points, c.printed = slices.DeleteFunc(c.points, infinite), slices.DeleteFunc(c.printed, infinite)
	slices.SortStableFunc(c.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	if len(c.points) > 0 {
		p.curves = append(p.curves, c)
	}
}

// title names a cell without some of its axes, and a quantity.
func (b *builder) title(cell int, quantity string, without ...int) string {
	var parts []string
	for axis, name := range b.study.Plan.Axes {
		if !slices.Contains(without, axis) {
			parts = append(parts, name+"="+b.study.Plan.Cells[cell].Values[axis])
		}
	}
	if quantity != "" {
		parts = append(parts, quantity)
	}
	return strings.Join(parts, ", ")
}

// quantities yields those in the scope that are of the given kinds.
func (b *builder) quantities(kinds ...plan.Kind) iter.Seq2[aggregate.Subject, int] {
	return func(yield func(aggregate.Subject, int) bool) {
		for _, subject := range b.subjects {
			for i, q := range subject.Method.Quantities {
				if slices.Contains(kinds, q.Kind) && b.Includes(q) && !yield(subject, i) {
					return
				}
			}
		}
	}
}

// answerable keeps the questions at those levels that the store can answer, and
// gives the obstacle to the last that it cannot.
func (b *builder) answerable(
	subject aggregate.Subject, quantity int, measure plan.Measure, levels []float64,
) (questions []aggregate.Question, obstacle string) {
	for _, level := range levels {
		ask := aggregate.Question{Quantity: quantity, Measure: measure, Level: level}
		why := b.study.Obstacle(subject.Cell, subject.Method, ask)
		if why != "" {
			obstacle = subject.Method.Name + ": " + why
		} else {
			questions = append(questions, ask)
		}
	}
	return questions, obstacle
}

// Panels yields each panel with its title, as a chart of its own without headings.
func (c *Chart) Panels() iter.Seq2[string, *Chart] {
	return func(yield func(string, *Chart) bool) {
		for i, p := range c.panels {
			title := strings.TrimPrefix(p.title+", "+p.yLabel, ", ")
			if !yield(title, &Chart{panels: c.panels[i : i+1], methods: c.methods}) {
				return
			}
		}
	}
}

// Suited lists the kinds of chart that are worth showing unasked.
func Suited(p *plan.Plan) []Kind {
	var sizes, powers bool
	for i, c := range p.Cells {
		sizes, powers = sizes || c.Null == i, powers || c.Null != i && c.Null != plan.NoNull
	}
	kinds := []Kind{Power}
	if sizes {
		kinds = append(kinds, Discrepancy)
	}
	if powers {
		kinds = append(kinds, SizePower)
	}
	return append(kinds, QQ)
}
