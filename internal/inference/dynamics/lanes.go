package dynamics

import (
	"cmp"

	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// fitsOnLanes reports whether package batch has the estimator, and recordResponses the shock.
func (b *Bootstrap) fitsOnLanes() bool {
	m, shock := b.method, cmp.Or(b.impulse.Shock, ForecastError)
	plainML := m.Estimator == system.ML && len(m.Fixed) == 0 && !m.CorrectDF && m.Restriction.Vectors == nil
	return plainML && (shock == ForecastError || shock == Orthogonal)
}

// onLanes computes the responses of all bootstrap samples at once, by maximum likelihood.
func (b *Bootstrap) onLanes(samples *sample.Batch) null.Evaluation {
	w, restriction := b.window.Of(samples), batch.Broadcast(b.method.Restriction)
	fit := batch.NewFit(batch.NewSample(b.method.Model, w.T, restriction.Rank), restriction, restriction, true)
	estimate := fit.NewEstimate(batch.Null)
	var program lanes.Program
	levels := recordLevels(&program, estimate, b.method.Model.Lags)
	responses := recordResponses(&program, levels, estimate.Omega, b.impulse)
	run := func() (bool, error) {
		fit.Load(w.At)
		fit.Run(samples.Used)
		estimate.Run()
		program.Run()
		return false, cmp.Or(fit.Errs[:samples.Used]...)
	}
	return null.Evaluation{Values: responses.Vecs(), Run: run}
}

// recordLevels appends what estimators.Estimate.Levels does.
func recordLevels(p *lanes.Program, e *batch.Estimate, lags int) []lanes.Matrix {
	n := e.Omega.Rows
	levels := []lanes.Matrix{lanes.NewMatrix(n, n)}
	p.MulAdd(levels[0], lanes.Identity(n), e.Alpha, e.Beta.RowRange(0, n).T())
	for lag := 1; lag < lags; lag++ {
		levels = append(levels, lanes.NewMatrix(n, n))
		p.Add(levels[lag-1], levels[lag-1], e.Gamma(lag))
		p.Sub(levels[lag], lanes.Constant(0), e.Gamma(lag))
	}
	return levels
}

// recordResponses appends what VAR.Responses does. The matrices of all periods stand side by side.
func recordResponses(p *lanes.Program, levels []lanes.Matrix, omega lanes.Matrix, impulse Impulse) lanes.Matrix {
	n := omega.Rows
	all := lanes.NewMatrix(n, n*(impulse.Horizon+1))
	period := func(h int) lanes.Matrix { return all.ColRange(h*n, n) }
	impact := lanes.Identity(n)
	if impulse.Shock == Orthogonal {
		p.Copy(impact, omega)
		impact = p.Full(p.Cholesky(impact))
	}
	p.Copy(period(0), impact)
	for h := 1; h <= impulse.Horizon; h++ {
		p.Mul(period(h), levels[0], period(h-1))
		for j := 1; j < min(h, len(levels)); j++ {
			p.MulAdd(period(h), period(h), levels[j], period(h-1-j))
		}
	}
	for h := 1; h <= impulse.Horizon && impulse.Cumulative; h++ {
		p.Add(period(h), period(h), period(h-1))
	}
	return all
}
