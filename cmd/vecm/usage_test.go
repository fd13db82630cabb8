package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/reference"
)

var german = reference.Path("e6.csv")

func TestUnitsAndOriginLeaveTheStatistics(t *testing.T) {
	// Each hypothesis leaves LRY and the constant free, so it means the same after either change.
	statistics := func(file, deterministic string) (all []float64) {
		constant := map[string]string{"restricted-constant": ", constant"}[deterministic]
		flags := []string{file, "--deterministic=" + deterministic}
		ranks := answer[reference.Case](t, append([]string{"rank"}, flags...)...)
		for _, h := range []string{
			"{beta: [LRM, LRY, IBO - IDE%s], alpha: [LRM, IBO]}",
			"{vectors: [[LRM, LRY%s], [IBO - IDE%[1]s]]}",
		} {
			args := []string{"test", "--rank=2", "--methods=bootstrap-bartlett", "--draws=16"}
			args = append(args, "--hypothesis="+fmt.Sprintf(h, constant))
			test := answer[empirical.Test](t, append(args, flags...)...)
			if test.Estimates == nil {
				t.Fatalf("%s: no estimates under %s", deterministic, test.Hypothesis)
			}
			all = append(all, test.LR, *test.Verdicts[0].Statistic)
		}
		fit := answer[empirical.Estimates](t, append([]string{"fit", "--rank=1"}, flags...)...)
		tRatio := fit.Beta[1][0] / fit.StandardErrors.Beta[1][0]
		return slices.Concat(all, ranks.Trace, ranks.MaxEigenvalue, []float64{tRatio})
	}
	plain := danish(t, unchanged)
	scaled := danish(t, func(_ int, x []float64) []float64 { x[1] *= 1e12; return x })
	shifted := danish(t, func(_ int, x []float64) []float64 { x[1] += 1e6; return x })
	for _, deterministic := range []string{"restricted-constant", "trend"} {
		want := statistics(plain, deterministic)
		nearList(t, deterministic+", scaled", statistics(scaled, deterministic), want, 1e-7)
		// The sum itself is rounded at 1e-10, and the series moves by about 1e-2.
		nearList(t, deterministic+", shifted", statistics(shifted, deterministic), want, 1e-6)
	}
}

func TestExogenousColumnsActAsTheSameDummies(t *testing.T) {
	file := danish(t, func(i int, x []float64) []float64 {
		dummies := []float64{-0.25, -0.25, -0.25, -0.25}
		dummies[i%4]++
		return append(x, dummies[:3]...)
	}, "Q1", "Q2", "Q3")
	want := reference.Load(t, "denmark").Model("k2_seasonal").Cases[2].Estimates[0]
	want.PhiColumns = []string{"const", "Q1", "Q2", "Q3"}
	checkEstimate(t, answer[reference.Estimate](t, "fit", file, "--rank=1", "--exogenous=q1,q2,q3"), want)
}

func TestMethodsAreSeededAndAgreeWithTheirFormulas(t *testing.T) {
	run := func(flags ...string) empirical.Test {
		model := []string{"test", german, "--lags=4", "--seasons=4", "--rank=1"}
		test := []string{"--hypothesis={known: [r - 4*dp]}", "--draws=200"}
		return answer[empirical.Test](t, slices.Concat(model, test, flags)...)
	}
	all := run("--methods=reinsel-ahn,bootstrap,fdb1,double", "--inner-draws=16")
	reference.Near(t, "Reinsel-Ahn", *all.Verdicts[0].Statistic, all.LR*(103-2*4)/103, 1e-7)
	p := *all.PValues["bootstrap"]
	if p != *run("--methods=bootstrap").PValues["bootstrap"] || math.Abs(200*p-math.Round(200*p)) > 1e-9 {
		t.Errorf("the bootstrap p-value %v depends on the other methods, or is no share of 200 draws", p)
	}
	var factors []float64
	flags := []string{"--seed=1", "--seed=2", "--errors=rademacher", "--errors=block", "--estimates=restricted"}
	for _, flag := range flags {
		factor := *run("--methods=bootstrap-bartlett", flag).Verdicts[0].Factor
		if slices.Contains(factors, factor) {
			t.Errorf("%s changes nothing", flag)
		}
		factors = append(factors, factor)
	}
}

func TestRankAndTestGiveTheSamePValues(t *testing.T) {
	flags := []string{german, "--methods=asymptotic,bootstrap", "--draws=99", "--seed=7"}
	ranks := answer[empirical.Ranks](t, append([]string{"rank", "--no-drift"}, flags...)...)
	const hypothesis = "--hypothesis={rank: 1, statistic: max-eigenvalue, drift: false}"
	test := answer[empirical.Test](t, append([]string{"test", hypothesis}, flags...)...)
	for method, p := range test.PValues {
		reference.Near(t, method, *ranks.MaxEigenvalueTests.PValues[method][1], *p, 0)
	}
	// The table in urca 1.3-3 has 8.18, and the limit with a drift has 3.84.
	reference.Near(t, "critical value", *ranks.TraceTests.Critical[1], 8.18, 0.1)
	rank := ranks.TraceTests.Chosen["asymptotic"]
	if rank == nil || *rank != 1 || test.DF != nil {
		t.Errorf("chose the rank %v, want 1; df is %v, want none", rank, test.DF)
	}
}

func TestRankBeyondTheTablesHasNoPValue(t *testing.T) {
	stream, x, text := random.NewKey("wide").Stream(), make([]float64, limit.MaxTrends+1), ""
	for j := range x {
		text += fmt.Sprintf("x%d ", j)
	}
	for range 100 {
		text += "\n"
		for j := range x {
			x[j] += stream.Normal()
			text += fmt.Sprint(x[j], " ")
		}
	}
	ranks := answer[empirical.Ranks](t, "rank", save(t, text), "--lags=1")
	if ranks.TraceP[0] != nil || ranks.TraceP[1] == nil || ranks.TraceTests.Chosen["asymptotic"] != nil {
		t.Errorf("the p-values are %v, and only the first should be missing", ranks.TraceP)
	}
}

// The orders are those of statsmodels 0.13.5, select_order(data, 7, "co", seasons=4), plus one.
func TestLagChoice(t *testing.T) {
	for criterion, want := range map[string]int{"aic": 4, "hq": 1, "bic": 1} {
		got := answer[struct {
			Lags int `json:"lag_order"`
			T    int `json:"effective_T"`
		}](t, "rank", german, "--lags=8", "--seasons=4", "--lag-choice="+criterion)
		if got.Lags != want || got.T != 107-want {
			t.Errorf("%s chose %d lags with T = %d, want %d and all other rows", criterion, got.Lags, got.T, want)
		}
	}
}

func TestAFileAsASpreadsheetSavesIt(t *testing.T) {
	raw, err := os.ReadFile(german)
	if err != nil {
		t.Fatal(err)
	}
	header, rows, _ := strings.Cut(strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(string(raw)), "\n")
	saved := "Zinsen und Preise\r\n\r\n" + header + "\n1972Q1;0,08;\r\n" + rows
	text, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(saved)
	if err != nil {
		t.Fatal(err)
	}
	// The row that is trimmed must not move the seasons or the trend.
	want := reference.Load(t, "e6").Model("k4_seasonal").Cases[3].Estimates[0]
	flags := []string{"--rank=1", "--lags=4", "--seasons=4", "--deterministic=restricted-trend", "--columns=r,DP"}
	checkEstimate(t, answer[reference.Estimate](t, append([]string{"fit", save(t, text)}, flags...)...), want)
	stdout, stderr, _ := call(t, text, append([]string{"fit", "-"}, flags...)...)
	expectText(t, stdout, "1973Q2 to 1998Q4 (lines 9 to 111), T = 103", "Notes", "line 4")
	expectText(t, stderr, "line 4")
}

// The standard errors are those of the VECM class of statsmodels 0.13.5.
func TestTables(t *testing.T) {
	for command, parts := range map[string][]string{
		"fit --rank=1": {
			"Rank 1", "R 1.0000 Dp -3.9619 (0.6279)", "d(R) -0.1029 (0.0445)", "1 1.0000 1.0000 0.0000",
			"imposes 1 unit root",
		},
		"fit --rank=0":     {"Rank 0", "d(Dp)[-3]", "imposes 2 unit roots"},
		"rank --draws=999": {"no bootstrap is among --methods"},
		"rank":             {"Trace test of rank r against full rank", "chosen 1"},
		"test --rank=1 --hypothesis={alpha:\t[R]}": {"1 degree of freedom", "d(Dp) 0.0000"},
	} {
		stdout, _, _ := call(t, "", append(strings.Split(command, " "), german, "--lags=4", "--seasons=4")...)
		expectText(t, stdout, append(parts, "Variables R, Dp", "T = 103 after 4 initial rows")...)
	}
}

func TestWrongCallsAreRefusedByName(t *testing.T) {
	with := func(value func(x []float64) float64) string {
		return danish(t, func(_ int, x []float64) []float64 { return append(x, value(x)) }, "extra")
	}
	test := func(hypothesis string, flags ...string) []string {
		return append([]string{"test", german, "--hypothesis=" + hypothesis}, flags...)
	}
	for want, args := range map[string][]string{
		"the series extra is constant": {
			"rank", with(func([]float64) float64 { return 7 }), "--deterministic=none",
		},
		"the series extra repeats LRY":          {"fit", "--rank=1", with(func(x []float64) float64 { return x[1] })},
		"singular: extra":                       {"rank", with(func(x []float64) float64 { return x[2] - x[3] })},
		"data.csv:3:5":                          {"rank", save(t, "a,b\n1.5,2\n2.5,oops\n1,4\n7,1\n"), "--columns=a,b"},
		"too few rows: 107":                     {"rank", german, "--lags=50"},
		"no such file":                          {"rank", "missing.csv"},
		`did you mean "Dp"`:                     {"rank", german, "--columns=R,Dq"},
		"every series is --exogenous":           {"rank", german, "--exogenous=R,Dp"},
		"--lags must be from 1":                 {"rank", german, "--lags=0"},
		"--level must be between":               {"rank", german, "--level=5"},
		"--no-drift is a choice only":           {"rank", german, "--no-drift", "--deterministic=none"},
		`unknown method "boot"`:                 {"rank", german, "--methods=boot"},
		"--draws: must be from 1":               {"rank", german, "--methods=bootstrap", "--draws=0"},
		"--methods: bartlett: the trace test":   {"rank", german, "--methods=bartlett"},
		"--rank must be from 0 to 2":            {"fit", german, "--rank=3"},
		"--rank: a test on alpha or beta needs": test("{alpha: [R]}"),
		"--hypothesis:1:10: known.0: unknown":   test("{known: [R - Dq]}", "--rank=1"),
		`--hypothesis:1:2: knwon`:               test("{knwon: [R]}", "--rank=1"),
		"not valid YAML":                        test("{known: [R]", "--rank=1"),
		"restricts nothing":                     test("{beta: [R, Dp]}", "--rank=1"),
		"--estimates: an unrestricted": test("{alpha: [R]}", "--rank=1", "--methods=bootstrap",
			"--estimates=unrestricted"),
	} {
		stdout, stderr, code := call(t, "", args...)
		expectText(t, stderr, want)
		if code != 2 || stdout != "" {
			t.Errorf("%s: exit %d with the output %q, want exit 2 and none", want, code, stdout)
		}
	}
}
