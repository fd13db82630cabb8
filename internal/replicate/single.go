package replicate

import (
	"context"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Outcome is what one method made of one sample.
type Outcome struct {
	Quantities []plan.Quantity
	// Values are laid out as Analysis.Compute writes them, unless there is an Err.
	Values []float64
	Err    error
}

// Single computes one replication at a time, outside a run.
type Single struct{ runner *runner }

// Replay readies a job for looking at its replications.
func Replay(job plan.Job) (*Single, error) {
	r, err := newRunner(job)
	return &Single{r}, err
}

// OnData readies methods for a user's own data, which are then replication 1.
// Each error is that of the method with the same index, and all are nil on success.
func OnData(names []string, data *mat.Dense, seed uint64, methods []Method) (*Single, []error) {
	process, key := dgp.Observed(names, data), dgp.Definition{Seed: seed}.Key()
	r := &runner{cell: NewCell(process), key: key, analyses: make([]Analysis, len(methods))}
	mistakes := make([]error, len(methods))
	for i, m := range methods {
		r.analyses[i], mistakes[i] = r.cell.Prepare(m)
	}
	return &Single{r}, mistakes
}

// Process returns the process of the samples.
func (s *Single) Process() *dgp.Process { return s.runner.cell.Process }

// InitialRows is the most rows that any of the methods takes from before t = 1.
func (s *Single) InitialRows() int { return s.runner.cell.before }

// Warnings returns what a method has to say against the levels.
func (s *Single) Warnings(method int, levels []float64) []string {
	if warnings := s.runner.analyses[method].Warnings; warnings != nil {
		return warnings(levels)
	}
	return nil
}

// Mismatches says where a model's rank differs from that of a linear process.
// Users do that on purpose too, so it is never a mistake.
func (s *Single) Mismatches() (texts []string) {
	linear, err := s.Process().Linear()
	for _, m := range s.runner.cell.models {
		if err != nil || len(m.Variables) != len(s.Process().Variables) {
			continue
		}
		if m.rank != nil && linear.Rank != dgp.NotI1 && *m.rank != linear.Rank {
			texts = append(texts, fmt.Sprintf("a model has rank %d, and the process has rank %d", *m.rank, linear.Rank))
		}
	}
	return texts
}

// Sample returns the observed variables of a replication, from time 1 - InitialRows.
// A sample that has overflowed is returned too, with the error.
func (s *Single) Sample(number int64) (*mat.Dense, error) {
	var current Replication
	err := s.runner.moveTo(&current, number)
	p := s.Process()
	sample, variables := mat.NewDense(s.InitialRows()+p.Observations, len(p.Variables), nil), make([]int, len(p.Variables))
	for i := range variables {
		variables[i] = i
	}
	s.runner.simulator.Sample(sample, current.lane, variables)
	return sample, err
}

// Outcome computes one method. Intermediate results go to notes, unless that is nil.
func (s *Single) Outcome(ctx context.Context, method int, number int64, notes io.Writer) Outcome {
	a, current := s.runner.analyses[method], Replication{Context: ctx, Notes: notes}
	o := Outcome{Quantities: a.Quantities, Values: make([]float64, plan.Width(a.Quantities))}
	if o.Err = s.runner.moveTo(&current, number); o.Err == nil {
		o.Err = a.compute(&current, o.Values)
	}
	return o
}
