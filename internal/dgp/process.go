// Package dgp turns the dgp section of a study and a random key into samples.
//
// Time t runs from 1 to the number of observations, after a burn-in that starts
// from zeros. Equations and matrices both compile to steps on lanes, one
// replication to a lane. A process that neither can state is a Go type: see
// MarkovSwitching.
package dgp

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// The limits on a process. Workers enforce them too.
const (
	MaxVariables = 100
	MaxPeriods   = 1_000_000
	// MaxValues bounds the periods times the variables that are observed or
	// lagged. A thread holds 128 bytes for each.
	MaxValues = 4_000_000
)

// Sources has a field for each way to state a process. Exactly one is set.
type Sources struct {
	Equations *Equations `json:"equations,omitempty" doc:"One equation to a line, run from the top in each period."`
	VECM      *VECM      `json:"vecm,omitempty" doc:"A vector error correction model, as matrices."`

	MarkovSwitching *MarkovSwitching `json:"markov_switching,omitempty" doc:"Two series whose adjustment has regimes."`
}

// Settings is the dgp section of a study, for one cell.
type Settings struct {
	Observations int `json:"observations" doc:"Periods from t = 1. Only fitted has a default: the length of its data."`

	BurnIn    int  `json:"burn_in,omitempty" doc:"Periods that are simulated before t = 1."`
	Presample *int `json:"presample,omitempty" doc:"The most initial rows that a method may take from before t = 1."`

	Start Start `json:"start,omitempty" doc:"Stationary burns in a stable linear process until it forgets its start."`

	Sources

	Observe []string `json:"observe,omitempty" doc:"The variables that the methods see, in order. The default is all."`

	Initial map[string][]float64 `json:"initial,omitempty" doc:"Values before the simulation, oldest first; else 0."`

	Outliers  []Outlier  `json:"outliers,omitempty" doc:"Outliers that are added to the observed variables."`
	Aggregate *Aggregate `json:"aggregate,omitempty" doc:"Aggregation in time."`

	// Code takes the place of the Sources. A study gives it by the key r or python.
	Code *Code `json:"code,omitempty" study:"-"`
}

// Start says how the burn-in is chosen.
type Start string

// Stationary starts a process in its stationary distribution.
const Stationary Start = "stationary"

// Choices lists the spellings that a study may use.
func (Start) Choices() []string { return []string{"zero", string(Stationary)} }

// Definition is all that decides the samples of a cell. It travels to the workers.
type Definition struct {
	Settings Settings `json:"settings"`
	// Parameters are those that the dgp section mentions.
	Parameters formula.Values `json:"parameters,omitempty"`
	Seed       uint64         `json:"seed"`
	// Common gives all cells the same random numbers.
	Common bool `json:"common,omitempty"`
	// Changes is that of the process.
	Changes int `json:"changes,omitempty"`
}

// Key is the root of the cell's random streams.
func (d Definition) Key() random.Key {
	text := fmt.Sprint("seed ", d.Seed)
	if !d.Common && len(d.Parameters) > 0 {
		values, _ := json.Marshal(d.Parameters) // a Value always marshals
		text += string(values)
	}
	return random.NewKey(text)
}

// source is a way to state a process.
type source interface {
	// build checks the settings. Mistakes are placed under the source's key.
	build(parameters formula.Parameters) (law, error)
}

// law is the rule by which a process moves from period to period.
type law interface {
	variables() []string
	// bind fixes which variables are observed. The history has a row for each
	// of those, and then for each of the others that lagged lists. It reaches
	// back depth periods.
	bind(observed []int) (lagged []int, depth int)
	// record appends one period to the simulator's program.
	record(s *Simulator)
}

// Process is a checked process.
type Process struct {
	Settings
	// Variables names the observed variables.
	Variables []string
	// Linear returns the linear form, or an error that says why there is none.
	Linear func() (*Linear, error)

	law law
	// generate is the function of a Code.
	generate *interpreter.Function
	// rows lists the variables in the history, the observed ones first.
	rows          []int
	depth, burnIn int
}

// New checks the settings. Its errors are setting.Mistakes.
func New(s Settings, parameters formula.Parameters) (*Process, error) {
	p := &Process{Settings: s, burnIn: s.BurnIn}
	mistakes := []error{
		setting.Between("observations", s.Observations, 1, MaxPeriods),
		setting.Between("burn_in", s.BurnIn, 0, MaxPeriods),
		setting.At("aggregate", s.Aggregate.check()),
	}
	if s.Presample != nil {
		mistakes = append(mistakes, setting.Between("presample", *s.Presample, 0, MaxPeriods))
	}
	if s.Observations == 0 {
		mistakes[0] = setting.Wrong("observations", "give the number of observations, from 1")
	}
	key, source, err := s.chosen()
	if s.Code != nil {
		mistakes = append(mistakes, s.Code.check(s))
	}
	if err == nil {
		p.law, err = source.build(parameters)
	}
	if err := errors.Join(append(mistakes, setting.At(key, err))...); err != nil {
		return nil, err
	}
	if s.VECM != nil {
		if err := s.VECM.checkSpan(s); err != nil {
			return nil, err
		}
	}
	if err := p.observe(); err != nil {
		return nil, err
	}
	p.UseCode(&interpreter.Session{})
	p.Linear = sync.OnceValues(p.linearForm)
	if s.Start == Stationary {
		burnIn, err := p.forgetting()
		if err != nil {
			return nil, setting.At("start", err)
		}
		p.burnIn = max(p.burnIn, burnIn)
	}
	periods := p.periods()
	if periods > MaxPeriods || periods*len(p.rows) > MaxValues {
		const cause = "%d periods of %d variables are past the limits of %d periods and %d values"
		return nil, setting.Wrong("observations", cause, periods, len(p.rows), MaxPeriods, MaxValues)
	}
	return p, errors.Join(p.checkInitial(), p.checkOutliers())
}

func (s Settings) chosen() (key string, chosen source, err error) {
	if s.Code != nil {
		key, chosen = string(s.Code.Script.Language), generated{Code: s.Code, names: s.Observe}
	}
	var keys []string
	for field, value := range reflect.ValueOf(s.Sources).Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		keys = append(keys, name)
		if value.IsNil() {
			continue
		}
		if chosen != nil {
			return name, nil, fmt.Errorf("the process is already given by %s; keep one of the two", key)
		}
		key, chosen = name, value.Interface().(source)
	}
	if chosen == nil {
		sources := strings.Join(keys, ", ")
		return "", nil, fmt.Errorf("the process is missing; give one of %s, fitted, r or python", sources)
	}
	return key, chosen, nil
}

func (p *Process) observe() error {
	all := p.law.variables()
	p.Variables = p.Observe
	if len(p.Observe) == 0 {
		p.Variables = all
	}
	if len(p.Variables) > MaxVariables {
		const cause = "%d variables are observed, and the limit is %d"
		return setting.Wrong("observe", cause, len(p.Variables), MaxVariables)
	}
	observed, err := setting.Indices("variable", p.Variables, all)
	if err != nil {
		return setting.At("observe", err)
	}
	lagged, depth := p.law.bind(observed)
	p.rows, p.depth = append(observed, lagged...), max(depth, 1)
	for _, values := range p.Initial {
		p.depth = max(p.depth, len(values))
	}
	return nil
}

func (p *Process) checkInitial() error {
	var mistakes []error
	for name, values := range p.Initial {
		if !slices.Contains(p.law.variables(), name) {
			unknown := setting.Unknown("variable", name, p.law.variables())
			mistakes = append(mistakes, setting.At("initial."+name, unknown))
		} else if len(values) == 0 {
			mistakes = append(mistakes, setting.Wrong("initial."+name, "give at least one value"))
		}
	}
	return errors.Join(mistakes...)
}

// Changes counts the revisions of a process in Go after its first. It is 0 for any other process.
func (p *Process) Changes() int {
	inGo, isInGo := p.law.(stepped)
	if !isInGo {
		return 0
	}
	return inGo.Revision() - 1
}

// periods counts the columns of the history.
func (p *Process) periods() int { return p.depth + p.burnIn + p.Observations*p.Aggregate.span() }

// Window returns, for a method that needs so many initial rows, how many of
// them come from before t = 1 and how many periods are left after them.
func (p *Process) Window(initial int) (before, T int) {
	before = initial
	if p.Presample != nil {
		before = min(initial, *p.Presample)
	}
	return before, p.Observations + before - initial
}

// Stepper is a process written in Go. See MarkovSwitching.
type Stepper interface {
	// Revision starts at 1, and goes up when a change alters the samples, so
	// that stored results of the old and the new are never mixed.
	Revision() int
	// Variables names the elements of x.
	Variables() []string
	// Start begins a replication. The step is called for each period t in turn.
	// It finds the last period's values in x, and leaves the new ones there.
	Start(s *random.Stream) (step func(t int, x []float64))
}

// stepped is the law of a Stepper.
type stepped struct {
	Stepper
}

func (s stepped) variables() []string { return s.Variables() }

func (s stepped) bind(observed []int) (lagged []int, depth int) {
	for i := range s.Variables() {
		if !slices.Contains(observed, i) {
			lagged = append(lagged, i)
		}
	}
	return lagged, 1
}

func (s stepped) record(sim *Simulator) {
	streams, x := sim.streams("go"), make([]float64, len(sim.rows))
	var steps [lanes.Width]func(int, []float64)
	sim.program.Call(func(period int) {
		for l := range steps {
			if period == 0 {
				steps[l] = s.Start(&streams[l])
			}
			for row, variable := range sim.rows {
				x[variable] = sim.history.At(row, sim.depth+period-1)[l]
			}
			steps[l](sim.time(period), x)
			for row, variable := range sim.rows {
				sim.history.At(row, sim.depth+period)[l] = x[variable]
			}
		}
	})
}
