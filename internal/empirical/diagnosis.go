package empirical

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

// DiagnosisRequest asks for tests of a fitted model.
type DiagnosisRequest struct {
	// Rank is nil for the VAR in levels.
	Rank *int
	// These are the lags of the tests of serial correlation, of the portmanteau and of ARCH.
	Order, PortmanteauOrder, ARCHOrder int
	// After is the last period before a known break, as a date or a row, or is empty.
	After string
}

// Diagnosis has the tests of a fitted model, with its residuals.
type Diagnosis struct {
	Rank      int          `json:"rank"`
	Tests     []Diagnostic `json:"tests"`
	Residuals Rows         `json:"residuals"`

	model estimators.Model
	omega mat.Symmetric
}

// Diagnostic is one test. Its method and settings are as a study has them.
type Diagnostic struct {
	Method   string `json:"method"`
	Form     string `json:"statistic,omitempty"`
	Order    int    `json:"order,omitempty"`
	Equation string `json:"equation,omitempty"`
	// After is the last row before the break, whether it is given or found.
	After int     `json:"after,omitempty"`
	Value float64 `json:"value"`
	// DF has one number for a chi-squared distribution, two for F, and none for any other.
	DF []float64 `json:"df,omitempty"`
	P  float64   `json:"p_value"`
}

// Diagnose applies the methods serial-correlation, normality, arch and stability.
// A test for which the sample is too short is left out, with a notice.
func (s *Sample) Diagnose(r DiagnosisRequest) (*Diagnosis, error) {
	rank := *cmp.Or(r.Rank, new(s.Model.P()))
	err := cmp.Or(s.CheckRank(rank, 0), between("--order", r.Order, 1, s.Fit.T),
		between("--portmanteau-order", r.PortmanteauOrder, 1, math.MaxInt32),
		between("--arch-order", r.ARCHOrder, 1, s.Fit.T))
	if err != nil {
		return nil, err
	}
	e, err := s.Fit.ML(estimators.Restriction{Rank: rank})
	if err != nil {
		return nil, err
	}
	report := &Diagnosis{Rank: rank, Residuals: RowsOf(e.Residuals, s.Fit.T), model: s.Model, omega: e.Omega}
	after := 0
	if r.After != "" {
		row, err := s.Data.Row(r.After)
		if err != nil {
			return nil, cli.Usagef("--after: %w", err)
		}
		after = row + 1
	}
	for _, test := range r.tests(s.Model.Variables, after) {
		if err := s.diagnose(&test, rank); err != nil {
			s.Notef("left out %s: %v", test.label(), err)
			continue
		}
		report.Tests = append(report.Tests, test)
	}
	return report, nil
}

func (r DiagnosisRequest) tests(variables []string, after int) []Diagnostic {
	tests := []Diagnostic{
		{Method: "serial-correlation", Form: "rao", Order: r.Order},
		{Method: "serial-correlation", Form: "lm", Order: r.Order},
		{Method: "serial-correlation", Form: "adjusted-portmanteau", Order: r.PortmanteauOrder},
		{Method: "normality", Form: "doornik-hansen"},
		{Method: "normality", Form: "jarque-bera"},
		{Method: "arch", Order: r.ARCHOrder},
		{Method: "stability", Form: "sup-wald"},
	}
	if after != 0 {
		tests = append(tests,
			Diagnostic{Method: "stability", Form: "chow", After: after},
			Diagnostic{Method: "stability", Form: "predictive-failure", After: after})
	}
	for _, name := range variables {
		tests = append(tests, Diagnostic{Method: "stability", Form: "cusum", Equation: name})
	}
	return tests
}

// diagnose fills in the results of a test.
func (s *Sample) diagnose(test *Diagnostic, rank int) error {
	type settings struct {
		Diagnostic
		Model method.ModelSettings `json:"model"`
	}
	a, err := ask(s, test.Method, settings{Diagnostic: *test, Model: s.Settings(&rank)})
	if err != nil {
		return err
	}
	result := a.Results[0]
	test.Value, test.P = result.Value, result.P()
	switch limit := result.Limit.Distribution.(type) {
	case distuv.ChiSquared:
		test.DF = []float64{limit.K}
	case distuv.F:
		test.DF = []float64{limit.D1, limit.D2}
	}
	found := a.Detail("break_after")
	if found != nil {
		test.After = int(found.Value)
	}
	return nil
}

func (d Diagnostic) label() string {
	label := d.Method
	if d.Form != "" {
		label += ", " + d.Form
	}
	switch {
	case d.Order > 0:
		return label + ", " + count(d.Order, "lag")
	case d.After > 0:
		return fmt.Sprintf("%s, after row %d", label, d.After)
	case d.Equation != "":
		return label + " of " + d.Equation
	}
	return label
}

// Print writes a table of the tests.
func (d *Diagnosis) Print(p *Page) {
	p.Fact("Rank", "%d", d.Rank)
	var rows [][]string
	for _, test := range d.Tests {
		distribution := "its own"
		switch len(test.DF) {
		case 1:
			distribution = fmt.Sprintf("chi2(%g)", test.DF[0])
		case 2:
			distribution = fmt.Sprintf("F(%g, %.1f)", test.DF[0], test.DF[1])
		}
		rows = append(rows, []string{test.label(), statistic(test.Value), distribution, PValue(test.P)})
	}
	p.Table("Tests of the residuals and the coefficients", []string{"", "statistic", "distribution", "p-value"}, rows)
	p.Text("A small p-value speaks against the model. The tests of stability take beta as known, " +
		"and sup-wald and chow reject too often if the regressors are persistent.")
}

// Chart has a panel for the residuals of each equation, over their standard deviation.
func (d *Diagnosis) Chart() *chart.Chart {
	var paths []chart.Path
	for j, residuals := range d.Residuals.transposed() {
		for t := range residuals {
			residuals[t] /= math.Sqrt(d.omega.At(j, j))
		}
		paths = append(paths, chart.Path{
			Title: d.model.Variables[j], XLabel: "Row", YLabel: "Standard deviations", Zero: true,
			Lines: []chart.Line{{Name: "residual", First: d.model.Start, Values: residuals}},
		})
	}
	return chart.Paths("Standardised residuals", fmt.Sprintf("The model has rank %d.", d.Rank), 0, paths)
}
