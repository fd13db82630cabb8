package slurm

import (
	"os"
	"strings"
	"testing"
)

// byAge puts a requeued job behind those that have been waiting.
const byAge = "PriorityType=priority/multifactor\nPriorityWeightAge=10000\nPriorityMaxAge=10\n"

// A cap on a user's jobs needs Slurm's accounting database. Licences, of which each job takes one, cap jobs alike.
const oneLicenceEach = "--licenses=job"

var clusters = map[string]cluster{
	"everyday":                {nodes: 2, cpus: 24, conf: "MaxArraySize=4", scenarios: everyday},
	"a requeued coordinator":  alone(2, 2, byAge, requeuedCoordinator),
	"its time limit":          alone(2, 2, byAge, coordinatorOutOfTime),
	"its node fails":          alone(2, 2, byAge, coordinatorsNodeFails),
	"a cap of two jobs":       alone(2, 2, byAge+"Licenses=job:2", capOfTwoJobs),
	"a cap of one job":        alone(1, 2, byAge+"Licenses=job:1", capOfOneJob),
	"the workers' node fails": alone(2, 1, "", workersNodeFails),
	"misleading names":        alone(2, 1, "", misleadingNames),
}

const standsIn = "A worker's job stands in for the coordinator."

// awaitStandIn waits until the study goes on while the coordinator's job cannot start.
func (u *user) awaitStandIn(jobs string) {
	u.Helper()
	u.awaitStatus(jobs, "1 coordinator pending", standsIn)
	u.awaitProgress()
}

func requeuedCoordinator(t *testing.T) {
	u := newUser(t)
	u.submitEndless(6)
	u.awaitStatus("3 workers running")
	u.awaitProgress()
	u.scontrol("requeue", u.id(coordinator))
	u.awaitStandIn("4 workers running")

	// A stand-in is replaced in its turn.
	for _, j := range u.jobs().of(worker).where(job.running) {
		log, err := os.ReadFile(u.file("worker-" + j.task + ".log"))
		must(t, err)
		if strings.Contains(string(log), "resuming") {
			u.run("scancel", j.task)
		}
	}
	u.await("a second stand-in", func() bool { return strings.Count(u.logs(worker), "resuming") > 1 })
	u.awaitStandIn("4 workers running")
	u.expectNoHarm()
}

func coordinatorOutOfTime(t *testing.T) {
	u := newUser(t)
	u.submitEndless(4)
	u.awaitStatus("3 workers running")
	u.awaitProgress()
	u.scontrol("update", "JobId="+u.id(coordinator), "EndTime=now+1")
	u.awaitStandIn("4 workers running")
	u.expect(u.logs(coordinator), "DUE TO TIME LIMIT")

	// Given room, the coordinator's own job takes the study back.
	for _, j := range u.jobs().of(worker) {
		log, err := os.ReadFile(u.file("worker-" + j.task + ".log"))
		must(t, err)
		if !strings.Contains(string(log), "stands in") {
			u.run("scancel", j.task)
		}
	}
	u.awaitLog(worker, "handed the study over")
	u.awaitLog(coordinator, "resuming")
	u.awaitProgress()
	u.expectNoHarm()
}

func coordinatorsNodeFails(t *testing.T) {
	u := newUser(t)
	u.submitEndless(6)
	u.awaitStatus("3 workers running")
	u.awaitProgress()
	u.run("node", "kill", u.node(coordinator))
	u.awaitLog(worker, "resuming")
	u.awaitStandIn("2 workers running")
	u.expectNoHarm()
}

func capOfTwoJobs(t *testing.T) {
	u := newUser(t)
	u.submitEndless(3, "--", oneLicenceEach)
	u.awaitProgress()
	u.scontrol("requeue", u.id(coordinator))
	u.awaitStandIn("2 workers running")

	// Without any job of the coordinator's, a submit still keeps to the study that is running.
	u.run("scancel", u.id(coordinator))
	_, said, code := u.try(submit(1, "--seed=9")...)
	if code != 2 || !strings.Contains(said, "another definition") {
		t.Errorf("exit %d: %s", code, said)
	}
	u.do(submit(1, endless)...)
	u.awaitLog(worker, "handed the study over")
	u.awaitStatus("1 coordinator running", "3 workers with")
	u.expectNoHarm()
}

// capOfOneJob lets the coordinator's job use up the cap. A stand-in then finishes the study and clears the queue.
func capOfOneJob(t *testing.T) {
	u := newUser(t)
	u.do(submit(3, "--", oneLicenceEach)...)
	u.awaitEmptyQueue()
	u.expect(u.logs(coordinator), "makes room")
	u.expect(u.logs(worker), "stands in")
	if strings.Count(u.logs(worker), "starts on") != 1 || strings.Contains(u.logs(worker), "CANCELLED") {
		t.Error("the study should have taken one worker's job, which ends by itself")
	}
	u.expect(u.do("status", "study.db"), "40 of 40")
	u.expectQuietRun(40)
}

func suspendedCoordinator(t *testing.T) {
	u := newUser(t)
	u.submitEndless(1)
	u.awaitProgress()
	u.scontrol("suspend", u.id(coordinator))
	u.awaitLog(worker, "resuming")
	u.awaitStatus("1 coordinator suspended", standsIn)
	u.scontrol("resume", u.id(coordinator))
	u.awaitLog(worker, "handed the study over")
	u.awaitLog(coordinator, "resuming")
	u.awaitProgress()
	u.expectNoHarm()
}

func workersNodeFails(t *testing.T) {
	u := newUser(t)
	u.submitEndless(1, "--", "--no-requeue")
	u.awaitProgress()
	node := u.node(worker)
	u.run("node", "kill", node)
	// The wait gives up long before the dead worker's connection would be closed.
	u.awaitEmptyQueue()
	u.expect(u.logs(coordinator), "silent", ErrNoWorkers.Error())

	u.run("node", "boot", node)
	u.submitEndless(1)
	u.awaitProgress()
	u.expectNoHarm()
}

// misleadingNames has the coordinator's node known by no address, by loopback, and by one that leads nowhere.
func misleadingNames(t *testing.T) {
	for _, hosts := range []string{"", "127.0.1.1 n1", "10.77.0.99 n1"} {
		must(t, os.WriteFile("/run/cluster/hosts", []byte("127.0.0.1 localhost\n"+hosts+"\n"), 0o666))
		u := newUser(t)
		u.submitEndless(1, "--coordinator-options=--nodelist=n1", "--", "--nodelist=n2")
		u.awaitLog(worker, "coordinator=10.77.0.1:")
		u.awaitProgress()
		// Unlike status, a report cannot make do with the snapshot.
		_, said, code := u.try("report", "study.db")
		if code != 0 && code != 3 {
			t.Errorf("report gives exit %d: %s", code, said)
		}
		u.expectNoHarm()
	}
}
