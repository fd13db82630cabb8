package limit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cointgrid/cointgrid/internal/random"
)

// plainSimulation computes the statistics of every design from one set of random walks, by
// Gram-Schmidt. It shares no code with the methods whose results made the tables.
type plainSimulation struct {
	stream random.Stream
	// The trends are an orthonormal constant and slope, for all rows and for one less.
	trend, shortTrend [][]float64
	walks, basis      [][]float64
	residual, change  []float64
}

// newPlainSimulation is for series of so many rows.
func newPlainSimulation(rows int) *plainSimulation {
	columns := func(n int) (all [][]float64) {
		for range n {
			all = append(all, make([]float64, rows))
		}
		return all
	}
	return &plainSimulation{
		stream: random.NewKey(fmt.Sprint("Dickey-Fuller ", rows)).Stream(),
		walks:  columns(mostVariables), basis: columns(mostVariables),
		trend: orthonormalTrend(rows), shortTrend: orthonormalTrend(rows - 1),
		residual: make([]float64, rows), change: make([]float64, rows),
	}
}

func orthonormalTrend(rows int) [][]float64 {
	trend := [][]float64{floats.Span(make([]float64, rows), 1, 1), floats.Span(make([]float64, rows), -1, 1)}
	for _, column := range trend {
		floats.Scale(1/floats.Norm(column, 2), column)
	}
	return trend
}

// remove takes from x its projection on orthonormal columns.
func remove(x []float64, columns ...[]float64) {
	for _, column := range columns {
		floats.AddScaled(x, -floats.Dot(x, column), column)
	}
}

func (s *plainSimulation) draw(start float64) {
	for _, walk := range s.walks {
		walk[0] = start * s.stream.Normal()
		for t := 1; t < len(walk); t++ {
			walk[t] = walk[t-1] + s.stream.Normal()
		}
	}
}

// regress returns the t-ratio of the slope of y on x, and the slope times the rows.
func regress(y, x []float64, terms int) (tRatio, coefficient float64) {
	xx, xy, rows := floats.Dot(x, x), floats.Dot(x, y), len(y)
	variance := (floats.Dot(y, y) - xy*xy/xx) / float64(rows-terms-1)
	return xy / math.Sqrt(variance*xx), float64(rows) * xy / xx
}

func (s *plainSimulation) dickeyFuller(terms int) (tRatio, coefficient float64) {
	y, periods := s.walks[0], len(s.residual)-1
	lagged, change := s.residual[:periods], floats.SubTo(s.change[:periods], y[1:], y[:periods])
	copy(lagged, y)
	remove(lagged, s.shortTrend[:terms]...)
	remove(change, s.shortTrend[:terms]...)
	return regress(change, lagged, terms)
}

// engleGranger visits the statistics of 2, 3, ... variables.
func (s *plainSimulation) engleGranger(terms int, visit func(variables int, tRatio, coefficient float64)) {
	e, periods := s.residual, len(s.residual)-1
	copy(e, s.walks[0])
	remove(e, s.trend[:terms]...)
	for j := 1; j < mostVariables; j++ {
		column := s.basis[j]
		copy(column, s.walks[j])
		remove(column, s.trend[:terms]...)
		remove(column, s.basis[1:j]...)
		floats.Scale(1/math.Sqrt(floats.Dot(column, column)), column)
		remove(e, column)
		tRatio, coefficient := regress(floats.SubTo(s.change[:periods], e[1:], e[:periods]), e[:periods], 0)
		visit(j+1, tRatio, coefficient)
	}
}

// tally counts the replications in which a statistic is below a point.
type tally struct {
	test         DickeyFuller
	point        float64
	below, total float64
}

func (t *tally) share() float64 { return t.below / t.total }

// simulate fills in tallies, all of which are for the same periods. The walks' first
// values have the standard deviation start, which matters only without a constant.
func simulate(tallies []*tally, replications int, start float64) {
	var byDesign [3][mostVariables + 1][]*tally
	for _, t := range tallies {
		t.total = float64(replications)
		byDesign[t.test.Terms][t.test.Variables] = append(byDesign[t.test.Terms][t.test.Variables], t)
	}
	s := newPlainSimulation(tallies[0].test.Periods + 1)
	for range replications {
		s.draw(start)
		for terms := range byDesign {
			count := func(variables int, tRatio, coefficient float64) {
				for _, t := range byDesign[terms][variables] {
					t.add(tRatio, coefficient)
				}
			}
			tRatio, coefficient := s.dickeyFuller(terms)
			count(1, tRatio, coefficient)
			if len(byDesign[terms][2]) > 0 {
				s.engleGranger(terms, count)
			}
		}
	}
}

func (t *tally) add(tRatio, coefficient float64) {
	statistic := tRatio
	if t.test.Coefficient {
		statistic = coefficient
	}
	if statistic < t.point {
		t.below++
	}
}
