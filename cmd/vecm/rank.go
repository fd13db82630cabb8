package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference"
)

func init() {
	register("rank", "Test every cointegrating rank, by the trace and the maximum eigenvalue.", &rankCommand{})
}

type rankCommand struct {
	dataFlags

	Level float64 `default:"0.05" placeholder:"A" help:"The level of critical values and choices. Default: 0.05."`

	NoDrift bool `help:"Use the limit for data without the trend that the unrestricted terms allow."`

	methodFlags `group:"Methods"`
}

func (c *rankCommand) Run() error {
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		methods := c.methods(inference.Restricted)
		ranks, err := s.Ranks(c.Level, c.NoDrift, methods)
		if err != nil || c.WriteStudy == "" {
			return ranks, err
		}
		size := empirical.SizeStudy{NoDrift: c.NoDrift, Level: c.Level, Methods: methods}
		return ranks, s.WriteStudy(c.WriteStudy, size)
	})
}
