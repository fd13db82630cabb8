package main

import (
	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/empirical"
)

func init() {
	commands = append(commands, kong.DynamicCommand("granger", "Test for Granger causality and instantaneous causality.", "", &grangerCommand{}))
}

type grangerCommand struct {
	dataFlags
	Cause     []string `placeholder:"A,B" help:"The causing variables. Default: all but the effects, or with no --effect each variable in turn."`
	Effect    []string `placeholder:"C,D" help:"The variables that are caused. Default: all but the causes."`
	ExtraLags int      `default:"1" placeholder:"D" help:"Untested lags in the lag-augmented test: the highest order of integration. Default: 1."`
}

func (c *grangerCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		return s.Causality(c.Cause, c.Effect, c.ExtraLags)
	})
}
