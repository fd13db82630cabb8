package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// look tells one method from another by colour, dashes and symbol at once, so
// that a chart can be read in grey and by the colour-blind.
type look struct {
	color  color.NRGBA
	dashes []vg.Length
	// A symbol is a regular polygon, turned by an angle.
	corners int
	turn    float64
}

// lookOf gives method i its look. The colours are those of Okabe and Ito (2008),
// less the yellow, which is faint on white.
func lookOf(i int) look {
	colors := []color.NRGBA{
		{0, 0, 0, 255}, {213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255},
		{204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	}
	dashes := [][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 2, 1.2, 2}, {2.8, 2.8}, {10, 2.5}}
	symbols := []struct {
		corners int
		turn    float64
	}{{24, 0}, {4, math.Pi / 4}, {3, math.Pi / 2}, {4, 0}, {3, -math.Pi / 2}}
	s := symbols[i%len(symbols)]
	return look{color: colors[i%len(colors)], dashes: dashes[i%len(dashes)], corners: s.corners, turn: s.turn}
}

func (l look) line() draw.LineStyle {
	return draw.LineStyle{Color: l.color, Width: 1.1, Dashes: l.dashes}
}

func (l look) tint() color.NRGBA { return color.NRGBA{l.color.R, l.color.G, l.color.B, 36} }

func (l look) outline(at vg.Point, radius vg.Length) vg.Path {
	// Symbols with few corners need a longer radius to look as large.
	radius *= 1 + 3/vg.Length(l.corners*l.corners)
	var path vg.Path
	for k := range l.corners {
		sin, cos := math.Sincos(l.turn + 2*math.Pi*float64(k)/float64(l.corners))
		corner := at.Add(vg.Point{X: radius * vg.Length(cos), Y: radius * vg.Length(sin)})
		if k == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	return path
}

// simulated draws a small solid symbol.
func (l look) simulated(c draw.Canvas, at vg.Point) {
	c.SetColor(l.color)
	c.Fill(l.outline(at, 2))
}

// publishedRadius is that of an open symbol which has room.
const publishedRadius = vg.Length(3.6)

// published draws a larger open one.
func (l look) published(c draw.Canvas, at vg.Point, radius vg.Length) {
	c.SetLineStyle(draw.LineStyle{Color: l.color, Width: 0.8 * radius / publishedRadius})
	c.Stroke(l.outline(at, radius))
}
