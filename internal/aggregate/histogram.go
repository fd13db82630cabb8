package aggregate

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

const (
	// maxBins bounds the occupied bins of a histogram.
	maxBins = 8192
	// mantissaBits also bounds a histogram's shift, since signs and exponents alone make fewer than maxBins.
	mantissaBits = 52
	// maxBinBytes is the encoded size of a bin at worst, but for counts in the millions.
	maxBinBytes = 12
)

// histogram counts values in bins that share their leading bits, so that a bin's
// width is proportional to the size of its values. It drops the fewest trailing
// bits that leave at most maxBins occupied.
//
// A part of a sample never needs to drop more bits than the whole. So the
// histogram is a function of the values alone, however they were ordered, cut and merged.
type histogram struct {
	// shift counts the dropped bits. With none, the histogram is the sorted sample.
	shift int
	bins  []bin // ascending
}

// bin counts the values whose sortKey, less the dropped bits, is key.
type bin struct {
	key   uint64
	count int64
}

// add includes the values that are not NaN.
func (h *histogram) add(values []float64) {
	keys := make([]uint64, 0, len(values))
	for _, x := range values {
		if !math.IsNaN(x) {
			keys = append(keys, sortKey(x)>>h.shift)
		}
	}
	slices.Sort(keys)
	added := histogram{shift: h.shift, bins: make([]bin, 0, min(len(keys), maxBins))}
	for _, key := range keys {
		added.bins = appendBin(added.bins, bin{key: key, count: 1})
	}
	h.merge(added)
}

// appendBin adds a bin whose key is not below the last one's.
func appendBin(bins []bin, b bin) []bin {
	last := len(bins) - 1
	if last < 0 || bins[last].key != b.key {
		return append(bins, b)
	}
	bins[last].count += b.count
	return bins
}

// merge includes another histogram, which it uses up.
func (h *histogram) merge(other histogram) {
	h.coarsen(other.shift)
	other.coarsen(h.shift)
	a, b := h.bins, other.bins
	merged := make([]bin, 0, len(a)+len(b))
	for len(a)+len(b) > 0 {
		if len(b) == 0 || len(a) > 0 && a[0].key <= b[0].key {
			merged, a = appendBin(merged, a[0]), a[1:]
		} else {
			merged, b = appendBin(merged, b[0]), b[1:]
		}
	}
	h.bins = merged
	h.coarsen(h.shift + h.excessBits())
}

// excessBits is the fewest further bits to drop for at most maxBins to remain.
func (h *histogram) excessBits() (excess int) {
	if len(h.bins) <= maxBins {
		return 0
	}
	// Two neighbours become one bin with the highest bit in which they differ.
	var joinedAt [65]int
	for i := 1; i < len(h.bins); i++ {
		joinedAt[bits.Len64(h.bins[i-1].key^h.bins[i].key)]++
	}
	for left := len(h.bins); left > maxBins; left -= joinedAt[excess] {
		excess++
	}
	return excess
}

// coarsen raises the shift, unless it is that high already.
func (h *histogram) coarsen(shift int) {
	if shift <= h.shift {
		return
	}
	coarse := h.bins[:0]
	for _, b := range h.bins {
		b.key >>= shift - h.shift
		coarse = appendBin(coarse, b)
	}
	h.shift, h.bins = shift, coarse
}

// relativeError bounds |estimate - x| / |x| for every order statistic x, subnormal numbers aside.
func (h *histogram) relativeError() float64 {
	if h.shift == 0 {
		return 0
	}
	return math.Ldexp(1, h.shift-mantissaBits)
}

// orderStatistics estimates the values at the given ranks, from 0, by spreading
// each bin's values evenly over it.
func (h *histogram) orderStatistics(ranks []int64) []float64 {
	ends := make([]int64, len(h.bins))
	var total int64
	for i, b := range h.bins {
		total += b.count
		ends[i] = total
	}
	values := make([]float64, len(ranks))
	for k, rank := range ranks {
		i, _ := slices.BinarySearch(ends, rank+1)
		b := h.bins[i]
		low := fromSortKey(b.key << h.shift)
		high := fromSortKey(b.key<<h.shift | (1<<h.shift - 1))
		before := rank - (ends[i] - b.count)
		values[k] = low
		// A bin that reaches down to the subnormal numbers holds zeros, and they stay zeros.
		if low == 0 || high == 0 {
			values[k] = 0
		} else if h.shift > 0 {
			values[k] += (high - low) * ((float64(before) + 0.5) / float64(b.count))
		}
	}
	return values
}

// append writes the shift, the number of bins, and for each the step to its key and its count.
func (h *histogram) append(out []byte) []byte {
	out = binary.AppendUvarint(out, uint64(h.shift))
	out = binary.AppendUvarint(out, uint64(len(h.bins)))
	var previous uint64
	for _, b := range h.bins {
		out = binary.AppendUvarint(out, b.key-previous)
		out = binary.AppendUvarint(out, uint64(b.count))
		previous = b.key
	}
	return out
}

// addHistogram reads a histogram of n values, and merges it into the total unless that is nil.
func (in *summaryReader) addHistogram(total *histogram, n uint64) {
	read := histogram{shift: int(in.number(0, mantissaBits))}
	lowest, highest := sortKey(-math.MaxFloat64)>>read.shift, sortKey(math.MaxFloat64)>>read.shift
	var key uint64
	for leastStep, left := lowest, in.number(0, maxBins); left > 0 && !in.bad; leastStep, left = 1, left-1 {
		key += in.number(leastStep, highest-key)
		count := in.number(1, n)
		n -= count
		if total != nil {
			read.bins = append(read.bins, bin{key: key, count: int64(count)})
		}
	}
	in.bad = in.bad || n != 0
	if total != nil && !in.bad {
		total.merge(read)
	}
}
