package replicate

import (
	"context"
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Outcome is what one method made of one sample.
type Outcome struct {
	// Results are the method's own, which its next outcome overwrites.
	method.Analysis
	// Values are the columns that a store would hold, unless there is an Err.
	Values []float64
	Err    error
}

// Single computes one replication at a time, outside a run.
type Single struct{ runner *runner }

// Replay readies a job for looking at its replications, with this program's revision of each method.
func Replay(job plan.Job) (*Single, error) {
	r, err := newRunner(job)
	return &Single{r}, err
}

// OnData readies a user's own data, which are then replication 1. Add all methods before the first Outcome.
func OnData(names []string, data *mat.Dense, seed uint64) *Single {
	cell := method.NewCell(dgp.Observed(names, data), methods.Table)
	return &Single{&runner{cell: cell, key: dgp.Definition{Seed: seed}.Key()}}
}

// Add prepares one more method, and returns it with its index.
func (s *Single) Add(d *method.Definition) (int, method.Prepared, error) {
	m, err := s.runner.cell.Prepare(d)
	if err != nil {
		return 0, m, err
	}
	s.runner.methods = append(s.runner.methods, prepared{Prepared: m})
	return len(s.runner.methods) - 1, m, nil
}

// StartCode loads any R or Python of the process and the methods, which until then is refused.
// It fails as Engine.Prepare would. After interpreter.ErrOtherVersions the code can still be run.
func (s *Single) StartCode(ctx context.Context, code *interpreter.Pool) error {
	session := s.runner.cell.Code
	session.Pool = code
	session.Begin(ctx)
	return session.Start()
}

// Lost is nil unless an interpreter has died or hung, in which case the errors since then are not the samples'.
func (s *Single) Lost() error { return s.runner.cell.Code.Lost() }

// Process returns the process of the samples.
func (s *Single) Process() *dgp.Process { return s.runner.cell.Process }

// InitialRows is the most rows that any of the methods takes from before t = 1.
func (s *Single) InitialRows() int { return s.runner.cell.Before() }

// Remarks returns what a method has said of its settings.
func (s *Single) Remarks(index int) *method.Remarks { return s.runner.methods[index].Remarks }

// Outdated says how a method has changed since the job was planned, or is nil.
func (s *Single) Outdated(index int) error { return s.runner.methods[index].outdated }

// Sample returns the observed variables of a replication, from time 1 - InitialRows.
// A sample that has overflowed is returned too, with the error.
func (s *Single) Sample(number int64) (*mat.Dense, error) {
	lane, err := s.runner.moveTo(number)
	return s.runner.cell.Samples.Values.T().Lane(lane), err
}

// Outcome computes one method. Intermediate results go to notes, unless that is nil.
func (s *Single) Outcome(ctx context.Context, index int, number int64, notes io.Writer) Outcome {
	m := s.runner.methods[index]
	o := Outcome{Analysis: m.Analysis, Values: make([]float64, plan.Width(m.Quantities()))}
	current := method.Replication{Context: ctx, Notes: notes}
	current.Lane, o.Err = s.runner.moveTo(number)
	if o.Err == nil {
		o.Err = m.compute(&current, o.Values)
	}
	return o
}
