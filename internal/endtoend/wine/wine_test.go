//go:build linux && amd64

package wine

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/endtoend"
)

// binVariable is set only beside the throwaway Wine. It names a folder with the commands for Windows.
const binVariable = "COINTGRID_TEST_WINE_BIN"

func TestMain(m *testing.M) { endtoend.Main(m) }

var scenarios = map[string]func(*testing.T){
	"the pinned digits":                   pinnedDigits,
	"Ctrl-C, a kill and resumes":          interruptions,
	"a separate worker":                   separateWorker,
	"stores that are rewritten":           rewrittenStores,
	"paths and line ends":                 pathsAndLineEnds,
	"a long path":                         longPath,
	"submit says what it needs, and ends": submitWithoutSlurm,
}

// TestUnderWine builds the commands for Windows, and runs itself again under scripts/with-wine.
func TestUnderWine(t *testing.T) {
	endtoend.NeedFull(t, "needs root and the Debian packages that scripts/with-wine lists")
	if os.Getenv(binVariable) != "" {
		syscall.Umask(0o022)
		// Endless studies should not run while these are built.
		endtoend.Command(t, "coordinator")
		endtoend.Command(t, "worker")
		for name, scenario := range scenarios {
			t.Run(name, func(t *testing.T) { t.Parallel(); scenario(t) })
		}
		return
	}
	bin := t.TempDir()
	endtoend.Run(t, "../../..", "env", "GOOS=windows", "go", "build", "-ldflags=-s -w", "-o", bin, "./cmd/...")
	// Beside each is a script of the name that the command has on Linux.
	for _, name := range []string{"coordinator", "worker", "vecm"} {
		must(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\nexec wine \"$0.exe\" \"$@\"\n"), 0o755))
	}
	inner := exec.Command("../../../scripts/with-wine", os.Args[0],
		"-test.run=^"+t.Name()+"$", "-test.v", "-test.parallel=8", "-test.timeout=10m")
	inner.Env = append(os.Environ(), binVariable+"="+bin)
	out, err := inner.CombinedOutput()
	t.Logf("%s", out)
	must(t, err)
}

const studyText = `seed: 7
replications: 64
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

// user has a folder with a study.
type user struct {
	*testing.T
	dir string
}

func newUser(t *testing.T, folder string) user {
	u := user{T: t, dir: filepath.Join(t.TempDir(), folder)}
	must(t, os.MkdirAll(u.dir, 0o777))
	u.write("study.yaml", studyText)
	return u
}

func (u user) path(name string) string { return filepath.Join(u.dir, name) }

func (u user) write(name, text string) { must(u.T, os.WriteFile(u.path(name), []byte(text), 0o666)) }

// start starts a command for Windows.
func (u user) start(name string, args ...string) *endtoend.Process {
	return endtoend.Start(u, u.dir, filepath.Join(os.Getenv(binVariable), name), args...)
}

// do runs the coordinator for Windows, which must succeed.
func (u user) do(args ...string) *endtoend.Process {
	u.Helper()
	return u.start("coordinator", args...).Expect(0)
}

// done is the replications that status counts, or 0 if it cannot.
func (u user) done() int {
	var status struct{ Done int }
	asked := u.start("coordinator", "status", "study.db", "--format=json")
	if asked.Wait().Success() {
		must(u.T, json.Unmarshal([]byte(asked.Stdout()), &status))
	}
	return status.Done
}

func (u user) awaitProgress(before int) {
	u.Helper()
	endtoend.Eventually(u, "progress", func() bool {
		time.Sleep(500 * time.Millisecond) // Each start of a command costs Wine much.
		return u.done() > before
	})
}

func (u user) expect(text, part string) {
	u.Helper()
	if !strings.Contains(text, part) {
		u.Errorf("%q is missing from:\n%s", part, text)
	}
}

// expectLinuxDigits compares study.db, as either system reads it, with a run on Linux.
func (u user) expectLinuxDigits(replications int) {
	u.Helper()
	linux := endtoend.Command(u, "coordinator")
	u.write("study.yaml", studyText)
	endtoend.Run(u, u.dir, linux, "run", "study.yaml", "--store=linux.db", fmt.Sprint("--replications=", replications))
	want := endtoend.Run(u, u.dir, linux, "export", "linux.db")
	if strings.Count(want, "\n") <= 2*replications {
		u.Fatalf("the export is too short:\n%s", want)
	}
	if u.do("export", "study.db").Stdout() != want || endtoend.Run(u, u.dir, linux, "export", "study.db") != want {
		u.Error("the outcomes differ from those on Linux")
	}
}

// finish resumes an endless study, as one that ends soon after what is done.
func (u user) finish() {
	u.Helper()
	replications := u.done() + 100
	u.expect(u.do("run", "study.yaml", fmt.Sprint("--replications=", replications)).Stderr(), "resuming")
	u.expectLinuxDigits(replications)
}

// pinnedDigits holds every method, process and command of vecm to the released numbers.
func pinnedDigits(t *testing.T) {
	pins := exec.Command("go", "test", "-count=1", "../../pins", "-commands", os.Getenv(binVariable))
	out, err := pins.CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func interruptions(t *testing.T) {
	u := newUser(t, "home")
	run := []string{"run", "study.yaml", endless, "--threads=1", "--shard-size=16"}
	first := u.start("coordinator", run...)
	u.awaitProgress(0)
	u.expect(u.start("coordinator", run...).Expect(cli.ExitFailure).Stderr(), "in use by another coordinator")
	// Wine passes this on as a Ctrl-C at the console.
	first.Signal(syscall.SIGINT)
	u.expect(first.Expect(cli.ExitUnfinished).Stderr(), "the same command resumes")

	before := u.done()
	second := u.start("coordinator", run...)
	u.awaitProgress(before)
	second.Signal(syscall.SIGKILL)
	second.Wait()
	u.finish()
}

func separateWorker(t *testing.T) {
	u := newUser(t, "home")
	worker := u.start("worker", "--join", "study.join", "--threads=1")
	run := u.start("coordinator", "run", "study.yaml", endless, "--threads=0", "--shard-size=16",
		"--listen=127.0.0.1", "--join-file=study.join")
	u.awaitProgress(0)
	// Wine turns an access list into a mode, in which the user's rights are also those of the user's group.
	for name, public := range map[string]bool{"study.join": false, "study.db.join": false, "study.db": true} {
		info, err := os.Stat(u.path(name))
		must(t, err)
		if (info.Mode().Perm()&0o007 != 0) != public {
			t.Errorf("%s has mode %v", name, info.Mode())
		}
	}
	linux := endtoend.Start(t, u.dir, endtoend.Command(t, "worker"), "--join", "study.join", "--threads=1")
	endtoend.Eventually(t, "a worker on Linux", func() bool { return strings.Contains(linux.Stderr(), "joined") })

	u.do("cancel", "study.db")
	run.Expect(cli.ExitUnfinished)
	worker.Expect(0)
	linux.Expect(0)
	u.finish()
}

// rewrittenStores has the store replaced in each way, which Windows allows only once the old file is closed.
func rewrittenStores(t *testing.T) {
	u := newUser(t, "home")
	u.do("run", "study.yaml")
	u.expectLinuxDigits(64)
	packed, err := os.ReadFile(u.path("study.db"))
	must(t, err)
	onLinux, err := os.Stat(u.path("linux.db"))
	must(t, err)
	// Until a store is packed, bbolt on Windows keeps its size at a power of two, and at 32 KiB or more.
	if int64(len(packed)) > onLinux.Size()+4096 {
		t.Errorf("the store has %d bytes, and %d on Linux", len(packed), onLinux.Size())
	}

	u.do("run", "study.yaml", "--recompute=bootstrap")
	u.expectLinuxDigits(64)

	u.write("study.db", string(packed[:len(packed)-5000]))
	u.expect(u.do("run", "study.yaml").Stderr(), "salvaged")
	u.expectLinuxDigits(64)
}

func pathsAndLineEnds(t *testing.T) {
	u := newUser(t, "Études à Århus")
	// As Notepad saves it.
	u.write("study.yaml", "\ufeff"+strings.ReplaceAll(studyText, "\n", "\r\n"))
	rooted := strings.ReplaceAll(u.path("study.db"), "/", `\`)
	u.do("run", `.\study.yaml`, "--store=Z:"+rooted)
	u.expect(u.do("run", "study.yaml", "--store="+rooted).Stderr(), "stored already")
	u.expectLinuxDigits(64)
	u.do("report", "STUDY.DB", "--output", `..\table.html`)
	u.do("report", "study.db", "--output", `..\table.html`)
	u.do("run", "omtzigt2003/table-4.2", "--replications=2", "--only=b15=1")
	_, err := os.Stat(u.path("omtzigt2003-table-4.2.db"))
	must(t, err)
}

func longPath(t *testing.T) {
	u := newUser(t, "home")
	folder := strings.Repeat("a long name of a folder/", 12)
	must(t, os.MkdirAll(u.path(folder), 0o777))
	u.do("run", "study.yaml", "--store="+folder+"study.db")
	must(t, os.Rename(u.path(folder+"study.db"), u.path("study.db")))
	u.expectLinuxDigits(64)
}

func submitWithoutSlurm(t *testing.T) {
	u := newUser(t, "home")
	submit := u.start("coordinator", "submit", "study.yaml", "--workers=1", "--cpus=1", "--time=1")
	u.expect(submit.Expect(cli.ExitFailure).Stderr(), "needs a host with Slurm's commands")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
