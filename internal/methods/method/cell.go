package method

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/sample"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// The limits on the methods of a cell.
const (
	// MaxLags bounds the initial rows of any method.
	MaxLags = 100
	// MaxResults bounds what one method yields.
	MaxResults = 2000
	// MaxBytes bounds what one thread holds for the methods of a cell. The limits on
	// a model alone would let observations, lag orders, ranks and methods multiply.
	MaxBytes = 8 << 30
)

// Cell is what a method is prepared against: a source of samples, and the work that its methods share.
type Cell struct {
	*source
	// StatisticOnly says that no p-value of the method in hand will be read, as in the draws of its bootstrap.
	StatisticOnly bool
	// definition and remarks belong to the method that is being prepared.
	definition *Definition
	remarks    *Remarks
	// takesExtensions is set by TakeExtendedModels.
	takesExtensions bool
}

type source struct {
	// Process names the variables, and knows the true parameters if anything does.
	Process *dgp.Process
	// Samples has no values until all methods are prepared.
	Samples *sample.Batch
	Table   Table
	// Code calls a user's functions in R or Python. It refuses to until it is given a pool.
	Code *interpreter.Session
	// Observed is nil unless the samples are bootstrap draws. Then it is the cell that they were drawn for.
	Observed *Cell

	shared   map[string]Work
	reserved int
	before   int
}

// NewCell returns a cell in which no method is prepared yet.
func NewCell(p *dgp.Process, table Table) *Cell {
	s := &source{Process: p, Samples: &sample.Batch{}, Table: table, shared: map[string]Work{}}
	s.Code = &interpreter.Session{}
	return &Cell{source: s, remarks: &Remarks{}}
}

// Drawn returns a cell like c whose samples are the bootstrap draws in a batch.
func (c *Cell) Drawn(samples *sample.Batch) *Cell {
	drawn := NewCell(c.Process, c.Table)
	drawn.Samples, drawn.Observed, drawn.Code = samples, c, c.Code
	if c.Observed != nil {
		drawn.Observed = c.Observed
	}
	return drawn
}

// Before is the most periods that any window has taken from before t = 1.
func (c *Cell) Before() int { return c.before }

// Prepared is a method that is ready for one cell and one thread, with what it has remarked on its settings.
type Prepared struct {
	Analysis
	*Remarks
}

// Prepare readies a method as one of the cell's own, within the limits that hold for all.
func (c *Cell) Prepare(d *Definition) (p Prepared, err error) {
	defer Contain(&err)
	p.Remarks = &Remarks{}
	own := &Cell{source: c.source, remarks: p.Remarks}
	p.Analysis, err = own.PrepareInner(d)
	if err != nil {
		return p, err
	}
	if len(p.Results) > MaxResults {
		return p, fmt.Errorf("the method would yield %d quantities, and the limit is %d", len(p.Results), MaxResults)
	}
	for _, result := range p.Results {
		if result.Kind == plan.Test && !result.ByP {
			own.RelyOn(result.Limit)
		}
	}
	return p, nil
}

// PrepareInner readies a method that the one in hand is built on. Their remarks are joined.
func (c *Cell) PrepareInner(d *Definition) (Analysis, error) {
	if d == nil {
		return Analysis{}, errors.New("the definition lacks a method that it names")
	}
	m, err := c.Table.Read(d)
	if err != nil {
		return Analysis{}, err
	}
	// In a drawn cell the first method is the test that is judged. Those that it uses may be asked for anything.
	isJudged := c.Observed != nil && c.definition == nil
	return m.Prepare(&Cell{source: c.source, StatisticOnly: isJudged, definition: d, remarks: c.remarks})
}

// Definition is that of the method in hand.
func (c *Cell) Definition() *Definition { return c.definition }

// Contain turns a panic into an error. It must be deferred.
func Contain(err *error) {
	cause := recover()
	if cause != nil {
		*err = fmt.Errorf("internal error: %v", cause)
	}
}

// Window selects observed variables, or all if none are named, for a method
// whose lags need so many initial rows. A mistake in the names has no key of
// its own: place it with setting.At.
func (c *Cell) Window(variables []string, initial int) (*sample.Window, error) {
	if len(variables) == 0 {
		variables = c.Process.Variables
	}
	if len(variables) > dgp.MaxVariables {
		const cause = "%d variables are listed, and the process has %d"
		return nil, fmt.Errorf(cause, len(variables), len(c.Process.Variables))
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
		const tooFew = "too few observations: the method needs %d initial rows, and there are %d observations in all"
		return nil, fmt.Errorf(tooFew, initial, c.Process.Observations)
	}
	c.before = max(c.before, before)
	start := initial - before + 1
	w := &sample.Window{Batch: c.Samples, Names: variables, Variables: indices, Initial: initial, T: T, Start: start}
	return w, nil
}

// Work is something that several methods of a cell may need, such as a fit or a set of bootstrap draws.
type Work interface {
	// Bytes is about the memory that it will hold.
	Bytes() int
}

// Share returns the cell's work under a key, and makes it if no method has yet. The key must state all that decides it.
func Share[W Work](c *Cell, key string, create func() (W, error)) (W, error) {
	work, isThere := c.shared[key].(W)
	if isThere {
		return work, nil
	}
	work, err := create()
	if err == nil {
		err = c.Reserve(work.Bytes())
	}
	if err == nil {
		c.shared[key] = work
	}
	return work, err
}

// Reserve counts memory that a method will hold, and fails once the cell is past MaxBytes.
func (c *Cell) Reserve(bytes int) error {
	c.reserved += bytes
	if c.reserved > MaxBytes {
		return fmt.Errorf("the tests of one cell would need more than the limit of %d GiB for each thread; "+
			"take fewer observations, lags or methods", MaxBytes>>30)
	}
	return nil
}

// Replication is one sample of the cell's batch, which all methods see.
type Replication struct {
	Lane int
	// Context ends when the run is stopped. A slow method returns its error.
	Context context.Context
	// Notes takes intermediate results during a replay, and is nil otherwise.
	Notes io.Writer
	// Lags, unless it is 0, is the order that a method takes in place of choosing one.
	Lags int
	// Observed is nil unless the sample is a bootstrap draw. Then it is the replication that it was drawn for.
	Observed *Replication
}

// Notef writes a line for someone who replays the replication.
func (r *Replication) Notef(format string, args ...any) {
	if r.Notes != nil {
		fmt.Fprintf(r.Notes, format+"\n", args...)
	}
}
