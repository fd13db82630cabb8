package aggregate

import "github.com/cointgrid/cointgrid/internal/plan"

// isPooled reports whether a figure is the rejection frequency of a test whose critical value is pooled.
func isPooled(q plan.Quantity, measure plan.Measure) bool {
	return q.Pooled && measure == plan.Rejection
}

// pooledObstacle says why the store cannot give a rejection frequency or a size-adjusted power of a pooled test.
func (s *Study) pooledObstacle(measure plan.Measure) string {
	switch {
	case measure == SizeAdjusted:
		return "it has no p-value in a single replication, by which a bootstrap test would be adjusted"
	case s.Plan.Keep == plan.KeepSummaries:
		return needsOutcomes
	}
	return ""
}

// drawsOf returns the bootstrap draws of a pooled test, in the replications of its sample.
func (s *Study) drawsOf(test *sample) *sample {
	own := test.sources[0]
	own.quantity++
	draws := s.sample(own, test.sources[1:]...)
	draws.quantity.Tail = test.quantity.Tail
	return draws
}

// pooledRejections gives the warp-speed estimates of Giacomini, Politis and White (2013): the share of the statistics
// beyond the critical value that the replications' draws give together.
//
// That is a size-adjusted power with the draws for its null sample, so its standard error allows for the error of
// the critical value, and for the dependence between a statistic and its own draw.
func (s *Study) pooledRejections(test *sample, levels []float64) []estimate {
	return sizeAdjusted(test, s.drawsOf(test), levels)
}
