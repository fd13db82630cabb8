package main

import (
	"fmt"
	"io"
	"os"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators"
)

// dataFlags say which data and model a command works on. Every command embeds them.
type dataFlags struct {
	Data          string   `arg:"" help:"A CSV file with one series to a column, or - for standard input."`
	Columns       []string `placeholder:"A,B" help:"The variables, in order. Default: all numeric columns that are not exogenous."`
	Exogenous     []string `placeholder:"D,E" help:"Columns that enter each equation as regressors, in the current period."`
	Lags          int      `default:"2" placeholder:"K" help:"Lags in levels, from 1. Default: 2."`
	LagChoice     string   `enum:",aic,hq,bic" default:"" placeholder:"CRITERION" help:"Choose the lag order, from 1 up to --lags, by aic, hq or bic."`
	Deterministic string   `enum:"none,restricted-constant,constant,restricted-trend,trend" default:"constant" placeholder:"CASE" help:"none, restricted-constant, constant, restricted-trend or trend. Default: constant."`
	Seasons       int      `placeholder:"S" help:"Periods in a year, for centred seasonal dummies."`
	Format        string   `enum:"table,json" default:"table" placeholder:"FORMAT" help:"table or json. Default: table."`
}

// run reads the data, and writes the report that analyse makes of them.
func (f *dataFlags) run(analyse func(*empirical.Sample) (empirical.Report, error)) error {
	sample, err := empirical.Load(empirical.Input{
		File: f.Data, Columns: f.Columns, Exogenous: f.Exogenous,
		Lags: f.Lags, LagChoice: estimators.Criterion(f.LagChoice),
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
