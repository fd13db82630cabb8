package coordinate

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	// A coordinator holds its store without answering while it starts and while
	// it closes. settleTime is how long a reader waits for that to pass.
	settleTime = 30 * time.Second
	poll       = 100 * time.Millisecond
)

// JoinFile is where a store's coordinator always writes a join file: STORE.join.
func JoinFile(storePath string) string { return beside(storePath, ".join") }

// beside names a file next to a store, the same one under all the store's names.
func beside(storePath, suffix string) string {
	resolved, err := store.Resolve(storePath)
	if err == nil {
		return resolved + suffix
	}
	return storePath + suffix
}

// source is a *store.Store or a *grid.Client.
type source interface {
	plan.Results
	io.Closer
}

// suggestStore serves the user who has named the study in place of its store.
func suggestStore(name string) string {
	name = strings.TrimSuffix(name, ".yaml")
	for _, study := range []string{name, filepath.Base(name)} {
		store := DefaultStore(&plan.Plan{Name: study})
		if _, err := os.Stat(store); err == nil {
			return "; did you mean " + store + "?"
		}
	}
	return ""
}

// openSource opens the file if no coordinator holds it, and else calls the coordinator.
func openSource(storePath string) (source, error) {
	for start := time.Now(); ; time.Sleep(poll) {
		onDisk, busy := store.OpenReadOnly(storePath)
		switch {
		case busy == nil:
			return onDisk, nil
		case errors.Is(busy, fs.ErrNotExist):
			return nil, cli.Usagef("there is no store %s%s", storePath, suggestStore(storePath))
		case errors.Is(busy, store.ErrNotStore):
			return nil, cli.Usagef("%s is not a store%s", storePath, suggestStore(storePath))
		case !errors.Is(busy, store.ErrBusy):
			return nil, busy
		}
		f, err := join.Read(JoinFile(storePath))
		if err == nil && f.State == join.Serving {
			client, err := grid.Connect(f)
			if err == nil {
				return client, nil
			}
			// The coordinator may just have ended, or be the successor of the one in the file.
			now, _ := join.Read(JoinFile(storePath))
			if now.Same(f) && time.Since(start) > time.Second {
				return nil, fmt.Errorf("%w; %w", busy, err)
			}
		} else if errors.Is(err, fs.ErrPermission) || time.Since(start) > settleTime {
			return nil, fmt.Errorf("%w; %w without its join file %s", busy, grid.ErrUnreachable, JoinFile(storePath))
		}
	}
}

// Results reads a store: from disk, or through the coordinator that is writing
// it. If that one ends meanwhile, reading goes on from disk. Results is not safe
// for concurrent use.
type Results struct {
	path   string
	source source
}

var _ plan.Results = (*Results)(nil)

// OpenResults opens a store for reading. A store that does not exist is a cli.Usage error.
func OpenResults(storePath string) (*Results, error) {
	s, err := openSource(storePath)
	if err != nil {
		return nil, err
	}
	return &Results{storePath, s}, nil
}

// Close releases the store.
func (r *Results) Close() error { return r.source.Close() }

func ask[T any](r *Results, question func(source) (T, error)) (T, error) {
	answer, err := question(r.source)
	if !errors.Is(err, grid.ErrUnreachable) {
		return answer, err
	}
	next, err := openSource(r.path)
	if err != nil {
		return answer, err
	}
	_ = r.source.Close() // The connection is broken already.
	r.source = next
	return question(next)
}

// Runs lists the definitions, the one that was run last at the end.
func (r *Results) Runs() ([]plan.Run, error) { return ask(r, source.Runs) }

// Builds lists the programs that have computed for the store.
func (r *Results) Builds() ([]plan.Contribution, error) { return ask(r, source.Builds) }

// Plan returns the definition with that number.
func (r *Results) Plan(run int) (*plan.Plan, error) {
	return ask(r, func(s source) (*plan.Plan, error) { return s.Plan(run) })
}

// Stored lists the replications that a series holds. While the study runs they grow.
func (r *Results) Stored(series plan.Series) ([]plan.Range, error) {
	return ask(r, func(s source) ([]plan.Range, error) { return s.Stored(series) })
}

// Read returns what the series holds within a range.
func (r *Results) Read(series plan.Series, within plan.Range) ([]plan.Block, error) {
	return ask(r, func(s source) ([]plan.Block, error) { return s.Read(series, within) })
}
