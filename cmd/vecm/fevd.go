package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
)

func init() {
	const help = "Split the variances of forecast errors among shocks."
	register("fevd", help, &fevdCommand{})
}

type fevdCommand struct {
	dataFlags
	Rank    *int     `placeholder:"R" help:"The cointegrating rank. Default: none, for the VAR in levels."`
	Horizon int      `default:"20" placeholder:"H" help:"The most steps ahead. Default: 20."`
	Of      []string `sep:"none" placeholder:"A,B" help:"The variables that are forecast. Default: all."`

	Shock string `enum:"${share_shocks}" default:"orthogonal" placeholder:"KIND" help:"${enum}. Default: orthogonal."`
	plotFlags
}

func (c *fevdCommand) Run() error {
	request := empirical.SharesRequest{Rank: c.Rank, Shock: dynamics.Shock(c.Shock), Horizon: c.Horizon, Of: c.Of}
	return c.run(func(s *empirical.Sample) (empirical.Report, error) {
		return c.draw(func() (drawn, error) { return s.Shares(request) })
	})
}
