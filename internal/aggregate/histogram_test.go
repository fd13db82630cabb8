package aggregate

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
)

var binnedTest = Layout{Quantities: []plan.Quantity{{Kind: plan.Test}}, Histograms: true}

var shapes = map[string]func(*rand.Rand) float64{
	"normal":       (*rand.Rand).NormFloat64,
	"Cauchy":       func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() },
	"concentrated": func(r *rand.Rand) float64 { return 1 + 1e-6*r.NormFloat64() },
	"censored":     func(r *rand.Rand) float64 { return max(0, r.NormFloat64()) },
	"discrete":     func(r *rand.Rand) float64 { return float64(r.IntN(9) - 4) },
	"any number":   func(r *rand.Rand) float64 { return math.Ldexp(2*r.Float64()-1, r.IntN(2000)-976) },
}

func drawn(n int, draw func(*rand.Rand) float64) []float64 {
	random, values := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for i := range values {
		values[i] = draw(random)
	}
	return values
}

func summaryOf(values []float64) plan.Block {
	all := plan.Range{First: 1, Count: int64(len(values))}
	return binnedTest.Summarize(plan.Block{Range: all, Columns: [][]float64{values}})
}

func TestHistogramDoesNotDependOnTheCut(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, draw := range shapes {
		values := drawn(40_000, draw)
		whole, merged := summaryOf(values), newTally(binnedTest)
		random.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
		for len(values) > 0 {
			n := min(len(values), 1<<random.IntN(15))
			if err := merged.merge(summaryOf(values[:n]).Summary, int64(n)); err != nil {
				t.Fatal(err)
			}
			values = values[n:]
		}
		if !bytes.Equal(merged.encode(), whole.Summary) || binnedTest.Validate(whole) != nil {
			t.Errorf("%s: the merged summary is not that of the whole", name)
		}
	}
}

func TestOrderStatisticsAreWithinTheStatedError(t *testing.T) {
	for name, draw := range shapes {
		for _, n := range []int{1, maxBins, 50_000} {
			values, ranks := drawn(n, draw), make([]int64, n)
			for i := range ranks {
				ranks[i] = int64(i)
			}
			var h histogram
			h.add(values)
			slices.Sort(values)
			exact := n <= maxBins || name == "discrete"
			if exact != (h.relativeError() == 0) || name == "concentrated" && h.relativeError() > 1e-8 {
				t.Errorf("%s, %d values: the stated error is %g", name, n, h.relativeError())
			}
			for i, x := range h.orderStatistics(ranks) {
				if !(math.Abs(x-values[i]) <= h.relativeError()*math.Abs(values[i])) {
					t.Fatalf("%s: value %d of %d is %v, too far from %v", name, i, n, x, values[i])
				}
			}
		}
	}
}

// The standard error of a normal sample's quantile is √(p(1-p)/n)/φ(z).
func TestHistogramErrorIsSmallBesideTheMonteCarloError(t *testing.T) {
	const n = 300_000
	values := drawn(n, shapes["normal"])
	var h histogram
	h.add(values)
	slices.Sort(values)
	for _, p := range []float64{0.01, 0.05, 0.5, 0.9, 0.99} {
		z := values[int(p*n)]
		se := math.Sqrt(p*(1-p)/n) / (math.Exp(-z*z/2) / math.Sqrt(2*math.Pi))
		off := h.orderStatistics([]int64{int64(p * n)})[0] - z
		if math.Abs(off) > se/4 {
			t.Errorf("at %v the histogram is off by %.2f standard errors", p, off/se)
		}
	}
}

func FuzzSummary(f *testing.F) {
	sound := summaryOf(drawn(20, shapes["normal"]))
	for i := range sound.Summary {
		spoiled := bytes.Clone(sound.Summary)
		spoiled[i] ^= 1 << (i % 8)
		f.Add(spoiled)
	}
	f.Fuzz(func(t *testing.T, summary []byte) {
		if binnedTest.Validate(plan.Block{Range: sound.Range, Summary: summary}) != nil {
			return
		}
		merged := newTally(binnedTest)
		if err := merged.merge(summary, sound.Count); err != nil {
			t.Fatalf("a valid summary cannot be merged: %v", err)
		}
		ends := merged.parts[0].histogram.orderStatistics([]int64{0, sound.Count - 1})
		if !(-math.MaxFloat64 <= ends[0] && ends[0] <= ends[1] && ends[1] <= math.MaxFloat64) {
			t.Errorf("a valid summary spans %v", ends)
		}
	})
}
