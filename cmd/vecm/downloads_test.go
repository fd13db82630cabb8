package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/study"
)

func download(name string) string { return "../../testdata/downloads/" + name + ".csv" }

type traces struct {
	T        int                  `json:"effective_T"`
	Lags     int                  `json:"lag_order"`
	Trace    []float64            `json:"trace"`
	Criteria map[string][]float64 `json:"lag_criteria"`
	Notices  []string             `json:"notices"`
}

// printed checks a number against one that another program printed with some decimals.
func printed(t *testing.T, what string, got, want float64, decimals int) {
	t.Helper()
	if math.Abs(got-want) > 0.51*math.Pow10(-decimals) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// The values are gretl's.
func TestDownloadsGiveTheTracesOfTheCleanFile(t *testing.T) {
	for _, args := range [][]string{
		{download("clean")}, {download("holiday-dot")}, {download("transform-row")}, {download("newest-first")},
		{download("second-date-column")}, {download("years-across")}, {download("long-form")},
		{download("fiscal-years")}, {download("one-series-a"), download("one-series-b")},
		{download("three-row-header"), "--columns=Close"},
		{download("two-line-names"), "--columns=P,D"},
		{download("comma-names"), `--columns="Inflation, consumer prices","Rate, short"`},
		{download("clean"), "--columns=spread = long - short, 2*short"},
	} {
		got := answer[traces](t, append([]string{"rank"}, args...)...)
		printed(t, args[0]+": T", float64(got.T), 38, 0)
		printed(t, args[0]+": the first trace", got.Trace[0], 21.7377, 4)
		printed(t, args[0]+": the second trace", got.Trace[1], 0.4937, 4)
	}
	logs := answer[traces](t, "rank", download("clean"), "--columns=log(long),log(short)")
	printed(t, "the trace of the logs", logs.Trace[0], 23.234, 3)
}

func TestSubSamplesAndDummiesActAsAnEditedFile(t *testing.T) {
	raw, err := os.ReadFile(download("clean"))
	if err != nil {
		t.Fatal(err)
	}
	edited := "date,long,short,d\n"
	for i, line := range strings.Fields(string(raw))[4:37] {
		edited += line + []string{",0\n", ",1\n"}[min(i/10, 1)]
	}
	file := save(t, edited)
	future := save(t, "d\n1\n1\n")
	byHand := answer[empirical.Forecasts](t, "forecast", file, "--rank=1", "--horizon=2", "--exogenous=d",
		"--future="+future)
	byFlags := answer[empirical.Forecasts](t, "forecast", download("clean"), "--rank=1", "--horizon=2",
		"--exogenous=step(2002M2)", "--from=4", "--until=2003")
	nearList(t, "the forecasts", slices.Concat(byFlags.Forecast...), slices.Concat(byHand.Forecast...), 0)
}

func TestRestrictedSeriesGiveGretlsTraces(t *testing.T) {
	got := answer[traces](t, "rank", reference.Path("step-dummy.csv"), "--restricted=step")
	printed(t, "the first trace", got.Trace[0], 34.131, 3)
	printed(t, "the second trace", got.Trace[1], 11.021, 3)
}

// likelihoodOf fits a model at rank 1, which spares the simulation of a rank test's limit.
func likelihoodOf(t *testing.T, file string, flags ...string) float64 {
	t.Helper()
	return answer[empirical.Estimates](t, append([]string{"fit", file, "--rank=1"}, flags...)...).LogLikelihood
}

// A break in the restricted constant is a restricted step, with an impulse for each lag.
func TestBreaksByDateActAsTheirDummies(t *testing.T) {
	model := []string{"--deterministic=restricted-constant", "--from=1975"}
	dummies := []string{"--restricted=step(1990Q1)", "--exogenous=impulse(1990Q1),impulse(1990Q2)"}
	want := likelihoodOf(t, german, slices.Concat(model, dummies)...)
	for _, last := range []string{"1989Q4", "1989", "71"} {
		got := likelihoodOf(t, german, append(model, "--breaks="+last)...)
		reference.Near(t, "a break after "+last, got, want, 1e-9)
	}
}

// With one lag, conditioning on w is restricting w[-1] and adding diff(w).
func TestAPartialSystemActsAsItsRegressors(t *testing.T) {
	file := reference.Path("denmark.csv")
	got := likelihoodOf(t, file, "--lags=1", "--from=2", "--columns=LRM,i = IBO,LRY", "--weakly-exogenous=i")
	want := likelihoodOf(t, file, "--lags=1", "--from=2", "--columns=LRM,LRY",
		"--restricted=IBO[-1]", "--exogenous=diff(IBO)")
	reference.Near(t, "the log-likelihood", got, want, 1e-9)
}

func TestCommandsWithoutAFormForBreaksRefuseThem(t *testing.T) {
	commands := []string{"forecast --rank=1", "irf --rank=1", "granger", "select --rank=1", "i2", "fevd --rank=1"}
	for _, command := range commands {
		stdout, stderr, code := call(t, "", append(strings.Fields(command), german, "--breaks=1989Q4")...)
		if code != 2 || stdout != "" || !strings.Contains(stderr, "--breaks") {
			t.Errorf("%s: exit %d, %s", command, code, stderr)
		}
	}
}

func TestNamesStandInAHypothesisAsTheyAreTyped(t *testing.T) {
	test := func(file, hypothesis string, flags ...string) empirical.Test {
		args := []string{"test", download(file), "--rank=1", "--hypothesis=" + hypothesis}
		return answer[empirical.Test](t, append(args, flags...)...)
	}
	adjusts := test("ticker-names", "{alpha: [AAA.DE]}")
	printed(t, "LR", adjusts.LR, 0.0873, 4)
	printed(t, "p", *adjusts.P, 0.7676, 4)
	nearList(t, "LR", []float64{
		test("ticker-names", "{known: [aaa.de - 2*BB=F]}").LR,
		test("ticker-names", `{known: ["'AAA.DE' - 2*'BB=F'"]}`).LR,
		test("comma-names", `{known: ["Inflation, consumer prices - 2*Rate, short"]}`).LR,
		test("three-row-header", "{known: [Close AAA - 2*Close BBB]}", "--columns=Close").LR,
		test("clean", "{known: [exp(log(long)) - 2*short]}", "--columns=exp(log(long)),short").LR,
	}, slices.Repeat([]float64{test("clean", "{known: [long - 2*short]}").LR}, 5), 1e-9)

	applied := answer[empirical.Results](t, "apply", download("ticker-names"), "--rank=1",
		"--method={use: asymptotic, hypothesis: {alpha: [AAA.DE]}}")
	printed(t, "LR by apply", applied.Results[0].Value, 0.0873, 4)
}

func TestLagChoiceShowsItsCriteriaAndItsLimits(t *testing.T) {
	file := download("four-lags")
	wide := answer[traces](t, "rank", file, "--lag-choice=aic", "--lags=8")
	printed(t, "the trace", wide.Trace[0], 16.0284, 4)
	aic := wide.Criteria["aic"]
	if wide.Lags != 4 || len(aic) != 8 || aic[3] != slices.Min(aic) || len(wide.Notices) != 0 {
		t.Errorf("got %+v", wide)
	}
	// The criteria differ by their penalties alone, on 92 periods with 4 coefficients to a lag.
	reference.Near(t, "BIC less AIC", wide.Criteria["bic"][2]-aic[2], 12*(math.Log(92)-2)/92, 1e-12)

	stdout, _, _ := call(t, "", "rank", file, "--lag-choice=aic")
	expectText(t, stdout, "lags AIC HQ BIC", "--lags was left at 2")
	stdout, _, _ = call(t, "", "rank", file, "--lag-choice=aic", "--lags=4")
	expectText(t, stdout, "AIC chose 4, the largest order that was tried")
}

func readSeries(t *testing.T, path string) *datafile.Data {
	t.Helper()
	sample, err := empirical.Read(empirical.Input{Files: []string{path}, Lags: 1})
	if err != nil {
		t.Fatal(err)
	}
	return sample.Data
}

// With one lag and no unrestricted term, x[t] = x[t-1] + alpha relation[t-1] + residual[t].
func TestFitWritesSeriesThatAddUp(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	fit := answer[empirical.Estimates](t, "fit", download("newest-first"), "--rank=1", "--lags=1",
		"--deterministic=restricted-constant", "--plot="+in("plot.svg"),
		"--residuals="+in("e.csv"), "--fitted="+in("f.csv"), "--relations="+in("r.csv"))
	data := readSeries(t, download("clean"))
	residuals, fitted, relations := readSeries(t, in("e.csv")), readSeries(t, in("f.csv")), readSeries(t, in("r.csv"))
	if !slices.Equal(residuals.Dates, data.Dates[1:]) || !slices.Equal(relations.Dates, data.Dates) {
		t.Fatalf("the residuals have the dates %s, and the relations %s", residuals.Dates, relations.Dates)
	}
	for j := range data.Names {
		x := mat.Col(nil, j, data.Values)
		for i := range residuals.Dates {
			predicted := x[i] + fit.Alpha[j][0]*relations.Values.At(i, 0)
			reference.Near(t, "a fitted value", fitted.Values.At(i, j), predicted, 1e-10)
			reference.Near(t, "an observation", predicted+residuals.Values.At(i, j), x[i+1], 1e-10)
		}
	}
	plot, err := os.ReadFile(in("plot.svg"))
	if err != nil || !strings.Contains(string(plot), "Cointegrating relations") {
		t.Errorf("the plot is missing: %v", err)
	}
}

func TestAWrittenStudyHasTheCallsTest(t *testing.T) {
	path := filepath.Join(t.TempDir(), "size.yaml")
	for want, args := range map[string][]string{
		`1 cell: asymptotic bootstrap "distribution":"wild"`: {
			"test", download("ticker-names"), "--rank=1", "--hypothesis={known: [AAA.DE - BB=F]}",
			"--methods=bootstrap", "--errors=rademacher", "--draws=19", "--exogenous=impulse(2002-05)", "--from=3",
		},
		`1 cell: asymptotic "shifts"`: {
			"test", reference.Path("denmark.csv"), "--rank=1", "--columns=LRM,LRY,IBO", "--weakly-exogenous=ibo",
			"--restricted=IDE", "--breaks=1982Q4", "--deterministic=restricted-trend", "--from=3",
			"--hypothesis={beta: [LRM - LRY, IBO, IDE, trend - trend_34]}",
		},
		`2 cells: asymptotic "distribution":"resample"`: {
			"rank", download("one-series-a"), download("one-series-b"), "--no-drift", "--columns=log(long),short",
		},
	} {
		answer[traces](t, append(args, "--write-study="+path)...)
		p, err := study.Load(path, study.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		got := []string{"", "1 cell:", "2 cells:"}[len(p.Cells)]
		for _, m := range p.Cells[0].Methods {
			got += " " + m.Name
		}
		process, isExpected := strings.CutPrefix(want, got+" ")
		if !isExpected || !strings.Contains(string(p.Cells[0].Process), process) || p.Warnings != nil {
			t.Errorf("got %s with the warnings %q, want %s", got, p.Warnings, want)
		}
	}
}

func TestFilesBesideTheReportAreRefusedByName(t *testing.T) {
	data := save(t, "a,b\n1,2\n3,1\n2,5\n7,3\n4,4\n9,1\n5,8\n6,2\n")
	out := filepath.Join(t.TempDir(), "out.csv")
	for want, flags := range map[string][]string{
		"would replace the data":   {"--rank=1", "--residuals=" + data},
		"needs the name of a file": {"--rank=1", "--fitted=-"},
		"a file of their own":      {"--rank=1", "--fitted=" + out, "--residuals=" + out},
		"there are no relations":   {"--estimator=ls", "--relations=" + out},
	} {
		_, stderr, code := call(t, "", append([]string{"fit", data, "--lags=1"}, flags...)...)
		expectText(t, stderr, want)
		if code != 2 {
			t.Errorf("%s: exit %d", want, code)
		}
	}
}
