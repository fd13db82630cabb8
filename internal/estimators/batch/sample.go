// Package batch is Johansen's estimator on lanes: it fits lanes.Width samples at
// once, and simulates from the fitted models. The algebra is that of package
// estimators, which also takes over any lane in which moments would lose too
// many digits.
package batch

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Sample holds one sample in each lane.
//
// It has a column for each period, with the rows
//
//	d2[t] | beta'z1[t] | x[t-1] | the rest of z1[t] | dx[t]
//
// In memory dx[t-1], d2[t] and beta'z1[t] then follow each other, so one product
// gives most of an equation. Lags - 1 initial periods come first, and one last
// column holds the final x.
type Sample struct {
	estimators.Model
	T int

	data lanes.Matrix
	// These are the first rows of the groups. The exogenous regressors and then
	// the differences of the weakly exogenous series end d2.
	exogenous, relations, z1, dx int
	// conditioned has the weakly exogenous and the restricted series, with a
	// column for each row of the sample.
	conditioned lanes.Matrix
	// Load records arrange, which subtracts the origins and takes the differences.
	origins lanes.Matrix
	arrange lanes.Program
	// pending is the recursion of a Draw that has been started. The next Fit runs it.
	pending *lanes.Program
	// ring is set if the sample is too long for the cache. Then data lacks most of what is simulated.
	ring *ring
	// drift bounds the relative error of the parameters from which the sample was simulated.
	drift lanes.Matrix
}

// NewSample makes room for samples with T periods in the regression, and for
// processes of up to the given rank.
func NewSample(m estimators.Model, T, rank int) *Sample {
	s := &Sample{Model: m, T: T, relations: len(m.PhiNames()), drift: lanes.NewMatrix(1, 1)}
	s.exogenous = s.relations - len(m.Exogenous) - m.Lags*len(m.WeaklyExogenous)
	s.z1 = s.relations + rank
	s.dx = s.z1 + m.Q()
	s.data = lanes.NewMatrix(s.dx+m.P(), m.Lags+T)
	s.conditioned = lanes.NewMatrix(m.Conditioned(), m.Lags+T)
	for i := range T {
		restricted, unrestricted := m.Terms(i)
		for j, x := range unrestricted {
			s.data.At(j, s.first()+i).Fill(x)
		}
		for j, x := range restricted {
			s.data.At(s.z1+m.P()+m.Conditioned()+j, s.first()+i).Fill(x)
		}
	}
	return s
}

// first is the column of the first period in the regression.
func (s *Sample) first() int { return s.Lags - 1 }

// rows views n rows from row i on, in the period that lies lag before that of a run.
func (s *Sample) rows(i, n, lag int) lanes.Matrix {
	return s.data.Period(s.first()-lag).RowRange(i, n)
}

// Load reads samples as estimators.Model.Regression describes them. Where an
// unrestricted constant absorbs it, each series' first value is subtracted, so
// that a large mean costs no digits. Only the constant in Phi shows that.
func (s *Sample) Load(at func(row, column int) *lanes.Vec) {
	p, n := s.P(), len(s.Exogenous)
	levels, exogenous := s.data.RowRange(s.z1, p), s.data.Block(s.exogenous, s.first(), n, s.T)
	if s.origins.Empty() {
		s.origins = lanes.NewMatrix(p+n+s.conditioned.Rows, 1)
		s.arrange.Sub(levels, levels, s.origins.RowRange(0, p))
		s.arrange.Sub(exogenous, exogenous, s.origins.RowRange(p, n))
		periods := levels.Cols - 1
		s.arrange.Sub(s.data.Block(s.dx, 0, p, periods), levels.ColRange(1, periods), levels.ColRange(0, periods))
		s.arrange.Sub(s.conditioned, s.conditioned, s.origins.RowRange(p+n, s.conditioned.Rows))
		s.condition(&s.arrange)
	}
	for j := 0; j < s.origins.Rows && len(s.Deterministic.Unrestricted()) > 0; j++ {
		*s.origins.At(j, 0) = *at(s.Lags-1, j)
	}
	for row := range levels.Cols {
		for j := range p {
			*levels.At(j, row) = *at(row, j)
		}
		for j := 0; j < n && row >= s.Lags; j++ {
			*exogenous.At(j, row-s.Lags) = *at(row, p+j)
		}
		for j := range s.conditioned.Rows {
			*s.conditioned.At(j, row) = *at(row, p+n+j)
		}
	}
	s.arrange.Run()
}

// condition appends the steps that put the conditioned series into d2 and z1.
func (s *Sample) condition(p *lanes.Program) {
	weak, restricted := len(s.WeaklyExogenous), len(s.Restricted)
	regressors := func(row, n int) lanes.Matrix { return s.data.Block(row, s.first(), n, s.T) }
	w := func(lag int) lanes.Matrix { return s.conditioned.Block(0, s.Lags-lag, weak, s.T) }
	for lag := range s.Lags {
		p.Sub(regressors(s.exogenous+len(s.Exogenous)+lag*weak, weak), w(lag), w(lag+1))
	}
	p.Copy(regressors(s.z1+s.P(), weak), w(1))
	p.Copy(regressors(s.z1+s.P()+weak, restricted), s.conditioned.Block(weak, s.Lags, restricted, s.T))
}

// Lane returns one sample as the careful estimator takes it.
func (s *Sample) Lane(lane int) *mat.Dense {
	p := s.P()
	sample := mat.NewDense(s.data.Cols, p+len(s.Exogenous)+s.conditioned.Rows, nil)
	for row := range s.data.Cols {
		for j := range p {
			sample.Set(row, j, s.data.At(s.z1+j, row)[lane])
		}
		for j := 0; j < len(s.Exogenous) && row > 0; j++ {
			sample.Set(row, p+j, s.data.At(s.exogenous+j, row-1)[lane])
		}
		for j := range s.conditioned.Rows {
			sample.Set(row, p+len(s.Exogenous)+j, s.conditioned.At(j, row)[lane])
		}
	}
	return sample
}
