// Package bootstrap is the one bootstrap loop, with its error schemes and its rules
// for a p-value. It knows no model and no statistic: those stand behind Fit, Process
// and Level, which package null provides for any statistic. Start at Bootstrap.Draw.
package bootstrap

import (
	"context"
	"fmt"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Fit is a null model that is fitted to the sample in each lane.
type Fit interface {
	// Update fits the samples as they now stand.
	Update()
	// Err says why a lane could not be fitted, or is nil.
	Err(lane int) error
	// Explosive reports whether the process of a lane has a root outside the unit circle.
	Explosive(lane int) bool
	// Process returns the fitted process, which follows every Update.
	Process() Process
}

// Process is what one level of a bootstrap draws from, in each lane.
type Process interface {
	Residuals() Residuals
	// Mirror returns a process whose lanes m can all set to one lane of this one.
	Mirror(m *lanes.Mirror) Process
	// NewLevel readies the process for drawing. Only with deeper can the level be refitted.
	NewLevel(deeper bool) Level
}

// Level makes one sample from the process in each lane, and computes its statistics.
type Level interface {
	// Errors is the p x T matrix that is filled before each Run.
	Errors() lanes.Matrix
	// Run computes the first n lanes, which are the draws numbered from first under
	// the key. It reports whether a fit stopped short, and fails if any lane does.
	Run(key random.Key, first, n int) (unconverged bool, err error)
	// Statistics has an element for each statistic. The next Run overwrites it.
	Statistics() []lanes.Vec
	// Refit returns the null model of the level's own samples.
	Refit() Fit
}

// FusedLevel is a Level that makes each period's errors just when it needs them.
type FusedLevel interface {
	Level
	// DrawErrorsBy takes the program that fills one period of Errors. From then on Run runs it.
	DrawErrorsBy(period *lanes.Program)
}

// Keys name the random streams of one sample's draws. Draw n has the n-th stream under its key.
type Keys struct{ First, Fast, Inner random.Key }

// KeysUnder derives the keys of all levels from one.
func KeysUnder(key random.Key) Keys {
	return Keys{First: key.Child(0), Fast: key.Child(1), Inner: key.Child(2)}
}

// Bootstrap draws from the null model of one observed sample at a time. The
// methods that share it set its depth before the first Draw.
type Bootstrap struct {
	// Settings are as Resolve returns them.
	Settings
	Tail plan.Tail
	// NewFit makes the fit to the observed samples. It is called by the first Draw.
	NewFit func() Fit
	// NewQuickFit may make the same fit with levels that are QuickLevels, for DrawToCompare.
	NewQuickFit func() Fit
	// Fast asks for one second-level draw from each first-level sample, and Full allows Double.
	Fast, Full bool

	observed, refit    Fit
	first, fast, inner *stage
	// spread takes one observed process to all lanes of the first stage, and
	// spreadAgain one refitted process to all lanes of the inner stage.
	spread, spreadAgain lanes.Mirror
	// These are of the last Draw.
	lane  int
	keys  Keys
	draws Draws

	// shortcut holds a second Bootstrap, which is marked isQuick.
	shortcut shortcut
	isQuick  bool
}

// stage is a level together with the source of its errors.
type stage struct {
	Level
	streams     random.Streams
	drawNumbers func()
	// period makes one period's errors from those numbers, unless the level does that.
	period lanes.Program
	// margins are those of a QuickLevel, and otherwise zero.
	margins *lanes.Vec
}

func (b *Bootstrap) newStage(from Process, deeper bool) *stage {
	s := &stage{Level: from.NewLevel(deeper), margins: &lanes.Vec{}}
	drawNumbers, period := b.drawer(from.Residuals(), s.Errors(), &s.streams)
	s.drawNumbers = drawNumbers
	fused, isFused := s.Level.(FusedLevel)
	if isFused {
		fused.DrawErrorsBy(period)
	} else {
		s.period.Append(period)
	}
	quick, isQuick := s.Level.(QuickLevel)
	if isQuick {
		s.margins = quick.Margins()
	}
	return s
}

func (s *stage) draw(key random.Key, first, n int) (unconverged bool, err error) {
	s.streams.Start(key, uint64(first))
	s.drawNumbers()
	s.period.RunPeriods(0, s.Errors().Cols)
	return s.Run(key, first, n)
}

func (b *Bootstrap) start() {
	deeper := b.Fast || b.Full
	observed := b.NewFit()
	b.first = b.newStage(observed.Process().Mirror(&b.spread), deeper)
	b.draws = Draws{Tail: b.Tail, firstMargins: make([]float64, b.Draws)}
	for range b.first.Statistics() {
		b.draws.First = append(b.draws.First, make([]float64, b.Draws))
	}
	if deeper {
		b.refit = b.first.Refit()
	}
	if b.Fast {
		b.fast = b.newStage(b.refit.Process(), false)
		b.draws.Second, b.draws.secondMargins = make([]float64, b.Draws), make([]float64, b.Draws)
	}
	if b.Full {
		b.inner = b.newStage(b.refit.Process().Mirror(&b.spreadAgain), false)
	}
	b.observed = observed
}

// Draw bootstraps the observed sample in one lane. More draws leave the earlier
// ones as they were. It fails if a first-level draw does. The next call overwrites the result.
func (b *Bootstrap) Draw(ctx context.Context, lane int, keys Keys) (*Draws, error) {
	if b.observed == nil {
		b.start()
	}
	b.observed.Update()
	if err := b.observed.Err(lane); err != nil {
		return nil, fmt.Errorf("the null model cannot be fitted: %w", err)
	}
	b.spread.Spread(lane)
	b.lane, b.keys, b.shortcut.taken = lane, keys, false
	d := &b.draws
	d.Explosive = b.observed.Explosive(lane)
	d.Unconverged, d.UnconvergedSecond, d.errSecond = false, false, nil
	for from := 0; from < b.Draws; from += lanes.Width {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		n := min(lanes.Width, b.Draws-from)
		unconverged, err := b.first.draw(keys.First, from, n)
		if err != nil {
			return nil, failed("a bootstrap sample", err)
		}
		d.Unconverged = d.Unconverged || unconverged
		statistics := b.first.Statistics()
		for i := range statistics {
			copy(d.First[i][from:], statistics[i][:n])
		}
		copy(d.firstMargins[from:], b.first.margins[:n])
		// A failure at the second level must leave the plain bootstrap as it would be alone.
		if b.Fast && d.errSecond == nil {
			d.errSecond = failed(secondLevel, b.drawFast(from, n))
		}
	}
	return d, nil
}

// drawFast draws once from each of the n samples that the first stage holds.
func (b *Bootstrap) drawFast(from, n int) error {
	if err := b.refitFirst(n); err != nil {
		return err
	}
	unconverged, err := b.fast.draw(b.keys.Fast, from, n)
	copy(b.draws.Second[from:], b.fast.Statistics()[0][:n])
	copy(b.draws.secondMargins[from:], b.fast.margins[:n])
	b.draws.UnconvergedSecond = b.draws.UnconvergedSecond || unconverged
	return err
}

func (b *Bootstrap) refitFirst(n int) error {
	b.refit.Update()
	for lane := range n {
		if err := b.refit.Err(lane); err != nil {
			return err
		}
	}
	return nil
}

const secondLevel = "a second-level bootstrap sample"

func failed(what string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s cannot be fitted, as happens when its process is very explosive: %w", what, err)
}
