// Package i2ml fits the I(2) model by maximum likelihood (Johansen 1997; Omtzigt
// 2003, chapter 7). With L = (x[t-1], t) and D = (dx[t-1], 1), and apart from
// lags of d2x and any dummies, the model of rank r with s I(1) trends is
//
//	d2x[t] = alpha (rho'tau'L + psi'D) + zeta tau'D + e[t].
//
// tau has q = p + 1 rows and m = r + s columns, and beta = tau rho. tau'L is at
// most I(1), and beta'L + psi'D is stationary.
//
// Given tau, the rest is a reduced rank regression. Given alpha, rho, zeta and
// Omega, tau and psi follow by generalised least squares. The algorithm switches
// between the two, with a line search as in Doornik (2018).
package i2ml

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/twostep"
)

// ThoroughStarts is a number of extra starts for a single data set. Local maxima are common there.
const ThoroughStarts = 20

// ErrNoMaximum occurs when the likelihood is not finite at any start.
var ErrNoMaximum = errors.New("the I(2) likelihood has no value at any start")

// Restriction confines tau or beta to spaces, whose bases have q rows. At most one field is set.
type Restriction struct {
	// Tau has the spaces of the first columns of tau. Any further ones are free.
	Tau []*mat.Dense
	// Beta is the H of beta = H phi.
	Beta *mat.Dense
}

// Maximum is the highest point of the likelihood that was found.
type Maximum struct {
	// Statistic is the likelihood ratio against the unrestricted VAR. Without a Restriction it is Q(r, s).
	Statistic float64
	// Tau is q x m, and Beta and Psi are q x r. Each is nil if it has no columns.
	// The first r columns of Tau are Beta.
	Tau, Beta, Psi *mat.Dense
	// Unconverged is set if the likelihood was still rising at the limit of rounds.
	Unconverged bool
}

// Solver keeps its memory between fits, and serves one goroutine. The zero value is ready for Load.
type Solver struct {
	// ExtraStarts is a number of pseudo-random starts. They are fixed, so a
	// result depends on the sample alone.
	ExtraStarts int

	fit         *estimators.Fit
	differences twostep.Differences
	analyzer    twostep.Analyzer
	// The arenas hold what lasts for a sample, for a search, and for one value of tau.
	ofSample, ofSearch, ofPoint arena

	// The sample is reduced to the triangular factor of (D, L, d2x), in
	// coordinates in which D and the unrestricted residuals are orthonormal:
	//
	//	[ I  levelsOnD  yOnD ]
	//	[    levels     y    ]
	//	[               I    ]
	//
	// toUnit takes a vector such as tau to these coordinates.
	toUnit, levelsOnD, levels, yOnD, y matrix

	search
}

// Load reduces a sample, whose model must pass twostep.Check.
func (s *Solver) Load(fit *estimators.Fit) {
	s.fit, s.differences = fit, twostep.Difference(fit)
	d, w := s.differences, &s.ofSample
	w.reset()
	p, q := fit.P(), fit.Q()
	all := w.zeros(fit.T, fit.ShortRun()+q+p)
	used := 0
	for _, part := range []mat.Matrix{d.Terms, d.LaggedSecond, d.Lagged, fit.Z1, d.Second} {
		_, cols := part.Dims()
		for j := range cols {
			mat.Col(all.col(used+j), j, part)
		}
		used += cols
	}
	r := w.orthonormalize(all)
	atY := used - p
	atL, atD := atY-q, atY-2*q
	s.toUnit = w.block(r, atD, atD, q, q)
	s.levelsOnD, s.levels = w.block(r, atD, atL, q, q), w.block(r, atL, atL, q, q)
	s.yOnD, s.y = w.block(r, atD, atY, q, p), w.block(r, atL, atY, q, p)
	s.levelsOnD.divide(s.toUnit)
	s.levels.divide(s.toUnit)
	errors := w.block(r, atY, atY, p, p)
	s.yOnD.divide(errors)
	s.y.divide(errors)
}

// Maximize fits the model of a rank below p with so many I(1) trends. It starts
// from the two-step estimate, so Q(r, s) is never above the two-step statistic.
func (s *Solver) Maximize(rank, trends int) (Maximum, error) {
	analysis, err := s.analyzer.Analyze(s.fit, rank)
	if err != nil {
		return Maximum{}, err
	}
	s.begin(rank, trends, Restriction{})
	var start matrix
	if rank+trends > 0 {
		both := estimators.Beside(analysis.First.Beta, analysis.Directions)
		start = s.toCoordinates(both).columns(0, rank+trends)
	}
	start.rows = s.fit.Q()
	// In these cases the two steps reach the maximum.
	if rank == 0 || rank+trends == s.fit.P() {
		return s.best(start, 0)
	}
	return s.best(start, s.ExtraStarts)
}

// Test fits the model under a restriction, and returns that maximum with the
// likelihood ratio against the same model without it.
func (s *Solver) Test(rank, trends int, r Restriction) (lr float64, null Maximum, err error) {
	free, err := s.Maximize(rank, trends)
	if err != nil {
		return 0, Maximum{}, err
	}
	s.begin(rank, trends, r)
	null, err = s.best(s.nearest(s.toCoordinates(free.Tau)), s.ExtraStarts)
	if err != nil {
		return 0, Maximum{}, err
	}
	if null.Statistic < free.Statistic {
		// The free maximum was only a local one.
		s.begin(rank, trends, Restriction{})
		free, err = s.best(s.toCoordinates(null.Tau), 0)
	}
	null.Unconverged = null.Unconverged || free.Unconverged
	return max(null.Statistic-free.Statistic, 0), null, err
}

func (s *Solver) toCoordinates(a *mat.Dense) matrix {
	return s.ofSearch.product(s.toUnit, s.ofSearch.from(a))
}

// best climbs from tau, and from so many other starts.
func (s *Solver) best(tau matrix, others int) (Maximum, error) {
	w, rng := &s.ofSearch, rand.New(rand.NewPCG(1, 1))
	top, least, converged := w.clone(tau), math.Inf(1), false
	for range 1 + others {
		value, stopped := s.climb(tau)
		// Runs that end at the same height vouch for each other's convergence.
		if math.Abs(value-least) < 1000*tolerance {
			converged = converged || stopped
		} else if value < least {
			converged = stopped
		}
		if value < least {
			least = value
			copy(top.data, tau.data)
		}
		clear(tau.data)
		for j, h := range s.spaces {
			for k := range h.cols {
				addScaled(tau.col(j), rng.NormFloat64(), h.col(k))
			}
		}
	}
	if math.IsInf(least, 1) {
		return Maximum{}, ErrNoMaximum
	}
	m := s.maximumAt(top)
	m.Unconverged = !converged
	return m, nil
}

// maximumAt returns the parameters that belong to tau, in the coordinates of the data.
func (s *Solver) maximumAt(tau matrix) Maximum {
	at, w := s.concentrate(tau), &s.ofPoint
	rho := s.rho(at)
	beta := w.product(tau, rho)
	psi := w.block(at.scores, 0, 0, tau.rows, s.rank)
	psi.addProduct(-1, s.levelsOnD, beta)
	beta.solve(s.toUnit)
	psi.solve(s.toUnit)
	m := Maximum{Statistic: at.value, Beta: beta.dense(), Psi: psi.dense()}
	rest := w.clone(tau)
	if s.rank > 0 {
		_, complement := estimators.Bases(rho.dense())
		rest = rest.columns(0, 0)
		if complement != nil {
			rest = w.product(tau, w.from(complement))
		}
	}
	rest.solve(s.toUnit)
	m.Tau = estimators.Beside(m.Beta, rest.dense())
	return m
}
