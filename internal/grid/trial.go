package grid

import (
	"slices"
	"time"
)

const (
	// A new worker is tried on at least minTrials jobs, on one with each of the
	// study's methods, and up to maxTrials on one with each of their definitions.
	minTrials = 4
	maxTrials = 16
	// A trial is the first trialReplications of a job, or as many of them as
	// keep all the trials to about trialTime. A plain worker takes no time limit.
	trialReplications      = 64
	plainTrialReplications = 16
	trialTime              = 2 * time.Second
	// maxTrialDeaths is how many workers may vanish on jobs that none has survived.
	// After that such jobs are left to the scheduler, which knows how to give up.
	maxTrialDeaths = 2
	// maxPrecedents bounds the shards on which workers were convicted and all others are tried.
	maxPrecedents = 8
)

// trial is a shard whose answer is compared with the coordinator's own.
type trial struct {
	shard
	limit time.Duration
}

// trials is what new workers are tried on.
type trials struct {
	usual       []trial // nil until it is chosen
	precedents  []trial
	survived    map[int]bool // the jobs that some worker has answered for
	trialDeaths int
}

// beginTrials keeps work from a new worker until it has computed what the coordinator does.
func (d *Dispatcher) beginTrials(s *session) {
	if s.author.proven {
		return
	}
	if d.usual == nil || d.trialDeaths >= maxTrialDeaths {
		d.usual = d.chooseTrials()
	}
	s.trials = slices.Concat(d.usual, d.precedents)
	if s.worker.Plain {
		for i := range d.usual {
			s.trials[i].Count = min(s.trials[i].Count, plainTrialReplications)
		}
	}
	s.unproven = len(s.trials)
	s.author.proven = s.unproven == 0
}

func (d *Dispatcher) chooseTrials() []trial {
	var candidates, chosen []int
	for i, job := range d.jobs {
		if len(job.Missing) > 0 && (d.survived[i] || d.trialDeaths < maxTrialDeaths) {
			candidates = append(candidates, i)
		}
	}
	// The first and the last cell of a grid differ the most.
	for k := range min(minTrials, len(candidates)) {
		chosen = append(chosen, candidates[k*(len(candidates)-1)/max(1, min(minTrials, len(candidates))-1)])
	}
	names, definitions := map[string]bool{}, map[string]bool{}
	for _, i := range slices.Concat(chosen, candidates) {
		job, wanted := d.jobs[i], false
		for k, out := range job.Outputs {
			wanted = wanted || !names[out.Name] || len(chosen) < maxTrials && !definitions[string(job.Methods[k])]
			names[out.Name], definitions[string(job.Methods[k])] = true, true
		}
		if wanted && !slices.Contains(chosen, i) {
			chosen = append(chosen, i)
		}
	}
	list := make([]trial, len(chosen))
	for k, i := range chosen {
		missing := d.jobs[i].Missing[0]
		missing.Count = min(missing.Count, trialReplications)
		list[k].shard = shard{job: i, Range: missing}
		list[k].limit = trialTime / time.Duration(max(len(chosen), 2*minTrials))
	}
	return list
}

func (d *Dispatcher) assignTrials(now time.Time, s *session) {
	for len(s.trials) > 0 && d.scheduler.HasRoom(s.worker) {
		d.order(now, s, s.trials[0], purpose{})
		s.trials = s.trials[1:]
	}
}

// hearTrial brings the answer to a trial before the referee. An empty one was handed in by a worker on its way out.
func (d *Dispatcher) hearTrial(c *claim) {
	if c.Count > 0 || c.Fault != "" {
		d.summon(hearing{kind: proof, claims: []*claim{c}})
	}
}

func (d *Dispatcher) passTrial(s *session) {
	s.unproven--
	if s.unproven == 0 {
		s.author.proven = true
		d.assign(time.Now(), s)
	}
}

// setPrecedent tries every worker on a shard that one got wrong, since others may share its fault.
func (d *Dispatcher) setPrecedent(wrong shard) {
	t := trial{shard: wrong}
	if len(d.precedents) == maxPrecedents || slices.Contains(d.precedents, t) {
		return
	}
	d.precedents = append(d.precedents, t)
	for _, s := range d.sessions {
		if s.name != LocalWorker {
			s.trials = append(s.trials, t)
			s.unproven++
		}
	}
}

// noteTrialDeath counts a worker that has vanished on a job that may be what killed it.
func (d *Dispatcher) noteTrialDeath(s *session) {
	for id := range s.checks {
		lease, _ := s.worker.Lease(id)
		if !d.survived[lease.Job] {
			d.trialDeaths++
			return
		}
	}
}
