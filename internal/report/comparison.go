package report

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

// Comparison is a judged table that is ready to be written.
type Comparison struct {
	*compare.Comparison
	Study *aggregate.Study
	// Source is what the other figures are called, such as "published".
	Source string
}

// Write writes the comparison, or nothing if it fails.
func (c Comparison) Write(w io.Writer, style Style) error {
	var out bytes.Buffer
	if err := c.compose(&out, style); err != nil {
		return err
	}
	_, err := out.WriteTo(w)
	return err
}

func (c Comparison) compose(out *bytes.Buffer, style Style) error {
	switch style.Format {
	case CSV:
		c.writeCSV(out)
		return nil
	case JSON:
		return c.writeJSON(out)
	}
	d, err := c.document(style.room())
	if err != nil {
		return err
	}
	return typeset(out, d, style)
}

// tally sums the comparison up in one sentence.
func (c Comparison) tally() string {
	parts := []string{count(c.Count(compare.Agrees)) + " in agreement"}
	for _, v := range []struct {
		verdict compare.Verdict
		words   string
	}{
		{compare.Noted, " with a note"},
		{compare.Disagrees, " in disagreement"},
		{compare.Unsimulated, " not simulated"},
	} {
		n := c.Count(v.verdict)
		if n > 0 {
			parts = append(parts, count(n)+v.words)
		}
	}
	return "Of " + counted(len(c.Rows), c.Source+" value") + ": " + strings.Join(parts, ", ") + "."
}

// rowsByFigure has the printed values of each simulated figure.
type rowsByFigure map[aggregate.Key][]compare.Row

// document gives each method a table of its own if one for all would be wider than room.
func (c Comparison) document(room int) (document, error) {
	p := c.Study.Plan
	d := document{Title: cmp.Or(p.Title, p.Name), Subtitle: subtitle(c.Study), Conclusion: c.tally()}
	var progress []aggregate.Progress
	subjects, err := c.Study.Subjects(aggregate.Scope{})
	if err != nil {
		return d, err
	}
	for _, subject := range subjects {
		one, err := c.Study.Progress(subject.Cell, subject.Method)
		if err != nil {
			return d, err
		}
		progress = append(progress, one)
	}
	d.Alert = unfinished(progress)

	var figures []aggregate.Figure
	rows := rowsByFigure{}
	var notes, unsimulated []string
	for _, r := range c.Rows {
		if r.Printed.Note != "" && !slices.Contains(notes, r.Printed.Note) {
			notes = append(notes, r.Printed.Note)
		}
		if r.Obstacle != "" {
			unsimulated = append(unsimulated, c.excuse(r))
			continue
		}
		if rows[r.Figure.Key] == nil {
			figures = append(figures, *r.Figure)
		}
		rows[r.Figure.Key] = append(rows[r.Figure.Key], r)
	}
	l := layout{plan: p}
	l.rows = append(l.axes(), byQuantity, byMethod, byLevel)
	for _, panel := range l.group(figures, []dimension{byMeasure}) {
		t := c.table(l, panel, rows, notes)
		if t.measure().width() <= room {
			d.Tables = append(d.Tables, t)
			continue
		}
		for _, part := range l.group(panel, []dimension{byMethod}) {
			d.Tables = append(d.Tables, c.table(l, part, rows, notes))
		}
	}
	if len(figures) > 0 {
		const legend = "Monte Carlo standard errors are in parentheses. " +
			"The tolerance is %.2f standard errors of the difference, " +
			"which is a level of %s for the whole table, plus one unit of the last printed digit."
		d.Legend = []string{fmt.Sprintf(legend, c.Z, aggregate.Percent(compare.Level))}
	}
	if slices.ContainsFunc(figures, func(f aggregate.Figure) bool { return f.Replications < f.Planned }) {
		d.Legend = append(d.Legend, incompleteLegend)
	}
	for i, note := range notes {
		notes[i] = fmt.Sprintf("note %d: %s", i+1, note)
	}
	d.addSection("Known disagreements", notes)
	d.addSection("Not simulated", unsimulated)
	d.addSection(failuresHeading, failures(p, progress))
	return d, nil
}

// cellOf names the cell that a row was set against, else the one that it asked for.
func (c Comparison) cellOf(r compare.Row) string {
	if r.Figure == nil {
		return r.Printed.Cell
	}
	return c.Study.Plan.Label(c.Study.Plan.Cells[r.Figure.Cell])
}

// excuse says which printed figure could not be judged, and why.
func (c Comparison) excuse(r compare.Row) string {
	p := r.Printed
	what := string(p.Measure)
	if p.Level != 0 {
		what += " at " + aggregate.Percent(p.Level)
	}
	names := []string{c.cellOf(r), p.Method, p.Quantity, what}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	text := fmt.Sprintf("%s (%s %s): %s", strings.Join(names, ", "), c.Source, number(p.Value, p.Decimals), r.Obstacle)
	if p.Note != "" {
		text += "; excused by its note: " + p.Note
	}
	return text
}

func (c Comparison) table(l layout, panel []aggregate.Figure, rows rowsByFigure, notes []string) table {
	l.rows = slices.DeleteFunc(slices.Clone(l.rows), func(d dimension) bool { return l.distinct(panel, d) == 1 })
	t := table{Caption: l.caption(panel)}
	for _, d := range l.rows {
		t.Stub = append(t.Stub, l.name(d))
	}
	for _, name := range []string{"simulated", c.Source, "gap", "tolerance", "verdict"} {
		t.Columns = append(t.Columns, []string{name})
	}
	for _, figures := range l.nested(panel, l.rows) {
		for _, f := range figures {
			for _, r := range rows[f.Key] {
				decimals, verdict := max(decimalsFor(f), r.Printed.Decimals), string(r.Verdict)
				switch r.Verdict {
				case compare.Disagrees:
					verdict = strings.ToUpper(verdict)
				case compare.Noted:
					verdict = fmt.Sprint("note ", 1+slices.Index(notes, r.Printed.Note))
				}
				f.Nominal = 0
				t.Rows = append(t.Rows, row{Labels: l.labels(l.rows, f), Entries: []entry{
					figureEntry(f, decimals), {Value: number(r.Printed.Value, r.Printed.Decimals)},
					{Value: number(r.Difference(), decimals)}, {Value: number(r.Tolerance, decimals)},
					{Value: verdict},
				}})
			}
		}
	}
	return t
}

type comparedJSON struct {
	Cell                  string          `json:"cell"`
	Method                string          `json:"method"`
	Quantity              string          `json:"quantity"`
	Measure               plan.Measure    `json:"measure"`
	Level                 optional        `json:"level"`
	Value                 optional        `json:"value"`
	SE                    optional        `json:"se"`
	Replications          int64           `json:"replications"`
	Published             optional        `json:"published"`
	PublishedReplications int64           `json:"published_replications"`
	Difference            optional        `json:"difference"`
	Tolerance             optional        `json:"tolerance"`
	Verdict               compare.Verdict `json:"verdict"`
	Note                  string          `json:"note"`
	Reason                string          `json:"reason"`
}

func (c Comparison) records() []comparedJSON {
	var records []comparedJSON
	for _, r := range c.Rows {
		p := r.Printed
		f := aggregate.Figure{Key: aggregate.Key{Quantity: p.Quantity}, Value: math.NaN(), SE: math.NaN()}
		if r.Figure != nil {
			f = *r.Figure
		}
		records = append(records, comparedJSON{
			Cell: c.cellOf(r), Method: p.Method, Quantity: f.Quantity,
			Measure: p.Measure, Level: optional(levelOrNaN(p.Level)),
			Value: optional(f.Value), SE: optional(f.SE), Replications: f.Replications,
			Published: optional(p.Value), PublishedReplications: compare.Replications(p),
			Difference: optional(r.Difference()), Tolerance: optional(r.Tolerance),
			Verdict: r.Verdict, Note: p.Note, Reason: r.Obstacle,
		})
	}
	return records
}

func (c Comparison) writeJSON(out *bytes.Buffer) error {
	return indented(out).Encode(struct {
		studyJSON
		Agreeing    int                `json:"agreeing"`
		Noted       int                `json:"noted"`
		Disagreeing int                `json:"disagreeing"`
		Unsimulated int                `json:"unsimulated"`
		Z           float64            `json:"z"`
		Rows        list[comparedJSON] `json:"rows"`
	}{
		studyJSON: describe(c.Study, c.Unfinished()), Z: c.Z, Rows: c.records(),
		Agreeing: c.Count(compare.Agrees), Noted: c.Count(compare.Noted),
		Disagreeing: c.Count(compare.Disagrees), Unsimulated: c.Count(compare.Unsimulated),
	})
}

func (c Comparison) writeCSV(out *bytes.Buffer) {
	out.WriteString("cell,method,quantity,measure,level,value,se,replications," +
		"published,published_replications,difference,tolerance,verdict,note,reason\n")
	text := func(x optional) string { return exact(float64(x)) }
	for _, r := range c.records() {
		out.WriteString(fields([]string{
			r.Cell, r.Method, r.Quantity, string(r.Measure), text(r.Level),
			text(r.Value), text(r.SE), integer(r.Replications),
			text(r.Published), integer(r.PublishedReplications), text(r.Difference), text(r.Tolerance),
			string(r.Verdict), r.Note, r.Reason,
		}) + "\n")
	}
}
