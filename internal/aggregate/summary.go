package aggregate

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/big"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// summaryVersion is the first number of every summary.
const summaryVersion = 1

var errSummary = errors.New("a stored summary is damaged or was written by another release")

// Summarize replaces a block's columns by their counts at the given levels and
// their exact sums. Any cut of the same replications into blocks then gives the
// same figures as the columns would, to the last bit. Failures are kept.
func Summarize(quantities []plan.Quantity, levels []float64, b plan.Block) plan.Block {
	if b.Summary != nil {
		return b
	}
	t := newTally(quantities, levels)
	t.add(b.Columns)
	return plan.Block{Range: b.Range, Failures: b.Failures, Summary: t.encode()}
}

// encode writes varints: the version, n, and for each quantity its levels,
// counts and sums. A sum is its sign, its trailing zero bits, and the bytes of the rest.
func (t *tally) encode() []byte {
	out := binary.AppendUvarint(nil, summaryVersion)
	out = binary.AppendUvarint(out, uint64(t.n))
	for _, p := range t.parts {
		for _, level := range p.levels {
			out = binary.AppendUvarint(out, math.Float64bits(level))
		}
		for _, count := range p.counts {
			out = binary.AppendUvarint(out, uint64(count))
		}
		for k := range p.sums {
			sum := &p.sums[k]
			zeros := sum.TrailingZeroBits()
			digits := new(big.Int).Rsh(sum, zeros).Bytes()
			out = binary.AppendUvarint(out, uint64(sum.Sign()+1))
			out = binary.AppendUvarint(out, uint64(zeros))
			out = binary.AppendUvarint(out, uint64(len(digits)))
			out = append(out, digits...)
		}
	}
	return out
}

// merge adds the summary of a block of count replications, which must have been
// made for the tally's quantities and levels.
func (t *tally) merge(summary []byte, count int64) error {
	// maxBits bounds a sum of fourth powers of 2^64 values.
	const maxBits = maxPower*(unitShift+1024) + 64
	in, sound := bytes.NewReader(summary), true
	next := func(least, most uint64) uint64 {
		x, err := binary.ReadUvarint(in)
		if err != nil || x < least || x > most {
			sound = false
			return least
		}
		return x
	}
	next(summaryVersion, summaryVersion)
	n := next(0, uint64(count))
	t.n += int64(n)
	for _, p := range t.parts {
		for _, level := range p.levels {
			next(math.Float64bits(level), math.Float64bits(level))
		}
		for i := range p.counts {
			p.counts[i] += int64(next(0, n))
		}
		for k := range p.sums {
			negative, zeros := next(0, 2) == 0, next(0, maxBits)
			digits := make([]byte, next(0, maxBits/8))
			if _, err := io.ReadFull(in, digits); err != nil {
				return errSummary
			}
			sum := new(big.Int).SetBytes(digits)
			if sum.Lsh(sum, uint(zeros)); negative {
				sum.Neg(sum)
			}
			p.sums[k].Add(&p.sums[k], sum)
		}
	}
	if !sound || in.Len() > 0 {
		return errSummary
	}
	return nil
}
