// Package switching maximises the likelihood of a cointegrated VAR under
// restrictions beta_i = H_i phi_i, by the switching algorithm of Johansen and
// Juselius (1994): each vector in turn is set to its best value given the
// others. The likelihood has local maxima, so several starts are tried. They
// are fixed, and a result depends on nothing but the arguments of the call.
package switching

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// A Problem is an unrestricted fit in canonical form. For any beta, with
// B = ToCanonical beta,
//
//	LR = T [ sum_{i<=Rank} log D_i - log( det(B' diag(D) B) / det(B'B) ) ].
type Problem struct {
	// D holds all q values 1/(1 - lambda_i) in descending order, where
	// lambda_i are Johansen's eigenvalues, padded with zeros.
	D []float64
	// ToCanonical is q x q and invertible. It maps the unrestricted estimate
	// to the span of the first Rank unit vectors.
	ToCanonical *mat.Dense
	Rank, T     int
}

// A Result is the highest maximum found.
type Result struct {
	// LR is +Inf if no beta of full rank was found.
	LR float64
	// Beta is q x Rank, in the original coordinates. Column i lies in space i;
	// its scale and sign are arbitrary. The Solver's next call overwrites it.
	Beta *mat.Dense
	// Converged is false if the likelihood was still rising at the limit of
	// sweeps, or if LR is not finite.
	Converged bool
}

// ThoroughStarts is a number of extra starts for a single data set, where time
// matters less than in a simulation.
const ThoroughStarts = 40

// A Solver owns the scratch space of the algorithm, and allocates only when the
// dimensions change. Its zero value is ready; it serves one goroutine.
type Solver struct {
	// ExtraStarts is a number of pseudo-random starts to add to the usual ones.
	ExtraStarts int

	q, r      int
	d         []float64
	tolerance float64 // the relative gain in the objective that ends a run
	random    rand.PCG

	spaces []space
	places []int // of each vector in a point
	blocks []block
	pair   pair

	// Each of these is a set of r canonical vectors.
	point, before, swept, trial, best columns
	bestValue                         float64
	converged                         bool

	stepScratch
	beta *mat.Dense
}

// A block is a run of vectors that share a space and are updated together.
type block struct {
	basis        columns // orthonormal
	first, count int
}

// Maximize fits the model in which vector i lies in the span of spaces[i], a
// matrix of q rows, and any further vectors are free. There may be at most Rank
// spaces, and they must be generically identifying, as those of identify.Repair.
func (s *Solver) Maximize(problem Problem, spaces []*mat.Dense) Result {
	s.resize(len(problem.D), problem.Rank)
	s.d, s.tolerance = problem.D, convergedGain/float64(problem.T)
	s.bestValue, s.converged = 0, false
	s.random.Seed(1, 1)
	s.arrange(problem.ToCanonical, spaces)
	if !s.solveDirectly() {
		s.tryStarts()
	}
	if !(s.bestValue > 0) {
		s.beta.Zero()
		return Result{LR: math.Inf(1), Beta: s.beta}
	}
	s.restoreBeta()
	return Result{max(0, -float64(problem.T)*math.Log(s.bestValue)), s.beta, s.converged}
}

func (s *Solver) resize(q, r int) {
	if q == s.q && r == s.r {
		return
	}
	*s = Solver{
		ExtraStarts: s.ExtraStarts, q: q, r: r,
		spaces: make([]space, r), places: make([]int, r), blocks: make([]block, 0, r), pair: newPair(q),
		stepScratch: newStepScratch(q), beta: mat.NewDense(q, r, nil),
	}
	for i := range s.spaces {
		s.spaces[i] = newSpace(q)
	}
	for _, c := range []*columns{&s.point, &s.before, &s.swept, &s.trial, &s.best} {
		*c = newColumns(q, r)
	}
}

// arrange maps the spaces to canonical coordinates and groups the vectors, with
// the free ones last. A space of more than q - r dimensions meets every
// cointegration space, so it only identifies, and its vector counts as free.
func (s *Solver) arrange(toCanonical *mat.Dense, spaces []*mat.Dense) {
	s.blocks, s.pair.overlap.n = s.blocks[:0], 0
	paired, free := s.r == 2 && len(spaces) == 2, 0
	for i := range s.r {
		if i < len(spaces) {
			s.spaces[i].set(toCanonical, spaces[i])
		} else {
			s.spaces[i].set(toCanonical, s.identityMatrix)
		}
		basis := s.spaces[i].basis
		if paired || basis.n <= s.q-s.r {
			s.places[i] = len(s.blocks)
			s.blocks = append(s.blocks, block{basis, len(s.blocks), 1})
		} else {
			free++
			s.places[i] = s.r - free
		}
	}
	if free > 0 {
		s.blocks = append(s.blocks, block{s.identity, s.r - free, free})
	}
	if paired {
		s.blocks = s.pair.widen(s.blocks)
	}
}

// solveDirectly handles the hypotheses with a closed form: those in which the
// vectors of all blocks but one are known.
func (s *Solver) solveDirectly() bool {
	unknown := -1
	for i, b := range s.blocks {
		if b.basis.n > b.count {
			if unknown >= 0 {
				return false
			}
			unknown = i
		}
	}
	clear(s.point.data)
	for i, b := range s.blocks {
		if i != unknown {
			copy(s.point.data[b.first*s.q:], b.basis.data[:b.basis.n*s.q])
		}
	}
	if unknown >= 0 {
		s.step(s.blocks[unknown], exactResidual)
	}
	s.record(s.objective(s.point), true)
	return true
}

// record keeps the current point if it is the best so far. Runs that end at the
// same height vouch for each other's convergence.
func (s *Solver) record(value float64, converged bool) {
	if math.Abs(value-s.bestValue) <= 100*s.tolerance*value {
		s.converged = s.converged || converged
	} else if value > s.bestValue {
		s.converged = converged
	}
	if value > s.bestValue {
		s.bestValue = value
		copy(s.best.data, s.point.data)
	}
}

// restoreBeta writes the best point as combinations of the given columns, so
// that excluded coefficients are exactly zero.
func (s *Solver) restoreBeta() {
	for i, place := range s.places {
		own, v := &s.spaces[i], s.best.at(place)
		lacks := s.blocks[min(place, len(s.blocks)-1)].basis.n - own.basis.n
		if lacks > 0 {
			v = s.trial.at(0)
			s.narrow(v, &own.basis, lacks)
		}
		own.original(s.work, v)
		s.beta.SetCol(i, s.work)
	}
}
