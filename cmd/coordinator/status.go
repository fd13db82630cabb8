package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	register("status", "Show progress, rate, workers and failures. Works while the study runs.", &statusCommand{})
}

type statusCommand struct {
	readFlags
	Format string `enum:"table,json" default:"table" help:"One of ${enum}."`
	Watch  bool   `help:"Keep showing the status and the table so far, until the run ends or Ctrl-C."`
}

func (c *statusCommand) Run() error {
	if c.Watch {
		return c.watch()
	}
	now, err := c.look()
	if err != nil {
		return err
	}
	if c.Format == "json" {
		encoder := json.NewEncoder(os.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(now)
	}
	return now.print(os.Stdout)
}

// situation is what is known of a study at one moment.
type situation struct {
	// Status is nil until a coordinator has made the store.
	*coordinate.Status
	// Slurm describes the study's jobs, where they explain something.
	Slurm string `json:"slurm,omitempty"`
	// queued is set while some of those jobs wait or run.
	queued bool
}

func (c *statusCommand) look() (situation, error) {
	status, err := coordinate.ReadStatus(c.Store, c.Number)
	jobs, queued := describeJobs(c.Store, status)
	_, missing := os.Stat(c.Store)
	answers := err == nil && status.Activity != nil && status.Unreachable == ""
	switch {
	case err != nil && jobs == "":
		return situation{}, err
	case err != nil && (missing == nil || !queued):
		return situation{}, fmt.Errorf("%w\nSlurm: %s", err, jobs)
	case err == nil && !queued && (status.State == join.Finished || answers):
		jobs = "" // Jobs that are over explain nothing here.
	}
	return situation{Status: status, Slurm: jobs, queued: queued}, nil
}

func (s situation) print(w io.Writer) (err error) {
	if s.Status == nil {
		_, err = fmt.Fprintln(w, "The coordinator has not started yet.")
	} else {
		err = s.Print(w)
	}
	if err == nil && s.Slurm != "" {
		_, err = fmt.Fprintf(w, "\nSlurm: %s\n", s.Slurm)
	}
	return err
}

func describeJobs(storePath string, status *coordinate.Status) (text string, queued bool) {
	jobs, err := slurm.Of(storePath)
	if err != nil {
		return "", false
	}
	return jobs.Describe(context.Background(), workersJoined(status))
}
