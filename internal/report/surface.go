package report

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/surfaces"
	"github.com/cointgrid/cointgrid/internal/report/chart"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// WriteSurfaces writes response surfaces, or nothing if it fails. The warnings are what
// the reader must be told and the format has no place for.
func WriteSurfaces(w io.Writer, all *surfaces.Surfaces, style Style) (warnings []string, err error) {
	var out bytes.Buffer
	d := surfacesDocument(all)
	switch style.Format {
	case CSV:
		writeSurfacesCSV(&out, all)
		warnings = slices.Concat([]string{d.Alert}, failures(all.Study.Plan, all.Progress), []string{d.Conclusion})
		warnings = slices.DeleteFunc(warnings, func(text string) bool { return text == "" })
	case JSON:
		err = writeSurfacesJSON(&out, all)
	case HTML:
		err = writeSurfacesHTML(&out, all, d)
	default:
		d.Tables = fittedTables(d.Tables, style.room())
		err = typeset(&out, d, style)
	}
	if err != nil {
		return nil, err
	}
	_, err = out.WriteTo(w)
	return warnings, err
}

func fittedTables(tables []table, room int) []table {
	var parts []table
	for _, t := range tables {
		parts = append(parts, t.fitted(room)...)
	}
	return parts
}

func writeSurfacesHTML(out *bytes.Buffer, all *surfaces.Surfaces, d document) error {
	figure, err := figureOf(chart.OfSurfaces(all))
	if err != nil {
		return err
	}
	return pageTemplate.Execute(out, page{Report: d, Figures: []pageFigure{figure}, Study: all.Study.Plan})
}

func surfacesDocument(all *surfaces.Surfaces) document {
	p := all.Study.Plan
	d := document{
		Title:      cmp.Or(p.Title, p.Name),
		Subtitle:   subtitle(all.Study),
		Alert:      unfinished(all.Progress),
		Conclusion: judgeFit(all),
		Legend: []string{
			"The quantile with T observations is " + surfaceFormula(all.Degree()) + ".",
			"Monte Carlo standard errors are in parentheses.",
			"The test of fit is chi-squared with df degrees of freedom; a small p says that the surface misses.",
		},
	}
	if all.Smoothing != nil {
		d.Legend = append(d.Legend, fmt.Sprintf(
			"From %s = %v on, the log of each limit is a polynomial of degree %d in log %[1]s.",
			all.Smoothing.Across, all.Smoothing.From, all.Smoothing.Degree))
	}
	for _, statistic := range all.Statistics {
		d.Tables = append(d.Tables, surfaceTable(all.Name(statistic), statistic))
	}
	d.addSection(failuresHeading, failures(p, all.Progress))
	return d
}

func surfaceFormula(degree int) string {
	formula := surface.Coefficient(0)
	for power := 1; power <= degree; power++ {
		formula += " + " + surface.Coefficient(power) + "/T"
		if power > 1 {
			formula += "^" + strconv.Itoa(power)
		}
	}
	return formula
}

func surfaceTable(name string, statistic *surfaces.Statistic) table {
	periods := statistic.Periods
	t := table{
		Caption: fmt.Sprintf("%s: %s from %d to %d",
			name, counted(len(periods), "sample size"), periods[0], periods[len(periods)-1]),
		Stub: []string{"probability"},
	}
	for power := range statistic.Quantiles[0].Surface {
		t.Columns = append(t.Columns, []string{surface.Coefficient(power)})
	}
	t.Columns = append(t.Columns, []string{"fit"}, []string{"df"}, []string{"p"})
	for _, q := range statistic.Quantiles {
		r := row{Labels: []string{aggregate.Percent(q.Probability)}}
		for power, coefficient := range q.Surface {
			f := aggregate.Figure{Value: coefficient, SE: q.SE(power)}
			r.Entries = append(r.Entries, figureEntry(f, decimalsFor(f)))
		}
		r.Entries = append(r.Entries,
			entry{Value: number(misfitOrNaN(q.Misfit), 1)},
			entry{Value: strconv.Itoa(q.Misfit.DF)},
			entry{Value: number(q.Misfit.PValue(), 3)})
		t.Rows = append(t.Rows, r)
	}
	return t
}

func misfitOrNaN(m surface.Misfit) float64 {
	if m.DF == 0 {
		return math.NaN()
	}
	return m.Statistic
}

// judgeFit counts the tests of fit that reject.
func judgeFit(all *surfaces.Surfaces) string {
	var own, smoothed []surface.Misfit
	for _, statistic := range all.Statistics {
		for _, q := range statistic.Quantiles {
			if q.Misfit.DF > 0 {
				own = append(own, q.Misfit)
			}
		}
	}
	for _, s := range all.Smoothed {
		smoothed = append(smoothed, s.Misfit)
	}
	text := "The fit cannot be tested, as there are no more sample sizes than coefficients."
	if len(own) > 0 {
		text = rejectedFits(own, "surface")
	}
	if len(smoothed) > 0 {
		text += " " + rejectedFits(smoothed, "smoothing polynomial")
	}
	return text
}

func rejectedFits(misfits []surface.Misfit, noun string) string {
	const level = 0.05
	rejected := 0
	for _, m := range misfits {
		if m.PValue() < level {
			rejected++
		}
	}
	return fmt.Sprintf("At %s the test of fit rejects %s of %s, where chance would reject %.1f.",
		aggregate.Percent(level), count(rejected), counted(len(misfits), noun), level*float64(len(misfits)))
}
