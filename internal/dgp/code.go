package dgp

import (
	"errors"
	"fmt"
	"math"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Code is a process that the function generate(n, parameters) of a user's R or Python file makes.
// It returns all n periods at once, the burn-in included, with a column for each observed variable.
type Code struct {
	Script interpreter.Script `json:"script"`
	// Parameters are all those of the cell.
	Parameters formula.Values `json:"parameters,omitempty"`
}

// generated is a Code with the names of its columns.
type generated struct {
	*Code
	names []string
}

// check refuses the settings that would have to reach into the function.
func (*Code) check(s Settings) error {
	var mistakes []error
	if len(s.Observe) == 0 {
		mistakes = append(mistakes, errors.New("give observe, with a name for each column that generate() returns"))
	}
	if len(s.Initial) > 0 {
		mistakes = append(mistakes, setting.Wrong("initial", "generate() chooses its own initial values"))
	}
	for i, outlier := range s.Outliers {
		if outlier.Kind == Innovational {
			const cause = "an innovational outlier enters the process, so generate() must add it"
			mistakes = append(mistakes, setting.Wrong(fmt.Sprint("outliers.", i, ".kind"), cause))
		}
	}
	return errors.Join(mistakes...)
}

func (g generated) build(formula.Parameters) (law, error) { return g, g.Script.Check() }

func (g generated) variables() []string { return g.names }

func (g generated) bind([]int) (lagged []int, depth int) { return nil, 1 }

// record fills the whole history in the first period. A lane without a sample is not a number.
func (g generated) record(s *Simulator) {
	streams, n := s.streams("code"), s.periods()-s.depth
	seed := func(lane int) random.Stream { return streams[lane] }
	s.program.Call(func(period int) {
		if period > 0 {
			return
		}
		s.generate.Seed = seed
		s.generate.Renew(lanes.Width)
		for lane := range lanes.Width {
			sample, err := s.generate.Peek(lane)
			for variable := range g.names {
				for i := range n {
					x := math.NaN()
					if err == nil {
						x = sample[variable*n+i]
					}
					s.history.At(variable, s.depth+i)[lane] = x
				}
			}
		}
	})
}

// UseCode gives a process in R or Python its function, within a session. It runs no code, and
// does nothing for any other process. Its simulators share the function, so only one may be in use at a time.
func (p *Process) UseCode(session *interpreter.Session) {
	if p.Code == nil {
		return
	}
	p.generate = session.Function(interpreter.Call{
		Script: p.Code.Script, Name: interpreter.Generate, Parameters: p.Code.Parameters,
		Rows: p.periods() - p.depth, Columns: p.Variables,
	})
}

// codeErr says why the user's function has made no sample for a lane, or is nil.
func (s *Simulator) codeErr(lane int) error {
	sample, err := s.generate.Result(lane)
	for i, x := range sample {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return fmt.Errorf("%s: generate() returned a missing or infinite value for %s, in row %d of %d",
				s.Code.Script.File, s.Variables[i/s.generate.Rows], i%s.generate.Rows+1, s.generate.Rows)
		}
	}
	return err
}
