package replicate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Engine computes jobs with the table of methods.
type Engine struct{}

// MaxMethods bounds the methods of one cell, and MaxQuantities what each yields.
const (
	MaxMethods    = 200
	MaxQuantities = 2000
)

// Prepare checks a job as the coordinator did, and readies it for one thread.
func (Engine) Prepare(job plan.Job) (plan.Runner, error) {
	r, err := newRunner(job)
	if err != nil {
		return nil, err
	}
	return r, nil
}

type runner struct {
	cell      *Cell
	key       random.Key
	analyses  []Analysis
	simulator *dgp.Simulator
	// The simulator holds the replications from first on, or none if that is 0.
	first int64
}

func newRunner(job plan.Job) (r *runner, err error) {
	defer contain(&err)
	if len(job.Methods) > MaxMethods {
		return nil, fmt.Errorf("the job has %d methods, and the limit is %d", len(job.Methods), MaxMethods)
	}
	var d dgp.Definition
	if err := readStrictly(job.Process, &d); err != nil {
		return nil, fmt.Errorf("the process cannot be read: %w", err)
	}
	process, err := dgp.New(d.Settings, d.Parameters)
	if err != nil {
		return nil, fmt.Errorf("the process is invalid: %w", err)
	}
	r = &runner{cell: NewCell(process), key: d.Key()}
	for i, raw := range job.Methods {
		var a Analysis
		m, err := methodOf(raw)
		if err == nil {
			a, err = r.cell.Prepare(m)
		}
		if err != nil {
			return nil, fmt.Errorf("method %d is invalid: %w", i+1, err)
		}
		r.analyses = append(r.analyses, a)
	}
	return r, nil
}

// Prepare readies a method, within the limits that hold for all.
func (c *Cell) Prepare(m Method) (a Analysis, err error) {
	defer contain(&err)
	if a, err = m.Prepare(c); err == nil && len(a.Quantities) > MaxQuantities {
		err = fmt.Errorf("the method would yield %d quantities, and the limit is %d", len(a.Quantities), MaxQuantities)
	}
	return a, err
}

// contain turns a panic into an error. It must be deferred.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v", cause)
	}
}

// moveTo makes a replication the current one, and says why it has no sample.
func (r *runner) moveTo(current *Replication, number int64) (err error) {
	defer contain(&err)
	if r.simulator == nil {
		r.simulator = r.cell.Process.NewSimulator(r.key)
	}
	if r.first == 0 || number < r.first || number >= r.first+lanes.Width {
		// Batches are aligned, so that even a panic fails the same replications in any shard.
		first := number - (number-1)%lanes.Width
		r.first = 0
		r.simulator.Run(first)
		r.first = first
	}
	current.Number, current.lane, current.simulator, current.key = number, int(number-r.first), r.simulator, r.key
	return r.simulator.Err(current.lane)
}

// Run computes a range of replications.
func (r *runner) Run(ctx context.Context, span plan.Range) []plan.Block {
	blocks, widest := make([]plan.Block, len(r.analyses)), 0
	for i, a := range r.analyses {
		blocks[i].First, blocks[i].Columns = span.First, make([][]float64, plan.Width(a.Quantities))
		for j := range blocks[i].Columns {
			blocks[i].Columns[j] = make([]float64, 0, span.Count)
		}
		widest = max(widest, len(blocks[i].Columns))
	}
	current, out, failures := &Replication{Context: ctx}, make([]float64, len(blocks)*widest), make([]error, len(blocks))
	for number := span.First; number < span.End(); number++ {
		noSample := r.moveTo(current, number)
		for i, a := range r.analyses {
			if failures[i] = noSample; noSample == nil {
				failures[i] = a.compute(current, out[i*widest:][:len(blocks[i].Columns)])
			}
		}
		// Being stopped is no failure, so the replication in hand is dropped whole.
		if ctx.Err() != nil {
			break
		}
		for i := range blocks {
			appendOutcome(&blocks[i], out[i*widest:], failures[i])
		}
	}
	return blocks
}

func (a Analysis) compute(r *Replication, out []float64) (err error) {
	defer contain(&err)
	clear(out)
	err = a.Compute(r, out)
	if err == nil && slices.ContainsFunc(out, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		return errors.New("overflow: the result is not a finite number")
	}
	return err
}

func appendOutcome(b *plan.Block, out []float64, failure error) {
	for j := range b.Columns {
		if failure != nil {
			out[j] = math.NaN()
		}
		b.Columns[j] = append(b.Columns[j], out[j])
	}
	if failure != nil {
		reason := failure.Error()
		reason = strings.ToValidUTF8(reason[:min(len(reason), plan.MaxReason)], "")
		b.Failures = append(b.Failures, plan.Failure{Replication: b.End(), Reason: reason})
	}
	b.Count++
}
