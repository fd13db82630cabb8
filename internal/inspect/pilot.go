package inspect

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const (
	// pilotTime is the processor time that the cells share. Each gets a few replications whatever they cost.
	pilotTime = 1500 * time.Millisecond
	// After longestPilot, and fewestCells, the cells that were tried stand for the others.
	longestPilot = 5 * time.Second
	fewestCells  = 24
)

// estimate is what a study will cost.
type estimate struct {
	seconds, bytes float64
	// mostSeconds is the time if every cell of a study with a precision goes to its cap.
	mostSeconds float64
	// tried counts the cells of the pilot.
	tried int
	// atLeast is set if some replication outlasted the pilot.
	atLeast bool
	plan    *plan.Plan
}

// pilot times some replications of every cell, since cells may differ in cost by orders of magnitude.
func pilot(ctx context.Context, engine plan.Engine, p *plan.Plan, found *warnings) (*estimate, error) {
	cells := distinctWork(p)
	total := &estimate{plan: p}
	start := workTime()
	for k := range cells {
		if total.atLeast || k >= fewestCells && workTime()-start > longestPilot {
			break
		}
		// The multiplier is prime, so that the order does not fall in step with an axis.
		cell := cells[k*100003%len(cells)]
		t, err := try(ctx, engine, cell, pilotTime/time.Duration(len(cells)))
		if err != nil {
			return total, err
		}
		if t.broke {
			// The engine now refuses the job if the cause was a missing package.
			if _, err := engine.Prepare(cell.Job()); err != nil {
				return total, cli.Usage(err)
			}
		}
		for _, failure := range t.failures() {
			found.add(p.Label(cell), failure)
		}
		if err := total.add(cell, t); err != nil {
			return total, err
		}
	}
	scale := float64(len(cells)) / float64(total.tried)
	total.seconds *= scale
	total.mostSeconds *= scale
	total.bytes *= scale
	return total, ctx.Err()
}

// workTime is the processor time of this process, and the time that it has waited for R and Python.
func workTime() time.Duration { return cpuTime() + interpreter.Busy() }

// distinctWork lists the cells without the methods whose series an earlier cell computes.
func distinctWork(p *plan.Plan) []plan.Cell {
	var cells []plan.Cell
	computed := map[plan.Series]int64{}
	for _, cell := range p.Cells {
		cell.Methods = slices.DeleteFunc(slices.Clone(cell.Methods), func(m plan.Method) bool {
			before := computed[m.Series]
			computed[m.Series] = max(before, cell.Replications)
			return before >= cell.Replications
		})
		if len(cell.Methods) > 0 {
			cells = append(cells, cell)
		}
	}
	return cells
}

func (e *estimate) add(cell plan.Cell, t *trial) error {
	replications := cell.Replications
	if e.plan.Precision > 0 && !t.outlasted {
		var err error
		replications, err = aggregate.ExpectedReplications(e.plan, cell, t.leading, t)
		if err != nil {
			return err
		}
	}
	e.seconds += t.seconds * float64(replications)
	e.mostSeconds += t.seconds * float64(min(cell.Replications, e.mostNeeded()))
	e.bytes += t.bytes * float64(replications)
	e.atLeast = t.outlasted
	e.tried++
	return nil
}

func (e *estimate) mostNeeded() int64 {
	if e.plan.Precision == 0 {
		return 0
	}
	return plan.MostNeeded(e.plan.Precision)
}

func (e *estimate) String() string {
	const pages, empty = 1.15, 100e3
	size := fmt.Sprintf("about %.1f MB", (e.bytes*pages+empty)/1e6)
	switch {
	case e.plan.Keep == plan.KeepSummaries:
		size = "a few MB at most, since it keeps summaries"
	case e.atLeast:
		size = "a size that is not known"
	}
	about := "about"
	if e.atLeast {
		about = "more than"
	}
	text := fmt.Sprintf("Estimate, from a pilot of %s with the %s kernels: %s %s, and a store of %s.",
		count(int64(e.tried), "cell"), lanes.Kernel(), about, work(e.seconds), size)
	if e.mostSeconds > e.seconds && !e.atLeast {
		text += "\nThat goes by the pilot's shares. If they all came out near 50%, the precision would take " +
			work(e.mostSeconds) + "."
	}
	return text
}

// work writes processor time in core-hours, and in a smaller unit if it is short.
func work(seconds float64) string {
	seconds = max(seconds, 1) // Less would be printed with an exponent.
	hours := seconds / 3600
	switch {
	case seconds < 120:
		return fmt.Sprintf("%.2g core-hours (%.0f s on one core)", hours, seconds)
	case hours < 2:
		return fmt.Sprintf("%.2g core-hours (%.0f min on one core)", hours, seconds/60)
	}
	return fmt.Sprintf("%.0f core-hours", hours)
}
