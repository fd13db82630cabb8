package slurm

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

// These variables are set only inside a throwaway cluster. They name the built commands and the cluster.
const (
	binVariable     = "COINTGRID_TEST_SLURM_BIN"
	clusterVariable = "COINTGRID_TEST_SLURM_CLUSTER"
)

func TestMain(m *testing.M) { endtoend.Main(m) }

// cluster is a setting of scripts/local-slurm, and the scenarios that share it.
type cluster struct {
	nodes, cpus int
	conf        string
	scenarios   map[string]func(*testing.T)
}

// alone is a cluster for a scenario that fills or breaks it.
func alone(nodes, cpus int, conf string, scenario func(*testing.T)) cluster {
	return cluster{nodes: nodes, cpus: cpus, conf: conf, scenarios: map[string]func(*testing.T){"alone": scenario}}
}

// TestOnARealSlurm runs itself again in each of the clusters. The scenarios mostly wait, so all run at once.
func TestOnARealSlurm(t *testing.T) {
	endtoend.NeedFull(t, "needs root and the Debian packages that scripts/local-slurm lists")
	own, inside := clusters[os.Getenv(clusterVariable)]
	if inside {
		for name, scenario := range own.scenarios {
			t.Run(name, func(t *testing.T) { t.Parallel(); scenario(t) })
		}
		return
	}
	endtoend.Command(t, "worker")
	bin := filepath.Dir(endtoend.Command(t, "coordinator"))
	var all sync.WaitGroup
	for name, c := range clusters {
		all.Go(func() { t.Run(name, func(t *testing.T) { c.run(t, name, bin) }) })
	}
	all.Wait()
}

func (c cluster) run(t *testing.T, name, bin string) {
	inner := exec.Command("../../scripts/local-slurm", os.Args[0],
		"-test.run=^TestOnARealSlurm$", "-test.v", "-test.parallel=32", "-test.timeout=10m")
	inner.Env = append(os.Environ(), binVariable+"="+bin, clusterVariable+"="+name,
		fmt.Sprint("NODES=", c.nodes), fmt.Sprint("CPUS=", c.cpus), "MORE_CONF="+c.conf)
	out, err := inner.CombinedOutput()
	t.Logf("%s", out)
	must(t, err)
}

const studyText = `seed: 7
replications: 40
dgp:
  observations: 100
  equations: |
    x2 = x2[-1] + normal()
    x1 = x2 + normal()
  observe: [x1, x2]
model: {lags: 2, deterministic: restricted-constant, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {draws: 999}
methods: [asymptotic, bootstrap]
`

// endless is a number of replications that no test outlasts.
const endless = "--replications=100000000"

// user has a folder of their own, with a study and a copy of the commands.
type user struct {
	*testing.T
	Study
	dir string
	env []string
}

// slowWorker is a worker that is paused nearly all the time after its start. A
// scenario of minutes then computes so little that all of it can be checked.
const slowWorker = `#!/bin/sh
[ "$1" = --version ] || (
  trap 'kill -CONT $$; exit' TERM
  sleep 0.3
  while sleep 0.02 && kill -STOP $$; do sleep 0.5; kill -CONT $$; done
) </dev/null >/dev/null 2>&1 &
exec "$` + binVariable + `/worker" "$@"
`

func newUser(t *testing.T) *user { return newUserIn(t, t.TempDir()) }

func newUserIn(t *testing.T, dir string) *user {
	u := &user{T: t, dir: dir}
	must(t, os.MkdirAll(filepath.Join(u.dir, "bin"), 0o777))
	for _, name := range []string{"coordinator", "worker"} {
		must(t, os.Link(filepath.Join(os.Getenv(binVariable), name), filepath.Join(u.dir, "bin", name)))
	}
	u.write("study.yaml", studyText)
	var err error
	u.Study, err = Of(filepath.Join(u.dir, "study.db"))
	must(t, err)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("%v\n%s", u.jobs(), u.logs(""))
		}
		u.try("cancel", "study.db")
	})
	return u
}

// write replaces a file, and not what it is linked to.
func (u *user) write(name, text string) {
	path := filepath.Join(u.dir, name)
	must(u, errors.Join(removeIfThere(path), os.WriteFile(path, []byte(text), 0o755)))
}

// try runs the coordinator command.
func (u *user) try(args ...string) (stdout, stderr string, code int) {
	cmd := exec.Command(filepath.Join(u.dir, "bin", "coordinator"), args...)
	var out, said bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = u.dir, append(os.Environ(), u.env...), &out, &said
	err := cmd.Run()
	if cmd.ProcessState == nil {
		u.Fatal(err)
	}
	return out.String(), said.String(), cmd.ProcessState.ExitCode()
}

func (u *user) do(args ...string) string {
	u.Helper()
	out, said, code := u.try(args...)
	if code != 0 {
		u.Fatalf("%q: exit %d\n%s%s", args, code, out, said)
	}
	return out
}

func submit(workers int, more ...string) []string {
	return slices.Concat([]string{"submit", "study.yaml", "--workers", fmt.Sprint(workers)},
		strings.Fields("--cpus 1 --time 20 --shard-size 10"), more)
}

// submitEndless queues slow workers for a study that they cannot finish.
func (u *user) submitEndless(workers int, more ...string) {
	u.Helper()
	u.write("bin/worker", slowWorker)
	u.do(submit(workers, append([]string{endless}, more...)...)...)
}

// run runs another command than the coordinator.
func (u *user) run(name string, args ...string) string {
	u.Helper()
	out, _, err := call(u.Context(), name, args...)
	must(u, err)
	return strings.TrimSpace(out)
}

func (u *user) scontrol(args ...string) {
	u.Helper()
	u.run("scontrol", args...)
}

// node is where the first job of a role runs.
func (u *user) node(r role) string {
	return u.run("squeue", "--noheader", "--format=%N", "--jobs="+u.jobs().of(r).where(job.running)[0].task)
}

func (u *user) jobs() queue {
	out, err := exec.Command("squeue", "--noheader", "--array", queueFormat).Output()
	must(u, err)
	return u.parseQueue(string(out))
}

func (u *user) id(r role) string { return u.jobs().of(r)[0].id() }

func (u *user) logs(r role) (text string) {
	entries, _ := os.ReadDir(u.Folder()) // no folder, no logs
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), string(r)) && strings.HasSuffix(entry.Name(), ".log") {
			log, err := os.ReadFile(u.file(entry.Name()))
			must(u, err)
			text += "== " + entry.Name() + "\n" + string(log)
		}
	}
	return text
}

// done is the replications that status counts, or 0 if it cannot.
func (u *user) done() int {
	var status struct{ Done int }
	out, _, code := u.try("status", "study.db", "--format=json")
	if code == 0 {
		must(u, json.Unmarshal([]byte(out), &status))
	}
	return status.Done
}

func (u *user) await(what string, happened func() bool) {
	u.Helper()
	for start := time.Now(); !happened(); time.Sleep(time.Second) {
		if time.Since(start) > 3*time.Minute {
			u.Fatalf("waited in vain for %s", what)
		}
	}
}

func (u *user) awaitLog(r role, text string) {
	u.Helper()
	u.await(text, func() bool { return strings.Contains(u.logs(r), text) })
}

func (u *user) awaitProgress() {
	u.Helper()
	before := u.done()
	u.await("progress", func() bool { return u.done() > before })
}

func (u *user) awaitStatus(parts ...string) {
	u.Helper()
	u.await(fmt.Sprintf("a status with %q", parts), func() bool {
		out, said, _ := u.try("status", "study.db")
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(out+said, part) })
	})
}

func (u *user) awaitEmptyQueue() {
	u.Helper()
	u.await("the jobs to end", func() bool { return len(u.jobs()) == 0 })
}

func (u *user) expect(text string, parts ...string) {
	u.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			u.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// expectQuietRun compares the store with that of a run without Slurm.
func (u *user) expectQuietRun(replications int) {
	u.Helper()
	u.write("study.yaml", studyText)
	u.do("run", "study.yaml", "--store=quiet.db", fmt.Sprint("--replications=", replications))
	got, want := u.do("export", "study.db"), u.do("export", "quiet.db")
	if got != want || strings.Count(got, "\n") <= 2*replications {
		u.Errorf("the export has %d lines, and differs from the %d of a quiet run",
			strings.Count(got, "\n"), strings.Count(want, "\n"))
	}
}

// expectNoHarm cancels an endless study, and compares all that it has stored with a run without Slurm.
func (u *user) expectNoHarm() {
	u.Helper()
	before := u.done()
	u.do("cancel", "study.db")
	jobs, after := u.jobs().where(job.live), u.done()
	if len(jobs) > 0 || after < before {
		u.Fatalf("cancel left %v, and %d replications of %d", jobs, after, before)
	}
	// The margin takes in the shards beyond those that were lost.
	replications := after + 200
	u.do("run", "study.yaml", fmt.Sprint("--replications=", replications))
	u.expectQuietRun(replications)
}
