package grid

import (
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
)

// Workers are checked in three ways. A new one stands trial (trial.go). Some of
// its shards are audited, by being computed again elsewhere, and two answers to
// one shard are compared (this file). The coordinator's own engine decides who is
// wrong (referee.go).
const (
	// A worker's firstAudit-th shard is audited, then every auditEvery-th, and its last.
	firstAudit = 10
	auditEvery = 50
	// maxRaces bounds the answers that are held for comparison with a copy that may never come.
	maxRaces = 64
	// auditPatience and four times the longest audit are what a finished run waits for its audits.
	auditPatience = 20 * time.Second
)

// author is a worker process, over all its streams.
type author struct {
	store.Author
	name   string
	proven bool
	// shards counts those that it was the first to answer, and last is the latest, unless that is audited.
	shards int
	last   *claim
	// refusal is set once it is known to compute wrongly.
	refusal string
}

// checks is the dispatcher's state for checking workers.
type checks struct {
	authors map[uint64]*author
	// audits wait for a worker other than their author.
	audits []*claim
	// races holds the first answers to shards that other workers are still computing.
	races map[shard]*claim
	// longestAudit is the longest that an audited shard took, and idleSince is when the other work ran out.
	longestAudit time.Duration
	idleSince    time.Time

	trials
	referee
}

// purpose says why a lease is for replications that are not missing.
type purpose struct {
	// audit is the answer to compare with. It is nil for a trial.
	audit *claim
}

// check passes an accepted answer on to whichever check applies.
func (d *Dispatcher) check(lease uint64, c *claim, accepted scheduler.Acceptance) {
	s := c.session
	if c.Count > 0 {
		d.survived[c.job] = true
	}
	why, isCheck := s.checks[lease]
	if isCheck {
		delete(s.checks, lease)
		d.changed.raise()
		switch {
		case why.audit == nil:
			d.hearTrial(c)
		case c.Range == why.audit.Range:
			d.compare(why.audit, c)
		case s.leaving != "":
			d.audit(why.audit)
		}
		return
	}
	first, raced := d.races[c.shard]
	if raced {
		delete(d.races, c.shard)
		d.compare(first, c)
	}
	if accepted.Fresh.Count == 0 {
		return
	}
	if accepted.Raced {
		if len(d.races) == maxRaces {
			clear(d.races)
		}
		d.races[c.shard] = c
	}
	s.author.shards++
	s.author.last = c
	if s.author.shards%auditEvery == firstAudit {
		d.auditLast(s.author, true)
	}
}

// compare brings two answers for one shard before the referee if they differ.
func (d *Dispatcher) compare(first, second *claim) {
	d.totals.Repeated++
	what := difference(d.jobs[first.job], first.unpacked(), second.unpacked())
	if what == "" {
		return
	}
	d.config.Log.Warn("two workers disagree; the coordinator computes the shard to decide",
		"workers", first.session.name+" and "+second.session.name, "on", what)
	d.summon(hearing{kind: dispute, claims: []*claim{first, second}})
}

// auditLast audits an author's latest shard. Workers of one faulty build agree with
// each other, so the referee takes those of the routine audits that it has time for.
func (d *Dispatcher) auditLast(a *author, routine bool) {
	c := a.last
	if c == nil {
		return
	}
	a.last = nil
	d.longestAudit = max(d.longestAudit, c.Elapsed)
	if routine && d.rested() && d.spotCheck(c) {
		return
	}
	d.audit(c)
}

// audit has a shard computed again: by another worker if there is one, else by the referee.
func (d *Dispatcher) audit(c *claim) {
	switch {
	case c.session.author.refusal != "":
	case slices.ContainsFunc(d.sessions, func(s *session) bool { return s.mayAudit(c) }):
		d.audits = append(d.audits, c)
	default:
		d.spotCheck(c)
	}
}

func (s *session) mayAudit(c *claim) bool {
	fit := s.author.proven && s.author.refusal == "" && !s.worker.Plain
	return fit && s.author != c.session.author && s.worker.Active()
}

// assignAudits gives a worker the audits that it may do and has room for.
func (d *Dispatcher) assignAudits(now time.Time, s *session) {
	d.audits = slices.DeleteFunc(d.audits, func(c *claim) bool {
		if !s.mayAudit(c) || !d.scheduler.HasRoom(s.worker) {
			return false
		}
		d.order(now, s, trial{shard: c.shard}, purpose{audit: c})
		return true
	})
}

// order leases replications for the sake of a check.
func (d *Dispatcher) order(now time.Time, s *session, t trial, why purpose) {
	lease := d.scheduler.Order(now, s.worker, t.job, t.Range)
	lease.Limit = t.limit
	s.checks[lease.ID] = why
	d.send(s, lease, d.jobs[t.job].fullForm())
}

// reassignAudits finds others for the audits of a worker that has left or is silent.
func (d *Dispatcher) reassignAudits(s *session) {
	for _, why := range s.checks {
		if why.audit != nil {
			d.audit(why.audit)
		}
	}
	waiting := d.audits
	d.audits = nil
	for _, c := range waiting {
		d.audit(c)
	}
}

// finishChecks is called while there is no other work. It audits every worker's
// last shard, and reports whether the run need wait for no check.
func (d *Dispatcher) finishChecks(now time.Time) bool {
	if d.idleSince.IsZero() {
		d.idleSince = now
		for _, s := range d.sessions {
			d.auditLast(s.author, false)
		}
		d.assignAll(now)
	}
	if d.inDispute() {
		return false
	}
	busy := slices.ContainsFunc(d.sessions, func(s *session) bool {
		return s.author.proven && s.worker.Active() && len(s.checks)+len(s.trials) > 0
	})
	// The trial of a worker that has computed nothing no longer matters.
	heard := !slices.ContainsFunc(d.docket, func(h hearing) bool { return h.claims[0].session.author.shards > 0 })
	if !busy && heard && len(d.audits) == 0 {
		return true
	}
	if now.Sub(d.idleSince) < auditPatience+4*d.longestAudit {
		return false
	}
	d.config.Log.Warn("some shards that were to be computed twice, as a check, took too long and were left")
	return true
}

// convict refuses a worker that computes wrongly. The committer then removes its
// outcomes from the store, schedules them again, and hangs up on it.
func (d *Dispatcher) convict(a *author, reason string) {
	if a.refusal != "" {
		return
	}
	a.refusal, a.last = reason, nil
	d.turnAway(a.name, a.Build, reason)
	for _, s := range d.sessions {
		if s.author == a {
			d.scheduler.Drain(s.worker)
		}
	}
	d.backlog.convicts = append(d.backlog.convicts, a)
	d.unsettled++
	d.urgent.raise()
}
