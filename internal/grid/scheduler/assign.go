package scheduler

import (
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// HasRoom reports whether a worker can take a lease. It holds one for each
// thread, and a few more so that a thread that finishes need not wait for the network.
func (s *Scheduler) HasRoom(w *Worker) bool {
	slots := w.threads
	if s.open > 2*int64(s.threads) {
		slots += (w.threads + 3) / 4
	}
	return w.Active() && len(w.leases) < slots
}

// Assign returns new leases for a worker, as many as it has room for.
func (s *Scheduler) Assign(now time.Time, w *Worker) []Lease {
	var leases []Lease
	for s.HasRoom(w) {
		sh := s.next(now, w)
		if sh == nil {
			break
		}
		l := s.lease(now, w, sh, sh.Range)
		if !sh.job.estimate.measured() && s.options.ShardSize == 0 && sh.Count > 1 {
			l.Limit = firstShardTime
		}
		leases = append(leases, l.Lease)
	}
	return leases
}

// Order leases any replications to a worker, for the caller's own purposes. The
// lease takes the worker's room, and its answer or its loss changes nothing else.
func (s *Scheduler) Order(now time.Time, w *Worker, job int, r plan.Range) Lease {
	l := s.lease(now, w, &shard{job: s.jobs[job]}, r)
	l.ordered = true
	return l.Lease
}

func (s *Scheduler) lease(now time.Time, w *Worker, sh *shard, r plan.Range) *lease {
	s.lastID++
	l := &lease{Lease: Lease{ID: s.lastID, Job: sh.job.index, Range: r}, shard: sh, worker: w, since: now}
	sh.leases = append(sh.leases, l)
	w.leases = append(w.leases, l)
	return l
}

func (s *Scheduler) next(now time.Time, w *Worker) *shard {
	sh := s.dequeue(&s.returned, w)
	if sh == nil {
		sh = s.cut(w)
	}
	if sh == nil {
		sh = s.dequeue(&s.lost, w)
	}
	if sh != nil || len(w.leases) >= w.threads {
		return sh
	}
	return take(&s.overdue, w, func(sh *shard) bool { return s.straggles(now, sh) })
}

// cut makes a shard of the next job's next replications.
func (s *Scheduler) cut(w *Worker) *shard {
	for len(s.rotation) > 0 {
		j := s.rotation[0]
		s.rotation, j.rotating = s.rotation[1:], false
		if j.doubted || len(j.uncut) == 0 {
			continue
		}
		sh := &shard{job: j, Range: s.head(j.uncut[0], s.size(j, w))}
		j.uncut[0] = after(j.uncut[0], sh.Count)
		if j.uncut[0].Count == 0 {
			j.uncut = j.uncut[1:]
		}
		s.rotate(j)
		return sh
	}
	return nil
}

// dequeue takes a shard that needs a worker, cut down to the current size if nobody
// can still answer for the whole.
func (s *Scheduler) dequeue(queue *[]*shard, w *Worker) *shard {
	sh := take(queue, w, func(sh *shard) bool {
		sh.queued = sh.unattended()
		return sh.queued
	})
	if sh == nil {
		return nil
	}
	sh.queued = false
	size := s.size(sh.job, w)
	// Pieces of a shard that may be deadly would each cost their own workers.
	whole := sh.suspect() || sh.losses > 0 && !sh.job.estimate.measured() && !w.Plain
	if size < sh.Count && len(sh.leases) == 0 && !whole {
		s.requeue(&shard{job: sh.job, Range: after(sh.Range, size), losses: sh.losses}, queue)
		sh.Range = plan.Range{First: sh.First, Count: size}
	}
	return sh
}

// take removes from a queue the first shard that is still wanted and that w
// may hold, and the unwanted ones before it.
func take(queue *[]*shard, w *Worker, wanted func(*shard) bool) *shard {
	for i := 0; i < len(*queue); {
		q := *queue
		sh := q[i]
		keep := wanted(sh)
		if keep && !w.mayHold(sh) {
			i++
			continue
		}
		q[i], q[0] = q[0], nil
		*queue = q[1:]
		if keep {
			return sh
		}
	}
	return nil
}

// mayHold keeps a process from racing itself, and from holding two suspects,
// for then its death would not tell which was to blame.
func (w *Worker) mayHold(sh *shard) bool {
	return !slices.ContainsFunc(w.leases, func(l *lease) bool {
		return l.shard == sh || sh.suspect() && l.shard.suspect()
	})
}

// straggles reports whether a shard's latest lease has taken twice as long as
// it should. Each further copy doubles the patience.
func (s *Scheduler) straggles(now time.Time, sh *shard) bool {
	if sh.Count == 0 || sh.queued || len(sh.leases) == 0 {
		return false
	}
	latest := sh.leases[len(sh.leases)-1]
	expected := float64(sh.Count) * sh.job.estimate.cost()
	if latest.Limit > 0 || !sh.job.estimate.measured() {
		expected = max(shardSeconds, sh.job.estimate.cost())
	}
	copies := min(len(sh.leases), 20)
	return now.Sub(latest.since).Seconds() > (expected+0.5)*float64(int(1)<<copies)
}
