package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// requireFit makes Pearson's test of counts against probabilities, in both tails.
func requireFit(t *testing.T, name string, counts []int, probability func(bin int) float64) {
	t.Helper()
	n, pearson := 0, 0.0
	for _, c := range counts {
		n += c
	}
	for bin, c := range counts {
		want := float64(n) * probability(bin)
		pearson += (float64(c) - want) * (float64(c) - want) / want
	}
	p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).Survival(pearson)
	if p < 1e-4 || p > 1-1e-4 {
		t.Errorf("%s: Pearson's statistic is %.1f on %d bins, p = %g", name, pearson, len(counts), p)
	}
}

func requireDistribution(
	t *testing.T, name string, n int, cuts []float64, draw func() float64, cdf func(float64) float64,
) {
	t.Helper()
	counts := make([]int, len(cuts)+1)
	for range n {
		bin, _ := slices.BinarySearch(cuts, draw())
		counts[bin]++
	}
	below := []float64{0}
	for _, c := range cuts {
		below = append(below, cdf(c))
	}
	below = append(below, 1)
	requireFit(t, name, counts, func(bin int) float64 { return below[bin+1] - below[bin] })
}

func steps(from, to, by float64) (cuts []float64) {
	for x := from; x <= to; x += by {
		cuts = append(cuts, x)
	}
	return cuts
}

func TestDistributions(t *testing.T) {
	s := NewKey("distributions").Stream()
	normal := distuv.UnitNormal
	requireDistribution(t, "normal", 10_000_000, steps(-4.5, 4.5, 0.0625), s.Normal, normal.CDF)
	requireDistribution(t, "normal tail", 200_000, steps(3.7, 5.5, 0.05), s.tail,
		func(x float64) float64 { return 1 - normal.Survival(x)/normal.Survival(tailStart) })
	requireDistribution(t, "uniform", 200_000, steps(0.01, 0.995, 0.01), s.Uniform, distuv.UnitUniform.CDF)
	for _, df := range []float64{0.7, 3, 8} {
		chiSquared, student := func() float64 { return s.ChiSquared(df) }, func() float64 { return s.Student(df) }
		requireDistribution(t, "chi-squared", 200_000, steps(0.25, 10, 0.25), chiSquared, distuv.ChiSquared{K: df}.CDF)
		requireDistribution(t, "t", 200_000, steps(-5, 5, 0.25), student, distuv.StudentsT{Sigma: 1, Nu: df}.CDF)
	}
}

func TestZigguratClosesAtTheMode(t *testing.T) {
	top, lowest := edge[layers-1]*(1-height[layers-1]), edge[0]*height[1]
	if math.Abs(top/lowest-1) > 1e-9 {
		t.Errorf("the top layer has area %g and the lowest %g", top, lowest)
	}
}

// The first outputs from the state (1, 2, 3, 4) are those of Blackman and Vigna's algorithm.
func TestGeneratorIsXoshiro(t *testing.T) {
	s := Stream{a: 1, b: 2, c: 3, d: 4}
	for _, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		got := s.Uint64()
		if got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	}
}

func TestNeighbouringKeysAreIndependent(t *testing.T) {
	root, counts := NewKey("keys"), make([]int, 512)
	first := func(i, j uint64) int {
		s := root.Child(i).Child(j).Stream()
		return s.Below(8)
	}
	for i := uint64(0); i < 600; i += 2 {
		for j := uint64(0); j < 600; j += 2 {
			counts[first(i, j)*64+first(i+1, j)*8+first(i, j+1)]++
		}
	}
	requireFit(t, "first draws", counts, func(int) float64 { return 1.0 / 512 })
}

func newStreams(key Key) (s Streams) {
	s.Start(key, 0)
	return s
}

func TestLanesDrawWhatOneStreamWould(t *testing.T) {
	together, apart := newStreams(NewKey("lanes")), newStreams(NewKey("lanes"))
	for n := range 100 {
		block := make([]lanes.Vec, n)
		together.Normals(block)
		for _, v := range block {
			for l := range v {
				want := apart[l].Normal()
				if v[l] != want {
					t.Fatalf("lane %d drew %g, its stream %g", l, v[l], want)
				}
			}
		}
	}
}

// Near 2^14 one word in a few hundred is unfair, and must be drawn again in its lane alone.
func TestLanesPickWhatOneStreamWould(t *testing.T) {
	together, apart := newStreams(NewKey("fours")), newStreams(NewKey("fours"))
	for _, n := range []int{1, 2, 100, 3000, 10_000, 16_001, 1 << 14} {
		for _, count := range []int{0, 4, 100, 4000} {
			got, want := make([]lanes.Picks, count), make([]lanes.Picks, count)
			together.Picks(got, n)
			apart.plainFours(want, uint64(n))
			if !slices.Equal(got, want) || together != apart {
				t.Fatalf("%d picks among %d differ", count, n)
			}
		}
	}
}

func TestBoundsDecideAsTheDensityDoes(t *testing.T) {
	s := NewKey("bounds").Stream()
	for range 200_000 {
		layer := uint64(1 + s.Below(layers-1))
		x := edge[layer+1] + s.Uniform()*(edge[layer]-edge[layer+1])
		y := density(x) * (1 + s.Normal()*math.Pow(10, -float64(s.Below(17))))
		if underDensity(x, y, layer) != (y < density(x)) {
			t.Fatalf("the point (%v, %v) in layer %d is misjudged", x, y, layer)
		}
	}
}

func TestSuccessivePicksAreUniformAndIndependent(t *testing.T) {
	for _, n := range []int{7, 7 * 2000, 7 * 9000} {
		s, picks, counts := newStreams(NewKey("picks")), make([]lanes.Picks, 3*2002), make([]int, 343)
		s.Picks(picks, n)
		for i := 0; i < len(picks); i += 3 {
			for l := range lanes.Width {
				counts[int(picks[i][l])*7/n*49+int(picks[i+1][l])%7*7+int(picks[i+2][l])*7/n]++
			}
		}
		requireFit(t, "picks", counts, func(int) float64 { return 1.0 / 343 })
	}
}

func BenchmarkNormals(b *testing.B) {
	s := newStreams(NewKey("speed"))
	block := make([]lanes.Vec, 25)
	for b.Loop() {
		s.Normals(block)
	}
}
