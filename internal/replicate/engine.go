// Package replicate is the runner. It turns a job into outcomes: it simulates the samples
// batch by batch, hands each to the job's methods, and keeps their failures with their reasons.
// Engine serves a worker, and Single looks at one replication or at a user's data.
package replicate

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"strings"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Engine computes jobs with the table of methods.
type Engine struct {
	// Code runs the R and Python of a job. If it is nil, such jobs are refused.
	Code *interpreter.Pool
}

// MaxMethods bounds the methods of one cell.
const MaxMethods = 200

// Prepare checks a job as the coordinator did, and readies it for one thread. It
// refuses a job that was planned with another revision of the process, a method or a table.
func (e Engine) Prepare(job plan.Job) (plan.Runner, error) {
	r, err := newRunner(job)
	if err != nil {
		return nil, err
	}
	for i, m := range r.methods {
		if m.outdated != nil {
			return nil, fmt.Errorf("method %d is invalid: %w", i+1, m.outdated)
		}
	}
	r.cell.Code.Pool = e.Code
	if err := r.cell.Code.Start(); err != nil {
		return nil, err
	}
	return r, nil
}

type runner struct {
	cell      *method.Cell
	key       random.Key
	methods   []prepared
	simulator *dgp.Simulator
	// The cell's batch holds the replications from first on, or none if that is 0.
	first int64
}

type prepared struct {
	method.Prepared
	// outdated says how the method differs from the one that was planned, or is nil.
	outdated error
}

func newRunner(job plan.Job) (r *runner, err error) {
	defer method.Contain(&err)
	if len(job.Methods) > MaxMethods {
		return nil, fmt.Errorf("the job has %d methods, and the limit is %d", len(job.Methods), MaxMethods)
	}
	var d dgp.Definition
	if err := method.ReadStrictly(job.Process, &d); err != nil {
		return nil, fmt.Errorf("the process cannot be read: %w", err)
	}
	process, err := dgp.New(d.Settings, d.Parameters)
	if err != nil {
		return nil, fmt.Errorf("the process is invalid: %w", err)
	}
	if d.Changes != process.Changes() {
		return nil, otherRevision("the process", d.Changes+1, process.Changes()+1)
	}
	r = &runner{cell: method.NewCell(process, methods.Table), key: d.Key()}
	process.UseCode(r.cell.Code)
	for i, raw := range job.Methods {
		if err := r.add(raw); err != nil {
			return nil, fmt.Errorf("method %d is invalid: %w", i+1, err)
		}
	}
	return r, nil
}

func (r *runner) add(raw json.RawMessage) error {
	var d method.Definition
	if err := method.ReadStrictly(raw, &d); err != nil {
		return err
	}
	m, err := r.cell.Prepare(&d)
	if err != nil {
		return err
	}
	r.methods = append(r.methods, prepared{Prepared: m, outdated: outdated(&d, m.Parts)})
	return nil
}

// outdated compares the revisions in a definition with those of this program, whose parts are given.
func outdated(d *method.Definition, parts map[string]int) error {
	entry, err := methods.Table.Find(d.Use)
	if err != nil {
		return err
	}
	if d.Revision != entry.Revision {
		return otherRevision(d.Use, d.Revision, entry.Revision)
	}
	for _, inner := range d.Others {
		if err := outdated(inner, inner.Parts); err != nil {
			return err
		}
	}
	both := map[string]int{}
	maps.Copy(both, parts)
	maps.Copy(both, d.Parts)
	for part := range both {
		if d.Parts[part] != parts[part] {
			return otherRevision(fmt.Sprintf("the %s in %s", part, d.Use), d.Parts[part]+1, parts[part]+1)
		}
	}
	return nil
}

func otherRevision(what string, planned, own int) error {
	const cause = "the study was planned with revision %d of %s, and this program has revision %d"
	return fmt.Errorf(cause, planned, what, own)
}

// moveTo puts a replication in the cell's batch, and returns its lane. It fails if the replication has no sample.
func (r *runner) moveTo(number int64) (lane int, err error) {
	defer method.Contain(&err)
	samples := r.cell.Samples
	if r.simulator == nil {
		simulator := r.cell.Process.NewSimulator(r.key)
		samples.Before, samples.Values = r.cell.Before(), simulator.Observed(r.cell.Before())
		r.simulator = simulator
	}
	// Batches are aligned, so that even a panic fails the same replications in any shard.
	lane = int((number - 1) % lanes.Width)
	first := number - int64(lane)
	if first != r.first {
		r.first = 0
		r.simulator.Run(first)
		used := lanes.Width
		if r.cell.Process.IsData() {
			used = 1
		}
		samples.Renew(r.key, uint64(first), used)
		r.first = first
	}
	return lane, r.simulator.Err(lane)
}

// Run computes a range of replications.
func (r *runner) Run(ctx context.Context, span plan.Range) []plan.Block {
	blocks, rows := make([]plan.Block, len(r.methods)), make([][]float64, len(r.methods))
	for i, m := range r.methods {
		rows[i] = make([]float64, plan.Width(m.Quantities()))
		blocks[i].First = span.First
		for range rows[i] {
			blocks[i].Columns = append(blocks[i].Columns, make([]float64, 0, span.Count))
		}
	}
	r.cell.Code.Begin(ctx)
	current, failures := &method.Replication{Context: ctx}, make([]error, len(blocks))
	for number := span.First; number < span.End(); number++ {
		var noSample error
		current.Lane, noSample = r.moveTo(number)
		for i := range r.methods {
			failures[i] = noSample
			if noSample == nil {
				failures[i] = r.methods[i].compute(current, rows[i])
			}
		}
		// Being stopped is no failure, nor is losing an interpreter, so the replication in hand is dropped whole.
		if ctx.Err() != nil || r.cell.Code.Lost() != nil {
			r.first = 0 // The batch may hold the errors of calls that were cut short.
			break
		}
		for i := range blocks {
			appendOutcome(&blocks[i], rows[i], failures[i])
		}
	}
	return blocks
}

// compute fills a row with each result's value and then, if it has one, its p-value.
func (m *prepared) compute(r *method.Replication, row []float64) (err error) {
	defer method.Contain(&err)
	if err := m.Evaluate(r); err != nil {
		return err
	}
	row = row[:0]
	for _, result := range m.Results {
		row = append(row, result.Value)
		if !result.HasP {
			continue
		}
		p := result.P()
		if math.IsNaN(p) || math.IsInf(p, 0) {
			return method.ErrNotFinite
		}
		row = append(row, p)
	}
	return nil
}

func appendOutcome(b *plan.Block, row []float64, failure error) {
	for j, value := range row {
		if failure != nil {
			value = math.NaN()
		}
		b.Columns[j] = append(b.Columns[j], value)
	}
	if failure != nil {
		reason := failure.Error()
		reason = strings.ToValidUTF8(reason[:min(len(reason), plan.MaxReason)], "")
		b.Failures = append(b.Failures, plan.Failure{Replication: b.End(), Reason: reason})
	}
	b.Count++
}
