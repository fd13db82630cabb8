package main

import (
	"bufio"
	"context"
	"errors"
	"os"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/inspect"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/report"
	"github.com/cointgrid/cointgrid/internal/study"
)

func init() {
	register("run", "Run a study, or resume it, and print its table.", &runCommand{})
}

type runCommand struct {
	runFlags
	Recompute []string `placeholder:"NAME" help:"Discard the stored outcomes of these methods, and compute them again."`
}

func (c *runCommand) Run() error {
	ctx, stop := cli.Interruptible()
	defer stop()
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	p, err := c.loadUntil(ctx, code)
	if err != nil {
		return err
	}
	o, err := c.options(p, code)
	if err != nil {
		return err
	}
	o.Recompute = c.Recompute
	number, unfinished := coordinate.Run(ctx, p, o)
	if number == 0 {
		return unfinished
	}
	// The table is printed also for a run that was stopped. A large one takes
	// time, and there is nothing left to save, so a signal may now end the process.
	if ctx.Err() == nil {
		stop()
	}
	results, err := coordinate.OpenResults(o.Store)
	if err != nil {
		return errors.Join(unfinished, err)
	}
	out := bufio.NewWriter(os.Stdout)
	return errors.Join(unfinished, report.Summary(out, results, number), out.Flush(), results.Close())
}

// loadUntil lets an interrupt end a function of the study that hangs while it is tried.
func (c *runCommand) loadUntil(ctx context.Context, code *interpreter.Pool) (*plan.Plan, error) {
	stop := context.AfterFunc(ctx, code.Close)
	defer stop()
	return c.loadAndWarn(code)
}

// studyFlags name a study and change it.
type studyFlags struct {
	Study string `arg:"" suggest:"study" help:"A study file, or a shipped name such as omtzigt2003/table-4.2."`

	Replications *int64  `placeholder:"N" help:"Replications of each cell, in place of the study's."`
	Seed         *uint64 `placeholder:"N" help:"Seed, in place of the study's."`

	Set  []string `placeholder:"NAME=VALUE" sep:"none" help:"Give a parameter another value. May be repeated."`
	Only []string `placeholder:"CELLS" sep:"none" help:"Only the cells that match, as 'T=100;b=1'. May be repeated."`

	interpreter.Flag
}

// runFlags are the flags of run, which submit takes too.
type runFlags struct {
	studyFlags
	Store string `placeholder:"FILE" help:"Where results are kept. Default: ./NAME.db, after the study's name."`

	Threads   *int   `placeholder:"N" help:"Its own threads; 0 leaves all to workers. Default for run: all CPUs."`
	ShardSize *int64 `placeholder:"N" help:"Replications in a shard. Default: about two seconds of work."`
	Listen    string `placeholder:"ADDR" help:"Accept remote workers at HOST:PORT or :PORT; port 0 picks one."`
	Advertise string `placeholder:"ADDR" help:"The HOST or HOST:PORT that workers dial. Default: this host's."`
	JoinFile  string `placeholder:"FILE" help:"Accept remote workers, with this join file. Default: STORE.join."`
}

func (f studyFlags) load(code *interpreter.Pool) (*plan.Plan, error) {
	overrides := study.Overrides{Replications: f.Replications, Seed: f.Seed, Set: f.Set, Only: f.Only, Code: code}
	return study.Load(f.Study, overrides)
}

// loadAndWarn is load for a study that is about to run.
func (f studyFlags) loadAndWarn(code *interpreter.Pool) (*plan.Plan, error) {
	p, err := f.load(code)
	if err != nil {
		return nil, err
	}
	return p, inspect.Warn(os.Stderr, p)
}

// options checks the flags that say where and how a plan is run.
func (f runFlags) options(p *plan.Plan, code *interpreter.Pool) (coordinate.Options, error) {
	o := coordinate.Options{
		Store: f.Store, Engine: replicate.Engine{Code: code}, Threads: worker.AllowedThreads(),
		Listen: f.Listen, Advertise: f.Advertise, JoinFile: f.JoinFile, Messages: os.Stderr,
	}
	if o.Store == "" {
		o.Store = coordinate.DefaultStore(p)
	}
	if f.Threads != nil {
		o.Threads = *f.Threads
	}
	if f.ShardSize != nil {
		o.Scheduling.ShardSize = *f.ShardSize
		if *f.ShardSize < 1 {
			return o, cli.Usagef("--shard-size must be at least 1, not %d", *f.ShardSize)
		}
	}
	return o, o.Validate()
}
