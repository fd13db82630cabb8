package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

func init() {
	register("plot", "Draw power curves, p-value discrepancies, size-power curves or quantiles.", &plotCommand{})
}

type plotCommand struct {
	readFlags
	Kind chart.Kind `enum:"power,discrepancy,size-power,qq" default:"power" help:"One of ${enum}."`

	Output string `short:"o" placeholder:"FILE" help:"An .svg, .pdf or .png file. Default: ./STORE-KIND.svg."`
	figureFlags
	X string `placeholder:"NAME" help:"For power: the grid parameter on the horizontal axis, or quantity."`

	MaxLevel *float64 `placeholder:"A" help:"For discrepancy and size-power: the largest level. Default: 0.25 and 1."`
	DF       *float64 `name:"df" placeholder:"N" help:"For qq: set the statistics against the chi-square with N df."`
}

func (c *plotCommand) Run() error {
	output := c.Output
	if output == "" {
		output = strings.TrimSuffix(filepath.Base(c.Store), ".db") + "-" + string(c.Kind) + ".svg"
	}
	format, err := chart.FormatOf(output)
	if err != nil {
		return cli.Usage(err)
	}
	err = c.read(output, func(w io.Writer, s *aggregate.Study) ([]string, error) {
		query, err := c.query(s)
		if err != nil {
			return nil, err
		}
		request := chart.Request{
			Kind: c.Kind, Query: query, X: c.X, MaxLevel: c.MaxLevel, DF: c.DF, NoPublished: c.NoPublished,
		}
		if err := request.Validate(); err != nil {
			return nil, err
		}
		drawn, err := chart.New(s, request)
		if err != nil {
			return nil, err
		}
		return drawn.Warnings, drawn.Write(w, format)
	})
	if err == nil && c.Output == "" {
		fmt.Println(output)
	}
	return err
}
