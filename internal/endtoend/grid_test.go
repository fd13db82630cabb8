package endtoend

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
)

func TestMain(m *testing.M) { Main(m) }

const gridStudy = `title: A small study with a bootstrap
seed: 7
replications: 150
grid: {phi: [0.5, 0.9]}
dgp:
  observations: 40
  burn_in: 10
  equations: |
    u = phi*u[-1] + normal()
    x2 = x2[-1] + student(5)
    x1 = x2 + u
  observe: [x1, x2]
model: {lags: 2, deterministic: constant, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {draws: 99}
methods: [asymptotic, bartlett, bootstrap, fdb1]
`

// endless keeps a run going for as long as a test needs it, on any machine.
const endless = "--replications=1000000000"

// lab is a folder with a study in it.
type lab struct {
	testing.TB
	dir   string
	flags []string // of go build
}

func newLab(t testing.TB, study string, flags ...string) lab {
	l := lab{t, t.TempDir(), flags}
	l.write(study)
	return l
}

func (l lab) write(study string) {
	if err := os.WriteFile(filepath.Join(l.dir, "study.yaml"), []byte(study), 0o600); err != nil {
		l.Fatal(err)
	}
}

func (l lab) coordinator(args ...string) *Process {
	return Start(l, l.dir, Command(l, "coordinator", l.flags...), args...)
}

func (l lab) run(args ...string) *Process {
	return l.coordinator(append([]string{"run", "study.yaml"}, args...)...)
}

func (l lab) serve(args ...string) *Process {
	return l.run(append([]string{"--threads=0", "--listen=127.0.0.1:0", "--join-file=join"}, args...)...)
}

func (l lab) worker(args ...string) *Process {
	return Start(l, l.dir, Command(l, "worker", l.flags...), append([]string{"--join=join", "--threads=1"}, args...)...)
}

func (l lab) export() string { return l.coordinator("export", "study.db").Expect(0).Stdout() }

// status is empty while there is no store to ask.
func (l lab) status() *coordinate.Status {
	status, err := coordinate.ReadStatus(filepath.Join(l.dir, "study.db"), 0)
	if err == nil {
		return status
	}
	return &coordinate.Status{}
}

func (l lab) awaitMoreThan(done int64) int64 {
	l.Helper()
	now := done
	Eventually(l, fmt.Sprint("more than ", done, " replications are stored"), func() bool {
		now = l.status().Done
		return now > done
	})
	return now
}

// finishAsQuiet finishes the lab's study somewhat beyond what is stored, and
// requires the export of a run that nothing has disturbed.
func (l lab) finishAsQuiet() {
	l.Helper()
	replications := fmt.Sprint("--replications=", l.status().Done*2/3+100)
	l.run(replications).Expect(0)
	quiet := newLab(l, gridStudy)
	quiet.run(replications).Expect(0)
	if l.export() != quiet.export() {
		l.Errorf("with %s the export differs from that of a quiet run", replications)
	}
}

func contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestExportDependsOnTheStudyAlone(t *testing.T) {
	reference := newLab(t, gridStudy)
	table := reference.run("--threads=1").Expect(0).Stdout()
	contains(t, table, "bootstrap")
	want := reference.export()
	rows := strings.Count(want, "\n")
	if rows < 1+2*150*4 {
		t.Fatalf("the export has %d rows", rows)
	}
	for name, run := range map[string]func(lab){
		"three threads": func(l lab) { l.run("--threads=3").Expect(0) },
		"shards of 1":   func(l lab) { l.run("--shard-size=1").Expect(0) },
		"shards of 37":  func(l lab) { l.run("--shard-size=37").Expect(0) },
		"one shard":     func(l lab) { l.run("--shard-size=100000").Expect(0) },
		"a worker": func(l lab) {
			w := l.worker()
			l.serve().Expect(0)
			w.Expect(0)
		},
		"extended": func(l lab) {
			l.write(strings.Replace(gridStudy, ", bootstrap, fdb1]", "]", 1))
			l.run("--replications=23", "--only=phi=0.9").Expect(0)
			l.write(gridStudy)
			l.run("--replications=71").Expect(0)
			l.run().Expect(0)
		},
		"a purego worker": func(l lab) {
			NeedFull(l, "a second build")
			c := l.serve()
			l.flags = []string{"-tags=purego"}
			l.worker().Expect(0)
			c.Expect(0)
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, gridStudy)
			run(l)
			if l.export() != want {
				t.Error("the export differs from that of one thread")
			}
		})
	}
	t.Run("purego", func(t *testing.T) {
		NeedFull(t, "a second build")
		l := newLab(t, gridStudy, "-tags=purego")
		if l.run().Expect(0).Stdout() != table || l.export() != want {
			t.Error("the table or the export differs from that of the vector build")
		}
	})
}

func TestCtrlCPrintsAnUnfinishedTable(t *testing.T) {
	l := newLab(t, gridStudy)
	c := l.run(endless, "--threads=1")
	l.awaitMoreThan(0)
	c.Signal(os.Interrupt)
	c.Expect(cli.ExitUnfinished)
	contains(t, strings.ToLower(c.Stdout()), "unfinished", "bootstrap")
	contains(t, c.Stderr(), "the same command resumes")
	l.finishAsQuiet()
}

func TestWatchingAndCancellingFromAnotherShell(t *testing.T) {
	l := newLab(t, gridStudy)
	c, w := l.serve(endless), l.worker()
	l.awaitMoreThan(0)
	shown := l.coordinator("status", "study.db").Expect(0).Stdout()
	contains(t, shown, "running", "1 worker with 1 thread", fmt.Sprint("/", w.PID()))
	contains(t, strings.ToLower(l.coordinator("report", "study.db").Expect(0).Stdout()), "unfinished")
	l.coordinator("cancel", "study.db").Expect(0)
	c.Expect(cli.ExitUnfinished)
	w.Expect(0)
	var status coordinate.Status
	shown = l.coordinator("status", "study.db", "--format=json").Expect(0).Stdout()
	err := json.Unmarshal([]byte(shown), &status)
	if err != nil || status.State != "cancelled" {
		t.Errorf("afterwards the status is %+v, %v", status, err)
	}
}

func TestWrongCalls(t *testing.T) {
	l := newLab(t, gridStudy)
	for want, p := range map[string]*Process{
		"--shard-size":      l.run("--shard-size=0"),
		"--threads":         l.run("--threads=-1"),
		"--listen":          l.run("--listen=127.0.0.1:http"),
		"not a join file":   l.run("--listen=127.0.0.1:0", "--join-file=study.yaml"),
		"there is no store": l.coordinator("status", "study.db"),
		"from 1 to":         l.worker("--threads=0"),
	} {
		contains(t, p.Expect(cli.ExitUsage).Stderr(), want)
	}
	contains(t, l.worker("--wait=10ms").Expect(cli.ExitFailure).Stderr(), "gave up after 10ms", "join")
	files, _ := os.ReadDir(l.dir)
	if len(files) != 1 {
		t.Errorf("wrong calls left %v", files)
	}
}

func TestFullDiskStopsTheRunAndLeavesAStoreThatResumes(t *testing.T) {
	l := newLab(t, gridStudy)
	const limited = `ulimit -f 400; exec "$0" run study.yaml --threads=1 ` + endless
	c := Start(t, l.dir, "sh", "-c", limited, Command(t, "coordinator"))
	contains(t, c.Expect(cli.ExitFailure).Stderr(), "out of disk space")
	l.finishAsQuiet()
}

// havoc kills, stops and restarts workers and the coordinator at seeded moments.
func havoc(l lab, seed uint64, events int) {
	random := rand.New(rand.NewPCG(seed, 3))
	var all []*Process
	track := func(p *Process) *Process { all = append(all, p); return p }
	serve := func() *Process {
		return track(l.serve(endless, fmt.Sprint("--shard-size=", []int{1, 16, 45, 300}[random.IntN(4)])))
	}
	c, workers := serve(), []*Process{track(l.worker()), track(l.worker())}
	stored := l.awaitMoreThan(0)
	for range events {
		time.Sleep(time.Duration(random.IntN(60)) * time.Millisecond)
		i := random.IntN(len(workers))
		event := random.IntN(7)
		switch event {
		case 0, 1:
			workers[i].Signal([]os.Signal{os.Kill, syscall.SIGTERM}[event])
			workers[i].Signal(syscall.SIGCONT)
			workers[i].Wait()
			workers[i] = track(l.worker())
		case 2:
			workers[i].Signal(syscall.SIGSTOP)
			workers[1-i].Signal(syscall.SIGCONT)
		case 3:
			workers[i].Signal(syscall.SIGCONT)
		case 4:
			c.Signal(syscall.SIGSTOP)
			time.Sleep(time.Duration(random.IntN(200)) * time.Millisecond)
			c.Signal(syscall.SIGCONT)
		case 5, 6:
			stored = l.awaitMoreThan(stored)
			time.Sleep(time.Duration(random.IntN(200)) * time.Millisecond)
			c.Signal([]os.Signal{os.Kill, syscall.SIGTERM}[event-5])
			c.Wait()
			now := l.status().Done
			if now < stored {
				l.Fatalf("%d replications were stored, and now %d are", stored, now)
			}
			c = serve()
		}
	}
	l.awaitMoreThan(stored)
	for _, p := range all {
		p.Signal(os.Kill)
		p.Wait()
		log := p.Stderr()
		if regexp.MustCompile("DATA RACE|refused a worker|disagree").MatchString(log) {
			l.Errorf("a process reports:\n%s", log)
		}
	}
	l.flags = nil
	l.finishAsQuiet()
}

func TestNothingIsLostWhenProcessesDie(t *testing.T) {
	seeds, events := uint64(1), 8
	if Full() {
		seeds, events = 3, 20
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { havoc(newLab(t, gridStudy), seed, events) })
	}
}

func TestSuspendedCoordinatorIsReplacedAndWritesNoMore(t *testing.T) {
	NeedFull(t, "it waits for a heartbeat to go stale")
	t.Parallel()
	l := newLab(t, gridStudy)
	old, w := l.serve(endless), l.worker()
	stored := l.awaitMoreThan(0)
	old.Signal(syscall.SIGSTOP)
	successor := l.serve(endless)
	Eventually(t, "the worker moves to the successor", func() bool {
		return strings.Contains(successor.Stderr(), "a worker joined")
	})
	old.Signal(syscall.SIGCONT)
	contains(t, old.Expect(cli.ExitFailure).Stderr(), "no longer owned")
	l.awaitMoreThan(stored)
	l.coordinator("cancel", "study.db").Expect(0)
	successor.Expect(cli.ExitUnfinished)
	w.Expect(0)
	l.finishAsQuiet()
}
