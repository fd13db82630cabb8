package inspect

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// Replay is one replication of a stored study.
type Replay struct {
	study  *aggregate.Study
	cell   int
	number int64
	single *replicate.Single
	// otherVersions is nil unless the study's R or Python was planned with versions that this host lacks.
	otherVersions error
}

// NewReplay finds the one cell that a selector names.
func NewReplay(s *aggregate.Study, selector string, number int64, code *interpreter.Pool) (*Replay, error) {
	p := s.Plan
	cells, err := p.Select(selector)
	switch {
	case err != nil:
		return nil, aggregate.Refusef("--cell: %v", err)
	case len(cells) != 1:
		example := p.Label(p.Cells[append(cells, 0)[0]])
		return nil, aggregate.Refusef("--cell must name one cell, and %d match; one is '%s'", len(cells), example)
	case number < 1 || number > p.Cells[cells[0]].Replications:
		return nil, aggregate.Refusef("--replication must be from 1 to %d", p.Cells[cells[0]].Replications)
	}
	r := &Replay{study: s, cell: cells[0], number: number}
	r.single, err = reopen(p, p.Cells[cells[0]])
	if err != nil {
		return nil, err
	}
	err = refusing(r.single.StartCode(context.Background(), code))
	if errors.Is(err, interpreter.ErrOtherVersions) {
		r.otherVersions, err = err, nil
	}
	return r, err
}

// refusing makes the lack of --allow-code a wrong call.
func refusing(err error) error {
	if errors.Is(err, interpreter.ErrNotAllowed) {
		return aggregate.Refusef("%w", err)
	}
	return err
}

func reopen(p *plan.Plan, cell plan.Cell) (*replicate.Single, error) {
	if p.Arithmetic != replicate.Arithmetic() {
		return nil, fmt.Errorf("the store was computed by %s with the arithmetic %s, and this program has %s, "+
			"so its samples would differ", p.Build, p.Arithmetic, replicate.Arithmetic())
	}
	return replicate.Replay(cell.Job())
}

// Print recomputes each method, with its intermediate results. It fails if a
// result is not the one in the store.
func (r *Replay) Print(ctx context.Context, w io.Writer) error {
	p := r.study.Plan
	cell := p.Cells[r.cell]
	fmt.Fprintf(w, "%s, replication %d\n", strings.TrimSpace(p.Name+" "+p.Label(cell)), r.number)
	var differing []string
	for i, m := range cell.Methods {
		var text strings.Builder
		outcome := r.single.Outcome(ctx, i, r.number, &text)
		describeOutcome(&text, outcome)
		held, same, err := r.stored(m, outcome)
		switch {
		case err != nil:
			return err
		case r.single.Lost() != nil:
			return r.single.Lost()
		case r.otherVersions != nil:
			fmt.Fprintf(&text, "the store's result is not compared: %v\n", r.otherVersions)
		case !held:
			text.WriteString("the store does not hold this replication\n")
		case r.single.Outdated(i) != nil:
			fmt.Fprintf(&text, "the store's result is not compared: %v\n", r.single.Outdated(i))
		case !same:
			differing = append(differing, m.Name)
		}
		fmt.Fprintf(w, "\n%s\n", m.Name)
		for line := range strings.Lines(text.String()) {
			fmt.Fprint(w, "  ", line)
		}
	}
	if differing != nil {
		return fmt.Errorf("the store holds other results for %s; please report this", strings.Join(differing, ", "))
	}
	return ctx.Err()
}

func (r *Replay) stored(m plan.Method, o replicate.Outcome) (held, same bool, err error) {
	if r.study.Plan.Keep == plan.KeepSummaries {
		return false, false, nil
	}
	err = r.study.Scan(r.cell, m, plan.Range{First: r.number, Count: 1}, func(b plan.Block) error {
		held = true
		same = len(b.Failures) > 0
		if o.Err == nil {
			startsWith := func(column []float64, x float64) bool { return column[0] == x }
			same = slices.EqualFunc(b.Columns, o.Values, startsWith)
		}
		return nil
	})
	return held, same, err
}

func describeOutcome(w io.Writer, o replicate.Outcome) {
	if o.Err != nil {
		fmt.Fprintf(w, "failed: %v\n", o.Err)
		return
	}
	for _, q := range o.Results {
		name, value := string(q.Kind), exact(q.Value)
		switch q.Kind {
		case plan.Test:
			name = "statistic"
		case plan.Choice:
			value = q.Classes[int(q.Value)]
		case plan.Event:
			name, value = string(q.Measure), strconv.FormatBool(q.Happened())
		case plan.Number:
			name, value = string(q.Measure), strconv.FormatFloat(q.Value, 'g', 7, 64)
		}
		fmt.Fprintf(w, "%s: %s", strings.TrimSpace(q.Name+" "+name), value)
		if q.Truth != nil {
			fmt.Fprintf(w, ", true value %.12g", *q.Truth+0) // the sum drops the sign of -0
		}
		if q.HasP {
			fmt.Fprintf(w, ", p-value %s", exact(q.P()))
		}
		fmt.Fprintln(w)
	}
}

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// WriteSample writes the sample as CSV, with the time t in the first column.
func (r *Replay) WriteSample(w io.Writer) error {
	out, names := csv.NewWriter(w), r.single.Process().Variables
	_ = out.Write(append([]string{"t"}, names...)) // Error reports it
	writeRows(out, r.single, r.number, nil, names)
	out.Flush()
	return errors.Join(out.Error(), r.single.Lost())
}

// writeRows leaves empty the columns of variables that the process does not
// have. A sample that overflowed is written as it is.
func writeRows(out *csv.Writer, single *replicate.Single, number int64, prefix, names []string) {
	sample, _ := single.Sample(number)
	rows, _ := sample.Dims()
	record := append(slices.Clone(prefix), make([]string, 1+len(names))...)
	for i := range rows {
		record[len(prefix)] = strconv.Itoa(i + 1 - single.InitialRows())
		for j, name := range single.Process().Variables {
			record[len(prefix)+1+slices.Index(names, name)] = exact(sample.At(i, j))
		}
		_ = out.Write(record) // Error reports it
	}
}

// reopenForSamples starts code only if the process has some, since no method will be computed.
func reopenForSamples(p *plan.Plan, cell plan.Cell, code *interpreter.Pool) (*replicate.Single, error) {
	single, err := reopen(p, cell)
	if err != nil || single.Process().Code == nil {
		return single, err
	}
	return single, refusing(single.StartCode(context.Background(), code))
}

// WriteSamples writes the samples of the selected cells as one CSV file: the
// grid's parameters, the replication, t and the variables. It writes all
// planned replications, or the first most if that is positive.
func WriteSamples(w io.Writer, p *plan.Plan, selectors []string, most int64, code *interpreter.Pool) error {
	cells, err := p.Only(selectors)
	if err != nil {
		return aggregate.Refusef("%w", err)
	}
	var names []string
	for _, i := range cells {
		single, err := reopenForSamples(p, p.Cells[i], code)
		if err != nil {
			return err
		}
		for _, name := range single.Process().Variables {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	out := csv.NewWriter(w)
	_ = out.Write(slices.Concat(p.Axes, []string{"replication", "t"}, names)) // Error reports it
	for _, i := range cells {
		cell := p.Cells[i]
		single, err := reopenForSamples(p, cell, code)
		if err != nil {
			return err
		}
		for n := int64(1); n <= cell.Replications && (most <= 0 || n <= most) && out.Error() == nil; n++ {
			writeRows(out, single, n, append(slices.Clone(cell.Values), strconv.FormatInt(n, 10)), names)
			if err := single.Lost(); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}
