package empirical

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inference/causality"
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
	longer := s.Model
	longer.Lags, longer.Start, longer.Season = longer.Lags+extra, longer.Start+extra, longer.Season+extra
	if err := between("--extra-lags", extra, 1, replicate.MaxLags); err != nil {
		return nil, err
	}
	if err := s.Data.Require(longer.Lags + longer.MinimumT()); err != nil {
		return nil, cli.Usagef("with %s: %w", count(extra, "extra lag"), err)
	}
	var plain, augmented causality.VAR
	if err := cmp.Or(plain.Fit(s.Model, s.Data.Values), augmented.Fit(longer, s.Data.Values)); err != nil {
		return nil, err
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
		first, errFirst := augmented.Granger(q, s.Model.Lags)
		second, errSecond := plain.Granger(q, s.Model.Lags)
		third, errThird := plain.Instantaneous(q)
		if err := cmp.Or(errFirst, errSecond, errThird); err != nil {
			return nil, err
		}
		report.Tests = append(report.Tests, CausalityTest{s.named(q.Cause), s.named(q.Effect), grangerOf(first), grangerOf(second), ChiSquared{third.Statistic, third.DF, third.PValue()}})
	}
	return report, nil
}

func (s *Sample) named(columns []int) (names []string) {
	for _, j := range columns {
		names = append(names, s.Model.Variables[j])
	}
	return names
}

func grangerOf(g causality.Granger) Granger {
	return Granger{ChiSquared{g.Statistic, g.DF, g.PValue()}, g.F(), g.DenominatorDF, g.FPValue()}
}

func (c ChiSquared) cells(label string) []string {
	return []string{label, fmt.Sprintf("%.3f", c.Statistic), fmt.Sprint(c.DF), PValue(c.P)}
}

func (g Granger) cells(label string) []string {
	return append(g.ChiSquared.cells(label), fmt.Sprintf("%.3f", g.F), fmt.Sprintf("%d, %d", g.DF, g.DenominatorDF), PValue(g.FP))
}

// Print writes a table for each pair of groups.
func (c *Causality) Print(p *Page) {
	for _, t := range c.Tests {
		p.Table(fmt.Sprintf("Null: no causality from %s to %s", strings.Join(t.Cause, ", "), strings.Join(t.Effect, ", ")),
			[]string{"", "Wald", "df", "p-value", "F", "df", "p-value"},
			[][]string{t.LagAugmented.cells("Granger, lag-augmented"), t.Plain.cells("Granger, plain"), append(t.Instantaneous.cells("instantaneous"), "", "", "")})
	}
	p.Text("The VAR is fitted in levels by least squares, with all its deterministic terms free. The lag-augmented test fits %s, "+
		"which it does not test, and is valid for series that are at most I(%d). The plain test can reject far too often if there are unit roots.", count(c.ExtraLags, "more lag"), c.ExtraLags)
}
