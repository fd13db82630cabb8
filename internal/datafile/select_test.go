package datafile

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

const quarters = "date,m,p,BMW.DE,GC=F,m-p,12,real gdp,step\n" +
	"1979Q2,1,2,3,4,5,6,7,0\n1979Q3,4,1,2,2,9,1,8,1\n1979Q4,9,3,5,1,9,3,6,0\n1980Q1,16,2,7,3,1,2,9,0\n"

func TestExpressions(t *testing.T) {
	for list, want := range map[string]string{
		"sqrt(M) - p":                    "[sqrt(M) - p] [-1 1 0 2]",
		"gap = m - p, p":                 "[gap p] [-1 2 3 1 6 3 14 2]",
		"m-p":                            "[m-p] [5 9 9 1]",
		"m = 2*m":                        "[m] [2 8 18 32]",
		"'a, b' = max(m, 5), 12":         "[a, b 12] [5 6 5 1 9 3 16 2]",
		`"12" - 1`:                       `["12" - 1] [5 0 2 1]`,
		"GC=F - BMW.DE + real gdp":       "[GC=F - BMW.DE + real gdp] [8 8 2 5]",
		"diff(m)":                        "[diff(m)] [3 5 7]",
		"diff(diff(m)), t":               "[diff(diff(m)) t] [2 1 2 2]",
		"diff(sqrt(m), 2), diff(p)[-1]":  "[diff(sqrt(m), 2) diff(p)[-1]] [2 -1 2 2]",
		"m[-2]":                          "[m[-2]] [1 4]",
		"step + step(1979Q4)":            "[step + step(1979Q4)] [0 1 1 1]",
		"m*impulse(1979-08-15)":          "[m*impulse(1979-08-15)] [0 4 0 0]",
		"m*impulse(1979), diff(step(2))": "[m*impulse(1979) diff(step(2))] [1 0 4 1 9 0 0 0]",
		"m > 4 and p > 2 ? m : -1":       "[m > 4 and p > 2 ? m : -1] [-1 -1 9 -1]",
	} {
		d, err := selectFrom(Request{Variables: []string{list}}, quarters)
		if err != nil {
			t.Errorf("%s: %v", list, err)
		} else if summary(d) != want {
			t.Errorf("%s: got %s", list, summary(d))
		}
	}
}

func TestWrongExpressions(t *testing.T) {
	for list, want := range map[string]string{
		"log(m - 4)":            `f:2:1: "log(m - 4)" is not a finite number in this row, where m is 1`,
		"log(m - 4) > 0":        "not a finite number",
		"1/step":                "where step is 0",
		"log(mm)":               `unknown column "mm"; did you mean "m"?`,
		"real gpd":              `did you mean "real gdp"?`,
		"ln(m)":                 "write log",
		"log(m":                 "the bracket after log is not closed",
		"m[1]":                  "m[1] is a lead",
		"m[-9]":                 "no values",
		"diff(m, 9)":            "leave no rows",
		"12 - 3":                "needs quotes",
		"m + normal()":          "only equations can draw",
		"m, step(soon)":         `"soon" is neither a date`,
		"m, step(01/02/1980)":   "is neither a date, such as 1979-10-01",
		"log(date)":             "is the date or index",
		"x = m, x = p":          "asked for twice",
		"step(1979Q4), t, t^2":  "none of the series reads a column",
		"diff(m, 0), diff(m,p)": "write diff(x)",
	} {
		_, err := selectFrom(Request{Variables: []string{list}}, quarters)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", list, err, want)
		}
	}
}

func TestSubSamples(t *testing.T) {
	const months = "date,a\n01.10.1979,x\n01.11.1979,1\n01.12.1979,3\n01.01.1980,6\n01.02.1980,10\n01.04.1980,15\n"
	for request, want := range map[[3]string]string{
		{"a", "1979-11", "1980M2"}:          "[a] [1 3 6 10]",
		{"a", "2", "1979"}:                  "[a] [1 3]",
		{"a", "01.12.1979", "1980Q1"}:       "[a] [3 6 10]",
		{"a", "Dec 1979", "row 4"}:          "[a] [3 6]",
		{"diff(a), t", "1980", "2.2.1980"}:  "[diff(a) t] [3 1 4 2]",
		{"a", "1979-11", ""}:                "rows are missing",
		{"a", "1900", "1980-02"}:            `"x" is not a number`,
		{"a", "1981", ""}:                   `leave no rows; the data have rows 1 to 6, from "01.10.1979"`,
		{"a", "7", ""}:                      `--from: "7" is neither a date`,
		{"a", "1980-02-01", "1979-11-01"}:   "leave no rows",
		{"a, step(3)", "1979-11", "1980-1"}: "[a step(3)] [1 0 3 1 6 1]",
	} {
		d, err := selectFrom(Request{Variables: request[:1], From: request[1], Until: request[2]}, months)
		got := fmt.Sprint(err)
		if err == nil {
			got = summary(d)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", request, got, want)
		}
	}
}

func TestRegressorsAreNoVariablesByDefault(t *testing.T) {
	request := Request{Exogenous: []string{"diff(c)"}, Restricted: []string{"d"}}
	d, err := selectFrom(request, "a,b,c,d\n1,2,3,0\n4,1,2,0\n2,7,7,1\n")
	if err != nil || summary(d) != "[a b diff(c) d] [4 1 -1 0 2 7 5 1]" ||
		fmt.Sprint(d.Exogenous, d.Restricted) != "[diff(c)] [d]" {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestTooManySeriesAreRefusedBeforeTheyAreRead(t *testing.T) {
	_, err := selectFrom(Request{MaxSeries: 2}, "a,b,c\n1,2,3\n4,,2\n2,7,7\n")
	if !strings.Contains(fmt.Sprint(err), "there are 3 series, and the limit is 2; choose some with --columns") {
		t.Errorf("got %v", err)
	}
}

// FuzzRequests holds that any list and period is refused, or gives finite numbers.
func FuzzRequests(f *testing.F) {
	for _, seed := range endtoend.Mutants(`x = diff(log(m), 2)[-1], "real gdp"`, "GC=F*step(1979Q4) > t ? 'm-p' : 1") {
		f.Add(seed, "1979Q3")
	}
	f.Fuzz(func(t *testing.T, list, from string) {
		d, err := selectFrom(Request{Variables: []string{list}, From: from}, quarters)
		if err != nil {
			return
		}
		for _, x := range d.Values.RawMatrix().Data {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				t.Fatalf("%q from %q: got %s", list, from, summary(d))
			}
		}
	})
}

func ExampleDataset_Select() {
	prices := File{Name: "prices.csv", Raw: []byte("date;p\n1990Q4;2,5\n1990Q3;2\n1990Q2;1,5\n")}
	money := File{Name: "money.csv", Raw: []byte("date,m\n1990-04-01,3\n1990-07-01,8\n1990-10-01,15\n")}
	dataset, err := Read([]File{prices, money}, nil)
	if err != nil {
		panic(err)
	}
	data, err := dataset.Select(Request{Variables: []string{"real = m/p"}, From: "1990Q3"})
	if err != nil {
		panic(err)
	}
	fmt.Println(data.Names, data.Dates, data.Values.RawMatrix().Data)
	// Output: [real] [1990-07-01 1990-10-01] [4 6]
}
