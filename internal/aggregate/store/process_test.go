package store

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// With this variable set the test binary is a coordinator in miniature. Its
// arguments are a store and a limit on file size, or 0 for none.
const writerVariable = "COINTGRID_TEST_WRITER"

func TestMain(m *testing.M) {
	if os.Getenv(writerVariable) == "" {
		os.Exit(m.Run())
	}
	fmt.Println(writeForever(os.Args[1], os.Args[2]))
}

// writeForever prints the number of outcomes after each commit.
func writeForever(path, limit string) error {
	bytes, _ := strconv.ParseUint(limit, 10, 64)
	if bytes > 0 {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bytes, Max: bytes}); err != nil {
			return err
		}
	}
	s, err := Open(path)
	if err != nil {
		return err
	}
	p := testPlan(1)
	series := seriesOf(p)[0]
	_, err = s.Begin(p)
	for held := s.tallies[series].held(everything); err == nil; {
		if err = s.Commit([]Record{outcomes(series, held+1, 70)}); err == nil {
			held += 70
			fmt.Println(held)
		}
	}
	return errors.Join(err, s.Close())
}

type writer struct {
	*exec.Cmd
	lines *bufio.Scanner
	// acknowledged is the last count that the process printed, and said its other output.
	acknowledged int64
	said         string
}

func startWriter(t *testing.T, path string, limit int) *writer {
	w := &writer{Cmd: exec.CommandContext(t.Context(), os.Args[0], path, strconv.Itoa(limit))}
	w.Env, w.Stderr = append(os.Environ(), writerVariable+"=1"), os.Stderr
	out, err := w.StdoutPipe()
	must(t, errors.Join(err, w.Start()))
	w.lines = bufio.NewScanner(out)
	return w
}

func (w *writer) next() bool {
	if !w.lines.Scan() {
		return false
	}
	n, err := strconv.ParseInt(w.lines.Text(), 10, 64)
	if err == nil {
		w.acknowledged = n
	} else {
		w.said += w.lines.Text()
	}
	return true
}

func (w *writer) finish() {
	for w.next() {
	}
	_ = w.Wait() // a killed process is expected
}

func TestAKilledOwnerLosesNothingThatItAcknowledged(t *testing.T) {
	path, p := tempStore(t), testPlan(1)
	random := rand.New(rand.NewPCG(5, 6))
	for range effort(6, 60) {
		w := startWriter(t, path, 0)
		for range random.IntN(5) {
			w.next()
		}
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		must(t, w.Process.Kill())
		w.finish()
		s := begin(t, path, p)
		held := checkOutcomes(t, s, p)
		if held < w.acknowledged || held%70 != 0 || s.Salvaged() != nil || w.said != "" {
			t.Fatalf("%d outcomes of %d acknowledged; %v; %s", held, w.acknowledged, s.Salvaged(), w.said)
		}
		must(t, s.Close())
	}
}

func TestASuspendedProcessIsDeposedThoughItHoldsItsLocks(t *testing.T) {
	for range effort(2, 20) {
		path, p := tempStore(t), testPlan(1)
		w := startWriter(t, path, 0)
		w.next()
		must(t, w.Process.Signal(syscall.SIGSTOP))
		var status syscall.WaitStatus
		_, err := syscall.Wait4(w.Process.Pid, &status, syscall.WUNTRACED, nil)
		must(t, err)
		records, err := filepath.Glob(filepath.Join(ownerFolder(path), "epoch-*"))
		must(t, err)
		must(t, os.Chtimes(records[0], time.Time{}, time.Now().Add(-2*longAgo)))

		s := begin(t, path, p)
		image := string(contents(t, path))
		must(t, w.Process.Signal(syscall.SIGCONT))
		w.finish()
		held := checkOutcomes(t, s, p)
		if held < w.acknowledged || !strings.Contains(w.said, ErrDeposed.Error()) {
			t.Errorf("%d outcomes of %d acknowledged; the sleeper said %q", held, w.acknowledged, w.said)
		}
		if string(contents(t, path)) != image || s.Check() != nil {
			t.Error("the sleeper changed the store or its owner")
		}
	}
}

func TestAFullDiskLeavesAStoreThatResumes(t *testing.T) {
	path, p := tempStore(t), testPlan(1)
	for _, limit := range []int{1000, 20000, 100000, 150001} {
		w := startWriter(t, path, limit)
		w.finish()
		explained := strings.Contains(w.said, ErrFull.Error()) && strings.Contains(w.said, "make room")
		if !explained || limit >= 100000 && w.acknowledged == 0 {
			t.Errorf("within %d bytes and after %d outcomes: %s", limit, w.acknowledged, w.said)
		}
		s := begin(t, path, p)
		held := checkOutcomes(t, s, p)
		if held != w.acknowledged || s.Salvaged() != nil {
			t.Errorf("%d outcomes of %d acknowledged; %v", held, w.acknowledged, s.Salvaged())
		}
		must(t, s.Close())
	}
}
