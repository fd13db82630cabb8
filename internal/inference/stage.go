package inference

import (
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// origin is what one level of a bootstrap draws from: in each lane a process,
// and a null that is true of it.
type origin struct {
	process           *batch.Process
	null, alternative batch.Restriction
	// turn computes the null, where that differs from the one that was tested.
	turn lanes.Program
}

// newOrigin records the origin that an estimate of a fit gives.
func newOrigin(fit *batch.Fit, e *batch.Estimate, at Estimates) *origin {
	o := &origin{process: e.NewProcess(), null: fit.Restrictions[batch.Null], alternative: fit.Restrictions[batch.Alternative]}
	if at == Unrestricted {
		o.null = nearestTrueNull(&o.turn, o.null, e.Beta)
	}
	return o
}

// run follows the estimate's.
func (o *origin) run() {
	o.process.Run()
	o.turn.Run()
}

// mirror returns an origin whose lanes m sets to one lane of o.
func (o *origin) mirror(m *lanes.Mirror) *origin {
	null := o.null
	null.Known, null.Beta, null.Vectors = m.Of(null.Known), m.Of(null.Beta), nil
	for _, h := range o.null.Vectors {
		null.Vectors = append(null.Vectors, m.Of(h))
	}
	return &origin{process: o.process.Mirror(m), null: null, alternative: o.alternative}
}

// nearestTrueNull appends the null of the same form that beta satisfies
// (Omtzigt 2003, equation 4.6 and appendix 7.A). Known vectors are projected on
// the span of beta; a space is turned just so far that it holds its vectors.
// Distances are in the units of the data.
func nearestTrueNull(p *lanes.Program, null batch.Restriction, beta lanes.Matrix) batch.Restriction {
	span := orthonormal(p, beta)
	switch null.Known.Cols {
	case 0:
	case beta.Cols:
		null.Known = beta
	default:
		// In very unequal units the projections are parallel to the last digit,
		// so only their span is kept.
		null.Known = p.Product(span, orthonormal(p, p.Product(span.T(), null.Known)))
	}
	if !null.Beta.Empty() {
		null.Beta = turned(p, orthonormal(p, null.Beta), span)
	}
	spaces := null.Vectors
	null.Vectors = nil
	for _, h := range spaces {
		h = orthonormal(p, h)
		nearest := p.Product(span, batch.Leading(p, lanes.NewMatrix(1, 1), p.Product(span.T(), h), 1, true))
		null.Vectors = append(null.Vectors, turned(p, h, nearest))
	}
	return null
}

func orthonormal(p *lanes.Program, a lanes.Matrix) lanes.Matrix {
	basis := lanes.NewMatrix(a.Rows, a.Cols)
	p.Copy(basis, a)
	p.Orthonormalize(basis)
	return basis
}

// turned appends H + (b - H H'b) (b'H H'b)^-1 b'H, for an orthonormal H. Its
// span holds b and the part of H that is orthogonal to b.
func turned(p *lanes.Program, h, b lanes.Matrix) lanes.Matrix {
	inside := p.Product(b.T(), h)
	outside, result := lanes.NewMatrix(b.Rows, b.Cols), lanes.NewMatrix(h.Rows, h.Cols)
	p.MulSub(outside, b, h, inside.T())
	root := p.Cholesky(p.Product(inside, inside.T()))
	p.Solve(inside, root, inside)
	p.SolveT(inside, root, inside)
	p.MulAdd(result, h, outside, inside)
	return result
}

// stage is one level of a bootstrap: it simulates from an origin and tests each sample.
type stage struct {
	fit        *batch.Fit
	simulation *batch.Simulation
	streams    random.Streams
	drawErrors func()
}

func newStage(from *origin, s BootstrapSettings, estimates bool) *stage {
	st := &stage{simulation: from.process.NewSimulation()}
	st.drawErrors = s.drawer(from.process, st.simulation.Errors, &st.streams)
	st.fit = batch.NewFit(st.simulation.Sample, from.null, from.alternative, estimates)
	return st
}

// run makes n draws, numbered from first. Each has its own stream under the key.
func (st *stage) run(key random.Key, first, n int) error {
	for l := range st.streams {
		st.streams[l] = key.Child(uint64(first + l)).Stream()
	}
	st.drawErrors()
	st.simulation.Run()
	st.fit.Run(n)
	for _, err := range st.fit.Errs[:n] {
		if err != nil {
			return err
		}
	}
	return nil
}
