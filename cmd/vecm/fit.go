package main

import (
	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
)

func init() {
	commands = append(commands, kong.DynamicCommand("fit", "Estimate the model, with standard errors and roots.", "", &fitCommand{}))
}

type fitCommand struct{ estimatorFlags }

func (c *fitCommand) Run() error {
	return c.estimate(func(s *empirical.Sample, method *system.Method) (empirical.Report, error) {
		return s.EstimatesBy(method)
	})
}
