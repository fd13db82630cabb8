// Command worker computes shards of a study for its coordinator.
package main

import (
	"fmt"
	"os"
	"time"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

type command struct {
	cli.Common
	Join    string `required:"" placeholder:"FILE" help:"The coordinator's join file. It need not exist yet."`
	Threads *int   `placeholder:"N" help:"Threads that compute. Default: the allocation's CPUs, or all allowed."`

	Wait time.Duration `default:"10m" placeholder:"TIME" help:"How long to wait for a coordinator. Default: 10m."`
	interpreter.Flag
	// StandBy is the store of a submitted study. Only the scripts of coordinator submit give it.
	StandBy string `hidden:""`
}

func (c *command) Run() error {
	threads := worker.AllowedThreads()
	if c.Threads != nil {
		threads = *c.Threads
	}
	switch {
	case c.Join == "":
		return cli.Usagef("--join needs the path of a join file")
	case threads < 1 || threads > wire.MaxThreads:
		return cli.Usagef("--threads must be from 1 to %d, not %d", wire.MaxThreads, threads)
	case c.Wait < 0:
		return cli.Usagef("--wait must not be negative")
	}
	host, err := os.Hostname()
	if err != nil {
		return err
	}
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	ctx, stop := cli.Interruptible()
	defer stop()
	config := worker.Config{
		Locate:   func() (join.File, error) { return join.Read(c.Join) },
		Engine:   replicate.Engine{Code: code},
		Name:     fmt.Sprintf("%s/%d", host, os.Getpid()),
		Threads:  threads,
		Patience: c.Wait,
		Log:      worker.NewLog(os.Stderr),
	}
	if c.StandBy != "" {
		standby := slurm.Study{Store: c.StandBy}.Standby(config.Log)
		defer standby.Close()
		config.Waiting = standby.Waiting
	}
	return worker.Run(ctx, config)
}

func main() {
	os.Exit(cli.Main("worker", "Compute shards of a study for the coordinator that wrote the join file.", &command{}))
}
