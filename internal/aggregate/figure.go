package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Figure is one number of a table, with its Monte Carlo standard error.
type Figure struct {
	Key
	Kind plan.Kind
	// Share marks a figure in percent.
	Share bool
	// Pooled marks a rejection frequency at a critical value that the replications give together.
	Pooled bool
	// Paired marks the difference of two methods' figures.
	Paired bool
	// Value is NaN without replications, and SE is NaN with too few.
	Value, SE float64
	// RelativeError bounds how far a quantile from a histogram is from the exact
	// one, as a share of its size. It is 0 for a figure that is exact.
	RelativeError float64
	// Nominal is the share that an exact test or interval would have, or 0
	// where none is known.
	Nominal float64
	// Replications counts those that entered Value, Failed those that could
	// not, and Planned those asked for.
	Replications, Failed, Planned int64
}

// Key identifies a figure within a study.
type Key struct {
	// Cell indexes the plan's cells.
	Cell             int
	Method, Quantity string
	Measure          plan.Measure
	Level            float64
}

// Unfinished reports whether some of the figure's replications are still to come.
func (f Figure) Unfinished() bool { return f.Replications+f.Failed < f.Planned }

// Z95 is the 97.5% point of the standard normal distribution.
const Z95 = 1.959963984540054

// OffNominal reports whether a size or a coverage lies outside the band
// a ± 1.96 √(a(1-a)/n) round its nominal value a. A pooled figure has its own, wider, band.
func (f Figure) OffNominal() bool {
	se := math.Sqrt(f.Nominal * (100 - f.Nominal) / float64(f.Replications))
	if f.Pooled {
		se = max(se, f.SE)
	}
	return f.Nominal > 0 && math.Abs(f.Value-f.Nominal) > Z95*se
}

// Figures answers questions about a method, none of which may have an obstacle.
func (s *Study) Figures(cell int, m plan.Method, questions []Question) ([]Figure, error) {
	here := place{cell, m.Name}
	var counted, ordered []Question
	for _, ask := range questions {
		_, known := s.figures[answered{here, ask}]
		if known {
			continue
		}
		if needsOrder(m.Quantities[ask.Quantity], ask.Measure) && s.Plan.Keep != plan.KeepSummaries {
			ordered = append(ordered, ask)
		} else {
			counted = append(counted, ask)
		}
	}
	if err := s.count(cell, m, counted); err != nil {
		return nil, err
	}
	if err := s.order(cell, m, ordered); err != nil {
		return nil, err
	}
	figures := make([]Figure, len(questions))
	for i, ask := range questions {
		figures[i] = s.figures[answered{here, ask}]
	}
	return figures, nil
}

// needsOrder reports whether a measure depends on the order of a quantity's values.
func needsOrder(q plan.Quantity, measure plan.Measure) bool {
	return numeric(q) && (measure == plan.Quantile || measure == SizeAdjusted || isPooled(q, measure))
}

// blank is the figure for a question before any replication has entered it.
func (s *Study) blank(cell int, m plan.Method, ask Question) Figure {
	q := m.Quantities[ask.Quantity]
	return Figure{
		Key:  Key{Cell: cell, Method: m.Name, Quantity: q.Name, Measure: ask.Measure, Level: ask.Level},
		Kind: q.Kind, Share: isShare(q, ask.Measure), Pooled: isPooled(q, ask.Measure),
		Value: math.NaN(), SE: math.NaN(),
		Failed: s.progress[place{cell, m.Name}].Failed, Planned: s.Plan.Cells[cell].Replications,
	}
}

// count answers the questions that a tally can, in one pass.
func (s *Study) count(cell int, m plan.Method, questions []Question) error {
	if len(questions) == 0 {
		return nil
	}
	t, summarized := s.tallyFor(m, questions)
	err := s.scanAll(cell, m, summarized, func(b plan.Block) error {
		if b.Summary != nil {
			return t.merge(b.Summary, b.Count)
		}
		t.add(b.Columns)
		return nil
	})
	if err != nil {
		return err
	}
	for _, ask := range questions {
		f, p := s.blank(cell, m, ask), &t.parts[ask.Quantity]
		f.Replications = t.n
		if t.n > 0 {
			f.Value, f.SE = p.answer(ask, t.n)
		}
		switch {
		case f.Kind == plan.Estimate && f.Measure == plan.Coverage:
			f.Nominal = 100 - 100*ask.Level
		case f.Kind == plan.Test && f.Measure == plan.Rejection && s.Plan.Cells[cell].Null == cell:
			f.Nominal = 100 * ask.Level
		case needsOrder(p.quantity, f.Measure):
			f.RelativeError = p.histogram.relativeError()
		}
		s.figures[answered{place{cell, m.Name}, ask}] = f
	}
	return nil
}

// tallyFor leaves out the exact sums and the histograms that no question needs,
// since they take most of the time. It reports whether summaries fit the tally,
// as they do unless a question has a level of its own.
func (s *Study) tallyFor(m plan.Method, questions []Question) (t *tally, summarized bool) {
	layout := Layout{Quantities: m.Quantities, Levels: slices.Clone(s.Plan.Levels)}
	summed, binned := make([]bool, len(m.Quantities)), make([]bool, len(m.Quantities))
	for _, ask := range questions {
		q := m.Quantities[ask.Quantity]
		switch {
		case needsOrder(q, ask.Measure):
			binned[ask.Quantity] = true
		case !isShare(q, ask.Measure):
			summed[ask.Quantity] = true
		case numeric(q) && !slices.Contains(decidable(q, layout.Levels), ask.Level):
			layout.Levels = append(layout.Levels, ask.Level)
		}
	}
	t = newTally(layout)
	for i := range t.parts {
		if !summed[i] {
			t.parts[i].sums = nil
		}
		if binned[i] {
			t.parts[i].histogram = new(histogram)
		}
	}
	return t, len(layout.Levels) == len(s.Plan.Levels)
}

func (p *part) answer(ask Question, n int64) (value, se float64) {
	q := p.quantity
	switch {
	case q.Kind == plan.Choice:
		return share(p.counts[slices.Index(q.Classes, string(ask.Measure))], n)
	case q.Kind == plan.Event:
		return share(p.counts[0], n)
	case q.Kind == plan.Number || ask.Measure == plan.Mean:
		return p.sums.mean(0, n)
	case ask.Measure == plan.Quantile:
		found := quantiles(n, []float64{ask.Level}, p.histogram.orderStatistics)[0]
		return found.value, found.standardError(ask.Level, n)
	case ask.Measure == plan.Bias:
		return p.sums.mean(*q.Truth, n)
	case ask.Measure == plan.RMSE:
		return p.sums.rmse(*q.Truth, n)
	}
	rejections := p.counts[slices.Index(p.levels, ask.Level)]
	if ask.Measure == plan.Coverage {
		return share(n-rejections, n)
	}
	return share(rejections, n)
}

// share gives k/n and its binomial standard error √(p(1-p)/n), in percent.
func share(k, n int64) (value, se float64) {
	value = 100 * float64(k) / float64(n)
	return value, math.Sqrt(value * (100 - value) / float64(n))
}

// order answers the questions that need a quantity's values in order.
func (s *Study) order(cell int, m plan.Method, questions []Question) error {
	record := func(ask Question, x *sample, value, se float64) {
		f := s.blank(cell, m, ask)
		f.Value, f.SE, f.Replications, f.Failed = value, se, x.n, x.failed
		if f.Pooled && s.Plan.Cells[cell].Null == cell {
			f.Nominal = 100 * ask.Level
		}
		s.figures[answered{place{cell, m.Name}, ask}] = f
	}
	for _, group := range byQuantity(questions) {
		var adjusted []Question
		var probabilities []float64
		for _, ask := range group {
			if ask.Measure == plan.Quantile {
				probabilities = append(probabilities, ask.Level)
			} else {
				adjusted = append(adjusted, ask)
			}
		}
		quantity := group[0].Quantity
		if len(probabilities) > 0 {
			x := s.sample(source{Subject{cell, m}, quantity})
			for i, q := range x.quantiles(valueOf, probabilities) {
				ask := Question{Quantity: quantity, Measure: plan.Quantile, Level: probabilities[i]}
				record(ask, x, q.value, q.standardError(ask.Level, x.n))
			}
		}
		if len(adjusted) > 0 {
			estimates, x := s.estimates(cell, m, adjusted)
			for i, e := range estimates {
				record(adjusted[i], x, e.value, e.standardError())
			}
		}
	}
	return s.err
}

// byQuantity groups questions so that each quantity is read once.
func byQuantity(questions []Question) [][]Question {
	var groups [][]Question
	for _, ask := range questions {
		i := slices.IndexFunc(groups, func(g []Question) bool { return g[0].Quantity == ask.Quantity })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], ask)
	}
	return groups
}

// Describe names what the figure measures, as the caption of a table or an axis would.
func (f Figure) Describe() string {
	name, at := string(f.Measure), ""
	if f.Level != 0 {
		at = " at " + Percent(f.Level)
	}
	if numeric(plan.Quantity{Kind: f.Kind}) {
		name = map[plan.Measure]string{
			plan.Rejection: "Rejection frequency", SizeAdjusted: "Size-adjusted power", plan.Coverage: "Coverage",
			plan.Mean: "Mean", plan.Quantile: "Quantile", plan.Bias: "Bias", plan.RMSE: "RMSE",
		}[f.Measure]
		switch {
		case f.Measure == plan.Quantile && f.Level == 0.5:
			name, at = "Median", ""
		case f.Measure == plan.Coverage && f.Level != 0:
			at = " of " + Percent(1-f.Level) + " intervals"
		}
	} else if f.Share {
		name = "Share of " + name
	} else {
		name = "Mean of " + name
	}
	if f.Paired {
		at += ", paired difference"
	}
	if f.Share {
		return name + at + ", in percent"
	}
	return name + at
}
