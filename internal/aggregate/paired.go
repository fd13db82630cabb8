package aggregate

import (
	"math"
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
	if obstacle := s.Obstacle(cell, other, ask); obstacle != "" {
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
		a, err := s.draws(cell, m, group)
		if err != nil {
			return nil, err
		}
		b, err := s.draws(cell, other, mirrored)
		if err != nil {
			return nil, err
		}
		failed := pair(a.own, b.own)
		if a.null != nil {
			pair(a.null, b.null)
		}
		for _, ask := range group {
			f, e := s.blank(cell, m, ask), a.estimate(ask).plus(-1, b.estimate(ask))
			f.Method += " - " + baseline
			f.Value, f.Replications, f.Failed = e.value, a.own.count(), failed
			if f.Replications > 1 {
				f.SE = e.standardError()
			}
			figures[slices.Index(questions, ask)] = f
		}
	}
	return figures, nil
}

// pair drops from each sample the replications that the other lacks, and counts
// those that failed in either.
func pair(a, b *sample) (failed int64) {
	for _, x := range []*sample{a, b} {
		for i := range x.values {
			if !a.has(i) || !b.has(i) {
				x.values[i], x.pValues[i] = math.NaN(), math.NaN()
			}
		}
	}
	either := slices.Concat(a.failed, b.failed)
	slices.Sort(either)
	return int64(len(slices.Compact(either)))
}
