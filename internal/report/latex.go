package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// A part of a table must fit the text block of the article class at 10 points,
// in \small type with narrow gaps.
const (
	latexWidth = 80
	latexRows  = 36
)

// writeLaTeX writes floats that need the package booktabs and no other.
func writeLaTeX(out *bytes.Buffer, d document, standalone bool) {
	if standalone {
		out.WriteString("\\documentclass{article}\n\\usepackage{booktabs}\n\\begin{document}\n")
	} else {
		out.WriteString("% Needs \\usepackage{booktabs}.\n")
	}
	notes := latexText(strings.Join(slices.Concat(d.Legend, []string{d.Conclusion, d.Subtitle + "."}), " "))
	if d.Alert != "" {
		notes = `\textbf{` + latexText(d.Alert) + "} " + notes
	}
	floats := 0
	for _, t := range d.Tables {
		for _, part := range t.within(latexWidth) {
			for _, page := range part.paged(latexRows) {
				writeFloat(out, page, d.Title, notes)
				floats++
				// LaTeX can hold back only so many floats.
				if floats%16 == 0 {
					out.WriteString("\\clearpage\n")
				}
			}
		}
	}
	if floats == 0 {
		fmt.Fprintf(out, "\n\\noindent %s. %s\n", latexText(d.Title), notes)
	}
	if standalone && floats > 1 && len(d.Sections) > 0 {
		out.WriteString("\\clearpage\n")
	}
	for _, s := range d.Sections {
		fmt.Fprintf(out, "\n\\noindent\\textbf{%s}\n\\begin{itemize}\\small\\raggedright\n", latexText(s.Heading))
		for _, item := range s.Items {
			fmt.Fprintf(out, "\\item %s\n", latexText(item))
		}
		out.WriteString("\\end{itemize}\n")
	}
	if standalone {
		out.WriteString("\\end{document}\n")
	}
}

// writeFloat writes one table, with notes that are LaTeX already.
func writeFloat(out *bytes.Buffer, t table, title, notes string) {
	caption := latexText(strings.TrimSuffix(title, ".") + ". " + t.Caption)
	fmt.Fprintf(out, "\n\\begin{table}[htbp]\n\\centering\n\\caption{%s}\n", caption)
	out.WriteString("\\smallskip\\small\\setlength{\\tabcolsep}{3.5pt}\n")
	writeTabular(out, t)
	fmt.Fprintf(out, "\\par\\smallskip\n\\parbox{\\linewidth}{\\footnotesize\\raggedright %s}\n\\end{table}\n", notes)
}

// paged cuts a table into even parts of about that many rows at most.
func (t table) paged(rows int) []table {
	parts := (len(t.Rows) + rows - 1) / rows
	var pages []table
	for rest := t.Rows; len(rest) > 0; parts-- {
		n := (len(rest) + parts - 1) / parts
		if n < len(rest) && rest[n].below {
			n++
		}
		page := t
		page.Rows, rest = rest[:n], rest[n:]
		if len(pages) > 0 {
			page.Caption = strings.TrimSuffix(t.Caption, continued) + continued
		}
		pages = append(pages, page)
	}
	return pages
}

// writeTabular gives each part of an entry a column, so that digits line up.
func writeTabular(out *bytes.Buffer, t table) {
	widths := t.measure().columns
	spec := strings.Repeat("l", len(t.Stub))
	// starts[j] is the number of tabular's columns before column j.
	starts := []int{len(t.Stub)}
	for j, c := range widths {
		own := "r@{}l"
		if c.se > 0 {
			own += `@{\,}r`
		}
		if c.published > 0 {
			own += `@{\ }r`
		}
		spec, starts = spec+" "+own, append(starts, starts[j]+1+strings.Count(own, "@"))
	}
	line := func(labels, rest []string) {
		texts := make([]string, len(labels))
		for k, label := range labels {
			texts[k] = latexLabel(label)
		}
		out.WriteString(strings.Join(append(texts, rest...), " & ") + " \\\\\n")
	}
	fmt.Fprintf(out, "\\begin{tabular}{%s}\n\\toprule\n", strings.TrimSpace(spec))
	header := t.Header()
	for level, spans := range header {
		var labels []string
		rules, j := "", 0
		for _, s := range spans {
			spanned := starts[j+s.Count] - starts[j]
			labels = append(labels, fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, spanned, latexLabel(s.Label)))
			if s.Label != "" {
				rules += fmt.Sprintf(`\cmidrule(lr){%d-%d}`, starts[j]+1, starts[j+s.Count])
			}
			j += s.Count
		}
		if level == len(header)-1 {
			line(t.Stub, labels)
		} else {
			line(make([]string, len(t.Stub)), labels)
			out.WriteString(rules + "\n")
		}
	}
	out.WriteString("\\midrule\n")
	opens := t.GroupStarts()
	for i, r := range t.Rows {
		if opens[i] {
			out.WriteString("\\addlinespace\n")
		}
		var parts []string
		for j, e := range r.Entries {
			parts = append(parts, latexNumber(e.Value), latexNumber(e.Marks))
			if widths[j].se > 0 {
				parts = append(parts, latexNumber(e.SE))
			}
			if widths[j].published > 0 {
				parts = append(parts, latexNumber(e.Published+e.Verdict))
			}
		}
		line(r.Shown(), parts)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
}
