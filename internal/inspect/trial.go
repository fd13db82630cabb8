package inspect

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	// patience is the longest that the pilot waits for one cell.
	patience = 10 * time.Second
	// longestRun bounds the replications of one timing, and keptValues the outcomes that a trial remembers.
	longestRun = 256 * lanes.Width
	keptValues = 1 << 22
)

// trial is the pilot of one cell.
type trial struct {
	// A trial is the results of its leading replications. It has no runs or plans.
	plan.Results
	// seconds and bytes are the cost of one replication.
	seconds, bytes float64
	// outlasted is set if the first replication did not end within patience.
	outlasted bool
	// broke is set if the runner stopped of its own accord, as when it has lost an interpreter.
	broke bool

	cell   plan.Cell
	runner plan.Runner
	// blocks has the outcomes of the replications from 1 to leading.
	blocks  map[plan.Series][]plan.Block
	leading int64
}

// try times a cell for about the allowed time.
//
// The cost has three parts. The very first replication pays for setting up. The first of each batch of lanes.Width
// pays for simulating and fitting all of the batch. And each pays for its own work, such as its bootstrap.
func try(ctx context.Context, engine plan.Engine, cell plan.Cell, allowed time.Duration) (*trial, error) {
	runner, err := engine.Prepare(cell.Job())
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	t := &trial{cell: cell, runner: runner, blocks: map[plan.Series][]plan.Block{}}

	var ended bool
	t.seconds, ended = t.time(ctx, plan.Range{First: 1, Count: 1})
	if !ended {
		t.outlasted = true
		return t, nil
	}
	// Each run is as long as all before it, so the last ends before about twice this time.
	deadline := workTime() + allowed/2
	span := plan.Range{First: 2, Count: 1}
	for {
		seconds, ended := t.time(ctx, span)
		if !ended {
			return t, nil
		}
		t.seconds = seconds
		if workTime() > deadline || span.Count >= longestRun {
			break
		}
		span = plan.Range{First: span.End(), Count: span.End() - 1}
	}
	if span.First <= lanes.Width {
		opening, _ := t.time(ctx, plan.Range{First: lanes.Width + 1, Count: 1})
		t.seconds += max(opening-t.seconds, 0) / lanes.Width
	}
	return t, nil
}

// time computes some replications, and returns the seconds of each and whether they ended in time.
func (t *trial) time(ctx context.Context, span plan.Range) (seconds float64, ended bool) {
	before := workTime()
	blocks := t.runner.Run(ctx, span)
	seconds = (workTime() - before).Seconds() / float64(span.Count)
	if blocks[0].Count < span.Count {
		t.broke = ctx.Err() == nil
		return seconds, false
	}
	if span.First == t.leading+1 {
		t.keep(blocks)
	}
	return seconds, true
}

func (t *trial) keep(blocks []plan.Block) {
	t.bytes = 0
	width := 0
	for _, b := range blocks {
		t.bytes += min(float64(store.Size(b))/float64(b.Count), float64(8*len(b.Columns)))
		width += len(b.Columns)
	}
	if t.leading*int64(width) > keptValues {
		return
	}
	t.leading += blocks[0].Count
	for i, b := range blocks {
		// The runner uses its memory again.
		b.Failures, b.Columns = slices.Clone(b.Failures), slices.Clone(b.Columns)
		for j, column := range b.Columns {
			b.Columns[j] = slices.Clone(column)
		}
		series := t.cell.Methods[i].Series
		t.blocks[series] = append(t.blocks[series], b)
	}
}

// failures has a warning for each method that failed.
func (t *trial) failures() []string {
	var warnings []string
	if t.broke {
		warnings = append(warnings, "an interpreter died or hung in the pilot, so a run may end unfinished")
	}
	for _, m := range t.cell.Methods {
		for _, b := range t.blocks[m.Series] {
			if len(b.Failures) > 0 {
				const warning = "some replications of the pilot failed for %s: %s"
				warnings = append(warnings, fmt.Sprintf(warning, m.Name, b.Failures[0].Reason))
			}
		}
	}
	return warnings
}

// Stored lists the leading replications.
func (t *trial) Stored(plan.Series) ([]plan.Range, error) {
	return []plan.Range{{First: 1, Count: t.leading}}, nil
}

// Read returns the outcomes within a range.
func (t *trial) Read(series plan.Series, within plan.Range) ([]plan.Block, error) {
	var blocks []plan.Block
	for _, b := range t.blocks[series] {
		first, end := max(b.First, within.First), min(b.End(), within.End())
		if first >= end {
			continue
		}
		part := plan.Block{Range: plan.Range{First: first, Count: end - first}}
		for _, column := range b.Columns {
			part.Columns = append(part.Columns, column[first-b.First:end-b.First])
		}
		for _, failure := range b.Failures {
			if failure.Replication >= first && failure.Replication < end {
				part.Failures = append(part.Failures, failure)
			}
		}
		blocks = append(blocks, part)
	}
	return blocks, nil
}
