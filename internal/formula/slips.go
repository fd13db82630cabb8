package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/file"

	"github.com/cointgrid/cointgrid/internal/setting"
)

var (
	decimalComma = regexp.MustCompile(`\d,\d`)
	// parserToken is how the parser names what it did not expect.
	parserToken = regexp.MustCompile(`token \w+\((".*")\)`)
)

// syntax puts the parser's error in a user's words, with the likely slip.
func (e *Expression) syntax(err error) error {
	where, ok := errors.AsType[*file.Error](err)
	if !ok {
		return e.at(0, err)
	}
	has := func(part string) bool { return strings.Contains(where.Message, part) }
	cause := parserToken.ReplaceAllString(where.Message, "$1")
	switch {
	case has(`Operator(",")`) && decimalComma.MatchString(e.text):
		cause = "unexpected comma; write decimals with a point, as in 0.5"
	case has("EOF") && strings.Contains(e.text, "map("):
		cause = "the expression ends too early; is a bracket open, or did # start a comment, as it does in a formula?"
	case has("EOF"):
		cause = "the expression ends too early; is a bracket open, or a term missing?"
	case has(`Identifier("then")`):
		cause += "; " + conditional
	case has(`Operator("=")`):
		cause += "; a comparison is written ==, and a vector as a sum such as y - x"
	case has(`Bracket("{")`) && strings.Contains(e.text, "_{"):
		cause += "; " + lagged
	case has("unrecognized character"):
		cause += "; if it was pasted, type it again with + - * / ^ ( ) [ ]"
	case has("token Identifier") || has("token Number"):
		cause += "; is an operator such as * missing before it?"
	case has("bad number"):
		cause += "; a product needs its *, as in 0.5*x"
	}
	return e.at(where.From, errors.New(cause))
}

const (
	conditional = "a choice is written c ? a : b"
	lagged      = "a lag is written x[-1]"
)

// foreign says how to write the functions of R, Matlab, gretl and the textbooks.
var foreign = map[string]string{
	"rnorm randn N": "write normal()",
	"runif rand":    "write uniform()",
	"rt t":          "write student(df)",
	"rchisq":        "write chisq(df)",
	"ln":            "write log",
	"diag":          "write diagonal(v) or identity(n)",
	"eye I":         "write identity(n)",
	"c":             "a list is written [a, b]",
	"ifelse":        conditional,
	"lag L":         lagged,
	"diff d":        "a difference is written x - x[-1]",
}

// foreignInScript is foreign for the formula of a statistic.
var foreignInScript = map[string]string{
	"ln":                   "write log",
	"diag":                 "write diagonal",
	"eye I":                "write identity(n)",
	"c cbind":              "a list is written [a, b]",
	"ifelse where":         conditional,
	"lag L shift":          lagged,
	"d D":                  "write diff(x)",
	"t":                    "write transpose(a)",
	"lm regress OLS lstsq": "write ols(y, [x, constant])",
	"length nrow rows":     "write len(x)",
	"inv":                  "write inverse(a)",
	"chol":                 "write cholesky(a)",
	"crossprod":            "write moments([x, y])",
	"var sd std":           "a variance is mean((x - mean(x))^2)",
	"argmin argmax":        "write at_min(values, items) or at_max(values, items)",
	"pnorm":                "write normal_cdf(x)",
	"pchisq":               "write chisq_cdf(x, df), or chisq_tail(x, df)",
}

func unknownName(name string, s *Scope) error {
	if IsDraw(name) && s.Draws {
		return fmt.Errorf("a draw needs brackets: %s()", name)
	}
	known := slices.Concat(s.Variables, s.Parameters.Names())
	return cmp.Or(s.unknownInScript(name), setting.Unknown("name", name, known))
}

func unknownFunction(name string, s *Scope) error {
	if IsDraw(name) {
		return fmt.Errorf("%s() is a draw, and only equations can draw", name)
	}
	var value Value
	if s.domain != nil && s.Parameters.Has(name) {
		value, _ = s.Parameters.Value(name) // a script's names have all been evaluated
	}
	if name != "t" && (slices.Contains(s.Variables, name) || value.Kind == Computed) {
		return fmt.Errorf("%s is a variable; a lag has square brackets, as in %[1]s[-1]", name)
	}
	if s.Parameters.Has(name) && name != "t" {
		return fmt.Errorf("%s is a parameter; a product needs its *, as in %[1]s*(x - y)", name)
	}
	advice, known := foreign, functionNames
	if s.domain != nil {
		advice = foreignInScript
		known = slices.Concat(slices.Sorted(maps.Keys(s.functions)), s.domain.Functions(), known)
	}
	for names, text := range advice {
		if slices.Contains(strings.Fields(names), name) {
			return fmt.Errorf("unknown function %q; %s", name, text)
		}
	}
	return cmp.Or(s.unknownInScript(name), setting.Unknown("function", name, known))
}
