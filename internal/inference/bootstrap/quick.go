package bootstrap

import (
	"context"
	"errors"
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// A p-value depends on the draws only through comparisons. So draws may be
// computed in a quicker way with other rounding errors, if each comes with a
// margin. Where two numbers that are compared lie within their margins of each
// other, the sample is bootstrapped again in the usual way. No p-value changes.

// QuickLevel is a Level whose first statistic may differ from that of the usual level.
type QuickLevel interface {
	Level
	// Margins bounds that difference. Each Run overwrites it, and fails where it has no bound.
	Margins() *lanes.Vec
}

// ErrUndecided says that the quick levels cannot vouch for a result.
var ErrUndecided = errors.New("the margins of the quick draws do not decide the result")

// shortcut is the quick bootstrap, with its record.
type shortcut struct {
	*Bootstrap
	// taken says that it gave the last draws.
	taken            bool
	tried, undecided int
}

// pays reports whether so few samples have had to be drawn twice that trying the shortcut saves time.
func (s *shortcut) pays() bool { return s.undecided <= 1+s.tried/5 }

// DrawToCompare is Draw for the rules P, FDB1, FDB2 and Double alone, and for
// the statistic s. They give what they would after Draw, but the draws themselves may not.
func (b *Bootstrap) DrawToCompare(ctx context.Context, lane int, keys Keys, s float64) (*Draws, error) {
	quick := &b.shortcut
	if b.NewQuickFit == nil || !quick.pays() {
		return b.Draw(ctx, lane, keys)
	}
	if quick.Bootstrap == nil {
		quick.Bootstrap = &Bootstrap{
			Settings: b.Settings, Tail: b.Tail, NewFit: b.NewQuickFit, Fast: b.Fast, Full: b.Full, isQuick: true,
		}
	}
	quick.tried++
	d, err := quick.Draw(ctx, lane, keys)
	if err == nil && d.decide(s) {
		quick.taken = true
		return d, nil
	}
	quick.undecided++
	return b.Draw(ctx, lane, keys)
}

// quickDouble is Double after draws that the shortcut gave.
func (b *Bootstrap) quickDouble(ctx context.Context, s float64, inner int) (p float64, unconverged bool, err error) {
	quick := &b.shortcut
	p, unconverged, err = quick.Double(ctx, s, inner)
	if err == nil {
		return p, unconverged, nil
	}
	quick.undecided++
	if _, err := b.Draw(ctx, quick.lane, quick.keys); err != nil {
		return 0, false, err
	}
	return b.Double(ctx, s, inner)
}

// decide reports whether P, FDB1 and FDB2 of s are the same for all draws within the margins.
func (d *Draws) decide(s float64) bool {
	first, evidence := d.First[0], d.Tail.Evidence(s)
	if d.anyNear(first, d.firstMargins, evidence, 0) {
		return false
	}
	if d.Second == nil {
		return true
	}
	if d.errSecond != nil || d.anyNear(d.Second, d.secondMargins, evidence, 0) {
		return false
	}
	// Only draws that could pass the quantile can move it, and by no more than their margins.
	quantile, margin := d.secondQuantile(s), 0.0
	for i, draw := range d.Second {
		if math.Abs(d.Tail.Evidence(draw)-quantile) <= d.secondMargins[i] {
			margin = max(margin, 2*d.secondMargins[i])
		}
	}
	return !d.anyNear(first, d.firstMargins, quantile, margin)
}

// anyNear reports whether some draw could lie on either side of a value of the evidence that has its own margin.
func (d *Draws) anyNear(draws, margins []float64, evidence, margin float64) bool {
	for i, draw := range draws {
		if !(math.Abs(d.Tail.Evidence(draw)-evidence) > margins[i]+margin) {
			return true
		}
	}
	return false
}
