package inference

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// MaxDraws bounds the draws of each level.
const MaxDraws = 1_000_000

// BootstrapSettings decide the draws.
type BootstrapSettings struct {
	Draws       int       `json:"draws" doc:"The number of bootstrap samples. The default is 499."`
	Estimates   Estimates `json:"estimates,omitempty" doc:"The parameters of the bootstrap process, and of a Bartlett factor. The default is unrestricted for known vectors, and restricted otherwise."`
	Errors      Scheme    `json:"errors,omitempty" doc:"How the errors are drawn. The default is resample."`
	BlockLength int       `json:"block_length,omitempty" doc:"The length of a block. The default is the cube root of T, rounded up."`
}

// Resolve checks the settings for a test with T periods, and fills in the defaults.
func (s BootstrapSettings) Resolve(t *Test, T int) (BootstrapSettings, error) {
	s.Estimates = t.orDefault(s.Estimates)
	s, err := s.ResolveDraws(T)
	switch {
	case s.Estimates == True:
		err = errors.Join(err, setting.Wrong("estimates", "a bootstrap draws from restricted or unrestricted estimates; true is for bartlett alone"))
	case s.Estimates == Unrestricted && (t.Rank != nil || t.Null.Alpha != nil):
		err = errors.Join(err, setting.Wrong("estimates", "an unrestricted bootstrap needs a null that the unrestricted estimates satisfy, and there is one for known, beta and vectors only; use restricted"))
	}
	return s, err
}

// ResolveDraws is the part of Resolve that concerns the errors alone.
func (s BootstrapSettings) ResolveDraws(T int) (BootstrapSettings, error) {
	s.Errors = cmp.Or(s.Errors, Resample)
	if s.BlockLength = cmp.Or(s.BlockLength, int(math.Ceil(math.Cbrt(float64(T))-1e-9))); s.Errors != Block {
		s.BlockLength = 1
	}
	return s, errors.Join(setting.Between("draws", s.Draws, 1, MaxDraws), setting.Between("block_length", s.BlockLength, 1, max(T/2, 1)))
}

// Bootstrap draws from the model that a Tester has fitted to one of its lanes.
// The methods that share it ask for their depth before its first use.
type Bootstrap struct {
	BootstrapSettings
	// Fast asks for one second-level draw from each first-level sample, and Full allows Double.
	Fast, Full bool

	tester *Tester
	// observed has a process for each of the tester's lanes, as of its loads-th Load.
	observed *origin
	loads    int
	// spread takes one of those to all lanes of the first stage, and spreadAgain
	// one of the first stage's to all lanes of the inner.
	spread, spreadAgain lanes.Mirror
	first, fast, inner  *stage
	refit               *batch.Estimate
	refitted            *origin
	calculator          bartlett.Calculator
	parameters          laneParameters
	draws               Draws
}

// NewBootstrap takes settings that Resolve returned.
func NewBootstrap(s BootstrapSettings) *Bootstrap { return &Bootstrap{BootstrapSettings: s} }

func (b *Bootstrap) start(t *Tester) {
	s, deep := b.BootstrapSettings, b.Fast || b.Full
	b.tester, b.observed = t, newOrigin(t.Fit, t.estimate(s.Estimates.side()), s.Estimates)
	b.first = newStage(b.observed.mirror(&b.spread), s, deep)
	b.draws.First = make([]float64, s.Draws)
	if deep {
		b.refit = b.first.fit.NewEstimate(s.Estimates.side())
		b.refitted = newOrigin(b.first.fit, b.refit, s.Estimates)
	}
	if b.Fast {
		b.fast, b.draws.Second = newStage(b.refitted, s, false), make([]float64, s.Draws)
	}
	if b.Full {
		b.inner = newStage(b.refitted.mirror(&b.spreadAgain), s, false)
	}
}

// The streams of a replication's key.
const (
	firstLevel = iota
	fastLevel
	innerLevel
)

// Draw bootstraps one lane of the tester, which must always be the same one.
// The next call overwrites the result.
func (b *Bootstrap) Draw(ctx context.Context, t *Tester, lane int, key random.Key) (*Draws, error) {
	if b.tester == nil {
		b.start(t)
	}
	d := &b.draws
	var err error
	if d.Statistic, err = t.Statistic(lane); err != nil {
		return nil, err
	}
	estimate := t.estimate(b.Estimates.side())
	if b.loads != t.loads {
		b.observed.run()
		b.loads = t.loads
	}
	b.spread.Spread(lane)
	d.key, d.errSecond, d.sorted = key, nil, false
	d.Explosive = b.calculator.Explosive(b.parameters.read(estimate, t.Model, lane))
	d.Unconverged = [2]bool{t.Fit.Unconverged[lane]}
	for from := 0; from < b.Draws; from += lanes.Width {
		n := min(lanes.Width, b.Draws-from)
		if err := cmp.Or(ctx.Err(), b.first.run(key.Child(firstLevel), from, n)); err != nil {
			return nil, failedDraw("a bootstrap sample", err)
		}
		copy(d.First[from:], b.first.fit.LR[:n])
		d.Unconverged[0] = d.Unconverged[0] || slices.Contains(b.first.fit.Unconverged[:n], true)
		// A failure at the second level must leave the plain bootstrap as it would be alone.
		if b.Fast && d.errSecond == nil {
			b.runRefit()
			d.errSecond = failedDraw("a second-level bootstrap sample", b.fast.run(key.Child(fastLevel), from, n))
			copy(d.Second[from:], b.fast.fit.LR[:n])
			d.Unconverged[1] = d.Unconverged[1] || slices.Contains(b.fast.fit.Unconverged[:n], true)
		}
	}
	return d, nil
}

func (b *Bootstrap) runRefit() {
	b.refit.Run()
	b.refitted.run()
}

func failedDraw(what string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s cannot be fitted, as happens when its process is very explosive: %w", what, err)
}

// Double returns the p-value of Beran's (1988) double bootstrap, for the lane
// of the last Draw: the share of first-level samples whose own bootstrap
// p-value, from so many inner draws, is at most the first-level one.
func (b *Bootstrap) Double(ctx context.Context, inner int) (p float64, unconverged bool, err error) {
	d := &b.draws
	// An inner p-value is at most the outer one if no more than this many draws exceed its statistic.
	most := countAbove(d.First, d.Statistic) * inner / b.Draws
	smaller := 0
	for from := 0; from < b.Draws; from += lanes.Width {
		n := min(lanes.Width, b.Draws-from)
		if err := b.first.run(d.key.Child(firstLevel), from, n); err != nil {
			return 0, false, err
		}
		b.runRefit()
		for lane := range n {
			b.spreadAgain.Spread(lane)
			key := d.key.Child(innerLevel).Child(uint64(from + lane))
			above, done := 0, 0
			// The draws stop as soon as the rest could not change the comparison.
			for above <= most && above+inner-done > most {
				m := min(lanes.Width, inner-done)
				if err := cmp.Or(ctx.Err(), b.inner.run(key, done, m)); err != nil {
					return 0, false, failedDraw("a second-level bootstrap sample", err)
				}
				above, done = above+countAbove(b.inner.fit.LR[:m], d.First[from+lane]), done+m
				unconverged = unconverged || slices.Contains(b.inner.fit.Unconverged[:m], true)
			}
			if above <= most {
				smaller++
			}
		}
	}
	return float64(smaller) / float64(b.Draws), unconverged, nil
}
