package chart

import (
	"cmp"
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Two panels side by side fill the text block of a paper.
const (
	panelWidth  = 3.3 * vg.Inch
	panelHeight = 2.7 * vg.Inch
	margin      = vg.Length(6)
	lineHeight  = vg.Length(12)
)

func lettering(size vg.Length) text.Style {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: color.Black, Font: sans, YAlign: draw.YTop, Handler: plot.DefaultTextHandler}
}

// wrapped breaks a text into lines of at most that width.
func wrapped(paragraph string, style text.Style, width vg.Length) string {
	var lines []string
	for _, word := range strings.Fields(paragraph) {
		last := len(lines) - 1
		if last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}

func heightOf(lines string, style text.Style) vg.Length {
	if lines == "" {
		return 0
	}
	return style.Height(lines) + margin/2
}

// key is one item of the legend, at its place from the legend's top left corner.
type key struct {
	// method is empty for the symbol of published values.
	method, label string
	offset        vg.Point
}

const sampleWidth = vg.Length(24)

// legend flows the keys into lines of at most that width.
func (c *Chart) legend(width vg.Length) (keys []key, height vg.Length) {
	shown, printed := map[string]bool{}, false
	for _, p := range c.panels {
		for _, one := range p.curves {
			shown[one.method], printed = true, printed || len(one.printed) > 0
		}
	}
	for _, method := range c.methods {
		if shown[method] {
			keys = append(keys, key{method: method, label: method})
		}
	}
	if printed {
		keys = append(keys, key{label: "open symbols: published"})
	}
	var next vg.Point
	for i, k := range keys {
		room := sampleWidth + 4 + lettering(8.5).Width(k.label)
		if next.X > 0 && next.X+room > width {
			next = vg.Point{Y: next.Y - lineHeight}
		}
		keys[i].offset = next
		next.X += room + 14
	}
	return keys, lineHeight - next.Y
}

// PageColumns says how many of a chart's panels stand side by side on a wide web page.
func PageColumns(panels int) int {
	switch panels {
	case 1:
		return 1
	case 2, 4:
		return 2
	}
	return 3
}

// Enlarge sizes the panels for a web page with so many columns, and reports whether that is larger than usual.
// Lettering and symbols keep their size, so the curves gain the room.
func (c *Chart) Enlarge(columns int) bool {
	switch columns {
	case 1:
		c.size = vg.Point{X: 3 * panelWidth, Y: 1.8 * panelHeight}
	case 2:
		c.size = vg.Point{X: 1.5 * panelWidth, Y: 1.3 * panelHeight}
	default:
		return false
	}
	return true
}

// Write draws the chart: its title, the panels, the legend, and then the remarks.
func (c *Chart) Write(w io.Writer, format Format) error {
	columns := min(len(c.panels), 2)
	if len(c.panels) == 3 || len(c.panels) > 4 {
		columns = 3
	}
	if c.columns > 0 {
		columns = c.columns
	}
	rows := (len(c.panels) + columns - 1) / columns
	size := vg.Point{X: panelWidth, Y: panelHeight}
	if len(c.panels) == 1 && c.Title != "" {
		size = size.Scale(1.4)
	}
	size = cmp.Or(c.size, size)
	width := vg.Length(columns) * size.X
	title := wrapped(c.Title, lettering(11), width)
	remarks := wrapped(strings.Join(slices.Concat(c.Warnings, c.Remarks), " "), lettering(8), width)
	keys, legendHeight := c.legend(width)
	top, foot := margin+heightOf(title, lettering(11)), margin+heightOf(remarks, lettering(8))
	height := top + vg.Length(rows)*size.Y + margin + legendHeight + foot

	canvas := format.canvas(width+2*margin, height)
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page.FillText(lettering(11), vg.Point{X: margin, Y: height - margin}, title)
	for i, p := range c.panels {
		corner := vg.Point{X: margin + vg.Length(i%columns)*size.X, Y: height - top - vg.Length(i/columns+1)*size.Y}
		opposite := corner.Add(size).Sub(vg.Point{X: 2 * margin, Y: margin})
		tile := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Min: corner, Max: opposite}}
		drawing{p, c.methods}.plot(tile.Size()).Draw(tile)
	}
	for _, k := range keys {
		start := k.offset.Add(vg.Point{X: margin, Y: foot + legendHeight - lineHeight/2})
		middle, style := start.Add(vg.Point{X: sampleWidth / 2}), lettering(8.5)
		if k.method == "" {
			lookOf(0).published(page, middle.Add(vg.Point{X: sampleWidth / 3}), publishedRadius)
		} else {
			l := lookOf(slices.Index(c.methods, k.method))
			page.StrokeLine2(l.line(), start.X, start.Y, start.X+sampleWidth, start.Y)
			l.simulated(page, middle)
		}
		style.YAlign = draw.YCenter
		page.FillText(style, start.Add(vg.Point{X: sampleWidth + 4}), k.label)
	}
	page.FillText(lettering(8), vg.Point{X: margin, Y: foot - margin/2}, remarks)
	_, err := canvas.WriteTo(w)
	return err
}
