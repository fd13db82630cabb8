package inspect

import (
	"context"
	"fmt"
	"syscall"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// The pilot tries up to pilotCells cells, spread over the grid. It gives them
// pilotTime of the processor together, and no replication more than patience.
const (
	pilotCells = 24
	pilotTime  = 1500 * time.Millisecond
	patience   = 10 * time.Second
)

// cost is an estimate for the whole study.
type cost struct {
	seconds, bytes float64
	cells          int
	// atLeast is set if some replication outlasted the pilot.
	atLeast, summaries bool
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail for these arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func pilot(ctx context.Context, p *plan.Plan, found *warnings) (cost, error) {
	total := cost{summaries: p.Keep == plan.KeepSummaries}
	tried := min(len(p.Cells), pilotCells)
	for k := 0; k < tried && !total.atLeast; k++ {
		// The multiplier is prime, so that the choice does not fall in step with an axis.
		cell := p.Cells[k*100003%len(p.Cells)]
		one, err := try(ctx, p, cell, pilotTime/time.Duration(tried), found)
		if err != nil {
			return total, err
		}
		total.seconds, total.bytes = total.seconds+one.seconds*float64(cell.Replications), total.bytes+one.bytes*float64(cell.Replications)
		total.cells, total.atLeast = total.cells+1, one.atLeast
	}
	scale := float64(len(p.Cells)) / float64(total.cells)
	total.seconds, total.bytes = total.seconds*scale, total.bytes*scale
	return total, ctx.Err()
}

// try returns the cost of one replication, from runs that double in length.
// Samples are simulated and fitted lanes.Width at a time, so the first run pays
// for a whole batch and the shorter ones after it for none.
func try(ctx context.Context, p *plan.Plan, cell plan.Cell, allowed time.Duration, found *warnings) (cost, error) {
	runner, err := replicate.Engine{}.Prepare(cell.Job())
	if err != nil {
		return cost{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var c cost
	var first float64
	for span, start := (plan.Range{First: 1, Count: 1}), cpuTime(); ; span = (plan.Range{First: span.End(), Count: span.End() - 1}) {
		before := cpuTime()
		blocks := runner.Run(ctx, span)
		if blocks[0].Count < span.Count && span.First > 1 {
			return c, nil
		}
		c = cost{seconds: (cpuTime() - before).Seconds() / float64(span.Count), atLeast: blocks[0].Count == 0}
		if span.First == 1 {
			first = c.seconds
		} else if span.First <= lanes.Width {
			c.seconds += max(first-c.seconds, 0) / lanes.Width
		}
		for i, b := range blocks {
			c.bytes += min(float64(store.Size(b))/float64(span.Count), float64(8*len(b.Columns)))
			if len(b.Failures) > 0 {
				found.add(p.Label(cell), fmt.Sprintf("some replications of the pilot failed for %s: %s", cell.Methods[i].Name, b.Failures[0].Reason))
			}
		}
		if used := cpuTime() - start; c.atLeast || used > allowed/2 && span.First > 1 || span.Count >= 256*lanes.Width {
			return c, nil
		}
	}
}

func (c cost) String() string {
	c.seconds = max(c.seconds, 1) // Less would be printed with an exponent.
	about, work := "about", fmt.Sprintf("%.2g core-hours", c.seconds/3600)
	switch {
	case c.seconds < 120:
		work += fmt.Sprintf(" (%.0f s on one core)", c.seconds)
	case c.seconds < 7200:
		work += fmt.Sprintf(" (%.0f min on one core)", c.seconds/60)
	default:
		work = fmt.Sprintf("%.0f core-hours", c.seconds/3600)
	}
	const pages, empty = 1.15, 100e3
	size := fmt.Sprintf("about %.1f MB", (c.bytes*pages+empty)/1e6)
	switch {
	case c.summaries:
		size = "a few MB at most, since it keeps summaries"
	case c.atLeast:
		size = "a size that is not known"
	}
	if c.atLeast {
		about = "more than"
	}
	return fmt.Sprintf("Estimate, from a pilot of %s with the %s kernels: %s %s, and a store of %s.", count(int64(c.cells), "cell"), lanes.Kernel(), about, work, size)
}
