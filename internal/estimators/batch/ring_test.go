package batch

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// fastDouble returns the statistics of two levels of draws, twice over, from a plain and a nearly singular sample.
func fastDouble(seed uint64) (statistics [][2]float64, rings int) {
	rng := rand.New(rand.NewPCG(seed, 7))
	m := randomModel(rng)
	if seed%3 == 0 {
		m = extended(rng, m)
	}
	restricted, wider := randomTest(rng, m)
	null, alternative := Broadcast(restricted), Broadcast(wider)
	samples := []*mat.Dense{randomSample(rng, m, hardships["plain"]), randomSample(rng, m, hardships["near singular"])}
	newFit := []newFit{NewFit, NewQuickFit}[seed%2]
	newProcess := []func(*Estimate) *Process{(*Estimate).NewProcess, (*Estimate).NewResamplingProcess}[seed/2%2]

	fit := NewFit(load(m, null.Rank, samples), null, alternative, true)
	fit.Run(2)
	var steps []func()
	for level, newDraw := range []func(*Process) *Draw{(*Process).NewDraw, (*Process).NewDrawInPlace} {
		estimate := fit.NewCoefficients(Null)
		process := newProcess(estimate)
		draw := resample(newDraw(process), process, randomPicks(rng, fit.T))
		drawn := newFit(draw.Sample, null, alternative, level == 0)
		steps = append(steps, estimate.Run, process.Run, draw.Start, func() {
			drawn.Run(2)
			statistics = append(statistics, [2]float64(drawn.LR[:]))
		})
		if draw.Sample.ring != nil {
			rings++
		}
		fit = drawn
	}
	for _, step := range append(steps, steps...) {
		step()
	}
	return statistics, rings
}

func TestARingChangesNoBit(t *testing.T) {
	defer func(above, size int) { ringAbove, ringSize = above, size }(ringAbove, ringSize)
	for seed := range uint64(24) {
		ringAbove = math.MaxInt
		want, _ := fastDouble(seed)
		ringAbove, ringSize = 0, int(seed%5)*15*lanes.Stretch
		got, rings := fastDouble(seed)
		for i := range want {
			for lane, x := range want[i] {
				if rings != 2 || got[i][lane] != x && (lane == 0 || !math.IsNaN(x)) {
					t.Fatalf("seed %d: %v in %d rings, and %v without", seed, got, rings, want)
				}
			}
		}
	}
}
