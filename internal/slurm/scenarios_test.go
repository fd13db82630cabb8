package slurm

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/endtoend"
)

// everyday has the scenarios that leave the cluster as it is.
var everyday = map[string]func(*testing.T){
	"requeue, suspend, cancel and resume": requeueEverything,
	"odd characters":                      func(t *testing.T) { oddPath(t, oddCharacters) },
	"a backslash":                         func(t *testing.T) { oddPath(t, `a\b%j\\c`) },
	"queued jobs":                         queuedJobs,
	"workers first":                       workersFirst,
	"a failing second sbatch":             failingSecondSbatch,
	"a broken worker":                     brokenWorker,
	"a broken coordinator":                brokenCoordinator,
	"a killed coordinator":                killedCoordinator,
	"time limits":                         timeLimits,
	"a dependency":                        usersDependency,
	"a full disk":                         fullDisk,
	"an unreachable coordinator":          unreachableCoordinator,
	"a suspended coordinator":             suspendedCoordinator,
	"any order":                           workerBeforeTheNextRun,
	"ssh":                                 workersOverSSH,
}

const oddCharacters = "a b'c\"%j%% $(touch x);`touch y`\n#SBATCH -H é"

func requeueEverything(t *testing.T) {
	u := newUser(t)
	u.submitEndless(1)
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
	jobs, after := u.jobs(), u.done()
	if len(jobs) > 0 || after < before {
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
	u := newUserIn(t, filepath.Join(t.TempDir(), folder))
	u.env = []string{"SBATCH_JOB_NAME=mine", "SBATCH_OUTPUT=/dev/null", "SQUEUE_STATES=FAILED",
		"SCANCEL_STATE=SUSPENDED"}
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
		if exists(filepath.Join(u.dir, name)) {
			t.Error("a path was run as a command")
		}
	}
}

func queuedJobs(t *testing.T) {
	u := newUser(t)
	// The cluster's arrays hold four tasks.
	u.do(submit(6, "--", "--hold")...)
	u.expect(u.do(submit(1, "--", "--hold")...), "already")
	jobs := u.jobs()
	if len(jobs.of(coordinator)) != 1 || len(jobs.of(worker)) != 7 {
		t.Fatal(jobs)
	}
	_, said, code := u.try(submit(1, "--seed=9")...)
	if code != 2 || !strings.Contains(said, "another definition") {
		t.Errorf("exit %d: %s", code, said)
	}
	out, said, _ := u.try("status", "study.db")
	u.expect(out+said, "7 workers pending (JobHeldUser")
	u.do("cancel", "study.db")
	jobs = u.jobs()
	if len(jobs) > 0 {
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
	u := newUser(t)
	// The second round starts from a join file that says the study is over.
	for round, replications := range []int{20, 40} {
		const held = "--coordinator-options=--hold --comment 'a b'"
		u.do(submit(1, fmt.Sprint("--replications=", replications), held)...)
		u.scontrol("update", "JobId="+u.id(worker), "Dependency=")
		u.await("the worker to wait", func() bool { return strings.Count(u.logs(worker), "waiting for") > round })
		u.scontrol("release", u.id(coordinator))
		u.awaitEmptyQueue()
	}
	u.expectQuietRun(40)
}

func failingSecondSbatch(t *testing.T) {
	u := newUser(t)
	_, said, code := u.try(submit(2, "--coordinator-options=--partition=main", "--", "--partition=none")...)
	u.expect(said, "cannot queue the worker", "invalid partition", "no new job is left")
	live := u.jobs().where(job.live)
	if code != 1 || len(live) > 0 {
		t.Errorf("exit %d, with %v", code, live)
	}
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func brokenWorker(t *testing.T) {
	u := newUser(t)
	u.write("bin/worker", "#!/bin/sh\necho 'no such module' >&2; exit 127\n")
	u.do(submit(2)...)
	u.awaitEmptyQueue()
	u.expect(u.logs(coordinator), ErrNoWorkers.Error(), "no such module")
	u.expect(u.do("status", "study.db"), "no coordinator, no worker", "no such module")
}

func brokenCoordinator(t *testing.T) {
	u := newUser(t)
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
	u := newUser(t)
	u.do(submit(2, "--coordinator-options=--begin=now", "--", "--begin=now+1hour")...)
	u.awaitLog(coordinator, "workers pending")
	_, err := store.OpenReadOnly(u.Store)
	busy, ok := errors.AsType[*store.BusyError](err)
	if !ok {
		t.Fatal(err)
	}
	u.run("ssh", busy.Owner.Host, fmt.Sprint("kill -KILL ", busy.Owner.PID))
	u.awaitEmptyQueue()
	u.expect(u.do("status", "study.db"), "died with status 137")
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func timeLimits(t *testing.T) {
	u := newUser(t)
	u.do(submit(1, "--coordinator-options=--begin=now --time=1", "--", "--begin=now+1hour")...)
	u.awaitLog(coordinator, "1 worker pending")
	// Slurm looks at time limits twice a minute.
	u.scontrol("update", "JobId="+u.id(coordinator), "EndTime=now+1")
	u.awaitLog(coordinator, "after 1 requeues")
	u.expect(u.logs(coordinator), "DUE TO TIME LIMIT")

	// scancel of the coordinator alone, unlike that, takes the workers along.
	u.await("the coordinator to look", func() bool {
		return strings.Count(u.logs(coordinator), "1 worker pending") > 1
	})
	u.run("scancel", u.id(coordinator))
	u.awaitEmptyQueue()
	u.do(submit(1)...)
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func usersDependency(t *testing.T) {
	u := newUser(t)
	earlier := u.run("sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true")
	u.env = []string{"SBATCH_NO_REQUEUE=1"}
	_, said, _ := u.try(submit(1, "--coordinator-options=--hold", "--", "--dependency=afterok:"+earlier)...)
	u.expect(said, "SBATCH_NO_REQUEUE is ignored")
	u.expect(u.run("scontrol", "show", "job", u.id(coordinator)), "Requeue=1", "afterok:"+earlier, "singleton")
	u.scontrol("release", earlier)
	waitsFor := func() string { return u.run("squeue", "--noheader", "--format=%E", "--jobs="+u.id(worker)) }
	u.await("the user's condition", func() bool { return !strings.Contains(waitsFor(), "afterok") })
	u.expect(waitsFor(), "after:"+u.id(coordinator))
	u.scontrol("release", u.id(coordinator))
	u.awaitEmptyQueue()
	u.expectQuietRun(40)
}

func fullDisk(t *testing.T) {
	u := newUser(t)
	// The mount goes with the cluster. Its inodes run out with its bytes, as under a quota.
	disk := "/run/small-disk"
	must(t, os.Mkdir(disk, 0o777))
	u.run("mount", "-t", "tmpfs", "-o", "size=8m,nr_inodes=100", "small", disk)
	must(t, os.Symlink(filepath.Join(disk, "study.db"), filepath.Join(u.dir, "study.db")))
	u.Study = Study{Store: filepath.Join(disk, "study.db")}
	fill := func() {
		_ = os.WriteFile(filepath.Join(disk, "filler"), make([]byte, 8<<20), 0o666) // It is meant to fail.
		for i := 0; os.Mkdir(filepath.Join(disk, fmt.Sprint("filler", i)), 0o777) == nil; i++ {
		}
	}
	empty := func() { u.run("sh", "-c", "rm -r "+disk+"/filler*") }

	// A run that fails takes its queued workers along.
	u.submitEndless(1)
	u.submitEndless(1, "--", "--hold")
	u.awaitProgress()
	fill()
	u.awaitEmptyQueue()
	empty()

	u.submitEndless(2, "--", "--hold")
	fill()
	_, said, code := u.try("cancel", "study.db")
	if code != 0 || !strings.Contains(said, "Cancelled") || len(u.jobs()) > 0 {
		t.Errorf("cancel left %v, with exit %d: %s", u.jobs(), code, said)
	}
	empty()
	u.expectNoHarm()
}

func unreachableCoordinator(t *testing.T) {
	u := newUser(t)
	u.submitEndless(2, "--listen=127.0.0.1", "--coordinator-options=--nodelist=n1", "--", "--nodelist=n2")
	u.awaitStatus("2 workers running", "No worker has joined", "_0.log ends", "_1.log ends", "connection refused")
	// The workers see that the coordinator lives, and so start no other.
	u.await("a worker's turn", func() bool { return exists(u.turnsFolder()) })
	time.Sleep(standInAfter)
	if strings.Contains(u.logs(worker), "stands in") {
		t.Error("a worker's job stood in for a live coordinator")
	}
}

// workersOverSSH follows the manual's recipe. The nodes read their own copies of the join file.
func workersOverSSH(t *testing.T) {
	u := newUser(t)
	u.write("bin/worker", slowWorker)
	joinFile, nodes := filepath.Join(u.dir, "study.join"), []string{"n1", "n2"}
	coordinate := func() *endtoend.Process {
		must(t, removeIfThere(joinFile))
		run := endtoend.Start(t, u.dir, "bin/coordinator",
			"run", "study.yaml", endless, "--threads=0", "--shard-size=10", "--join-file=study.join")
		u.await("the join file", func() bool { return exists(joinFile) })
		for _, node := range nodes {
			u.run("scp", "-p", joinFile, node+":")
		}
		return run
	}
	first := coordinate()
	var workers []*endtoend.Process
	for _, node := range nodes {
		command := Quote("env", binVariable+"="+os.Getenv(binVariable), u.dir+"/bin/worker", "--join", "study.join")
		workers = append(workers, endtoend.Start(t, u.dir, "ssh", node, command))
	}
	u.awaitStatus("n1/", "n2/")
	u.awaitProgress()
	first.Signal(os.Interrupt)
	first.Expect(3)

	second := coordinate()
	u.awaitStatus("n1/", "n2/")
	u.awaitProgress()
	u.expectNoHarm()
	second.Expect(3)
	for _, w := range workers {
		u.expect(w.Expect(0).Stderr(), "the study is over")
	}
}

// workerBeforeTheNextRun starts a worker by hand, well before a coordinator resumes a cancelled study and then fails.
func workerBeforeTheNextRun(t *testing.T) {
	u := newUser(t)
	first := endtoend.Start(t, u.dir, "bin/coordinator", "run", "study.yaml", "--threads=0")
	u.awaitStatus("no workers")
	u.do("cancel", "study.db")
	first.Expect(3)

	early := endtoend.Start(t, u.dir, "bin/worker", "--join=study.db.join", "--threads=1")
	u.await("the worker to wait", func() bool { return strings.Contains(early.Stderr(), "last_run=cancelled") })
	time.Sleep(5 * time.Second)
	// The store soon outgrows this limit on the size of a file.
	limited := "ulimit -f 200; exec bin/coordinator run study.yaml --threads=0 --shard-size=10 " + endless
	u.expect(endtoend.Start(t, u.dir, "sh", "-c", limited).Expect(1).Stderr(), "out of disk space")
	u.expect(early.Expect(1).Stderr(), "joined", "the study has failed")
}
