package main

import (
	"slices"

	"github.com/alecthomas/kong"

	"fmt"
	"io"
	"os"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators"
)

// dataFlags say which data and model a command works on. Every command embeds them.
type dataFlags struct {
	Data []string `arg:"" help:"Text files or workbooks of series, joined on their dates, or - for standard input."`

	seriesFlags        `group:"Data"`
	specificationFlags `group:"Model"`

	Format string `enum:"table,json" default:"table" placeholder:"FORMAT" help:"table or json. Default: table."`
}

type seriesFlags struct {
	Columns []string `sep:"none" placeholder:"A,B" help:"The variables: columns, or expressions such as log(m)."`
	Sheet   []string `sep:"none" placeholder:"NAME" help:"A workbook's sheet. Default: the first that holds series."`

	From  string `placeholder:"DATE" help:"The first period to use, as a date or a row."`
	Until string `placeholder:"DATE" help:"The last period to use, as a date or a row."`

	CommonDays bool `help:"In daily data, drop the days on which some series have no value."`
}

type specificationFlags struct {
	Lags *int `placeholder:"K" help:"Lags in levels, from 1. Default: 2."`

	LagChoice string `enum:",aic,hq,bic,maic" default:"" placeholder:"C" help:"${lag_choice}"`

	Deterministic string `enum:"${cases}" default:"constant" placeholder:"CASE" help:"${case}"`

	Seasons int `placeholder:"S" help:"Periods in a year, for centred seasonal dummies."`

	Exogenous []string `sep:"none" placeholder:"D,E" help:"Regressors: columns, or expressions such as step(1979Q4)."`

	WeaklyExogenous []string `sep:"none" placeholder:"W" help:"Series to condition on, which get no equation."`
	Restricted      []string `sep:"none" placeholder:"D" help:"Series that enter the cointegrating relations only."`

	Breaks []string `sep:"none" placeholder:"DATE" help:"Dates or rows after which the deterministic terms change."`
}

const defaultLags = 2

// run reads the data, and writes the report that analyse makes of them.
func (f *dataFlags) run(analyse func(*empirical.Sample) (empirical.Report, error)) error {
	return f.runOn(empirical.Load, analyse)
}

// runOn is run with another way to load the sample.
func (f *dataFlags) runOn(
	load func(empirical.Input) (*empirical.Sample, error), analyse func(*empirical.Sample) (empirical.Report, error),
) error {
	lags := defaultLags
	if f.Lags != nil {
		lags = *f.Lags
	}
	sample, err := load(empirical.Input{
		Files: f.Data, Sheets: f.Sheet, Columns: f.Columns, Exogenous: f.Exogenous,
		WeaklyExogenous: f.WeaklyExogenous, Restricted: f.Restricted, Breaks: f.Breaks,
		From: f.From, Until: f.Until, CommonDays: f.CommonDays,
		Lags: lags, LagsAreDefault: f.Lags == nil, LagChoice: estimators.Criterion(f.LagChoice),
		Deterministic: estimators.Deterministic(f.Deterministic), Seasons: f.Seasons,
	})
	if err != nil {
		return cli.Usage(err)
	}
	report, err := analyse(sample)
	// A table ends with the notices, so on a terminal they would stand twice.
	if err != nil || f.Format == "json" || !onTerminal() {
		for _, notice := range sample.Notices {
			fmt.Fprintln(os.Stderr, "vecm:", notice)
		}
	}
	if err != nil {
		return err
	}
	return cli.Output("", func(w io.Writer) error {
		if f.Format == "json" {
			return sample.WriteJSON(w, report)
		}
		return sample.WriteText(w, report)
	})
}

func onTerminal() bool {
	info, err := os.Stdout.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// isGiven reports whether the command line has a flag, which its default cannot show.
func isGiven(line *kong.Context, flag string) bool {
	return slices.ContainsFunc(line.Path, func(p *kong.Path) bool { return p.Flag != nil && p.Flag.Name == flag })
}
