package bootstrap

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/random"
)

// lattice is a model whose statistics are random whole numbers, so that ties are
// common. Its quick levels add an error of up to blur, and state a margin.
type lattice struct {
	points       int
	blur, margin float64

	statistics [1]lanes.Vec
	margins    lanes.Vec
}

func (l *lattice) Update()                      {}
func (l *lattice) Err(int) error                { return nil }
func (l *lattice) Explosive(int) bool           { return false }
func (l *lattice) Process() Process             { return l }
func (l *lattice) Residuals() Residuals         { return Residuals{Values: l.Errors()} }
func (l *lattice) Mirror(*lanes.Mirror) Process { return l }
func (l *lattice) NewLevel(bool) Level          { return new(*l) }
func (l *lattice) Errors() lanes.Matrix         { return lanes.NewMatrix(1, 1) }
func (l *lattice) Statistics() []lanes.Vec      { return l.statistics[:] }
func (l *lattice) Margins() *lanes.Vec          { return &l.margins }
func (l *lattice) Refit() Fit                   { return l }

func (l *lattice) Run(key random.Key, first, n int) (bool, error) {
	for lane := range n {
		stream := key.Child(uint64(first + lane)).Stream()
		value, size := stream.Below(l.points)-l.points/2, stream.Uniform()
		l.statistics[0][lane] = float64(value) + size*l.blur*(2*stream.Uniform()-1)
		l.margins[lane] = size * l.margin
	}
	return false, nil
}

// pValues returns those of all rules.
func pValues(t *testing.T, b *Bootstrap, d *Draws, s float64) [4]float64 {
	t.Helper()
	fdb1, errFirst := d.FDB1(s)
	fdb2, errSecond := d.FDB2(s)
	double, _, err := b.Double(context.Background(), s, 3)
	if errFirst != nil || errSecond != nil || err != nil {
		t.Fatal(errFirst, errSecond, err)
	}
	return [...]float64{d.P(s), fdb1, fdb2, double}
}

// compareOnLattices counts the samples that the shortcut served, and for each rule those whose p-value changed.
func compareOnLattices(t *testing.T, blur, margin float64) (quick int, changed [4]int) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 1000 {
		points, tail := 20+rng.IntN(200), []plan.Tail{plan.UpperTail, plan.LowerTail, plan.BothTails}[trial%3]
		b := &Bootstrap{
			Settings: Settings{Draws: 19, Errors: Resample, BlockLength: 1}, Tail: tail, Fast: true, Full: true,
			NewFit:      func() Fit { return &lattice{points: points} },
			NewQuickFit: func() Fit { return &lattice{points: points, blur: blur, margin: margin} },
		}
		keys, s := KeysUnder(random.NewKey("lattice").Child(uint64(trial))), float64(rng.IntN(points)-points/2)
		d, _ := b.Draw(context.Background(), 0, keys)
		want := pValues(t, b, d, s)
		d, _ = b.DrawToCompare(context.Background(), 0, keys, s)
		for rule, got := range pValues(t, b, d, s) {
			if got != want[rule] {
				changed[rule]++
			}
		}
		if b.shortcut.taken {
			quick++
		}
	}
	return quick, changed
}

func TestQuickDrawsChangeNoPValueAtNearTies(t *testing.T) {
	for _, blur := range []float64{1e-9, 1.5} {
		quick, changed := compareOnLattices(t, blur, blur)
		if changed != [4]int{} || quick < 30 {
			t.Errorf("errors of %g: %v p-values changed, and the shortcut served %d samples", blur, changed, quick)
		}
	}
	_, changed := compareOnLattices(t, 1e-9, 0)
	if slices.Contains(changed[:], 0) {
		t.Errorf("without margins only %v p-values changed, so the ties are too rare for a test", changed)
	}
}

func TestAShortcutThatSeldomDecidesIsGivenUp(t *testing.T) {
	b := &Bootstrap{
		Settings:    Settings{Draws: 19, Errors: Resample, BlockLength: 1},
		NewFit:      func() Fit { return &lattice{points: 10} },
		NewQuickFit: func() Fit { return &lattice{points: 10, margin: 1e9} },
	}
	for range 100 {
		if _, err := b.DrawToCompare(context.Background(), 0, KeysUnder(random.NewKey("wide")), 0); err != nil {
			t.Fatal(err)
		}
	}
	if b.shortcut.tried > 3 {
		t.Errorf("it was tried %d times", b.shortcut.tried)
	}
}

func TestOrderStatisticAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		values, distinct := make([]float64, 1+rng.IntN(200)), 1+rng.IntN(300)
		for i := range values {
			values[i] = float64(rng.IntN(distinct))
		}
		sorted, k := slices.Sorted(slices.Values(values)), rng.IntN(len(values))
		got := orderStatistic(values, k)
		if got != sorted[k] {
			t.Fatalf("place %d of %v is %v", k, sorted, got)
		}
	}
}
