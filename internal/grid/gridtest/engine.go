// Package gridtest is an engine for tests of the grid. Its outcomes are a known
// function of the replication, so that any result can be checked, at no cost.
package gridtest

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Engine computes the jobs of Plan.
type Engine struct {
	// Answer is the known answer.
	Answer string
	// Before, if set, is called ahead of each replication. It may wait, until ctx is done.
	Before func(ctx context.Context, replication int64)
	// Bias is added to every value, as by a faulty node.
	Bias float64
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
		cell := plan.Cell{Values: []string{strconv.Itoa(i)}, Replications: n, Null: plan.NoNull, Process: json.RawMessage(strconv.Itoa(i))}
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

func (r *runner) Run(ctx context.Context, within plan.Range) []plan.Block {
	blocks := make([]plan.Block, len(r.methods))
	for i := range blocks {
		blocks[i] = plan.Block{Range: plan.Range{First: within.First}, Columns: make([][]float64, 2)}
	}
	for n := within.First; n < within.End(); n++ {
		if r.Before != nil {
			r.Before(ctx, n)
		}
		if ctx.Err() != nil {
			break
		}
		for i, m := range r.methods {
			b := &blocks[i]
			p := float64(rand.NewPCG(r.process<<32|m.Key, uint64(n)).Uint64()>>11) / (1 << 53)
			if m.FailEvery > 0 && n%m.FailEvery == 0 {
				p, b.Failures = math.NaN(), append(b.Failures, plan.Failure{Replication: n, Reason: Reason})
			}
			b.Columns[0], b.Columns[1] = append(b.Columns[0], 1/(p+1)+r.Bias), append(b.Columns[1], p)
			b.Count++
		}
	}
	return blocks
}

// Verify checks that results hold exactly the outcomes of a plan, as one quiet thread computes them.
func Verify(t testing.TB, p *plan.Plan, results plan.Results) {
	t.Helper()
	bits := func(blocks []plan.Block) (all []uint64) {
		for _, column := range blocks[0].Columns {
			for _, x := range column {
				if math.IsNaN(x) {
					x = math.NaN()
				}
				all = append(all, math.Float64bits(x))
			}
		}
		return all
	}
	for _, cell := range p.Cells {
		planned := plan.Range{First: 1, Count: cell.Replications}
		for _, m := range cell.Methods {
			r, err := Engine{}.Prepare(plan.Job{Process: cell.Process, Methods: []json.RawMessage{m.Definition}})
			if err != nil {
				t.Fatal(err)
			}
			want := r.Run(context.Background(), planned)
			got, err := results.Read(m.Series, planned)
			if err != nil {
				t.Fatal(err)
			}
			if len(got) != 1 || got[0].Range != planned {
				t.Fatalf("cell %s, method %s: %d blocks do not make up %+v", p.Label(cell), m.Name, len(got), planned)
			}
			if !reflect.DeepEqual(bits(got), bits(want)) || !reflect.DeepEqual(got[0].Failures, want[0].Failures) {
				t.Fatalf("cell %s, method %s: the stored outcomes are not those of a quiet run", p.Label(cell), m.Name)
			}
		}
	}
}
