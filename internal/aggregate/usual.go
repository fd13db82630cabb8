package aggregate

import (
	"cmp"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// questions lists what a query asks of a method, quantity by quantity.
func (s *Study) questions(query Query, m plan.Method) []Question {
	asked, own := len(query.Measures) > 0, query.Measures
	if !asked {
		own = s.Plan.Measures
	}
	// A method to which none of the study's measures applies must not vanish.
	applies := func(q plan.Quantity) bool { return !q.Detail() && len(offered(q, own)) > 0 }
	usual := !asked && !slices.ContainsFunc(m.Quantities, applies)
	onlyDetails := !slices.ContainsFunc(m.Quantities, func(q plan.Quantity) bool { return !q.Detail() })

	var all []Question
	for i, q := range m.Quantities {
		measures := offered(q, own)
		if q.Detail() && (query.Details || usual && onlyDetails) {
			measures = Measures(q)
		} else if !q.Detail() && usual {
			measures = s.usualMeasures(q)
		}
		if len(query.Quantiles) > 0 && numeric(q) {
			measures = appendNew(measures, plan.Quantile)
		}
		if len(query.Levels) > 0 && !asked && q.Kind == plan.Test {
			measures = appendNew(measures, plan.Rejection)
		}
		for _, measure := range measures {
			if measure == Median && numeric(q) {
				all = appendNew(all, Question{i, plan.Quantile, 0.5})
				continue
			}
			for _, level := range s.levels(query, m, q, measure) {
				all = appendNew(all, Question{i, measure, level})
			}
		}
	}
	if !query.specific() {
		for _, row := range s.Plan.Published {
			if row.Method != m.Name {
				continue
			}
			ask, obstacle := Published(m, row)
			if obstacle == "" {
				all = appendNew(all, ask)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b Question) int { return cmp.Compare(a.Quantity, b.Quantity) })
	return slices.DeleteFunc(all, func(ask Question) bool { return !query.Includes(m.Quantities[ask.Quantity]) })
}

// offered keeps those of the measures that a quantity has.
func offered(q plan.Quantity, measures []plan.Measure) []plan.Measure {
	has := Measures(q)
	return slices.DeleteFunc(slices.Clone(measures), func(m plan.Measure) bool {
		return !slices.Contains(has, m) && (m != Median || !numeric(q))
	})
}

func (s *Study) usualMeasures(q plan.Quantity) []plan.Measure {
	decided := q.HasP || q.Pooled || len(q.Critical) > 0
	var measures []plan.Measure
	switch {
	case !numeric(q):
		return Measures(q)
	case q.Kind == plan.Test && decided:
		measures = []plan.Measure{plan.Rejection}
	case q.Kind == plan.Estimate && q.Truth != nil && decided:
		measures = []plan.Measure{plan.Bias, plan.RMSE, plan.Coverage}
	case q.Kind == plan.Estimate && q.Truth != nil:
		measures = []plan.Measure{plan.Bias, plan.RMSE}
	case s.Plan.Keep == plan.KeepSummaries:
		measures = []plan.Measure{plan.Mean}
	default:
		return []plan.Measure{plan.Mean, plan.Quantile}
	}
	if len(s.Plan.Quantiles) > 0 {
		measures = append(measures, plan.Quantile)
	}
	return measures
}

// levels lists the levels at which a measure is given, with 0 for none.
func (s *Study) levels(query Query, m plan.Method, q plan.Quantity, measure plan.Measure) []float64 {
	switch {
	case !numeric(q):
		// Asking at a level that no sibling was decided at brings the reason why not.
		sibling := func(o plan.Quantity) bool { return o.Kind == q.Kind && slices.Contains(query.Levels, o.Level) }
		if q.Level == 0 || len(query.Levels) == 0 || slices.Contains(query.Levels, q.Level) {
			return []float64{q.Level}
		} else if slices.ContainsFunc(m.Quantities, sibling) {
			return nil
		}
		return query.Levels
	case measure == plan.Quantile:
		return firstFilled(query.Quantiles, s.Plan.Quantiles, usualQuantiles(q))
	case !isShare(q, measure):
		return []float64{0}
	case len(query.Levels) > 0:
		return query.Levels
	case measure == SizeAdjusted || q.HasP || q.Pooled:
		return s.Plan.Levels
	}
	tabulated := decidable(q, nil)
	untabulated := func(level float64) bool { return !slices.Contains(tabulated, level) }
	common := slices.DeleteFunc(slices.Clone(s.Plan.Levels), untabulated)
	return firstFilled(common, tabulated, s.Plan.Levels)
}

// usualQuantiles are a test's critical values, or an estimate's median and tails.
func usualQuantiles(q plan.Quantity) []float64 {
	switch {
	case q.Kind == plan.Estimate:
		return []float64{0.05, 0.5, 0.95}
	case q.Tail == plan.LowerTail:
		return []float64{0.01, 0.05, 0.1}
	case q.Tail == plan.BothTails:
		return []float64{0.025, 0.5, 0.975}
	}
	return []float64{0.9, 0.95, 0.99}
}

func firstFilled(lists ...[]float64) []float64 {
	for _, list := range lists {
		if len(list) > 0 {
			return list
		}
	}
	return nil
}
