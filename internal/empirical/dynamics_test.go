package empirical

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

// german is the system of Lütkepohl (2005), section 7.2.6, fitted as the flags say.
func german(t *testing.T, f Fitting) (*Sample, *system.Method, error) {
	t.Helper()
	s, err := Load(Input{
		Files: []string{reference.Path("e6.csv")}, Lags: 4, Deterministic: estimators.Constant, Seasons: 4,
	})
	if err != nil {
		t.Fatal(err)
	}
	method, err := s.Method(f)
	return s, method, err
}

var byML = Fitting{Estimator: system.ML, Rank: new(1)}

// shows checks that a report can be written in both formats, and that each text stands in one.
func shows(t *testing.T, s *Sample, r Report, err error, texts ...string) {
	t.Helper()
	var out bytes.Buffer
	if err != nil || s.WriteText(&out, r) != nil || s.WriteJSON(&out, r) != nil {
		t.Fatal("no report:", err)
	}
	for _, text := range texts {
		if !strings.Contains(out.String(), text) {
			t.Errorf("%q is missing from\n%s", text, &out)
		}
	}
}

func draws(t *testing.T, c *chart.Chart, text string) {
	t.Helper()
	var svg bytes.Buffer
	err := c.Write(&svg, chart.SVG)
	if err != nil || !strings.Contains(svg.String(), text) {
		t.Errorf("the chart lacks %q: %v", text, err)
	}
}

func TestEveryEstimatorIsReported(t *testing.T) {
	for want, f := range map[string]Fitting{
		"-3.6309 (0.6093)": {Estimator: system.EGLS, Rank: new(1)},
		"-0.1013":          {Estimator: system.TwoStage, Rank: new(1), Hypothesis: "{known: [R - 4*Dp]}"},
		"-0.1423":          {Estimator: system.LS},
		"lambda = 0.5,":    {Estimator: system.Minnesota, Prior: "{lambda: 0.5}"},
		`"alpha1.R": 0`:    {Estimator: system.ML, Rank: new(1), Fix: "{alpha1.R: 0}"},
	} {
		s, method, err := german(t, f)
		if err != nil {
			t.Fatal(err)
		}
		e, err := s.EstimatesBy(method)
		shows(t, s, e, err, want)
	}
}

func TestEstimatorFlagsThatClashAreRefused(t *testing.T) {
	for want, f := range map[string]Fitting{
		"with --rank":        {Estimator: system.ML},
		"takes no --rank":    {Estimator: system.LS, Rank: new(1)},
		"minnesota only":     {Estimator: system.LS, Prior: "{lambda: 1}"},
		"lambda":             {Estimator: system.Minnesota, Prior: "{lamda: 1}"},
		`estimates no "gam"`: {Estimator: system.LS, Fix: "{gam: 0}"},
	} {
		_, _, err := german(t, f)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The values are those of statsmodels 0.13.5.
func TestForecastsAndResponsesOfGermanRates(t *testing.T) {
	s, method, _ := german(t, byML)
	f, err := s.Forecast(method, 6, 0.05, "")
	shows(t, s, f, err, "Forecasts of Dp", `"upper"`)
	reference.Near(t, "forecast", f.Forecast[5][1], -0.0052976234316, 1e-10)
	reference.Near(t, "upper bound", f.Upper[5][0], 0.06768256202, 1e-10)
	draws(t, f.Chart(), "Periods after 1998Q4")

	request := ResponseRequest{
		Impulse: dynamics.Impulse{Shock: dynamics.Orthogonal, Horizon: 6}, Of: []string{"r"}, To: []string{"Dp"},
		Bootstrap: bootstrap.Settings{Draws: 39, Errors: bootstrap.Resample}, Interval: dynamics.Hall, Level: 0.05,
	}
	r, err := s.Responses(method, request)
	shows(t, s, r, err, "R lower", `"draws": 39`)
	one := r.Responses[0]
	reference.Near(t, "response", one.Estimate[6], 0.0027355841033, 1e-11)
	if !(one.Lower[6] < one.Estimate[6] && one.Estimate[6] < one.Upper[6]) || one.Lower[0] != 0 || one.Upper[0] != 0 {
		t.Errorf("the bounds are %v and %v", one.Lower, one.Upper)
	}
	draws(t, r.Chart(), "Response of R")
	again, _ := s.Responses(method, request)
	if !slices.Equal(again.Responses[0].Upper, one.Upper) {
		t.Error("the same seed gives other bounds")
	}
	request.Seed++
	other, _ := s.Responses(method, request)
	if slices.Equal(other.Responses[0].Upper, one.Upper) {
		t.Error("another seed gives the same bounds")
	}
	request.Bootstrap.Draws--
	_, err = s.Responses(method, request)
	if err == nil || !strings.Contains(err.Error(), "at least 39 --draws") {
		t.Errorf("38 draws give %v", err)
	}
}

// Dummies that are given as exogenous series must forecast as --seasons does.
func TestForecastsWithExogenousSeries(t *testing.T) {
	write := func(name string, first, rows int, line func(int) string) string {
		text := line(0) + "s1,s2,s3\n"
		for i := range rows {
			text += line(i+1) + []string{"1,0,0\n", "0,1,0\n", "0,0,1\n", "0,0,0\n"}[(first+i)%4]
		}
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	table := reference.Table(t, "e6.csv")
	data := write("data.csv", 1, len(table)-1, func(i int) string { return strings.Join(table[i], ",") + "," })
	future := write("future.csv", 0, 3, func(int) string { return "" })
	s, err := Load(Input{
		Files: []string{data}, Exogenous: []string{"s1", "s2", "s3"}, Lags: 4, Deterministic: estimators.Constant,
	})
	if err != nil {
		t.Fatal(err)
	}
	method, _ := s.Method(byML)
	got, err := s.Forecast(method, 3, 0.1, future)
	if err != nil {
		t.Fatal(err)
	}
	seasonal, seasonalMethod, _ := german(t, byML)
	want, _ := seasonal.Forecast(seasonalMethod, 3, 0.1, "")
	reference.NearMatrix(t, "lower bounds",
		reference.Rows(got.Lower).Dense(), reference.Rows(want.Lower).Dense(), 1e-10)
	causes := map[string]string{"": "with --future", future: "has 3 rows", data: "which is in the sample"}
	for file, cause := range causes {
		_, err := s.Forecast(method, 4, 0.1, file)
		if !strings.Contains(fmt.Sprint(err), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestCausalityOfGermanRates(t *testing.T) {
	s, _, _ := german(t, byML)
	c, err := s.Causality(nil, nil, 1)
	shows(t, s, c, err, "no causality from Dp to R", `"lag_augmented"`)
	reference.Near(t, "F", c.Tests[0].LagAugmented.F, 3.0467, 5e-5)
	reference.Near(t, "F the other way", c.Tests[1].LagAugmented.F, 0.6448, 5e-5)
	reference.Near(t, "instantaneous", c.Tests[0].Instantaneous.Statistic, 0.6068, 5e-5)
	_, err = s.Causality(nil, nil, 60)
	if !strings.Contains(fmt.Sprint(err), "with 60 extra lags") {
		t.Errorf("got %v", err)
	}
}
