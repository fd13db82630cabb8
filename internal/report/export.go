package report

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Export writes one CSV row for each stored replication, method and quantity,
// by cell, then replication, then method. Every number reads back as the one
// that was computed, and nothing depends on how or when the study was run. The
// events and numbers that accompany a method's results come only with details.
func Export(w io.Writer, s *aggregate.Study, scope aggregate.Scope, details bool) (warnings []string, err error) {
	if s.Plan.Keep == plan.KeepSummaries {
		return nil, aggregate.Refusef("the study keeps summaries, so the store has no single replications; " +
			"set keep: all and run it again")
	}
	subjects, err := s.Subjects(scope)
	if err != nil {
		return nil, err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	columns := strings.Fields("replication method quantity value p_value error")
	if _, err := out.WriteString(fields(s.Plan.Axes, columns) + "\n"); err != nil {
		return nil, err
	}
	var progress []aggregate.Progress
	for len(subjects) > 0 {
		cell := subjects[0].Cell
		e := cellExport{study: s, cell: cell}
		for ; len(subjects) > 0 && subjects[0].Cell == cell; subjects = subjects[1:] {
			m := subjects[0].Method
			stored, err := s.Stored(cell, m)
			if err != nil {
				return nil, err
			}
			p := aggregate.Progress{Planned: s.Plan.Cells[cell].Replications}
			for _, r := range stored {
				p.Stored, e.end = p.Stored+r.Count, max(e.end, r.End())
			}
			progress = append(progress, p)
			e.methods = append(e.methods, exported{Method: m, rows: exportRows(m, scope, details)})
		}
		if err := e.write(out); err != nil {
			return nil, err
		}
	}
	alert := unfinished(progress)
	if alert != "" {
		warnings = []string{alert}
	}
	return warnings, out.Flush()
}

// exportRow is one quantity of a method.
type exportRow struct {
	// labels are the fields method and quantity, between their commas.
	labels string
	column int
	hasP   bool
}

func exportRows(m plan.Method, scope aggregate.Scope, details bool) []exportRow {
	details = details || !slices.ContainsFunc(m.Quantities, func(q plan.Quantity) bool { return !q.Detail() })
	name := func(q plan.Quantity) string {
		if q.Measure != "" {
			return strings.TrimPrefix(q.Name+":"+string(q.Measure), ":")
		}
		return q.Name
	}
	var rows []exportRow
	for i, q := range m.Quantities {
		if !scope.Includes(q) || q.Detail() && !details {
			continue
		}
		label := name(q)
		atOtherLevel := func(o plan.Quantity) bool { return name(o) == label && o.Level != q.Level }
		if q.Level != 0 && slices.ContainsFunc(m.Quantities, atOtherLevel) {
			label += "(" + exact(q.Level) + ")"
		}
		rows = append(rows, exportRow{
			labels: "," + fields([]string{m.Name, label}) + ",", column: plan.Width(m.Quantities[:i]), hasP: q.HasP,
		})
	}
	return rows
}

// exported is a method with those of its blocks that are read and not yet written.
type exported struct {
	plan.Method
	rows   []exportRow
	blocks []plan.Block
}

type cellExport struct {
	study   *aggregate.Study
	cell    int
	methods []exported
	// end is the first replication after those that any method holds.
	end int64
}

func (e *cellExport) write(out io.Writer) error {
	const valuesHeld = 1 << 19
	var line []byte
	width := 1
	for _, m := range e.methods {
		width += plan.Width(m.Quantities)
	}
	prefix := ""
	for _, value := range e.study.Plan.Cells[e.cell].Values {
		prefix += field(value) + ","
	}
	step := int64(max(1, valuesHeld/width))
	for first := int64(1); first < e.end; first += step {
		window := plan.Range{First: first, Count: min(step, e.end-first)}
		for i := range e.methods {
			m := &e.methods[i]
			m.blocks = nil
			err := e.study.Scan(e.cell, m.Method, window, func(b plan.Block) error {
				m.blocks = append(m.blocks, b)
				return nil
			})
			if err != nil {
				return err
			}
		}
		for replication := first; replication < window.End(); replication++ {
			line = line[:0]
			for i := range e.methods {
				line = e.methods[i].appendRows(line, prefix, replication)
			}
			if _, err := out.Write(line); err != nil {
				return err
			}
		}
	}
	return nil
}

// appendRows must be called for ascending replications.
func (m *exported) appendRows(line []byte, prefix string, replication int64) []byte {
	for len(m.blocks) > 0 && m.blocks[0].End() <= replication {
		m.blocks = m.blocks[1:]
	}
	if len(m.blocks) == 0 || m.blocks[0].First > replication {
		return line
	}
	b, reason := &m.blocks[0], ""
	if len(b.Failures) > 0 && b.Failures[0].Replication == replication {
		reason, b.Failures = field(b.Failures[0].Reason), b.Failures[1:]
	}
	for _, r := range m.rows {
		line = strconv.AppendInt(append(line, prefix...), replication, 10)
		line = append(appendExact(append(line, r.labels...), b.Columns[r.column][replication-b.First]), ',')
		if r.hasP {
			line = appendExact(line, b.Columns[r.column+1][replication-b.First])
		}
		line = append(append(append(line, ','), reason...), '\n')
	}
	return line
}
