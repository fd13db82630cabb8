package dgp

import (
	"errors"
	"fmt"
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Simulator draws lanes.Width replications at a time. It is not safe for concurrent use.
type Simulator struct {
	*Process
	key     random.Key
	program lanes.Program
	sites   []site
	// history has a column for each period, after depth columns of initial values.
	history lanes.Matrix
	// output has the observed variables and ends with the last observation.
	output lanes.Matrix
	finish lanes.Program
	// poison is NaN in the lanes in which some variable was not finite.
	poison lanes.Matrix
	// meansOnly puts each draw's mean in its place.
	meansOnly bool
}

// site is one source of random numbers in a process.
type site struct {
	key     random.Key
	streams *random.Streams
}

// NewSimulator readies the process for the replications under a key.
func (p *Process) NewSimulator(key random.Key) *Simulator { return p.newSimulator(key, false) }

func (p *Process) newSimulator(key random.Key, meansOnly bool) *Simulator {
	s := &Simulator{Process: p, key: key, meansOnly: meansOnly}
	s.history, s.poison = lanes.NewMatrix(len(p.rows), p.periods()), lanes.NewMatrix(1, 1)
	p.law.record(s)
	s.guard(s.history.Period(p.depth))
	s.recordOutliers()
	s.output = p.Aggregate.record(&s.finish, s.history.RowRange(0, len(p.Variables)))
	names := p.law.variables()
	for row, variable := range p.rows {
		if variable >= len(names) {
			continue
		}
		for j, values := 0, p.Initial[names[variable]]; j < p.depth && values != nil; j++ {
			s.history.At(row, j).Fill(values[max(0, len(values)-p.depth+j)])
		}
	}
	return s
}

// time is t in a period of the run, which counts from 0.
func (s *Simulator) time(period int) int { return period + 1 - s.burnIn }

func (s *Simulator) streams(name string) *random.Streams {
	s.sites = append(s.sites, site{s.key.For("draw " + name), &random.Streams{}})
	return s.sites[len(s.sites)-1].streams
}

// guard relies on zero times infinity or NaN being NaN.
func (s *Simulator) guard(column lanes.Matrix) {
	s.program.MulAdd(s.poison, s.poison, lanes.NewMatrix(1, column.Rows), column)
}

// Run puts replication first in lane 0, the next in lane 1, and so on.
func (s *Simulator) Run(first int64) {
	for _, site := range s.sites {
		for l := range site.streams {
			site.streams[l] = site.key.Child(uint64(first) + uint64(l)).Stream()
		}
	}
	s.poison.At(0, 0).Fill(0)
	s.program.RunPeriods(0, s.periods()-s.depth)
	s.finish.Run()
}

// Err says why a lane holds no sample, or is nil.
func (s *Simulator) Err(lane int) error {
	if s.Code != nil {
		if err := s.codeErr(lane); err != nil {
			return err
		}
	}
	if s.poison.At(0, 0)[lane] == 0 {
		return nil
	}
	for j := range s.history.Cols {
		for row, name := range s.Variables {
			x := s.history.At(row, j)[lane]
			switch {
			case math.IsInf(x, 0):
				return fmt.Errorf("overflow: the process makes %s infinite", name)
			case math.IsNaN(x):
				return fmt.Errorf("the process makes %s not a number, "+
					"by an overflow or by an operation such as 0/0 or the log of a negative value", name)
			}
		}
	}
	return errors.New("a variable of the process that is not observed overflows or is not a number")
}

// At returns an observed variable at time t, in all lanes, as Observed has it.
func (s *Simulator) At(variable, t int) *lanes.Vec {
	return s.output.At(variable, max(0, s.output.Cols-1-s.Observations+t))
}

// Observed returns the matrix that every Run fills with the observed variables. It has a column
// for each period from 1 - before on. Before the process starts a variable has its earliest
// initial value, which is 0 unless the study says otherwise. Call it once, before the first Run.
func (s *Simulator) Observed(before int) lanes.Matrix {
	periods := before + s.Observations
	missing := periods - s.output.Cols
	if missing <= 0 {
		return s.output.ColRange(-missing, periods)
	}
	padded := lanes.NewMatrix(s.output.Rows, periods)
	s.finish.Copy(padded.ColRange(0, missing), s.output.Col(0))
	s.finish.Copy(padded.ColRange(missing, s.output.Cols), s.output)
	return padded
}
