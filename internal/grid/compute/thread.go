// Package compute turns an order for a shard into its answer, by an engine.
// Workers' threads use it, and so does a coordinator that checks their answers.
package compute

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// maxRunners bounds the prepared jobs, each with its scratch memory, that a thread keeps.
const maxRunners = 8

// Job is some methods of one cell.
type Job struct {
	// ID is the same for the same job.
	ID uint32
	plan.Job
	// Layouts has an aggregate.Layout for each method. An order for Columns needs none.
	Layouts []json.RawMessage
}

// Form says what the blocks of an answer hold, besides their failures. The protocol uses the same numbers.
type Form int32

// A store that keeps all outcomes takes Both for larger shards.
const (
	Columns Form = iota
	Summary
	Both
)

// Order asks for a range of a job's replications.
type Order struct {
	plan.Range
	Form Form
	// Limit, unless it is 0, asks only for as many as take about that long: 1, 16, 256, and so on.
	Limit time.Duration
	// MaxBytes, unless it is 0, asks only for as many as keep the outcomes within that size.
	MaxBytes int64
}

// Answer is a leading part of an order, which may be empty.
type Answer struct {
	// Blocks has one for each method, all for the same range.
	Blocks  []plan.Block
	Elapsed time.Duration
	// Fault is set if the runner stopped of its own accord, as when its interpreter has died.
	Fault string
}

// Thread computes one shard at a time. It is not safe for concurrent use.
type Thread struct {
	Engine  plan.Engine
	runners []*prepared // the one that was used last at the end
}

type prepared struct {
	job     uint32
	runner  plan.Runner
	layouts []aggregate.Layout
}

// Compute answers an order, promptly once ctx is done. An error says that this
// process cannot compute the job at all, and is no failure of a replication.
func (t *Thread) Compute(ctx context.Context, job Job, order Order) (answer Answer, err error) {
	// A runner makes a panic in a replication that replication's failure. One that
	// gets here belongs to no replication, and so must not become a result.
	defer func() {
		cause := recover()
		if cause != nil {
			t.Close()
			err = fmt.Errorf("internal error while computing a shard: %v", cause)
		}
	}()
	if ctx.Err() != nil {
		return Answer{Blocks: emptyBlocks(order.First, len(job.Methods))}, nil
	}
	p, err := t.prepare(job)
	if err != nil {
		return Answer{}, fmt.Errorf("cannot prepare a cell: %w", err)
	}
	if order.Form != Columns && len(p.layouts) != len(job.Methods) {
		return Answer{}, fmt.Errorf("a summary is wanted of job %d, which has no layouts", job.ID)
	}
	answer = newShard(order, len(job.Methods), p.layouts).run(ctx, p.runner)
	if answer.Fault != "" {
		t.drop(len(t.runners) - 1)
	}
	return answer, nil
}

// prepare puts the job's runner at the end of the list.
func (t *Thread) prepare(job Job) (*prepared, error) {
	i := slices.IndexFunc(t.runners, func(p *prepared) bool { return p.job == job.ID })
	p := &prepared{job: job.ID}
	if i >= 0 {
		p = t.runners[i]
		t.runners = slices.Delete(t.runners, i, i+1)
	} else {
		if len(t.runners) == maxRunners {
			t.drop(0)
		}
		var err error
		p.runner, err = t.Engine.Prepare(job.Job)
		if err != nil {
			return nil, err
		}
	}
	t.runners = append(t.runners, p)
	// A job may come without its layouts at first.
	for _, text := range job.Layouts[min(len(p.layouts), len(job.Layouts)):] {
		var layout aggregate.Layout
		if err := json.Unmarshal(text, &layout); err != nil {
			return nil, fmt.Errorf("the layout of a summary cannot be read: %w", err)
		}
		p.layouts = append(p.layouts, layout)
	}
	return p, nil
}

func (t *Thread) drop(i int) {
	closer, closes := t.runners[i].runner.(io.Closer)
	t.runners = slices.Delete(t.runners, i, i+1)
	if closes {
		_ = closer.Close() // Its outcomes have been taken, so nothing can be lost.
	}
}

// Close drops the thread's runners. The thread may be used again.
func (t *Thread) Close() {
	for len(t.runners) > 0 {
		t.drop(0)
	}
}
