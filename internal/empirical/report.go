package empirical

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// Report is the result of a command. It is a struct whose json tags give the
// keys of --format json, and which prints itself for --format table. The
// description of the sample and its notices are added to both.
type Report interface {
	Print(p *Page)
}

// description is what every report says of its sample.
type description struct {
	File            string                   `json:"file"`
	Variables       []string                 `json:"variables"`
	Exogenous       []string                 `json:"exogenous"`
	WeaklyExogenous []string                 `json:"weakly_exogenous,omitempty"`
	Restricted      []string                 `json:"restricted,omitempty"`
	Breaks          []int                    `json:"breaks,omitempty"`
	Lags            int                      `json:"lag_order"`
	LagChoice       estimators.Criterion     `json:"lag_choice,omitempty"`
	LagCriteria     lagCriteria              `json:"lag_criteria,omitempty"`
	Seasons         int                      `json:"seasons"`
	Case            int                      `json:"case"`
	Deterministic   estimators.Deterministic `json:"deterministic"`
	T               int                      `json:"effective_T"`
	FirstDate       string                   `json:"first_fitted_date,omitempty"`
	LastDate        string                   `json:"last_fitted_date,omitempty"`
	FirstLine       int                      `json:"first_fitted_line"`
	LastLine        int                      `json:"last_fitted_line"`
	Notices         []string                 `json:"notices"`
}

func (s *Sample) describe() description {
	m, last := s.Model, len(s.Data.Lines)-1
	// Without a fit each method takes its own initial rows.
	first := 0
	if s.Fit != nil {
		first = m.Lags
	}
	d := description{
		File: s.Data.File, Variables: m.Variables, Exogenous: m.Exogenous,
		WeaklyExogenous: m.WeaklyExogenous, Restricted: m.Restricted, Breaks: m.Breaks,
		Lags: m.Lags, LagChoice: s.input.LagChoice, LagCriteria: s.criteria,
		Seasons: m.Seasons, Case: m.Deterministic.Case(), Deterministic: m.Deterministic, T: last + 1 - first,
		FirstLine: s.Data.Lines[first], LastLine: s.Data.Lines[last], Notices: append([]string{}, s.Notices...),
	}
	if s.Data.Dates != nil {
		d.FirstDate, d.LastDate = s.Data.Dates[first], s.Data.Dates[last]
	}
	return d
}

// WriteJSON writes one object with the keys of the sample and of the report.
func (s *Sample) WriteJSON(w io.Writer, r Report) error {
	sample, err := json.Marshal(s.describe())
	if err != nil {
		return err
	}
	report, err := json.Marshal(r)
	if err != nil {
		return err
	}
	// Joining the two texts keeps the keys in their order, which a map would not.
	var out bytes.Buffer
	if err := json.Indent(&out, fmt.Appendf(nil, "%s,%s\n", sample[:len(sample)-1], report[1:]), "", "  "); err != nil {
		return err
	}
	_, err = out.WriteTo(w)
	return err
}

var termsOfCase = map[estimators.Deterministic]string{
	estimators.None:               "none",
	estimators.RestrictedConstant: "restricted constant",
	estimators.Constant:           "unrestricted constant",
	estimators.RestrictedTrend:    "restricted trend, unrestricted constant",
	estimators.Trend:              "unrestricted constant and trend",
}

// WriteText writes the sample and the model, the report's tables, and the notices.
func (s *Sample) WriteText(w io.Writer, r Report) error {
	d, p := s.describe(), &Page{}
	p.Fact("Data", "%s", d.File)
	p.Fact("Variables", "%s", list(d.Variables))
	for _, others := range []struct {
		label string
		names []string
	}{
		{label: "Exogenous", names: d.Exogenous},
		{label: "Conditioned on", names: d.WeaklyExogenous},
		{label: "Restricted", names: d.Restricted},
	} {
		if len(others.names) > 0 {
			p.Fact(others.label, "%s", list(others.names))
		}
	}
	s.printSample(p, d)
	s.printLags(p)
	s.printTerms(p)
	r.Print(p)
	s.criteria.print(p, len(s.Data.Lines))
	if len(d.Notices) > 0 {
		p.Text("Notes")
	}
	for _, notice := range d.Notices {
		p.wrap("- ", notice)
	}
	_, err := p.text.WriteTo(w)
	return err
}

func (s *Sample) printSample(p *Page, d description) {
	span := fmt.Sprintf("lines %d to %d", d.FirstLine, d.LastLine)
	switch {
	case d.FirstDate == "":
	case d.FirstLine == d.LastLine: // the series run across
		span = fmt.Sprintf("%s to %s", d.FirstDate, d.LastDate)
	default:
		span = fmt.Sprintf("%s to %s (%s)", d.FirstDate, d.LastDate, span)
	}
	if s.Fit == nil {
		p.Fact("Sample", "%s, %s, from which each method takes its initial rows", span, count(d.T, "row"))
		return
	}
	p.Fact("Sample", "%s, T = %d after %s", span, d.T, count(d.Lags, "initial row"))
}

func (s *Sample) printLags(p *Page) {
	criterion := strings.ToUpper(string(s.input.LagChoice))
	switch {
	case criterion != "" && s.Fit == nil:
		p.Fact("Lags", "chosen for each method by %s from 1 to %d", criterion, s.input.Lags)
	case criterion != "":
		p.Fact("Lags", "%d in levels, chosen by %s from 1 to %d", s.Model.Lags, criterion, s.input.Lags)
	default:
		p.Fact("Lags", "%d in levels", s.Model.Lags)
	}
	if criterion == "" && s.input.LagsAreDefault {
		p.Fact("", "That is only the default; --lags 8 --lag-choice aic lets the data choose.")
	}
}

func (s *Sample) printTerms(p *Page) {
	m := s.Model
	terms := fmt.Sprintf("%s (case %d)", termsOfCase[m.Deterministic], m.Deterministic.Case())
	if m.Seasons > 1 {
		terms += fmt.Sprintf(", centred dummies for %d seasons", m.Seasons)
	}
	p.Fact("Deterministic", "%s", terms)
	var breaks []string
	for _, t := range m.Breaks {
		breaks = append(breaks, fmt.Sprintf("%s (t = %d)", s.Data.Period(t-1), t))
	}
	if breaks != nil {
		p.Fact("Breaks", "after %s", strings.Join(breaks, ", "))
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Rows is a matrix as JSON has it: a list of rows.
type Rows [][]float64

// RowsOf lists the n rows of a matrix, or none if it is nil.
func RowsOf(a *mat.Dense, n int) Rows {
	rows := Rows{}
	for i := 0; a != nil && i < n; i++ {
		rows = append(rows, mat.Row(nil, i, a))
	}
	return rows
}

func (r Rows) transposed() Rows {
	if len(r) == 0 {
		return nil
	}
	columns := make(Rows, len(r[0]))
	for _, row := range r {
		for j, x := range row {
			columns[j] = append(columns[j], x)
		}
	}
	return columns
}
