package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	register("submit", "Run or resume a study under Slurm, or add workers to it.", &submitCommand{})
}

type submitCommand struct {
	Workers int    `required:"" placeholder:"N" help:"Workers to queue, each a task of a job array."`
	CPUs    int    `name:"cpus" required:"" placeholder:"N" help:"CPUs of each worker."`
	Time    string `required:"" placeholder:"T" help:"Time limit of each job, in Slurm's syntax: 90, 8:00:00, 2-12."`

	CoordinatorOptions sbatchOptions `placeholder:"OPTIONS" help:"More sbatch options for the coordinator alone."`
	DryRun             bool          `help:"Print the scripts and queue nothing."`
	runFlags

	Options []string `arg:"" optional:"" name:"sbatch-options" help:"After --, sbatch options for every job."`
}

// Help is the text above the flags.
func (*submitCommand) Help() string {
	return `For example:

  coordinator submit study.yaml --workers 50 --cpus 8 --time 4:00:00 \
    --coordinator-options '--partition=long --mem=2G' -- --account=NAME`
}

// sbatchOptions is a flag's value that starts with a hyphen, which kong would take for the next flag.
type sbatchOptions []string

func (o *sbatchOptions) Decode(ctx *kong.DecodeContext) error {
	token := ctx.Scan.Pop()
	if token.IsEOL() {
		return errors.New("expected options for sbatch")
	}
	words, err := slurm.Split(fmt.Sprint(token.Value))
	*o = append(*o, words...)
	return err
}

func (c *submitCommand) Run() error {
	request := slurm.Request{
		Workers: c.Workers, CPUs: c.CPUs, Time: c.Time, Options: c.Options, CoordinatorOptions: c.CoordinatorOptions,
	}
	if err := request.Validate(); err != nil {
		return cli.Usage(err)
	}
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	p, err := c.loadAndWarn(code)
	if err != nil {
		return err
	}
	if c.Threads == nil {
		c.Threads = new(0)
	}
	options, err := c.options(p, code)
	if err != nil {
		return err
	}
	jobs, err := slurm.Of(options.Store)
	if err != nil {
		return err
	}
	request.CoordinatorCPUs = options.Threads + 1
	request.Definition, err = submitted{KnownAnswer: options.Engine.KnownAnswer(), Plan: *p}.encode()
	if err != nil {
		return err
	}
	if err := c.setCommands(&request, jobs.Store); err != nil {
		return err
	}
	if c.DryRun {
		_, err := fmt.Print(jobs.Scripts(request))
		return err
	}
	return queueJobs(jobs, request, options.Store)
}

// queueJobs submits a request, and tells the user how to follow the store that they know by this name.
func queueJobs(jobs slurm.Study, request slurm.Request, name string) error {
	ctx, stop := cli.Interruptible()
	defer stop()
	prepare := func(predecessor bool) error { return prepareStore(ctx, jobs.Store, predecessor) }
	receipt, err := jobs.Submit(ctx, request, prepare, os.Stderr)
	if errors.Is(err, slurm.ErrOtherDefinition) {
		return cli.Usage(err)
	} else if err != nil {
		return err
	}
	_, err = fmt.Printf("%v\n"+
		"Watch:   coordinator status %[2]s\n"+
		"Results: coordinator report %[2]s\n"+
		"Stop:    coordinator cancel %[2]s\n", receipt, slurm.Quote(name))
	return err
}

// setCommands gives absolute paths only, so that the jobs may start in any folder.
func (c *submitCommand) setCommands(request *slurm.Request, storePath string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := findWorker(filepath.Dir(self))
	if err != nil {
		return err
	}
	joinFile := coordinate.JoinFile(storePath)
	request.Worker = []string{program, "--join", joinFile, "--wait", workerPatience, "--stand-by", storePath}

	// The flags in job are for the coordinator wherever it runs.
	ownJoinFile, err := filepath.Abs(cmp.Or(c.JoinFile, joinFile))
	if err != nil {
		return err
	}
	job := []string{self, "job", "--store=" + storePath, "--join-file=" + ownJoinFile}
	if c.AllowCode {
		job = append(job, "--allow-code")
		request.Worker = append(request.Worker, "--allow-code")
	}
	if c.ShardSize != nil {
		job = append(job, fmt.Sprint("--shard-size=", *c.ShardSize))
	}
	request.Coordinator = append(slices.Clone(job),
		fmt.Sprint("--threads=", *c.Threads), "--listen="+c.Listen, "--advertise="+c.Advertise)

	// A stand-in is on another node, whose CPUs are its worker's. Only the port holds there, for a firewall's sake.
	_, port, err := join.SplitAddress(c.Listen)
	request.StandIn = append(job, "--stand-in", fmt.Sprint("--listen=:", port))
	return err
}

// findWorker looks in a folder, and then on PATH.
func findWorker(folder string) (string, error) {
	for _, name := range []string{filepath.Join(folder, "worker"), "worker"} {
		program, err := exec.LookPath(name)
		if err == nil {
			return program, nil
		}
	}
	return "", fmt.Errorf("the worker command is neither in %s nor on PATH", folder)
}

// workerPatience serves where no worker's job can stand in. It outlasts the two minutes
// for which Slurm holds back a requeued coordinator, and a fair wait in the queue after that.
const workerPatience = "30m"

// prepareStore refuses now what the coordinator's job would refuse hours later.
func prepareStore(ctx context.Context, path string, predecessor bool) error {
	s, err := store.OpenReadOnly(path)
	switch {
	case err == nil:
		err = s.Close()
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, store.ErrDamaged):
		err = nil
	case errors.Is(err, store.ErrBusy):
		// The job will outwait an owner that has died on another host.
		if predecessor || !store.OwnerLives(ctx, path) {
			err = nil
		}
	case errors.Is(err, store.ErrNotStore):
		// An empty file, as mktemp leaves it, becomes a store.
		info, _ := os.Stat(path)
		if info != nil && info.Mode().IsRegular() && info.Size() == 0 {
			err = nil
		}
	}
	if err != nil {
		return err
	}
	return join.Reopen(coordinate.JoinFile(path))
}
