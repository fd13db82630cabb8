package i2ml

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

const (
	// tolerance is the fall of the statistic in one round that ends a climb.
	tolerance = 1e-8
	maxRounds = 1000
	maxStride = 1024
)

// search is the model that is being fitted.
type search struct {
	rank int
	// inLevels counts the leading columns of tau that span beta's space.
	inLevels int
	// spaces has an orthonormal basis for each column of tau.
	spaces []matrix
	// These belong to all the bases side by side, H: the column of tau that each
	// basis vector serves, H'H, and H'L'L H for the part of L that D leaves.
	owner             []int
	overlap, ofLevels matrix
	// spans[j][i] says that space j contains space i, for i < j.
	spans [][]bool
}

// begin sets up a search.
func (s *Solver) begin(rank, trends int, r Restriction) {
	w := &s.ofSearch
	w.reset()
	s.search = search{rank: rank, inLevels: rank + trends}
	given := r.Tau
	if r.Beta != nil {
		s.inLevels = rank
		for range rank {
			given = append(given, r.Beta)
		}
	}
	free := s.basis(nil)
	all := matrix{rows: s.fit.Q()}
	for j := range rank + trends {
		h := free
		if j < len(given) {
			h = s.basis(given[j])
		}
		s.spans = append(s.spans, make([]bool, j))
		for i, earlier := range s.spaces {
			_, outside := w.project(earlier, h)
			s.spans[j][i] = regress.Dot(outside.data, outside.data) < 1e-16
		}
		s.spaces = append(s.spaces, h)
		all.data, all.cols = append(all.data, h.data...), all.cols+h.cols
		for range h.cols {
			s.owner = append(s.owner, j)
		}
	}
	levels := w.product(s.levels, all)
	s.overlap, s.ofLevels = w.cross(all, all), w.cross(levels, levels)
}

// basis returns that of a space, or of all vectors, in which the levels are
// orthogonal too. Their moments span many orders of magnitude, and only in this
// basis do the normal equations keep their digits.
func (s *Solver) basis(space *mat.Dense) matrix {
	w := &s.ofSearch
	h := w.identity(s.fit.Q())
	if space != nil {
		h = s.toCoordinates(space)
		w.orthonormalize(h)
	}
	w.product(s.levels, h).orthogonalize(h)
	return h
}

// nearest returns the start under a restriction. Each column is the vector of its
// space that is most correlated with the free tau, or beta, after the earlier columns.
func (s *Solver) nearest(free matrix) matrix {
	w := &s.ofSearch
	w.orthonormalize(free)
	tau := w.zeros(free.rows, free.cols)
	for j, h := range s.spaces {
		target, earlier := free, matrix{rows: free.rows}
		if j < s.inLevels {
			target = free.columns(0, s.inLevels)
		}
		for i, spanned := range s.spans[j] {
			if spanned {
				earlier.data, earlier.cols = append(earlier.data, tau.col(i)...), earlier.cols+1
			}
		}
		w.orthonormalize(earlier)
		_, open := w.project(h, earlier)
		w.cross(target, open).orthogonalize(open)
		copy(tau.col(j), open.col(0))
		s.tidy(tau.columns(0, j+1))
	}
	return tau
}

// tidy makes the columns of tau as nearly orthonormal as their spaces allow.
func (s *Solver) tidy(tau matrix) {
	for j := range tau.cols {
		x := tau.col(j)
		for i, spanned := range s.spans[j] {
			if spanned {
				addScaled(x, -regress.Dot(tau.col(i), x), tau.col(i))
			}
		}
		scale(x, 1/math.Sqrt(regress.Dot(x, x)))
	}
}

// point is the reduced rank regression at one tau. Its p combinations of the
// equations are the canonical ones: the first r adjust, and the others do not.
type point struct {
	// value is the likelihood ratio against the unrestricted VAR.
	value float64
	// weights has the combinations, scaled to unit residual moments.
	weights matrix
	// zeta' and the residuals of yOnD and y, before the relations enter.
	zeta, residualOnD, residual matrix
	// scores are the relations in the coordinates (D, L tau), and root is the
	// triangular factor of L tau.
	scores, root matrix
}

// concentrate maximises over all but tau. The next call overwrites the result.
func (s *Solver) concentrate(tau matrix) (at point) {
	w := &s.ofPoint
	w.reset()
	span := w.clone(tau)
	ofTau := w.orthonormalize(span)
	at.zeta, at.residualOnD = w.project(s.yOnD, span)
	at.zeta.solve(ofTau)
	levels := w.product(s.levels, tau.columns(0, s.inLevels))
	at.root = w.orthonormalize(levels)
	explained, residual := w.project(s.y, levels)
	at.residual = residual

	p := s.y.cols
	ofErrors := w.orthonormalize(w.stack(residual, w.identity(p)))
	at.scores, at.weights = w.stack(at.residualOnD, explained), w.identity(p)
	at.scores.divide(ofErrors)
	at.weights.divide(ofErrors)
	at.scores.orthogonalize(at.weights)
	for i := range p {
		ratio := ofErrors.at(i, i) * ofErrors.at(i, i)
		if i >= s.rank {
			unexplained := 1 + regress.Dot(at.scores.col(i), at.scores.col(i))
			scale(at.weights.col(i), 1/math.Sqrt(unexplained))
			ratio *= unexplained
		}
		at.value += float64(s.fit.T) * math.Log(ratio)
	}
	return at
}

// rho returns the m x r weights of tau in beta.
func (s *Solver) rho(at point) matrix {
	w := &s.ofPoint
	top := w.block(at.scores, s.fit.Q(), 0, s.inLevels, s.rank)
	top.solve(at.root)
	return w.stack(top, w.zeros(len(s.spaces)-s.inLevels, s.rank))
}

// step moves tau by generalised least squares. The equations that adjust inform
// on it through L alone, as psi is free, and the others through D alone.
func (s *Solver) step(tau matrix) {
	at, w := s.concentrate(tau), &s.ofPoint
	adjusting, others := at.weights.columns(0, s.rank), at.weights.columns(s.rank, at.weights.cols-s.rank)
	throughL, throughD := w.transpose(s.rho(at)), w.transpose(w.product(at.zeta, others))
	gradient := w.product(w.cross(s.levels, w.product(at.residual, adjusting)), throughL)
	gradient.addProduct(1, w.product(at.residualOnD, others), throughD)

	weightL, weightD := w.cross(throughL, throughL), w.cross(throughD, throughD)
	normal := w.zeros(len(s.owner), len(s.owner))
	for b, j := range s.owner {
		for a, i := range s.owner[:b+1] {
			normal.set(a, b, weightL.at(i, j)*s.ofLevels.at(a, b)+weightD.at(i, j)*s.overlap.at(a, b))
		}
	}
	change := w.zeros(len(s.owner), 1)
	rest := change.data
	for j, h := range s.spaces {
		copy(rest, w.cross(h, gradient.columns(j, 1)).data)
		rest = rest[h.cols:]
	}
	solveNormal(normal, change)
	rest = change.data
	for j, h := range s.spaces {
		for k := range h.cols {
			addScaled(tau.col(j), rest[k], h.col(k))
		}
		rest = rest[h.cols:]
	}
	s.tidy(tau)
}

// climb takes tau to a maximum, and returns the statistic there. After each step
// it follows the line through the last two results for as long as that helps,
// since switching alone zigzags slowly along a ridge.
func (s *Solver) climb(tau matrix) (value float64, converged bool) {
	w := &s.ofSearch
	s.tidy(tau)
	value = s.concentrate(tau).value
	last, next, trial := w.clone(tau), w.clone(tau), w.clone(tau)
	for range maxRounds {
		before := value
		copy(next.data, tau.data)
		s.step(next)
		for stride := 1.0; stride <= maxStride; stride *= 2 {
			for i, from := range last.data {
				trial.data[i] = from + stride*(next.data[i]-from)
			}
			s.tidy(trial)
			reached := s.concentrate(trial).value
			if !(reached < value) {
				break
			}
			value = reached
			copy(tau.data, trial.data)
		}
		if !(before-value > tolerance) {
			return value, true
		}
		last, next = next, last
	}
	return value, false
}
