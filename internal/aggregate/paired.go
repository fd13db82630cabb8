package aggregate

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// pairingObstacle says why a figure of m cannot be set against the baseline's.
func (s *Study) pairingObstacle(cell int, m plan.Method, baseline string, ask Question) string {
	if s.Plan.Keep == plan.KeepSummaries {
		return needsOutcomes
	}
	other, ok := s.Method(cell, baseline)
	if !ok {
		return baseline + " is not run in the same cell"
	}
	ask.Quantity = counterpart(other, m.Quantities[ask.Quantity])
	if ask.Quantity < 0 || !slices.Contains(Measures(other.Quantities[ask.Quantity]), ask.Measure) {
		return baseline + " has no such figure"
	}
	obstacle := s.Obstacle(cell, other, ask)
	if obstacle != "" {
		return "as for " + baseline + ", " + obstacle
	}
	return ""
}

// differences gives the figures of m less those of the baseline, both over the
// replications in which neither failed. The methods saw the same samples, so
// the standard error is often far below that of either figure.
func (s *Study) differences(cell int, m plan.Method, baseline string, questions []Question) ([]Figure, error) {
	other, _ := s.Method(cell, baseline)
	figures := make([]Figure, len(questions))
	for _, group := range byQuantity(questions) {
		mirrored := slices.Clone(group)
		for i := range mirrored {
			mirrored[i].Quantity = counterpart(other, m.Quantities[group[0].Quantity])
		}
		own, x := s.estimates(cell, m, group, baseline)
		theirs, _ := s.estimates(cell, other, mirrored, m.Name)
		for i, ask := range group {
			f, e := s.blank(cell, m, ask), own[i].minus(theirs[i])
			f.Method, f.Paired = f.Method+" - "+baseline, true
			f.Value, f.SE, f.Replications, f.Failed = e.value, e.standardError(), x.n, x.failed
			figures[slices.Index(questions, ask)] = f
		}
	}
	return figures, s.err
}
