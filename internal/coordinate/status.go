package coordinate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// The states of a Status, apart from the ways to end that a join.State names.
const (
	Running    join.State = "running"
	Unfinished join.State = "unfinished"
)

// Status describes one definition in a store. Its JSON is the snapshot, and what
// status --format json prints.
type Status struct {
	Study string     `json:"study"`
	Run   int        `json:"run"`
	State join.State `json:"state"`
	// Time is when all this was true.
	Time time.Time `json:"time"`
	// Unreachable says why this is a snapshot and not the coordinator's answer.
	Unreachable string `json:"unreachable,omitempty"`

	// Done counts the replications that all methods of their cell have stored.
	Done      int64     `json:"done"`
	Planned   int64     `json:"planned"`
	CellsDone int       `json:"cells_done"`
	Cells     int       `json:"cells"`
	Failures  []Failure `json:"failures,omitempty"`

	Activity *Activity `json:"activity,omitempty"`
	// Abandoned and Error tell how the last coordinator fared.
	Abandoned []grid.Abandoned `json:"abandoned,omitempty"`
	Error     string           `json:"error,omitempty"`
	// Refused lists the last workers that were turned away, or left because they could not work.
	Refused []grid.Refusal `json:"refused,omitempty"`
	// Builds are the programs that have computed for the store.
	Builds []plan.Contribution `json:"builds,omitempty"`
	// Runs are all the store's definitions.
	Runs []plan.Run `json:"runs"`
}

// Activity is what a running coordinator is doing.
type Activity struct {
	Address string    `json:"address"`
	Started time.Time `json:"started"`
	Pace
	Workers []grid.Worker `json:"workers"`
	// Repeated counts the shards that were computed twice and compared.
	Repeated int64 `json:"repeated_shards"`
}

// Failure counts, over all cells, the replications that one method failed in for one reason.
type Failure struct {
	Method string `json:"method"`
	Reason string `json:"reason"`
	Count  int64  `json:"count"`
}

func snapshotFile(storePath string) string { return beside(storePath, ".status") }

// ReadStatus describes a definition, with 0 the one that was run last. It asks
// the store or its coordinator, and failing both reads the coordinator's snapshot.
func ReadStatus(storePath string, run int) (*Status, error) {
	s, err := openSource(storePath)
	if errors.Is(err, grid.ErrUnreachable) {
		snapshot, missing := readSnapshot(storePath)
		if missing != nil || run != 0 && run != snapshot.Run {
			return nil, err
		}
		snapshot.Unreachable = err.Error()
		return snapshot, nil
	} else if err != nil {
		return nil, err
	}
	results := &Results{storePath, s}
	defer func() { _ = results.Close() }()
	return ask(results, func(s source) (*Status, error) { return statusFrom(s, storePath, run) })
}

func statusFrom(s source, storePath string, run int) (*Status, error) {
	runs, err := s.Runs()
	switch {
	case err != nil:
		return nil, err
	case len(runs) == 0:
		return nil, fmt.Errorf("store %s holds no study yet", storePath)
	case run != 0 && !slices.ContainsFunc(runs, func(r plan.Run) bool { return r.Number == run }):
		return nil, cli.Usagef("store %s has no run %d; status without --run lists its runs", storePath, run)
	}
	client, live := s.(*grid.Client)
	if live {
		text, err := client.Status(run)
		if err != nil {
			return nil, err
		}
		status := new(Status)
		return status, json.Unmarshal(text, status)
	}
	run = cmp.Or(run, runs[len(runs)-1].Number)
	p, err := s.Plan(run)
	if err != nil {
		return nil, err
	}
	status, err := survey(s.(*store.Store), p, run)
	if err != nil {
		return nil, err
	}
	// The snapshot of a coordinator that was killed still says that it is running.
	last, err := readSnapshot(storePath)
	current := err == nil && last.Run == run && last.State != Running && last.Done == status.Done
	if current && status.State == Unfinished {
		status.State, status.Abandoned, status.Error = last.State, last.Abandoned, last.Error
		status.Refused = last.Refused
	}
	return status, nil
}

func readSnapshot(storePath string) (*Status, error) {
	text, err := os.ReadFile(snapshotFile(storePath))
	if err != nil {
		return nil, err
	}
	status := new(Status)
	return status, json.Unmarshal(text, status)
}

// survey counts what a store holds of a plan.
func survey(s *store.Store, p *plan.Plan, run int) (*Status, error) {
	runs, err := s.Runs()
	if err != nil {
		return nil, err
	}
	p, err = aggregate.Stopped(p, s)
	if err != nil {
		return nil, err
	}
	status := &Status{
		Study: p.Name, Run: run, State: Unfinished, Time: time.Now().UTC(), Cells: len(p.Cells), Runs: runs,
	}
	status.Builds, err = s.Builds()
	if err != nil {
		return nil, err
	}
	failures := map[Failure]int64{}
	for _, cell := range p.Cells {
		planned := plan.Range{First: 1, Count: cell.Replications}
		lacking := make([][]plan.Range, len(cell.Methods))
		for i, m := range cell.Methods {
			stored, err := s.Stored(m.Series)
			if err != nil {
				return nil, err
			}
			lacking[i] = gaps(stored, planned)
			reasons, err := s.Failures(m.Series, planned)
			if err != nil {
				return nil, err
			}
			for reason, count := range reasons {
				failures[Failure{Method: m.Name, Reason: reason}] += count
			}
		}
		done := cell.Replications
		for _, missing := range segments(lacking) {
			done -= missing.Count
		}
		status.Planned += cell.Replications
		status.Done += done
		if done == cell.Replications {
			status.CellsDone++
		}
	}
	if status.Done == status.Planned {
		status.State = join.Finished
	}
	for f, count := range failures {
		f.Count = count
		status.Failures = append(status.Failures, f)
	}
	slices.SortFunc(status.Failures, func(a, b Failure) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Method, b.Method), cmp.Compare(a.Reason, b.Reason))
	})
	return status, nil
}
