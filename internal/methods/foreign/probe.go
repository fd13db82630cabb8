package foreign

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Finding is what trying a function has shown.
type Finding struct {
	// Succeeded is false if it failed on every sample. Nothing else is known then.
	Succeeded bool
	// Returns is what belongs in the Statistic's field of that name.
	Returns []string
	// Repeats is false if a second call with the same sample and seed gave something else.
	Repeats bool
}

// Probe calls the function on samples of a process, under a key, until it succeeds or a batch is used up.
// The error is a mistake in the settings. If the function cannot be run at all, the session has Lost it.
func (m *Statistic) Probe(session *interpreter.Session, p *dgp.Process, key random.Key) (Finding, error) {
	c := method.NewCell(p, nil)
	c.Code = session
	f, err := m.function(c)
	if err != nil {
		return Finding{}, err
	}
	p.UseCode(session)
	simulator := p.NewSimulator(key)
	c.Samples.Before, c.Samples.Values = c.Before(), simulator.Observed(c.Before())
	simulator.Run(1)
	samples := lanes.Width
	if p.IsData() {
		samples = 1
	}
	for lane := 0; lane < samples && session.Lost() == nil; lane++ {
		if simulator.Err(lane) != nil {
			continue
		}
		// With no later lane in use, a slow function is called no more often than it must be.
		c.Samples.Renew(key, 1, lane+1)
		got, err := f.evaluate(lane)
		if err != nil || got.Check(false) != nil {
			continue
		}
		got = slices.Clone(got)
		c.Samples.Renew(key, 1, lane+1)
		again, _ := f.evaluate(lane) // After an error it is empty, and so differs.
		return Finding{Succeeded: true, Returns: got.Names(), Repeats: slices.EqualFunc(got, again, haveSameBits)}, nil
	}
	return Finding{}, nil
}

func haveSameBits(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
