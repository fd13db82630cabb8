package slurm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
)

var scenarios = map[string]func(*testing.T){
	"requeue, suspend, cancel and resume": requeueEverything,
	"odd characters":                      func(t *testing.T) { oddPath(t, "a b'c\"%j%% $(touch x);`touch y`\n#SBATCH -H é") },
	"a backslash":                         func(t *testing.T) { oddPath(t, `a\b%j\\c`) },
	"queued jobs":                         queuedJobs,
	"workers first":                       workersFirst,
	"a failing second sbatch":             failingSecondSbatch,
	"a broken worker":                     brokenWorker,
	"a broken coordinator":                brokenCoordinator,
	"a killed coordinator":                killedCoordinator,
	"time limits":                         timeLimits,
}

func requeueEverything(t *testing.T) {
	u := newUser(t, "home")
	u.do(submit(1, endless)...)
	// The jobs must keep to the study as it was submitted.
	u.write("study.yaml", strings.Replace(studyText, "seed: 7", "seed: 8", 1))
	u.awaitProgress()
	for _, r := range []role{worker, coordinator} {
		u.scontrol("requeue", u.id(r))
		u.awaitLog(r, "after 1 requeues")
		u.awaitProgress()
	}
	for _, r := range []role{worker, coordinator} {
		u.scontrol("suspend", u.id(r))
		u.scontrol("resume", u.id(r))
		u.awaitProgress()
	}
	u.expect(u.do("status", "study.db"), "1 coordinator running, 1 worker running")

	before := u.done()
	u.do("cancel", "study.db")
	if jobs, after := u.jobs(), u.done(); len(jobs) > 0 || after < before {
		t.Fatalf("cancel left %v, and %d replications of %d", jobs, after, before)
	}
	replications := u.done() + 100
	u.write("study.yaml", studyText)
	u.do(submit(2, fmt.Sprint("--replications=", replications))...)
	u.awaitEmptyQueue()
	u.expect(u.logs(coordinator), "resuming")
	u.expectQuietRun(replications)
}

func oddPath(t *testing.T, folder string) {
	u := newUser(t, folder)
	u.env = []string{"SBATCH_JOB_NAME=mine", "SBATCH_OUTPUT=/dev/null", "SQUEUE_STATES=FAILED", "SCANCEL_STATE=SUSPENDED"}
	u.expect(u.do(submit(2, "--dry-run")...), "#SBATCH --array=0-1")
	if u.Submitted() || len(u.jobs()) > 0 {
		t.Error("the dry run left something behind")
	}
	u.expect(u.do(submit(2, "--", "--comment", folder)...), u.Folder(), "coordinator status")
	u.awaitEmptyQueue()
	u.expect(u.logs(coordinator), "starts on")
	u.expect(u.logs(worker), "starts on")
	u.expectQuietRun(40)
	for _, name := range []string{"x", "y"} {
		if _, err := os.Stat(filepath.Join(u.dir, name)); err == nil {
			t.Error("a path was run as a command")
		}
	}
}

func queuedJobs(t *testing.T) {
	u := newUser(t, "home")
	// The cluster's arrays hold four tasks.
	u.do(submit(6, "--", "--hold")...)
	u.expect(u.do(submit(1, "--", "--hold")...), "already")
	if jobs := u.jobs(); len(jobs.of(coordinator)) != 1 || len(jobs.of(worker)) != 7 {
		t.Fatal(jobs)
	}
	if _, said, code := u.try(submit(1, "--seed=9")...); code != 2 || !strings.Contains(said, "another definition") {
		t.Errorf("exit %d: %s", code, said)
	}
	out, said, _ := u.try("status", "study.db")
	u.expect(out+said, "7 workers pending (JobHeldUser")
	u.do("cancel", "study.db")
	if jobs := u.jobs(); len(jobs) > 0 {
		t.Fatalf("cancel left %v", jobs)
	}

	// The end of the study takes the workers that never started with it.
	u.do(submit(3, "--", "--hold")...)
	u.scontrol("release", u.id(coordinator))
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func workersFirst(t *testing.T) {
	u := newUser(t, "home")
	// The second round starts from a join file that says the study is over.
	for round, replications := range []int{20, 40} {
		u.do(submit(1, fmt.Sprint("--replications=", replications), "--coordinator-options=--hold --comment 'a b'")...)
		u.scontrol("update", "JobId="+u.id(worker), "Dependency=")
		u.await("the worker to wait", func() bool { return strings.Count(u.logs(worker), "waiting for") > round })
		u.scontrol("release", u.id(coordinator))
		u.awaitEmptyQueue()
	}
	u.expectQuietRun(40)
}

func failingSecondSbatch(t *testing.T) {
	u := newUser(t, "home")
	_, said, code := u.try(submit(2, "--coordinator-options=--partition=main", "--", "--partition=none")...)
	u.expect(said, "cannot queue the worker", "invalid partition", "no new job is left")
	if live := u.jobs().where(job.live); code != 1 || len(live) > 0 {
		t.Errorf("exit %d, with %v", code, live)
	}
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func brokenWorker(t *testing.T) {
	u := newUser(t, "home")
	u.write("bin/worker", "#!/bin/sh\necho 'no such module' >&2; exit 127\n")
	u.do(submit(2)...)
	u.awaitEmptyQueue()
	u.expect(u.logs(coordinator), ErrNoWorkers.Error(), "no such module")
	u.expect(u.do("status", "study.db"), "no coordinator, no worker", "no such module")
}

func brokenCoordinator(t *testing.T) {
	u := newUser(t, "home")
	u.do(submit(2, endless, "--", "--hold")...)
	path := filepath.Join(u.dir, "bin", "coordinator")
	must(t, os.Rename(path, path+".away"))
	u.scontrol("release", u.id(coordinator))
	u.awaitEmptyQueue()
	must(t, os.Rename(path+".away", path))
	out, said, _ := u.try("status", "study.db")
	u.expect(out+said, "this node cannot run the coordinator")
}

func killedCoordinator(t *testing.T) {
	u := newUser(t, "home")
	u.do(submit(2, "--coordinator-options=--begin=now", "--", "--begin=now+1hour")...)
	u.awaitLog(coordinator, "workers pending")
	_, err := store.OpenReadOnly(u.Store)
	busy, ok := errors.AsType[*store.BusyError](err)
	if !ok {
		t.Fatal(err)
	}
	must(t, syscall.Kill(busy.Owner.PID, syscall.SIGKILL))
	u.awaitEmptyQueue()
	u.expect(u.do("status", "study.db"), "died with status 137")
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func timeLimits(t *testing.T) {
	u := newUser(t, "home")
	u.do(submit(1, "--coordinator-options=--begin=now --time=1", "--", "--begin=now+1hour")...)
	u.awaitLog(coordinator, "1 worker pending")
	// Slurm looks at time limits twice a minute.
	u.scontrol("update", "JobId="+u.id(coordinator), "EndTime=now+1")
	u.awaitLog(coordinator, "after 1 requeues")
	u.expect(u.logs(coordinator), "DUE TO TIME LIMIT")

	// scancel of the coordinator alone, unlike that, takes the workers along.
	u.await("the coordinator to look", func() bool { return strings.Count(u.logs(coordinator), "1 worker pending") > 1 })
	must(t, exec.Command("scancel", u.id(coordinator)).Run())
	u.awaitEmptyQueue()
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}
