package main

import (
	"context"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/selection"
)

func init() {
	register("select", "Search for restrictions on the cointegrating vectors.", &selectCommand{})
}

type selectCommand struct {
	dataFlags

	Rank   int    `required:"" placeholder:"R" help:"The cointegrating rank; 'vecm rank' tests it."`
	Theory string `placeholder:"YAML" help:"Vectors to combine with single variables, such as '[a - b, c - d]'."`

	KeepLevel float64 `default:"0.01" placeholder:"A" help:"The level to keep a hypothesis. Default: 0.01."`
	Level     float64 `default:"0.05" placeholder:"A" help:"The level to rank a model. Default: 0.05."`
	Top       int     `default:"5" placeholder:"N" help:"The number of models to show. Default: 5."`

	Correction selection.Correction `enum:"${corrections}" default:"none" placeholder:"NAME" help:"${correction}"`
}

func (c *selectCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		rules := selection.Rules{Keep: c.KeepLevel, Accept: c.Level, Best: c.Top}
		return s.Select(context.Background(), c.Rank, c.Theory, rules, c.Correction)
	})
}
