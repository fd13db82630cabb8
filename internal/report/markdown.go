package report

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

// markdownText keeps a text from being read as markup. An underscore within a
// word is none, and is left alone so that names stay legible.
func markdownText(text string) string {
	runes := []rune(oneLine(text))
	inWord := func(i int) bool {
		return i >= 0 && i < len(runes) && (unicode.IsLetter(runes[i]) || unicode.IsDigit(runes[i]))
	}
	var out strings.Builder
	for i, r := range runes {
		switch {
		case r == '<':
			out.WriteString("&lt;")
			continue
		case strings.ContainsRune("\\`*[]>|&#~$", r), r == '_' && (!inWord(i-1) || !inWord(i+1)),
			i == 0 && (r == '-' || r == '+') && len(runes) > 1 && runes[1] == ' ':
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// String joins the parts of an entry with spaces.
func (e entry) String() string {
	return strings.Join(strings.Fields(e.Value+e.Marks+" "+e.SE+" "+e.Published+e.Verdict), " ")
}

func writeMarkdown(out *bytes.Buffer, d document) {
	paragraph := func(before, text, after string) {
		if text != "" {
			out.WriteString(before + markdownText(text) + after + "\n\n")
		}
	}
	paragraph("# ", d.Title, "")
	paragraph("", d.Subtitle, "")
	paragraph("**", d.Alert, "**")
	for _, t := range d.Tables {
		paragraph("**", t.Caption, "**")
		writeMarkdownTable(out, t)
	}
	paragraph("", strings.Join(d.Legend, " "), "")
	for _, s := range d.Sections {
		paragraph("## ", s.Heading, "")
		for _, item := range s.Items {
			out.WriteString("- " + markdownText(item) + "\n")
		}
		out.WriteString("\n")
	}
	paragraph("", d.Conclusion, "")
	out.Truncate(out.Len() - 1)
}

func writeMarkdownTable(out *bytes.Buffer, t table) {
	head := slices.Clone(t.Stub)
	for _, labels := range t.Columns {
		head = append(head, strings.Join(labels, " "))
	}
	lines := [][]string{head}
	for _, r := range t.Rows {
		line := slices.Clone(r.Labels)
		for _, e := range r.Entries {
			line = append(line, e.String())
		}
		lines = append(lines, line)
	}
	widths := slices.Repeat([]int{3}, len(head))
	for _, line := range lines {
		for j := range line {
			line[j] = markdownText(line[j])
			widths[j] = max(widths[j], cells(line[j]))
		}
	}
	rule := make([]string, len(head))
	for j, width := range widths {
		rule[j] = strings.Repeat("-", width-1) + ":"
		if j < len(t.Stub) {
			rule[j] = ":" + strings.Repeat("-", width-1)
		}
	}
	for _, line := range slices.Insert(lines, 1, rule) {
		for j, text := range line {
			if j < len(t.Stub) {
				out.WriteString("| " + padRight(text, widths[j]) + " ")
			} else {
				out.WriteString("| " + padLeft(text, widths[j]) + " ")
			}
		}
		out.WriteString("|\n")
	}
	out.WriteString("\n")
}
