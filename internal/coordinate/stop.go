package coordinate

import (
	"errors"
	"fmt"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
)

// ErrNotRunning is returned by Stop when no coordinator holds the store.
var ErrNotRunning = errors.New("no coordinator is running")

// Stop asks a store's coordinator to end the study, and waits until it has
// stored what its workers had and dismissed them. With no coordinator, or no
// store yet, it tells the workers that wait for one to exit, and returns
// ErrNotRunning. A coordinator that does not answer gives grid.ErrUnreachable.
func Stop(storePath string) error {
	s, err := openSource(storePath)
	if errors.Is(err, grid.ErrUnreachable) {
		return err
	}
	if err == nil {
		defer func() { _ = s.Close() }()
	}
	client, live := s.(*grid.Client)
	if !live {
		f, err := join.Read(JoinFile(storePath))
		if err == nil && f.State != join.Finished {
			if err := f.Mark(JoinFile(storePath), join.Cancelled); err != nil {
				return err
			}
		}
		return fmt.Errorf("%w on %s", ErrNotRunning, storePath)
	}
	if err := client.Stop(); err != nil {
		return err
	}
	for start := time.Now(); time.Since(start) < settleTime; time.Sleep(poll) {
		if _, err := client.Runs(); err != nil {
			return nil
		}
	}
	return fmt.Errorf("the coordinator of %s was asked to stop, and has not done so in %v", storePath, settleTime)
}
