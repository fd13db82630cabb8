package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/slurm"
)

func init() {
	commands = append(commands, kong.DynamicCommand("submit", "Run or resume a study under Slurm, or add workers to it.", "", &submitCommand{}))
}

type submitCommand struct {
	Workers            int           `required:"" placeholder:"N" help:"Workers to queue, each a task of a job array."`
	CPUs               int           `name:"cpus" required:"" placeholder:"N" help:"CPUs of each worker."`
	Time               string        `required:"" placeholder:"T" help:"Time limit of each job, in Slurm's syntax: 90, 8:00:00, 2-12."`
	CoordinatorOptions sbatchOptions `placeholder:"OPTIONS" help:"More sbatch options for the coordinator's job alone, such as '--partition=long --mem=2G'."`
	DryRun             bool          `help:"Print the scripts and queue nothing."`
	runFlags
	Options []string `arg:"" optional:"" name:"sbatch-options" help:"After --, sbatch options for every job, such as --account=NAME."`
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
	request := slurm.Request{Workers: c.Workers, CPUs: c.CPUs, Time: c.Time, Options: c.Options, CoordinatorOptions: c.CoordinatorOptions}
	if err := request.Validate(); err != nil {
		return cli.Usage(err)
	}
	p, err := c.load()
	if err != nil {
		return err
	}
	if c.Threads == nil {
		c.Threads = new(0)
	}
	options, err := c.options(p)
	if err != nil {
		return err
	}
	jobs, err := slurm.Of(options.Store)
	if err != nil {
		return err
	}
	var definition bytes.Buffer
	encoder := json.NewEncoder(&definition)
	encoder.SetEscapeHTML(false) // as the store does, to keep the bytes of processes and methods
	if err := encoder.Encode(submitted{options.Engine.KnownAnswer(), *p}); err != nil {
		return err
	}
	request.Definition, request.CoordinatorCPUs = definition.Bytes(), options.Threads+1
	if request.Coordinator, request.Worker, err = c.jobCommands(jobs.Store); err != nil {
		return err
	}
	if c.DryRun {
		_, err := fmt.Print(jobs.Scripts(request))
		return err
	}

	ctx, stop := cli.Interruptible()
	defer stop()
	receipt, err := jobs.Submit(ctx, request, func(predecessor bool) error { return prepareStore(jobs.Store, predecessor) }, os.Stderr)
	if errors.Is(err, slurm.ErrOtherDefinition) {
		return cli.Usage(err)
	} else if err != nil {
		return err
	}
	name := slurm.Quote(options.Store)
	_, err = fmt.Printf("%v\nWatch:   coordinator status %[2]s\nResults: coordinator report %[2]s\nStop:    coordinator cancel %[2]s\n", receipt, name)
	return err
}

// jobCommands gives absolute paths only, so that the jobs may start in any folder.
func (c *submitCommand) jobCommands(storePath string) (coordinator, worker []string, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	program, err := exec.LookPath(filepath.Join(filepath.Dir(self), "worker"))
	if err != nil {
		if program, err = exec.LookPath("worker"); err != nil {
			return nil, nil, fmt.Errorf("the worker command is neither in %s nor on PATH", filepath.Dir(self))
		}
	}
	coordinator = []string{self, "job", "--store=" + storePath, fmt.Sprint("--threads=", *c.Threads)}
	if c.ShardSize != nil {
		coordinator = append(coordinator, fmt.Sprint("--shard-size=", *c.ShardSize))
	}
	if c.Listen != "" {
		coordinator = append(coordinator, "--listen="+c.Listen)
	}
	if c.Advertise != "" {
		coordinator = append(coordinator, "--advertise="+c.Advertise)
	}
	joinFile := coordinate.JoinFile(storePath)
	worker = []string{program, "--join", joinFile, "--wait", workerPatience}
	if c.JoinFile != "" {
		joinFile, err = filepath.Abs(c.JoinFile)
	}
	return append(coordinator, "--join-file="+joinFile), worker, err
}

// workerPatience outlasts the two minutes for which Slurm holds back a
// requeued coordinator, and a fair wait in the queue after that.
const workerPatience = "30m"

// prepareStore refuses now what the coordinator's job would refuse hours later.
func prepareStore(path string, predecessor bool) error {
	s, err := store.OpenReadOnly(path)
	switch {
	case err == nil:
		err = s.Close()
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, store.ErrDamaged), predecessor && errors.Is(err, store.ErrBusy):
		err = nil
	case errors.Is(err, store.ErrNotStore):
		// An empty file, as mktemp leaves it, becomes a store.
		if info, _ := os.Stat(path); info != nil && info.Mode().IsRegular() && info.Size() == 0 {
			err = nil
		}
	}
	if err != nil {
		return err
	}
	return join.Reopen(coordinate.JoinFile(path))
}
