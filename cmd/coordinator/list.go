package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/study"
)

func init() {
	commands = append(commands, kong.DynamicCommand("list", "List the shipped studies and examples.", "", &listCommand{}))
	cli.Suggestions["study"] = study.Shipped
}

type listCommand struct{}

func (*listCommand) Run() error {
	return cli.Output("", func(w io.Writer) error {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		for _, name := range study.Shipped() {
			source, err := study.Open(name)
			if err != nil {
				return err
			}
			fmt.Fprintf(table, "%s\t%s\n", name, source.Title())
		}
		return table.Flush()
	})
}
