package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	commands = append(commands, kong.DynamicCommand("job", "Be the coordinator of a submitted study. Only submit's script calls this.", "", &jobCommand{}, "hidden"))
}

type jobCommand struct {
	Store                       string `required:""`
	Threads                     int
	ShardSize                   int64
	Listen, Advertise, JoinFile string
}

// submitted is what submit leaves for the job. Only an engine with the same
// known answer may compute the plan's series.
type submitted struct {
	KnownAnswer string    `json:"known_answer"`
	Plan        plan.Plan `json:"plan"`
}

func (c *jobCommand) Run() error {
	// Unlike cli.Interruptible this outlasts any number of signals: the job has
	// its workers to see to, and Slurm's SIGKILL sets the limit.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return slurm.Study{Store: c.Store}.Supervise(ctx, slurm.Coordinator{Run: c.coordinate, Attended: c.attended, Log: worker.NewLog(os.Stderr)})
}

func (c *jobCommand) coordinate(ctx context.Context, definition []byte) error {
	var s submitted
	if err := json.Unmarshal(definition, &s); err != nil {
		return fmt.Errorf("the submitted definition cannot be read; submit again: %w", err)
	}
	options := coordinate.Options{
		Store: c.Store, Engine: replicate.Engine{}, Threads: c.Threads, Listen: c.Listen, Advertise: c.Advertise, JoinFile: c.JoinFile, Messages: os.Stderr,
	}
	options.Scheduling.ShardSize = c.ShardSize
	if here := options.Engine.KnownAnswer(); s.Plan.Build != build.String() || s.KnownAnswer != here {
		return fmt.Errorf("the study was submitted by %s with arithmetic %s, and this node has %s with %s; submit again, from a host like this node",
			s.Plan.Build, s.KnownAnswer, build.String(), here)
	}
	_, err := coordinate.Run(ctx, &s.Plan, options)
	return err
}

func (c *jobCommand) attended() bool {
	if c.Threads > 0 {
		return true
	}
	status, err := coordinate.ReadStatus(c.Store, 0)
	return err == nil && status.Activity != nil && len(status.Activity.Workers) > 0
}
