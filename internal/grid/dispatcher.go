package grid

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

const (
	tick = 250 * time.Millisecond
	// handInTime is how long a stopping coordinator waits for partial results.
	handInTime = 3 * time.Second
	// heartbeats is the number that a worker sends in one lease time.
	heartbeats = 6
)

// Job is the work that is missing for some methods of one cell.
type Job struct {
	plan.Job
	// Label names the cell in messages.
	Label string
	// Outputs has one entry for each of the methods.
	Outputs []Output
	// Missing is in ascending order.
	Missing []plan.Range
}

// Output says where a method's outcomes go, and how many columns they have.
type Output struct {
	Series plan.Series
	Width  int
}

// Store is where results go. What Commit has returned from is on disk.
type Store interface {
	Commit([]store.Record) error
	// Check fails if a commit would.
	Check() error
}

// Config is what a Dispatcher works on.
type Config struct {
	Jobs  []Job
	Store Store
	// More, if set, returns work that has become due, such as further replications
	// of a cell. It is called after each commit, from one goroutine, and the run
	// lasts until all that it has returned is stored. It must return no replication twice.
	More func() ([]Job, error)
	// KnownAnswer is that of the engine whose bits the store holds.
	KnownAnswer string
	Scheduling  scheduler.Options
	Log         hclog.Logger
}

type phase int

const (
	leasing   phase = iota
	handingIn       // no more leases go out
	closed          // no more results come in
)

// Dispatcher connects the scheduler to workers' streams, the clock and the store.
type Dispatcher struct {
	config Config
	// changed wakes Run, urgent wakes the committer, and dismissed ends the streams.
	changed, urgent signal
	dismissed       chan struct{}

	mu        sync.Mutex
	jobs      []Job
	scheduler *scheduler.Scheduler
	sessions  []*session
	phase     phase
	failure   error
	dismissal string
	backlog   backlog
	room      *sync.Cond // broadcast when the backlog shrinks or the phase is closed
	unsettled int        // results that are not committed yet, or whose consequences are not known
	totals    Totals
	reported  int // abandoned ranges that have been logged
}

// signal is a wake-up call that is never lost and never blocks.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// NewDispatcher returns a dispatcher that is ready for Server.Serve.
func NewDispatcher(c Config) *Dispatcher {
	c.Scheduling.LeaseTime = cmp.Or(c.Scheduling.LeaseTime, scheduler.DefaultLeaseTime)
	d := &Dispatcher{config: c, changed: newSignal(), urgent: newSignal(), dismissed: make(chan struct{})}
	d.scheduler = scheduler.New(nil, c.Scheduling)
	d.room = sync.NewCond(&d.mu)
	d.add(c.Jobs)
	return d
}

// add schedules more jobs.
func (d *Dispatcher) add(jobs []Job) {
	for _, j := range jobs {
		var bytes int64
		for _, out := range j.Outputs {
			bytes += 8 * int64(out.Width)
		}
		for _, r := range j.Missing {
			d.totals.Missing += r.Count
		}
		d.jobs = append(d.jobs, j)
		d.scheduler.Add(scheduler.Job{Missing: j.Missing, Bytes: bytes})
	}
	if len(jobs) > 0 {
		now := time.Now()
		for _, s := range d.sessions {
			d.assign(now, s)
		}
	}
}

// finished reports whether all work is stored or abandoned, and no more can become due.
func (d *Dispatcher) finished() bool { return d.scheduler.Done() && d.unsettled == 0 }

// Run returns when every replication is stored or abandoned, on a failure, or
// soon after ctx is done, when the workers have handed in what they had. Unless
// the store failed, all that was accepted is then on disk. Call Dismiss next.
func (d *Dispatcher) Run(ctx context.Context) error {
	last := make(chan struct{})
	var committer sync.WaitGroup
	committer.Go(func() { d.commitUntil(last) })

	d.await(ctx, d.finished)
	d.enter(handingIn)
	grace, cancel := context.WithTimeout(context.Background(), handInTime)
	defer cancel()
	d.await(grace, func() bool {
		return d.scheduler.Done() || !slices.ContainsFunc(d.sessions, func(s *session) bool {
			return s.worker.Leases() > 0 && !s.worker.Silent()
		})
	})
	d.enter(closed)
	close(last)
	committer.Wait()

	d.mu.Lock()
	defer d.mu.Unlock()
	return d.failure
}

// await keeps the scheduler's clock until a condition holds, ctx is done or the run fails.
func (d *Dispatcher) await(ctx context.Context, condition func() bool) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		d.mu.Lock()
		over := d.failure != nil || condition()
		d.mu.Unlock()
		if over {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-d.changed:
		case <-ticker.C:
			d.tick()
		}
	}
}

func (d *Dispatcher) tick() {
	d.mu.Lock()
	defer d.mu.Unlock()
	now := time.Now()
	for _, s := range d.sessions {
		if s.heldBack {
			d.scheduler.Heard(now, s.worker) // Its heartbeats are waiting behind its result.
		}
	}
	d.scheduler.Tick(now)
	for _, s := range d.sessions {
		if silent := s.worker.Silent(); silent != s.silent {
			if s.silent = silent; silent {
				d.config.Log.Warn("a worker is silent; its shards go to others", "worker", s.name)
			} else {
				d.config.Log.Info("a silent worker is back", "worker", s.name)
			}
		}
		d.assign(now, s)
	}
}

// assign fills a worker's free threads.
func (d *Dispatcher) assign(now time.Time, s *session) {
	if d.phase != leasing {
		return
	}
	for _, l := range d.scheduler.Assign(now, s.worker) {
		if !s.knows[l.Job] {
			s.knows[l.Job] = true
			job := &gridpb.Job{Id: uint32(l.Job), Process: d.jobs[l.Job].Process}
			for _, m := range d.jobs[l.Job].Methods {
				job.Methods = append(job.Methods, m)
			}
			s.outbox.Jobs = append(s.outbox.Jobs, job)
		}
		s.outbox.Leases = append(s.outbox.Leases, &gridpb.Lease{Id: l.ID, Job: uint32(l.Job), Range: wire.FromRange(l.Range)})
		s.mail.raise()
	}
}

func (d *Dispatcher) enter(p phase) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.phase = p
	d.room.Broadcast()
	for _, s := range d.sessions {
		s.outbox.HandIn = true
		s.mail.raise()
	}
}

// fail ends the run. The first cause stands.
func (d *Dispatcher) fail(err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.failLocked(err)
}

func (d *Dispatcher) failLocked(err error) {
	if d.failure == nil {
		d.failure = err
	}
	d.changed.raise()
}

// Dismiss ends the workers' streams. Given a reason they exit; without one they
// wait for the next coordinator. Call it once, after Run.
func (d *Dispatcher) Dismiss(reason string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.dismissal = reason
	close(d.dismissed)
}
