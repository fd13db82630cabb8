package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	commands = append(commands, kong.DynamicCommand("cancel", "End a study's coordinator, workers and Slurm jobs, and keep what is done.", "", &cancelCommand{}))
}

type cancelCommand struct {
	Store string `arg:"" help:"The study's store."`
}

func (c *cancelCommand) Run() error {
	jobs, err := slurm.Of(c.Store)
	if err != nil {
		return err
	}
	if _, err := os.Stat(c.Store); errors.Is(err, fs.ErrNotExist) && !jobs.Submitted() {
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
	switch {
	case err != nil && !errors.Is(err, coordinate.ErrNotRunning):
		return err
	case ended:
		fmt.Fprintf(os.Stderr, "Cancelled. What is done stays in %s; run or submit the study again to resume.\n", c.Store)
	default:
		fmt.Fprintf(os.Stderr, "Nothing is running or queued for %s.\n", c.Store)
	}
	return nil
}
