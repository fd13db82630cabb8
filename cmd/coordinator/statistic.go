package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study"
	"github.com/cointgrid/cointgrid/statistics"
)

func init() {
	register("statistic", "List the library's statistics, or print the formula of one.", &statisticCommand{})
}

type statisticCommand struct {
	Name string `arg:"" optional:"" help:"A statistic, such as kpss."`
}

func (c *statisticCommand) Run() error {
	text := statistics.Text(c.Name)
	if c.Name != "" && text == "" {
		return cli.Usage(setting.Unknown("statistic", c.Name, statistics.Names()))
	}
	return cli.Output("", func(w io.Writer) error {
		if text != "" {
			_, err := io.WriteString(w, text)
			return err
		}
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		for _, name := range statistics.Names() {
			fmt.Fprintf(table, "%s\t%s\n", name, study.StatisticDoc(name))
		}
		return table.Flush()
	})
}
