// Package null has the models that bootstraps draw from. Pair joins any of them to
// any statistic, which gives package bootstrap all that it needs.
//
// VECM is fitted on the lanes, and covers every null that restricts the rank, alpha
// or beta. Linear takes any other null from a function that fits one sample. Both
// simulate on the lanes. Initial rows, and series outside the model, stay as observed.
package null

import (
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// Model is a model under a null hypothesis.
type Model interface {
	// Window is the part of a batch that the model is fitted to. Its leading columns are simulated.
	Window() *sample.Window
	// fit records the fit to that window of some batch.
	fit(w *sample.Window) fit
}

// fit is a bootstrap.Fit that knows no statistic.
type fit interface {
	Update()
	Err(lane int) error
	Explosive(lane int) bool
	process() process
}

// process is a fitted model in each lane.
type process interface {
	residuals() bootstrap.Residuals
	mirror(m *lanes.Mirror) process
	// simulation records how errors become the T periods of a window whose initial rows are in place.
	simulation(into *sample.Window) (errors lanes.Matrix, run func())
}

// Statistic binds some statistics to a batch of bootstrap samples.
type Statistic func(samples *sample.Batch) Evaluation

// Evaluation computes statistics on the batch that it is bound to.
type Evaluation struct {
	// Values has an element for each statistic.
	Values []lanes.Vec
	// Run fills Values for the used lanes, and reports whether a fit stopped short of its maximum.
	Run func() (unconverged bool, err error)
}

// Pair returns the fit of a model to the batch of its window, for a bootstrap of the statistic.
func Pair(model Model, statistic Statistic) bootstrap.Fit {
	return pair{model, statistic}.fitTo(model.Window().Batch)
}

type pair struct {
	model     Model
	statistic Statistic
}

func (p pair) fitTo(samples *sample.Batch) bootstrap.Fit {
	f := p.model.fit(p.model.Window().Of(samples))
	from := pairedProcess{pair: p, process: f.process(), observed: samples.Values, before: samples.Before}
	return &pairedFit{fit: f, samples: samples, from: from}
}

type pairedFit struct {
	fit
	samples *sample.Batch
	once    sample.Once
	from    pairedProcess
}

func (f *pairedFit) Update() { f.once.Do(f.samples, f.fit.Update) }

func (f *pairedFit) Process() bootstrap.Process { return f.from }

type pairedProcess struct {
	pair
	process process
	// observed and before are the Values and Before of the batch that the process was fitted to.
	observed lanes.Matrix
	before   int
}

func (p pairedProcess) Residuals() bootstrap.Residuals { return p.process.residuals() }

func (p pairedProcess) Mirror(m *lanes.Mirror) bootstrap.Process {
	p.process, p.observed = p.process.mirror(m), m.Of(p.observed)
	return p
}

func (p pairedProcess) NewLevel(bool) bootstrap.Level {
	samples := &sample.Batch{Values: lanes.NewMatrix(p.observed.Rows, p.observed.Cols), Before: p.before}
	l := &level{pair: p.pair, samples: samples}
	w := p.model.Window().Of(samples)
	l.errors, l.simulate = p.process.simulation(w)

	simulated := map[int]bool{}
	for _, variable := range w.Variables[:l.errors.Rows] {
		simulated[variable] = true
	}
	for variable := range p.observed.Rows {
		kept := p.observed.Cols
		if simulated[variable] {
			kept -= w.T
		}
		l.keep.Copy(samples.Values.Block(variable, 0, 1, kept), p.observed.Block(variable, 0, 1, kept))
	}
	l.evaluation = p.statistic(samples)
	return l
}

type level struct {
	pair
	samples *sample.Batch
	errors  lanes.Matrix
	// keep copies what stays as observed.
	keep       lanes.Program
	simulate   func()
	evaluation Evaluation
}

func (l *level) Errors() lanes.Matrix { return l.errors }

func (l *level) Run(key random.Key, first, n int) (unconverged bool, err error) {
	l.keep.Run()
	l.simulate()
	l.samples.Renew(key, uint64(first), n)
	return l.evaluation.Run()
}

func (l *level) Statistics() []lanes.Vec { return l.evaluation.Values }

func (l *level) Refit() bootstrap.Fit { return l.fitTo(l.samples) }
