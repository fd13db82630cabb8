package grid

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/compute"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// claim is a well-formed answer, with the worker that vouches for it.
type claim struct {
	compute.Answer
	session *session
	shard
}

// shard is a range of one job's replications.
type shard struct {
	job int
	plan.Range
}

// receive checks a result, adds it to the backlog and leases the next shard.
func (d *Dispatcher) receive(s *session, result *gridpb.Result) error {
	d.mu.Lock()
	lease, leased := s.worker.Lease(result.GetLease())
	jobs := d.jobs
	d.mu.Unlock()
	if !leased {
		return status.Errorf(codes.InvalidArgument, "lease %d: %v", result.GetLease(), scheduler.ErrUnleased)
	}
	blocks := wire.ToBlocks(result.GetBlocks())
	if err := admitBlocks(jobs[lease.Job], lease.Range, blocks); err != nil {
		return status.Errorf(codes.InvalidArgument, "malformed result for lease %d: %v", lease.ID, err)
	}
	c := &claim{session: s, shard: shard{job: lease.Job, Range: blocks[0].Range}}
	c.Blocks, c.Fault = blocks, printable(result.GetFault())
	c.Elapsed = max(0, time.Duration(result.GetNanoseconds()))

	d.mu.Lock()
	defer d.mu.Unlock()
	d.awaitRoom(s)
	if d.phase == closed || s.author.refusal != "" {
		return nil
	}
	now := time.Now()
	d.scheduler.Heard(now, s.worker)
	if err := d.accept(lease.ID, c); err != nil {
		return status.Error(codes.InvalidArgument, err.Error())
	}
	d.assign(now, s)
	return nil
}

// accept ends a lease, and passes its answer on to the store and to the checks.
func (d *Dispatcher) accept(lease uint64, c *claim) error {
	s, job := c.session, d.jobs[c.job]
	answer := scheduler.Answer{
		Lease: lease, Count: c.Count, Elapsed: c.Elapsed, Bytes: compute.Size(c.Blocks, true),
		Whole: job.Keep == plan.KeepSummaries, Broken: c.Fault != "",
	}
	for _, b := range c.Blocks {
		answer.SummaryBytes += int64(len(b.Summary))
	}
	accepted, err := d.scheduler.Accept(s.worker, answer)
	if err != nil {
		return err
	}
	if c.Fault != "" {
		d.config.Log.Warn("a worker could not finish a shard; the rest is tried again",
			"worker", s.name, "in", job.Label, "cause", c.Fault)
		d.reportAbandoned()
	}
	if accepted.Fresh.Count > 0 {
		d.backlog.records = appendRecords(d.backlog.records, job, c)
		d.backlog.bytes += answer.Bytes + answer.SummaryBytes
		d.totals.Busy += c.Elapsed.Seconds()
	}
	d.backlog.bytes += recordOverhead * int64(len(c.Blocks))
	d.backlog.receipts = append(d.backlog.receipts, receipt{session: s, lease: lease, fresh: accepted.Fresh.Count})
	s.unacknowledged++
	d.unsettled++
	if d.backlog.bytes >= maxBacklog/2 || d.scheduler.Done() {
		d.urgent.raise()
	}
	if d.phase == handingIn {
		d.changed.raise()
	}
	d.check(lease, c, accepted)
	return nil
}

// appendRecords lists what to store of an answer. The store skips a leading part
// that another worker has answered for.
func appendRecords(records []store.Record, job Job, c *claim) []store.Record {
	author := &c.session.author.Author
	for i, b := range c.Blocks {
		out := job.Outputs[i]
		if b.Columns != nil && b.Summary != nil {
			if b.Count >= aggregate.MinDigested {
				digest := out.Layout.Digest(out.Series)
				records = append(records, store.Record{Series: digest, Block: out.Layout.Summarize(b), Author: author})
			}
			b.Summary = nil
		}
		records = append(records, store.Record{Series: out.Series, Block: b, Author: author})
	}
	return records
}

// admitBlocks refuses what the store would, before it can fail a commit that other workers
// share. Where the study keeps summaries and the worker has sent columns, it summarizes them.
func admitBlocks(job Job, leased plan.Range, blocks []plan.Block) error {
	if len(blocks) != len(job.Outputs) {
		return fmt.Errorf("%d blocks for %d methods", len(blocks), len(job.Outputs))
	}
	for i, b := range blocks {
		if b.First != leased.First || b.Count < 0 || b.Count > leased.Count {
			return scheduler.ErrUnleased
		}
		if b.Range != blocks[0].Range {
			return errors.New("the blocks are for different replications")
		}
		if b.Count == 0 {
			continue
		}
		layout := job.Outputs[i].Layout
		if err := validate(b, layout, job.Keep); err != nil {
			return err
		}
		if job.Keep == plan.KeepSummaries {
			blocks[i] = layout.Summarize(b)
		}
	}
	return nil
}

func validate(b plan.Block, layout aggregate.Layout, keep plan.Keep) error {
	width := layout.Width()
	if b.Summary != nil && keep == plan.KeepSummaries {
		width = 0
	}
	if err := store.Validate(b, width); err != nil {
		return err
	}
	if slices.ContainsFunc(b.Failures, func(f plan.Failure) bool { return len(f.Reason) > plan.MaxReason }) {
		return fmt.Errorf("the reason of a failure is longer than %d bytes", plan.MaxReason)
	}
	if b.Summary != nil {
		return layout.Validate(b)
	}
	return nil
}
