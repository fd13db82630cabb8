package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference"
)

func init() {
	register("test", "Test a hypothesis on the cointegrating vectors, the adjustment or the rank.", &testCommand{})
}

type testCommand struct {
	dataFlags

	Rank       *int   `placeholder:"R" help:"The cointegrating rank, for a hypothesis on alpha or beta."`
	Hypothesis string `required:"" placeholder:"YAML" help:"${hypothesis}"`

	methodFlags `group:"Methods"`

	Estimates string `group:"Methods" enum:",${parameters}" default:"" placeholder:"WHICH" help:"${estimates}"`
}

func (c *testCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		methods := c.methods(inference.Estimates(c.Estimates))
		test, err := s.Test(c.Hypothesis, c.Rank, methods)
		if err != nil || c.WriteStudy == "" {
			return test, err
		}
		size := empirical.SizeStudy{Hypothesis: c.Hypothesis, Methods: methods}
		if test.DF != nil {
			size.Rank = c.Rank
		}
		return test, s.WriteStudy(c.WriteStudy, size)
	})
}
