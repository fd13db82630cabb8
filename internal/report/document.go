package report

import (
	"slices"
	"strings"
	"unicode"
)

// document is a report before it is typeset. Its fields are exported for the HTML template.
type document struct {
	Title string
	// Alert says that the figures are unfinished.
	Alert string
	// Subtitle names the study, its seed and its replications.
	Subtitle string
	Tables   []table
	// Legend explains the tables' marks and brackets.
	Legend   []string
	Sections []section
	// Conclusion comes last, where the reader of a terminal looks first.
	Conclusion string
}

// section is a list of remarks under a heading.
type section struct {
	Heading string
	Items   []string
}

func (d *document) addSection(heading string, items []string) {
	if len(items) > 0 {
		d.Sections = append(d.Sections, section{heading, items})
	}
}

// table has labelled rows and columns. Labels nest from left to right and from top to bottom.
type table struct {
	Caption string
	// Stub names the labels of a row.
	Stub []string
	// Columns holds the labels of each column.
	Columns [][]string
	Rows    []row
}

type row struct {
	Labels  []string
	Entries []entry
	// below marks a row that continues the one above, and so shows no labels.
	below bool
}

// Shown returns the labels to print.
func (r row) Shown() []string {
	if r.below {
		return make([]string, len(r.Labels))
	}
	return r.Labels
}

// entry is one position of a table. Any part may be empty.
type entry struct {
	Value, Marks string
	// SE and Published come with their brackets.
	SE, Published string
	// Verdict marks the published value.
	Verdict string
}

// The marks that an entry may carry.
const (
	markOffNominal = "*"
	markIncomplete = "†"
	markDisagrees  = "!"
	markNoted      = "n"
	noValue        = "-"
)

// span is a label over adjacent columns.
type span struct {
	Label string
	Count int
}

// Header gives the lines of the table's head, with equal labels joined in all but the last.
func (t table) Header() [][]span {
	depth := len(t.Columns[0])
	lines := make([][]span, depth)
	for level := range lines {
		for j, labels := range t.Columns {
			if j > 0 && level < depth-1 && slices.Equal(labels[:level+1], t.Columns[j-1][:level+1]) {
				lines[level][len(lines[level])-1].Count++
			} else {
				lines[level] = append(lines[level], span{labels[level], 1})
			}
		}
	}
	return lines
}

// GroupStarts marks the rows that open a new run with one first label, if the
// runs are long enough to be worth setting apart.
func (t table) GroupStarts() []bool {
	starts := make([]bool, len(t.Rows))
	rows, groups := 0, 1
	for i, r := range t.Rows {
		if !r.below {
			rows++
		}
		if i > 0 && len(r.Labels) > 1 && r.Labels[0] != t.Rows[i-1].Labels[0] {
			starts[i] = true
			groups++
		}
	}
	if rows <= 8 || rows < 3*groups {
		clear(starts)
	}
	return starts
}

// cut returns the columns from first up to end, without the rows that are then empty.
func (t table) cut(first, end int) table {
	part := t
	part.Columns, part.Rows = t.Columns[first:end], nil
	for _, r := range t.Rows {
		entries := r.Entries[first:end]
		if slices.ContainsFunc(entries, func(e entry) bool { return e != entry{} }) {
			part.Rows = append(part.Rows, row{Labels: r.Labels, Entries: entries, below: r.below})
		}
	}
	if first > 0 {
		part.Caption += continued
	}
	return part
}

const continued = " (continued)"

// fitted cuts a table between columns into parts of at most that width in
// characters, as few and as even as may be. A part has at least one column.
func (t table) fitted(width int) []table {
	for parts := 1; ; parts++ {
		size := (len(t.Columns) + parts - 1) / parts
		var cuts []table
		fits := true
		for first := 0; first < len(t.Columns); first += size {
			part := t.cut(first, min(first+size, len(t.Columns)))
			cuts, fits = append(cuts, part), fits && part.measure().width() <= width
		}
		if fits || size == 1 {
			return cuts
		}
	}
}

// stacked moves the published values to rows of their own, which narrows the table.
func (t table) stacked() table {
	narrow := t
	narrow.Rows = nil
	for _, r := range t.Rows {
		upper := row{Labels: r.Labels, Entries: slices.Clone(r.Entries)}
		lower := row{Labels: r.Labels, Entries: make([]entry, len(r.Entries)), below: true}
		for j, e := range r.Entries {
			upper.Entries[j].Published, upper.Entries[j].Verdict = "", ""
			number, isPublished := strings.CutSuffix(e.Published, "]")
			if isPublished {
				lower.Entries[j] = entry{Value: number, Marks: "]" + e.Verdict}
			}
		}
		narrow.Rows = append(narrow.Rows, upper)
		if !slices.Equal(upper.Entries, r.Entries) {
			narrow.Rows = append(narrow.Rows, lower)
		}
	}
	return narrow
}

// oneLine turns line breaks and other control characters into single spaces.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || unicode.IsControl(r) }), " ")
}
