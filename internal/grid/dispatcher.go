package grid

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

const (
	tick     = 250 * time.Millisecond
	longTick = 4 * tick
	// noticeablePause is half of what makes a worker give up its connection.
	noticeablePause = 10 * time.Second
	// handInTime is how long a stopping coordinator waits for partial results.
	handInTime = 3 * time.Second
	// heartbeats is the number that a worker sends in one lease time.
	heartbeats = 6
)

// Store is where results go. What Commit has returned from is on disk.
type Store interface {
	Commit([]store.Record) error
	// Revoke removes all that some workers have computed, and returns it.
	Revoke([]store.Author) (store.Holdings, error)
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
	// Redo returns the jobs that compute again what a wrong worker had computed.
	Redo func(removed store.Holdings) ([]Job, error)
	// Engine is the one whose bits the store holds. It decides which workers compute rightly.
	Engine     plan.Engine
	Scheduling scheduler.Options
	Log        hclog.Logger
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
	lastTick  time.Time
	failure   error
	dismissal string
	backlog   backlog
	room      *sync.Cond // broadcast when the backlog shrinks or the phase is closed
	unsettled int        // results that are not committed yet, or whose consequences are not known
	totals    Totals
	reported  int // abandoned ranges that have been logged
	refusals  []Refusal
	capacity  capacity
	checks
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
	d.capacity = capacity{files: openFileLimit()}
	d.authors, d.races, d.survived = map[uint64]*author{}, map[shard]*claim{}, map[int]bool{}
	d.summons, d.lastTick = newSignal(), time.Now()
	d.add(c.Jobs)
	return d
}

// add schedules more jobs.
func (d *Dispatcher) add(jobs []Job) {
	for _, j := range jobs {
		for _, r := range j.Missing {
			d.totals.Missing += r.Count
		}
		d.jobs = append(d.jobs, j)
		summarized := j.fullForm() == compute.Summary
		d.scheduler.Add(scheduler.Job{Missing: j.Missing, Bytes: 8 * j.width(), Summarized: summarized})
	}
	if len(jobs) > 0 {
		d.assignAll(time.Now())
	}
}

// finished reports whether all work is stored or abandoned and checked, and no more can become due.
func (d *Dispatcher) finished() bool {
	if !d.scheduler.Done() {
		d.idleSince = time.Time{}
		return false
	}
	return d.unsettled == 0 && d.finishChecks(time.Now())
}

// Run returns when every replication is stored or abandoned, on a failure, or
// soon after ctx is done, when the workers have handed in what they had. Unless
// the store failed, all that was accepted is then on disk. Call Dismiss next.
func (d *Dispatcher) Run(ctx context.Context) error {
	last := make(chan struct{})
	var committer sync.WaitGroup
	committer.Go(func() { d.commitUntil(last) })
	arbitrating, adjourn := context.WithCancel(context.Background())
	var referee sync.WaitGroup
	referee.Go(func() { d.arbitrate(arbitrating) })

	d.await(ctx, d.finished)
	d.enter(handingIn)
	grace, cancel := context.WithTimeout(context.Background(), handInTime)
	defer cancel()
	d.await(grace, func() bool {
		handedIn := d.scheduler.Done() || !slices.ContainsFunc(d.sessions, func(s *session) bool {
			return s.worker.Leases() > 0 && !s.worker.Silent()
		})
		return handedIn && !d.inDispute()
	})
	adjourn()
	referee.Wait()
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
	pause := now.Sub(d.lastTick)
	d.lastTick = now
	if pause > longTick {
		// This process has stood still, and the heartbeats of that time have not been read yet.
		d.scheduler.Overlook(now, pause-tick)
	}
	if pause > noticeablePause {
		d.config.Log.Warn("the coordinator stood still; it may be short of processor time or memory",
			"for", pause.Round(time.Second))
	}
	for _, s := range d.sessions {
		if s.heldBack {
			d.scheduler.Heard(now, s.worker) // Its heartbeats are waiting behind its result.
		}
	}
	d.scheduler.Tick(now)
	for _, s := range d.sessions {
		switch {
		case s.worker.Silent() && !s.silent:
			d.config.Log.Warn("a worker is silent; its shards go to others", "worker", s.name)
			d.reassignAudits(s)
		case !s.worker.Silent() && s.silent:
			d.config.Log.Info("a silent worker is back", "worker", s.name)
		}
		s.silent = s.worker.Silent()
	}
	d.assignAll(now)
}

func (d *Dispatcher) assignAll(now time.Time) {
	for _, s := range d.sessions {
		d.assign(now, s)
	}
}

// assign fills a worker's free threads: with its trials, then with audits, then with missing work.
func (d *Dispatcher) assign(now time.Time, s *session) {
	if d.phase != leasing {
		return
	}
	d.assignTrials(now, s)
	if !s.author.proven {
		return
	}
	d.assignAudits(now, s)
	for _, l := range d.scheduler.Assign(now, s.worker) {
		d.send(s, l, d.jobs[l.Job].form(l.Count))
	}
}

// send puts a lease in a worker's outbox, behind what the worker lacks of its job.
func (d *Dispatcher) send(s *session, l scheduler.Lease, form compute.Form) {
	hasLayouts, known := s.knows[l.Job]
	needsLayouts := form != compute.Columns
	if !known || needsLayouts && !hasLayouts {
		s.knows[l.Job] = needsLayouts
		s.outbox.Jobs = append(s.outbox.Jobs, wire.FromJob(d.jobs[l.Job].forThread(l.Job, needsLayouts)))
	}
	s.outbox.Leases = append(s.outbox.Leases, &gridpb.Lease{
		Id: l.ID, Job: uint32(l.Job), Range: wire.FromRange(l.Range),
		Form: gridpb.Form(form), LimitNanoseconds: int64(l.Limit),
	})
	s.mail.raise()
}

func (d *Dispatcher) enter(p phase) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.phase = p
	if p == closed {
		d.dismissDisputes()
	}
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
