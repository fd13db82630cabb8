package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// outcome is a quantity in one replication. Its p is its value again where the
// quantity has no p-value, and both are NaN if it failed or is missing.
type outcome struct{ value, p float64 }

var absent = outcome{math.NaN(), math.NaN()}

func (o outcome) present() bool { return !math.IsNaN(o.value) }

func valueOf(o outcome) float64  { return o.value }
func pValueOf(o outcome) float64 { return o.p }

// source is one quantity of one method in one cell.
type source struct {
	Subject
	quantity int
}

// sample reads a quantity from a store that keeps all outcomes, a window at a time.
//
// The first failure to read is kept in the Study's err, after which samples
// look empty. That spares each formula its own error handling.
type sample struct {
	study    *Study
	quantity plan.Quantity
	// sources has the quantity, and then any other that it is paired with. Only
	// replications that all of them have are part of the sample.
	sources []source
	// end is the first replication after those that are stored.
	end int64
	// n counts the sample's replications, and failed those that failed in any source.
	n, failed int64

	// held is the window that starts at replication first.
	held  []outcome
	first int64
}

func (s *Study) sample(own source, paired ...source) *sample {
	sources := append([]source{own}, paired...)
	x := &sample{study: s, quantity: own.Method.Quantities[own.quantity], sources: sources, end: 1}
	for _, from := range x.sources {
		stored, err := s.Stored(from.Cell, from.Method)
		s.fail(err)
		if len(stored) > 0 {
			x.end = max(x.end, stored[len(stored)-1].End())
		}
	}
	for first := int64(1); first < x.end; first += s.held {
		x.failed += x.load(first)
		for _, o := range x.held {
			if o.present() {
				x.n++
			}
		}
	}
	return x
}

func (s *Study) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// load reads the window that starts at first, and counts its failures.
func (x *sample) load(first int64) (failures int64) {
	bounds := plan.Range{First: first, Count: max(0, min(x.study.held, x.end-first))}
	x.first, x.held = first, slices.Grow(x.held[:0], int(bounds.Count))[:bounds.Count]
	found, failed := make([]uint8, bounds.Count), make([]bool, bounds.Count)
	for k, from := range x.sources {
		column := plan.Width(from.Method.Quantities[:from.quantity])
		x.study.fail(x.study.Scan(from.Cell, from.Method, bounds, func(b plan.Block) error {
			if b.Summary != nil {
				return errSummary
			}
			for j, value := range b.Columns[column] {
				i := b.First - first + int64(j)
				if math.IsNaN(value) {
					failed[i] = true
					continue
				}
				found[i]++
				if k == 0 && x.quantity.HasP {
					x.held[i] = outcome{value, b.Columns[column+1][j]}
				} else if k == 0 {
					x.held[i] = outcome{value, value}
				}
			}
			return nil
		}))
	}
	for i := range x.held {
		if int(found[i]) < len(x.sources) {
			x.held[i] = absent
		}
		if failed[i] {
			failures++
		}
	}
	return failures
}

// window returns the outcomes from replication first, which is 1 plus a
// multiple of the Study's held. They last until the next call.
func (x *sample) window(first int64) []outcome {
	if x.first != first {
		x.load(first)
	}
	return x.held
}

// all yields the sample's outcomes in the order of their replications.
func (x *sample) all(yield func(outcome) bool) {
	for first := int64(1); first < x.end && x.study.err == nil; first += x.study.held {
		for _, o := range x.window(first) {
			if o.present() && !yield(o) {
				return
			}
		}
	}
}

// evidence grows as an outcome speaks more against the null.
func (x *sample) evidence(o outcome) float64 {
	return rule{byP: x.quantity.ByP && x.quantity.HasP, tail: x.quantity.Tail}.evidence(o.value, o.p)
}
