package grid

import (
	"fmt"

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
	// Busy is the seconds that threads have spent on accepted results.
	Busy float64
}

// Progress is a dispatcher's state at one moment.
type Progress struct {
	Totals
	// SecondsLeft estimates the open work on one thread. It is 0 before the first result.
	SecondsLeft float64
	Workers     []Worker
	Abandoned   []Abandoned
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
	p := Progress{Totals: d.totals, SecondsLeft: d.scheduler.SecondsLeft()}
	for _, s := range d.sessions {
		p.Workers = append(p.Workers, Worker{s.name, s.threads, s.worker.Leases(), s.replications, s.worker.Silent()})
	}
	for _, a := range d.scheduler.Abandoned() {
		p.Abandoned = append(p.Abandoned, d.describe(a))
	}
	return p
}
