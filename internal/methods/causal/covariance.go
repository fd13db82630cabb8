package causal

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// errorCovariance gives the Omega of a model's reduced form, for which the fast
// estimator can fit all samples of a batch at once.
type errorCovariance struct {
	model    *method.Model
	fit      *batch.Fit
	estimate *batch.Estimate
	omega    *mat.SymDense
	once     sample.Once
}

// of returns that of one lane. The next call overwrites it.
func (c *errorCovariance) of(lane int) (*mat.SymDense, error) {
	m, w := c.model, c.model.Window
	if c.estimate == nil {
		side := batch.Broadcast(m.AtRank())
		c.fit = batch.NewFit(batch.NewSample(m.Model, w.T, side.Rank), side, side, true)
		c.omega = mat.NewSymDense(m.P(), nil)
		c.estimate = c.fit.NewEstimate(batch.Null)
	}
	c.once.Do(w.Batch, func() {
		c.fit.Load(w.At)
		c.fit.Run(w.Batch.Used)
		c.estimate.Run()
	})
	for i := range m.P() {
		for j := range i + 1 {
			c.omega.SetSym(i, j, c.estimate.Omega.At(i, j)[lane])
		}
	}
	return c.omega, c.fit.Errs[lane]
}

// nullOnErrors is the null of a test on Omega: the reduced form, with residuals that
// are turned so that their covariance is what impose makes of the estimate.
func nullOnErrors(own method.ModelSettings, impose func(omega *mat.SymDense) (*mat.SymDense, error)) method.Null {
	return method.NullWithin(own, func(_ *method.Cell, model *method.Model) (null.Model, error) {
		return model.Null(func(rows *mat.Dense) (null.Autoregression, error) {
			e, err := model.ReducedForm(rows)
			if err != nil {
				return null.Autoregression{}, err
			}
			omega, err := impose(e.Omega)
			if err != nil {
				return null.Autoregression{}, err
			}
			return null.OfEstimate(e, rows).WithCovariance(omega)
		}), nil
	})
}
