package inference

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// watchedFit passes on a fit, and keeps the margins of all its levels in the order of their runs.
type watchedFit struct {
	bootstrap.Fit
	margins *[]lanes.Vec
}

type watchedProcess struct {
	bootstrap.Process
	margins *[]lanes.Vec
}

type watchedLevel struct {
	bootstrap.QuickLevel
	margins *[]lanes.Vec
}

func (f watchedFit) Process() bootstrap.Process {
	return watchedProcess{Process: f.Fit.Process(), margins: f.margins}
}

func (p watchedProcess) Mirror(m *lanes.Mirror) bootstrap.Process {
	return watchedProcess{Process: p.Process.Mirror(m), margins: p.margins}
}

func (p watchedProcess) NewLevel(deeper bool) bootstrap.Level {
	return watchedLevel{QuickLevel: p.Process.NewLevel(deeper).(bootstrap.QuickLevel), margins: p.margins}
}

func (l watchedLevel) DrawErrorsBy(period *lanes.Program) {
	l.QuickLevel.(bootstrap.FusedLevel).DrawErrorsBy(period)
}

func (l watchedLevel) Refit() bootstrap.Fit {
	return watchedFit{Fit: l.QuickLevel.Refit(), margins: l.margins}
}

func (l watchedLevel) Run(key random.Key, first, n int) (bool, error) {
	_, _ = l.QuickLevel.Run(key, first, n) // a lane that fails has an infinite margin
	*l.margins = append(*l.margins, *l.Margins())
	return false, nil
}

// The null of the second level is turned in the units of the data, so these are made very unequal too.
func TestQuickDrawsStayFarWithinTheirMargins(t *testing.T) {
	const draws, spare = 2 * lanes.Width, 10
	both := Hypothesis{Known: space([]float64{0, 0, 1, -1, 0}, []float64{1, -1, 0, 0, 0})}
	hypotheses := []Hypothesis{known, both, onBeta, {Rank: new(1)}}
	schemes := bootstrap.Resample.Choices()
	for trial := range 48 {
		h, at := hypotheses[trial%4], []Estimates{Restricted, Unrestricted}[trial/4%2]
		unit := math.Pow(30, float64(trial/8))
		if h.Rank != nil {
			at = Restricted
		}
		tester, data := danish(t, h, estimators.RestrictedTrend)
		var scaled mat.Dense
		scaled.Apply(func(_, j int, x float64) float64 { return x * math.Pow(unit, float64((j+trial/16)%3-1)) }, data)
		tester = testerOn(tester.Test, &scaled)
		scheme := bootstrap.Scheme(schemes[trial%5])
		settings := must(bootstrap.Settings{Draws: draws, Errors: scheme}.Resolve(tester.Fit.T))
		draw := func(f bootstrap.Fit) *bootstrap.Draws {
			b := bootstrap.Bootstrap{Settings: settings, Fast: true, NewFit: func() bootstrap.Fit { return f }}
			return must(b.Draw(context.Background(), 0, bootstrap.KeysUnder(random.NewKey(fmt.Sprint(trial)))))
		}
		var margins []lanes.Vec
		usual := draw(tester.NullFit(at, scheme))
		quick := draw(watchedFit{Fit: tester.QuickNullFit(at, scheme), margins: &margins})
		for i := range draws {
			errors := [...]float64{quick.First[0][i] - usual.First[0][i], quick.Second[i] - usual.Second[i]}
			for level, e := range errors {
				margin := margins[2*(i/lanes.Width)+level][i%lanes.Width]
				if !(spare*math.Abs(e) <= margin) && !math.IsInf(margin, 1) || unit == 1 && margin > 0.01 {
					t.Fatalf("trial %d, level %d: the error is %g, and the margin %g", trial, level+1, e, margin)
				}
			}
		}
	}
}

func TestAStatisticThatTiesWithADrawGetsTheUsualPValue(t *testing.T) {
	tester, _ := danish(t, known, estimators.RestrictedTrend)
	newBootstrap := func() *bootstrap.Bootstrap {
		b := fastBootstrap(tester, 19, Unrestricted)
		b.NewQuickFit = func() bootstrap.Fit { return tester.QuickNullFit(Unrestricted, b.Errors) }
		return b
	}
	ctx, keys := context.Background(), bootstrap.KeysUnder(random.NewKey("ties"))
	usual := must(newBootstrap().Draw(ctx, 0, keys))
	quick := must(newBootstrap().DrawToCompare(ctx, 0, keys, 1))
	if slices.Equal(quick.First[0], usual.First[0]) {
		t.Fatal("the quick draws were not used")
	}
	for _, tie := range slices.Concat(usual.First[0][:8], usual.Second[:8]) {
		for _, s := range []float64{tie, math.Nextafter(tie, 1e9)} {
			d := must(newBootstrap().DrawToCompare(ctx, 0, keys, s))
			got := [...]float64{d.P(s), must(d.FDB1(s)), must(d.FDB2(s))}
			want := [...]float64{usual.P(s), must(usual.FDB1(s)), must(usual.FDB2(s))}
			if got != want {
				t.Errorf("s = %v has the p-values %v, want %v", s, got, want)
			}
		}
	}
}
