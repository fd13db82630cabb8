package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
)

func init() {
	register("forecast", "Forecast the series, with intervals.", &forecastCommand{})
}

type forecastCommand struct {
	estimatorFlags

	Horizon int     `default:"8" placeholder:"H" help:"The number of steps ahead. Default: 8."`
	Level   float64 `default:"0.05" placeholder:"A" help:"The chance that an interval misses. Default: 0.05."`
	Future  string  `placeholder:"FILE" help:"A file with the exogenous series in the periods to forecast."`
	plotFlags
}

func (c *forecastCommand) Run() error {
	return c.estimate(func(s *empirical.Sample, method *system.Method) (empirical.Report, error) {
		return c.draw(func() (drawn, error) { return s.Forecast(method, c.Horizon, c.Level, c.Future) })
	})
}
