package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report/chart"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
	"minus": func(text string) string { return strings.ReplaceAll(text, "-", "−") },
	"last":  func(i int, lines [][]span) bool { return i == len(lines)-1 },
}).Parse(pageSource))

// page is all that the HTML file shows.
type page struct {
	Report     document
	Figures    []pageFigure
	Comparison *document
	// Study gives the study's text and the build that ran it.
	Study *plan.Plan
}

type pageFigure struct {
	Title, Caption string
	// Panels are separate images, so that they flow to the width of the page.
	Panels []pagePanel
}

// Columns counts the panels in a row of a wide page.
func (f pageFigure) Columns() int { return chart.PageColumns(len(f.Panels)) }

type pagePanel struct {
	Title  string
	Source template.URL
	// Wide is drawn larger, for a panel that has more than a third of a wide page. A phone gets Source, whose
	// lettering stays legible.
	Wide template.Srcset
}

func (p *paper) writeHTML(out *bytes.Buffer, d document) error {
	all := page{Report: d, Study: p.study.Plan}
	if p.comparison != nil {
		compared, err := p.comparison.document(p.options.room())
		if err != nil {
			return err
		}
		all.Comparison = &compared
	}
	for _, kind := range chart.Suited(p.study.Plan) {
		request := chart.Request{Kind: kind, Query: p.options.Query, NoPublished: p.options.NoPublished}
		c, err := chart.New(p.study, request)
		if aggregate.IsRefusal(err) {
			continue
		}
		if err != nil {
			return err
		}
		figure, err := figureOf(c)
		if err != nil {
			return err
		}
		all.Figures = append(all.Figures, figure)
	}
	return pageTemplate.Execute(out, all)
}

// figureOf embeds the panels of a chart as images.
func figureOf(c *chart.Chart) (pageFigure, error) {
	figure := pageFigure{Title: c.Title, Caption: strings.Join(append(c.Warnings, c.Remarks...), " ")}
	var singles []*chart.Chart
	for title, single := range c.Panels() {
		source, err := dataURL(single)
		if err != nil {
			return figure, err
		}
		figure.Panels = append(figure.Panels, pagePanel{Title: title, Source: template.URL(source)})
		singles = append(singles, single)
	}
	for i, single := range singles {
		if !single.Enlarge(figure.Columns()) {
			break
		}
		source, err := dataURL(single)
		if err != nil {
			return figure, err
		}
		figure.Panels[i].Wide = template.Srcset(source)
	}
	return figure, nil
}

func dataURL(c *chart.Chart) (string, error) {
	var image bytes.Buffer
	err := c.Write(&image, chart.SVG)
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(image.Bytes()), err
}

// Alarming reports whether the entry shows a disagreement with the print.
func (e entry) Alarming() bool {
	return e.Verdict == markDisagrees || strings.EqualFold(e.Value, string(compare.Disagrees))
}
