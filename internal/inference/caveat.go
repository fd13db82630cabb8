package inference

import (
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// Caveat says why the limit of a rank test does not apply to its model, or to data whose deterministic
// trend has the given degree, as dgp.Process.TrendDegree returns it. It is "" if there is no such reason.
func (t *Test) Caveat(trendDegree int) string {
	if t.Rank == nil {
		return ""
	}
	if len(t.Model.Exogenous) > 0 {
		return "the limit of a rank test takes no account of exogenous regressors; " +
			"one that shifts the level or adds a trend changes it, and the bootstrap holds them fixed"
	}
	// The highest unrestricted term adds one degree to the data's trend, unless drift is false.
	assumed, hasChoice := len(t.Model.Deterministic.Unrestricted()), limit.MayDrift(t.Model.Deterministic)
	if t.Rank.NoDrift {
		assumed--
	}
	trends := []string{"no trend", "a linear trend", "a quadratic trend"}
	switch {
	case trendDegree == dgp.UnknownTrend:
		return ""
	case trendDegree > assumed:
		return "the limit of the rank test is for data with " + trends[assumed] +
			", and the process has " + trends[trendDegree] + "; it does not apply"
	case trendDegree < assumed && hasChoice && !t.Rank.NoDrift:
		return "the limit of the rank test with deterministic: " + string(t.Model.Deterministic) +
			" is for data with " + trends[assumed] + ", and the process has " + trends[trendDegree] +
			"; drift: false in the hypothesis gives its limit"
	}
	return ""
}
