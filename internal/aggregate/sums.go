package aggregate

import (
	"math"
	"math/big"
	"math/bits"
)

// Every float64 is a whole multiple of 2^-unitShift.
const unitShift = 1074

// maxPower is 4 because the standard error of an RMSE needs the fourth moment.
const maxPower = 4

// powerSums holds the sums of x, x², ... without rounding, so that they do not
// depend on the order of the values or on how shards grouped them. Element k-1
// is the sum of the k-th powers, in units of 2^(-k·unitShift).
type powerSums []big.Int

// binade sums the powers of the mantissas of values with one sign and exponent.
// Power k takes k+1 words, lowest first, which leaves room for 2^64 values.
type binade struct {
	top   uint64
	words [maxPower][maxPower + 1]uint64
}

// add includes the values that are not NaN. It sums in machine words by binade
// and turns to big integers once at the end, which costs a few nanoseconds a value.
func (s powerSums) add(values []float64) {
	var (
		position [1 << 12]uint16
		binades  []binade
	)
	for _, x := range values {
		if math.IsNaN(x) || x == 0 {
			continue
		}
		raw := math.Float64bits(x)
		top, mantissa := raw>>52, raw&(1<<52-1)
		if top&0x7ff != 0 {
			mantissa |= 1 << 52
		}
		if position[top] == 0 {
			binades = append(binades, binade{top: top})
			position[top] = uint16(len(binades))
		}
		binades[position[top]-1].add(mantissa, len(s))
	}
	var term, word big.Int
	for i := range binades {
		b := &binades[i]
		exponent := max(uint(b.top&0x7ff), 1) - 1
		for k := range s {
			term.SetUint64(0)
			for w := k + 1; w >= 0; w-- {
				term.Lsh(&term, 64).Add(&term, word.SetUint64(b.words[k][w]))
			}
			term.Lsh(&term, uint(k+1)*exponent)
			negative, odd := b.top>>11 == 1, k%2 == 0
			if negative && odd {
				term.Neg(&term)
			}
			s[k].Add(&s[k], &term)
		}
	}
}

func (b *binade) add(mantissa uint64, powers int) {
	power := [maxPower + 1]uint64{mantissa}
	for k := range powers {
		var carry uint64
		if k > 0 {
			for w := range k {
				high, low := bits.Mul64(power[w], mantissa)
				low, c := bits.Add64(low, carry, 0)
				power[w], carry = low, high+c
			}
			power[k], carry = carry, 0
		}
		for w := range k + 2 {
			b.words[k][w], carry = bits.Add64(b.words[k][w], power[w], carry)
		}
	}
}

// moment is the mean of (x - centre)^k over n values, by the binomial theorem.
// It is exact, so no digit is lost when the values lie far from zero.
func (s powerSums) moment(k int, centre float64, n int64) *big.Rat {
	shift := new(big.Rat).SetFloat64(-centre)
	total := new(big.Rat).SetInt64(n)
	// Horner's rule in the shift.
	for j := 1; j <= k; j++ {
		term := new(big.Int).Binomial(int64(k), int64(j))
		term.Mul(term, &s[j-1])
		unit := new(big.Int).Lsh(big.NewInt(1), uint(j*unitShift))
		total.Mul(total, shift).Add(total, new(big.Rat).SetFrac(term, unit))
	}
	return total.Quo(total, new(big.Rat).SetInt64(n))
}

// mean gives the mean of x - centre and its standard error s/√n.
func (s powerSums) mean(centre float64, n int64) (value, se float64) {
	first := s.moment(1, centre, n)
	value, _ = first.Float64()
	if n < 2 {
		return value, math.NaN()
	}
	return value, root(varianceOfMean(first, s.moment(2, centre, n), n))
}

// rmse gives the root of m = mean((x - truth)²), and by the delta method its
// standard error se(m)/(2√m).
func (s powerSums) rmse(truth float64, n int64) (value, se float64) {
	second := s.moment(2, truth, n)
	switch {
	case n < 2:
		return root(second), math.NaN()
	case second.Sign() == 0:
		return 0, 0
	}
	variance := varianceOfMean(second, s.moment(4, truth, n), n)
	return root(second), root(variance.Quo(variance, second)) / 2
}

func varianceOfMean(mean, meanSquare *big.Rat, n int64) *big.Rat {
	v := new(big.Rat).Mul(mean, mean)
	v.Sub(meanSquare, v)
	return v.Quo(v, new(big.Rat).SetInt64(n-1))
}

// root takes the square root before it rounds, since a variance may overflow a
// float64 where the standard error does not.
func root(x *big.Rat) float64 {
	if x.Sign() < 0 {
		return math.NaN()
	}
	f := new(big.Float).SetPrec(128).SetRat(x)
	value, _ := f.Sqrt(f).Float64()
	return value
}
