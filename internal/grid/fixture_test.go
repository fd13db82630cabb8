package grid

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/gridtest"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// coordinator is a dispatcher on loopback, with a real store and one job.
type coordinator struct {
	*testing.T
	*store.Store
	plan       *plan.Plan
	job        Job
	file       join.File
	dispatcher *Dispatcher
	// beforeCommit may delay a commit, or fail it.
	beforeCommit func() error
	wait         func() error
}

func (c *coordinator) Status(int) (json.RawMessage, error) { return json.RawMessage("{}"), nil }
func (c *coordinator) Stop() error                         { return nil }

func (c *coordinator) Commit(records []store.Record) error {
	if c.beforeCommit != nil {
		if err := c.beforeCommit(); err != nil {
			return err
		}
	}
	return c.Store.Commit(records)
}

var twoMethods = []gridtest.Method{{Key: 1}, {Key: 2, FailEvery: 3}}

func serve(t *testing.T, p *plan.Plan, o scheduler.Options, beforeCommit func() error) *coordinator {
	return serveWith(t, gridtest.Engine{}, p, o, beforeCommit)
}

func serveWith(t *testing.T, e plan.Engine, p *plan.Plan, o scheduler.Options, beforeCommit func() error) *coordinator {
	c := newCoordinator(t, p, beforeCommit)
	c.start(Config{Jobs: c.jobsFor([]plan.Range{{First: 1, Count: p.Cells[0].Replications}}), Engine: e, Scheduling: o})
	return c
}

func newCoordinator(t *testing.T, p *plan.Plan, beforeCommit func() error) *coordinator {
	c := &coordinator{T: t, plan: p, beforeCommit: beforeCommit, job: NewJob(p, p.Cells[0])}
	var err error
	c.Store, err = store.Open(filepath.Join(t.TempDir(), "study.db"))
	c.must(err)
	_, err = c.Begin(p)
	c.must(err)
	for _, m := range p.Cells[0].Methods {
		c.job.Include(p, m)
	}
	return c
}

func (c *coordinator) jobsFor(missing []plan.Range) []Job {
	job := c.job
	job.Missing = missing
	return []Job{job}
}

func (c *coordinator) start(config Config) {
	server, err := Listen("127.0.0.1:0", "")
	c.must(err)
	config.Store, config.Log = c, hclog.NewNullLogger()
	config.Redo = func(removed store.Holdings) ([]Job, error) {
		return c.jobsFor(removed[c.job.Outputs[0].Series]), nil
	}
	c.file, c.dispatcher = server.File, NewDispatcher(config)
	server.Serve(c.dispatcher, c)
	c.Cleanup(func() {
		server.Close()
		c.must(c.Close())
	})
	c.wait, _ = c.background(func(ctx context.Context) error {
		defer c.dispatcher.Dismiss("over")
		return c.dispatcher.Run(ctx)
	})
}

func (c *coordinator) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *coordinator) wantError(err error, text string) {
	c.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		c.Errorf("got error %v, want one with %q", err, text)
	}
}

func (c *coordinator) background(f func(context.Context) error) (wait func() error, cancel func()) {
	ctx, cancel := context.WithTimeout(c.Context(), 2*time.Minute)
	done := make(chan error, 1)
	go func() { done <- f(ctx) }()
	wait = sync.OnceValue(func() error { return <-done })
	c.Cleanup(func() { cancel(); _ = wait() })
	return wait, cancel
}

func (c *coordinator) startWorker(engine plan.Engine) (wait func() error, cancel func()) {
	return c.background(func(ctx context.Context) error {
		return worker.Run(ctx, worker.Config{
			Locate: func() (join.File, error) { return c.file, nil },
			Engine: engine, Name: "honest", Threads: 1, Patience: time.Minute, Log: hclog.NewNullLogger(),
		})
	})
}

// finish has a sound worker do the rest, and checks the store.
func (c *coordinator) finish() {
	c.Helper()
	waitWorker, _ := c.startWorker(gridtest.Engine{})
	c.must(c.wait())
	c.must(waitWorker())
	gridtest.Verify(c, c.plan, c.Store)
	p := c.dispatcher.Progress()
	if p.Missing != 0 {
		c.Errorf("%d replications count as missing", p.Missing)
	}
}

// open starts a stream by hand.
func (c *coordinator) open(
	f join.File, first *gridpb.WorkRequest,
) (gridpb.GridService_WorkClient, *gridpb.WorkResponse, error) {
	connection, err := wire.Dial(f, f.Address)
	c.must(err)
	c.Cleanup(func() { _ = connection.Close() })
	stream, err := gridpb.NewGridServiceClient(connection).Work(c.Context())
	if err != nil {
		return nil, nil, err
	}
	_ = stream.Send(first)
	welcome, err := stream.Recv()
	return stream, welcome, err
}

// hello is that of a worker that stands no trial and takes no audit.
func hello(protocol, threads uint32) *gridpb.WorkRequest {
	h := &gridpb.Hello{Protocol: protocol, Threads: threads, Name: LocalWorker, Instance: rand.Uint64()}
	return &gridpb.WorkRequest{Message: &gridpb.WorkRequest_Hello{Hello: h}}
}

// lease joins by hand, and waits for a lease.
func (c *coordinator) lease() (gridpb.GridService_WorkClient, *gridpb.Lease) {
	stream, response, err := c.open(c.file, hello(wire.Protocol, 1))
	for c.must(err); len(response.GetLeases()) == 0; c.must(err) {
		response, err = stream.Recv()
	}
	return stream, response.GetLeases()[0]
}

func (c *coordinator) result(engine gridtest.Engine, l *gridpb.Lease) *gridpb.Result {
	runner, err := engine.Prepare(c.job.Job)
	c.must(err)
	blocks := runner.Run(c.Context(), wire.ToRange(l.GetRange()))
	return &gridpb.Result{Lease: l.GetId(), Blocks: wire.FromBlocks(blocks)}
}

func send(stream gridpb.GridService_WorkClient, result *gridpb.Result) {
	// The next Recv has the error.
	_ = stream.Send(&gridpb.WorkRequest{Message: &gridpb.WorkRequest_Result{Result: result}})
}

// acknowledgement reads until one arrives or the stream ends.
func acknowledgement(stream gridpb.GridService_WorkClient) error {
	for {
		response, err := stream.Recv()
		if err != nil || len(response.GetAcknowledged()) > 0 {
			return err
		}
	}
}
