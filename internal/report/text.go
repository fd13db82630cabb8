package report

import (
	"bytes"
	"strings"

	"github.com/mattn/go-runewidth"
)

// cells counts the columns of a terminal that a text takes, in any locale.
var cells = (&runewidth.Condition{}).StringWidth

const gap = 2

// widths holds the room that each part of a table needs, in characters.
type widths struct {
	stub    []int
	columns []columnWidths
}

type columnWidths struct{ total, value, marks, se, published, verdict int }

func (t table) measure() widths {
	w := widths{make([]int, len(t.Stub)), make([]columnWidths, len(t.Columns))}
	for k, name := range t.Stub {
		w.stub[k] = cells(oneLine(name))
	}
	for _, r := range t.Rows {
		for k, label := range r.Labels {
			w.stub[k] = max(w.stub[k], cells(oneLine(label)))
		}
		for j, e := range r.Entries {
			c := &w.columns[j]
			c.value, c.marks = max(c.value, cells(e.Value)), max(c.marks, cells(e.Marks))
			c.se, c.published = max(c.se, cells(e.SE)), max(c.published, cells(e.Published))
			c.verdict = max(c.verdict, cells(e.Verdict))
		}
	}
	for j := range w.columns {
		w.columns[j].total = cells(w.columns[j].format(entry{}))
	}
	header := t.Header()
	for level := len(header) - 1; level >= 0; level-- {
		j := 0
		for _, s := range header[level] {
			w.columns[j].total += max(0, cells(oneLine(s.Label))-w.spanned(j, s.Count))
			j += s.Count
		}
	}
	return w
}

func (w widths) spanned(first, count int) int {
	total := gap * (count - 1)
	for _, c := range w.columns[first : first+count] {
		total += c.total
	}
	return total
}

func (w widths) width() int {
	total := w.spanned(0, len(w.columns))
	for _, n := range w.stub {
		total += n + gap
	}
	return total
}

func (c columnWidths) format(e entry) string {
	text := padLeft(e.Value, c.value) + padRight(e.Marks, c.marks)
	if c.se > 0 {
		text += " " + padLeft(e.SE, c.se)
	}
	if c.published > 0 {
		text += " " + padLeft(e.Published, c.published) + padRight(e.Verdict, c.verdict)
	}
	return padLeft(text, c.total)
}

func spaces(n int) string                    { return strings.Repeat(" ", max(0, n)) }
func padLeft(text string, width int) string  { return spaces(width-cells(text)) + text }
func padRight(text string, width int) string { return text + spaces(width-cells(text)) }

// within fits a table to a width: as it is if it can, else with the published
// values below the simulated ones, and in several parts if need be.
func (t table) within(width int) []table {
	if t.measure().width() <= width {
		return []table{t}
	}
	return t.stacked().fitted(width)
}

// writeText typesets a document for a terminal of that width.
func writeText(out *bytes.Buffer, d document, width int) {
	wrap(out, d.Title, "", width)
	wrap(out, d.Subtitle, "", width)
	wrap(out, d.Alert, "", width)
	for _, t := range d.Tables {
		for _, part := range t.within(width) {
			out.WriteString("\n")
			wrap(out, part.Caption, "", width)
			writeTextTable(out, part)
		}
	}
	if len(d.Legend) > 0 {
		out.WriteString("\n")
	}
	for _, line := range d.Legend {
		wrap(out, line, "", width)
	}
	for _, s := range d.Sections {
		out.WriteString("\n")
		wrap(out, s.Heading, "", width)
		for _, item := range s.Items {
			wrap(out, item, "- ", width)
		}
	}
	if d.Conclusion != "" {
		out.WriteString("\n")
		wrap(out, d.Conclusion, "", width)
	}
}

func writeTextTable(out *bytes.Buffer, t table) {
	w := t.measure()
	line := func(labels, rest []string) {
		var parts []string
		for k, label := range labels {
			parts = append(parts, padRight(oneLine(label), w.stub[k]))
		}
		out.WriteString(strings.TrimRight(strings.Join(append(parts, rest...), spaces(gap)), " ") + "\n")
	}
	rule := strings.Repeat("-", w.width()) + "\n"
	out.WriteString(rule)
	header := t.Header()
	for level, spans := range header {
		var labels []string
		j, last := 0, level == len(header)-1
		for _, s := range spans {
			label, room := oneLine(s.Label), w.spanned(j, s.Count)
			spare := room - cells(label) - 2
			if s.Count > 1 && spare > 1 && label != "" {
				label = strings.Repeat("-", spare/2) + " " + label + " " + strings.Repeat("-", spare-spare/2)
			}
			labels, j = append(labels, padLeft(label, room)), j+s.Count
		}
		if last {
			line(t.Stub, labels)
		} else {
			line(make([]string, len(t.Stub)), labels)
		}
	}
	out.WriteString(rule)
	opens := t.GroupStarts()
	for i, r := range t.Rows {
		if opens[i] {
			out.WriteString("\n")
		}
		entries := make([]string, len(r.Entries))
		for j, e := range r.Entries {
			entries[j] = w.columns[j].format(e)
		}
		line(r.Shown(), entries)
	}
	out.WriteString(rule)
}

// wrap writes a paragraph within a width, hanging from its bullet.
func wrap(out *bytes.Buffer, text, bullet string, width int) {
	const readable = 120
	words := strings.Fields(oneLine(text))
	if len(words) == 0 {
		return
	}
	line := bullet + words[0]
	for _, word := range words[1:] {
		if cells(line)+1+cells(word) > min(width, readable) {
			out.WriteString(line + "\n")
			line = spaces(cells(bullet)) + word
		} else {
			line += " " + word
		}
	}
	out.WriteString(line + "\n")
}
