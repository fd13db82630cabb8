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
	File          string                   `json:"file"`
	Variables     []string                 `json:"variables"`
	Exogenous     []string                 `json:"exogenous"`
	Lags          int                      `json:"lag_order"`
	LagChoice     estimators.Criterion     `json:"lag_choice,omitempty"`
	Seasons       int                      `json:"seasons"`
	Case          int                      `json:"case"`
	Deterministic estimators.Deterministic `json:"deterministic"`
	T             int                      `json:"effective_T"`
	FirstDate     string                   `json:"first_fitted_date,omitempty"`
	LastDate      string                   `json:"last_fitted_date,omitempty"`
	FirstLine     int                      `json:"first_fitted_line"`
	LastLine      int                      `json:"last_fitted_line"`
	Notices       []string                 `json:"notices"`
}

func (s *Sample) describe() description {
	m, last := s.Model, len(s.Data.Lines)-1
	// Without a fit each method takes its own initial rows.
	first := 0
	if s.Fit != nil {
		first = m.Lags
	}
	d := description{
		File: s.Data.File, Variables: m.Variables, Exogenous: m.Exogenous, Lags: m.Lags, LagChoice: s.input.LagChoice,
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
	p.Fact("Variables", "%s", strings.Join(d.Variables, ", "))
	if len(d.Exogenous) > 0 {
		p.Fact("Exogenous", "%s", strings.Join(d.Exogenous, ", "))
	}
	span := fmt.Sprintf("lines %d to %d", d.FirstLine, d.LastLine)
	if d.FirstDate != "" {
		span = fmt.Sprintf("%s to %s (%s)", d.FirstDate, d.LastDate, span)
	}
	if s.Fit == nil {
		p.Fact("Sample", "%s, %s, from which each method takes its initial rows", span, count(d.T, "row"))
	} else {
		p.Fact("Sample", "%s, T = %d after %s", span, d.T, count(d.Lags, "initial row"))
	}
	lags := fmt.Sprint(d.Lags, " in levels")
	if d.LagChoice != "" && s.Fit == nil {
		lags = fmt.Sprintf("chosen for each method by %s from 1 to %d", strings.ToUpper(string(d.LagChoice)), d.Lags)
	} else if d.LagChoice != "" {
		lags += fmt.Sprintf(", chosen by %s from 1 to %d", strings.ToUpper(string(d.LagChoice)), s.input.Lags)
	}
	p.Fact("Lags", "%s", lags)
	terms := fmt.Sprintf("%s (case %d)", termsOfCase[d.Deterministic], d.Case)
	if d.Seasons > 1 {
		terms += fmt.Sprintf(", centred dummies for %d seasons", d.Seasons)
	}
	p.Fact("Deterministic", "%s", terms)
	r.Print(p)
	if len(d.Notices) > 0 {
		p.Text("Notes")
	}
	for _, notice := range d.Notices {
		p.wrap("- ", notice)
	}
	_, err := p.text.WriteTo(w)
	return err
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
