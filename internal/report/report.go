package report

import (
	"bytes"
	"io"
	"math"
	"os"
	"strconv"

	"golang.org/x/term"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Format is a way to write a report.
type Format string

// Table is text for a terminal. CSV and JSON carry every digit.
const (
	Table    Format = "table"
	CSV      Format = "csv"
	JSON     Format = "json"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	HTML     Format = "html"
)

// Style says how a report is written.
type Style struct {
	Format Format
	// Width bounds the lines of a Table, in characters.
	Width int
	// Standalone makes LaTeX a whole document, and not tables to \input.
	Standalone bool
}

// room is the width in characters that a table may take.
func (s Style) room() int {
	switch s.Format {
	case Table:
		return s.Width
	case LaTeX:
		return latexWidth
	}
	return math.MaxInt
}

// Options say what a report shows. The zero value gives the study's usual figures.
type Options struct {
	aggregate.Query
	Style
	// Rows and Columns name grid parameters, or method, quantity, measure and level.
	Rows, Columns []string
	// Decimals replaces the digits that the standard errors support.
	Decimals    *int
	NoPublished bool
}

// Summary writes a study's usual tables for a terminal. A run of 0 is the
// definition that was run last.
func Summary(w io.Writer, results plan.Results, run int) error {
	s, err := aggregate.Open(results, run)
	if err != nil {
		return err
	}
	_, err = Write(w, s, Options{Style: Style{Format: Table, Width: Width(w)}})
	return err
}

// Width is that of the terminal behind w, else $COLUMNS, else 120.
func Width(w io.Writer) int {
	file, isFile := w.(*os.File)
	if isFile {
		width, _, err := term.GetSize(int(file.Fd()))
		if err == nil && width > 0 {
			return width
		}
	}
	width, err := strconv.Atoi(os.Getenv("COLUMNS"))
	if err == nil && width > 0 {
		return width
	}
	return 120
}

// Write writes a report, or nothing if it fails. The warnings are what the
// reader must be told and the format has no place for.
func Write(w io.Writer, s *aggregate.Study, o Options) (warnings []string, err error) {
	if o.Decimals != nil && (*o.Decimals < 0 || *o.Decimals > 17) {
		return nil, aggregate.Refusef("--decimals must lie between 0 and 17, and %d does not", *o.Decimals)
	}
	p, err := newPaper(s, o)
	if err != nil {
		return nil, err
	}
	d, err := p.document()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	switch o.Format {
	case CSV:
		p.writeCSV(&out)
		warnings = p.warnings(d)
	case JSON:
		err = p.writeJSON(&out)
	case HTML:
		err = p.writeHTML(&out, d)
	default:
		err = typeset(&out, d, o.Style)
	}
	if err != nil {
		return nil, err
	}
	_, err = out.WriteTo(w)
	return warnings, err
}

// warnings are the remarks of a document that a reader of its bare figures must not miss.
func (p *paper) warnings(d document) []string {
	var warnings []string
	if d.Alert != "" {
		warnings = append(warnings, d.Alert)
	}
	for _, line := range cappedLines(capped(p.study, p.Progress)) {
		warnings = append(warnings, "Precision not reached: "+line)
	}
	return append(warnings, p.Omitted...)
}

func typeset(out *bytes.Buffer, d document, style Style) error {
	switch style.Format {
	case Table:
		writeText(out, d, style.Width)
	case Markdown:
		writeMarkdown(out, d)
	case LaTeX:
		writeLaTeX(out, d, style.Standalone)
	case HTML:
		return pageTemplate.Execute(out, page{Report: d})
	default:
		return aggregate.Refusef("unknown format %q", style.Format)
	}
	return nil
}
