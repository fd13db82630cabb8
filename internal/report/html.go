package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"errors"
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

type pagePanel struct {
	Title  string
	Source template.URL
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
		c, err := chart.New(p.study, chart.Request{Kind: kind, Query: p.options.Query, NoPublished: p.options.NoPublished})
		if _, inapplicable := errors.AsType[aggregate.RequestError](err); inapplicable {
			continue
		} else if err != nil {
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
	for title, single := range c.Panels() {
		var image bytes.Buffer
		if err := single.Write(&image, chart.SVG); err != nil {
			return figure, err
		}
		source := "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(image.Bytes())
		figure.Panels = append(figure.Panels, pagePanel{title, template.URL(source)})
	}
	return figure, nil
}

// Alarming reports whether the entry shows a disagreement with the print.
func (e entry) Alarming() bool {
	return e.Verdict == markDisagrees || strings.EqualFold(e.Value, string(compare.Disagrees))
}
