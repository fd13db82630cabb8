package empirical

import (
	"fmt"

	"github.com/cointgrid/cointgrid/internal/methods/i2"
	"github.com/cointgrid/cointgrid/internal/methods/method"
)

// Indices has the tests of all pairs of a rank r and a number s of I(1) trends, in the order of testing.
type Indices struct {
	Level float64       `json:"level"`
	Tests []IndicesTest `json:"tests"`
	// The pairs that are chosen are nil beyond the tables of the limit.
	ChosenByML      *Pair `json:"chosen_by_ml"`
	ChosenByTwoStep *Pair `json:"chosen_by_two_step"`
}

// Pair is the integration indices of an I(2) model.
type Pair struct {
	Rank     int `json:"rank"`
	I1Trends int `json:"i1_trends"`
	I2Trends int `json:"i2_trends"`
}

// IndicesTest has both statistics of one pair. They have the same limit.
type IndicesTest struct {
	Pair
	Critical *float64 `json:"critical_value"`
	ML       float64  `json:"ml"`
	MLP      *float64 `json:"ml_p_value"`
	TwoStep  float64  `json:"two_step"`
	TwoStepP *float64 `json:"two_step_p_value"`
}

// Indices tests every pair by maximum likelihood, from so many random starts, and in two steps.
func (s *Sample) Indices(level float64, starts int) (*Indices, error) {
	if err := s.RefuseExtended("i2"); err != nil {
		return nil, err
	}
	if err := checkLevel(level); err != nil {
		return nil, err
	}
	if err := between("--starts", starts, 0, i2.MaxStarts); err != nil {
		return nil, err
	}
	report, p := &Indices{Level: level}, s.Model.P()
	var pairs []Pair
	for rank := range p {
		for trends := range p - rank + 1 {
			pair := Pair{Rank: rank, I1Trends: trends, I2Trends: p - rank - trends}
			test, err := s.testIndices(pair, level, starts)
			if err != nil {
				return nil, err
			}
			pairs, report.Tests = append(pairs, pair), append(report.Tests, test)
		}
	}
	pairs = append(pairs, Pair{Rank: p})
	choose := func(pValue func(IndicesTest) *float64) *Pair {
		var values []*float64
		for _, test := range report.Tests {
			values = append(values, pValue(test))
		}
		first := firstAccepted(values, level)
		if first == nil {
			return nil
		}
		return &pairs[*first]
	}
	report.ChosenByML = choose(func(t IndicesTest) *float64 { return t.MLP })
	report.ChosenByTwoStep = choose(func(t IndicesTest) *float64 { return t.TwoStepP })
	return report, nil
}

func (s *Sample) testIndices(pair Pair, level float64, starts int) (IndicesTest, error) {
	settings := i2.Test{Model: s.Settings(nil), Rank: pair.Rank, I1Trends: pair.I1Trends}
	twoStep, err := ask(s, "i2-test", settings)
	if err != nil {
		return IndicesTest{}, err
	}
	settings.Estimator, settings.Starts = i2.ML, &starts
	ml, err := ask(s, "i2-test", settings)
	if err != nil {
		return IndicesTest{}, err
	}
	if ml.Detail(method.Unconverged).Happened() {
		s.Notef("r = %d, s = %d: the fit did not converge, so its statistic may be too high", pair.Rank, pair.I1Trends)
	}
	q, test := ml.Results[0], IndicesTest{Pair: pair}
	test.ML, test.TwoStep = q.Value, twoStep.Results[0].Value
	if !q.HasP {
		s.Notef("the limit is not tabulated for so many common trends; a bootstrap in 'vecm apply' gives p-values")
		return test, nil
	}
	test.Critical, test.MLP, test.TwoStepP = new(q.Limit.Quantile(1-level)), new(q.P()), new(twoStep.Results[0].P())
	return test, nil
}

// Print writes one table with both statistics.
func (t *Indices) Print(p *Page) {
	var rows [][]string
	for _, test := range t.Tests {
		rows = append(rows, []string{
			fmt.Sprint(test.Rank), fmt.Sprint(test.I1Trends), fmt.Sprint(test.I2Trends),
			optional(test.Critical, func(x float64) string { return fmt.Sprintf("%.1f", x) }),
			statistic(test.ML), optional(test.MLP, PValue), statistic(test.TwoStep), optional(test.TwoStepP, PValue),
		})
	}
	percent := fmt.Sprintf("%.4g%%", 100*t.Level)
	header := []string{"r", "s", "I(2) trends", "critical " + percent, "ML", "p-value", "two steps", "p-value"}
	p.Table("Tests of rank r with s I(1) trends, against the unrestricted VAR", header, rows)
	p.Text("The first pair that is not rejected at %s is %s by maximum likelihood, and %s in two steps. "+
		"In short samples both tests can reject far too often; 'vecm apply' can bootstrap them.",
		percent, t.ChosenByML.text(), t.ChosenByTwoStep.text())
}

func (p *Pair) text() string {
	if p == nil {
		return "not known"
	}
	return fmt.Sprintf("r = %d, s = %d", p.Rank, p.I1Trends)
}
