package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	commands = append(commands, kong.DynamicCommand("status", "Show progress, rate, workers and failures. Works while the study runs.", "", &statusCommand{}))
}

type statusCommand struct {
	Store  string `arg:"" help:"The study's store."`
	Number int    `name:"run" placeholder:"N" help:"An earlier definition in the store. Default: the one that was run last."`
	Format string `enum:"table,json" default:"table" help:"One of ${enum}."`
}

func (c *statusCommand) Run() error {
	status, err := coordinate.ReadStatus(c.Store, c.Number)
	jobs, queued := describeJobs(c.Store)
	switch _, missing := os.Stat(c.Store); {
	case err != nil && jobs == "":
		return err
	case err != nil && (missing == nil || !queued):
		return fmt.Errorf("%w\nSlurm: %s", err, jobs)
	case err == nil && !queued && (status.State == join.Finished || status.Activity != nil):
		jobs = "" // Jobs that are over explain nothing here.
	}
	if c.Format == "json" {
		encoder := json.NewEncoder(os.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(struct {
			*coordinate.Status
			Slurm string `json:"slurm,omitempty"`
		}{status, jobs})
	}
	if status == nil {
		_, err = fmt.Println("The coordinator has not started yet.")
	} else {
		err = status.Print(os.Stdout)
	}
	if err == nil && jobs != "" {
		_, err = fmt.Printf("\nSlurm: %s\n", jobs)
	}
	return err
}

func describeJobs(storePath string) (text string, queued bool) {
	jobs, err := slurm.Of(storePath)
	if err != nil {
		return "", false
	}
	return jobs.Describe(context.Background())
}
