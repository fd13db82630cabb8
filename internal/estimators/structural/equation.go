// Package structural estimates one equation of a structural VAR
//
//	A_0 w_t + A_1 w_{t-1} + ... + A_k w_{t-k} = e_t
//
// whose variables may have unit roots, following Hsiao's review of the Cowles
// Commission approach for nonstationary series. The equation is y = Z delta + e,
// and the instruments X are lags 1 to k of all variables.
package structural

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Term is a variable, by its column, some periods ago.
type Term struct{ Variable, Lag int }

// Name spells the term as an equation does.
func (t Term) Name(variables []string) string {
	if t.Lag == 0 {
		return variables[t.Variable]
	}
	return fmt.Sprintf("%s[-%d]", variables[t.Variable], t.Lag)
}

// Equation explains the current value of one variable by some terms.
type Equation struct {
	Left  int
	Right []Term
}

var termPattern = regexp.MustCompile(`^([^\[\]]+?)\s*(?:\[\s*-\s*(\d+)\s*\])?$`)

// Parse reads an equation such as "w1 ~ w2 + w1[-1] + w2[-1]" for a system with
// the given variables and lag order, and checks the order condition.
func Parse(text string, variables []string, lags int) (Equation, error) {
	left, right, found := strings.Cut(text, "~")
	if !found {
		return Equation{}, errors.New("write the equation as y ~ x + y[-1] + x[-1]")
	}
	explained, err := parseTerm(left, variables, lags)
	if err != nil {
		return Equation{}, err
	}
	if explained.Lag != 0 {
		return Equation{}, errors.New("the left side must not be lagged")
	}
	eq := Equation{Left: explained.Variable}
	for part := range strings.SplitSeq(right, "+") {
		term, err := parseTerm(part, variables, lags)
		if err != nil {
			return Equation{}, err
		}
		if term == explained || slices.Contains(eq.Right, term) {
			return Equation{}, fmt.Errorf("%s stands twice in the equation", term.Name(variables))
		}
		eq.Right = append(eq.Right, term)
	}
	instruments := len(variables) * lags
	if len(eq.Right) > instruments {
		const unidentified = "the equation is not identified: it has %d regressors, and the lags give %d instruments"
		return Equation{}, fmt.Errorf(unidentified, len(eq.Right), instruments)
	}
	return eq, nil
}

func parseTerm(text string, variables []string, lags int) (Term, error) {
	text = strings.TrimSpace(text)
	parts := termPattern.FindStringSubmatch(text)
	if parts == nil {
		return Term{}, fmt.Errorf("%q is not a variable or a lag such as x[-1]", text)
	}
	term := Term{Variable: slices.Index(variables, parts[1])}
	if term.Variable < 0 {
		return Term{}, fmt.Errorf("%q is not one of the variables %s", parts[1], strings.Join(variables, ", "))
	}
	if parts[2] != "" {
		var err error
		term.Lag, err = strconv.Atoi(parts[2])
		if err != nil || term.Lag > lags {
			return Term{}, fmt.Errorf("%s lies beyond the model's %d lags", text, lags)
		}
	}
	return term, nil
}

// included lists the variables that stand in the equation at any lag.
func (eq Equation) included() []int {
	variables := []int{eq.Left}
	for _, term := range eq.Right {
		variables = append(variables, term.Variable)
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// Implied returns the delta for which y - Z delta cannot be predicted from the
// past, given the reduced form w_t = a[0] w_{t-1} + a[1] w_{t-2} + ... + u_t.
// It reports false if there is no such delta, or more than one.
func (eq Equation) Implied(a []*mat.Dense) ([]float64, bool) {
	p, _ := a[0].Dims()
	depth := len(a)
	for _, term := range eq.Right {
		depth = max(depth, term.Lag)
	}
	// The spare last row lets an exactly identified equation pass for a regression.
	var y, z regress.Columns
	y.Reset(0, p*depth+1)
	z.Reset(0, p*depth+1)
	predict := func(onPast []float64, term Term) {
		if term.Lag > 0 {
			onPast[(term.Lag-1)*p+term.Variable] = 1
			return
		}
		for lag, coefficients := range a {
			copy(onPast[lag*p:], coefficients.RawRowView(term.Variable))
		}
	}
	predict(y.Add(), Term{Variable: eq.Left})
	for _, term := range eq.Right {
		predict(z.Add(), term)
	}
	var ls regress.LeastSquares
	if ls.Fit(&y, &z) != nil || ls.SumOfSquares(0) > 1e-20*regress.Dot(y.Col(0), y.Col(0)) {
		return nil, false
	}
	return mat.Col(nil, 0, ls.Coefficients()), true
}
