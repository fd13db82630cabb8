// Package gridtest is an engine for tests of the grid. Its outcomes are a known
// function of the replication, so that any result can be checked, at no cost.
package gridtest

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Engine computes the jobs of Plan.
type Engine struct {
	// Answer is the known answer.
	Answer string
	// Before, if set, is called ahead of each replication. It may wait, until ctx is done.
	Before func(ctx context.Context, replication int64)
	// Bias is added to every value from replication BiasFrom on, as by a faulty node.
	Bias     float64
	BiasFrom int64
	// Noise adds a random number that no key decides.
	Noise bool
	// Refusal, if set, is the error of Prepare.
	Refusal error
	// Stops, if set, picks replications ahead of which a runner gives up.
	Stops func(replication int64) bool
	// Open, if set, counts the runners that have not been closed.
	Open *atomic.Int64
}

// Method is the definition of a method.
type Method struct {
	Key uint64
	// Every replication that is a multiple of FailEvery fails, for a reason of the longest kind.
	FailEvery int64
}

// Reason is that of every failure.
var Reason = strings.Repeat("singular. ", plan.MaxReason/10)

// Plan has cells with the given numbers of replications, each with all the methods.
func Plan(methods []Method, replications ...int64) *plan.Plan {
	p := &plan.Plan{Name: "test/study", Levels: []float64{0.05}, Keep: plan.KeepAll, Axes: []string{"i"}}
	for i, n := range replications {
		name := strconv.Itoa(i)
		cell := plan.Cell{Values: []string{name}, Replications: n, Null: plan.NoNull, Process: json.RawMessage(name)}
		for _, m := range methods {
			definition := fmt.Appendf(nil, `{"Key":%d,"FailEvery":%d}`, m.Key, m.FailEvery)
			cell.Methods = append(cell.Methods, plan.Method{
				Name: fmt.Sprint("m", m.Key), Definition: definition, Series: p.SeriesOf(cell.Process, definition),
				Quantities: []plan.Quantity{{Kind: plan.Test, HasP: true, Tail: plan.UpperTail}},
			})
		}
		p.Cells = append(p.Cells, cell)
	}
	return p
}

// KnownAnswer returns Answer.
func (e Engine) KnownAnswer() string { return e.Answer }

// Prepare fails for a job that is not of Plan.
func (e Engine) Prepare(job plan.Job) (plan.Runner, error) {
	if e.Refusal != nil {
		return nil, e.Refusal
	}
	if e.Open != nil {
		e.Open.Add(1)
	}
	r := &runner{Engine: e, methods: make([]Method, len(job.Methods))}
	for i, definition := range job.Methods {
		if err := json.Unmarshal(definition, &r.methods[i]); err != nil {
			return nil, err
		}
	}
	return r, json.Unmarshal(job.Process, &r.process)
}

type runner struct {
	Engine
	process uint64
	methods []Method
}

func (r *runner) Close() error {
	if r.Open != nil {
		r.Open.Add(-1)
	}
	return nil
}

// mistake is what the engine adds to a replication's values.
func (r *runner) mistake(replication int64) float64 {
	switch {
	case r.Noise:
		return rand.Float64()
	case replication >= r.BiasFrom:
		return r.Bias
	}
	return 0
}

func (r *runner) Run(ctx context.Context, within plan.Range) []plan.Block {
	blocks := make([]plan.Block, len(r.methods))
	for i := range blocks {
		blocks[i] = plan.Block{Range: plan.Range{First: within.First}, Columns: make([][]float64, 2)}
	}
	for n := within.First; n < within.End(); n++ {
		if r.Before != nil {
			r.Before(ctx, n)
		}
		if ctx.Err() != nil || r.Stops != nil && r.Stops(n) {
			break
		}
		for i, m := range r.methods {
			b := &blocks[i]
			p := float64(rand.NewPCG(r.process<<32|m.Key, uint64(n)).Uint64()>>11) / (1 << 53)
			if m.FailEvery > 0 && n%m.FailEvery == 0 {
				p, b.Failures = math.NaN(), append(b.Failures, plan.Failure{Replication: n, Reason: Reason})
			}
			b.Columns[0], b.Columns[1] = append(b.Columns[0], 1/(p+1)+r.mistake(n)), append(b.Columns[1], p)
			b.Count++
		}
	}
	return blocks
}

// Verify checks that results hold exactly the outcomes of a plan, as one quiet thread computes them.
func Verify(t testing.TB, p *plan.Plan, results plan.Results) {
	t.Helper()
	for _, cell := range p.Cells {
		planned := plan.Range{First: 1, Count: cell.Replications}
		for _, m := range cell.Methods {
			r, err := Engine{}.Prepare(plan.Job{Process: cell.Process, Methods: []json.RawMessage{m.Definition}})
			if err != nil {
				t.Fatal(err)
			}
			blocks, err := results.Read(m.Series, planned)
			if err != nil {
				t.Fatal(err)
			}
			next := planned.First
			for _, got := range blocks {
				want := r.Run(context.Background(), plan.Range{First: next, Count: got.Count})[0]
				if p.Keep == plan.KeepSummaries {
					want = aggregate.LayoutOf(p, m).Summarize(want)
				}
				if !sameBlock(got, want) {
					t.Fatalf("cell %s, method %s: the outcomes from %d are wrong", p.Label(cell), m.Name, next)
				}
				next = got.End()
			}
			if next != planned.End() {
				t.Fatalf("cell %s, method %s: replication %d is missing", p.Label(cell), m.Name, next)
			}
		}
	}
}

func sameBlock(a, b plan.Block) bool {
	sameValue := func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }
	sameColumn := func(x, y []float64) bool { return slices.EqualFunc(x, y, sameValue) }
	return a.Range == b.Range && slices.Equal(a.Failures, b.Failures) && slices.Equal(a.Summary, b.Summary) &&
		slices.EqualFunc(a.Columns, b.Columns, sameColumn)
}
