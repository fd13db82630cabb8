package chart

import (
	"image/color"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/cointgrid/cointgrid/internal/aggregate"
)

// Format is a type of image file, named by its extension.
type Format string

// PNG has 200 dots to the inch.
const (
	SVG Format = "svg"
	PDF Format = "pdf"
	PNG Format = "png"
)

// FormatOf goes by the extension of a file's name.
func FormatOf(path string) (Format, error) {
	f := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if f != SVG && f != PDF && f != PNG {
		return "", aggregate.Refusef("--output: %s must end in .svg, .pdf or .png", path)
	}
	return f, nil
}

func (f Format) canvas(width, height vg.Length) vg.CanvasWriterTo {
	switch f {
	case PDF:
		return pdfCanvas{vgpdf.New(width, height)}
	case PNG:
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	}
	return svgCanvas{vgsvg.New(width, height)}
}

// pdfCanvas draws text beyond ASCII as outlines, since vgpdf would garble it.
type pdfCanvas struct{ *vgpdf.Canvas }

// SetColor undoes the multiplication by alpha, which vgpdf would apply twice.
func (c pdfCanvas) SetColor(paint color.Color) {
	plain, isPlain := paint.(color.NRGBA)
	if isPlain {
		paint = color.RGBA(plain)
	}
	c.Canvas.SetColor(paint)
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, text)
		return
	}
	const unitsPerEm = 1000
	place := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / 64 / unitsPerEm))
	}
	for _, r := range text {
		// A character that the font lacks gives glyph 0, an empty box.
		glyph, _ := face.Face.GlyphIndex(nil, r)
		segments, _ := face.Face.LoadGlyph(nil, glyph, fixed.I(unitsPerEm), nil)
		var path vg.Path
		var pen vg.Point
		for _, s := range segments {
			to := place(s.Args[0])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
				pen = to
			case sfnt.SegmentOpLineTo:
				path.Line(to)
				pen = to
			default:
				// TrueType's curves are quadratic, and PDF's are cubic.
				end := place(s.Args[1])
				path.CubeTo(pen.Add(to.Sub(pen).Scale(2.0/3)), end.Add(to.Sub(end).Scale(2.0/3)), end)
				pen = end
			}
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		at.X += face.Width(string(r))
	}
}

// svgCanvas names fonts of the same widths to fall back on, since few viewers have Liberation Sans.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var image strings.Builder
	if _, err := c.Canvas.WriteTo(&image); err != nil {
		return 0, err
	}
	const family, fallbacks = "font-family:Liberation Sans", ",Arial,Helvetica,sans-serif"
	n, err := io.WriteString(w, strings.ReplaceAll(image.String(), family+";", family+fallbacks+";"))
	return int64(n), err
}
