// Package designlimit simulates the limits of the rank tests that no table can
// hold: those of partial systems (Harbo, Johansen, Nielsen and Rahbek 1998), of
// breaks (Johansen, Mosconi and Nielsen 2000) and of restricted series.
//
// It tests rank 0 in random walks under the same design, at two lengths of the
// same paths, and removes the error of order 1/T. The seed is fixed, so a limit is
// a function of the design alone. Each is simulated once in a process, on first use.
package designlimit

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// Replications gives a p-value near 0.05 a standard error of 0.001.
const Replications = 50_000

// Revision rises whenever the numbers of a limit change. It belongs in the key of every stored result that uses one.
const Revision = 0

// MaxLevels bounds the common trends, conditioned series and restricted terms together.
const MaxLevels = 30

// ErrNuisance is returned where the limit depends on unknown parameters.
var ErrNuisance = errors.New("with weakly exogenous series or breaks, " +
	"the limit of the rank test depends on the unknown slopes of a drift, unless the trend is restricted or absent")

// Design is a model on a sample of a given length.
type Design struct {
	Model estimators.Model
	T     int
	// Restricted has the model's restricted series in the T periods of the
	// regression, or is nil. The limit takes them as fixed.
	Restricted *mat.Dense
}

// Limit returns the distribution of a rank test under its null.
func (d Design) Limit(test limit.RankTest) (limit.Distribution, error) {
	e, err := d.experiment(test)
	if err != nil {
		return nil, err
	}
	key := e.key()
	known, found := limits.Load(key)
	if found {
		return known.(*lazy), nil
	}
	// A design that is singular is so in every replication.
	if _, _, err := e.statistics(1); err != nil {
		return nil, fmt.Errorf("the limit of the rank test cannot be simulated: %w", err)
	}
	known, _ = limits.LoadOrStore(key, &lazy{get: sync.OnceValue(func() limit.Distribution {
		return e.distribution(Replications)
	})})
	return known.(*lazy), nil
}

// limits has a lazy distribution for the key of each experiment.
var limits sync.Map

// lazy is a distribution that is simulated when it is first asked for a number,
// so that checking a study costs nothing.
type lazy struct{ get func() limit.Distribution }

func (l *lazy) Survival(x float64) float64 { return l.get().Survival(x) }
func (l *lazy) CDF(x float64) float64      { return l.get().CDF(x) }
func (l *lazy) Quantile(p float64) float64 { return l.get().Quantile(p) }
func (l *lazy) Mean() float64              { return l.get().Mean() }

// experiment puts the design on a grid whose length does not depend on T.
func (d Design) experiment(test limit.RankTest) (*experiment, error) {
	m := d.Model
	levels := test.Trends + m.Q() - m.P()
	if levels > MaxLevels {
		const tooMany = "the limit is simulated for up to %d common trends and restricted terms, not %d"
		return nil, fmt.Errorf(tooMany, MaxLevels, levels)
	}
	e := &experiment{test: test, weak: len(m.WeaklyExogenous), restrictedNames: m.Restricted}
	if e.drifts() && len(m.WeaklyExogenous)+len(m.Breaks) > 0 {
		return nil, ErrNuisance
	}
	const shortest, perLevel, shortestRegime = 200, 20, 8
	steps := float64(max(shortest, perLevel*levels))
	// Each regime is stretched on its own, so that a restricted series keeps its place among the breaks.
	end := -m.Lags
	for i, length := range m.Regimes(d.T) {
		share := float64(length) / float64(d.T+m.Lags)
		e.regimes = append(e.regimes, max(int(math.Round(share*steps)), shortestRegime))
		end += length
		if d.Restricted != nil {
			e.restricted = append(e.restricted, stretch(d.Restricted, max(end-length, 0), end, e.regimes[i])...)
		}
	}
	return e, nil
}

// stretch turns the rows first to end - 1 of a into so many steps.
func stretch(a *mat.Dense, first, end, steps int) [][]float64 {
	rows := make([][]float64, steps)
	width := float64(end-first) / float64(steps)
	for i := range rows {
		from := float64(first) + float64(i)*width
		rows[i] = meanRow(a, from, from+width)
	}
	return rows
}

// meanRow averages the step function whose value on [i, i+1) is row i of a.
func meanRow(a *mat.Dense, from, to float64) []float64 {
	rows, columns := a.Dims()
	mean := make([]float64, columns)
	for i := int(from); float64(i) < to && i < rows; i++ {
		weight := (min(to, float64(i+1)) - max(from, float64(i))) / (to - from)
		for j := range mean {
			mean[j] += weight * a.At(i, j)
		}
	}
	return mean
}
