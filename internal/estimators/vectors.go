package estimators

import (
	"errors"

	"github.com/cointgrid/cointgrid/internal/estimators/switching"
)

// Canonical returns the fit in the form that the switching algorithm and the
// automated search take.
func (f *Fit) Canonical(rank int) switching.Problem {
	d := make([]float64, len(f.squares))
	for i, s := range f.squares {
		d[i] = 1 + s
	}
	return switching.Problem{D: d, ToCanonical: Product(f.vectors.T(), f.l11.T()), Rank: rank, T: f.T}
}

// switchVectors maximises under separate restrictions on each vector, which
// has no closed form.
func (f *Fit) switchVectors(r Restriction) (Maximum, error) {
	solver := switching.Solver{ExtraStarts: switching.ThoroughStarts}
	best := solver.Maximize(f.Canonical(r.Rank), r.Vectors)
	if !(best.LR < 1e300) {
		return Maximum{}, errors.New("the switching algorithm found no vectors of full rank")
	}
	m, err := f.Maximize(Restriction{Rank: r.Rank, Known: best.Beta})
	m.Unconverged = !best.Converged
	return m, err
}
