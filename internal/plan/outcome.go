package plan

import (
	"context"
	"encoding/json"
	"time"
)

// Range is Count consecutive replications from First. Replications count from 1.
type Range struct {
	First int64 `json:"first"`
	Count int64 `json:"count"`
}

// End is the first replication after the range.
func (r Range) End() int64 { return r.First + r.Count }

// Block holds one series' outcomes for a range of replications.
type Block struct {
	Range
	// Columns has Width(quantities) slices of Count values. A failed
	// replication is math.NaN() in all of them; any other value is finite.
	Columns [][]float64
	// Failures are in the order of their replications.
	Failures []Failure
	// Summary replaces Columns in a store that keeps summaries. Only the
	// aggregator knows its encoding.
	Summary []byte
}

// Failure says why a replication gave no outcome.
type Failure struct {
	Replication int64
	// Reason is valid UTF-8 of at most MaxReason bytes.
	Reason string
}

// MaxReason bounds the length of a failure's reason.
const MaxReason = 300

// Job is what a worker needs to compute some methods of one cell.
type Job struct {
	Process json.RawMessage
	Methods []json.RawMessage
}

// Engine computes jobs. The grid reaches the econometrics through it alone.
type Engine interface {
	// KnownAnswer digests a fixed computation. Engines with the same answer
	// compute the same bits.
	KnownAnswer() string
	// Prepare validates a job, limits included, and readies it for one thread.
	Prepare(Job) (Runner, error)
}

// Runner computes replications of one job. It is not safe for concurrent use.
type Runner interface {
	// Run returns one block for each of the job's methods, all for the same
	// range. Once ctx is done it returns promptly with the leading part of r
	// that is complete, which may be empty. A panic or a numerical error in a
	// replication is that replication's failure. To return a leading part before
	// ctx is done says that the runner is broken: it is dropped, and the rest is
	// tried again. A runner that is also an io.Closer is closed when it is dropped.
	Run(ctx context.Context, r Range) []Block
}

// Run is one definition of a study, as a store remembers it.
type Run struct {
	// Number counts from 1 in the order in which definitions were first run.
	Number    int       `json:"number"`
	LastRun   time.Time `json:"last_run"`
	Name      string    `json:"name"`
	Overrides []string  `json:"overrides,omitempty"`
	Build     string    `json:"build"`
}

// Results is read access to a store, on disk or through its running coordinator.
type Results interface {
	// Runs lists the definitions, the one that was run last at the end.
	Runs() ([]Run, error)
	// Builds lists the programs that have computed for the store.
	Builds() ([]Contribution, error)
	// Plan returns the definition with that number.
	Plan(run int) (*Plan, error)
	// Stored lists the replications that a series holds, in ascending order,
	// with adjacent ranges joined.
	Stored(Series) ([]Range, error)
	// Read returns what the series holds within r, in ascending order and cut
	// to r. A summary cannot be cut: it is returned whole if it starts within
	// r. Callers bound their memory by reading in windows.
	Read(s Series, r Range) ([]Block, error)
}

// Job returns the job of all the cell's methods.
func (c Cell) Job() Job {
	job := Job{Process: c.Process}
	for _, m := range c.Methods {
		job.Methods = append(job.Methods, m.Definition)
	}
	return job
}
