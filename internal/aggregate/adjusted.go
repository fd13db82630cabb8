package aggregate

import (
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// sizeAdjusted gives the heights of the size-power curve of Davidson and
// MacKinnon (1998), in percent. The threshold is itself estimated, so the error
// is that of the power less the curve's slope times that of the size. Pairing
// the two by replication allows for common random numbers.
func sizeAdjusted(own, null *sample, levels []float64) []estimate {
	if own.n == 0 || null.n == 0 {
		return slices.Repeat([]estimate{{value: math.NaN()}}, len(levels))
	}
	var sizes []float64
	for _, level := range levels {
		low, high := uncertain(level, null.n)
		sizes = append(sizes, level, low, high)
	}
	tests := exactTests(null, sizes)
	powers := own.frequencies(tests)
	estimates := make([]estimate, len(levels))
	for i, level := range levels {
		test, slope := tests[3*i], (powers[3*i+2]-powers[3*i+1])/(sizes[3*i+2]-sizes[3*i+1])
		if !enclosed(level, null.n) {
			slope = math.NaN()
		}
		estimates[i] = estimate{100 * powers[3*i], []term{
			{own, func(o outcome) float64 { return test.rejection(own.evidence(o)) }, powers[3*i], 100},
			{null, func(o outcome) float64 { return test.rejection(null.evidence(o)) }, level, -100 * slope},
		}}
	}
	return estimates
}

// SizePower gives a test's size-adjusted power at many sizes, in percent and
// without standard errors. A question for [SizeAdjusted] must have no obstacle.
func (s *Study) SizePower(subject Subject, quantity int, sizes []float64) ([]float64, error) {
	cell := s.Plan.Cells[subject.Cell].Null
	m, _ := s.Method(cell, subject.Method.Name)
	own := s.sample(source{subject, quantity})
	null := s.sample(source{Subject{cell, m}, counterpart(m, own.quantity)})
	if own.n == 0 || null.n == 0 {
		return slices.Repeat([]float64{math.NaN()}, len(sizes)), s.err
	}
	powers := own.frequencies(exactTests(null, sizes))
	for i := range powers {
		powers[i] *= 100
	}
	return powers, s.err
}

// randomizedTest rejects above its threshold, and at it with probability tie.
// Bootstrap p-values are discrete, so no plain threshold gives an exact size.
type randomizedTest struct{ threshold, tie float64 }

func (t randomizedTest) rejection(evidence float64) float64 {
	switch {
	case evidence > t.threshold:
		return 1
	case evidence == t.threshold:
		return t.tie
	}
	return 0
}

// exactTests reject exactly the given shares of the null sample.
func exactTests(null *sample, sizes []float64) []randomizedTest {
	ranks := make([]int64, len(sizes))
	for i, size := range sizes {
		// The guard keeps a product such as 0.29 × 100 from falling short of 29.
		ranks[i] = max(0, null.n-1-int64(size*float64(null.n)+1e-9))
	}
	tests := make([]randomizedTest, len(sizes))
	for i, threshold := range null.orderStatistics(null.evidence, ranks) {
		tests[i].threshold = threshold
	}
	above, equal := null.beyond(tests)
	for i, size := range sizes {
		tests[i].tie = max(0, size*float64(null.n)-above[i]) / equal[i]
	}
	return tests
}

func (x *sample) frequencies(tests []randomizedTest) []float64 {
	above, equal := x.beyond(tests)
	for i, t := range tests {
		above[i] = (above[i] + t.tie*equal[i]) / float64(x.n)
	}
	return above
}

// beyond counts the evidence above each test's threshold, and that equal to it.
func (x *sample) beyond(tests []randomizedTest) (above, equal []float64) {
	above, equal = make([]float64, len(tests)), make([]float64, len(tests))
	for o := range x.all {
		evidence := x.evidence(o)
		for i, t := range tests {
			if evidence > t.threshold {
				above[i]++
			} else if evidence == t.threshold {
				equal[i]++
			}
		}
	}
	return above, equal
}

// SetNull names the null cells in place of the study's own. A selector such as
// "b15=1" gives each cell the one that has those values and is otherwise alike.
func (s *Study) SetNull(selector string) error {
	nulls, err := s.Plan.Select(selector)
	if err != nil {
		return Refusef("--null: %w", err)
	}
	if len(nulls) == 0 {
		return Refusef("--null: no cell of the study has %s", selector)
	}
	named := make([]bool, len(s.Plan.Axes))
	for term := range strings.SplitSeq(selector, ";") {
		name, _, _ := strings.Cut(term, "=")
		axis := slices.Index(s.Plan.Axes, strings.TrimSpace(name))
		if axis >= 0 {
			named[axis] = true
		}
	}
	others := func(c plan.Cell) string {
		values := slices.Clone(c.Values)
		for axis := range values {
			if named[axis] {
				values[axis] = ""
			}
		}
		return strings.Join(values, "\x00")
	}
	nullOf := map[string]int{}
	for _, null := range nulls {
		nullOf[others(s.Plan.Cells[null])] = null
	}
	// The plan may be shared with whoever runs it.
	changed := *s.Plan
	changed.Cells = slices.Clone(changed.Cells)
	for i, c := range changed.Cells {
		null, ok := nullOf[others(c)]
		if !ok {
			null = plan.NoNull
		}
		changed.Cells[i].Null = null
	}
	s.Plan = &changed
	clear(s.figures)
	return nil
}
