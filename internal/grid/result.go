package grid

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/scheduler"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// receive checks a result, adds it to the backlog and leases the next shard.
func (d *Dispatcher) receive(s *session, result *gridpb.Result) error {
	d.mu.Lock()
	lease, leased := s.worker.Lease(result.GetLease())
	jobs := d.jobs
	d.mu.Unlock()
	if !leased {
		return status.Errorf(codes.InvalidArgument, "lease %d: %v", result.GetLease(), scheduler.ErrUnleased)
	}
	job, blocks := jobs[lease.Job], wire.ToBlocks(result.GetBlocks())
	if err := validate(job, lease.Range, blocks); err != nil {
		return status.Errorf(codes.InvalidArgument, "malformed result for lease %d: %v", lease.ID, err)
	}
	answer := scheduler.Answer{
		Lease: lease.ID, Count: blocks[0].Count, Elapsed: time.Duration(result.GetNanoseconds()), Bytes: size(blocks),
		Fingerprint: func(replication int64) uint64 { return fingerprint(blocks, replication) },
	}

	d.mu.Lock()
	defer d.mu.Unlock()
	for d.backlog.full() && d.phase != closed {
		s.heldBack = true
		d.room.Wait()
	}
	s.heldBack = false
	if d.phase == closed {
		return nil
	}
	now := time.Now()
	d.scheduler.Heard(now, s.worker)
	fresh, err := d.scheduler.Accept(s.worker, answer)
	if differ, ok := errors.AsType[scheduler.Disagreement](err); ok {
		err = fmt.Errorf("worker %s and an earlier one disagree on replication %d of %s, so one of them computes wrongly; "+
			"the store holds the earlier answer: find the faulty node, and run the study again in a new store", s.name, differ.Replication, job.Label)
		d.failLocked(err)
	}
	if err != nil {
		return status.Error(codes.InvalidArgument, err.Error())
	}

	if fresh.Count > 0 {
		// The store skips the leading part that another worker has answered for.
		for i, b := range blocks {
			d.backlog.records = append(d.backlog.records, store.Record{Series: job.Outputs[i].Series, Block: b})
		}
		d.backlog.bytes += answer.Bytes
		d.totals.Busy += max(answer.Elapsed, 0).Seconds()
	}
	d.backlog.bytes += recordOverhead * int64(len(blocks))
	d.backlog.receipts = append(d.backlog.receipts, receipt{s, lease.ID, fresh.Count})
	s.unacknowledged++
	d.unsettled++
	if d.backlog.bytes >= maxBacklog/2 || d.scheduler.Done() {
		d.urgent.raise()
	}
	if d.scheduler.Done() || d.phase == handingIn {
		d.changed.raise()
	}
	d.assign(now, s)
	return nil
}

// validate refuses what the store would, before it can fail a commit that other workers share.
func validate(job Job, leased plan.Range, blocks []plan.Block) error {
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
		if err := (store.Record{Block: b}).Validate(job.Outputs[i].Width); err != nil {
			return err
		}
		if slices.ContainsFunc(b.Failures, func(f plan.Failure) bool { return len(f.Reason) > plan.MaxReason }) {
			return fmt.Errorf("the reason of a failure is longer than %d bytes", plan.MaxReason)
		}
	}
	return nil
}

func size(blocks []plan.Block) (bytes int64) {
	const failureOverhead = 24
	for _, b := range blocks {
		bytes += 8 * b.Count * int64(len(b.Columns))
		for _, f := range b.Failures {
			bytes += failureOverhead + int64(len(f.Reason))
		}
	}
	return bytes
}

var fingerprintSeed = maphash.MakeSeed()

// fingerprint digests one replication: the bits of its values, or its reasons of failure.
func fingerprint(blocks []plan.Block, replication int64) uint64 {
	var h maphash.Hash
	h.SetSeed(fingerprintSeed)
	for _, b := range blocks {
		i, failed := slices.BinarySearchFunc(b.Failures, replication, func(f plan.Failure, n int64) int { return cmp.Compare(f.Replication, n) })
		if maphash.WriteComparable(&h, failed); failed {
			maphash.WriteComparable(&h, b.Failures[i].Reason)
			continue
		}
		for _, column := range b.Columns {
			maphash.WriteComparable(&h, math.Float64bits(column[replication-b.First]))
		}
	}
	return h.Sum64()
}
