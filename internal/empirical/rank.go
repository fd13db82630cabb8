package empirical

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/methods/judges"
)

var testNames = map[limit.Statistic]string{limit.Trace: "Trace", limit.MaxEigenvalue: "Maximum eigenvalue"}

// Ranks holds both of Johansen's tests of every rank. Element j of a list tests rank j.
type Ranks struct {
	Eigenvalues    []float64  `json:"eigenvalues"`
	Trace          []float64  `json:"trace"`
	MaxEigenvalue  []float64  `json:"max_eigenvalue"`
	LogLikelihoods []float64  `json:"loglik_by_rank"`
	TraceP         []*float64 `json:"trace_p_asymptotic"`
	MaxEigenvalueP []*float64 `json:"max_eigenvalue_p_asymptotic"`
	NoDrift        bool       `json:"no_drift"`
	Level          float64    `json:"level"`
	Bootstrap      *Bootstrap `json:"bootstrap,omitempty"`

	TraceTests         Sequence `json:"trace_tests"`
	MaxEigenvalueTests Sequence `json:"max_eigenvalue_tests"`

	// absentTrend is the degree of the trend that NoDrift rules out.
	absentTrend string
}

// Sequence is the tests of the ranks 0, 1, ... by one statistic. What does not exist is nil.
type Sequence struct {
	// Critical values are asymptotic, at the level.
	Critical []*float64            `json:"critical_values"`
	PValues  map[string][]*float64 `json:"p_values"`
	// Chosen is, for each method, the first rank that is not rejected.
	Chosen map[string]*int `json:"chosen_rank"`

	statistic  limit.Statistic
	statistics []float64
	asymptotic []*float64
	methods    []string
}

// Ranks tests every rank at a level. With noDrift, an unrestricted constant gets
// the limit for data without a linear trend.
func (s *Sample) Ranks(level float64, noDrift bool, m Methods) (*Ranks, error) {
	m, err := s.checked(m)
	switch {
	case err != nil:
		return nil, err
	case !(level > 0 && level < 1):
		return nil, cli.Usagef("--level must be between 0 and 1, as 0.05 is for 5%%, not %g", level)
	case noDrift && !limit.MayDrift(s.Model.Deterministic):
		return nil, cli.Usagef("--no-drift is a choice only with --deterministic constant or trend")
	}
	t := &Ranks{Eigenvalues: s.Fit.Eigenvalues(), NoDrift: noDrift, Level: level, absentTrend: "linear"}
	if s.Model.Deterministic == estimators.Trend {
		t.absentTrend = "quadratic"
	}
	for rank := range s.Model.P() + 1 {
		maximum, err := s.Fit.Maximize(estimators.Restriction{Rank: rank})
		if err != nil {
			return nil, err
		}
		t.LogLikelihoods = append(t.LogLikelihoods, s.Fit.LogLikelihood(maximum))
	}
	t.TraceTests, err = t.sequence(s, limit.Trace, m)
	if err != nil {
		return nil, err
	}
	t.MaxEigenvalueTests, err = t.sequence(s, limit.MaxEigenvalue, m)
	t.Trace, t.TraceP = t.TraceTests.statistics, t.TraceTests.asymptotic
	t.MaxEigenvalue, t.MaxEigenvalueP = t.MaxEigenvalueTests.statistics, t.MaxEigenvalueTests.asymptotic
	return t, err
}

func (t *Ranks) sequence(s *Sample, by limit.Statistic, m Methods) (Sequence, error) {
	q := Sequence{PValues: map[string][]*float64{}, Chosen: map[string]*int{}, statistic: by, methods: m.Names}
	for rank := range s.Model.P() {
		h := inference.Hypothesis{Rank: &rank, Statistic: by}
		if t.NoDrift {
			h.Drift = new(false)
		}
		r, err := s.newRatio(h, nil, m)
		if err != nil {
			return q, err
		}
		t.Bootstrap, err = m.bootstrap(r.Test, s.Fit.T)
		if err != nil {
			return q, blame(err, "", nil)
		}
		r.noteCaveat()
		r.label = fmt.Sprintf("rank %d: ", rank)
		var critical *float64
		if r.Limit != nil {
			critical = new(r.Limit.Quantile(1 - t.Level))
		}
		q.statistics = append(q.statistics, r.lr)
		q.asymptotic = append(q.asymptotic, r.p())
		q.Critical = append(q.Critical, critical)
		for i, name := range m.Names {
			var v Verdict
			refused := r.refusals[i]
			switch {
			case refused == nil:
				v, err = r.judge(i, t.Level)
			case by == limit.Trace && r.Limit != nil:
				err = blame(refusal(name, refused), "", nil)
			default:
				s.Notef("%s: %v", name, refused)
			}
			if err != nil {
				return q, err
			}
			q.PValues[name] = append(q.PValues[name], v.P)
		}
	}
	for name, values := range q.PValues {
		q.Chosen[name] = firstAccepted(values, t.Level)
	}
	return q, nil
}

// firstAccepted is the rank that the method rank-choice takes, or nil if that needs a p-value that is missing.
func firstAccepted(values []*float64, level float64) *int {
	chosen, err := judges.FirstAccepted(len(values), level, func(rank int) (float64, error) {
		if values[rank] == nil {
			return 0, errors.ErrUnsupported
		}
		return *values[rank], nil
	})
	if err != nil {
		return nil
	}
	return &chosen
}

// Print writes the eigenvalues, and a table for each statistic.
func (t *Ranks) Print(p *Page) {
	if t.NoDrift {
		p.Fact("Drift", "none: the limits are those for data without a %s trend", t.absentTrend)
	}
	t.Bootstrap.print(p)
	rows := [][]string{{"0", "", statistic(t.LogLikelihoods[0])}}
	for i, lambda := range t.Eigenvalues {
		rows = append(rows, []string{fmt.Sprint(i + 1), fmt.Sprintf("%.6f", lambda), statistic(t.LogLikelihoods[i+1])})
	}
	p.Table("Eigenvalues", []string{"rank", "eigenvalue", "log-likelihood"}, rows)
	t.TraceTests.print(p, "full rank", t.Level)
	t.MaxEigenvalueTests.print(p, "rank r + 1", t.Level)
	const remark = "The p-values stand under their methods. " +
		"The rank chosen is the first that is not rejected at %.4g%%."
	p.Text(remark, 100*t.Level)
}

func (q Sequence) print(p *Page, against string, level float64) {
	methods := slices.DeleteFunc(slices.Clone(q.methods), func(name string) bool { return name == asymptotic })
	header := append([]string{"r", "statistic", fmt.Sprintf("critical %.4g%%", 100*level), asymptotic}, methods...)
	columns := [][]*float64{q.asymptotic}
	for _, name := range methods {
		columns = append(columns, q.PValues[name])
	}
	var rows [][]string
	for rank, lr := range q.statistics {
		critical := optional(q.Critical[rank], func(x float64) string { return fmt.Sprintf("%.2f", x) })
		row := []string{fmt.Sprint(rank), statistic(lr), critical}
		for _, column := range columns {
			row = append(row, optional(column[rank], PValue))
		}
		rows = append(rows, row)
	}
	chosen := []string{"chosen", "", ""}
	for i, column := range columns {
		chosen = append(chosen, "-")
		if firstAccepted(column, level) != nil {
			chosen[3+i] = fmt.Sprint(*firstAccepted(column, level))
		}
	}
	p.Table(fmt.Sprintf("%s test of rank r against %s", testNames[q.statistic], against), header, append(rows, chosen))
}
