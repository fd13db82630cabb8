package grid

import (
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// Totals count a dispatcher's work.
type Totals struct {
	// Missing counts the replications that are not on disk, abandoned ones included.
	Missing int64
	// Stored counts the replications that this dispatcher has put on disk. It only grows.
	Stored int64
	// Shards counts those that were committed.
	Shards int64
	// Repeated counts the shards that were computed twice and compared.
	Repeated int64
	// Busy is the seconds that threads have spent on accepted results.
	Busy float64
}

// Progress is a dispatcher's state at one moment.
type Progress struct {
	Totals
	// SecondsLeft estimates the open work on one thread. It is 0 while that is not known.
	SecondsLeft float64
	Workers     []Worker
	Abandoned   []Abandoned
	Refusals    []Refusal
}

// Worker describes a connected worker.
type Worker struct {
	Name    string `json:"name"`
	Threads int    `json:"threads"`
	// Shards counts those that it holds, and Replications those that it has had stored.
	Shards       int   `json:"shards"`
	Replications int64 `json:"replications"`
	// Silent is set while its leases have expired.
	Silent bool `json:"silent,omitempty"`
	// OnTrial is set until it has shown that it computes what the coordinator does.
	OnTrial bool `json:"on_trial,omitempty"`
	plan.Build
}

// Refusal describes a worker that was turned away, or that left because it could not work.
type Refusal struct {
	Worker string `json:"worker"`
	plan.Build
	Reason string `json:"reason"`
}

// Abandoned is a range that was left unfinished because its workers kept vanishing.
type Abandoned struct {
	Cell string `json:"cell"`
	plan.Range
}

func (a Abandoned) String() string { return fmt.Sprintf("%d to %d of %s", a.First, a.End()-1, a.Cell) }

func (d *Dispatcher) describe(a scheduler.Abandoned) Abandoned {
	return Abandoned{Cell: d.jobs[a.Job].Label, Range: a.Range}
}

// Progress may be called at any time.
func (d *Dispatcher) Progress() Progress {
	d.mu.Lock()
	defer d.mu.Unlock()
	p := Progress{Totals: d.totals, SecondsLeft: d.scheduler.SecondsLeft(), Refusals: slices.Clone(d.refusals)}
	for _, s := range d.sessions {
		p.Workers = append(p.Workers, Worker{
			Name: s.name, Threads: s.threads, Shards: s.worker.Leases(), Replications: s.replications,
			Silent: s.worker.Silent(), OnTrial: !s.author.proven, Build: s.author.Build,
		})
	}
	for _, a := range d.scheduler.Abandoned() {
		p.Abandoned = append(p.Abandoned, d.describe(a))
	}
	return p
}
