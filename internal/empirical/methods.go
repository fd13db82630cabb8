package empirical

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/johansen"
	"github.com/cointgrid/cointgrid/internal/methods/judges"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Methods say how a likelihood ratio is judged.
type Methods struct {
	// Names are among the choices of judges.RatioJudge.
	Names     []string
	Bootstrap method.DoubleSettings
	Seed      uint64
}

const asymptotic = "asymptotic"

var ratioJudges = judges.RatioJudge("").Choices()

// isBootstrap reports whether a method needs draws.
func isBootstrap(name string) bool { return judges.RatioJudge(name).Draws() }

// checked returns the methods with each name once, and asymptotic if there is
// none. It gives notice of settings that none of them uses.
func (s *Sample) checked(m Methods) (Methods, error) {
	var names []string
	for _, name := range m.Names {
		name = strings.TrimSpace(name)
		if !slices.Contains(ratioJudges, name) {
			return m, cli.Usagef("--methods: %w", setting.Unknown("method", name, ratioJudges))
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	m.Names = names
	if names == nil {
		m.Names = []string{asymptotic}
	}
	b := m.Bootstrap
	switch {
	case !slices.ContainsFunc(names, isBootstrap) && (b.Draws != method.DefaultDraws || b.Errors != bootstrap.Resample):
		s.Notef("--draws and --errors have no effect, as no bootstrap is among --methods")
	case b.BlockLength != 0 && b.Errors != bootstrap.Block:
		s.Notef("--block-length has no effect without --errors block")
	}
	return m, nil
}

// Bootstrap is all that is needed to repeat the draws.
type Bootstrap struct {
	method.DoubleSettings
	Seed uint64 `json:"seed"`
}

// bootstrap fills in the defaults for a test, or returns nil if no method draws.
func (m Methods) bootstrap(test *inference.Test, T int) (b *Bootstrap, err error) {
	if !slices.ContainsFunc(m.Names, isBootstrap) {
		return nil, nil
	}
	b = &Bootstrap{DoubleSettings: m.Bootstrap, Seed: m.Seed}
	if !slices.Contains(m.Names, "double") {
		b.InnerDraws = 0
	}
	drawing, errDraws := bootstrap.Settings{Draws: b.Draws, Errors: b.Errors, BlockLength: b.BlockLength}.Resolve(T)
	b.Errors, b.BlockLength = drawing.Errors, 0
	if b.Errors == bootstrap.Block {
		b.BlockLength = drawing.BlockLength
	}
	b.Estimates, err = test.BootstrapEstimates(b.Estimates)
	return b, errors.Join(errDraws, err)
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
	// For each method, indices has its place in single, or else refusals has the reason why it does not apply.
	indices  []int
	refusals []error
}

// newRatio checks the test and the methods, and takes the statistic from the careful estimator.
func (s *Sample) newRatio(h inference.Hypothesis, rank *int, m Methods) (*ratio, error) {
	test, err := h.Test(s.Model, rank, nil)
	if err != nil {
		return nil, err
	}
	test.SetDesign(s.Fit.T, s.Fit.RestrictedSeries())
	r := &ratio{Test: test, sample: s, methods: m.Names}
	r.single = replicate.OnData(s.Data.Names, s.Data.Values, m.Seed)
	settings := judges.RatioSettings{DoubleSettings: m.Bootstrap}
	settings.Model.ModelSettings, settings.Hypothesis = s.Settings(rank), h
	// A study counts a missing Bartlett factor as no rejection. A report on one sample says that it is missing.
	settings.WithoutFactor = johansen.Fail
	for _, name := range m.Names {
		definition, err := method.Define(methods.Table, name, settings)
		if err != nil {
			return nil, err
		}
		index, _, refusal := r.single.Add(definition)
		r.indices, r.refusals = append(r.indices, index), append(r.refusals, refusal)
	}
	lr, null, err := test.LR(s.Fit)
	r.lr = lr
	if null.Unconverged {
		r.note("the switching algorithm did not converge, so the likelihood ratio may be too high")
	}
	return r, err
}

func (r *ratio) note(text string) { r.sample.Notef("%s%s", r.label, text) }

// p is the asymptotic p-value, or nil beyond the tables.
func (r *ratio) p() *float64 {
	if r.Limit == nil {
		r.sample.Notef("%v; --methods bootstrap gives p-values", r.NoLimit())
		return nil
	}
	return new(r.Limit.Survival(r.lr))
}

// judge applies a method that was not refused. Any warnings about the draws are for that level.
func (r *ratio) judge(i int, level float64) (Verdict, error) {
	name := r.methods[i]
	v := Verdict{Method: name, Statistic: &r.lr}
	if name == asymptotic {
		v.P = r.p()
		return v, nil
	}
	o := r.single.Outcome(context.Background(), r.indices[i], 1, nil)
	noFactor := errors.Is(o.Err, johansen.ErrNoFactor)
	if o.Err != nil && !noFactor {
		return v, fmt.Errorf("%s%s: %w", r.label, name, o.Err)
	}
	test := o.Results[0]
	if test.ByP {
		for _, warning := range r.single.Remarks(r.indices[i]).Warnings([]float64{level}, false) {
			r.sample.Notef("%s", warning)
		}
	}
	if o.Detail(method.Explosive).Happened() {
		r.note("the estimates behind the correction or the bootstrap are explosive; they were used as they are")
	}
	if o.Detail(method.Unconverged).Happened() {
		r.note("the switching algorithm did not converge in every fit of " + name)
	}
	if noFactor {
		r.note(o.Err.Error())
		return Verdict{Method: name}, nil
	}
	if test.HasP {
		v.P = new(test.P())
	}
	if !test.ByP {
		v.Statistic = new(test.Value)
	}
	if !test.ByP && test.Value > 0 {
		v.Factor = new(r.lr / test.Value)
	}
	return v, nil
}

// noteCaveat says why the limit of a rank test may not apply.
func (r *ratio) noteCaveat() {
	caveat := r.Caveat(dgp.UnknownTrend)
	if caveat != "" {
		r.sample.Notef("%s", strings.Replace(caveat, "the bootstrap", "--methods bootstrap", 1))
	}
}

// optional formats a number that may be missing.
func optional(x *float64, format func(float64) string) string {
	if x == nil {
		return "-"
	}
	return format(*x)
}

func statistic(x float64) string { return fmt.Sprintf("%.4f", x) }
