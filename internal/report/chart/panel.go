package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawing is a panel as gonum/plot draws it.
type drawing struct {
	panel
	methods []string
}

var briefly = strings.NewReplacer(", in percent", " (%)")

func (d drawing) plot(size vg.Point) *plot.Plot {
	p, width := plot.New(), size.X
	p.Title.Text, p.Title.TextStyle.Font = wrapped(d.title, lettering(9), width), lettering(9).Font
	p.X.Label.Text, p.Y.Label.Text = briefly.Replace(d.xLabel), wrapped(briefly.Replace(d.yLabel), lettering(9), 0.8*size.Y)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(9).Font, lettering(8).Font
		axis.Padding, axis.Tick.Length, axis.Tick.Marker, axis.Label.Padding = 0, 3, plot.TickerFunc(roundTicks), 3
	}
	if d.wholeX {
		p.X.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
			return slices.DeleteFunc(roundTicks(low, high), func(t plot.Tick) bool { return strings.Contains(t.Label, ".") })
		})
	}
	p.Title.Padding = 2
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 228}
	p.Add(grid, d)
	if d.categories != nil {
		p.X.Min, p.X.Max = -0.5, float64(len(d.categories))-0.5
		d.nameCategories(&p.X, width)
	}
	return p
}

// nameCategories slants the names if they are too long to stand side by side,
// and thins them if they are too many even so.
func (d drawing) nameCategories(axis *plot.Axis, width vg.Length) {
	const mostNames = 20
	step := 1 + (len(d.categories)-1)/mostNames
	var ticks plot.ConstantTicks
	for i := 0; i < len(d.categories); i += step {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: d.categories[i]})
		if style := &axis.Tick.Label; style.Width(d.categories[i]) > 0.75*width/vg.Length(len(d.categories)) {
			style.Rotation, style.XAlign, style.YAlign = math.Pi/4, draw.XRight, draw.YCenter
		}
	}
	axis.Tick.Marker = ticks
}

// roundTicks marks the multiples of a step of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) []plot.Tick {
	const most = 7
	unit := math.Pow10(int(math.Floor(math.Log10((high - low) / most))))
	step := unit
	for _, factor := range []float64{2, 5, 10} {
		if (high-low)/step > most {
			step = factor * unit
		}
	}
	var ticks []plot.Tick
	for k := range most + 1 {
		if value := (math.Ceil(low/step) + float64(k)) * step; value <= high {
			// Twelve digits hide the rounding of the product.
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64)
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(rounded, 'g', -1, 64)})
		}
	}
	return ticks
}

// DataRange leaves a margin, so that no symbol touches an axis.
func (d drawing) DataRange() (xMin, xMax, yMin, yMax float64) {
	if len(d.points()) == 0 {
		return 0, 1, 0, 1
	}
	widened := func(low, high float64) (float64, float64) {
		margin := max(0.04*high-0.04*low, 1e-6*math.Abs(high))
		if low == high {
			margin = cmp.Or(0.1*math.Abs(high), 1)
		}
		return low - margin, high + margin
	}
	xMin, xMax = widened(d.left, d.right)
	yMin, yMax = widened(d.bottom, d.top)
	return xMin, xMax, yMin, yMax
}

// Plot draws the bands first, so that none covers a line.
func (d drawing) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	trace := func(points []point, shift float64, y func(point) float64) []vg.Point {
		path := make([]vg.Point, len(points))
		for i, q := range points {
			path[i] = vg.Point{X: toX(q.x + shift), Y: toY(d.bounded(y(q)))}
		}
		return path
	}
	middle, low, high := func(q point) float64 { return q.y }, func(q point) float64 { return q.low }, func(q point) float64 { return q.high }
	band := func(points []point, fill color.Color) {
		if slices.ContainsFunc(points, func(q point) bool { return q.low < q.high }) {
			back := trace(points, 0, high)
			slices.Reverse(back)
			c.FillPolygon(fill, append(trace(points, 0, low), back...))
		}
	}
	guide := d.guide
	if len(guide) == 1 {
		guide = []point{at(p.X.Min, guide[0].y), at(p.X.Max, guide[0].y)}
	}
	band(guide, color.NRGBA{A: 30})
	c.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 120}, Width: 0.6}, trace(guide, 0, middle))
	joined := func(one curve) bool { return d.categories == nil && len(one.points) > 1 && !one.apart }
	for _, one := range d.curves {
		if joined(one) {
			band(one.points, lookOf(slices.Index(d.methods, one.method)).tint())
		}
	}
	for i, one := range d.curves {
		l, shift := lookOf(slices.Index(d.methods, one.method)), 0.0
		if n := float64(len(d.curves)); d.categories != nil {
			shift = 0.7 * (float64(i) - (n-1)/2) / n
		}
		line := trace(one.points, shift, middle)
		if joined(one) {
			c.StrokeLines(l.line(), line)
		} else {
			tops := trace(one.points, shift, high)
			for k, bottom := range trace(one.points, shift, low) {
				c.StrokeLines(draw.LineStyle{Color: l.color, Width: 0.8}, []vg.Point{bottom, tops[k]})
			}
		}
		// A dense curve has a symbol every so often, each curve's at other places.
		every := (c.Max.X - c.Min.X) / 5
		next := line[0].X + every*vg.Length(i+1)/vg.Length(len(d.curves)+1)
		for _, position := range line {
			if !one.bare && (!one.dense || !joined(one) || position.X >= next) {
				l.simulated(c, position)
				next = max(next+every, position.X+every/2)
			}
		}
		for _, position := range trace(one.printed, shift, middle) {
			l.published(c, position)
		}
	}
}
