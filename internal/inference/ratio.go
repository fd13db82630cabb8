package inference

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// NullFit returns what a bootstrap of the likelihood ratio draws from: the model at the
// restricted or unrestricted estimates. It does what null.Pair does for any statistic, but
// the statistic and the fit of each sample share one factorisation.
func (t *Tester) NullFit(at Estimates, errors bootstrap.Scheme) bootstrap.Fit {
	return t.nullFit(ratioDraws{at: at, errors: errors})
}

// AllowsQuickDraws reports whether QuickNullFit can be used.
func (t *Test) AllowsQuickDraws() bool { return t.Null.Vectors == nil }

// QuickNullFit is NullFit with levels that use batch.NewQuickFit, for bootstrap.Bootstrap.NewQuickFit.
func (t *Tester) QuickNullFit(at Estimates, errors bootstrap.Scheme) bootstrap.Fit {
	return t.nullFit(ratioDraws{at: at, errors: errors, quick: true})
}

// ratioDraws says how all levels of a bootstrap are made.
type ratioDraws struct {
	at     Estimates
	errors bootstrap.Scheme
	quick  bool
}

func (t *Tester) nullFit(how ratioDraws) bootstrap.Fit {
	f := newRatioFit(t.Fit, t.estimate(how.at.side()), how)
	var once sample.Once
	f.update = func() {
		t.estimate(how.at.side())
		once.Do(t.window.Batch, f.runProcess)
	}
	return f
}

type ratioFit struct {
	fit      *batch.Fit
	estimate *batch.Estimate
	process  ratioProcess
	// turn computes the null of the process, where that differs from the one that was tested.
	turn   lanes.Program
	update func()
	roots  RootCheck
}

func newRatioFit(fit *batch.Fit, e *batch.Estimate, how ratioDraws) *ratioFit {
	f := &ratioFit{fit: fit, estimate: e}
	newProcess := e.NewProcess
	if how.errors.Resamples() {
		newProcess = e.NewResamplingProcess
	}
	f.process = ratioProcess{
		ratioDraws: how, fitted: newProcess(),
		null: fit.Restrictions[batch.Null], alternative: fit.Restrictions[batch.Alternative],
	}
	if how.at == Unrestricted {
		f.process.null = nearestTrueNull(&f.turn, f.process.null, e.Beta)
	}
	return f
}

// runProcess computes the bootstrap process. Call it after the estimate has run.
func (f *ratioFit) runProcess() {
	f.process.fitted.Run()
	f.turn.Run()
}

func (f *ratioFit) Update() { f.update() }

func (f *ratioFit) Err(lane int) error { return f.fit.Errs[lane] }

func (f *ratioFit) Explosive(lane int) bool { return f.roots.Explosive(f.estimate, f.fit.Model, lane) }

func (f *ratioFit) Process() bootstrap.Process { return f.process }

// ratioProcess is a fitted model in each lane, with a null that is true of it.
type ratioProcess struct {
	ratioDraws
	fitted            *batch.Process
	null, alternative batch.Restriction
	// inPlace says that the samples it was fitted to are draws, which nobody reads once it has run.
	inPlace bool
}

func (p ratioProcess) Residuals() bootstrap.Residuals {
	return bootstrap.Residuals{Values: p.fitted.Residuals, Root: p.fitted.Root, Table: p.fitted.Table}
}

func (p ratioProcess) Mirror(m *lanes.Mirror) bootstrap.Process {
	p.fitted, p.inPlace = p.fitted.Mirror(m), false
	p.null.Known, p.null.Beta = m.Of(p.null.Known), m.Of(p.null.Beta)
	p.null.Vectors = slices.Clone(p.null.Vectors)
	for i, space := range p.null.Vectors {
		p.null.Vectors[i] = m.Of(space)
	}
	return p
}

func (p ratioProcess) NewLevel(deeper bool) bootstrap.Level {
	newDraw, newFit := p.fitted.NewDraw, batch.NewFit
	if p.inPlace {
		newDraw = p.fitted.NewDrawInPlace
	}
	if p.quick {
		newFit = batch.NewQuickFit
	}
	draw := newDraw()
	fit := newFit(draw.Sample, p.null, p.alternative, deeper)
	return &ratioLevel{ratioDraws: p.ratioDraws, draw: draw, fit: fit}
}

// ratioLevel fits each sample where it was simulated.
type ratioLevel struct {
	ratioDraws
	draw       *batch.Draw
	fit        *batch.Fit
	statistics [1]lanes.Vec
}

func (l *ratioLevel) Errors() lanes.Matrix { return l.draw.Errors }

func (l *ratioLevel) DrawErrorsBy(period *lanes.Program) { l.draw.DrawErrorsBy(period) }

func (l *ratioLevel) Margins() *lanes.Vec { return &l.fit.Margin }

func (l *ratioLevel) Run(_ random.Key, _, n int) (unconverged bool, err error) {
	l.draw.Start()
	l.fit.Run(n)
	l.statistics[0] = l.fit.LR
	if slices.Contains(l.fit.Margin[:n], math.Inf(1)) {
		return false, bootstrap.ErrUndecided
	}
	for _, err := range l.fit.Errs[:n] {
		if err != nil {
			return false, err
		}
	}
	return slices.Contains(l.fit.Unconverged[:n], true), nil
}

func (l *ratioLevel) Statistics() []lanes.Vec { return l.statistics[:] }

func (l *ratioLevel) Refit() bootstrap.Fit {
	newEstimate := l.fit.NewCoefficients
	if l.errors == bootstrap.Gaussian { // only that scheme needs Omega
		newEstimate = l.fit.NewEstimate
	}
	f := newRatioFit(l.fit, newEstimate(l.at.side()), l.ratioDraws)
	f.process.inPlace = true
	f.update = func() {
		f.estimate.Run()
		f.runProcess()
	}
	return f
}

// RootCheck looks at the roots of estimates on the lanes, without allocating. The zero value is ready for use.
type RootCheck struct {
	calculator bartlett.Calculator
	parameters laneParameters
}

// Explosive reports whether the estimate in one lane has a root outside the unit circle.
func (c *RootCheck) Explosive(e *batch.Estimate, model estimators.Model, lane int) bool {
	return c.calculator.Explosive(c.parameters.read(e, model, lane))
}
