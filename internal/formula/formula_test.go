package formula

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/setting"
)

var parameters = Values{
	"phi": NumberOf(0.5),
	"n":   NumberOf(2),
	"f":   TextOf("log"),
	"z":   ListOf(NumberOf(1), NumberOf(2), NumberOf(3)),
}

func evaluate(text string) (Value, error) {
	e, err := Parse(text)
	if err != nil {
		return Value{}, err
	}
	budget := Budget(1e6)
	return e.Evaluate(Scope{Parameters: parameters, Variables: []string{"x"}, Draws: true, Budget: &budget})
}

var values = map[string]string{
	"1/2 + phi":                            "1",
	"-n^2":                                 "-4",
	"2**3**2":                              "512",
	"-1 % 4":                               "3",
	"1e5":                                  "100000",
	"-0*phi":                               "0",
	"3*(n == 2)":                           "3",
	"f == 'log' and not (n > 2)":           "true",
	"n in [1, 2] ? 'a' : 1/0":              "a",
	"(not n) == 0 and not false":           "true",
	"n not in [1, 3]":                      "true",
	"0 < phi < 1":                          "true",
	"max(1, n, 3)":                         "3",
	"z[-1] + z[0]":                         "4",
	"z[:n]":                                "[1,2]",
	"z[1:]":                                "[2,3]",
	"(phi - 1)*identity(n)":                "[[-0.5,0],[0,-0.5]]",
	"diagonal(z[:2]) + ones(2, 2)":         "[[2,1],[1,3]]",
	"matmul([[1, 2]], transpose([z[1:]]))": "[[8]]",
	"concat(zeros(1), repeat(phi, n))":     "[0,0.5,0.5]",
	"map(1..3, # * n)":                     "[2,4,6]",
	"sum(z)/len(z)":                        "2",
	"{log: 1, tan: 2}[f]":                  "1",
	"round(cos(pi))":                       "-1",
}

func TestValues(t *testing.T) {
	for text, want := range values {
		v, err := evaluate(text)
		if err != nil || v.String() != want {
			t.Errorf("%s gives %s, %v; want %s", text, v, err, want)
		}
		var back Value
		raw, err := json.Marshal(v)
		if err != nil || json.Unmarshal(raw, &back) != nil || !equal(v, back) {
			t.Errorf("%s comes back from JSON as %s", v, back)
		}
	}
}

var mistakes = map[string]string{
	"1 + phy":                         `1:5 unknown name "phy"; did you mean "phi"?`,
	"n == 2 ? 1 :\n  nromal()":        `2:3 unknown function "nromal"; did you mean "normal"?`,
	"0.5*x[1]":                        "1:5 x[1] is a lead",
	"x(-1)":                           "square brackets",
	"x[-0.5]":                         "whole number",
	"x + normal":                      "normal()",
	"normal(0, 1)":                    "write normal()",
	"student(x)":                      "fixed positive",
	"0,5*x":                           "1:2 unexpected comma; write decimals with a point",
	"2 x":                             "operator such as *",
	"(1 + x":                          "ends too early",
	"n // 2":                          "not an operator",
	"1/(n - 2)":                       "not a finite number",
	"z[3]":                            "from -3 to 2",
	"z[:4]":                           "from -3 to 3",
	"z*z":                             "matmul",
	"f + 1":                           "needs numbers",
	"repeat(repeat(1, 1000), 1000)":   "limit",
	"1..1e9":                          "limit",
	"sum(map(1..9999, sum(1..9999)))": "limit",
	"not n == 3":                      "1:1 this could mean not (a == b)",
	"(!(n) in z)":                     "1:2 this could mean not (a in b)",
	"map([[x]], # + #)":               "without variables",
	"now()":                           "unknown function",
	strings.Repeat("(0<", 60) + "x" + strings.Repeat("<1)", 60): "limit",
	strings.Repeat("(", 50000) + "1":                            "",
	strings.Repeat("x + ", 6000) + "1":                          "nodes",
	strings.Repeat("x + ", 20000) + "1":                         "limit",
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		_, err := evaluate(text)
		all := setting.Mistakes(err)
		if len(all) != 1 || !strings.Contains(fmt.Sprintf("%d:%d %s", all[0].Line, all[0].Column, all[0].Cause), want) {
			t.Errorf("%.40s gives %+v, want %q", text, all, want)
		}
	}
}

func TestADrawInAChainOfComparisonsIsOneDraw(t *testing.T) {
	v, err := evaluate("(0 < normal() < 1) + normal()")
	var numbers []int
	v.Walk(func(term *Term) {
		if term.Draw > 0 {
			numbers = append(numbers, term.Draw)
		}
	})
	got := fmt.Sprint(numbers, err)
	if got != "[1 1 2] <nil>" {
		t.Errorf("the draws are numbered %s", got)
	}
}

func TestSums(t *testing.T) {
	names := []string{"x1", "Real money", "trend"}
	for text, want := range map[string]string{
		"x1 - phi*'real money' + trend/100": "[1 -0.5 0.01] <nil>",
		"-(X1 - 2*x1)":                      "[1 0 0] <nil>",
		"x1 + x2":                           `unknown variable "x2"; did you mean "x1"?`,
		"x1 + constant":                     "restricted-constant",
		"x1 + 1":                            "a vector is",
		"x1*trend":                          "a vector is",
		"x1[-1]":                            "a vector is",
	} {
		budget := Budget(1e6)
		var got []float64
		v, err := ParseSum(text, parameters, &budget)
		if err == nil {
			got, err = v.Over(names)
		}
		if !strings.Contains(fmt.Sprint(got, err), want) {
			t.Errorf("%s gives %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestBasisRefusesDependentVectorsOnly(t *testing.T) {
	names := []string{"a", "b", "c"}
	small := Space{{Numbers: []float64{1, 1e-14, 0}}, {Numbers: []float64{1, -1e-14, 0}}}
	if _, err := small.Basis(names); err != nil {
		t.Errorf("vectors in small units are refused: %v", err)
	}
	if _, err := (Space{{Numbers: []float64{1, 2, 0}}, {Numbers: []float64{0.1, 0.2, 0}}}).Basis(names); err == nil {
		t.Error("proportional vectors are accepted")
	}
}

func FuzzEvaluate(f *testing.F) {
	var seeds []string
	for _, text := range slices.Concat(slices.Sorted(maps.Keys(values)), slices.Sorted(maps.Keys(mistakes))) {
		seeds = append(seeds, text[:min(len(text), 100)])
	}
	for _, text := range endtoend.Mutants(seeds...) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, err := evaluate(text)
		for _, m := range setting.Mistakes(err) {
			if m.Line < 1 || m.Column < 1 {
				t.Errorf("%q has no place", m.Cause)
			}
		}
		if err == nil && v.Size() > MaxSize {
			t.Errorf("a value of size %d", v.Size())
		}
	})
}
