package coordinate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/plan"
)

var methods = []gridtest.Method{{Key: 1}, {Key: 2, FailEvery: 7}}

// messages is a log that a test may read while it is written.
type messages struct {
	sync.Mutex
	text bytes.Buffer
}

func (m *messages) Write(line []byte) (int, error) {
	m.Lock()
	defer m.Unlock()
	return m.text.Write(line)
}

func (m *messages) String() string {
	m.Lock()
	defer m.Unlock()
	return m.text.String()
}

func local(t testing.TB) Options {
	path := filepath.Join(t.TempDir(), "study.db")
	return Options{Store: path, Engine: gridtest.Engine{}, Threads: 1, Messages: &messages{}}
}

func remote(t testing.TB) Options {
	o := local(t)
	o.Threads, o.Listen = 0, "127.0.0.1:0"
	return o
}

// background runs f, and returns a function that waits for its error.
func background(t testing.TB, f func(context.Context) error) (wait func() error, cancel func()) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	done := make(chan error, 1)
	go func() { done <- f(ctx) }()
	wait = sync.OnceValue(func() error { return <-done })
	t.Cleanup(func() { cancel(); _ = wait() })
	return wait, cancel
}

func start(t testing.TB, p *plan.Plan, o Options) (wait func() error, cancel func()) {
	return background(t, func(ctx context.Context) error {
		_, err := Run(ctx, p, o)
		return err
	})
}

func startWorker(t testing.TB, o Options, name string, engine gridtest.Engine) (wait func() error, cancel func()) {
	return background(t, func(ctx context.Context) error {
		return worker.Run(ctx, worker.Config{
			Locate: func() (join.File, error) { return join.Read(o.joinFiles()[0]) },
			Engine: engine, Name: name, Threads: 1, Patience: time.Minute, Log: hclog.NewNullLogger(),
		})
	})
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got error %v, want one with %q", err, text)
	}
}

func verify(t testing.TB, p *plan.Plan, o Options) {
	t.Helper()
	results, err := OpenResults(o.Store)
	must(t, err)
	gridtest.Verify(t, p, results)
	must(t, results.Close())
}

func complete(t testing.TB, p *plan.Plan, o Options) {
	t.Helper()
	_, err := Run(t.Context(), p, o)
	must(t, err)
	verify(t, p, o)
}

func statusOf(t testing.TB, o Options) *Status {
	t.Helper()
	status, err := ReadStatus(o.Store, 0)
	must(t, err)
	return status
}

// stallAt is an engine that stops ahead of a replication until it is interrupted.
func stallAt(replication int64) (engine gridtest.Engine, reached <-chan struct{}) {
	c := make(chan struct{})
	once := sync.OnceFunc(func() { close(c) })
	return gridtest.Engine{Before: func(ctx context.Context, n int64) {
		if n == replication {
			once()
			<-ctx.Done()
		}
	}}, c
}

func TestAnyThreadsAndShardSizeStoreTheSame(t *testing.T) {
	p := gridtest.Plan(methods, 300, 1, 77)
	for _, threads := range []int{1, 3} {
		for _, size := range []int64{0, 1, 13, 1e6} {
			o := local(t)
			o.Threads, o.Scheduling.ShardSize = threads, size
			complete(t, p, o)
			for _, litter := range []string{JoinFile(o.Store), snapshotFile(o.Store)} {
				if _, err := os.Stat(litter); err == nil {
					t.Errorf("a finished local run left %s", litter)
				}
			}
		}
	}
}

func TestOnlyWhatIsNewIsComputed(t *testing.T) {
	var computed atomic.Int64
	o := local(t)
	o.Engine = gridtest.Engine{Before: func(context.Context, int64) { computed.Add(1) }}
	for _, step := range []struct {
		name string
		plan *plan.Plan
		want int64
	}{
		{"first", gridtest.Plan(methods[:1], 100), 100},
		{"again", gridtest.Plan(methods[:1], 100), 0},
		{"fewer", gridtest.Plan(methods[:1], 40), 0},
		{"more replications", gridtest.Plan(methods[:1], 150), 50},
		{"another cell", gridtest.Plan(methods[:1], 150, 20), 20},
		{"another method and more replications", gridtest.Plan(methods, 160, 20), 180},
	} {
		complete(t, step.plan, o)
		got := computed.Swap(0)
		if got != step.want {
			t.Errorf("%s: %d samples, want %d", step.name, got, step.want)
		}
	}
	earlier, err := ReadStatus(o.Store, 1)
	if err != nil || earlier.Planned != 100 || len(earlier.Runs) != 5 {
		t.Errorf("run 1 is %+v, %v", earlier, err)
	}
	_, err = ReadStatus(o.Store, 6)
	wantError(t, err, "no run 6")
}

func TestInterruptKeepsPartOfAShardAndResumes(t *testing.T) {
	p, o := gridtest.Plan(methods, 500), local(t)
	engine, reached := stallAt(124)
	o.Engine, o.Scheduling.ShardSize = engine, 100
	wait, interrupt := start(t, p, o)
	<-reached
	interrupt()
	wantError(t, wait(), "interrupted, unfinished at 123 of 500")
	var text strings.Builder
	must(t, statusOf(t, o).Print(&text))
	wanted := []string{"unfinished (interrupted)", "123 of 500 replications (24.6%)", "17      m2      singular."}
	for _, want := range wanted {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the status lacks %q:\n%s", want, &text)
		}
	}
	o.Engine = gridtest.Engine{}
	complete(t, p, o)
}

func TestOthersReadAndStopALiveRun(t *testing.T) {
	p, o := gridtest.Plan(methods, 500), remote(t)
	o.Scheduling.ShardSize, o.JoinFile = 100, filepath.Join(t.TempDir(), "join")
	engine, reached := stallAt(250)
	waitWorker, _ := startWorker(t, o, "node7", engine)
	wait, _ := start(t, p, o)
	<-reached
	endtoend.Eventually(t, "two shards are stored", func() bool { return statusOf(t, o).Done == 200 })
	s := statusOf(t, o)
	workers := s.Activity.Workers
	if s.State != Running || len(workers) != 1 || workers[0].Name != "node7" || s.Failures[0].Count != 200/7 {
		t.Errorf("the live status is %+v", s)
	}
	info, err := os.Stat(o.JoinFile)
	if err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the join file is %v, %v", info, err)
	}
	_, err = Run(t.Context(), p, o)
	if !errors.Is(err, store.ErrBusy) {
		t.Errorf("a second coordinator got %v", err)
	}

	results, err := OpenResults(o.Store)
	must(t, err)
	gridtest.Verify(t, gridtest.Plan(methods, 200), results)
	got, err := results.Plan(1)
	if err != nil || fmt.Sprint(got.Cells) != fmt.Sprint(p.Cells) {
		t.Errorf("the live plan is %+v, %v", got, err)
	}
	must(t, Stop(o.Store))
	wantError(t, wait(), "cancelled, unfinished at 249 of 500")
	must(t, waitWorker())
	// The reader that was connected goes on from disk.
	gridtest.Verify(t, gridtest.Plan(methods, 249), results)
	must(t, results.Close())
	err = Stop(o.Store)
	if !errors.Is(err, ErrNotRunning) {
		t.Errorf("stopping again: %v", err)
	}
}

func TestWorkerFollowsTheCoordinator(t *testing.T) {
	p, o := gridtest.Plan(methods, 500), remote(t)
	reached := make(chan struct{})
	var stalled atomic.Bool
	waitWorker, _ := startWorker(t, o, "w", gridtest.Engine{Before: func(ctx context.Context, n int64) {
		if n == 100 && stalled.CompareAndSwap(false, true) {
			close(reached)
			<-ctx.Done()
		}
	}})
	wait, interrupt := start(t, p, o)
	<-reached
	interrupt()
	wantError(t, wait(), "interrupted")
	complete(t, p, o)
	must(t, waitWorker())
}

func TestStatusFallsBackToTheSnapshot(t *testing.T) {
	t.Parallel()
	o := remote(t)
	start(t, gridtest.Plan(methods, 500), o)
	endtoend.Eventually(t, "a complaint", func() bool {
		return strings.Contains(fmt.Sprint(o.Messages), "no workers for")
	})
	endtoend.Eventually(t, "a snapshot", func() bool { _, err := readSnapshot(o.Store); return err == nil })
	// With another certificate the coordinator is as good as behind a firewall.
	f, err := join.Read(JoinFile(o.Store))
	must(t, err)
	other, _, err := join.NewIdentity()
	must(t, err)
	f.Certificate = other.Certificate
	must(t, f.Write(JoinFile(o.Store)))
	s := statusOf(t, o)
	if s.State != Running || s.Planned != 500 || !strings.Contains(s.Unreachable, f.Address) {
		t.Errorf("the status is %+v", s)
	}
	_, err = OpenResults(o.Store)
	wantError(t, err, "cannot reach the coordinator at "+f.Address)
}

func TestCoordinatorThatLostItsStoreStops(t *testing.T) {
	t.Parallel()
	o := remote(t)
	wait, _ := start(t, gridtest.Plan(methods, 500), o)
	endtoend.Eventually(t, "a snapshot", func() bool { _, err := readSnapshot(o.Store); return err == nil })
	must(t, os.Remove(o.Store))
	err := wait()
	if !errors.Is(err, store.ErrDeposed) {
		t.Errorf("got %v", err)
	}
	f, err := join.Read(JoinFile(o.Store))
	if err != nil || f.State.Over() {
		t.Errorf("it dismissed the workers of a successor: %v, %v", f.State, err)
	}
}

func TestLocalFaultFailsTheRun(t *testing.T) {
	p, o := gridtest.Plan(methods, 50), local(t)
	o.Engine = gridtest.Engine{Before: func(context.Context, int64) { panic("outside any replication") }}
	_, err := Run(t.Context(), p, o)
	wantError(t, err, "outside any replication")
	s := statusOf(t, o)
	if s.State != join.Failed || s.Done != 0 || !strings.Contains(s.Error, "outside") {
		t.Errorf("the status is %+v", s)
	}
}

func TestWrongOptionsTouchNothing(t *testing.T) {
	precious := filepath.Join(t.TempDir(), "thesis.tex")
	must(t, os.WriteFile(precious, []byte("years of work"), 0o600))
	for want, change := range map[string]func(*Options){
		"--threads":           func(o *Options) { o.Threads = -1 },
		"--listen":            func(o *Options) { o.Listen = "127.0.0.1:99999" },
		"--advertise":         func(o *Options) { o.Advertise = "8080" },
		"there is no folder":  func(o *Options) { o.JoinFile = filepath.Join(precious, "join") },
		"not a join file":     func(o *Options) { o.JoinFile = precious },
		"replace the store":   func(o *Options) { o.JoinFile = o.Store },
		"not a cointgrid sto": func(o *Options) { o.Store = precious },
	} {
		o := remote(t)
		folder := filepath.Dir(o.Store)
		change(&o)
		_, err := Run(t.Context(), gridtest.Plan(methods, 5), o)
		wantError(t, err, want)
		made, _ := os.ReadDir(folder)
		text, _ := os.ReadFile(precious)
		if len(made) > 0 || !slices.Equal(text, []byte("years of work")) {
			t.Errorf("%s: made %v, and left %q", want, made, text)
		}
	}
}
