package replicate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// DoubleSettings is the whole bootstrap section.
type DoubleSettings struct {
	inference.BootstrapSettings
	InnerDraws int `json:"inner_draws,omitempty" doc:"Second-level draws of the double bootstrap for each first-level one. The default is about half of draws."`
}

// DefaultDraws makes 5% of the draws plus one a whole number.
const DefaultDraws = 499

var defaultDouble = DoubleSettings{BootstrapSettings: inference.BootstrapSettings{Draws: DefaultDraws}}

// sharedBootstrap holds the draws of the methods with the same test and settings.
type sharedBootstrap struct {
	*inference.Bootstrap
	test *sharedTest
	// The draws, or the error, are those of this replication.
	number int64
	draws  *inference.Draws
	err    error
}

func (t *sharedTest) bootstrap(s inference.BootstrapSettings) (*sharedBootstrap, error) {
	s, err := s.Resolve(t.Test, t.model.Window.T)
	if t.bootstraps[s] == nil {
		t.bootstraps[s] = &sharedBootstrap{Bootstrap: inference.NewBootstrap(s), test: t}
		err = cmp.Or(err, t.cell.reserve(t.fitBytes()+16*s.Draws))
	}
	return t.bootstraps[s], err
}

// deepen asks for a second level, by its flag Fast or Full.
func (b *sharedBootstrap) deepen(flag *bool) error {
	if *flag {
		return nil
	}
	*flag = true
	return b.test.cell.reserve(b.test.fitBytes())
}

func (b *sharedBootstrap) draw(r *Replication) (*inference.Draws, error) {
	if b.number == r.Number {
		return b.draws, b.err
	}
	if _, err := b.test.statistic(r); err != nil {
		return nil, err
	}
	b.number = 0 // the earlier draws are overwritten, even if these are never finished
	draws, err := b.Draw(r.Context, b.test.tester, r.lane, r.Key("bootstrap"))
	if r.Context.Err() == nil {
		b.number, b.draws, b.err = r.Number, draws, err
	}
	if r.Notes != nil && err == nil {
		s := slices.Sorted(slices.Values(draws.First))
		fmt.Fprintf(r.Notes, "%d %s draws from the %s estimates: mean %.4f, median %.4f, 95%% point %.4f\n", len(s), b.Errors, b.Estimates, draws.Mean(), s[len(s)/2], s[len(s)*19/20])
	}
	return draws, err
}

// warnings uses the rule of thumb that at least five draws should lie in the tail.
func (b *sharedBootstrap) warnings(levels []float64) (warnings []string) {
	const inTail = 5
	for _, level := range levels {
		if float64(b.Draws+1)*level < inTail-1e-9 {
			warnings = append(warnings, fmt.Sprintf("%d draws are too few for the level %g: a test needs about %.0f, or it loses power and may miss its size", b.Draws, level, math.Ceil(inTail/level)-1))
		}
	}
	return warnings
}

// bootstrapRule is what a method makes of the draws.
type bootstrapRule int

const (
	plainBootstrap bootstrapRule = iota
	fdb1
	fdb2
	// bootstrapBartlett divides the statistic by its bootstrap mean, and
	// multiplies it by the mean of its limit (Rocke 1989).
	bootstrapBartlett
)

type bootstrap struct {
	TestSettings
	inference.BootstrapSettings
	rule bootstrapRule
}

func newBootstrap(rule bootstrapRule) func() Method {
	return func() Method { return &bootstrap{BootstrapSettings: defaultDouble.BootstrapSettings, rule: rule} }
}

func (m *bootstrap) Prepare(c *Cell) (Analysis, error) {
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) {
		b, err := t.bootstrap(m.BootstrapSettings)
		if m.rule == bootstrapBartlett {
			return b.bartlett(), cmp.Or(err, t.requireLimit())
		}
		if m.rule != plainBootstrap {
			err = cmp.Or(err, b.deepen(&b.Fast))
		}
		return b.analysis(func(_ *Replication, d *inference.Draws) (p float64, unconverged bool, err error) {
			switch m.rule {
			case fdb1:
				p, err = d.FDB1()
			case fdb2:
				p, err = d.FDB2()
			default:
				return d.P(), false, nil
			}
			return p, d.Unconverged[1], err
		}), err
	})
}

func (t *sharedTest) requireLimit() error {
	if t.Limit == nil {
		return errNoLimit
	}
	return nil
}

// analysis reports the statistic with a p-value from the draws.
func (b *sharedBootstrap) analysis(pValue func(*Replication, *inference.Draws) (p float64, unconverged bool, err error)) Analysis {
	return Analysis{
		Quantities: b.test.quantities(true, explosiveDetail),
		Warnings:   b.warnings,
		Compute: func(r *Replication, out []float64) error {
			d, err := b.draw(r)
			if err != nil {
				return err
			}
			p, unconverged, err := pValue(r, d)
			out[0], out[1], out[2] = d.Statistic, p, indicator(d.Explosive)
			b.test.finish(out, d.Unconverged[0] || unconverged)
			return err
		},
	}
}

func (b *sharedBootstrap) bartlett() Analysis {
	t := b.test
	return Analysis{
		Quantities: t.quantities(false, factorDetail, explosiveDetail),
		Compute: func(r *Replication, out []float64) error {
			d, err := b.draw(r)
			if err != nil {
				return err
			}
			factor := inference.Factor{Value: d.Mean() / t.Limit.Mean()}
			details := t.judge(factor.Divide(d.Statistic), out)
			details[0], details[1] = excess(factor), indicator(d.Explosive)
			t.finish(out, d.Unconverged[0])
			return nil
		},
	}
}

// double is Beran's (1988) double bootstrap.
type double struct {
	TestSettings
	DoubleSettings
}

func (m *double) Prepare(c *Cell) (Analysis, error) {
	inner := cmp.Or(m.InnerDraws, max(m.Draws/2, 1))
	return c.prepareTest(m.TestSettings, func(t *sharedTest) (Analysis, error) {
		b, err := t.bootstrap(m.BootstrapSettings)
		return b.analysis(func(r *Replication, _ *inference.Draws) (float64, bool, error) {
			return b.Double(r.Context, inner)
		}), cmp.Or(err, b.deepen(&b.Full), setting.Between("inner_draws", inner, 1, inference.MaxDraws))
	})
}
