package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	register("cancel", "End a study's coordinator, workers and Slurm jobs, and keep what is done.", &cancelCommand{})
}

type cancelCommand struct {
	Store string `arg:"" help:"The study's store."`
}

func (c *cancelCommand) Run() error {
	jobs, err := slurm.Of(c.Store)
	if err != nil {
		return err
	}
	_, err = os.Stat(c.Store)
	if errors.Is(err, fs.ErrNotExist) && !jobs.Submitted() {
		return cli.Usagef("there is no store %s, and no study was submitted for it", c.Store)
	}
	// Asked directly, the coordinator first collects what its workers have.
	err = coordinate.Stop(c.Store)
	ended := err == nil
	if jobs.Submitted() {
		n, failure := jobs.Cancel(context.Background())
		if failure != nil {
			return fmt.Errorf("cannot end the study's Slurm jobs: %w", failure)
		}
		if n > 0 && !ended {
			// This tells workers from other launchers not to wait.
			ended, err = true, coordinate.Stop(c.Store)
		}
	}
	// A coordinator that has died on another host seems to hold the store for a while.
	died := ended && errors.Is(err, grid.ErrUnreachable) && !store.OwnerLives(context.Background(), jobs.Store)
	if died || errors.Is(err, join.ErrUnwritten) {
		fmt.Fprintf(os.Stderr, "warning: workers that submit did not start may wait in vain: %v\n", err)
		err = nil
	}
	switch {
	case err != nil && !errors.Is(err, coordinate.ErrNotRunning):
		return err
	case ended:
		fmt.Fprintf(os.Stderr, "Cancelled. What is done stays in %s; run or submit the study again to resume.\n",
			c.Store)
	default:
		fmt.Fprintf(os.Stderr, "Nothing is running or queued for %s.\n", c.Store)
	}
	return nil
}
