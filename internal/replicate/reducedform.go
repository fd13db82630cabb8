package replicate

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// atRank is the model's rank as a restriction. Without one the VAR is unrestricted.
func (m *Model) atRank() estimators.Restriction {
	if m.rank == nil {
		return estimators.Restriction{Rank: m.P()}
	}
	return estimators.Restriction{Rank: *m.rank}
}

// reducedForm returns the maximum likelihood estimate at the model's rank.
func (m *Model) reducedForm(r *Replication) (*estimators.Estimate, error) {
	fit, err := m.Fit(m.Window.Sample(r))
	if err != nil {
		return nil, err
	}
	return fit.ML(m.atRank())
}

// errorCovariance gives the Omega of reducedForm alone, for which the fast
// estimator can fit all the replications that the simulator holds at once.
type errorCovariance struct {
	model    *Model
	fit      *batch.Fit
	estimate *batch.Estimate
	omega    *mat.SymDense
	// loaded is the replication in the first lane.
	loaded int64
}

// of returns a matrix that the next call overwrites.
func (c *errorCovariance) of(r *Replication) (*mat.SymDense, error) {
	m, w := c.model, c.model.Window
	if c.fit == nil {
		side := batch.Broadcast(m.atRank())
		fit := batch.NewFit(batch.NewSample(m.Model, w.T, m.atRank().Rank), side, side, true)
		c.fit, c.estimate, c.omega = fit, fit.NewEstimate(batch.Null), mat.NewSymDense(m.P(), nil)
	}
	if first := r.Number - int64(r.lane); c.loaded != first {
		c.loaded = 0
		c.fit.Load(func(row, column int) *lanes.Vec { return r.simulator.At(w.variables[column], w.Start-w.Initial+row) })
		c.fit.Run(lanes.Width)
		c.estimate.Run()
		c.loaded = first
	}
	for i := range m.P() {
		for j := range i + 1 {
			c.omega.SetSym(i, j, c.estimate.Omega.At(i, j)[r.lane])
		}
	}
	return c.omega, c.fit.Errs[r.lane]
}
