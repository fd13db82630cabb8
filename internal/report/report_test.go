package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

// small has figures that are easy to check, and every mark.
func small() Design {
	printed := func(cell, method string, value float64, note string) plan.Published {
		return plan.Published{
			Cell: cell, Method: method, Measure: plan.Rejection, Level: 0.05,
			Value: value, Decimals: 1, Replications: 500, Note: note,
		}
	}
	p := plan.Plan{Name: "small", Title: "Two tests", Seed: 7, Axes: []string{"b"}, Source: "title: Two tests"}
	p.Published = []plan.Published{
		printed("b=1", "asymptotic", 19, ""), printed("b=1", "bootstrap", 50, "misprint of 5.0"),
		printed("b=0.5", "asymptotic", 40, ""), printed("b=0", "asymptotic", 99, ""),
	}
	return Design{
		Plan: p, Cells: [][]string{{"1"}, {"0.5"}}, Nulls: []int{0, 0}, Replications: 400,
		Methods: []Method{
			Rejecting("asymptotic", 80, 360),
			Rejecting("bootstrap", 20, 100).Failing(func(s Sample) bool { return s.Cell == 1 && s.Replication > 200 }),
		},
		Missing: func(s Sample) bool { return s.Cell == 1 && s.Method == "bootstrap" && s.Replication > 203 },
	}
}

func written(t *testing.T, s *aggregate.Study, o Options) string {
	t.Helper()
	var out strings.Builder
	_, err := Write(&out, s, o)
	Must(t, err)
	return out.String()
}

func compared(t *testing.T, s *aggregate.Study, style Style) string {
	t.Helper()
	judged, err := compare.Against(s, s.Plan.Published)
	Must(t, err)
	var out strings.Builder
	Must(t, Comparison{Comparison: judged, Study: s, Source: "published"}.Write(&out, style))
	return out.String()
}

func mustHave(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("missing\n%s\nin\n%s", part, text)
		}
	}
}

func TestSummary(t *testing.T) {
	t.Setenv("COLUMNS", "100")
	var out strings.Builder
	Must(t, Summary(&out, small().Results(t), 0))
	want := `Two tests
small: 2 cells of 400 replications, seed 7
UNFINISHED: 87.6% of the planned replications are done.

Rejection frequency at 5%, in percent
---------------------------------------------
b             asymptotic            bootstrap
---------------------------------------------
1    20.0* (2.0) [19.0]    5.0  (1.1) [50.0]n
0.5  90.0  (1.5) [40.0]!  50.0† (3.5)
---------------------------------------------

Monte Carlo standard errors are in parentheses, published values in brackets.
* Differs from its nominal level by more than 1.96 standard errors.
† Rests on fewer replications than planned.
! Disagrees with the published value.
n The published value has a note, which 'coordinator compare' shows.

Failed replications, which the figures leave out
- b=0.5, bootstrap: 3 of 400 failed, first in replication 201: the moment matrix is singular

Missing replications
- b=0.5, bootstrap: 197 of 400 missing

Of 4 published values: 1 in agreement, 1 with a note, 1 in disagreement, 1 not simulated.
`
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", out.String(), want)
	}
}

func TestEveryFormatShowsWhatIsAmiss(t *testing.T) {
	s := small().Open(t)
	for _, format := range []Format{Table, Markdown, LaTeX, HTML} {
		style := Style{Format: format, Width: 120}
		mustHave(t, written(t, s, Options{Style: style}), "UNFINISHED", Reason, "197 of 400 missing", "19.0")
		mustHave(t, compared(t, s, style), "UNFINISHED", Reason, "DISAGREES", "misprint of 5.0",
			"the study has no such cell", "1 not simulated")
	}
	markdown := written(t, s, Options{Style: Style{Format: Markdown}})
	mustHave(t, markdown, `| 1   | 20.0\* (2.0) \[19.0\] | 5.0 (1.1) \[50.0\]n |`)
}

func TestCSVAndJSON(t *testing.T) {
	s := small().Open(t)
	var out strings.Builder
	warnings, err := Write(&out, s, Options{Style: Style{Format: CSV}})
	Must(t, err)
	mustHave(t, strings.Join(warnings, ""), "UNFINISHED")
	mustHave(t, out.String(),
		"b,method,quantity,measure,level,value,se,replications,failed,planned\n"+
			"1,asymptotic,,rejection,0.05,20,2,400,0,400\n",
		fmt.Sprintf("0.5,bootstrap,,rejection,0.05,50,%v,200,3,400\n", math.Sqrt(12.5)))

	var report struct {
		Unfinished bool
		Figures    []struct{ Value, SE, Published float64 }
		Incomplete []struct {
			Missing int
			Reasons []aggregate.Reason
		}
	}
	Must(t, json.Unmarshal([]byte(written(t, s, Options{Style: Style{Format: JSON}})), &report))
	got := fmt.Sprint(report.Unfinished, report.Figures[0], report.Incomplete)
	want := "true {20 2 19} [{197 [{" + Reason + " 3 201}]}]"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	var comparison struct {
		Agreeing, Noted, Disagreeing, Unsimulated int
		Rows                                      []struct {
			Verdict    string
			Difference float64
		}
	}
	Must(t, json.Unmarshal([]byte(compared(t, s, Style{Format: JSON})), &comparison))
	got = fmt.Sprint(comparison)
	want = "{1 1 1 1 [{agrees 1} {noted -45} {disagrees 50} {unsimulated 0}]}"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	mustHave(t, compared(t, s, Style{Format: CSV}),
		"b=0,asymptotic,,rejection,0.05,,,0,99,500,,,unsimulated,,the study has no such cell\n")
}

// wide has many cells and methods, each with a rejection frequency of its own.
func wide() Design {
	d := Design{Plan: plan.Plan{Axes: []string{"T", "rho"}, Levels: []float64{0.01, 0.05}}, Replications: 200}
	d.Plan.Source = strings.Repeat("a long line ", 40)
	for i := range 24 {
		d.Cells = append(d.Cells, []string{fmt.Sprint(50 << (i / 8)), fmt.Sprint(-float64(i%8) / 10)})
		d.Nulls = append(d.Nulls, i&^7)
	}
	for j, name := range strings.Fields("asymptotic bartlett reinsel-ahn bootstrap fdb1 fdb2 bootstrap_bartlett") {
		var counts []int64
		for i, values := range d.Cells {
			counts = append(counts, int64(24*j+i+1))
			d.Plan.Published = append(d.Plan.Published, plan.Published{
				Cell: "T=" + values[0] + ";rho=" + values[1], Method: name, Measure: plan.Rejection, Level: 0.05,
				Value: float64(counts[i]) / 2, Decimals: 2,
			})
		}
		d.Methods = append(d.Methods, Rejecting(name, counts...))
	}
	return d
}

func TestAnyLayoutShowsEachFigureOnceAndFits(t *testing.T) {
	s := wide().Open(t)
	layouts := rapid.Permutation([]string{"T", "rho", "method", "quantity", "measure", "level"})
	for seed := range 30 {
		names, width := layouts.Example(seed), 60+4*seed
		o := Options{Style: Style{Format: Table, Width: width}, Rows: names[:seed%3], Columns: names[3 : 3+seed%4]}
		text := written(t, s, o)
		for line := range strings.Lines(text) {
			if cells(line) > width {
				t.Fatalf("%v by %v: this line is wider than %d:\n%s", o.Rows, o.Columns, width, line)
			}
		}
		seen := map[string]int{}
		for _, word := range strings.Fields(text) {
			seen[strings.TrimSuffix(word, markOffNominal)]++
		}
		for k := 1.0; k <= 168; k++ {
			twice, once := seen[fmt.Sprintf("%.1f", k/2)], seen[fmt.Sprintf("[%.2f]", k/2)]
			if twice != 2 || once != 1 {
				t.Fatalf("%v by %v: %v shows %d times and its published value %d times in\n%s",
					o.Rows, o.Columns, k/2, twice, once, text)
			}
		}
	}
}

func TestChosenRowsAndColumns(t *testing.T) {
	s := small().Open(t)
	o := Options{Style: Style{Format: Table, Width: 80}, Rows: []string{"method"}, NoPublished: true}
	mustHave(t, written(t, s, o), "method              b=1        b=0.5\n", "asymptotic  20.0* (2.0)  90.0  (1.5)\n")
	o.Minus = "bootstrap"
	mustHave(t, written(t, s, o), "paired difference, in percent; asymptotic - bootstrap",
		"15.0 (1.8)  50.0† (3.5)")
	for want, columns := range map[string][]string{`did you mean "measure"`: {"mesure"}, "named twice": {"method"}} {
		o.Columns = columns
		_, err := Write(new(bytes.Buffer), s, o)
		mustHave(t, fmt.Sprint(err), want)
	}
}

// paired has one method, on a grid of T and the parameters a and b, which move together.
func paired() Design {
	d := Design{Plan: plan.Plan{Axes: []string{"T", "a", "b"}, Together: [][]string{{"a", "b"}}}, Replications: 20}
	var counts []int64
	for _, T := range []string{"50", "100"} {
		for i := range 14 {
			d.Cells = append(d.Cells, []string{T, fmt.Sprint(i / 2), fmt.Sprint(20 - i)})
			counts = append(counts, int64(i))
		}
	}
	d.Methods = []Method{Rejecting("lr", counts...)}
	return d
}

func TestParametersThatMoveTogetherStayOnOneSide(t *testing.T) {
	d := paired()
	for _, c := range []struct {
		rows, columns    []string
		stub             string
		width            int
		withoutTheGroups bool
	}{
		{stub: "a b", width: 2},
		{stub: "a b", width: 2, withoutTheGroups: true},
		{columns: []string{"a"}, stub: "T", width: 14},
		{rows: []string{"a"}, columns: []string{"T"}, stub: "a b", width: 2},
		{rows: []string{"T", "b"}, columns: []string{"a"}, stub: "T b", width: 7},
	} {
		s := d.Open(t)
		if c.withoutTheGroups {
			s.Plan.Together = nil // So it is in a store of an earlier release.
		}
		p, err := newPaper(s, Options{Rows: c.rows, Columns: c.columns})
		Must(t, err)
		got, err := p.document()
		Must(t, err)
		first := got.Tables[0]
		if len(got.Tables) != 1 || strings.Join(first.Stub, " ") != c.stub || len(first.Columns) != c.width {
			t.Errorf("%+v: %d tables, with %v against %v", c, len(got.Tables), first.Stub, first.Columns)
		}
	}
}

func TestDigitsFollowThePrecision(t *testing.T) {
	for want, f := range map[string]aggregate.Figure{
		"65 (11)":                {Share: true, Value: 65, SE: 10.67, Replications: 20},
		"4.9 (0.2)":              {Share: true, Value: 4.93, SE: 0.216, Replications: 10000},
		"4.931 (0.022)":          {Share: true, Value: 4.9312, SE: 0.0216, Replications: 4000000},
		"0.9836 (0.0014)":        {Value: 0.98361, SE: 0.00139},
		"185 (4)":                {Value: 185.03, SE: 3.9},
		"0.00 (0.04)":            {Value: -0.001, SE: 0.04},
		"0.1233 (0)":             {Value: 0.12333},
		"1.23e+20 (4e+18)":       {Value: 1.2345e20, SE: 4e18},
		"-1.235e-12 (1.2e-14)":   {Value: -1.2346e-12, SE: 1.2e-14},
		"2.500":                  {Value: 2.5, SE: math.NaN()},
		noValue + markIncomplete: {Value: math.NaN(), SE: math.NaN(), Planned: 1},
	} {
		got := figureEntry(f, decimalsFor(f)).String()
		if got != want {
			t.Errorf("%v with error %v is written %s, want %s", f.Value, f.SE, got, want)
		}
	}
}

func TestExportHasEveryBitInOrder(t *testing.T) {
	several := Method{Name: "ml", Quantities: []plan.Quantity{
		{Kind: plan.Estimate, Name: "beta[1,2]", HasP: true},
		{Kind: plan.Event, Measure: "explosive"},
		{Kind: plan.Estimate, Name: "alpha"},
	}, Draw: func(s Sample) []float64 {
		return []float64{math.Exp(100 * s.NormFloat64()), s.Float64(), 1, -s.Float64()}
	}}
	d := Design{
		Plan: plan.Plan{Axes: []string{"b"}}, Cells: [][]string{{"-1"}, {"a,b"}}, Replications: 40,
		Methods: []Method{ZTest("z", 1, 0, 1).Failing(func(s Sample) bool { return s.Replication%9 == 0 }), several},
		Missing: func(s Sample) bool { return s.Method == "z" && s.Replication%7 == 0 },
	}
	export := func(details bool) string {
		var out strings.Builder
		warnings, err := Export(&out, d.Open(t), aggregate.Scope{}, details)
		Must(t, err)
		mustHave(t, strings.Join(warnings, ""), "UNFINISHED")
		return out.String()
	}
	want := [][]string{strings.Fields("b replication method quantity value p_value error")}
	for cell, values := range d.Cells {
		for i := range d.Replications {
			row := func(method, quantity, value, p, reason string) {
				want = append(want, []string{values[0], fmt.Sprint(i + 1), method, quantity, value, p, reason})
			}
			z := d.Sample(cell, "z", i+1)
			if !d.Missing(z) {
				x := d.Methods[0].Draw(z)
				if x == nil {
					row("z", "", "", "", Reason)
				} else {
					row("z", "", fmt.Sprint(x[0]), fmt.Sprint(x[1]), "")
				}
			}
			x := several.Draw(d.Sample(cell, "ml", i+1))
			row("ml", "beta[1,2]", fmt.Sprint(x[0]), fmt.Sprint(x[1]), "")
			row("ml", "alpha", fmt.Sprint(x[3]), "", "")
		}
	}
	whole := export(false)
	got, err := csv.NewReader(strings.NewReader(whole)).ReadAll()
	Must(t, err)
	same := func(a, b string) bool {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		return a == b || errX == nil && errY == nil && x == y
	}
	if !slices.EqualFunc(got, want, func(a, b []string) bool { return slices.EqualFunc(a, b, same) }) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
	d.Shard = 3
	if export(false) != whole {
		t.Error("the export depends on the shards")
	}
	mustHave(t, export(true), "\n-1,40,ml,explosive,1,,\n")

	d.Plan.Keep = plan.KeepSummaries
	_, err = Export(new(bytes.Buffer), d.Open(t), aggregate.Scope{}, false)
	mustHave(t, fmt.Sprint(err), "set keep: all")
}

func FuzzFieldsStayText(f *testing.F) {
	for _, text := range []string{"=1+1", "-0.5", "+a", " @SUM(A1)", "a,\"b\"\n", "-", "\t=1", "β"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		record, err := csv.NewReader(strings.NewReader(fields([]string{"x", text}))).Read()
		Must(t, err)
		start := strings.TrimLeft(record[1], " \t\r\n")
		if !isNumber(start) && start != "" && strings.ContainsAny(start[:1], "=+-@") {
			t.Errorf("%q is a formula", record[1])
		}
		text = strings.ReplaceAll(text, "\r\n", "\n")
		if record[1] != text && record[1] != "'"+text {
			t.Errorf("%q reads back as %q", text, record[1])
		}
	})
}
