package endtoend

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/cli"
)

// init finds a Python with the packages of the tests and the manual, which the first on the PATH may lack.
func init() {
	if !Full() || os.Getenv("COINTGRID_PYTHON") != "" {
		return
	}
	const hasPackages = "import importlib.util, sys; sys.exit(importlib.util.find_spec('statsmodels') is None)"
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		path, err := exec.LookPath(name)
		if err == nil && exec.Command(path, "-c", hasPackages).Run() == nil {
			_ = os.Setenv("COINTGRID_PYTHON", path) // The name and the path are valid.
			return
		}
	}
}

const (
	allow = "--allow-code"
	walks = `dgp:
  observations: 50
  burn_in: 5
  equations: |
    x = x[-1] + normal()
    y = 0.8*y[-1] + 0.2*x + normal()
model: {lags: 2, deterministic: constant}
hypothesis: {rank: 0}
`
	ownR = walks + "statistics: {mine: {tail: upper, r: mine.R}}\n"
)

// codeLab is a lab for a study with R or Python. The files are given as names and texts in turn.
func codeLab(t *testing.T, study string, files ...string) lab {
	NeedFull(t, "needs R with urca, and Python with statsmodels")
	t.Parallel()
	l := newLab(t, study)
	l.put(files...)
	return l
}

func (l lab) put(files ...string) {
	for pair := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(l.dir, pair[0]), []byte(pair[1]), 0o700); err != nil {
			l.Fatal(err)
		}
	}
}

// with starts a command with one more variable in its environment.
func (l lab) with(variable, command string, args ...string) *Process {
	return Start(l, l.dir, "env", append([]string{variable, Command(l, command)}, args...)...)
}

func (l lab) says(text string, parts ...string) {
	l.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			l.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// column returns one column of the export, for one method.
func (l lab) column(export, method, name string) (cells []string) {
	rows, err := csv.NewReader(strings.NewReader(export)).ReadAll()
	if err != nil {
		l.Fatal(err)
	}
	for _, row := range rows[1:] {
		if row[slices.Index(rows[0], "method")] == method {
			cells = append(cells, row[slices.Index(rows[0], name)])
		}
	}
	return cells
}

func (l lab) numbers(cells []string) (numbers []float64) {
	l.Helper()
	for _, cell := range cells {
		x, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			l.Fatal(err)
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// pids returns the ids that a script has written to the file pids.
func (l lab) pids() (pids []int) {
	text, _ := os.ReadFile(filepath.Join(l.dir, "pids"))
	for _, x := range l.numbers(strings.Fields(string(text))) {
		pids = append(pids, int(x))
	}
	return pids
}

func isAlive(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !strings.Contains(string(stat), ") Z ")
}

func TestUrcaAndStatsmodelsAgreeWithTheTraceTest(t *testing.T) {
	l := codeLab(t, walks+`replications: 24
statistics:
  urca: {tail: upper, r: urca.R, initial_rows: 2}
  statsmodels: {tail: upper, python: sm.py, initial_rows: 2}
bootstrap: {draws: 9}
methods:
  - asymptotic
  - urca
  - statsmodels
  - bootstrap
  - {use: bootstrap, name: urca-bootstrap, test: urca}
  - {use: bootstrap, name: statsmodels-bootstrap, test: statsmodels}
`, "urca.R", `statistic <- function(x, parameters) urca::ca.jo(x, type = "trace", K = 2)@teststat[2]`,
		"sm.py", `from statsmodels.tsa.vector_ar.vecm import coint_johansen
def statistic(x, parameters):
    return coint_johansen(x, 0, 1).lr1[0]
`)
	l.says(l.run(allow, "--threads=1").Expect(0).Stdout(), "urca.R runs with R ", ", urca 1.", ", statsmodels 0.")
	export := l.export()
	ours := l.numbers(l.column(export, "asymptotic", "value"))
	for _, peer := range []string{"urca", "statsmodels"} {
		theirs := l.numbers(l.column(export, peer, "value"))
		isClose := func(a, b float64) bool { return math.Abs(a-b) < 1e-7*a }
		if len(ours) != 24 || !slices.EqualFunc(ours, theirs, isClose) {
			t.Errorf("%s gives\n%v, and the trace test\n%v", peer, theirs, ours)
		}
		got, want := l.column(export, peer+"-bootstrap", "p_value"), l.column(export, "bootstrap", "p_value")
		if !slices.Equal(got, want) {
			t.Errorf("the bootstrap of %s has the p-values\n%v, and that of the trace test\n%v", peer, got, want)
		}
	}
}

func TestCodeGivesTheSameNumbersInAnyShard(t *testing.T) {
	const python = `import os, random
import numpy as np
held = np.random.default_rng(5)
def statistic(x, p):
    os.write(1, b"\x00 straight to the descriptor\n")
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1" and p.pop("m") == [[1, 2], [3, 4]]
    noise = np.random.normal() + random.random() + held.normal() + np.random.default_rng().normal()
    return {"estimate": x[-1, 1] + noise * p["scale"], "se": 1}
`
	l := codeLab(t, `replications: 70
parameters: {m: [[1, 2], [3, 4]], b: 0.1, word: "é"}
dgp: {observations: 20, burn_in: 3, r: process.R, observe: [y, x]}
statistics:
  noisy: {python: noisy.py, truth: =b, parameters: {scale: 1}}
  last: {tail: both, r: last.R, initial_rows: 2}
methods: [noisy, {use: noisy, name: exact, scale: 0}, last]
`, "noisy.py", python, "process.R", `generate <- function(n, p) {
  stopifnot(n == 23, p$m[1, 2] == 2, p$b == 1 / 10, p$word == "\u00e9")
  data.frame(x = rnorm(n), y = 1:n)
}`, "last.R", `statistic <- function(x, p) {
  stopifnot(x[, "y"] == 2:23)
  list(p_value = runif(1), statistic = x[22, "x"])
}`)
	l.says(l.run(allow, "--threads=1").Expect(0).Stderr(), "noisy.py: \x00 straight to the descriptor\n")
	want := l.export()
	last := l.column(want, "last", "value")
	if !slices.Equal(last, l.column(want, "exact", "value")) {
		t.Errorf("R and Python saw other samples:\n%s", want)
	}
	for _, draws := range [][]string{last, l.column(want, "last", "p_value"), l.column(want, "noisy", "value")} {
		if len(slices.Compact(slices.Sorted(slices.Values(l.numbers(draws))))) != 70 {
			t.Errorf("some replications share their random numbers: %v", draws)
		}
	}
	l.run(allow, "--threads=2", "--shard-size=7", "--store=other.db").Expect(0)
	if l.coordinator("export", "other.db").Expect(0).Stdout() != want {
		t.Error("threads and shards change the numbers")
	}
	l.says(l.coordinator("replay", "study.db", "--replication=37", allow).Expect(0).Stdout(), "statistic: "+last[36])

	l.put("last.R", "statistic <- function(x, p) 1")
	again := l.run(allow, "--threads=1").Expect(0).Stderr()
	// Trying the two methods of noisy.py takes four calls, and computing them again would take 140.
	if strings.Count(again, "noisy.py:") != 4 || l.column(l.export(), "last", "value")[69] != "1" {
		t.Errorf("editing a file must compute that method again, and no other:\n%s", again)
	}
}

func TestAnErrorFailsItsReplicationAlone(t *testing.T) {
	l := codeLab(t, `replications: 100
dgp: {observations: 1, equations: "x = floor(7*uniform())"}
statistics:
  r: {tail: upper, r: mine.R}
  python: {tail: upper, python: mine.py}
  kind: {formula: "estimate = sum(x)", truth: 0}
methods: [r, python, kind]
`, "mine.R", `helper <- function() {
  stop("no convergence")
}
statistic <- function(x, parameters) {
  switch(x[1] + 1, 5, helper(), 1:2, NA, "a", list(statistic = 1, p.value = 1), list(estimate = 1))
}`, "mine.py", `def helper():
    raise ValueError("no convergence")
def statistic(x, parameters):
    kind = int(x[0, 0])
    if kind == 1:
        helper()
    return [5, 0, x.repeat(2), float("nan"), None, {"statistic": 1, "p": 1}, {"estimate": 1}][kind]
`)
	l.run(allow, "--threads=1").Expect(0)
	export := l.export()
	kinds := l.numbers(l.column(export, "kind", "value"))
	for method, reasons := range map[string][]string{
		"r":      {"", "mine.R:2: no convergence", "2 numbers", "missing", "character", "p.value", "estimate"},
		"python": {"", "mine.py:2: ValueError: no convergence", "(2,)", "missing", "None", ", p;", "estimate"},
	} {
		values := l.column(export, method, "value")
		for i, reason := range l.column(export, method, "error") {
			l.says(reason, reasons[int(kinds[i])])
			if (kinds[i] == 0) != (values[i] == "5") {
				t.Errorf("%s has the value %q for the kind %v", method, values[i], kinds[i])
			}
		}
	}
}

func TestCheckFindsWhatCannotRun(t *testing.T) {
	l := codeLab(t, "")
	for _, c := range [][3]string{
		{"r", "x <- 1\ny <- (2 3)", "mine:2:9: unexpected"},
		{"r", "statistic <- function(x, p) absent::f()", "a package is missing: mine:1:"},
		{"r", "stat <- function(x, p) 1", "defines no function called statistic"},
		{"r", "statistic <- function(x, p) list(statistic = 1, se = 1)", "returned statistic and se"},
		{"python", "x = 1\ndef f(:", "mine:2: SyntaxError"},
		{"python", "import absent", "a package is missing: mine:1: ModuleNotFoundError"},
	} {
		l.write(walks + "statistics: {mine: {tail: upper, " + c[0] + ": mine}}\nmethods: [mine]")
		l.put("mine", c[1])
		l.says(l.coordinator("check", "study.yaml", allow).Expect(cli.ExitUsage).Stderr(), "study.yaml:9:", c[2])
	}
	l.write(walks + "grid: {k: [1, 2]}\nstatistics: {mine: {tail: upper, python: mine}}\nmethods: [mine]")
	l.put("mine", "def statistic(x, p):\n    if p['k'] == 2: import absent\n    return 1")
	l.says(l.coordinator("check", "study.yaml", allow).Expect(cli.ExitUsage).Stderr(), "a package is missing: mine:2:")

	check := l.with("COINTGRID_PYTHON=/absent", "coordinator", "check", "study.yaml", allow)
	l.says(check.Expect(cli.ExitUsage).Stderr(), "COINTGRID_PYTHON names /absent")

	l.put("mine", "import time\ndef statistic(x, p): return time.time()")
	l.says(l.coordinator("check", "study.yaml", allow).Expect(0).Stdout(), "gave two results for one seed")
}

// spy is an interpreter that only shows that it was started.
const spy = "#!/bin/sh\necho $$ >> pids\n"

func TestNoCommandRunsAStudysCodeWithoutTheFlag(t *testing.T) {
	l := newLab(t, "")
	l.put("spy", spy, "mine.R", "statistic <- function(x, p) 1", "data.csv", "x,y\n1,2\n3,5\n4,4\n8,1\n2,7\n")
	const useSpy = "COINTGRID_RSCRIPT=./spy"
	for _, study := range []string{
		"dgp: {observations: 9, r: mine.R, observe: [x]}\nmethods: [unit-root]",
		ownR + "methods: [{use: fdb1, test: mine}]",
	} {
		l.write(study)
		for _, call := range []string{"check", "run", "submit --dry-run --workers=1 --cpus=1 --time=5"} {
			refused := l.with(useSpy, "coordinator", append(strings.Fields(call), "study.yaml")...)
			l.says(refused.Expect(cli.ExitUsage).Stderr(), allow)
		}
	}
	apply := l.with(useSpy, "vecm", "apply", "data.csv", "--statistics=study.yaml", "--method=mine")
	l.says(apply.Expect(cli.ExitUsage).Stderr(), allow)
	l.with(useSpy, "coordinator", "new", "copy.yaml", "--from=examples/r-process").Expect(0)
	if len(l.pids()) > 0 {
		t.Error("an interpreter was started")
	}
	l.with(useSpy, "coordinator", "check", "copy.yaml", allow).Expect(cli.ExitUsage)
	if len(l.pids()) == 0 {
		t.Error("the spy does not show an interpreter that is started")
	}
}

func TestSubmitPassesTheFlagOnlyWhenItIsGiven(t *testing.T) {
	l := newLab(t, gridStudy)
	Command(t, "worker")
	call := strings.Fields("submit study.yaml --dry-run --workers=1 --cpus=1 --time=5")
	if strings.Contains(l.coordinator(call...).Expect(0).Stdout(), allow) {
		t.Error("the jobs may run code")
	}
	commands := 0
	for line := range strings.Lines(l.coordinator(append(call, allow)...).Expect(0).Stdout()) {
		if strings.Contains(line, "--join") {
			commands++
			l.says(line, allow)
		}
	}
	if commands < 2 {
		t.Errorf("the scripts have %d commands", commands)
	}
}

func TestReadingAStoreRunsNoCode(t *testing.T) {
	l := codeLab(t, `replications: 5
dgp: {observations: 9, r: mine.R, observe: [x]}
statistics: {mine: {tail: upper, r: mine.R}}
methods: [mine]
`, "mine.R", `cat(Sys.getpid(), "\n", file = "pids", append = TRUE)
generate <- function(n, p) rnorm(n)
statistic <- function(x, p) list(statistic = x[1], p_value = pnorm(x[1]))
`, "data.csv", "x,y\n1,2\n3,5\n4,4\n8,1\n2,7\n")
	l.run(allow, "--threads=1").Expect(0)
	started := l.pids()
	if len(started) == 0 || slices.ContainsFunc(started, isAlive) {
		t.Errorf("the interpreters %v must have run, and ended", started)
	}
	for _, call := range []string{"report", "status", "export", "report --format=html"} {
		l.coordinator(append(strings.Fields(call), "study.db")...).Expect(0)
	}
	for _, call := range []string{"replay --replication=1", "export --samples"} {
		l.says(l.coordinator(append(strings.Fields(call), "study.db")...).Expect(cli.ExitUsage).Stderr(), allow)
	}
	if !slices.Equal(l.pids(), started) {
		t.Error("reading the store has started R")
	}
	apply := []string{"apply", "data.csv", "--statistics=study.yaml", "--method=mine", "--format=json", allow}
	l.says(Run(t, l.dir, Command(t, "vecm"), apply...), "0.84134474606854") // the normal distribution at 1
}

func TestUnfitWorkersLeaveAndFailNothing(t *testing.T) {
	l := codeLab(t, walks+"replications: 40\nstatistics: {mine: {tail: upper, python: mine.py}}\nmethods: [mine]",
		"mine.py", "import helper\ndef statistic(x, p): return helper.scale * x[-1, 0]", "spy", spy)
	for folder, text := range map[string]string{
		"right": "__version__, scale = '1.0', 1", "newer": "__version__, scale = '2.0', 1",
		"patched": "__version__, scale = '1.0', 2",
	} {
		writeFile(t, filepath.Join(l.dir, folder, "helper.py"), text)
	}
	coordinator := l.with("PYTHONPATH=right", "coordinator",
		"run", "study.yaml", "--threads=0", "--listen=127.0.0.1:0", "--join-file=join", allow)
	worker := func(variable string, flags ...string) *Process {
		return l.with(variable, "worker", append(flags, "--join=join", "--threads=1")...)
	}
	l.says(worker("COINTGRID_PYTHON=./spy").Expect(1).Stderr(), allow)
	l.says(worker("COINTGRID_PYTHON=/absent", allow).Expect(1).Stderr(), "/absent")
	l.says(worker("PYTHONPATH=", allow).Expect(1).Stderr(), "No module named 'helper'")
	l.says(worker("PYTHONPATH=newer", allow).Expect(1).Stderr(), "helper 1.0", "helper 2.0")
	l.says(worker("PYTHONPATH=patched", allow).Expect(1).Stderr(), "numbers differ")
	if len(l.pids()) > 0 {
		t.Error("the worker without the flag has started an interpreter")
	}
	worker("PYTHONPATH=right", allow).Expect(0)
	coordinator.Expect(0)
	if len(l.numbers(l.column(l.export(), "mine", "value"))) != 40 {
		t.Error("some replications are missing")
	}
}

// TestABootstrapInRSurvivesKills lets each victim's interpreter hang in a call, so that the kill finds it at work.
func TestABootstrapInRSurvivesKills(t *testing.T) {
	l := codeLab(t, ownR+"replications: 120\nmethods: [{use: fdb1, test: mine, draws: 19}]", "mine.R", `
calls <- 0
statistic <- function(x, parameters) {
  calls <<- calls + 1
  if (calls == 1500 && Sys.getenv("VICTIM") != "") system(paste("echo", Sys.getpid(), "$$ >> pids; exec sleep 600"))
  var(diff(x[, "y"])) / var(x[, "y"]) + runif(1) / 100
}`)
	l.run(allow, "--threads=1", "--store=calm.db").Expect(0)
	want := l.coordinator("export", "calm.db").Expect(0).Stdout()

	coordinator := l.serve(allow, "--shard-size=16")
	victim := l.with("VICTIM=1", "worker", "--join=join", "--threads=1", allow)
	Eventually(t, "the interpreter hangs", func() bool { return len(l.pids()) == 2 || victim.Ended() })
	must(t, syscall.Kill(l.pids()[0], syscall.SIGKILL))
	Eventually(t, "a new interpreter hangs", func() bool { return len(l.pids()) == 4 || victim.Ended() })
	if victim.Ended() {
		t.Fatalf("the worker has ended by itself:\n%s", victim.Stderr())
	}
	l.says(victim.Stderr(), "signal: killed", "starting it again")
	victim.Signal(syscall.SIGKILL)
	Eventually(t, "R and its children end", func() bool { return !slices.ContainsFunc(l.pids(), isAlive) })

	l.worker(allow).Expect(0)
	coordinator.Expect(0)
	if l.export() != want || len(l.numbers(l.column(want, "fdb1", "p_value"))) != 120 {
		t.Error("the kills have changed the export")
	}
}

func TestACallThatHangsEndsAtTheLimit(t *testing.T) {
	l := codeLab(t, ownR+"methods: [mine]", "mine.R", "statistic <- function(x, p) repeat Sys.sleep(1)")
	check := l.with("COINTGRID_CALL_LIMIT=200ms", "coordinator", "check", "study.yaml", allow)
	l.says(check.Expect(cli.ExitUsage).Stderr(), "no answer within the limit of 200ms")
}

func TestAReplicationThatCrashesLeavesTheRunUnfinished(t *testing.T) {
	l := codeLab(t, ownR+"replications: 20\nmethods: [mine]", "mine.R", "statistic <- function(x, p) x[1]")
	l.run(allow, "--threads=1", "--store=calm.db").Expect(0)
	fatal := l.column(l.coordinator("export", "calm.db").Expect(0).Stdout(), "mine", "value")[17]
	l.put("mine.R", "statistic <- function(x, p) if (abs(x[1] - "+fatal+") < 1e-9) quit(status = 9) else x[1]")
	l.says(l.run(allow, "--threads=1").Expect(cli.ExitUnfinished).Stderr(), "ended without an answer")
	export := l.export()
	stored := l.column(export, "mine", "replication")
	if len(l.numbers(l.column(export, "mine", "value"))) < 17 || slices.Contains(stored, "18") {
		t.Errorf("the replications before the 18th must be stored, and that one not even as a failure:\n%s", export)
	}
}

func TestTheExamplesInRAndPythonRun(t *testing.T) {
	l := codeLab(t, "")
	for _, name := range []string{"r-process", "python-statistic"} {
		l.coordinator("new", name+".yaml", "--from=examples/"+name).Expect(0)
		run := l.coordinator("run", name+".yaml", allow, "--replications=4", "--threads=1").Expect(0)
		if strings.Contains(run.Stdout()+run.Stderr(), "Warning") || strings.Contains(run.Stdout(), "failed") {
			t.Errorf("%s:\n%s%s", name, run.Stderr(), run.Stdout())
		}
	}
}

// BenchmarkOverheadOfR sets a run against a plain R loop over the same function, which is tuned to take 200 µs.
// Both are processor time, with the interpreter's, less that of a run of two replications.
func BenchmarkOverheadOfR(b *testing.B) {
	const replications = 20_000
	l := newLab(b, strings.Replace(ownR, "observations: 50", "observations: 100", 1)+"methods: [mine]")
	cpu := func(p *Process) time.Duration {
		state := p.Expect(0).Wait()
		return state.UserTime() + state.SystemTime()
	}
	plain := func(n int) time.Duration {
		const loop = `source("mine.R"); x <- cbind(x = rnorm(100), y = rnorm(100)); out <- numeric(%d)
			for (i in seq_along(out)) out[i] <- statistic(x, list())`
		l.put("loop.R", fmt.Sprintf(loop, n))
		return cpu(Start(b, l.dir, "Rscript", "loop.R"))
	}
	runs := 0
	ours := func(n int) time.Duration {
		runs++
		return cpu(l.run(allow, "--threads=1", fmt.Sprint("--replications=", n), fmt.Sprintf("--store=%d.db", runs)))
	}
	each := func(run func(int) time.Duration) float64 {
		return float64((run(replications+2) - run(2)).Microseconds()) / replications
	}
	define := func(regressions float64) {
		l.put("mine.R", fmt.Sprintf(`statistic <- function(x, parameters) {
			for (i in 1:%.0f) e <- .lm.fit(cbind(1, x[, 2]), x[, 1])$residuals
			sum(diff(e)^2) / sum(e^2)
		}`, regressions))
	}
	define(10)
	define(10 * 200 / each(plain))
	var loop, run float64
	for b.Loop() {
		loop += each(plain)
		run += each(ours)
	}
	b.ReportMetric(loop/float64(b.N), "µs/call")
	b.ReportMetric(100*(run/loop-1), "%overhead")
}
