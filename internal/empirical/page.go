package empirical

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

// pageWidth is fixed, so that a report is the same in a file and on any terminal.
const pageWidth = 100

var width = (&runewidth.Condition{}).StringWidth

// Page is a report as text.
type Page struct{ text bytes.Buffer }

// Fact adds a line with a label. A report's own facts come before its first table.
func (p *Page) Fact(label, format string, args ...any) {
	p.wrap(fmt.Sprintf("%-16s", label), fmt.Sprintf(format, args...))
}

// Text adds a paragraph.
func (p *Page) Text(format string, args ...any) {
	p.text.WriteString("\n")
	p.wrap("", fmt.Sprintf(format, args...))
}

func (p *Page) wrap(lead, text string) {
	line := lead
	for i, word := range strings.Fields(text) {
		switch {
		case i == 0:
		case width(line)+1+width(word) > pageWidth:
			p.text.WriteString(line + "\n")
			line = padding(width(lead))
		default:
			line += " "
		}
		line += word
	}
	p.text.WriteString(line + "\n")
}

func padding(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Table adds a table whose rows are as long as its header. The first column has
// labels, and the others are set flush right. One that is too wide comes in parts.
func (p *Page) Table(caption string, header []string, rows [][]string) {
	const gap = 2
	lines := append([][]string{header}, rows...)
	widths := make([]int, len(header))
	for _, line := range lines {
		for j, cell := range line {
			widths[j] = max(widths[j], width(cell))
		}
	}
	for from, to := 1, 1; from < len(header); from, caption = to, "(continued)" {
		total := widths[0]
		for ; to < len(header) && (to == from || total+gap+widths[to] <= pageWidth); to++ {
			total += gap + widths[to]
		}
		p.Text("%s", caption)
		rule := strings.Repeat("-", total) + "\n"
		for i, cells := range lines {
			if i < 2 {
				p.text.WriteString(rule)
			}
			line := cells[0] + padding(widths[0]-width(cells[0]))
			for j := from; j < to; j++ {
				line += padding(gap+widths[j]-width(cells[j])) + cells[j]
			}
			p.text.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		p.text.WriteString(rule)
	}
}

// Matrix adds a table of numbers, with their standard errors in parentheses
// unless se is nil. A number whose standard error is 0 is fixed, and has none.
func (p *Page) Matrix(caption string, rowNames, columnNames []string, values, se Rows) {
	rows := make([][]string, len(rowNames))
	for i, name := range rowNames {
		rows[i] = []string{name}
	}
	for j, column := range values.transposed() {
		errors := make([]float64, len(column))
		for i := range se {
			errors[i] = se[i][j]
		}
		for i, cell := range formatColumn(column, errors) {
			rows[i] = append(rows[i], cell)
		}
	}
	p.Table(caption, append([]string{""}, columnNames...), rows)
}

// formatColumn gives a column the decimals that show two digits of its smallest
// standard error, or three of its smallest number if it has none, and at least
// four. Where that would take too much room it uses exponents.
func formatColumn(values, se []float64) []string {
	const fewest, most = 4, 7
	decimals, largest := fewest, 0.0
	for i, x := range values {
		largest = max(largest, math.Abs(x), se[i])
		if se[i] > 0 {
			decimals = max(decimals, 1-int(math.Floor(math.Log10(se[i]))))
		} else if x != 0 {
			decimals = max(decimals, 2-int(math.Floor(math.Log10(math.Abs(x)))))
		}
	}
	// Adding zero turns -0 into 0.
	format := func(x float64, digits int) string {
		if decimals > most || largest >= 1e7 {
			return fmt.Sprintf("%.*e", digits-1, x+0)
		}
		return fmt.Sprintf("%.*f", decimals, x+0)
	}
	errors, room := make([]string, len(se)), 0
	for i, x := range se {
		if x > 0 {
			errors[i] = " (" + format(x, 3) + ")"
		}
		room = max(room, len(errors[i]))
	}
	cells := slices.Clone(errors)
	for i, x := range values {
		cells[i] = format(x, 5) + padding(room-len(errors[i])) + errors[i]
	}
	return cells
}

// PValue writes a p-value to four decimals.
func PValue(p float64) string {
	if p > 0 && p < 0.00005 {
		return "<0.0001"
	}
	return fmt.Sprintf("%.4f", p)
}
