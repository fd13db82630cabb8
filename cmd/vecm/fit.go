package main

import (
	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/empirical"
)

func init() {
	commands = append(commands, kong.DynamicCommand("fit", "Estimate the model at a given rank, with standard errors and roots.", "", &fitCommand{}))
}

type fitCommand struct {
	dataFlags
	Rank       int    `required:"" placeholder:"R" help:"The cointegrating rank."`
	Hypothesis string `placeholder:"YAML" help:"Restrictions to estimate under, such as '{known: [a - b]}'."`
}

func (c *fitCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		restriction, err := s.Restriction(c.Rank, c.Hypothesis)
		if err != nil {
			return nil, err
		}
		return s.Estimates(restriction)
	})
}
