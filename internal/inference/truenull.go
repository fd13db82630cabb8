package inference

import (
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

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
