package worker

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// maxRunners bounds the prepared jobs, each with its scratch memory, that a thread keeps.
const maxRunners = 8

type task struct {
	lease *gridpb.Lease
	job   plan.Job
}

// answer is a result, or the reason why this worker cannot compute a job at all.
type answer struct {
	result *gridpb.Result
	err    error
}

// thread computes one shard at a time.
type thread struct {
	engine  plan.Engine
	runners map[uint32]plan.Runner
}

func (t *thread) serve(ctx context.Context, queue <-chan task, answers chan<- answer) {
	for task := range queue {
		result, err := t.compute(ctx, task)
		answers <- answer{result, err}
	}
}

func (t *thread) compute(ctx context.Context, task task) (result *gridpb.Result, err error) {
	// A runner makes a panic in a replication that replication's failure. One that
	// gets here belongs to no replication, and so must not become a result.
	defer func() {
		if cause := recover(); cause != nil {
			t.runners = nil
			err = fmt.Errorf("internal error while computing a shard: %v", cause)
		}
	}()
	leased := wire.ToRange(task.lease.GetRange())
	result = &gridpb.Result{Lease: task.lease.GetId()}
	if ctx.Err() != nil {
		result.Blocks = wire.FromBlocks(slices.Repeat([]plan.Block{{Range: plan.Range{First: leased.First}}}, len(task.job.Methods)))
		return result, nil
	}
	runner, err := t.runner(task)
	if err != nil {
		return nil, fmt.Errorf("cannot prepare a cell: %w", err)
	}
	start := time.Now()
	blocks := runner.Run(ctx, leased)
	result.Nanoseconds = int64(time.Since(start))
	result.Blocks = wire.FromBlocks(blocks)
	for _, b := range result.Blocks {
		// The runner goes on to the next shard while this one is being sent.
		for _, column := range b.Columns {
			column.Values = slices.Clone(column.Values)
		}
	}
	return result, fit(result)
}

func (t *thread) runner(task task) (plan.Runner, error) {
	if r, ok := t.runners[task.lease.GetJob()]; ok {
		return r, nil
	}
	if t.runners == nil || len(t.runners) == maxRunners {
		t.runners = map[uint32]plan.Runner{}
	}
	r, err := t.engine.Prepare(task.job)
	if err == nil {
		t.runners[task.lease.GetJob()] = r
	}
	return r, err
}

// fit halves a result until a message can hold it. Shards are sized by their
// values, but a run of failures with long reasons can be forty times larger.
func fit(result *gridpb.Result) error {
	const envelope = 16
	for proto.Size(result) > wire.MaxRequest-envelope {
		count := result.Blocks[0].Range.Count / 2
		if count == 0 {
			return fmt.Errorf("the outcomes of one replication exceed the limit of %d MiB", wire.MaxRequest>>20)
		}
		result.Nanoseconds /= 2
		for _, b := range result.Blocks {
			b.Range.Count = count
			for _, column := range b.Columns {
				column.Values = column.Values[:count]
			}
			b.Failures = slices.DeleteFunc(b.Failures, func(f *gridpb.Failure) bool { return f.Replication >= b.Range.First+count })
		}
	}
	return nil
}

// validText makes a message fit for a protobuf string.
func validText(text string) string {
	return strings.ToValidUTF8(text[:min(len(text), plan.MaxReason)], "")
}
