package store

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// encoding is how a column is stored. Its value is the bits that one
// replication takes, and it is the column's first byte.
type encoding byte

const (
	asConstant encoding = 0
	asBits     encoding = 1
	asBytes    encoding = 8
	asFloat32  encoding = 32
	asFloat64  encoding = 64
)

// narrowest finds the smallest encoding that returns every bit of every value,
// the sign of a zero included. NaN marks a failed replication and is left out.
func narrowest(column []float64) encoding {
	needed, constant, first := asBits, true, math.NaN()
	for _, x := range column {
		if math.IsNaN(x) {
			continue
		}
		if math.IsNaN(first) {
			first = x
		}
		constant = constant && math.Float64bits(x) == math.Float64bits(first)
		switch {
		case math.Signbit(x) || x > math.MaxUint8 || x != math.Trunc(x):
			needed = max(needed, asFloat32)
			if math.Abs(x) > math.MaxFloat32 || float64(float32(x)) != x {
				needed = asFloat64
			}
		case x > 1:
			needed = max(needed, asBytes)
		}
		if needed == asFloat64 && !constant {
			break
		}
	}
	if constant {
		return asConstant
	}
	return needed
}

// size is the bytes that n values take.
func (e encoding) size(n int) int {
	if e == asConstant {
		return 8 * min(n, 1)
	}
	return (n*int(e) + 7) / 8
}

func appendColumn(out []byte, column []float64) []byte {
	e := narrowest(column)
	if e == asConstant && asBits.size(len(column)) < 8 {
		// Up to 56 zeros or ones take less room as bits.
		if narrowest(append([]float64{0, 1}, column...)) == asBits {
			e = asBits
		}
	}
	out = append(out, byte(e))
	if e == asFloat64 {
		return appendFloat64s(out, column)
	}
	n := 0
	for _, x := range column {
		if math.IsNaN(x) {
			continue
		}
		switch e {
		case asConstant:
			return le.AppendUint64(out, math.Float64bits(x))
		case asBits:
			if n%8 == 0 {
				out = append(out, 0)
			}
			out[len(out)-1] |= byte(x) << (n % 8)
		case asBytes:
			out = append(out, byte(x))
		case asFloat32:
			out = le.AppendUint32(out, math.Float32bits(float32(x)))
		}
		n++
	}
	return out
}

// appendFloat64s has a loop of its own because nearly all of a large store passes through it.
func appendFloat64s(out []byte, column []float64) []byte {
	end := len(out)
	out = slices.Grow(out, 8*len(column))[:end+8*len(column)]
	for _, x := range column {
		if !math.IsNaN(x) {
			le.PutUint64(out[end:end+8], math.Float64bits(x))
			end += 8
		}
	}
	return out[:end]
}

// readColumn reads the values of the n replications that did not fail, and
// returns them in their places, with NaN where failed is set.
func readColumn(f *fields, failed []bool, n int) []float64 {
	e := encoding(f.number(int64(asFloat64)))
	data := f.take(e.size(n))
	if f.bad {
		return nil
	}
	column := make([]float64, len(failed))
	next := 0
	for i := range column {
		if failed[i] {
			column[i] = math.NaN()
			continue
		}
		switch e {
		case asConstant:
			column[i] = math.Float64frombits(le.Uint64(data))
		case asBits:
			column[i] = float64(data[next/8] >> (next % 8) & 1)
		case asBytes:
			column[i] = float64(data[next])
		case asFloat32:
			column[i] = float64(math.Float32frombits(le.Uint32(data[4*next:])))
		case asFloat64:
			column[i] = math.Float64frombits(le.Uint64(data[8*next:]))
		default:
			f.bad = true
			return nil
		}
		next++
	}
	return column
}

// Size is the room that the values of a block take in a store, without the pages around them.
func Size(b plan.Block) (bytes int) {
	for _, column := range b.Columns {
		bytes += narrowest(column).size(len(column))
	}
	return bytes
}
