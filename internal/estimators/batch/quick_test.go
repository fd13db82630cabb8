package batch

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

type newFit func(s *Sample, null, alternative Restriction, estimates bool) *Fit

// twoLevels fits the samples, resamples from the estimates of one side, and fits again.
func twoLevels(newFit newFit, s *Sample, null, alternative Restriction, side Side, picks []lanes.Picks) [2]*Fit {
	first := newFit(s, null, alternative, true)
	estimate := first.NewCoefficients(side)
	process := estimate.NewResamplingProcess()
	draw := resample(process.NewDraw(), process, picks)
	second := newFit(draw.Sample, null, alternative, false)

	first.Run(lanes.Width)
	estimate.Run()
	process.Run()
	draw.Start()
	second.Run(lanes.Width)
	return [2]*Fit{first, second}
}

func resample(d *Draw, from *Process, picks []lanes.Picks) *Draw {
	var period lanes.Program
	if from.Table != nil {
		period.Pick(d.Errors.Period(0), from.Table, picks)
	} else {
		period.Gather(d.Errors.Period(0), from.Residuals, picks)
	}
	d.DrawErrorsBy(&period)
	return d
}

func randomPicks(rng *rand.Rand, T int) []lanes.Picks {
	picks := make([]lanes.Picks, T)
	for t := range picks {
		for lane := range lanes.Width {
			picks[t][lane] = rng.Uint32N(uint32(T))
		}
	}
	return picks
}

// The margins must hold with room to spare, and on plain samples be narrow enough to be of use.
func TestQuickFitsStayFarWithinTheirMargins(t *testing.T) {
	const trials, spare = 10, 10
	for name, hardship := range hardships {
		rng := rand.New(rand.NewPCG(4, uint64(len(name))))
		var worst [2]float64
		narrow := 0
		for trial := range trials {
			m := randomModel(rng)
			if trial%3 == 0 {
				m = extended(rng, m)
			}
			null, alternative := randomTest(rng, m)
			side := Side(rng.IntN(2))
			samples := make([]*mat.Dense, lanes.Width)
			for lane := range samples {
				samples[lane] = randomSample(rng, m, hardship)
			}
			s := load(m, []estimators.Restriction{null, alternative}[side].Rank, samples)
			picks := randomPicks(rng, s.T)
			usual := twoLevels(NewFit, s, Broadcast(null), Broadcast(alternative), side, picks)
			for level, quick := range twoLevels(NewQuickFit, s, Broadcast(null), Broadcast(alternative), side, picks) {
				for lane, margin := range quick.Margin {
					if math.IsInf(margin, 1) {
						continue
					}
					share := math.Abs(quick.LR[lane]-usual[level].LR[lane]) / margin
					if !(share*spare < 1) || usual[level].Errs[lane] != nil {
						t.Errorf("%s, trial %d, level %d: the error is %g of the margin", name, trial, level+1, share)
					}
					worst[level] = max(worst[level], share)
					if margin < 1e-4 {
						narrow++
					}
				}
			}
		}
		t.Logf("%s: %d narrow margins; the largest errors are %.1e of them", name, narrow, worst)
		if name == "plain" && narrow < 2*trials*lanes.Width*9/10 {
			t.Errorf("only %d margins of plain samples are narrow", narrow)
		}
	}
}

func TestEqualEigenvaluesGiveNoResult(t *testing.T) {
	c, ratio, sensitivity := lanes.Identity(3), lanes.Constant(1), lanes.NewMatrix(1, 1)
	c.At(2, 2)[0], c.At(2, 2)[1] = 3, 1.001
	var p lanes.Program
	vector := largest(&p, ratio, c, sensitivity, true)
	p.Run()
	got, want := ratio.At(0, 0), [2]float64{10, 1 + 1.001*1.001}
	for lane, want := range want {
		if math.Abs(got[lane]-want) > 1e-13 || math.Abs(vector.At(2, 0)[lane]-1) > 1e-13 {
			t.Errorf("lane %d has the eigenvalue %v, want %v", lane, got[lane], want)
		}
	}
	if !math.IsNaN(got[2]) || sensitivity.At(0, 0)[1] < 1/0.002 {
		t.Errorf("equal eigenvalues gave %v, and close ones the sensitivity %v", got[2], sensitivity.At(0, 0)[1])
	}
}

// A table of residuals and a recursion that the fit runs change no bit.
func TestResamplingFromATableIsGathering(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	for trial := range 20 {
		m := randomModel(rng)
		null, alternative := randomTest(rng, m)
		s := load(m, null.Rank, []*mat.Dense{randomSample(rng, m, hardships["plain"])})
		picks := randomPicks(rng, s.T)
		fits := twoLevels(NewFit, s, Broadcast(null), Broadcast(alternative), Null, picks)

		estimate := fits[0].NewEstimate(Null)
		process := estimate.NewProcess()
		simulation := process.NewSimulation()
		var gather lanes.Program
		gather.Gather(simulation.Errors.Period(0), process.Residuals, picks)
		again := NewFit(simulation.Sample, Broadcast(null), Broadcast(alternative), false)
		estimate.Run()
		process.Run()
		gather.RunPeriods(0, s.T)
		simulation.Run()
		again.Run(1)
		if again.LR[0] != fits[1].LR[0] || again.LR[0] == fits[0].LR[0] && again.LR[0] > 1e-9 {
			t.Errorf("trial %d: %v from the table, and %v from the matrix", trial, fits[1].LR[0], again.LR[0])
		}
	}
}
