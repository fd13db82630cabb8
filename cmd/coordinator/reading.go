package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report"
)

// readFlags are those of every command that reads results.
type readFlags struct {
	Store  string `arg:"" help:"The study's store."`
	Number int    `name:"run" placeholder:"N" help:"An earlier definition in the store. Default: the last one run."`
}

// read opens the store for use, and sends what use writes to the file output,
// or to standard output if that is empty. Its warnings go to standard error.
func (f readFlags) read(output string, use func(io.Writer, *aggregate.Study) (warnings []string, err error)) error {
	results, err := coordinate.OpenResults(f.Store)
	if err != nil {
		return err
	}
	defer results.Close() //nolint:errcheck // Nothing was written to it.
	if err := f.spare("--output", output); err != nil {
		return err
	}
	s, err := aggregate.Open(results, f.Number)
	if err == nil {
		err = cli.Output(output, func(w io.Writer) error {
			warnings, err := use(w, s)
			for _, warning := range warnings {
				fmt.Fprintln(os.Stderr, warning)
			}
			return err
		})
	}
	if aggregate.IsRefusal(err) {
		return cli.Usage(err)
	}
	return err
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// spare refuses to write over the store or a study.
func (f readFlags) spare(flag, output string) error {
	extension := extensionOf(output)
	if extension == ".yaml" || extension == ".yml" {
		return cli.Usagef("%s: %s is the name of a study; choose another extension", flag, output)
	}
	store, errStore := os.Stat(f.Store)
	target, errTarget := os.Stat(output)
	if errStore == nil && errTarget == nil && os.SameFile(store, target) {
		return cli.Usagef("%s: %s is the store itself", flag, output)
	}
	return nil
}

// scopeFlags pick a part of a study.
type scopeFlags struct {
	Only []string `placeholder:"CELLS" sep:"none" help:"Only the cells that match, as 'T=100;b=1'. May be repeated."`

	Methods []string `aliases:"method" placeholder:"NAME" help:"Only these methods, in this order."`

	Quantities []string `aliases:"quantity" sep:"none" placeholder:"NAME" help:"Only this quantity. May be repeated."`
}

func (f scopeFlags) scope() aggregate.Scope {
	return aggregate.Scope{Only: f.Only, Methods: f.Methods, Quantities: f.Quantities}
}

// figureFlags say which figures to compute.
type figureFlags struct {
	scopeFlags
	Measures []plan.Measure `name:"measure" aliases:"measures" placeholder:"NAME" help:"${measures}"`

	Levels []float64 `name:"level" aliases:"levels" placeholder:"A" help:"Nominal levels, such as 0.01,0.1."`

	Quantiles []float64 `name:"quantile" aliases:"quantiles" placeholder:"P" help:"Add these quantiles."`

	Minus string `placeholder:"METHOD" help:"Give paired differences: each method less this one."`
	Null  string `placeholder:"NAME=VALUE" help:"The cells in which the null holds, in place of the study's."`

	NoPublished bool `help:"Leave out the published values."`
}

func init() {
	// These texts are too long for their tags.
	commands = append(commands, kong.Vars{
		"measures": "rejection, size_adjusted, mean, median, quantile, bias, rmse, coverage, or a class. " +
			"Default: the study's.",
		"formats":     "table,csv,json,markdown,latex,html",
		"format_help": "One of table, csv, json, markdown, latex and html. Default: by --output, else table.",
	})
}

// query also gives the study the null cells that the flags name.
func (f figureFlags) query(s *aggregate.Study) (aggregate.Query, error) {
	q := aggregate.Query{
		Scope: f.scope(), Measures: f.Measures, Levels: f.Levels, Quantiles: f.Quantiles, Minus: f.Minus,
	}
	if f.Null == "" {
		return q, nil
	}
	return q, s.SetNull(f.Null)
}

// styleFlags say how and where a report is written.
type styleFlags struct {
	Format     *report.Format `enum:"${formats}" placeholder:"FORMAT" help:"${format_help}"`
	Output     string         `short:"o" placeholder:"FILE" help:"Write to this file. Default: standard output."`
	Standalone bool           `help:"Make LaTeX a whole document, and not tables to \\input."`
}

// Validate refuses a name that promises what no format gives.
func (f styleFlags) Validate() error {
	extension := extensionOf(f.Output)
	if slices.Contains(strings.Fields(".pdf .png .svg .xls .xlsx .ods .doc .docx .odt .rtf"), extension) {
		const choices = ".txt, .csv, .json, .md, .tex or .html"
		return fmt.Errorf("--output: a table cannot be written as %s; choose %s", extension, choices)
	}
	return nil
}

var formatsByExtension = map[string]report.Format{
	".csv": report.CSV, ".json": report.JSON, ".md": report.Markdown, ".tex": report.LaTeX, ".html": report.HTML,
}

func (f styleFlags) style(w io.Writer) report.Style {
	format := cmp.Or(formatsByExtension[extensionOf(f.Output)], report.Table)
	if f.Format != nil {
		format = *f.Format
	}
	return report.Style{Format: format, Width: report.Width(w), Standalone: f.Standalone}
}
