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
	p.X.Label.Text = briefly.Replace(d.xLabel)
	p.Y.Label.Text = wrapped(briefly.Replace(d.yLabel), lettering(9), 0.8*size.Y)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(9).Font, lettering(8).Font
		axis.Padding, axis.Tick.Length, axis.Tick.Marker, axis.Label.Padding = 0, 3, plot.TickerFunc(roundTicks), 3
	}
	if d.wholeX {
		p.X.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
			isFraction := func(t plot.Tick) bool { return strings.Contains(t.Label, ".") }
			return slices.DeleteFunc(roundTicks(low, high), isFraction)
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
		style := &axis.Tick.Label
		if style.Width(d.categories[i]) > 0.75*width/vg.Length(len(d.categories)) {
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
		value := (math.Ceil(low/step) + float64(k)) * step
		if value <= high {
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

// Plot draws the bands first and the lines last, so that nothing covers a line.
func (d drawing) Plot(c draw.Canvas, p *plot.Plot) {
	s := sheet{Canvas: c, drawing: d}
	s.toX, s.toY = p.Transforms(&c)
	guide := d.guide
	if len(guide) == 1 {
		guide = []point{at(p.X.Min, guide[0].y), at(p.X.Max, guide[0].y)}
	}
	s.band(guide, color.NRGBA{A: 30})
	s.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 120}, Width: 0.6}, s.trace(guide, 0, middleOf))
	for _, one := range d.curves {
		if d.isJoined(one) {
			s.band(one.points, d.lookOf(one).tint())
		}
	}
	radius := s.publishedRadius()
	for i, one := range d.curves {
		for _, position := range s.trace(one.printed, d.shift(i), middleOf) {
			d.lookOf(one).published(c, position, radius)
		}
	}
	for i := range d.curves {
		s.curve(i)
	}
}

func (d drawing) lookOf(one curve) look { return lookOf(slices.Index(d.methods, one.method)) }

// isJoined reports whether a curve is a line with a band, and not points with bars.
func (d drawing) isJoined(one curve) bool {
	return d.categories == nil && len(one.points) > 1 && !one.apart
}

// shift sets curve i beside the others within a category.
func (d drawing) shift(i int) float64 {
	if d.categories == nil {
		return 0
	}
	n := float64(len(d.curves))
	return 0.7 * (float64(i) - (n-1)/2) / n
}

// sheet is a drawing on its canvas.
type sheet struct {
	draw.Canvas
	drawing
	toX, toY func(float64) vg.Length
}

func middleOf(q point) float64 { return q.y }
func lowOf(q point) float64    { return q.low }
func highOf(q point) float64   { return q.high }

// trace places points on the canvas.
func (s sheet) trace(points []point, shift float64, y func(point) float64) []vg.Point {
	path := make([]vg.Point, len(points))
	for i, q := range points {
		path[i] = vg.Point{X: s.toX(q.x + shift), Y: s.toY(s.bounded(y(q)))}
	}
	return path
}

func (s sheet) band(points []point, fill color.Color) {
	if slices.ContainsFunc(points, func(q point) bool { return q.low < q.high }) {
		back := s.trace(points, 0, highOf)
		slices.Reverse(back)
		s.FillPolygon(fill, append(s.trace(points, 0, lowOf), back...))
	}
}

// publishedRadius shrinks the open symbols of a crowded panel, so that they cover about 3% of it at most.
func (s sheet) publishedRadius() vg.Length {
	const covered, smallest = 0.03, 2
	symbols := 1
	for _, one := range s.curves {
		symbols += len(one.printed)
	}
	area := float64(s.Size().X * s.Size().Y)
	radius := vg.Length(math.Sqrt(covered * area / (math.Pi * float64(symbols))))
	return min(max(radius, smallest), publishedRadius)
}

// curve draws the line or the bars of curve i, and its symbols.
func (s sheet) curve(i int) {
	one, l := s.curves[i], s.lookOf(s.curves[i])
	line := s.trace(one.points, s.shift(i), middleOf)
	if !s.isJoined(one) {
		tops := s.trace(one.points, s.shift(i), highOf)
		for k, bottom := range s.trace(one.points, s.shift(i), lowOf) {
			s.StrokeLines(draw.LineStyle{Color: l.color, Width: 0.8}, []vg.Point{bottom, tops[k]})
			l.simulated(s.Canvas, line[k])
		}
		return
	}
	s.StrokeLines(l.line(), line)
	if one.bare {
		return
	}
	for _, position := range s.symbolPlaces(i, line) {
		l.simulated(s.Canvas, position)
	}
}

// symbolPlaces leaves out the symbols of curve i that would touch. A dense curve has a few, at other places than
// the other curves.
func (s sheet) symbolPlaces(i int, line []vg.Point) []vg.Point {
	const closest = 7
	every := s.Size().X / 5
	next := line[0].X + every*vg.Length(i+1)/vg.Length(len(s.curves)+1)
	var places []vg.Point
	last := vg.Point{X: line[0].X - 2*closest}
	for _, position := range line {
		step := position.Sub(last)
		if s.curves[i].dense && position.X < next || step.Dot(step) < closest*closest {
			continue
		}
		places = append(places, position)
		last, next = position, max(next+every, position.X+every/2)
	}
	return places
}
