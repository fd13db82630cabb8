package aggregate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// SizeAdjusted is the rejection frequency, in percent, at the threshold that
// gives the test exactly its nominal size in the cell's null cell.
const SizeAdjusted plan.Measure = "size_adjusted"

// Question asks for one figure of a method.
type Question struct {
	// Quantity indexes the method's quantities.
	Quantity int
	Measure  plan.Measure
	// Level is a nominal level, the probability of a quantile, or 0.
	Level float64
}

// Measures lists what can be asked of a quantity.
func Measures(q plan.Quantity) []plan.Measure {
	switch q.Kind {
	case plan.Test:
		return []plan.Measure{plan.Rejection, SizeAdjusted, plan.Mean, plan.Quantile}
	case plan.Estimate:
		if q.Truth == nil {
			return []plan.Measure{plan.Mean, plan.Quantile}
		}
		return []plan.Measure{plan.Mean, plan.Bias, plan.RMSE, plan.Coverage, plan.Quantile}
	case plan.Choice:
		classes := make([]plan.Measure, len(q.Classes))
		for i, class := range q.Classes {
			classes[i] = plan.Measure(class)
		}
		return classes
	}
	return []plan.Measure{q.Measure}
}

// numeric reports whether a quantity has the general measures, and not
// measures that it names itself. A class may well be called "mean".
func numeric(q plan.Quantity) bool { return q.Kind == plan.Test || q.Kind == plan.Estimate }

func isShare(q plan.Quantity, m plan.Measure) bool {
	if numeric(q) {
		return m == plan.Rejection || m == plan.Coverage || m == SizeAdjusted
	}
	return q.Kind != plan.Number
}

// Obstacle says why the store cannot answer a question, or is empty if it can.
// It completes a sentence about the method.
func (s *Study) Obstacle(cell int, m plan.Method, ask Question) string {
	q := m.Quantities[ask.Quantity]
	summaries := s.Plan.Keep == plan.KeepSummaries
	switch {
	case !numeric(q):
		if ask.Level != q.Level {
			return "it was decided at " + Percent(q.Level) + " during the run; " +
				"change the study's levels and run it again"
		}
	case ask.Measure == plan.Quantile && summaries:
		return s.histogramObstacle(cell, m)
	case q.Pooled && isShare(q, ask.Measure):
		return s.pooledObstacle(ask.Measure)
	case ask.Measure == SizeAdjusted:
		return s.adjustmentObstacle(cell, m, q)
	case ask.Measure == plan.Rejection || ask.Measure == plan.Coverage:
		known := decidable(q, s.Plan.Levels)
		switch {
		case slices.Contains(known, ask.Level) || q.HasP && !summaries:
		case q.HasP:
			return "the study keeps summaries, at " + percents(known) + " only; " +
				"add the level to its levels, or set keep: all, and run it again"
		case len(known) > 0:
			return fmt.Sprintf("it has no p-values, only critical values at %s", percents(known))
		default:
			return "it has neither p-values nor critical values"
		}
	}
	return ""
}

const needsOutcomes = "the study keeps summaries, and this needs every replication; set keep: all and run it again"

// histogramObstacle says why a method's summaries give no quantiles.
func (s *Study) histogramObstacle(cell int, m plan.Method) string {
	// A failure to read comes up again when the figures are computed.
	progress, _ := s.Progress(cell, m)
	switch {
	case progress.Stored > 0 && !progress.lacksHistograms:
		return ""
	case !asksForQuantiles(s.Plan, m):
		return "the study keeps summaries and asks for no quantiles; set keep: all and run it again, " +
			"or list its quantiles and run it with --recompute"
	case progress.lacksHistograms:
		return "some summaries were stored without the histograms that quantiles need; run the study with --recompute"
	}
	return ""
}

func (s *Study) adjustmentObstacle(cell int, m plan.Method, q plan.Quantity) string {
	null := s.Plan.Cells[cell].Null
	if s.Plan.Keep == plan.KeepSummaries {
		return needsOutcomes
	}
	if null == plan.NoNull {
		return "the study names no null cell for it; name one with --null NAME=VALUE"
	}
	other, ok := s.Method(null, m.Name)
	if !ok || counterpart(other, q) < 0 {
		return "it is not run in the null cell"
	}
	return ""
}

// counterpart is the index of the quantity of m that plays the role of q, or -1.
func counterpart(m plan.Method, q plan.Quantity) int {
	return slices.IndexFunc(m.Quantities, func(o plan.Quantity) bool {
		return o.Kind == q.Kind && o.Name == q.Name && o.Measure == q.Measure && o.Level == q.Level
	})
}

// Percent writes a level such as 0.025 as 2.5%.
func Percent(level float64) string { return strconv.FormatFloat(100*level, 'g', 10, 64) + "%" }

func percents(levels []float64) string {
	texts := make([]string, len(levels))
	for i, level := range levels {
		texts[i] = Percent(level)
	}
	return strings.Join(texts, ", ")
}

// Published finds the question that a published figure puts to a method. The
// obstacle says why there is none.
func Published(m plan.Method, row plan.Published) (ask Question, obstacle string) {
	var found []Question
	for i, q := range m.Quantities {
		if row.Quantity != "" && q.Name != row.Quantity || !slices.Contains(Measures(q), row.Measure) {
			continue
		}
		ask := Question{Quantity: i, Measure: row.Measure, Level: row.Level}
		if !numeric(q) {
			if row.Level != 0 && q.Level != 0 && row.Level != q.Level {
				continue
			}
			ask.Level = q.Level
		}
		if q.Name == row.Quantity {
			return ask, ""
		}
		found = append(found, ask)
	}
	switch len(found) {
	case 0:
		return Question{}, "the method has no such quantity, measure and level"
	case 1:
		return found[0], ""
	}
	return Question{}, "the method has several quantities; name one in the column quantity"
}
