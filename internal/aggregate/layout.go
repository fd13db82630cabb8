package aggregate

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Layout says what the summary of a method's outcomes holds. It travels to workers as JSON.
type Layout struct {
	Quantities []plan.Quantity `json:"quantities"`
	// Levels are those at which rejections are counted.
	Levels []float64 `json:"levels"`
	// Histograms adds one for each test and estimate, from which quantiles are read.
	Histograms bool `json:"histograms,omitempty"`
}

// LayoutOf returns the layout of a method's summaries in a plan.
func LayoutOf(p *plan.Plan, m plan.Method) Layout {
	histograms := p.Keep == plan.KeepSummaries && asksForQuantiles(p, m)
	return Layout{Quantities: m.Quantities, Levels: p.Levels, Histograms: histograms}
}

// asksForQuantiles reports whether the study shows quantiles of a method unasked.
func asksForQuantiles(p *plan.Plan, m plan.Method) bool {
	published := slices.ContainsFunc(p.Published, func(row plan.Published) bool {
		return row.Measure == plan.Quantile && row.Method == m.Name
	})
	measured := slices.Contains(p.Measures, plan.Quantile) || slices.Contains(p.Measures, Median)
	return published || measured || len(p.Quantiles) > 0
}

// Width is the number of columns that hold the method's outcomes.
func (l Layout) Width() int { return plan.Width(l.Quantities) }

// MinDigested is the fewest replications for which a store that keeps all outcomes gets a summary too.
const MinDigested = 1024

// The key of a digest is the head of its series' key, a hash of the layout, and a mark.
const (
	digestHead = 8
	digestMark = "sums"
)

// Digest names the series that holds summaries of another series' larger shards,
// in a store that keeps all outcomes. They spare a report the reading of columns.
func (l Layout) Digest(series plan.Series) plan.Series {
	hash := sha256.New()
	fmt.Fprintf(hash, "%x %v", series[:], l.Levels)
	for i, q := range l.Quantities {
		if len(q.Critical) > 0 {
			fmt.Fprintf(hash, " %d %s %v", i, q.Tail, q.Critical)
		}
	}
	digest := series
	copy(digest[digestHead:], hash.Sum(nil))
	copy(digest[len(digest)-len(digestMark):], digestMark)
	return digest
}

// IsDigestOf reports whether one series is the Digest of another, for some layout.
func IsDigestOf(digest, series plan.Series) bool {
	return IsDigest(digest) && !IsDigest(series) && [digestHead]byte(digest[:]) == [digestHead]byte(series[:])
}

// IsDigest reports whether a series has the mark of a digest.
func IsDigest(series plan.Series) bool {
	return string(series[len(series)-len(digestMark):]) == digestMark
}
