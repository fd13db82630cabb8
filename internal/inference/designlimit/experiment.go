package designlimit

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// experiment is all that a limit depends on, on the coarser of its two grids.
type experiment struct {
	test limit.RankTest
	// weak counts the weakly exogenous series.
	weak int
	// regimes has the steps between the breaks.
	regimes []int
	// restricted has a row for each step, or none.
	restricted      [][]float64
	restrictedNames []string
}

func (e *experiment) key() [sha256.Size]byte {
	return sha256.Sum256(fmt.Append(nil, e.test, e.weak, e.regimes, e.restricted))
}

// drifts reports whether a deterministic trend takes the place of one random walk.
func (e *experiment) drifts() bool {
	d := e.test.Deterministic
	return (d == estimators.Constant || d == estimators.Trend) && !e.test.NoDrift
}

// newFit returns the test of rank 0 on a grid that splits each step into so many periods.
func (e *experiment) newFit(split int) *batch.Fit {
	m := estimators.Model{
		Variables: make([]string, e.test.Trends), WeaklyExogenous: make([]string, e.weak),
		Restricted: e.restrictedNames, Lags: 1, Deterministic: e.test.Deterministic, Start: 1,
	}
	T := 0
	for _, steps := range e.regimes {
		if T > 0 {
			m.Breaks = append(m.Breaks, T)
		}
		T += split * steps
	}
	alternative := batch.Restriction{Rank: m.P()}
	if e.test.Statistic == limit.MaxEigenvalue {
		alternative.Rank = 1
	}
	return batch.NewFit(batch.NewSample(m, T, 0), batch.Restriction{}, alternative, false)
}

// trend returns the deterministic part of the first series at time u, from 0 to
// 1. It is hundreds of times the size of a random walk of T steps.
func (e *experiment) trend(u float64, T int) float64 {
	switch {
	case !e.drifts():
		return 0
	case e.test.Deterministic == estimators.Trend:
		return 40 * float64(T) * u * u
	}
	return 10 * float64(T) * u
}

// statistics returns n statistics on the fine grid, and those of the same paths on the coarse one.
func (e *experiment) statistics(n int) (fine, coarse []float64, err error) {
	fineFit, coarseFit := e.newFit(2), e.newFit(1)
	T, walks := fineFit.T, e.test.Trends+e.weak
	steps, trend := lanes.NewMatrix(walks, T), lanes.NewMatrix(1, T+1)
	paths := lanes.NewMatrix(walks+len(e.restrictedNames), T+1)
	for t := 1; t <= T; t++ {
		trend.At(0, t).Fill(e.trend(float64(t)/float64(T), T) - e.trend(float64(t-1)/float64(T), T))
		for j := range e.restrictedNames {
			paths.At(walks+j, t).Fill(e.restricted[(t-1)/2][j])
		}
	}
	var cumulate lanes.Program
	cumulate.Add(paths.Period(1).RowRange(0, walks), paths.Period(0).RowRange(0, walks), steps.Period(0))
	cumulate.Add(paths.Period(1).Row(0), paths.Period(1).Row(0), trend.Period(1))

	key := random.NewKey("limit of a design")
	var streams random.Streams
	for first := 0; first < n; first += lanes.Width {
		for lane := range streams {
			streams[lane] = key.Child(uint64(first + lane)).Stream()
		}
		streams.Normals(steps.Vecs())
		cumulate.RunPeriods(0, T)
		fineFit.Load(func(row, column int) *lanes.Vec { return paths.At(column, row) })
		coarseFit.Load(func(row, column int) *lanes.Vec { return paths.At(column, 2*row) })
		used := min(lanes.Width, n-first)
		fineFit.Run(used)
		coarseFit.Run(used)
		for lane := range used {
			err = cmp.Or(err, fineFit.Errs[lane], coarseFit.Errs[lane])
		}
		fine, coarse = append(fine, fineFit.LR[:used]...), append(coarse, coarseFit.LR[:used]...)
	}
	return fine, coarse, err
}

var probabilities = []float64{0.002, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.998}

// distribution scales the quantiles on the fine grid by the ratio of the two
// means. That takes the step from T to 2T once more, which leads to the limit.
func (e *experiment) distribution(n int) limit.Distribution {
	fine, coarse, _ := e.statistics(n) // Limit has looked for errors
	var fineSum, coarseSum float64
	for i := range fine {
		fineSum += fine[i]
		coarseSum += coarse[i]
	}
	slices.Sort(fine)
	quantiles := make([]float64, len(probabilities))
	for i, p := range probabilities {
		quantiles[i] = fine[int(p*float64(n))] * fineSum / coarseSum
	}
	distribution, err := limit.FromQuantiles(probabilities, quantiles)
	if err != nil {
		panic(err) // the quantiles of a continuous distribution rise
	}
	return distribution
}
