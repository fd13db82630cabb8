package batch

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Restriction is an estimators.Restriction whose spaces may differ from lane to
// lane. An empty matrix leaves that part free.
type Restriction struct {
	Rank               int
	Known, Beta, Alpha lanes.Matrix
	Vectors            []lanes.Matrix
}

// Broadcast puts a restriction in every lane.
func Broadcast(r estimators.Restriction) Restriction {
	space := func(a *mat.Dense) (m lanes.Matrix) {
		if a != nil {
			m = lanes.Broadcast(a)
		}
		return m
	}
	b := Restriction{Rank: r.Rank, Known: space(r.Known), Beta: space(r.Beta), Alpha: space(r.Alpha)}
	for _, h := range r.Vectors {
		b.Vectors = append(b.Vectors, space(h))
	}
	return b
}

// Lane returns the restriction of one lane.
func (r Restriction) Lane(lane int) estimators.Restriction {
	one := estimators.Restriction{Rank: r.Rank}
	one.Known, one.Beta, one.Alpha = r.Known.Lane(lane), r.Beta.Lane(lane), r.Alpha.Lane(lane)
	for _, h := range r.Vectors {
		one.Vectors = append(one.Vectors, h.Lane(lane))
	}
	return one
}

// factor holds the blocks that estimators.Fit describes. The square ones have
// zeros above their diagonals.
type factor struct {
	l22, l00, l11        lanes.Triangular
	l02, l12, c          lanes.Matrix
	squareL00, squareL11 lanes.Matrix
}

// maximum is the highest point of the likelihood under a restriction.
type maximum struct {
	// ratio is det S00 / det Omega.
	ratio lanes.Matrix
	// w is L11' beta. C and toDX are those of the equations that adjust.
	w, c, toDX lanes.Matrix
}

// maximize appends what estimators.Fit.Maximize does.
func (f *Fit) maximize(side Side) maximum {
	p, l, r := &f.program, &f.factor, f.Restrictions[side]
	m := maximum{ratio: lanes.NewMatrix(1, 1), w: lanes.NewMatrix(l.c.Rows, r.Rank), c: l.c, toDX: l.squareL00}
	p.Copy(m.ratio, one)
	if r.Rank == 0 {
		return m
	}
	if !r.Alpha.Empty() {
		basis := lanes.NewMatrix(r.Alpha.Rows, r.Alpha.Cols)
		p.Solve(basis, l.l00, r.Alpha)
		f.orthonormalize(basis)
		m.c, m.toDX = p.Product(l.c, basis), p.Product(l.squareL00, basis)
	}
	if r.Vectors != nil {
		r.Known = f.switchVectors(r)
	}
	c, free := m.c, m.w.ColRange(r.Known.Cols, r.Rank-r.Known.Cols)
	switch {
	case !r.Known.Empty():
		known := m.w.ColRange(0, r.Known.Cols)
		p.Mul(known, l.squareL11.T(), r.Known)
		f.orthonormalize(known)
		along := p.Product(known.T(), c)
		if free.Empty() {
			timesDeterminant(p, m.ratio, p.CholeskyOfIdentityPlus(along))
			return m
		}
		explained := p.CholeskyOfIdentityPlus(along.T())
		timesDeterminant(p, m.ratio, explained)
		c = lanes.NewMatrix(c.Rows, c.Cols)
		p.MulSub(c, m.c, known, along)
		p.Solve(c.T(), explained, c.T())
	case !r.Beta.Empty():
		basis := p.Product(l.squareL11.T(), r.Beta)
		f.orthonormalize(basis)
		p.Mul(free, basis, f.leading(side, m.ratio, p.Product(basis.T(), c), r.Rank))
		return m
	}
	p.Copy(free, f.leading(side, m.ratio, c, free.Cols))
	return m
}

var one = lanes.Constant(1)

// timesDeterminant appends ratio *= det(L L').
func timesDeterminant(p *lanes.Program, ratio lanes.Matrix, f lanes.Triangular) {
	for i := range 2 * f.L.Rows {
		p.Scale(ratio, ratio, f.L.Element(i/2, i/2))
	}
}

// Leading appends the n largest eigenvalues of I + c c', by which it multiplies
// ratio. If vectors is set, the result spans their eigenvectors.
func Leading(p *lanes.Program, ratio, c lanes.Matrix, n int, vectors bool) lanes.Matrix {
	span, _ := leadingWithValues(p, ratio, c, n, vectors)
	return span
}

// leadingWithValues is Leading. It also returns the eigenvalues, with the n
// largest first, unless it needs only their product.
func leadingWithValues(p *lanes.Program, ratio, c lanes.Matrix, n int, vectors bool) (span, values lanes.Matrix) {
	switch n {
	case c.Rows:
		timesDeterminant(p, ratio, p.CholeskyOfIdentityPlus(c))
		return lanes.Identity(n), values
	case c.Cols:
		timesDeterminant(p, ratio, p.CholeskyOfIdentityPlus(c.T()))
		return c, values
	}
	var a lanes.Matrix
	if c.Rows < c.Cols { // the columns could never all be orthogonal
		a = p.Full(p.CholeskyOfIdentityPlus(c))
		values = p.Singular(a, n, vectors)
	} else {
		a = lanes.NewMatrix(c.Rows, c.Cols)
		p.Copy(a, c)
		values = p.Singular(a, n, vectors)
		p.Add(values, values, one)
	}
	for i := range n {
		p.Scale(ratio, ratio, values.Row(i))
	}
	return a.ColRange(0, n), values
}

// switchVectors appends the canonical form, and the switching algorithm for one
// lane after another. It returns the restricted beta.
func (f *Fit) switchVectors(r Restriction) lanes.Matrix {
	p, q := &f.program, f.Q()
	vectors := p.Full(p.CholeskyOfIdentityPlus(f.factor.c))
	values := p.Singular(vectors, q, true)
	toCanonical := p.Product(vectors.T(), f.factor.squareL11.T())
	beta, spaces := lanes.NewMatrix(q, r.Rank), make([]*mat.Dense, len(r.Vectors))
	problem := switching.Problem{D: make([]float64, q), Rank: r.Rank, T: f.T}
	p.Call(func(int) {
		for lane := range f.used {
			beta.At(0, 0)[lane] = math.NaN()
			if !f.accurate(lane) {
				continue
			}
			for i := range q {
				problem.D[i] = values.At(i, 0)[lane]
			}
			for i, h := range r.Vectors {
				spaces[i] = h.LaneInto(spaces[i], lane)
			}
			problem.ToCanonical = toCanonical.LaneInto(problem.ToCanonical, lane)
			best := f.Solver.Maximize(problem, spaces)
			if !math.IsInf(best.LR, 0) {
				beta.SetLane(lane, best.Beta)
				f.Unconverged[lane] = !best.Converged
			}
		}
	})
	return beta
}
