package bootstrap

import (
	"context"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Double returns the p-value of Beran's (1988) double bootstrap, for the sample of
// the last Draw, whose statistic is s. It is the share of first-level samples whose
// own bootstrap p-value, from so many inner draws, is at most the first-level one.
func (b *Bootstrap) Double(ctx context.Context, s float64, inner int) (p float64, unconverged bool, err error) {
	if b.shortcut.taken {
		return b.quickDouble(ctx, s, inner)
	}
	d := &b.draws
	// An inner p-value is at most the outer one if no more than this many draws are beyond its statistic.
	most := d.beyond(d.First[0], s) * inner / b.Draws
	smaller := 0
	for from := 0; from < b.Draws; from += lanes.Width {
		n := min(lanes.Width, b.Draws-from)
		if _, err := b.first.draw(b.keys.First, from, n); err != nil {
			return 0, false, err
		}
		if err := b.refitFirst(n); err != nil {
			return 0, false, failed(secondLevel, err)
		}
		for lane := range n {
			b.spreadAgain.Spread(lane)
			beyond, stoppedShort, err := b.countInner(ctx, from+lane, inner, most)
			if err != nil {
				return 0, false, failed(secondLevel, err)
			}
			unconverged = unconverged || stoppedShort
			if beyond <= most {
				smaller++
			}
		}
	}
	return d.share(smaller), unconverged, nil
}

// countInner counts the inner draws that are beyond the statistic of one first-level
// draw. It stops as soon as the rest could not change whether the count exceeds most.
func (b *Bootstrap) countInner(ctx context.Context, draw, inner, most int) (beyond int, unconverged bool, err error) {
	key := b.keys.Inner.Child(uint64(draw))
	for done := 0; beyond <= most && beyond+inner-done > most; {
		if err := ctx.Err(); err != nil {
			return 0, false, err
		}
		n := min(lanes.Width, inner-done)
		stoppedShort, err := b.inner.draw(key, done, n)
		if err != nil {
			return 0, false, err
		}
		values, s := b.inner.Statistics()[0][:n], b.draws.First[0][draw]
		margin := b.draws.firstMargins[draw]
		if b.isQuick && b.draws.anyNear(values, b.inner.margins[:n], b.Tail.Evidence(s), margin) {
			return 0, false, ErrUndecided
		}
		beyond += b.draws.beyond(values, s)
		unconverged = unconverged || stoppedShort
		done += n
	}
	return beyond, unconverged, nil
}
