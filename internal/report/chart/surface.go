package chart

import (
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/surfaces"
)

// The names of the curves of a response surface.
const (
	simulatedCurve = "simulated"
	fittedCurve    = "fitted"
)

// OfSurfaces draws each quantile against 1/T, so that its limit is where the fitted curve meets the left edge.
func OfSurfaces(all *surfaces.Surfaces) *Chart {
	c := &Chart{
		Title:   "Response surfaces",
		Remarks: []string{"The bars and the band are 95% intervals. The limit is at 1/T = 0."},
		methods: []string{simulatedCurve, fittedCurve},
	}
	total := 0
	for _, statistic := range all.Statistics {
		for _, q := range statistic.Quantiles {
			total++
			if total <= maxPanels {
				c.panels = append(c.panels, surfacePanel(all.Name(statistic), statistic.Periods, q))
			}
		}
	}
	if slices.ContainsFunc(all.Progress, func(p aggregate.Progress) bool { return p.Missing() > 0 }) {
		c.Warnings = append(c.Warnings, "UNFINISHED: some replications are missing.")
	}
	if slices.ContainsFunc(all.Progress, func(p aggregate.Progress) bool { return p.Failed > 0 }) {
		c.Warnings = append(c.Warnings, "Failed replications are left out; 'coordinator report' lists them.")
	}
	if total > maxPanels {
		c.Warnings = append(c.Warnings, fmt.Sprintf(
			"Only the first %d of %d panels are drawn; choose others with --only, --methods or --quantile.",
			maxPanels, total))
	}
	c.setRanges()
	return c
}

func surfacePanel(title string, periods []int, q surfaces.Quantile) panel {
	const steps = 40
	p := panel{title: title, xLabel: "1/T", yLabel: "Quantile at " + aggregate.Percent(q.Probability)}
	fitted := curve{method: fittedCurve, bare: true}
	for step := range steps + 1 {
		x := float64(step) / steps / float64(periods[0])
		fitted.points = append(fitted.points, banded(x, aggregate.Figure{Value: q.AtInverse(x), SE: q.SEAtInverse(x)}))
	}
	simulated := curve{method: simulatedCurve, apart: true}
	for i, f := range q.Simulated {
		simulated.points = append(simulated.points, banded(1/float64(periods[i]), f))
	}
	p.add(fitted)
	p.add(simulated)
	return p
}
