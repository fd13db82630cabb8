package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ErrOtherDefinition occurs when workers are to be added to jobs that run another study.
var ErrOtherDefinition = errors.New("the queued jobs run another definition of the study")

var errOtherCluster = errors.New("all jobs of a study must go to one cluster: give the same --clusters each time")

// Receipt says what Submit queued.
type Receipt struct {
	// Coordinator is a job id. If Joined is set, that job was there before.
	Coordinator string
	Joined      bool
	// Workers has the id of each array.
	Workers []string
	// State is what the study's jobs were doing afterwards, if Slurm told.
	State string
	// Logs is their folder, and List the squeue command that lists them.
	Logs, List string
}

func (r Receipt) String() string {
	arrays := "job " + r.Workers[0]
	if len(r.Workers) > 1 {
		arrays = "jobs " + strings.Join(r.Workers, ", ")
	}
	text := fmt.Sprintf("Queued the coordinator as job %s and the workers as %s.\n", r.Coordinator, arrays)
	if r.Joined {
		text = fmt.Sprintf("The study already has a coordinator, job %s. Added the workers as %s.\n",
			r.Coordinator, arrays)
	}
	if r.State != "" {
		text += "Slurm:   " + r.State + "\n"
	}
	return text + "Logs:    " + r.Logs + "\nQueue:   " + r.List
}

// Prepare is called before a coordinator is queued, and can refuse. With a
// predecessor, an earlier job may still hold the store, and the new one will wait for it.
type Prepare func(predecessor bool) error

// Submit queues the workers, and a coordinator unless the study has one. After
// an error, or once ctx ends, none of the new jobs is left. sbatch's remarks go to notes.
func (s Study) Submit(ctx context.Context, r Request, prepare Prepare, notes io.Writer) (Receipt, error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return Receipt{}, fmt.Errorf("sbatch is not on PATH; %w", ErrNoSlurm)
	}
	err := os.Mkdir(s.Folder(), 0o777)
	if err != nil && !s.Submitted() {
		return Receipt{}, err
	}
	defer func() { _ = os.Remove(s.Folder()) }() // if nothing came of it
	noteOverruled(notes)
	sub := submission{Study: s, request: r, notes: notes}
	if err := s.alone(ctx, func() error { return sub.queueOrWithdraw(ctx, prepare) }); err != nil {
		return Receipt{}, err
	}

	receipt := sub.receipt
	q, err := s.queue(ctx)
	if err == nil && len(q) > 0 {
		receipt.State = q.String()
	}
	receipt.Logs, receipt.List = s.Folder(), "squeue --name="+s.jobNames()
	if s.cluster() != "" {
		receipt.List += " --clusters=" + s.cluster()
	}
	return receipt, nil
}

// submission is one Submit under way.
type submission struct {
	Study
	request Request
	before  queue
	notes   io.Writer
	receipt Receipt
	// underWay is set if earlier jobs are running the same definition.
	underWay bool
	// called is set once sbatch has run, and queued holds the ids that it gave.
	called bool
	queued []string
}

func (s *submission) queueOrWithdraw(ctx context.Context, prepare Prepare) (err error) {
	// A folder without a script has never had a job.
	if exists(s.scriptFile(coordinator)) {
		s.before, err = s.queue(ctx)
	}
	if err != nil {
		return err
	}
	if err := s.queueAll(ctx, prepare); err != nil {
		return s.withdraw(context.WithoutCancel(ctx), err)
	}
	return nil
}

func (s *submission) queueAll(ctx context.Context, prepare Prepare) error {
	if err := s.provideCoordinator(ctx, prepare); err != nil {
		return err
	}
	// Workers should not spend their allocation waiting for the coordinator's
	// job. They need not wait for it while an earlier worker can stand in.
	workers := batch{role: worker, after: s.receipt.Coordinator, added: s.receipt.Joined}
	if s.underWay && exists(s.recallFile()) && len(s.before.of(worker).where(job.running)) > 0 {
		workers.after = ""
	}
	for _, b := range workers.spread(s.request.Workers, s.arrayLimit(ctx)) {
		id, err := s.sbatch(ctx, b)
		if err != nil {
			return err
		}
		s.receipt.Workers = append(s.receipt.Workers, id)
	}
	return context.Cause(ctx)
}

// provideCoordinator puts the coordinator's job in the receipt, and queues one if there is none.
func (s *submission) provideCoordinator(ctx context.Context, prepare Prepare) error {
	live := s.before.where(job.live)
	definition, err := s.readDefinition()
	s.underWay = len(live) > 0 && err == nil
	if s.underWay && !bytes.Equal(definition, s.request.Definition) {
		return fmt.Errorf("%w (job %s); repeat its flags to add workers, or cancel it first, which keeps what is done",
			ErrOtherDefinition, live.ids()[0])
	}
	coordinators := live.of(coordinator)
	if s.underWay && len(coordinators) > 0 {
		s.receipt.Coordinator, s.receipt.Joined = coordinators[0].id(), true
		return nil
	}
	if err := prepare(len(s.before) > 0); err != nil {
		return err
	}
	if !s.underWay {
		if err := s.define(); err != nil {
			return err
		}
	}
	s.receipt.Coordinator, err = s.sbatch(ctx, batch{role: coordinator})
	return err
}

// define leaves the study for its jobs to find, in place of what earlier jobs have left.
func (s *submission) define() error {
	return errors.Join(
		removeIfThere(s.recallFile()),
		os.RemoveAll(s.turnsFolder()),
		os.WriteFile(s.standInFile(), []byte(standInScript(s.request)), 0o666),
		os.WriteFile(s.definitionFile(), s.request.Definition, 0o666),
	)
}

// jobLine is what --parsable prints, or what a site's wrapper does that drops the option.
var jobLine = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )([\w.-]+))?\s*$`)

func (s *submission) sbatch(ctx context.Context, b batch) (id string, err error) {
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	if err := os.WriteFile(s.scriptFile(b.role), []byte(s.script(s.request, b)), 0o666); err != nil {
		return "", err
	}
	s.called = true
	out, said, err := call(context.WithoutCancel(ctx), "sbatch", s.arguments(s.request, b)...)
	if err != nil {
		return "", fmt.Errorf("cannot queue the %s: %w", b.role, err)
	}
	fmt.Fprint(s.notes, said)
	lines := jobLine.FindAllStringSubmatch(out, -1)
	if lines == nil {
		return "", fmt.Errorf("sbatch gave no job id for the %s; it printed %q", b.role, out)
	}
	id, cluster := lines[len(lines)-1][1], lines[len(lines)-1][2]
	if cluster != s.cluster() && len(s.before)+len(s.queued) > 0 {
		args := []string{id}
		if cluster != "" {
			args = []string{"--clusters=" + cluster, id}
		}
		_, _, err := call(context.WithoutCancel(ctx), "scancel", args...)
		return "", errors.Join(errOtherCluster, err)
	}
	s.queued = append(s.queued, id)
	if cluster == "" {
		return id, removeIfThere(s.clusterFile())
	}
	return id, os.WriteFile(s.clusterFile(), []byte(cluster), 0o666)
}

// withdraw cancels the jobs of this submission, and returns cause with what became of them.
func (s *submission) withdraw(ctx context.Context, cause error) error {
	if !s.called {
		return cause
	}
	// An sbatch that timed out may have queued its job all the same.
	ids, earlier := s.queued, s.before.ids()
	now, unknown := s.queue(ctx)
	for _, id := range now.ids() {
		if !slices.Contains(earlier, id) && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	if len(ids) > 0 {
		// Last first, or the end of the coordinator would let the workers start.
		slices.Reverse(ids)
		if _, err := s.ask(ctx, "scancel", ids...); err != nil {
			return fmt.Errorf("%w\njobs %s are left in the queue, because %w", cause, strings.Join(ids, " "), err)
		}
	}
	if !s.underWay {
		cause = errors.Join(cause, removeIfThere(s.definitionFile()))
	}
	if unknown != nil {
		return fmt.Errorf("%w\nevery job that sbatch confirmed was cancelled", cause)
	}
	return fmt.Errorf("%w\nno new job is left in the queue", cause)
}

const defaultArrayLimit = 1001

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*= |max_array_tasks=)(\d+)`)

// arrayLimit is the most tasks that the cluster allows an array.
func (s Study) arrayLimit(ctx context.Context) int {
	config, _ := s.ask(ctx, "scontrol", "show", "config") // some sites hide it
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		n, err := strconv.Atoi(match[1])
		if err == nil {
			limits = append(limits, n)
		}
	}
	if limits == nil {
		return defaultArrayLimit
	}
	return slices.Min(limits)
}
