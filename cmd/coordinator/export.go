package main

import (
	"io"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inspect"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/report"
)

func init() {
	register("export", "Write one CSV row for each replication and method, at full precision.", &exportCommand{})
}

type exportCommand struct {
	readFlags
	Output string `short:"o" placeholder:"FILE" help:"Write to this file. Default: standard output."`
	scopeFlags
	Details bool `help:"Add what accompanies the main results, such as whether the estimates were explosive."`

	Samples      bool  `help:"Write the simulated data instead, one row for each period."`
	Replications int64 `placeholder:"N" help:"With --samples, only the first N replications of each cell."`
	interpreter.Flag
}

func (c *exportCommand) Run() error {
	if c.Replications < 0 || c.Replications > 0 && !c.Samples {
		return cli.Usagef("--replications takes a positive number, and goes with --samples")
	}
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	return c.read(c.Output, func(w io.Writer, s *aggregate.Study) ([]string, error) {
		if c.Samples {
			return nil, inspect.WriteSamples(w, s.Plan, c.Only, c.Replications, code)
		}
		return report.Export(w, s, c.scope(), c.Details)
	})
}
