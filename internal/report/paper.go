package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

// paper holds the answer to one request for a report.
type paper struct {
	*aggregate.Findings
	study   *aggregate.Study
	options Options
	// comparison is nil where no published values are shown.
	comparison *Comparison
	published  map[aggregate.Key]compare.Row
}

func newPaper(s *aggregate.Study, o Options) (*paper, error) {
	found, err := s.Evaluate(o.Query)
	if err != nil {
		return nil, err
	}
	p := &paper{Findings: found, study: s, options: o, published: map[aggregate.Key]compare.Row{}}
	if len(s.Plan.Published) == 0 || o.NoPublished || o.Minus != "" || o.Format == CSV {
		return p, nil
	}
	judged, err := compare.Against(s, s.Plan.Published)
	if err != nil {
		return nil, err
	}
	p.comparison = &Comparison{Comparison: judged, Study: s, Source: "published"}
	for _, r := range judged.Rows {
		if r.Figure != nil {
			p.published[r.Figure.Key] = r
		}
	}
	return p, nil
}

func (p *paper) document() (document, error) {
	pl := p.study.Plan
	d := document{Title: cmp.Or(pl.Title, pl.Name), Subtitle: subtitle(p.study), Alert: unfinished(p.Progress)}
	if len(p.options.Rows)+len(p.options.Columns) > 0 {
		l, err := chosenLayout(pl, p.options.Rows, p.options.Columns)
		if err != nil {
			return d, err
		}
		d.Tables = l.tables(p.Figures, p.entries)
	} else {
		for _, figures := range families(p.Figures) {
			d.Tables = append(d.Tables, usualLayout(pl, figures).tables(figures, p.entries)...)
		}
	}
	d.Legend = p.legend()
	d.addSection(failuresHeading, failures(pl, p.Progress))
	d.addSection("Missing replications", missing(pl, p.Progress))
	d.addSection(cappedHeading, cappedLines(capped(p.study, p.Progress)))
	d.addSection("Not shown", p.Omitted)
	d.addSection("Notes", slices.Concat(pl.Notes, p.Remarks))
	if p.comparison != nil && p.options.Format == Table && p.options.Whole() {
		d.Conclusion = p.comparison.tally()
	}
	return d, nil
}

// families parts tests, estimates, choices and details, which have no measures in common.
func families(figures []aggregate.Figure) [][]aggregate.Figure {
	var parts [][]aggregate.Figure
	for _, kinds := range [][]plan.Kind{{plan.Test}, {plan.Estimate}, {plan.Choice}, {plan.Event, plan.Number}} {
		isOther := func(f aggregate.Figure) bool { return !slices.Contains(kinds, f.Kind) }
		part := slices.DeleteFunc(slices.Clone(figures), isOther)
		if len(part) > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

// entries writes the figures of one column. Figures of one measure get the same
// decimals if that gives none of them more than one digit too many.
func (p *paper) entries(column []aggregate.Figure) []entry {
	least, most := map[plan.Measure]int{}, map[plan.Measure]int{}
	for _, f := range column {
		if math.IsNaN(f.Value) {
			continue
		}
		d := decimalsFor(f)
		_, seen := most[f.Measure]
		if !seen {
			least[f.Measure], most[f.Measure] = d, d
		}
		least[f.Measure], most[f.Measure] = min(least[f.Measure], d), max(most[f.Measure], d)
	}
	entries := make([]entry, len(column))
	for i, f := range column {
		decimals := decimalsFor(f)
		if p.options.Decimals != nil {
			decimals = *p.options.Decimals
		} else if most[f.Measure]-least[f.Measure] <= 1 {
			decimals = most[f.Measure]
		}
		entries[i] = figureEntry(f, decimals)
		r, isPublished := p.published[f.Key]
		if isPublished {
			entries[i].Published = "[" + number(r.Printed.Value, r.Printed.Decimals) + "]"
			entries[i].Verdict = verdictMarks[r.Verdict]
		}
	}
	return entries
}

var verdictMarks = map[compare.Verdict]string{compare.Disagrees: markDisagrees, compare.Noted: markNoted}

func figureEntry(f aggregate.Figure, decimals int) entry {
	e := entry{Value: number(f.Value, decimals)}
	if f.SE == 0 && !f.Share {
		e.SE = "(0)"
	} else if !math.IsNaN(f.SE) {
		e.SE = "(" + number(f.SE, decimals) + ")"
	}
	if f.OffNominal() {
		e.Marks = markOffNominal
	}
	if f.Replications < f.Planned {
		e.Marks += markIncomplete
	}
	return e
}

const incompleteLegend = markIncomplete + " Rests on fewer replications than planned."

func (p *paper) legend() []string {
	if len(p.Figures) == 0 {
		return nil
	}
	var offNominal, incomplete, pooled bool
	verdicts := map[compare.Verdict]bool{}
	for _, f := range p.Figures {
		offNominal, incomplete = offNominal || f.OffNominal(), incomplete || f.Replications < f.Planned
		pooled = pooled || f.Pooled
		r, isPublished := p.published[f.Key]
		if isPublished {
			verdicts[r.Verdict] = true
		}
	}
	legend := []string{"Monte Carlo standard errors are in parentheses."}
	if len(verdicts) > 0 {
		legend[0] = "Monte Carlo standard errors are in parentheses, published values in brackets."
	}
	for _, line := range []struct {
		shown bool
		text  string
	}{
		{p.options.Minus != "", "Differences are paired: both methods saw the same samples."},
		{pooled, "A warp-speed figure approximates its bootstrap; that error is not in its standard error."},
		{offNominal, markOffNominal + " Differs from its nominal level by more than 1.96 standard errors."},
		{incomplete, incompleteLegend},
		{verdicts[compare.Disagrees], markDisagrees + " Disagrees with the published value."},
		{verdicts[compare.Noted], markNoted + " The published value has a note, which 'coordinator compare' shows."},
	} {
		if line.shown {
			legend = append(legend, line.text)
		}
	}
	return legend
}

// subtitle says which study made the figures, so that a table can be made again.
func subtitle(s *aggregate.Study) string {
	p := s.Plan
	sizes := map[int64]bool{}
	for _, c := range p.Cells {
		sizes[c.Replications] = true
	}
	size := counted(len(p.Cells), "cell")
	sorted := slices.Sorted(maps.Keys(sizes))
	if len(sorted) == 1 {
		size += " of " + counted(sorted[0], "replication")
	} else if len(sorted) > 1 {
		size += " of " + count(sorted[0]) + " to " + counted(sorted[len(sorted)-1], "replication")
	}
	if s.Stopping != nil {
		size += fmt.Sprint(", for a precision of ", s.Stopping.Precision())
	}
	return fmt.Sprintf("%s: %s, seed %d", strings.Join(append([]string{p.Name}, p.Overrides...), " "), size, p.Seed)
}
