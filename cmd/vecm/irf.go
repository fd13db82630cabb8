package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
)

func init() {
	register("irf", "Trace impulse responses, with intervals.", &irfCommand{})
}

type irfCommand struct {
	estimatorFlags

	Horizon int `default:"20" placeholder:"H" help:"The last period after the shock. Default: 20."`

	Shock dynamics.Shock `enum:"${shocks}" default:"forecast-error" placeholder:"KIND" help:"${shock}"`

	Cumulative bool `help:"Sum the responses up to each period."`

	Of []string `sep:"none" placeholder:"A,B" help:"The variables that respond. Default: all."`
	To []string `sep:"none" placeholder:"A,B" help:"The shocks: variables, or such as permanent1. Default: all."`

	Level float64 `default:"0.05" placeholder:"A" help:"The chance that an interval misses. Default: 0.05."`

	Interval dynamics.Interval `enum:"${intervals}" default:"hall" placeholder:"KIND" help:"${interval}"`

	Draws int `default:"1999" placeholder:"B" help:"Bootstrap samples; 0 gives no intervals. Default: 1999."`

	Errors bootstrap.Scheme `enum:"${schemes}" default:"resample" placeholder:"SCHEME" help:"${errors}"`

	BlockLength int    `placeholder:"N" help:"The length of a block. Default: the cube root of T, rounded up."`
	Seed        uint64 `default:"1" placeholder:"N" help:"The seed of the bootstrap. Default: 1."`
	plotFlags
}

func (c *irfCommand) Run() error {
	request := empirical.ResponseRequest{
		Impulse: dynamics.Impulse{Shock: c.Shock, Horizon: c.Horizon, Cumulative: c.Cumulative}, Of: c.Of, To: c.To,
		Bootstrap: bootstrap.Settings{Draws: c.Draws, Errors: c.Errors, BlockLength: c.BlockLength},
		Interval:  c.Interval, Level: c.Level, Seed: c.Seed, Drawn: c.Plot != "",
	}
	return c.estimate(func(s *empirical.Sample, method *system.Method) (empirical.Report, error) {
		return c.draw(func() (drawn, error) { return s.Responses(method, request) })
	})
}
