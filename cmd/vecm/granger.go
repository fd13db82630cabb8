package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
)

func init() {
	register("granger", "Test for Granger causality and instantaneous causality.", &grangerCommand{})
}

type grangerCommand struct {
	dataFlags

	Cause  []string `sep:"none" placeholder:"A,B" help:"The causes. Default: all but --effect, or else each in turn."`
	Effect []string `sep:"none" placeholder:"C,D" help:"The variables that are caused. Default: all but the causes."`

	ExtraLags int `default:"1" placeholder:"D" help:"Untested lags: the highest order of integration. Default: 1."`
}

func (c *grangerCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		return s.Causality(c.Cause, c.Effect, c.ExtraLags)
	})
}
