package dgp

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/random"
)

// UnknownTrend is the TrendDegree of a process that is not linear and at most I(1), or is very short.
const UnknownTrend = -1

// TrendDegree returns the degree of the deterministic trend in some observed variables:
// 0 for none, 1 for a linear trend, 2 for a quadratic one. It reads that off the end of their
// mean path. A trend counts if it moves a series by a tenth of what a random walk of its errors would.
func (p *Process) TrendDegree(variables []int) int {
	// Seasons of 2, 3, 4, 6 and 12 periods cancel over this span.
	const span = 12
	linear, err := p.Linear()
	if err != nil || linear.Rank == NotI1 || p.Observations <= 2*span {
		return UnknownTrend
	}
	s := p.newSimulator(random.Key{}, true)
	s.Run(1)
	n, degree := float64(p.Observations), 0
	for _, variable := range variables {
		at := func(back int) float64 { return s.At(variable, p.Observations-back*span)[0] }
		slope := (at(0) - at(1)) / span
		curvature := (at(0) - 2*at(1) + at(2)) / (span * span)
		least := 0.1 * math.Sqrt(n) * mat.Norm(linear.Impact.RowView(variable), 2)
		if math.Abs(curvature)*n*n/2 > least {
			return 2
		}
		if math.Abs(slope)*n > least {
			degree = 1
		}
	}
	return degree
}
