package empirical

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inference/causality"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/causal"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// ChiSquared is a statistic with its degrees of freedom and asymptotic p-value.
type ChiSquared struct {
	Statistic float64 `json:"statistic"`
	DF        int     `json:"df"`
	P         float64 `json:"p_value"`
}

// Granger is a Wald test, with its F form.
type Granger struct {
	ChiSquared
	F             float64 `json:"f"`
	DenominatorDF int     `json:"denominator_df"`
	FP            float64 `json:"f_p_value"`
}

// CausalityTest has the tests that one group of variables does not cause another.
type CausalityTest struct {
	Cause         []string   `json:"cause"`
	Effect        []string   `json:"effect"`
	LagAugmented  Granger    `json:"lag_augmented"`
	Plain         Granger    `json:"plain"`
	Instantaneous ChiSquared `json:"instantaneous"`
}

// Causality is a list of such tests.
type Causality struct {
	ExtraLags int             `json:"extra_lags"`
	Tests     []CausalityTest `json:"tests"`
}

// Causality tests one pair of groups. A group that is left out is all the other
// variables. With neither, each variable in turn is the cause.
func (s *Sample) Causality(cause, effect []string, extra int) (*Causality, error) {
	if err := s.RefuseExtended("granger"); err != nil {
		return nil, err
	}
	if err := between("--extra-lags", extra, 1, method.MaxLags); err != nil {
		return nil, err
	}
	longer := s.model(s.Model.Lags + extra)
	if err := s.Data.Require(longer.Lags + longer.MinimumT()); err != nil {
		return nil, cli.Usagef("with %s: %w", count(extra, "extra lag"), err)
	}
	causes := [][]string{s.spell(cause)}
	if len(cause)+len(effect) == 0 {
		causes = slices.Collect(slices.Chunk(s.Model.Variables, 1))
	}
	report := &Causality{ExtraLags: extra}
	for _, cause := range causes {
		q, err := causality.NewQuestion(s.Model.Variables, cause, s.spell(effect))
		if err != nil {
			return nil, cli.Usage(err)
		}
		test, err := s.causalityTest(s.named(q.Cause), s.named(q.Effect), extra)
		if err != nil {
			return nil, err
		}
		report.Tests = append(report.Tests, test)
	}
	return report, nil
}

func (s *Sample) causalityTest(cause, effect []string, extra int) (CausalityTest, error) {
	groups := causal.Groups{Model: s.Settings(nil), Cause: cause, Effect: effect}
	groups.Model.FirstSeason = s.firstSeason()
	augmented, errAugmented := s.granger(causal.Granger{Groups: groups, ExtraLags: extra})
	plain, errPlain := s.granger(causal.Granger{Groups: groups})
	instantaneous, errInstantaneous := s.test("instantaneous-causality", &causal.Instantaneous{Groups: groups})
	if err := cmp.Or(errAugmented, errPlain, errInstantaneous); err != nil {
		return CausalityTest{}, err
	}
	return CausalityTest{
		Cause: cause, Effect: effect, LagAugmented: augmented, Plain: plain, Instantaneous: chiSquaredOf(instantaneous),
	}, nil
}

// granger gives the test in both its forms.
func (s *Sample) granger(m causal.Granger) (Granger, error) {
	wald, errWald := s.test("granger", &m)
	m.F = true
	f, errF := s.test("granger", &m)
	if err := cmp.Or(errWald, errF); err != nil {
		return Granger{}, err
	}
	denominator := f.Limit.Distribution.(distuv.F).D2
	return Granger{ChiSquared: chiSquaredOf(wald), F: f.Value, DenominatorDF: int(denominator), FP: f.P()}, nil
}

// test returns the first result of a method that draws no random numbers.
func (s *Sample) test(name string, settings method.Method) (*method.Result, error) {
	definition, err := method.Define(methods.Table, name, settings)
	if err != nil {
		return nil, err
	}
	data := replicate.OnData(s.Data.Names, s.Data.Values, 0)
	index, prepared, err := data.Add(definition)
	if err != nil {
		return nil, blame(err, "", nil)
	}
	return prepared.Results[0], data.Outcome(context.Background(), index, 1, nil).Err
}

func chiSquaredOf(test *method.Result) ChiSquared {
	return ChiSquared{Statistic: test.Value, DF: int(test.Limit.Mean()), P: test.P()}
}

func (s *Sample) named(columns []int) (names []string) {
	for _, j := range columns {
		names = append(names, s.Model.Variables[j])
	}
	return names
}

func (c ChiSquared) cells(label string) []string {
	return []string{label, fmt.Sprintf("%.3f", c.Statistic), fmt.Sprint(c.DF), PValue(c.P)}
}

func (g Granger) cells(label string) []string {
	degrees := fmt.Sprintf("%d, %d", g.DF, g.DenominatorDF)
	return append(g.ChiSquared.cells(label), fmt.Sprintf("%.3f", g.F), degrees, PValue(g.FP))
}

// Print writes a table for each pair of groups.
func (c *Causality) Print(p *Page) {
	for _, t := range c.Tests {
		p.Table(fmt.Sprintf("Null: no causality from %s to %s", list(t.Cause), list(t.Effect)),
			[]string{"", "Wald", "df", "p-value", "F", "df", "p-value"},
			[][]string{
				t.LagAugmented.cells("Granger, lag-augmented"),
				t.Plain.cells("Granger, plain"),
				append(t.Instantaneous.cells("instantaneous"), "", "", ""),
			})
	}
	const remark = "The VAR is fitted in levels by least squares, with all its deterministic terms free. " +
		"The lag-augmented test fits %s, which it does not test, and is valid for series that are at most I(%d). " +
		"The plain test can reject far too often if there are unit roots."
	p.Text(remark, count(c.ExtraLags, "more lag"), c.ExtraLags)
}
