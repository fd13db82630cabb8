package dgp

import (
	"errors"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// MarkovSwitching is a pair of series whose speed of adjustment follows a Markov chain:
//
//	x1[t] = x1[t-1] + alpha[s[t]] (x1[t-1] - x2[t-1]) + e1[t]
//	x2[t] = x2[t-1] + e2[t]
//
// The errors are standard normal. The regime s starts in the first; it stays
// with probability Stay, and otherwise moves to one of the others at random.
type MarkovSwitching struct {
	Alpha []float64 `json:"alpha" required:"true" doc:"The adjustment coefficient of each regime."`
	Stay  float64   `json:"stay" required:"true" doc:"The probability of staying in a regime."`
}

func (m *MarkovSwitching) build(formula.Parameters) (law, error) {
	err := setting.Between("stay", m.Stay, 0, 1)
	if len(m.Alpha) < 2 {
		err = errors.Join(err, setting.Wrong("alpha", "give one coefficient for each of at least two regimes"))
	}
	return stepped{m}, err
}

// Revision implements Stepper.
func (m *MarkovSwitching) Revision() int { return 1 }

// Variables names the two series.
func (m *MarkovSwitching) Variables() []string { return []string{"x1", "x2"} }

// Start begins a replication.
func (m *MarkovSwitching) Start(s *random.Stream) func(t int, x []float64) {
	regime := 0
	return func(_ int, x []float64) {
		if s.Uniform() > m.Stay {
			regime = (regime + 1 + s.Below(len(m.Alpha)-1)) % len(m.Alpha)
		}
		x[0] += m.Alpha[regime]*(x[0]-x[1]) + s.Normal()
		x[1] += s.Normal()
	}
}
