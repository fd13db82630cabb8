package empirical

import (
	"cmp"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/methods/shocks"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

// SharesRequest asks for a decomposition of the variances of forecast errors.
type SharesRequest struct {
	// Rank is nil for the VAR in levels.
	Rank    *int
	Shock   dynamics.Shock
	Horizon int
	// Of names the variables that are forecast. None stands for all.
	Of []string
}

// Shares go variable by variable, and for each, shock by shock.
type Shares struct {
	Rank   int            `json:"rank"`
	Shock  dynamics.Shock `json:"shock"`
	Shares []Share        `json:"shares"`

	shocks []string
}

// Share is that of one shock in the forecast errors of one variable, from 1 step on.
type Share struct {
	Of       string    `json:"of"`
	To       string    `json:"to"`
	Estimate []float64 `json:"estimate"`
	SE       []float64 `json:"se"`
}

// Shares applies the method variance-shares.
func (s *Sample) Shares(r SharesRequest) (*Shares, error) {
	if err := s.RefuseExtended("fevd"); err != nil {
		return nil, err
	}
	rank := *cmp.Or(r.Rank, new(s.Model.P()))
	of, errOf := s.variables("--of", r.Of)
	longest := min(dynamics.MaxHorizon, method.MaxResults/s.Model.P())
	if err := cmp.Or(errOf, s.CheckRank(rank, 0), between("--horizon", r.Horizon, 1, longest)); err != nil {
		return nil, err
	}
	if r.Rank == nil && r.Shock == dynamics.PermanentTransitory {
		return nil, cli.Usagef("permanent and transitory shocks need the cointegrating --rank; 'vecm rank' tests it")
	}
	report := &Shares{Rank: rank, Shock: r.Shock, shocks: r.Shock.Names(s.Model.Variables, rank)}
	settings := shocks.VarianceShares{Model: s.Settings(&rank), Shock: r.Shock}
	for h := range r.Horizon {
		settings.Horizons = append(settings.Horizons, h+1)
	}
	for _, variable := range s.named(of) {
		settings.Of = []string{variable}
		a, err := ask(s, "variance-shares", settings)
		if err != nil {
			return nil, err
		}
		for j, shock := range report.shocks {
			share := Share{Of: variable, To: shock}
			for _, result := range a.Results[j*r.Horizon : (j+1)*r.Horizon] {
				share.Estimate, share.SE = append(share.Estimate, result.Value), append(share.SE, result.SE)
			}
			report.Shares = append(report.Shares, share)
		}
	}
	return report, nil
}

// Print writes a table for each variable.
func (r *Shares) Print(p *Page) {
	p.Fact("Rank", "%d", r.Rank)
	for first := 0; first < len(r.Shares); first += len(r.shocks) {
		shares := r.Shares[first : first+len(r.shocks)]
		var rows [][]string
		for h := range shares[0].Estimate {
			row := []string{fmt.Sprint(h + 1)}
			for _, share := range shares {
				row = append(row, fmt.Sprintf("%.4f (%.4f)", share.Estimate[h], share.SE[h]))
			}
			rows = append(rows, row)
		}
		caption := "Shares of the shocks in the variance of the forecast errors of " + shares[0].Of
		p.Table(caption, append([]string{"steps"}, r.shocks...), rows)
	}
	p.Text("Standard errors by the delta method are in parentheses; they fail for a share near 0 or 1. %s",
		shockRemarks[r.Shock])
}

// Chart has a panel for each variable, with a line for each shock.
func (r *Shares) Chart() *chart.Chart {
	var paths []chart.Path
	for i, share := range r.Shares {
		if i%len(r.shocks) == 0 {
			paths = append(paths, chart.Path{Title: share.Of, XLabel: "Steps ahead", YLabel: "Share", Zero: true})
		}
		path := &paths[len(paths)-1]
		path.Lines = append(path.Lines, chart.Line{Name: share.To, First: 1, Values: share.Estimate})
	}
	return chart.Paths("Shares of the shocks in the variances of forecast errors", shockRemarks[r.Shock], 0, paths)
}

var shockRemarks = map[dynamics.Shock]string{
	dynamics.ForecastError: "A forecast error is traced alone, whatever its correlation with the others.",
	dynamics.Orthogonal: "The shocks come from the Cholesky factor of Omega, " +
		"so they depend on the order of the variables.",
	dynamics.Generalised: "Generalised shocks are correlated, and do not depend on the order of the variables.",
	dynamics.PermanentTransitory: "Transitory shocks have no long-run effect. " +
		"Within each kind, the shocks depend on the order of the variables.",
}
