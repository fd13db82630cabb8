package main

import (
	"io"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/report"
)

func init() {
	commands = append(commands, kong.DynamicCommand("export", "Write one CSV row for each replication and method, at full precision.", "", &exportCommand{}))
}

type exportCommand struct {
	readFlags
	Output string `short:"o" placeholder:"FILE" help:"Write to this file. Default: standard output."`
	scopeFlags
	Details bool `help:"Add what accompanies the main results, such as whether the estimates were explosive."`
}

func (c *exportCommand) Run() error {
	return c.read(c.Output, func(w io.Writer, s *aggregate.Study) ([]string, error) {
		return report.Export(w, s, c.scope(), c.Details)
	})
}
