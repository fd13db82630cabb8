package coordinate

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/grid/worker"
)

const (
	// In a log, progress gets a line after firstLine and then at doubling
	// intervals, up to longestGap.
	firstLine  = 2 * time.Second
	longestGap = 5 * time.Minute
)

// display shows progress: a bar below the log on a terminal, and otherwise a line now and then.
type display struct {
	log hclog.Logger

	bars    *mpb.Progress
	bar     *mpb.Bar
	caption atomic.Pointer[string]

	next time.Time
	gap  time.Duration
}

func newDisplay(w io.Writer, done, planned int64) *display {
	d := &display{log: worker.NewLog(w), next: time.Now().Add(firstLine), gap: firstLine}
	if !cli.IsTerminal(w) || done == planned {
		return d
	}
	d.caption.Store(new(share(done, planned)))
	d.bars = mpb.New(mpb.WithOutput(w), mpb.WithWidth(40))
	// A bar with no total yet does not end itself on reaching it, and the log with it.
	caption := decor.Any(func(decor.Statistics) string { return *d.caption.Load() })
	d.bar = d.bars.AddBar(0, mpb.AppendDecorators(caption))
	d.bar.SetTotal(planned, false)
	d.bar.SetCurrent(done)
	d.log = worker.NewLog(aboveBar{bars: d.bars, plain: w})
	return d
}

// aboveBar writes above the bar while there is one.
type aboveBar struct {
	bars  *mpb.Progress
	plain io.Writer
}

func (a aboveBar) Write(line []byte) (int, error) {
	n, err := a.bars.Write(line)
	if err == nil {
		return n, nil
	}
	return a.plain.Write(line)
}

// show takes the planned replications anew, since they grow in a study with a precision.
func (d *display) show(now time.Time, planned int64, p grid.Progress, pace Pace) {
	done := max(0, planned-p.Missing)
	switch {
	case d.bar != nil:
		caption := fmt.Sprintf("%s of %s, %s", count(done), count(planned), pace)
		if len(p.Workers) != 1 || p.Workers[0].Name != grid.LocalWorker {
			caption += ", " + counted(int64(len(p.Workers)), "worker")
		}
		d.caption.Store(&caption)
		d.bar.SetTotal(planned, false)
		d.bar.SetCurrent(done)
	case now.After(d.next):
		d.gap = min(2*d.gap, longestGap)
		d.next = now.Add(d.gap)
		d.log.Info(fmt.Sprintf("%s, %s, %s", share(done, planned), pace, workforce(p.Workers)))
	}
}

// close takes the bar away. The log stays usable.
func (d *display) close() {
	if d.bar != nil {
		d.bar.Abort(true)
		d.bars.Wait()
	}
}
