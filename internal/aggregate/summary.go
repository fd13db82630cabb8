package aggregate

import (
	"encoding/binary"
	"errors"
	"math"
	"math/big"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// The first number of a summary is its version.
const (
	plainSummary     = 1
	histogramSummary = 2
)

var errSummary = errors.New("a summary is damaged or was written by another release")

// Summarizer reduces outcomes to their counts and exact sums, and to histograms
// if its layout has them. Any cut of the same replications into summaries gives
// the same figures, to the last bit.
type Summarizer struct{ tally *tally }

// NewSummarizer returns a summarizer that has seen no replication.
func (l Layout) NewSummarizer() Summarizer { return Summarizer{tally: newTally(l)} }

// Add includes the columns of a block.
func (s Summarizer) Add(columns [][]float64) { s.tally.add(columns) }

// HistogramBytes estimates from above the part of the summary that grows with the replications.
func (s Summarizer) HistogramBytes() (bytes int64) {
	for _, p := range s.tally.parts {
		if p.histogram != nil {
			bytes += maxBinBytes * int64(len(p.histogram.bins))
		}
	}
	return bytes
}

// Summary encodes what has been added.
func (s Summarizer) Summary() []byte { return s.tally.encode() }

// Summarize replaces a block's columns by their summary. Failures are kept.
func (l Layout) Summarize(b plan.Block) plan.Block {
	if b.Summary == nil {
		s := l.NewSummarizer()
		s.Add(b.Columns)
		b.Summary = s.Summary()
	}
	b.Columns = nil
	return b
}

// Validate refuses a block whose summary is not one of this layout, for its replications that did not fail.
func (l Layout) Validate(b plan.Block) error {
	t := newTally(l)
	for i := range t.parts {
		t.parts[i].sums, t.parts[i].histogram = nil, nil
	}
	if err := t.merge(b.Summary, b.Count); err != nil {
		return err
	}
	if t.n != b.Count-int64(len(b.Failures)) || hasHistograms(b.Summary) != l.Histograms {
		return errors.New("the summary does not fit its block")
	}
	return nil
}

func hasHistograms(summary []byte) bool { return len(summary) > 0 && summary[0] == histogramSummary }

// encode writes varints: the version, n, and for each quantity its levels,
// counts, sums and histogram.
func (t *tally) encode() []byte {
	out := []byte{plainSummary}
	if t.histograms {
		out[0] = histogramSummary
	}
	out = binary.AppendUvarint(out, uint64(t.n))
	for _, p := range t.parts {
		for _, level := range p.levels {
			out = binary.AppendUvarint(out, math.Float64bits(level))
		}
		for _, count := range p.counts {
			out = binary.AppendUvarint(out, uint64(count))
		}
		for k := range p.sums {
			out = appendSum(out, &p.sums[k])
		}
		if p.histogram != nil {
			out = p.histogram.append(out)
		}
	}
	return out
}

// appendSum writes a sum's sign, its trailing zero bits, and the bytes of the rest.
func appendSum(out []byte, sum *big.Int) []byte {
	zeros := sum.TrailingZeroBits()
	digits := new(big.Int).Rsh(sum, zeros).Bytes()
	out = binary.AppendUvarint(out, uint64(sum.Sign()+1))
	out = binary.AppendUvarint(out, uint64(zeros))
	out = binary.AppendUvarint(out, uint64(len(digits)))
	return append(out, digits...)
}

// merge adds the summary of a block of count replications, which must have been
// made for the tally's quantities and levels. It passes over the sums and
// histograms that the tally lacks.
func (t *tally) merge(summary []byte, count int64) error {
	in := &summaryReader{rest: summary}
	version := in.number(plainSummary, histogramSummary)
	n := in.number(0, uint64(count))
	t.n += int64(n)
	for _, p := range t.parts {
		for _, level := range p.levels {
			in.number(math.Float64bits(level), math.Float64bits(level))
		}
		for i := range p.counts {
			p.counts[i] += int64(in.number(0, n))
		}
		for k := range powersOf(p.quantity) {
			if p.sums == nil {
				in.addSum(nil)
			} else {
				in.addSum(&p.sums[k])
			}
		}
		switch {
		case version == histogramSummary && numeric(p.quantity):
			in.addHistogram(p.histogram, n)
		case p.histogram != nil:
			return errSummary
		}
	}
	if in.bad || len(in.rest) > 0 {
		return errSummary
	}
	return nil
}

// summaryReader reads a summary from the front. After a fault it sets bad and
// yields the least values allowed, so that its user needs to check only once.
type summaryReader struct {
	rest []byte
	bad  bool
}

func (in *summaryReader) number(least, most uint64) uint64 {
	x, size := binary.Uvarint(in.rest)
	if size <= 0 || x < least || x > most {
		in.rest, in.bad = nil, true
		return least
	}
	in.rest = in.rest[size:]
	return x
}

// addSum reads a sum, and adds it to the total unless that is nil.
func (in *summaryReader) addSum(total *big.Int) {
	// maxBits bounds a sum of fourth powers of 2^64 values.
	const maxBits = maxPower*(unitShift+1024) + 64
	negative := in.number(0, 2) == 0
	zeros := in.number(0, maxBits)
	size := int(in.number(0, maxBits/8))
	if size > len(in.rest) {
		in.rest, in.bad = nil, true
		return
	}
	digits := in.rest[:size]
	in.rest = in.rest[size:]
	if total == nil {
		return
	}
	sum := new(big.Int).SetBytes(digits)
	sum.Lsh(sum, uint(zeros))
	if negative {
		sum.Neg(sum)
	}
	total.Add(total, sum)
}
