package dgp

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
)

// stateSpace is a linear process apart from its deterministic terms:
//
//	s[t] = F s[t-1] + G e[t],   x[t] = H s[t],   var e = I
type stateSpace struct {
	f, g, h *mat.Dense
	// timed is set if some term depends on t.
	timed bool
}

// maxState keeps the analysis of a process within a few seconds.
const maxState = 400

func (p *Process) stateSpace() (*stateSpace, error) {
	if p.Code != nil {
		return nil, errors.New("the process is a function in R or Python")
	}
	s, ok := p.law.(*system)
	if !ok {
		return nil, errors.New("the process is written in Go")
	}
	if s.twin != nil {
		s = s.twin
	}
	observed := p.rows[:len(p.Variables)]
	// A variable has a place in the state for its value and for each lag but the last.
	place, length, n, shocks := make([]int, len(s.names)), make([]int, len(s.names)), 0, 0
	for _, v := range s.order {
		length[v] = s.deepest[v]
		if slices.Contains(observed, v) {
			length[v] = max(length[v], 1)
		}
		place[v], n = n, n+length[v]
		s.right[v].Walk(func(t *formula.Term) { shocks += min(t.Draw, 1) })
	}
	switch {
	case n > maxState || shocks > maxState:
		return nil, fmt.Errorf("the process has more than %d lagged values or draws", maxState)
	case shocks == 0:
		return nil, errors.New("the process has no draws")
	}

	ss := &stateSpace{h: mat.NewDense(len(observed), n, nil)}
	both := mat.NewDense(n, n+shocks, nil)
	weights, shock := make([][]float64, len(s.names)), n
	for _, v := range s.order {
		w := make([]float64, n+shocks)
		linear := true
		err := s.right[v].Linear(onlyTime, func(weight float64, t *formula.Term) {
			switch {
			case t == nil:
			case t.Draw > 0:
				w[shock], shock = weight*math.Sqrt(variance(t)), shock+1
				linear = linear && !math.IsNaN(w[shock-1])
			case onlyTime(t):
				ss.timed = true
			case t.Lag > 0:
				w[place[s.index[t.Name]]+t.Lag-1] += weight
			default:
				for j, x := range weights[s.index[t.Name]] {
					w[j] += weight * x
				}
			}
		})
		if err != nil || !linear {
			const cause = "the equation of %s is not linear with fixed coefficients and finite variances"
			return nil, fmt.Errorf(cause, s.names[v])
		}
		weights[v] = w
		if length[v] > 0 {
			both.SetRow(place[v], w)
		}
		for lag := 1; lag < length[v]; lag++ {
			both.Set(place[v]+lag, place[v]+lag-1, 1)
		}
	}
	if !(mat.Norm(both, 1) < 1e100) {
		return nil, errors.New("the coefficients of the process overflow")
	}
	for i, v := range observed {
		ss.h.Set(i, place[v], 1)
	}
	ss.f, ss.g = mat.DenseCopyOf(both.Slice(0, n, 0, n)), mat.DenseCopyOf(both.Slice(0, n, n, n+shocks))
	return ss, nil
}

func onlyTime(t *formula.Term) bool {
	if t.Op == "" || t.Draw > 0 {
		return t.Name == "t"
	}
	return !slices.ContainsFunc(t.Args, func(arg formula.Value) bool { return arg.Term != nil && !onlyTime(arg.Term) })
}

// variance is NaN for a draw that has none, or none that is fixed.
func variance(draw *formula.Term) float64 {
	switch {
	case draw.Op == "normal":
		return 1
	case draw.Op == "uniform":
		return 1.0 / 12
	case draw.Args[0].Term != nil:
		return math.NaN()
	}
	a := draw.Args[0].Number
	switch {
	case draw.Op == "chisq":
		return 2 * a
	case draw.Op == "bernoulli":
		return a * (1 - a)
	case a > 2:
		return a / (a - 2)
	}
	return math.NaN()
}

// forgetting returns a burn-in after which the start has a weight below 1e-8.
// Unlike a draw from a normal distribution, that is right for any errors.
func (p *Process) forgetting() (int, error) {
	ss, err := p.stateSpace()
	if err != nil {
		return 0, fmt.Errorf("a stationary start needs a linear process, but %w; use burn_in", err)
	}
	roots, err := estimators.Roots(ss.f)
	if err != nil {
		return 0, err
	}
	largest := cmplx.Abs(roots[0])
	if ss.timed || largest > 0.9999 {
		return 0, fmt.Errorf("a stationary start needs a process that does not depend on t "+
			"and has all roots below 0.9999; its largest is %.4f", largest)
	}
	// The margin covers the state and the initial rows of a method, each of which may be a block of periods.
	return len(roots) + MaxLags*p.Aggregate.span() + int(math.Log(1e-8)/math.Log(max(largest, 0.1))), nil
}
