package grid

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	// Audits must not keep the referee from trials, or take the coordinator's
	// core. So it takes few and short ones, and rests restFactor times as long.
	maxSpotChecks    = 8
	longestSpotCheck = 10 * time.Second
	restFactor       = 9
)

// hearingKind says why answers come before the referee.
type hearingKind int

const (
	proof     hearingKind = iota // a trial
	dispute                      // two answers that differ
	spotCheck                    // an audit
)

// hearing is one or two answers for a shard, to be compared with the coordinator's own.
type hearing struct {
	kind   hearingKind
	claims []*claim
}

// referee is the dispatcher's state for hearings. A majority of workers could not
// decide them, since a whole cluster usually runs the same wrong build. The referee
// computes only what a worker has survived, or one replication more.
type referee struct {
	// docket holds the hearing in progress, and those that wait.
	docket   []hearing
	summons  signal
	restEnds time.Time
	// excused is set once the log says that the coordinator cannot compute some job.
	excused bool
}

// summon puts a hearing on the docket, ahead of the spot checks that wait.
func (d *Dispatcher) summon(h hearing) {
	place := len(d.docket)
	for h.kind != spotCheck && place > 1 && d.docket[place-1].kind == spotCheck {
		place--
	}
	d.docket = slices.Insert(d.docket, place, h)
	d.summons.raise()
}

func (d *Dispatcher) inDispute() bool {
	return slices.ContainsFunc(d.docket, func(h hearing) bool { return h.kind == dispute })
}

func (d *Dispatcher) rested() bool { return len(d.docket) == 0 && time.Now().After(d.restEnds) }

// spotCheck has the referee audit a shard, and reports whether it will.
func (d *Dispatcher) spotCheck(c *claim) bool {
	if c.session.name == LocalWorker || c.Elapsed > longestSpotCheck || len(d.docket) >= maxSpotChecks {
		return false
	}
	d.restEnds = time.Now().Add((1 + restFactor) * c.Elapsed)
	d.summon(hearing{kind: spotCheck, claims: []*claim{c}})
	return true
}

// arbitrate works through the docket until ctx is done.
func (d *Dispatcher) arbitrate(ctx context.Context) {
	j := judge{thread: compute.Thread{Engine: d.config.Engine}, known: map[shard]*ruling{}}
	defer j.thread.Close()
	for ctx.Err() == nil {
		h, job, found := d.nextHearing()
		if !found {
			select {
			case <-ctx.Done():
			case <-d.summons:
			}
			continue
		}
		faults, err := j.hear(ctx, job, h)
		if ctx.Err() == nil {
			d.rule(h, faults, err)
		}
	}
}

func (d *Dispatcher) nextHearing() (h hearing, job Job, found bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.docket) == 0 {
		return hearing{}, Job{}, false
	}
	return d.docket[0], d.jobs[d.docket[0].claims[0].job], true
}

// rule acts on what the judge has found wrong with each claim.
func (d *Dispatcher) rule(h hearing, faults []string, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if errors.Is(err, errUnrepeatable) || err != nil && h.kind == dispute {
		// Nobody can say who is right, so nobody's answers stay.
		for _, c := range h.claims {
			d.convict(c.session.author, fmt.Sprintf("its answers cannot be confirmed: %v", err))
		}
		d.failLocked(fmt.Errorf("cannot check worker %s: %w", h.claims[0].session.name, err))
	} else if err != nil && !d.excused {
		d.excused = true
		d.config.Log.Warn("the coordinator cannot compute what it checks workers on, so they check only each other",
			"cause", err)
	}
	for i, fault := range faults {
		c := h.claims[i]
		if fault == "" {
			continue
		}
		d.convict(c.session.author, fault+"; "+compareBuilds(c.session.author.Build))
		if h.kind != proof {
			d.setPrecedent(c.shard)
		}
	}
	switch h.kind {
	case proof:
		d.passTrial(h.claims[0].session)
	case spotCheck:
		d.totals.Repeated++
	case dispute:
	}
	d.docket = slices.Delete(d.docket, 0, 1)
	d.changed.raise()
}

// dismissDisputes convicts both sides of the disputes that a run ends without deciding.
func (d *Dispatcher) dismissDisputes() {
	for _, h := range d.docket {
		if h.kind == dispute {
			for _, c := range h.claims {
				d.convict(c.session.author, "it disagrees with another worker, and the run ended undecided")
			}
		}
	}
}

var errUnrepeatable = errors.New("the coordinator computed a shard twice, with different results; " +
	"either the method has random numbers or state of its own, or this host is faulty")

// judge computes the right answers. One goroutine owns it.
type judge struct {
	thread compute.Thread
	// known holds the answers to trials, which all workers share.
	known map[shard]*ruling
}

type ruling struct {
	blocks []plan.Block
	// confirmed is set once a second computation has given the same.
	confirmed bool
}

// hear says what is wrong with each claim, or "".
func (j *judge) hear(ctx context.Context, job Job, h hearing) (faults []string, err error) {
	first := h.claims[0]
	if h.kind == proof && first.Fault != "" {
		beyond := shard{job: first.job, Range: plan.Range{First: first.First, Count: first.Count + 1}}
		if _, err := j.compute(ctx, job, beyond); err != nil {
			return nil, err
		}
		return []string{fmt.Sprintf("%s of %s, which the coordinator can compute", first.Fault, job.Label)}, nil
	}
	right := j.known[first.shard]
	if right == nil {
		right = new(ruling)
		right.blocks, err = j.compute(ctx, job, first.shard)
		if err != nil {
			return nil, err
		}
	}
	faults = make([]string, len(h.claims))
	for i, c := range h.claims {
		what := difference(job, c.unpacked(), right.blocks)
		if what == "" {
			continue
		}
		if err := j.confirm(ctx, job, first.shard, right); err != nil {
			return nil, err
		}
		faults[i] = "the worker's numbers differ from the coordinator's: " + what
	}
	if h.kind == proof || right.confirmed {
		j.known[first.shard] = right
	}
	return faults, nil
}

// confirm computes a shard once more, with a new runner, before anyone is convicted on it.
func (j *judge) confirm(ctx context.Context, job Job, s shard, right *ruling) error {
	if right.confirmed {
		return nil
	}
	j.thread.Close()
	again, err := j.compute(ctx, job, s)
	if err != nil {
		return err
	}
	what := difference(job, again, right.blocks)
	if what != "" {
		return fmt.Errorf("%w: %s", errUnrepeatable, what)
	}
	right.confirmed = true
	return nil
}

func (j *judge) compute(ctx context.Context, job Job, s shard) ([]plan.Block, error) {
	order := compute.Order{Range: s.Range, Form: job.fullForm()}
	answer, err := j.thread.Compute(ctx, job.forThread(s.job, true), order)
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case answer.Fault != "":
		return nil, fmt.Errorf("%s of %s", answer.Fault, job.Label)
	}
	job.reduce(answer.Blocks)
	return answer.Blocks, nil
}

// difference describes the first place in which two answers for one shard differ, or is "".
func difference(job Job, one, other []plan.Block) string {
	for i, a := range one {
		b, name := other[i], job.Outputs[i].Name
		for k, column := range a.Columns {
			for n, x := range column {
				y := b.Columns[k][n]
				if math.Float64bits(x) != math.Float64bits(y) && (!math.IsNaN(x) || !math.IsNaN(y)) {
					return fmt.Sprintf("%s gives %s against %s in replication %d of %s",
						name, outcomeText(x), outcomeText(y), a.First+int64(n), job.Label)
				}
			}
		}
		summariesDiffer := a.Summary != nil && b.Summary != nil && !bytes.Equal(a.Summary, b.Summary)
		// Reasons may hold a host's paths or a release's wording, so only the failing is compared.
		sameFailures := slices.EqualFunc(a.Failures, b.Failures, func(f, g plan.Failure) bool {
			return f.Replication == g.Replication
		})
		if summariesDiffer || !sameFailures {
			return fmt.Sprintf("%s gives another summary of replications %d to %d of %s",
				name, a.First, a.End()-1, job.Label)
		}
	}
	return ""
}

func outcomeText(x float64) string {
	if math.IsNaN(x) {
		return "a failure"
	}
	return fmt.Sprint(x)
}
