package scheduler

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// A preempted worker looks like one that its shard killed. So a shard that lost
// its worker waits until the other work is handed out, where preemption has no
// reason to meet it again. After suspectLosses it is the only suspect in its
// worker, and after MaxLosses it is abandoned.
const (
	suspectLosses = 2
	MaxLosses     = 6
)

func (sh *shard) suspect() bool { return sh.losses >= suspectLosses && sh.Count > 0 }

// Abandoned is a range that is left unfinished because its workers kept vanishing.
type Abandoned struct {
	Job int
	plan.Range
}

// Abandoned lists what has been given up so far, in that order.
func (s *Scheduler) Abandoned() []Abandoned { return s.abandoned }

// Leave removes a worker and frees its shards. Unless Drain announced it, the
// worker counts as a loss against each of them.
func (s *Scheduler) Leave(w *Worker) {
	vanished := !w.leaving
	s.Drain(w)
	s.workers = slices.DeleteFunc(s.workers, func(other *Worker) bool { return other == w })
	for _, l := range w.leases {
		l.shard.release(l)
		if vanished && l.shard.Count > 0 {
			s.lose(l.shard)
		} else {
			s.requeue(l.shard, &s.returned)
		}
	}
	w.leases = nil
	s.abandonGivenUp()
}

// lose counts a loss against a shard, which is tried again or abandoned.
func (s *Scheduler) lose(sh *shard) {
	j := sh.job
	sh.losses++
	j.doubted = !j.estimate.measured()
	if sh.losses < MaxLosses || !sh.unattended() {
		s.requeue(sh, &s.lost)
		return
	}
	s.abandon(sh)
	if j.doubted {
		// No worker has ever survived this job: spare the others.
		j.givenUp = true
		for _, r := range j.uncut {
			s.abandon(&shard{job: j, Range: r})
		}
		j.uncut = nil
	}
}

// abandonGivenUp abandons the waiting shards of the jobs that were given up.
func (s *Scheduler) abandonGivenUp() {
	if !slices.ContainsFunc(s.abandoned, func(a Abandoned) bool { return s.jobs[a.Job].givenUp }) {
		return
	}
	for _, sh := range slices.Concat(s.returned, s.lost) {
		if sh.job.givenUp && sh.unattended() {
			s.abandon(sh)
		}
	}
}

func (s *Scheduler) abandon(sh *shard) {
	s.abandoned = append(s.abandoned, Abandoned{Job: sh.job.index, Range: sh.Range})
	s.count(sh.job, -sh.Count)
	sh.Count = 0
}
