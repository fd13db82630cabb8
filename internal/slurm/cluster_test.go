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
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

// binVariable names the built commands, and is set only inside the throwaway cluster.
const binVariable = "COINTGRID_TEST_SLURM_BIN"

// TestOnARealSlurm builds the commands, and runs itself again under scripts/local-slurm.
func TestOnARealSlurm(t *testing.T) {
	endtoend.NeedFull(t, "needs root and Debian's slurmctld, slurmd, slurm-client and munge")
	if os.Getenv(binVariable) != "" {
		for name, scenario := range scenarios {
			t.Run(name, func(t *testing.T) { t.Parallel(); scenario(t) })
		}
		return
	}
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", bin, "../../cmd/coordinator", "../../cmd/worker").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	inner := exec.Command("../../scripts/local-slurm", os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v", "-test.parallel=16", "-test.timeout=8m")
	inner.Env = append(os.Environ(), binVariable+"="+bin)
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

func newUser(t *testing.T, folder string) *user {
	u := &user{T: t, dir: filepath.Join(t.TempDir(), folder)}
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
	if err := cmd.Run(); cmd.ProcessState == nil {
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
		strings.Fields("--cpus 1 --time 20 --shard-size 10 --listen 127.0.0.1:0"), more)
}

func (u *user) scontrol(args ...string) {
	u.Helper()
	_, _, err := call(u.Context(), "scontrol", args...)
	must(u, err)
}

func (u *user) jobs() queue {
	out, err := exec.Command("squeue", "--noheader", "--array", "--format=%F|%j|%T|%L|%r").Output()
	must(u, err)
	return u.parseQueue(string(out))
}

func (u *user) id(r role) string { return u.jobs().of(r)[0].id }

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
	if out, _, code := u.try("status", "study.db", "--format=json"); code == 0 {
		must(u, json.Unmarshal([]byte(out), &status))
	}
	return status.Done
}

func (u *user) await(what string, happened func() bool) {
	u.Helper()
	for start := time.Now(); !happened(); time.Sleep(400 * time.Millisecond) {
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
		u.Errorf("the export has %d lines, and differs from the %d of a quiet run", strings.Count(got, "\n"), strings.Count(want, "\n"))
	}
}
