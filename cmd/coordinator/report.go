package main

import (
	"io"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/report"
)

func init() {
	register("report", "Write a study's tables, with standard errors.", &reportCommand{})
}

type reportCommand struct {
	readFlags
	styleFlags
	figureFlags
	Details  bool     `help:"Add what accompanies the main results, such as the share of explosive estimates."`
	Rows     []string `placeholder:"NAME" help:"What rows run over: grid parameters, method, quantity, measure, level."`
	Columns  []string `placeholder:"NAME" help:"What the columns run over."`
	Decimals *int     `placeholder:"N" help:"Digits after the point. Default: those that the errors support."`
}

func (c *reportCommand) Run() error {
	return c.read(c.Output, func(w io.Writer, s *aggregate.Study) ([]string, error) {
		query, err := c.query(s)
		if err != nil {
			return nil, err
		}
		query.Details = c.Details
		return report.Write(w, s, report.Options{
			Query: query, Style: c.style(w), Rows: c.Rows, Columns: c.Columns,
			Decimals: c.Decimals, NoPublished: c.NoPublished,
		})
	})
}
