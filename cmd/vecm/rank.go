package main

import (
	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference"
)

func init() {
	commands = append(commands, kong.DynamicCommand("rank", "Test every cointegrating rank, by the trace and the maximum eigenvalue.", "", &rankCommand{}))
}

type rankCommand struct {
	dataFlags
	Level   float64 `default:"0.05" placeholder:"A" help:"The level of the critical values and of the choice of rank. Default: 0.05."`
	NoDrift bool    `help:"Use the limit for data without a linear trend (deterministic constant) or a quadratic one (trend)."`
	methodFlags
}

func (c *rankCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		return s.Ranks(c.Level, c.NoDrift, c.methods(inference.Restricted))
	})
}
