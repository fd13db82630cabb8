package batch

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// BenchmarkBatch resamples, simulates and fits 16 samples with p = 5, k = 2 and T = 98.
func BenchmarkBatch(b *testing.B) {
	rng := rand.New(rand.NewPCG(6, 0))
	m := estimators.Model{Variables: make([]string, 5), Lags: 2, Deterministic: estimators.RestrictedTrend}
	null := Broadcast(estimators.Restriction{Rank: 1, Known: noise(rng, m.Q(), 1)})
	observed := NewFit(load(m, 1, []*mat.Dense{randomSample(rng, m, hardships["plain"])}), null, null, true)
	estimate := observed.NewEstimate(Null)
	process := estimate.NewProcess()
	var mirror lanes.Mirror
	mirrored := process.Mirror(&mirror)
	simulation := mirrored.NewSimulation()
	var resample lanes.Program
	resample.Gather(simulation.Errors.Period(0), mirrored.Residuals, randomPicks(rng, observed.T))
	fit := NewFit(simulation.Sample, null, Restriction{Rank: 1}, false)
	observed.Run(1)
	estimate.Run()
	process.Run()
	mirror.Spread(0)
	for b.Loop() {
		resample.RunPeriods(0, observed.T)
		simulation.Run()
		fit.Run(lanes.Width)
	}
}
