package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	const help = "Be the coordinator of a submitted study. Only submit's scripts call this."
	commands = append(commands, kong.DynamicCommand("job", help, "", &jobCommand{}, "hidden"))
}

type jobCommand struct {
	Store                       string `required:""`
	Threads                     int
	ShardSize                   int64
	Listen, Advertise, JoinFile string
	// StandIn is set within a worker's job.
	StandIn bool
	interpreter.Flag
}

// submitted is what submit leaves for the job. Only an engine with the same
// known answer may compute the plan's series.
type submitted struct {
	KnownAnswer string    `json:"known_answer"`
	Plan        plan.Plan `json:"plan"`
}

func (s submitted) encode() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // as the store does, to keep the bytes of processes and methods
	err := encoder.Encode(s)
	return text.Bytes(), err
}

func (c *jobCommand) Run() error {
	// Unlike cli.Interruptible this outlasts any number of signals: the job has
	// its workers to see to, and Slurm's SIGKILL sets the limit.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	study := slurm.Study{Store: c.Store}
	work := slurm.Coordinator{Run: c.coordinate, Attended: c.attended, Over: c.over, Log: worker.NewLog(os.Stderr)}
	if c.StandIn {
		return study.StandIn(ctx, work)
	}
	return study.Supervise(ctx, work)
}

func (c *jobCommand) coordinate(ctx context.Context, definition []byte) error {
	var s submitted
	if err := json.Unmarshal(definition, &s); err != nil {
		return fmt.Errorf("the submitted definition cannot be read; submit again: %w", err)
	}
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	options := coordinate.Options{
		Store: c.Store, Engine: replicate.Engine{Code: code}, Threads: c.Threads, Messages: os.Stderr,
		Listen: c.Listen, Advertise: c.Advertise, JoinFile: c.JoinFile,
	}
	options.Scheduling.ShardSize = c.ShardSize
	here := options.Engine.KnownAnswer()
	if s.Plan.Build != build.String() || s.KnownAnswer != here {
		return fmt.Errorf("the study was submitted by %s with arithmetic %s, and this node has %s with %s; "+
			"submit again, from a host like this node", s.Plan.Build, s.KnownAnswer, build.String(), here)
	}
	_, err = coordinate.Run(ctx, &s.Plan, options)
	return err
}

func (c *jobCommand) attended() bool {
	if c.Threads > 0 {
		return true
	}
	status, err := coordinate.ReadStatus(c.Store, 0)
	return err == nil && workersJoined(status)
}

func (c *jobCommand) over() bool {
	f, err := join.Read(coordinate.JoinFile(c.Store))
	return err == nil && f.State.Over()
}

// workersJoined reports whether a coordinator hears from a worker in another
// process. The connection of a worker on a dead node stays open for minutes.
func workersJoined(status *coordinate.Status) bool {
	if status == nil || status.Activity == nil {
		return false
	}
	return slices.ContainsFunc(status.Activity.Workers, func(w grid.Worker) bool {
		return !w.Silent && w.Name != grid.LocalWorker
	})
}
