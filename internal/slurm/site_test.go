package slurm

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// site stands in for what the test cluster cannot show: wrappers, several
// clusters and timeouts. Each command logs its call, and then runs its shell
// text with $n counting the calls. The tests with a real Slurm are in scenarios_test.go.
func site(t *testing.T, commands map[string]string) (s Study, calls func(name string) []string) {
	dir := t.TempDir()
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		script := "#!/bin/sh\necho \"$*\" >>\"$0.calls\"; n=$(($(wc -l <\"$0.calls\")))\n" + commands[name] + "\n"
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(script), 0o755))
	}
	t.Setenv("PATH", dir+":/usr/bin:/bin")
	s = Study{Store: filepath.Join(dir, "study.db")}
	t.Setenv("COORDINATOR", s.jobName(coordinator))
	t.Setenv("WORKER", s.jobName(worker))
	return s, func(name string) []string {
		text, _ := os.ReadFile(filepath.Join(dir, name+".calls")) // no file, no calls
		return strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' })
	}
}

func ready(bool) error { return nil }

func TestJobIdsAreFoundInWhatSitesPrint(t *testing.T) {
	for sbatch, cluster := range map[string]string{
		`echo 4$n`: "",
		`echo "Balance: 17"; echo 4$n; echo "sbatch: 3 hints" >&2`: "",
		`echo "4$n;east"`: "--clusters=east ",
		`echo "Submitted batch job 4$n on cluster east"`: "--clusters=east ",
	} {
		s, calls := site(t, map[string]string{"sbatch": sbatch,
			"scontrol": "echo 'MaxArraySize   = 1001'; echo 'SchedulerParameters = a,max_array_tasks=3'"})
		receipt, err := s.Submit(t.Context(), request(), ready, io.Discard)
		if err != nil || receipt.Coordinator != "41" || !slices.Equal(receipt.Workers, []string{"42", "43"}) {
			t.Errorf("%s: %+v, %v", sbatch, receipt, err)
		}
		_, err = s.Cancel(t.Context())
		must(t, err)
		got := calls("scancel")
		if len(got) != 2 || !strings.HasPrefix(got[0], cluster+"--user=") {
			t.Errorf("%s: scancel got %q", sbatch, got)
		}
	}
}

func TestAFailedSubmitWithdrawsItsOwnJobsAndNoOthers(t *testing.T) {
	// The second submit's sbatch times out, but has queued job 44.
	s, calls := site(t, map[string]string{
		"sbatch": `[ $n -lt 4 ] || { echo "Socket timed out" >&2; exit 1; }; echo 4$n`,
		"squeue": `echo "41|$COORDINATOR|RUNNING|9:00|None"; echo "42|$WORKER|RUNNING|9:00|None"
			[ $n -lt 3 ] || echo "44|$WORKER|PENDING|9:00|None"`,
	})
	r := request()
	_, err := s.Submit(t.Context(), r, ready, io.Discard)
	must(t, err)
	r.Workers = 2000
	_, err = s.Submit(t.Context(), r, ready, io.Discard)
	got := calls("scancel")
	if err == nil || !strings.Contains(err.Error(), "Socket timed out") || !slices.Equal(got, []string{"44 43"}) {
		t.Errorf("%v; scancel got %q", err, got)
	}
	r.Definition = []byte("another")
	_, err = s.Submit(t.Context(), r, ready, io.Discard)
	if !errors.Is(err, ErrOtherDefinition) || len(calls("sbatch")) != 4 {
		t.Errorf("another definition: %v", err)
	}
}

func TestJobsThatCannotBeWithdrawnAreNamed(t *testing.T) {
	s, _ := site(t, map[string]string{"sbatch": `[ $n = 1 ] && echo 41 || echo welcome`, "scancel": "exit 1"})
	_, err := s.Submit(t.Context(), request(), ready, io.Discard)
	if err == nil || !strings.Contains(err.Error(), "jobs 41 are left") {
		t.Error(err)
	}
}

func TestWithoutSlurmNothingIsWritten(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	s := Study{Store: filepath.Join(t.TempDir(), "study.db")}
	_, err := s.Submit(t.Context(), request(), ready, io.Discard)
	if !errors.Is(err, ErrNoSlurm) || s.Submitted() {
		t.Error(err)
	}
}
