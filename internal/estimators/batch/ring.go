package batch

import "github.com/cointgrid/cointgrid/internal/lanes"

// Simulating a period costs less than writing it to main memory and reading it
// back. So a long Draw goes round a short sample that stays in the cache, one
// lap after another, and is simulated again when its residuals are needed. No bit changes.

// These count Vecs, and are variables for the sake of the tests. A Draw with
// more than ringAbove gets a ring of about ringSize.
var ringAbove, ringSize = 32 << 10, 2 << 10

// ring simulates a long sample in a short one.
type ring struct {
	short, long *Sample
	// laps has the recursion of each lap, in the periods of the short sample.
	laps []lanes.Program
	// enter copies the initial values from the long sample, and carry those of the
	// next lap from the end of this one. leave puts the last values in the long sample.
	enter, carry, leave lanes.Program
	// whole is the recursion in the long sample, and isWhole says that it has run for this draw.
	whole   *lanes.Program
	isWhole bool
}

func newRing(long *Sample) *ring {
	stretches := max(ringSize/long.data.Rows/lanes.Stretch, long.Lags/lanes.Stretch+1)
	short := NewSample(long.Model, stretches*lanes.Stretch, long.z1-long.relations)
	r := &ring{short: short, long: long}
	copyState := func(p *lanes.Program, dst *Sample, dstPeriod int, src *Sample, srcPeriod int) {
		n, k := long.P(), long.Lags
		p.Copy(dst.data.Block(dst.z1, dstPeriod, n, k), src.data.Block(src.z1, srcPeriod, n, k))
		p.Copy(dst.data.Block(dst.dx, dstPeriod, n, k-1), src.data.Block(src.dx, srcPeriod, n, k-1))
	}
	copyState(&r.enter, short, 0, long, 0)
	copyState(&r.carry, short, 0, short, short.T)
	copyState(&r.leave, long, long.T, short, (long.T-1)%short.T+1)
	return r
}

// record records the laps. Each period takes its errors and its given regressors from the long sample's.
func (r *ring) record(pr *Process, drawErrors *lanes.Program, errors lanes.Matrix, whole *lanes.Program) {
	short, long := r.short, r.long
	r.whole = whole
	for first := 0; first < long.T; first += short.T {
		var lap lanes.Program
		copyRows := func(row, end int) { lap.Copy(short.rows(row, end-row, 0), long.rows(row, end-row, 0).In(first)) }
		copyRows(0, long.relations)
		copyRows(long.z1+long.P(), long.dx)
		lap.AppendFrom(drawErrors, first)
		pr.recordPeriod(&lap, short, errors)
		r.laps = append(r.laps, lap)
	}
}

// produce simulates some periods of one lap, which follow those of the last call or start at 0.
func (r *ring) produce(from, to int) (at int) {
	at = from % r.short.T
	if from == 0 {
		r.enter.Run()
		r.isWhole = false
	} else if at == 0 {
		r.carry.Run()
	}
	r.laps[from/r.short.T].RunPeriods(at, at+to-from)
	if to == r.long.T {
		r.leave.Run()
	}
	return at
}

// stage returns the sample in which produce leaves the periods.
func (s *Sample) stage() *Sample {
	if s.ring != nil {
		return s.ring.short
	}
	return s
}

// produce is the lanes.Producer of a sample. It has nothing to do if all periods are there.
func (s *Sample) produce(from, to int) (at int) {
	switch {
	case s.ring != nil:
		return s.ring.produce(from, to)
	case s.pending != nil:
		s.pending.RunPeriods(from, to)
	}
	return from
}

// complete puts all periods in a sample that has gone round its ring.
func (s *Sample) complete() {
	if s.ring != nil && !s.ring.isWhole {
		s.ring.whole.RunPeriods(0, s.T)
		s.ring.isWhole = true
	}
}
