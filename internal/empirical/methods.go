package empirical

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Methods say how a likelihood ratio is judged.
type Methods struct {
	// Names are among replicate.RatioMethods.
	Names     []string
	Bootstrap replicate.DoubleSettings
	Seed      uint64
}

const asymptotic = "asymptotic"

// isBootstrap reports whether a method needs draws.
func isBootstrap(method string) bool {
	return method != asymptotic && method != "reinsel-ahn" && method != "bartlett"
}

// checked returns the methods with each name once, and asymptotic if there is
// none. It gives notice of settings that none of them uses.
func (s *Sample) checked(m Methods) (Methods, error) {
	var names []string
	for _, name := range m.Names {
		if name = strings.TrimSpace(name); !slices.Contains(replicate.RatioMethods, name) {
			return m, cli.Usagef("--methods: %w", setting.Unknown("method", name, replicate.RatioMethods))
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if m.Names = names; names == nil {
		m.Names = []string{asymptotic}
	}
	switch b := m.Bootstrap; {
	case !slices.ContainsFunc(names, isBootstrap) && (b.Draws != replicate.DefaultDraws || b.Errors != inference.Resample):
		s.Notef("--draws and --errors have no effect, as no bootstrap is among --methods")
	case b.BlockLength != 0 && b.Errors != inference.Block:
		s.Notef("--block-length has no effect without --errors block")
	}
	return m, nil
}

// Bootstrap is all that is needed to repeat the draws.
type Bootstrap struct {
	replicate.DoubleSettings
	Seed uint64 `json:"seed"`
}

// bootstrap fills in the defaults for a test, or returns nil if no method draws.
func (m Methods) bootstrap(test *inference.Test, T int) (b *Bootstrap, err error) {
	if !slices.ContainsFunc(m.Names, isBootstrap) {
		return nil, nil
	}
	b = &Bootstrap{m.Bootstrap, m.Seed}
	if !slices.Contains(m.Names, "double") {
		b.InnerDraws = 0
	}
	if b.BootstrapSettings, err = b.Resolve(test, T); b.Errors != inference.Block {
		b.BlockLength = 0
	}
	return b, err
}

func (b *Bootstrap) print(p *Page) {
	if b == nil {
		return
	}
	text := fmt.Sprintf("%s from the %s estimates, errors: %s", count(b.Draws, "draw"), b.Estimates, b.Errors)
	if b.BlockLength > 0 {
		text += fmt.Sprint(" of length ", b.BlockLength)
	}
	if b.InnerDraws > 0 {
		text += ", " + count(b.InnerDraws, "inner draw")
	}
	p.Fact("Bootstrap", "%s, seed %d", text, b.Seed)
}

// Verdict is what one method makes of a likelihood ratio.
type Verdict struct {
	Method string `json:"method"`
	// Statistic is the one that is compared with the limit or with the draws. It and P
	// are nil if a Bartlett factor does not exist, and P beyond the tables too.
	Statistic *float64 `json:"statistic"`
	P         *float64 `json:"p_value"`
	// Factor is the likelihood ratio over the statistic, for a method that corrects it.
	Factor *float64 `json:"factor,omitempty"`
}

// ratio is a likelihood ratio test with the methods that judge it.
type ratio struct {
	*inference.Test
	sample *Sample
	// label names the test in notices, if a report has several.
	label   string
	lr      float64
	methods []string
	single  *replicate.Single
	// refusals has, for each method, the reason why it does not apply, or nil.
	refusals []error
}

// newRatio checks the test and the methods, and takes the statistic from the careful estimator.
func (s *Sample) newRatio(h inference.Hypothesis, rank *int, m Methods) (*ratio, error) {
	test, err := h.Test(s.Model, rank, nil)
	if err != nil {
		return nil, err
	}
	r := &ratio{Test: test, sample: s, methods: m.Names}
	methods := make([]replicate.Method, len(m.Names))
	for i, name := range m.Names {
		settings := replicate.TestSettings{Model: replicate.TestModel{ModelSettings: s.Settings(rank)}, Hypothesis: h}
		if methods[i], err = replicate.RatioMethod(name, settings, m.Bootstrap); err != nil {
			return nil, err
		}
	}
	r.single, r.refusals = replicate.OnData(s.Data.Names, s.Data.Values, m.Seed, methods)
	lr, null, err := test.LR(s.Fit)
	if r.lr = lr; null.Unconverged {
		r.note("the switching algorithm did not converge, so the likelihood ratio may be too high")
	}
	return r, err
}

func (r *ratio) note(text string) { r.sample.Notef("%s%s", r.label, text) }

// p is the asymptotic p-value, or nil beyond the tables.
func (r *ratio) p() *float64 {
	if r.Limit == nil {
		r.sample.Notef("the limits of the rank tests are tabulated for up to %d common trends; --methods bootstrap gives p-values beyond", limit.MaxTrends)
		return nil
	}
	return new(r.Limit.Survival(r.lr))
}

// judge applies a method that was not refused. Any warnings about the draws are for that level.
func (r *ratio) judge(method int, level float64) (Verdict, error) {
	name := r.methods[method]
	v := Verdict{Method: name, Statistic: &r.lr}
	if name == asymptotic {
		v.P = r.p()
		return v, nil
	}
	o := r.single.Outcome(context.Background(), method, 1, nil)
	if o.Err != nil {
		return v, fmt.Errorf("%s%s: %w", r.label, name, o.Err)
	}
	test, details := o.Quantities[0], o.Values[plan.Width(o.Quantities[:1]):]
	if test.HasP {
		v.P = &o.Values[1]
	}
	if test.ByP {
		for _, warning := range r.single.Warnings(method, []float64{level}) {
			r.sample.Notef("%s", warning)
		}
	} else if v.Statistic = &o.Values[0]; o.Values[0] > 0 {
		v.Factor = new(r.lr / o.Values[0])
	}
	for i, q := range o.Quantities[1:] {
		switch {
		case details[i] == 0:
		case q.Measure == "explosive":
			r.note("the estimates behind the correction or the bootstrap are explosive; they were used as they are")
		case q.Measure == "unconverged":
			r.note("the switching algorithm did not converge in every fit of " + name)
		case q.Measure == "no_factor":
			r.note("the Bartlett factor is not positive or does not exist at these estimates")
			v = Verdict{Method: name}
		}
	}
	return v, nil
}

// optional formats a number that may be missing.
func optional(x *float64, format func(float64) string) string {
	if x == nil {
		return "-"
	}
	return format(*x)
}

func statistic(x float64) string { return fmt.Sprintf("%.4f", x) }
