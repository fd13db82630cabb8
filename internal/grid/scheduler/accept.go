package scheduler

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Answer is what a worker computed for a lease: its first Count replications.
type Answer struct {
	Lease uint64
	Count int64
	// Elapsed is the time that they took. Bytes is the size of their columns and
	// failures, and SummaryBytes that of their summaries.
	Elapsed             time.Duration
	Bytes, SummaryBytes int64
	// Whole marks an answer that cannot be cut, as a summary cannot.
	Whole bool
	// Broken says that the worker could not go on, so that the rest of the shard counts as lost.
	Broken bool
}

// Acceptance is what became of an answer.
type Acceptance struct {
	// Fresh is the part that is the first answer for its replications, and so must be stored.
	Fresh plan.Range
	// Raced says that another worker may still answer for the same replications.
	Raced bool
}

// ErrUnleased occurs when an answer is not for a leading part of an unanswered lease of its worker.
var ErrUnleased = errors.New("the result is for replications that were not leased")

// Accept ends a lease. An error changes nothing.
func (s *Scheduler) Accept(w *Worker, a Answer) (Acceptance, error) {
	i := w.find(a.Lease)
	if i < 0 || a.Count < 0 || a.Count > w.leases[i].Count {
		return Acceptance{}, ErrUnleased
	}
	l := w.leases[i]
	sh := l.shard
	w.leases = slices.Delete(w.leases, i, i+1)
	sh.release(l)
	if l.ordered {
		return Acceptance{}, nil
	}

	fresh := plan.Range{First: sh.First, Count: max(0, min(l.First+a.Count-sh.First, sh.Count))}
	if a.Whole && l.First != sh.First {
		fresh.Count = 0
	}
	sh.Range = after(sh.Range, fresh.Count)
	s.count(sh.job, -fresh.Count)
	s.measure(sh.job, a)
	switch {
	case a.Broken && sh.Count > 0:
		if fresh.Count > 0 {
			sh.losses = 0 // Earlier losses were for the replications that have now been computed.
		}
		s.lose(sh)
		s.abandonGivenUp()
	case l.Limit > 0 && sh.Count > 0 && sh.losses == 0 && len(sh.leases) == 0 && !sh.queued && !sh.job.givenUp:
		s.uncut(sh)
	default:
		s.requeue(sh, &s.returned)
	}
	if sh.job.estimate.tentative() || sh.job.isWarmingUp() {
		s.hasten(sh.job)
	}
	return Acceptance{Fresh: fresh, Raced: len(sh.leases) > 0}, nil
}

// uncut returns what a time limit has left of a shard to its job, where it waits for the job's turn.
func (s *Scheduler) uncut(sh *shard) {
	j := sh.job
	i, _ := slices.BinarySearchFunc(j.uncut, sh.First, func(r plan.Range, first int64) int {
		return cmp.Compare(r.First, first)
	})
	if i < len(j.uncut) && j.uncut[i].First == sh.End() {
		j.uncut[i] = plan.Range{First: sh.First, Count: sh.Count + j.uncut[i].Count}
	} else {
		j.uncut = slices.Insert(j.uncut, i, sh.Range)
	}
	sh.Count = 0
	s.rotate(j)
}
