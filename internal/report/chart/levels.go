package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// levelsUpTo gives fine steps below the largest level, and those that the study
// or the quantity names. A whole number over 1000 is the number that one would
// type, which matters where p-values are discrete.
func (b *builder) levelsUpTo(largest float64, q plan.Quantity) []float64 {
	levels := slices.Clone(b.study.Plan.Levels)
	for _, c := range q.Critical {
		levels = append(levels, c.Level)
	}
	for k := 1; k < 1000; k++ {
		if k <= 10 || largest <= 0.1 || k%5 == 0 && largest <= 0.5 || k%10 == 0 {
			levels = append(levels, float64(k)/1000)
		}
	}
	slices.Sort(levels)
	return slices.DeleteFunc(slices.Compact(levels), func(level float64) bool { return level > largest })
}

func (b *builder) largestLevel(usual float64) float64 {
	if b.MaxLevel == nil {
		return usual
	}
	return *b.MaxLevel
}

// underNull narrows the subjects to the null cells among them, if there are any.
func (b *builder) underNull() {
	isAlternative := func(s aggregate.Subject) bool { return b.study.Plan.Cells[s.Cell].Null != s.Cell }
	nulls := slices.DeleteFunc(slices.Clone(b.subjects), isAlternative)
	if len(nulls) > 0 {
		b.subjects = nulls
	}
}

// discrepancy draws the rejection frequency less the nominal level, against that level.
func (b *builder) discrepancy() error {
	b.underNull()
	obstacle := "it has no tests"
	for subject, i := range b.quantities(plan.Test, plan.Estimate) {
		q, measure := subject.Method.Quantities[i], plan.Rejection
		if q.Kind == plan.Estimate {
			if q.Truth == nil {
				continue
			}
			measure = plan.Coverage
		}
		levels := b.levelsUpTo(b.largestLevel(0.25), q)
		questions, why := b.answerable(subject, i, measure, levels)
		obstacle = cmp.Or(why, obstacle)
		if len(questions) == 0 {
			continue
		}
		p := b.panel(panel{
			title: b.title(subject.Cell, q.Name), unitless: true,
			xLabel: "Nominal level, in percent", yLabel: "Excess rejections, in points",
		})
		if p == nil {
			continue
		}
		figures, err := b.study.Figures(subject.Cell, subject.Method, questions)
		if err != nil {
			return err
		}
		excess := func(level, value float64) point {
			if measure == plan.Coverage {
				value = 100 - value
			}
			return at(100*level, value-100*level)
		}
		c := curve{method: subject.Method.Name, dense: why == ""}
		for _, f := range figures {
			c.points = append(c.points, excess(f.Level, f.Value))
			value, isPrinted := b.printed[f.Key]
			if isPrinted {
				c.printed = append(c.printed, excess(f.Level, value))
			}
		}
		p.add(c)
		n := float64(figures[0].Replications)
		if p.guide == nil && n > 0 {
			for _, level := range append([]float64{0}, levels...) {
				half := 100 * aggregate.Z95 * math.Sqrt(level*(1-level)/n)
				p.guide = append(p.guide, point{x: 100 * level, low: -half, high: half})
			}
		}
		b.drawn = append(b.drawn, subject)
	}
	if len(b.panels) == 0 {
		return aggregate.Refusef("the study has no p-value discrepancies to plot: %s", obstacle)
	}
	b.Title = "P-value discrepancy"
	b.Remarks = []string{
		"The excess is the rejection frequency less the level.",
		"At each level, an exact test stays in the grey band 95% of the time.",
	}
	return nil
}

// sizePower draws the power against the size that the same threshold has in the null cell.
func (b *builder) sizePower() error {
	if !slices.ContainsFunc(b.study.Plan.Cells, func(c plan.Cell) bool { return c.Null != plan.NoNull }) {
		if err := b.assumeNull(); err != nil {
			return err
		}
	}
	obstacle := "no test is run outside the null cells; --null NAME=VALUE names others"
	largest := b.largestLevel(1)
	for subject, i := range b.quantities(plan.Test) {
		if b.study.Plan.Cells[subject.Cell].Null == subject.Cell {
			continue
		}
		q := subject.Method.Quantities[i]
		levels := b.levelsUpTo(largest, q)
		questions, why := b.answerable(subject, i, aggregate.SizeAdjusted, levels)
		obstacle = cmp.Or(why, obstacle)
		if len(questions) == 0 {
			continue
		}
		p := b.panel(panel{
			title: b.title(subject.Cell, q.Name), xLabel: "Size, in percent", yLabel: "Power, in percent",
			guide: []point{at(0, 0), at(100*largest, 100*largest)}, percent: true, unitless: true,
		})
		if p == nil {
			continue
		}
		powers, err := b.study.SizePower(subject, i, levels)
		if err != nil {
			return err
		}
		c := curve{method: subject.Method.Name, dense: true}
		for k, power := range powers {
			c.points = append(c.points, at(100*levels[k], power))
		}
		null := b.study.Plan.Cells[subject.Cell].Null
		for _, key := range b.printedOf(subject, i, plan.Rejection) {
			power := b.printed[key]
			key.Cell = null
			size, isPrinted := b.printed[key]
			if isPrinted && size <= 100*largest {
				c.printed = append(c.printed, at(size, power))
			}
		}
		p.add(c)
		inNull, _ := b.study.Method(null, c.method)
		b.drawn = append(b.drawn, subject, aggregate.Subject{Cell: null, Method: inNull})
	}
	if len(b.panels) == 0 {
		return aggregate.Refusef("the study has no size-power curves to plot: %s", obstacle)
	}
	b.Title = "Size-power curves"
	b.Remarks = []string{
		"The size is that of the same threshold in the null cell.",
		"A test without power follows the diagonal.",
	}
	return nil
}

// assumeNull serves a study that names no null cells. It takes the value of one
// parameter at which the tests reject least, and says so on the chart.
func (b *builder) assumeNull() error {
	allCells := aggregate.Scope{Methods: b.Methods, Quantities: b.Quantities}
	found, err := b.study.Evaluate(aggregate.Query{Scope: allCells})
	if err != nil {
		return err
	}
	p, selector, least := b.study.Plan, "", math.Inf(1)
	for axis, name := range p.Axes {
		var values []string
		sums, counts := map[string]float64{}, map[string]float64{}
		for _, f := range found.Figures {
			value := p.Cells[f.Cell].Values[axis]
			if f.Measure == plan.Rejection && !math.IsNaN(f.Value) {
				if counts[value] == 0 {
					values = append(values, value)
				}
				sums[value], counts[value] = sums[value]+f.Value, counts[value]+1
			}
		}
		for _, value := range values {
			mean := sums[value] / counts[value]
			if len(values) > 1 && mean < least {
				selector, least = name+"="+value, mean
			}
		}
	}
	if selector == "" {
		return aggregate.Refusef("a size-power curve needs a test in two cells, " +
			"one under the null and one under an alternative; name the first with --null NAME=VALUE")
	}
	const warning = "The study names no null cells. " +
		"%s is taken as the null, since the tests reject least there; --null names another."
	b.Warnings = append(b.Warnings, fmt.Sprintf(warning, selector))
	return b.study.SetNull(selector)
}
