package study

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

const valid = `title: A study
replications: 100
parameters: {rho: 0.5}
grid:
  T: [50, 100]
dgp:
  observations: =T
  equations: |
    u = rho*u[-1] + normal()
    x = x[-1] + normal()
    y = x + u
  observe: [y, x]
model: {lags: 2, deterministic: constant, rank: 1}
hypothesis:
  known: [y - x]
bootstrap: {draws: 19}
methods: [asymptotic, bootstrap]
`

const equations = "equations: |\n    u = rho*u[-1] + normal()\n    x = x[-1] + normal()\n    y = x + u"

// Each row changes the valid study, and gives the start of the one message that must follow.
var mistakes = [][3]string{
	{"replications:", "replicatons:", `2:1: replicatons: unknown key "replicatons"; did you mean "replications"?`},
	{"replications: 100", "replications: 100\nreplications: 5",
		"3:1: replications: the key is repeated; it first stands on line 2"},
	{"replications: 100", "replications: 1.5", `2:15: replications: expected a whole number, not "1.5"`},
	{"replications: 100", "replications: 0", "2:15: replications: must be from 1 to"},
	{"replications: 100", "replications: 1e30", "2:15: replications: 1e30 is out of range"},
	{"replications: 100", "seed: -1", "2:7: seed: -1 is out of range"},
	{"replications: 100", "seed: =T", "2:8: seed: T varies over the grid"},
	{"replications: 100", "levels: [5]", "2:10: levels.0: must be between 0 and 1"},
	{"replications: 100", "levels: 0,05", "2:9: levels: this looks like a decimal comma"},
	{"replications: 100", "measures: [rejecton]",
		`2:12: measures.0: unknown measure "rejecton"; did you mean "rejection"?`},
	{"replications: 100", "published: none.csv", "2:12: published: file does not exist"},
	{"replications: 100", "null_cells: {Tt: 50}", `2:14: null_cells.Tt: unknown key "Tt"`},
	{"replications: 100", "null_cells: {T: 51}", "2:17: null_cells.T: the grid has no such value"},
	{"replications: 100", "exclude: T > 0", "2:10: exclude: no cell with a method is left"},
	{"rho: 0.5", "rho: 0,5", "3:19: parameters.rho: this looks like a decimal comma"},
	{"rho: 0.5", "rho: =a, a: =rho", "3:20: parameters.rho: a is defined in terms of itself"},
	{"rho: 0.5", "rho: 0.5, T: 1", "5:3: grid.T: T is also under parameters"},
	{"[50, 100]", "[50, 100]\n  a: [1, 0,5]", "6:10: grid.a.1: this looks like a decimal comma"},
	{"[50, 100]", "[50, 50]", "5:11: grid.T.1: 50 is listed twice"},
	{"[50, 100]", "[50, 6]",
		"13:15: model.lags: too few observations: 2 variables with 2 lags need 7 in the regression, " +
			"and dgp.observations leaves 6 (in the cell T=6)"},
	{"  T: [50, 100]", "\tT: [50, 100]", "5:1: the line is indented with a tab"},
	{"  T: [50, 100]", "  T,k: [[50, 1], [100]]", "5:18: grid.T,k.1: expected a list of 2 values"},
	{"=T", "T", `7:17: dgp.observations: expected a number, not "T"; a parameter needs an equals sign, as in =T`},
	{"=T", "=2*TT", `7:20: dgp.observations: unknown name "TT"; did you mean "T"?`},
	{"=T", "=T > 1 ? 50 : 60", "7:"},
	{"=T", "1e9", "7:17: dgp.observations: must be from 1 to 1000000"},
	{"rho*u", "roh*u", `9:9: dgp.equations: unknown name "roh"; did you mean "rho"?`},
	{"x[-1]", "x[1]", "10:9: dgp.equations: x[1] is a lead"},
	{"x[-1] +", "y +", "10:9: dgp.equations: y is used before it is defined"},
	{"x + u", "x +\n      0,5*u", "12:8: dgp.equations: unexpected comma; write decimals with a point"},
	{"y = x + u", "y = x + u\n    x = 1", "12:5: dgp.equations: x is already defined"},
	{"y = x + u", "y = x + u\n    rho = 1", "12:5: dgp.equations: rho is a parameter"},
	{"observe: [y, x]", "observe: [y, x, uu]", `12:19: dgp.observe.2: unknown variable "uu"; did you mean "u"?`},
	{equations, "vecm: {variables: [y, x], omega: [[1, 2], [2, 1]]}",
		"8:36: dgp.vecm.omega: the matrix is not positive definite"},
	{equations, "vecm: {variables: [y, x], alpha: [[1, 0, 0]], beta: [y - x]}",
		"8:37: dgp.vecm.alpha.0: the vector has 3 numbers and needs 2"},
	{equations, "vecm: {variables: [y, x], omega: [1, 0]}", "8:37: dgp.vecm.omega.0: expected a list"},
	{equations, "vecm: {variables: [y, x]}\n  start: stationary", "9:10: dgp.start: a stationary start needs"},
	{"lags: 2", "lag: 2", `13:9: model.lag: unknown key "lag"; did you mean "lags"?`},
	{"constant,", "restricted_trend,",
		`13:33: model.deterministic: unknown value "restricted_trend"; did you mean "restricted-trend"?`},
	{"rank: 1", "rank: 3", "13:49: model.rank: a model of 2 variables has a rank from 0 to 2, not 3"},
	{"rank: 1", "rank: 2", "15:3: hypothesis: at rank 2 the hypothesis restricts nothing"},
	{"[y - x]", "[y - xx]", `15:11: hypothesis.known.0: unknown variable "xx"; did you mean "x"?`},
	{"[y - x]", "[[1]]", "15:11: hypothesis.known.0: the vector has 1 numbers and needs 2"},
	{"[y - x]", "[1, -1]", "15:11: hypothesis.known.0: expected a list, not a number"},
	{"[y - x]", "[y - x + trend]", "15:11: hypothesis.known.0: trend can only stand"},
	{"[y - x]", "[y, x]", "15:10: hypothesis.known: at rank 1 there must be from 1 to 1 vectors here, not 2"},
	{"known: [y - x]\nbootstrap: {", "rank: 0\nbootstrap: {estimates: unrestricted, ",
		"16:24: bootstrap.estimates: an unrestricted bootstrap needs"},
	{"draws: 19", "draws: 1e9", "16:20: bootstrap.draws: must be from 1 to 1000000"},
	{"bootstrap]", "bootstap]", `17:23: methods.1: unknown method "bootstap"; did you mean "bootstrap"?`},
	{"bootstrap]", "asymptotic]", "17:23: methods.1: two methods are called asymptotic"},
	{"bootstrap]", "{use: bootstrap, drawz: 5}]", `17:40: methods.1.drawz: unknown key "drawz"; did you mean "draws"?`},
	{"bootstrap]", "{use: bootstrap, critical_values: {0.05: 3}}]",
		"17:57: methods.1.critical_values: this method does not decide"},
	{"bootstrap]", "{use: bartlett, hypothesis: {vectors: [[y - x]]}}]",
		"17:23: methods.1: no Bartlett factor is known for separate restrictions"},
	{"replications: 100", "replications: 10,000", "2:15: replications: write a number with no comma"},
	{"replications: 100", "replications: '100'",
		`2:15: replications: expected a number, not "100"; leave out the quotes`},
	{"title:", "```yaml\ntitle:",
		"1:1: this is not valid YAML: '`' is a reserved character; delete the lines of backticks"},
	{"A study", "Table 1: sizes",
		`1:8: this is not valid YAML: mapping value is not allowed in this context; put text in quotes`},
	{"observations: =T", "observations:=T",
		`7:3: this is not valid YAML: unexpected key name; a key is followed by a colon and a space`},
	{"  observations", "   observations",
		"8:3: this is not valid YAML: value is not allowed in this context; check the indentation"},
	{"  observe", "observe", "12:1: observe: this key belongs in a section; indent it below dgp"},
	{"  observe", "    observe", "12:5: dgp.equations: this key is indented as far as the equations"},
	{"equations: |", "equations:", `9:5: dgp.equations: each equation needs a line of its own, below "equations: |"`},
	{"[50, 100]", "50, 100", "5:6: grid.T: a list has square brackets and commas"},
	{"[50, 100]", "[50 100]", "5:7: grid.T.0: a list has square brackets and commas"},
	{"rho: 0.5", "rho: 1/2", "3:19: parameters.rho: an expression starts with an equals sign, as in =1/2"},
	{"[asymptotic, bootstrap]", "asymptotic, bootstrap",
		`17:10: methods: unknown method "asymptotic, bootstrap"; a list needs square brackets`},
	{"y = x", "y[t] = x", "11:5: dgp.equations: the current value is written y, and its lag y[-1]"},
	{"x + u", "x + 2u", `11:14: dgp.equations: bad number syntax: "2u"; a product needs its *`},
	{"x + u", "x + rho(u)", "11:13: dgp.equations: rho is a parameter; a product needs its *"},
	{"x + u", "x u", `11:11: dgp.equations: unexpected "u"; is an operator such as * missing`},
	{"x + u", "x − u", "11:11: dgp.equations: unrecognized character: U+2212 '−'; if it was pasted"},
	{"x + u", "x_{t-1}", `11:11: dgp.equations: unexpected "{"; a lag is written x[-1]`},
	{"x + u", "ln(x)", `11:9: dgp.equations: unknown function "ln"; write log`},
	{"x + u", "x + t(4)", `11:13: dgp.equations: unknown function "t"; write student(df)`},
	{"[y - x]", "y = x", `15:12: hypothesis.known: unexpected "="; a comparison is written ==, and a vector as a sum`},
	{"methods: [asymptotic, bootstrap]\n", "", "1:1: the key methods is missing"},
}

func TestEachMistakeIsNamedOnceAtItsPlace(t *testing.T) {
	for _, m := range mistakes {
		if !strings.Contains(valid, m[0]) {
			t.Fatalf("the study has no %q", m[0])
		}
		_, err := sourceOf(strings.Replace(valid, m[0], m[1], 1), nil).Plan(Overrides{})
		text := fmt.Sprint(err)
		if !strings.HasPrefix(text, "study.yaml:"+m[2]) {
			t.Errorf("%q gives\n%s\nwant %s", m[1], text, m[2])
		}
	}
}

func TestAllMistakesAreReportedAtOnce(t *testing.T) {
	text := strings.NewReplacer(
		"title", "titel",
		"rho*u", "roh*u",
		"x[-1]", "x[1]",
		"y - x", "y - z",
		"draws", "drawz",
		"asymptotic", "asymtotic",
	).Replace(valid)
	_, err := sourceOf(text, nil).Plan(Overrides{Set: []string{"rh=1"}})
	lines := regexp.MustCompile(`(?m)^study.yaml:(\d+):`).FindAllStringSubmatch(fmt.Sprint(err), -1)
	got := ""
	for _, line := range lines {
		got += line[1] + " "
	}
	const ofFlag = `--set rh=1: unknown parameter "rh"; did you mean "rho"?`
	if got != "1 9 10 15 16 17 " || !strings.Contains(err.Error(), ofFlag) {
		t.Errorf("got mistakes on lines %s:\n%v", got, err)
	}
}

func TestLimitsRefuseAtOnce(t *testing.T) {
	laughs := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	doubling := "parameters:\n  rho: 0.5\n  a0: [1, 1]\n"
	for i := 1; i < 60; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
		doubling += fmt.Sprintf("  a%d: =[a%d, a%[2]d]\n", i, i-1)
	}
	change := func(from, to string) string { return strings.Replace(valid, from, to, 1) }
	wide := change(equations+"\n  observe: [y, x]", "vecm: {omega: =identity(50)}")
	for name, text := range map[string]string{
		"size":      valid + strings.Repeat("# padding\n", 200_000),
		"brackets":  "a: " + strings.Repeat("[", 100_000),
		"dashes":    strings.Repeat("- ", 100_000),
		"keys":      strings.Repeat("a: 1\n", 100_000),
		"aliases":   laughs,
		"doubling":  change("parameters: {rho: 0.5}\n", doubling),
		"cells":     change("  T: [50, 100]", "  T: =1..1000\n  a: =1..1000\n  b: =1..1000"),
		"steps":     change("rho: 0.5", "rho: '=sum(map(1..10000, sum(1..10000)))'"),
		"variables": change(equations, "vecm: {omega: =identity(150)}"),
		"values":    strings.Replace(wide, "=T", "500000", 1),
		"equations": change("y = x + u", "y = x + u"+strings.Repeat("\n    z = 1", 3000)),
	} {
		t.Run(name, func(t *testing.T) {
			_, err := sourceOf(text, nil).Plan(Overrides{})
			if err == nil || !strings.Contains(err.Error(), "limit") {
				t.Errorf("got %.300v", err)
			}
		})
	}
}

func FuzzStudy(f *testing.F) {
	seeds := []string{valid}
	for _, m := range mistakes {
		seeds = append(seeds, strings.Replace(valid, m[0], m[1], 1))
	}
	for _, name := range Shipped() {
		source, err := Open(name)
		if err == nil && strings.HasPrefix(name, examplesFolder) {
			seeds = append(seeds, source.Text)
		}
	}
	for _, text := range endtoend.Mutants(seeds...) {
		f.Add(text)
	}
	placed := regexp.MustCompile(`(?m)^study.yaml:[1-9]\d*:[1-9]\d*: `)
	f.Fuzz(func(t *testing.T, text string) {
		p, err := sourceOf(text, nil).Plan(Overrides{})
		if err != nil {
			if !placed.MatchString(err.Error()) || strings.Contains(err.Error(), "internal error") {
				t.Errorf("the message has no place, or reports a panic: %v", err)
			}
			return
		}
		// What the coordinator accepts, a worker accepts.
		runnerOf(t, p.Cells[0])
	})
}
