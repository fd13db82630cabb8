package null

import (
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// VECM is the error correction model at its maximum likelihood estimates under a restriction.
type VECM struct {
	Model       estimators.Model
	Restriction estimators.Restriction
	// Samples has the columns that Model.Fit takes.
	Samples *sample.Window
	// Errors, if it is set, is the only scheme that will draw from the fit. That makes resampling faster.
	Errors bootstrap.Scheme
}

// Window returns Samples.
func (v VECM) Window() *sample.Window { return v.Samples }

func (v VECM) fit(w *sample.Window) fit {
	restriction := batch.Broadcast(v.Restriction)
	f := &vecmFit{window: w}
	f.fit = batch.NewFit(batch.NewSample(v.Model, w.T, v.Restriction.Rank), restriction, restriction, true)
	f.estimate = f.fit.NewEstimate(batch.Null)
	if v.Errors.Resamples() {
		f.fitted = f.estimate.NewResamplingProcess()
	} else {
		f.fitted = f.estimate.NewProcess()
	}
	return f
}

type vecmFit struct {
	window   *sample.Window
	fit      *batch.Fit
	estimate *batch.Estimate
	fitted   *batch.Process
	roots    inference.RootCheck
}

func (f *vecmFit) Update() {
	f.fit.Load(f.window.At)
	f.fit.Run(f.window.Batch.Used)
	f.estimate.Run()
	f.fitted.Run()
}

func (f *vecmFit) Err(lane int) error { return f.fit.Errs[lane] }

func (f *vecmFit) Explosive(lane int) bool { return f.roots.Explosive(f.estimate, f.fit.Model, lane) }

func (f *vecmFit) process() process { return vecmProcess{f.fitted} }

type vecmProcess struct{ *batch.Process }

func (p vecmProcess) residuals() bootstrap.Residuals {
	return bootstrap.Residuals{Values: p.Residuals, Root: p.Root, Table: p.Table}
}

func (p vecmProcess) mirror(m *lanes.Mirror) process { return vecmProcess{p.Mirror(m)} }

func (p vecmProcess) simulation(into *sample.Window) (errors lanes.Matrix, run func()) {
	simulation := p.NewSimulation()
	levels := simulation.Levels()
	// The simulation may measure each series from its last initial value, which is put back here.
	var restore lanes.Program
	origin, last := lanes.NewMatrix(1, 1), into.Initial-1
	for j := range simulation.Errors.Rows {
		series := into.Series(j)
		restore.Sub(origin, series.Col(last), levels.Element(j, last))
		restore.Add(series.ColRange(into.Initial, into.T), levels.Block(j, into.Initial, 1, into.T), origin)
	}
	return simulation.Errors, func() {
		simulation.Run()
		restore.Run()
	}
}
