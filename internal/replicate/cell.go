package replicate

import (
	"context"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Cell is what the methods of one cell are prepared against.
type Cell struct {
	Process *dgp.Process

	// tests are shared by the methods with the same model and hypothesis.
	tests  map[string]*sharedTest
	models []*Model
	// before is the most rows that a window takes from before t = 1.
	before int
	// reserved is about what the tests and their bootstraps will hold, in bytes.
	reserved int
}

// MaxBytes bounds what one thread holds for the tests of a cell. The limits on
// a model alone would let observations, lag orders, ranks and methods multiply.
const MaxBytes = 8 << 30

func (c *Cell) reserve(bytes int) error {
	if c.reserved += bytes; c.reserved > MaxBytes {
		return fmt.Errorf("the tests of one cell would need more than the limit of %d GiB for each thread; take fewer observations, lags or methods", MaxBytes>>30)
	}
	return nil
}

// NewCell returns a cell in which no method is prepared yet.
func NewCell(p *dgp.Process) *Cell { return &Cell{Process: p, tests: map[string]*sharedTest{}} }

// MaxLags bounds the initial rows of any method.
const MaxLags = 100

// Window is the part of each sample that a method reads.
type Window struct {
	// Names are those of the columns.
	Names []string
	// Initial rows are followed by T more, the first of which has time Start.
	Initial, T, Start int

	variables []int
	rows      *mat.Dense
}

// Window selects observed variables, or all if none are named, for a method
// whose lags need so many initial rows. A mistake in the names has no key of
// its own: place it with setting.At.
func (c *Cell) Window(variables []string, initial int) (*Window, error) {
	if len(variables) == 0 {
		variables = c.Process.Variables
	}
	if len(variables) > dgp.MaxVariables {
		return nil, fmt.Errorf("%d variables are listed, and the process has %d", len(variables), len(c.Process.Variables))
	}
	if initial < 0 || initial > MaxLags {
		return nil, fmt.Errorf("the method needs %d initial rows, and the limit is %d", initial, MaxLags)
	}
	indices, err := setting.Indices("variable", variables, c.Process.Variables)
	if err != nil {
		return nil, err
	}
	before, T := c.Process.Window(initial)
	if T < 1 {
		return nil, fmt.Errorf("too few observations: the method needs %d initial rows, and there are %d observations in all", initial, c.Process.Observations)
	}
	c.before = max(c.before, before)
	return &Window{Names: variables, Initial: initial, T: T, Start: initial - before + 1, variables: indices}, nil
}

// Sample returns the Initial + T rows of a replication. The next call overwrites them.
func (w *Window) Sample(r *Replication) *mat.Dense {
	if w.rows == nil {
		w.rows = mat.NewDense(w.Initial+w.T, len(w.Names), nil)
	}
	r.simulator.Sample(w.rows, r.lane, w.variables)
	return w.rows
}

// Replication is one sample, which all methods of its cell see.
type Replication struct {
	// Number counts from 1.
	Number int64
	// Context ends when the run is stopped. A slow method returns its error.
	Context context.Context
	// Notes takes intermediate results during a replay, and is nil otherwise.
	Notes io.Writer

	simulator *dgp.Simulator
	lane      int
	key       random.Key
}

// Key returns the replication's random key for a method's own draws.
func (r *Replication) Key(purpose string) random.Key {
	return r.key.For("method " + purpose).Child(uint64(r.Number))
}
