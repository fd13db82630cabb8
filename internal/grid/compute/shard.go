package compute

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	// batch is the number of replications that the engine computes side by side.
	batch = 16
	// stepBytes bounds the outcomes of one call to a runner, even if every replication fails.
	stepBytes = 2 << 20
	// failureOverhead is the size of a failure apart from its reason.
	failureOverhead = 24
)

// shard is an answer in the making. It is computed in steps, so that a summary
// of millions of replications takes little memory, and so that it can end early.
type shard struct {
	order       Order
	blocks      []plan.Block
	summarizers []aggregate.Summarizer
	done        int64
	// bytes is the size of the blocks, and longestStep is known after the first step.
	bytes, longestStep int64
}

func emptyBlocks(first int64, methods int) []plan.Block {
	return slices.Repeat([]plan.Block{{Range: plan.Range{First: first}}}, methods)
}

func newShard(order Order, methods int, layouts []aggregate.Layout) *shard {
	s := &shard{order: order, blocks: emptyBlocks(order.First, methods), longestStep: batch}
	if order.Form != Columns {
		for _, l := range layouts {
			s.summarizers = append(s.summarizers, l.NewSummarizer())
		}
	}
	return s
}

func (s *shard) run(ctx context.Context, runner plan.Runner) Answer {
	var fault string
	start, goal := time.Now(), s.order.Count
	if s.order.Limit > 0 {
		goal = min(goal, 1)
	}
	for s.done < goal && ctx.Err() == nil && s.hasRoom() {
		step := plan.Range{First: s.order.First + s.done, Count: min(goal-s.done, s.longestStep)}
		computed := s.take(runner.Run(ctx, step))
		if computed < step.Count && ctx.Err() == nil {
			fault = fmt.Sprintf("the engine stopped at replication %d", step.First+computed)
			break
		}
		next := min(s.order.Count, batch*goal)
		if s.done == goal && time.Since(start).Seconds()*float64(next) <= s.order.Limit.Seconds()*float64(goal) {
			goal = next
		}
	}
	if s.done > 0 {
		for i, summarizer := range s.summarizers {
			s.blocks[i].Summary = summarizer.Summary()
		}
	}
	return Answer{Blocks: s.blocks, Elapsed: time.Since(start), Fault: fault}
}

// hasRoom reports whether another step would keep within the order's size. Shards are
// sized by their values, but a run of failures with long reasons can be forty times larger.
func (s *shard) hasRoom() bool {
	bytes := s.bytes + stepBytes
	for _, summarizer := range s.summarizers {
		bytes += summarizer.HistogramBytes()
	}
	return s.order.MaxBytes == 0 || s.done == 0 || bytes <= s.order.MaxBytes
}

// take copies the blocks of a step, which the runner may use again, and counts their replications.
func (s *shard) take(step []plan.Block) int64 {
	if len(step) == 0 || step[0].Count == 0 {
		return 0
	}
	var worstBytes int64 // of one replication
	for i, part := range step {
		worstBytes += 8*int64(len(part.Columns)) + failureOverhead + plan.MaxReason
		if s.summarizers != nil {
			s.summarizers[i].Add(part.Columns)
		}
		if s.order.Form == Summary {
			part.Columns = nil
		}
		s.extend(&s.blocks[i], part)
	}
	s.longestStep = max(1, stepBytes/worstBytes)
	if s.longestStep > batch {
		s.longestStep -= s.longestStep % batch
	}
	s.bytes += Size(step, s.order.Form != Summary)
	s.done += step[0].Count
	return step[0].Count
}

func (s *shard) extend(b *plan.Block, part plan.Block) {
	if b.Count == 0 {
		for range part.Columns {
			b.Columns = append(b.Columns, make([]float64, 0, s.order.Count))
		}
	}
	for k, column := range part.Columns {
		b.Columns[k] = append(b.Columns[k], column...)
	}
	b.Failures = append(b.Failures, part.Failures...)
	b.Count += part.Count
}

// Size is about the bytes that the failures of some blocks take, with or without their columns.
func Size(blocks []plan.Block, withColumns bool) (bytes int64) {
	for _, b := range blocks {
		if withColumns {
			bytes += 8 * b.Count * int64(len(b.Columns))
		}
		for _, f := range b.Failures {
			bytes += failureOverhead + int64(len(f.Reason))
		}
	}
	return bytes
}
