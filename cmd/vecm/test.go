package main

import (
	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference"
)

func init() {
	commands = append(commands, kong.DynamicCommand("test", "Test a hypothesis on the cointegrating vectors, the adjustment or the rank.", "", &testCommand{}))
}

type testCommand struct {
	dataFlags
	Rank       *int   `placeholder:"R" help:"The cointegrating rank, for a hypothesis on alpha or beta."`
	Hypothesis string `required:"" placeholder:"YAML" help:"The null as in a study, such as '{known: [a - b]}'. Its keys are known, beta, alpha, vectors and rank."`
	methodFlags
	Estimates string `group:"Methods" enum:",restricted,unrestricted,swensen" default:"" placeholder:"WHICH" help:"The parameters of the bootstrap and of a Bartlett factor: restricted, unrestricted or swensen. Default: unrestricted for known vectors, else restricted."`
}

func (c *testCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		return s.Test(c.Hypothesis, c.Rank, c.methods(inference.Estimates(c.Estimates)))
	})
}
