package aggregate

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// quantile is a sample quantile with the slope 1/f of the quantile function there.
type quantile struct{ value, sparsity float64 }

func (x *sample) quantiles(of func(outcome) float64, probabilities []float64) []quantile {
	return quantiles(x.n, probabilities, func(ranks []int64) []float64 { return x.orderStatistics(of, ranks) })
}

// quantiles follows definition 7 of Hyndman and Fan (1996), which is R's default,
// for a sample of n values that is known by its order statistics.
func quantiles(n int64, probabilities []float64, orderStatistics func(ranks []int64) []float64) []quantile {
	if n == 0 {
		return slices.Repeat([]quantile{{math.NaN(), math.NaN()}}, len(probabilities))
	}
	var ranks []int64
	var parts []float64
	for _, p := range probabilities {
		low, high := uncertain(p, n)
		for _, p := range []float64{p, low, high} {
			whole, part := math.Modf(p * float64(n-1))
			ranks, parts = append(ranks, int64(whole), min(int64(whole)+1, n-1)), append(parts, part)
		}
	}
	ordered := orderStatistics(ranks)
	at := func(i int) float64 {
		if ordered[2*i] == ordered[2*i+1] {
			return ordered[2*i]
		}
		return (1-parts[i])*ordered[2*i] + parts[i]*ordered[2*i+1]
	}
	quantiles := make([]quantile, len(probabilities))
	for i, p := range probabilities {
		low, high := uncertain(p, n)
		quantiles[i] = quantile{at(3 * i), (at(3*i+2) - at(3*i+1)) / (high - low)}
	}
	return quantiles
}

// uncertain is p ± 1.96 √(p(1-p)/n), the range within which n replications
// leave a probability in doubt. Slopes are taken over it (Woodruff, 1952).
func uncertain(p float64, n int64) (low, high float64) {
	h := Z95 * math.Sqrt(p*(1-p)/float64(n))
	return max(0, p-h), min(1, p+h)
}

// standardError is √(p(1-p)/n)/f.
func (q quantile) standardError(p float64, n int64) float64 {
	if !enclosed(p, n) {
		return math.NaN()
	}
	return q.sparsity * math.Sqrt(p*(1-p)/float64(n))
}

// enclosed reports whether a replication is expected on either side of a
// quantile. If not, the sample says nothing about its error.
func enclosed(p float64, n int64) bool { return float64(n)*min(p, 1-p) > 1-1e-9 }

// orderStatistics returns the values at the given ranks, from 0, of an ascending sort.
//
// It is a radix selection. Each pass over the sample learns more leading bits of
// every wanted value, until the values that share those bits are few enough to
// hold and sort. A sample that is small enough is sorted at once.
func (x *sample) orderStatistics(of func(outcome) float64, ranks []int64) []float64 {
	const digitBits = 12
	// Wanted value i is at ranks[i] among the keys whose bits above shift are prefixes[i].
	ranks, prefixes := slices.Clone(ranks), make([]uint64, len(ranks))
	shift, candidates := 64, x.n
	for candidates > x.study.held && shift > 0 {
		width := min(digitBits, shift)
		shift -= width
		counts := map[uint64][]int64{}
		for _, prefix := range prefixes {
			if counts[prefix] == nil {
				counts[prefix] = make([]int64, 1<<width)
			}
		}
		for o := range x.all {
			key := sortKey(of(o)) >> shift
			c := counts[key>>width]
			if c != nil {
				c[key&(1<<width-1)]++
			}
		}
		candidates = 0
		for i, prefix := range prefixes {
			c, digit := counts[prefix], 0
			for ; digit < len(c)-1 && ranks[i] >= c[digit]; digit++ {
				ranks[i] -= c[digit]
			}
			prefixes[i] = prefix<<width | uint64(digit)
			if !slices.Contains(prefixes[:i], prefixes[i]) {
				candidates += c[digit]
			}
		}
	}
	values := make([]float64, len(ranks))
	if shift == 0 {
		for i, key := range prefixes {
			values[i] = fromSortKey(key)
		}
		return values
	}
	keys := make([]uint64, 0, candidates)
	wanted := slices.Compact(slices.Sorted(slices.Values(prefixes)))
	for o := range x.all {
		key := sortKey(of(o))
		_, ok := slices.BinarySearch(wanted, key>>shift)
		if ok {
			keys = append(keys, key)
		}
	}
	if x.study.err != nil {
		return values
	}
	slices.Sort(keys)
	for i, prefix := range prefixes {
		start, _ := slices.BinarySearch(keys, prefix<<shift)
		values[i] = fromSortKey(keys[int64(start)+ranks[i]])
	}
	return values
}

// sortKey maps numbers to integers in the same order.
func sortKey(x float64) uint64 {
	bits := math.Float64bits(x)
	if bits>>63 == 1 {
		return ^bits
	}
	return bits | 1<<63
}

func fromSortKey(key uint64) float64 {
	if key>>63 == 1 {
		return math.Float64frombits(key &^ (1 << 63))
	}
	return math.Float64frombits(^key)
}

// PValueQuantiles returns quantiles of the p-values of a quantity that has
// them. The store must keep all outcomes.
func (s *Study) PValueQuantiles(subject Subject, quantity int, probabilities []float64) ([]float64, error) {
	if s.Plan.Keep == plan.KeepSummaries {
		return nil, Refusef("no quantiles of p-values: %s", needsOutcomes)
	}
	var values []float64
	for _, q := range s.sample(source{subject, quantity}).quantiles(pValueOf, probabilities) {
		values = append(values, q.value)
	}
	return values, s.err
}
