// Package scheduler decides which worker computes which replications. It is a
// state machine with no goroutine, clock or I/O of its own: the caller passes
// the time, and the same calls always give the same decisions.
//
// Every replication is at all times in exactly one place: uncut, in a shard,
// accepted or abandoned. Only the shards in flight take memory.
package scheduler

import (
	"cmp"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Job is the work that is missing for some methods of one cell.
type Job struct {
	// Missing is in ascending order.
	Missing []plan.Range
	// Bytes is the size of one replication's outcomes.
	Bytes int64
	// Summarized says that workers, unless they are Plain, send summaries in place of those outcomes.
	Summarized bool
}

// Options are the scheduler's settings. Zero selects the default.
type Options struct {
	// ShardSize fixes the replications of a shard, which otherwise follow its cost.
	ShardSize int64
	// LeaseTime is how long a worker may be silent before its leases expire.
	LeaseTime time.Duration
}

// DefaultLeaseTime rides out the stalls of a loaded node or network.
const DefaultLeaseTime = 30 * time.Second

// Lease is one worker's order to compute a range of a job.
type Lease struct {
	ID uint64
	// Job is an index into the jobs, in the order in which they were given.
	Job int
	plan.Range
	// Limit, unless it is 0, asks only for the leading part that takes about that long.
	Limit time.Duration
}

// Scheduler is not safe for concurrent use.
type Scheduler struct {
	options Options
	jobs    []*job
	workers []*Worker
	threads int // of the workers that take leases
	lastID  uint64

	// Work is taken from these queues in this order. An entry may have been
	// overtaken by events, so each is checked when its turn comes.
	returned []*shard // handed back, or held by silent workers only
	rotation []*job   // taking turns keeps an unfinished table evenly filled
	lost     []*shard // last, since they may be what kills workers
	overdue  []*shard // for threads that would otherwise idle

	open      int64   // replications neither accepted nor abandoned
	openCost  float64 // their seconds on one thread, as far as measured
	abandoned []Abandoned
}

type job struct {
	index int
	uncut []plan.Range
	// size counts the replications that it began with, and open those that are left.
	size, open int64
	rotating   bool
	// doubted is set when a worker vanished with this job before any had
	// answered for it. Nothing more is cut until one does.
	doubted    bool
	givenUp    bool
	summarized bool
	estimate   estimate
}

// shard is a range that was cut from a job. Accepted replications leave it at the front.
type shard struct {
	job *job
	plan.Range
	leases []*lease
	losses int
	queued bool // in returned or lost
}

type lease struct {
	Lease
	shard  *shard
	worker *Worker
	since  time.Time
	// ordered marks a lease from Order.
	ordered bool
}

// Worker is the scheduler's record of one worker process.
type Worker struct {
	// Plain marks a worker that sends no summaries and heeds no time limit.
	Plain bool

	threads int
	leases  []*lease
	heard   time.Time
	silent  bool
	leaving bool
}

// Leases counts the worker's unanswered leases.
func (w *Worker) Leases() int { return len(w.leases) }

// Silent reports whether the worker's leases have expired.
func (w *Worker) Silent() bool { return w.silent }

// Lease looks up an unanswered lease, expired or not.
func (w *Worker) Lease(id uint64) (Lease, bool) {
	i := w.find(id)
	if i < 0 {
		return Lease{}, false
	}
	return w.leases[i].Lease, true
}

func (w *Worker) find(id uint64) int {
	return slices.IndexFunc(w.leases, func(l *lease) bool { return l.ID == id })
}

// Active reports whether the worker takes leases.
func (w *Worker) Active() bool { return !w.silent && !w.leaving }

// New returns a scheduler with no workers.
func New(jobs []Job, options Options) *Scheduler {
	options.LeaseTime = cmp.Or(options.LeaseTime, DefaultLeaseTime)
	s := &Scheduler{options: options}
	for _, j := range jobs {
		s.Add(j)
	}
	return s
}

// Add appends a job, at any time.
func (s *Scheduler) Add(given Job) {
	j := &job{index: len(s.jobs), uncut: slices.Clone(given.Missing), summarized: given.Summarized}
	j.estimate.bytes = max(given.Bytes, 1)
	for _, r := range j.uncut {
		s.count(j, r.Count)
	}
	j.size = j.open
	s.jobs = append(s.jobs, j)
	s.rotate(j)
}

// Done reports whether every replication is accepted or abandoned.
func (s *Scheduler) Done() bool { return s.open == 0 }

// Join adds a worker.
func (s *Scheduler) Join(now time.Time, threads int) *Worker {
	w := &Worker{threads: threads, heard: now}
	s.workers = append(s.workers, w)
	s.threads += threads
	return w
}

// Heard renews a worker's leases, expired ones too.
func (s *Scheduler) Heard(now time.Time, w *Worker) {
	w.heard = now
	s.set(w, false, w.leaving)
}

// Overlook leaves a time in which the caller could not listen out of the workers' silence and their shards' age.
func (s *Scheduler) Overlook(now time.Time, pause time.Duration) {
	later := func(t time.Time) time.Time { return t.Add(min(pause, now.Sub(t))) }
	for _, w := range s.workers {
		w.heard = later(w.heard)
		for _, l := range w.leases {
			l.since = later(l.since)
		}
	}
}

// Drain notes that a worker is leaving in good order. It gets no more leases.
func (s *Scheduler) Drain(w *Worker) { s.set(w, w.silent, true) }

func (s *Scheduler) set(w *Worker, silent, leaving bool) {
	if w.Active() {
		s.threads -= w.threads
	}
	w.silent, w.leaving = silent, leaving
	if w.Active() {
		s.threads += w.threads
	}
}

// Tick expires the leases of silent workers and looks for stragglers. Call it
// a few times a second, and then Assign for every worker.
func (s *Scheduler) Tick(now time.Time) {
	s.overdue = nil
	for _, w := range s.workers {
		if !w.silent && now.Sub(w.heard) > s.options.LeaseTime {
			s.set(w, true, w.leaving)
			for _, l := range w.leases {
				s.requeue(l.shard, &s.returned)
			}
		}
		if len(s.rotation) > 0 {
			continue // No thread idles while there is work to cut, so spare the search.
		}
		for _, l := range w.leases {
			if l == l.shard.leases[0] && s.straggles(now, l.shard) {
				s.overdue = append(s.overdue, l.shard)
			}
		}
	}
}

// count changes the number of a job's open replications.
func (s *Scheduler) count(j *job, change int64) {
	j.open += change
	s.open += change
	s.openCost += float64(change) * j.estimate.cost()
}

// requeue puts a shard in a queue if nobody is working on it.
func (s *Scheduler) requeue(sh *shard, queue *[]*shard) {
	if !sh.queued && sh.unattended() {
		sh.queued = true
		*queue = append(*queue, sh)
	}
}

func (s *Scheduler) rotate(j *job) {
	if !j.rotating && len(j.uncut) > 0 {
		j.rotating = true
		s.rotation = append(s.rotation, j)
	}
}

func (sh *shard) unattended() bool {
	return sh.Count > 0 && !slices.ContainsFunc(sh.leases, func(l *lease) bool { return !l.worker.silent })
}

func (sh *shard) release(l *lease) {
	sh.leases = slices.DeleteFunc(sh.leases, func(other *lease) bool { return other == l })
}

// after is r without its first n replications.
func after(r plan.Range, n int64) plan.Range {
	return plan.Range{First: r.First + n, Count: r.Count - n}
}
