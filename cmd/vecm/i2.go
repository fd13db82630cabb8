package main

import (
	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/empirical"
)

func init() {
	const help = "Test the rank and the number of I(2) trends. The model has a restricted trend."
	register("i2", help, &i2Command{})
}

type i2Command struct {
	dataFlags
	Level  float64 `default:"0.05" placeholder:"A" help:"The level of the tests. Default: 0.05."`
	Starts int     `default:"20" placeholder:"N" help:"Random starts for the maximum of each likelihood. Default: 20."`
}

func (c *i2Command) Run(ctx *kong.Context) error {
	if !isGiven(ctx, "deterministic") {
		c.Deterministic = "restricted-trend"
	}
	return c.run(func(s *empirical.Sample) (empirical.Report, error) { return s.Indices(c.Level, c.Starts) })
}
