package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
)

func init() {
	const help = "Test the residuals for autocorrelation, normality and ARCH, and the model for stability."
	register("diagnose", help, &diagnoseCommand{})
}

type diagnoseCommand struct {
	dataFlags
	Rank *int `placeholder:"R" help:"The cointegrating rank. Default: none, for the VAR in levels."`

	Order            int `default:"4" placeholder:"H" help:"Lags in the tests of autocorrelation. Default: 4."`
	PortmanteauOrder int `default:"12" placeholder:"H" help:"Lags in the portmanteau test. Default: 12."`
	ARCHOrder        int `name:"arch-order" default:"1" placeholder:"H" help:"Lags in the test of ARCH. Default: 1."`

	After string `placeholder:"DATE" help:"Also test for a break after this date or row."`
	plotFlags
}

func (c *diagnoseCommand) Run() error {
	request := empirical.DiagnosisRequest{
		Rank: c.Rank, Order: c.Order, PortmanteauOrder: c.PortmanteauOrder, ARCHOrder: c.ARCHOrder, After: c.After,
	}
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		return c.draw(func() (drawn, error) { return s.Diagnose(request) })
	})
}
