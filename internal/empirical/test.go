package empirical

import (
	"fmt"
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// usualLevel is the level for which the draws of a single test should suffice.
const usualLevel = 0.05

// Test is a likelihood ratio test of one hypothesis.
type Test struct {
	Hypothesis string `json:"hypothesis"`
	// Rank, LogLikelihood and Pi are those under the null.
	Rank int     `json:"rank"`
	LR   float64 `json:"lr"`
	// DF is nil for a test of the rank, and P, which is asymptotic, beyond its tables.
	DF            *int                `json:"df"`
	P             *float64            `json:"p_value"`
	PValues       map[string]*float64 `json:"p_values"`
	Verdicts      []Verdict           `json:"methods"`
	Bootstrap     *Bootstrap          `json:"bootstrap,omitempty"`
	LogLikelihood float64             `json:"loglik"`
	Alternative   float64             `json:"loglik_alternative"`
	Pi            Rows                `json:"pi"`
	// Estimates is nil if beta cannot be normalised.
	Estimates *Estimates `json:"estimates"`

	rankTest *limit.RankTest
}

// Test tests a --hypothesis. One on alpha or beta needs the rank, which is otherwise nil.
func (s *Sample) Test(hypothesis string, rank *int, m Methods) (*Test, error) {
	h, err := s.readHypothesis(hypothesis)
	if err == nil {
		m, err = s.checked(m)
	}
	if err == nil && rank != nil {
		err = s.CheckRank(*rank, 0)
	}
	if err != nil {
		return nil, err
	}
	r, err := s.newRatio(h.Hypothesis, rank, m)
	if r == nil {
		return nil, h.blame(err)
	}
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(r.refusals, func(err error) bool { return err != nil })
	if i >= 0 {
		return nil, h.blame(refusal(m.Names[i], r.refusals[i]))
	}
	t := &Test{
		Hypothesis: hypothesis, Rank: r.Null.Rank, LR: r.lr, P: r.p(), PValues: map[string]*float64{}, rankTest: r.Rank,
	}
	if r.Rank == nil {
		t.DF = &r.DF
	}
	r.noteCaveat()
	if r.Rank != nil && rank != nil && *rank != t.Rank {
		s.Notef("--rank plays no part in a test of the rank")
	}
	t.Bootstrap, err = m.bootstrap(r.Test, s.Fit.T)
	if err != nil {
		return nil, h.blame(err)
	}
	for i, name := range m.Names {
		v, err := r.judge(i, usualLevel)
		if err != nil {
			return nil, err
		}
		t.Verdicts, t.PValues[name] = append(t.Verdicts, v), v.P
	}
	return t, t.estimate(s, r.Null)
}

func (t *Test) estimate(s *Sample, null estimators.Restriction) error {
	e, err := s.Fit.ML(null)
	if err != nil {
		return err
	}
	t.LogLikelihood, t.Alternative, t.Pi = e.LogLikelihood, e.LogLikelihood+t.LR/2, s.pi(e)
	// The test needs no normalisation, so it stands without one.
	t.Estimates, err = s.Estimates(null)
	if err != nil {
		t.Estimates = nil
		s.Notef("the estimates under the null are left out: %v", err)
	}
	return nil
}

// Print writes the p-values, and the long run under the null.
func (t *Test) Print(p *Page) {
	p.Fact("Hypothesis", "%s", t.Hypothesis)
	p.Fact("Rank", "%d", t.Rank)
	p.Fact("Log-likelihood", "%.4f under the null, %.4f under the alternative", t.LogLikelihood, t.Alternative)
	t.Bootstrap.print(p)
	var caption string
	if t.DF != nil {
		caption = fmt.Sprintf("Likelihood ratio test: LR = %.4f with %s of freedom", t.LR, count(*t.DF, "degree"))
	} else {
		trends := count(t.rankTest.Trends, "common trend")
		caption = fmt.Sprintf("%s test with %s: LR = %.4f", testNames[t.rankTest.Statistic], trends, t.LR)
	}
	rows := [][]string{{asymptotic, statistic(t.LR), optional(t.P, PValue), ""}}
	for _, v := range t.Verdicts {
		if v.Method != asymptotic {
			rows = append(rows, []string{
				v.Method, optional(v.Statistic, statistic), optional(v.P, PValue), optional(v.Factor, statistic),
			})
		}
	}
	columns := 3
	if slices.ContainsFunc(t.Verdicts, func(v Verdict) bool { return v.Factor != nil }) {
		rows[0][3], columns = "-", 4
	}
	for i := range rows {
		rows[i] = rows[i][:columns]
	}
	p.Table(caption, []string{"method", "statistic", "p-value", "factor"}[:columns], rows)
	plain := t.PValues["bootstrap"]
	if plain != nil && *plain > 0 && *plain < 1 {
		se := math.Sqrt(*plain * (1 - *plain) / float64(t.Bootstrap.Draws))
		p.Text("The bootstrap p-value has a simulation standard error of %.4f.", se)
	}
	if t.Estimates != nil {
		t.Estimates.printLongRun(p, " under the null")
		t.Estimates.printRoots(p)
		p.Text("Asymptotic standard errors are in parentheses. vecm fit gives the short run under the same null.")
	}
}
