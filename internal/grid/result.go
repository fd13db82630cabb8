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
	// packed has an element for each block, which unless it is nil stands for the block's columns.
	packed  []store.Packed
	session *session
	shard
}

// unpacked returns the blocks with their columns.
func (c *claim) unpacked() []plan.Block {
	blocks := slices.Clone(c.Blocks)
	for i, frames := range c.packed {
		if frames != nil {
			blocks[i].Columns = frames.Columns()
		}
	}
	return blocks
}

// size is about the bytes of the columns and failures.
func (c *claim) size() int64 {
	bytes := compute.Size(c.Blocks, true)
	for _, frame := range slices.Concat(c.packed...) {
		bytes += int64(len(frame))
	}
	return bytes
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
	c, err := readClaim(jobs[lease.Job], lease.Range, result)
	if err != nil {
		return status.Errorf(codes.InvalidArgument, "malformed result for lease %d: %v", lease.ID, err)
	}
	c.session, c.job = s, lease.Job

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
		Lease: lease, Count: c.Count, Elapsed: c.Elapsed, Bytes: c.size(),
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
		if job.Keep != plan.KeepSummaries && b.Summary != nil {
			if b.Count >= aggregate.MinDigested {
				digest := out.Layout.Digest(out.Series)
				records = append(records, store.Record{Series: digest, Block: out.Layout.Summarize(b), Author: author})
			}
			b.Summary = nil
		}
		records = append(records, store.Record{Series: out.Series, Block: b, Packed: c.packed[i], Author: author})
	}
	return records
}

// readClaim refuses what the store would, before it can fail a commit that other workers
// share. Where the study keeps summaries and the worker has sent columns, it summarizes them.
func readClaim(job Job, leased plan.Range, result *gridpb.Result) (*claim, error) {
	c := &claim{Answer: compute.Answer{
		Blocks:  wire.ToBlocks(result.GetBlocks()),
		Elapsed: max(0, time.Duration(result.GetNanoseconds())),
		Fault:   printable(result.GetFault()),
	}}
	if len(c.Blocks) != len(job.Outputs) {
		return nil, fmt.Errorf("%d blocks for %d methods", len(c.Blocks), len(job.Outputs))
	}
	c.Range, c.packed = c.Blocks[0].Range, make([]store.Packed, len(c.Blocks))
	if c.First != leased.First || c.Count < 0 || c.Count > leased.Count {
		return nil, scheduler.ErrUnleased
	}
	for i, out := range job.Outputs {
		b := &c.Blocks[i]
		if b.Range != c.Range {
			return nil, errors.New("the blocks are for different replications")
		}
		if b.Count == 0 {
			continue
		}
		var err error
		frames := store.Packed(result.GetBlocks()[i].GetFrames())
		switch {
		case job.Keep == plan.KeepSummaries && b.Summary != nil:
			err = store.Validate(*b, 0)
		case job.Keep != plan.KeepSummaries && len(frames) > 0:
			c.packed[i], b.Columns = frames, nil
			b.Failures, err = frames.Adopt(out.Series, b.Range, out.Layout.Width())
		default:
			err = store.Validate(*b, out.Layout.Width())
		}
		if err == nil && b.Summary != nil {
			err = out.Layout.Validate(*b)
		}
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(b.Failures, func(f plan.Failure) bool { return len(f.Reason) > plan.MaxReason }) {
			return nil, fmt.Errorf("the reason of a failure is longer than %d bytes", plan.MaxReason)
		}
	}
	job.reduce(c.Blocks)
	return c, nil
}
