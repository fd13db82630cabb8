package dgp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// VECM is the process
//
//	dx[t] = sum_j alpha_j beta_j' (x[t-1], 1, t-1) + sum_i Gamma_i dx[t-i]
//	        + constant + trend t + seasonal[t] + e[t] + sum_i MA_i e[t-i]
//
// or the same with x[t] = sum_i Levels_i x[t-i] + ... It is carried out as equations.
type VECM struct {
	Variables []string      `json:"variables,omitempty" doc:"The names of the variables. The default is x1, x2, ..."`
	Alpha     formula.Space `json:"alpha,omitempty" doc:"One adjustment vector for each relation."`

	Beta formula.Space `json:"beta,omitempty" doc:"The cointegrating vectors. A sum may have a constant and a trend."`

	Gamma  []Matrix `json:"gamma,omitempty" doc:"One matrix for each lagged difference."`
	Levels []Matrix `json:"levels,omitzero" doc:"The lag matrices of a VAR in levels, replacing alpha, beta and gamma."`
	Omega  Matrix   `json:"omega,omitempty" doc:"The covariance of the errors. The default is the identity."`

	Constant []float64   `json:"constant,omitempty" doc:"The intercept of each equation."`
	Trend    []float64   `json:"trend,omitempty" doc:"The coefficient of t in each equation."`
	Seasonal [][]float64 `json:"seasonal,omitempty" doc:"A list of intercepts for each season; t = 1 is in the first."`

	MA []Matrix `json:"ma,omitempty" doc:"One matrix for each lag of the errors."`

	Errors Errors `json:"errors,omitzero" doc:"The errors' distribution. Student and skewed have mean 0, variance 1."`

	Empirical
}

// Matrix is a list of rows.
type Matrix [][]float64

func (m Matrix) check(p int) error {
	if len(m) != p {
		return fmt.Errorf("the matrix has %d rows and needs %d, one for each variable", len(m), p)
	}
	for i, row := range m {
		if err := checkLength(row, p); err != nil {
			return setting.At(strconv.Itoa(i), err)
		}
	}
	return nil
}

func checkLength(list []float64, p int) error {
	if len(list) == p {
		return nil
	}
	return fmt.Errorf("the list has %d numbers and needs %d, one for each variable", len(list), p)
}

// names takes the dimension from the first setting that shows it.
func (v *VECM) names() ([]string, error) {
	sizes := []int{len(v.Variables)}
	for _, vector := range slices.Concat(v.Alpha, v.Beta) {
		sizes = append(sizes, len(vector.Numbers))
	}
	for _, m := range slices.Concat(v.Levels, v.Gamma, []Matrix{v.Omega}, v.MA) {
		sizes = append(sizes, len(m))
	}
	sizes = slices.DeleteFunc(append(sizes, len(v.Constant), len(v.Trend)), func(n int) bool { return n == 0 })
	switch {
	case len(sizes) == 0:
		return nil, errors.New("nothing shows the number of variables; give variables: [x1, x2], or omega")
	case sizes[0] > MaxVariables:
		return nil, fmt.Errorf("there are %d variables, and the limit is %d", sizes[0], MaxVariables)
	case len(v.Variables) > 0:
		_, err := setting.Indices("variable", v.Variables, v.Variables)
		return v.Variables, setting.At("variables", err)
	}
	return numbered("x", sizes[0], ""), nil
}

func numbered(prefix string, n int, suffix string) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i+1, suffix)
	}
	return names
}

// MaxLags bounds each list of matrices.
const MaxLags = 24

func (v *VECM) check(p int) error {
	var mistakes []error
	if len(v.Alpha) != len(v.Beta) || len(v.Beta) > p {
		const cause = "alpha has %d vectors and beta %d; each lists one vector of %d numbers for each relation, " +
			"and there are at most %[3]d relations"
		mistakes = append(mistakes, setting.Wrong("beta", cause, len(v.Alpha), len(v.Beta), p))
	}
	if v.Levels != nil && (v.Beta != nil || v.Gamma != nil) {
		mistakes = append(mistakes, setting.Wrong("levels", "give either levels, or alpha, beta and gamma"))
	}
	for key, matrices := range map[string][]Matrix{"gamma": v.Gamma, "levels": v.Levels, "ma": v.MA} {
		if len(matrices) > MaxLags {
			return setting.Wrong(key, "there are more lags than the limit of %d", MaxLags)
		}
		for i, m := range matrices {
			mistakes = append(mistakes, setting.At(fmt.Sprint(key, ".", i), m.check(p)))
		}
	}
	for key, list := range map[string][]float64{"constant": v.Constant, "trend": v.Trend} {
		if list != nil {
			mistakes = append(mistakes, setting.At(key, checkLength(list, p)))
		}
	}
	for i, list := range v.Seasonal {
		mistakes = append(mistakes, setting.At(fmt.Sprint("seasonal.", i), checkLength(list, p)))
	}
	mistakes = append(mistakes, v.Empirical.check(p, v.Errors.Distribution))
	return errors.Join(append(mistakes, setting.At("errors", v.Errors.check()))...)
}

// root returns the lower Cholesky factor of Omega.
func (v *VECM) root(p int) (*mat.TriDense, error) {
	if v.Omega == nil {
		root := mat.NewTriDense(p, mat.Lower, nil)
		for i := range p {
			root.SetTri(i, i, 1)
		}
		return root, nil
	}
	return v.Omega.Root(p)
}

// Dense checks that m is p x p, and returns it.
func (m Matrix) Dense(p int) (*mat.Dense, error) {
	if err := m.check(p); err != nil {
		return nil, err
	}
	return mat.NewDense(p, p, slices.Concat(m...)), nil
}

// Root checks that m is the covariance of p variables, and returns its lower Cholesky factor.
func (m Matrix) Root(p int) (*mat.TriDense, error) {
	if err := m.check(p); err != nil {
		return nil, err
	}
	omega := mat.NewSymDense(p, nil)
	for i, row := range m {
		for j, x := range row {
			if math.Abs(x-m[j][i]) > 1e-12*math.Abs(x) {
				const cause = "the matrix is not symmetric: " +
					"row %d has %g in column %d, and row %[3]d has %[4]g in column %[1]d"
				return nil, fmt.Errorf(cause, i+1, x, j+1, m[j][i])
			}
			omega.SetSym(i, j, x)
		}
	}
	var cholesky mat.Cholesky
	var root mat.TriDense
	definite := cholesky.Factorize(omega)
	if definite {
		cholesky.LTo(&root)
	}
	for i := 0; i < p && definite; i++ {
		definite = root.At(i, i) > 1e-7*math.Sqrt(omega.At(i, i))
	}
	if !definite {
		return nil, errors.New("the matrix is not positive definite, so it is no covariance matrix")
	}
	return &root, nil
}

func (v *VECM) build(formula.Parameters) (law, error) {
	names, err := v.names()
	if err != nil {
		return nil, err
	}
	p := len(names)
	alpha, errAlpha := v.Alpha.Columns(names)
	beta, errBeta := v.relations(names)
	root, errOmega := v.root(p)
	errMatrices := errors.Join(setting.At("alpha", errAlpha), setting.At("beta", errBeta))
	if err := errors.Join(v.check(p), errMatrices, setting.At("omega", errOmega)); err != nil {
		return nil, err
	}
	shown := slices.Concat(names, v.heldNames())
	_, err = setting.Indices("variable", shown, shown)
	if err != nil {
		return nil, setting.At("held", err)
	}
	first := slices.Concat(numbered("x", p, ""), numbered("w", len(v.Held), ""))
	s, err := v.equations(alpha, beta, root, v.Errors).system(formula.Values{}, first)
	if err == nil && v.Errors != (Errors{}) {
		s.twin, err = v.equations(alpha, beta, root, Errors{}).system(formula.Values{}, first)
	}
	if err != nil {
		return nil, fmt.Errorf("the process is too large: %s", setting.Mistakes(err)[0].Cause)
	}
	s.shown, s.supply = shown, v.supply(v.Errors.Distribution, root)
	return s, nil
}

// relations returns each vector of beta, over the variables and then, if it is
// a sum, the constant and the trend.
func (v *VECM) relations(names []string) ([][]float64, error) {
	beta, mistakes := make([][]float64, len(v.Beta)), make([]error, len(v.Beta))
	for j, vector := range v.Beta {
		over := names
		if vector.Sum != nil {
			over = slices.Concat(names, []string{"constant", "trend"})
		}
		beta[j], mistakes[j] = vector.Over(over)
		mistakes[j] = setting.At(strconv.Itoa(j), mistakes[j])
	}
	return beta, errors.Join(mistakes...)
}

// weighted writes " + w1*term1 + w2*term2 ...", without the zeros.
func weighted(weights []float64, terms []string) string {
	var text strings.Builder
	for i, w := range weights {
		if w != 0 {
			fmt.Fprintf(&text, " + (%s)*%s", strconv.FormatFloat(w, 'e', -1, 64), terms[i])
		}
	}
	return text.String()
}

func (v *VECM) equations(alpha *mat.Dense, beta [][]float64, root *mat.TriDense, distribution Errors) Equations {
	p, _ := root.Dims()
	var text strings.Builder
	text.WriteString(v.Empirical.equations(p))
	lagged := func(name string, lag int) []string { return numbered(name, p, fmt.Sprintf("[-%d]", lag)) }
	for i := range p {
		text.WriteString(distribution.equations(i + 1))
		fmt.Fprintf(&text, "e%d = 0%s\n", i+1, weighted(mat.Row(nil, i, root), numbered("z", p, "")))
		for lag := 1; lag <= len(v.Gamma); lag++ {
			fmt.Fprintf(&text, "d%d_%d = x%[2]d[-%[1]d] - x%[2]d[-%[3]d]\n", lag, i+1, lag+1)
		}
	}
	for j, vector := range beta {
		fmt.Fprintf(&text, "r%d = 0%s\n", j+1, weighted(vector, append(lagged("x", 1), "1", "(t - 1)")))
	}
	for i := range p {
		fmt.Fprintf(&text, "x%d = e%[1]d", i+1)
		if alpha != nil {
			text.WriteString(weighted(alpha.RawRowView(i), numbered("r", len(beta), "")))
		}
		for lag, m := range v.Gamma {
			text.WriteString(weighted(m[i], numbered(fmt.Sprint("d", lag+1, "_"), p, "")))
		}
		for lag, m := range v.Levels {
			text.WriteString(weighted(m[i], lagged("x", lag+1)))
		}
		for lag, m := range v.MA {
			text.WriteString(weighted(m[i], lagged("e", lag+1)))
		}
		if v.Constant != nil {
			text.WriteString(weighted(v.Constant[i:i+1], []string{"1"}))
		}
		if v.Trend != nil {
			text.WriteString(weighted(v.Trend[i:i+1], []string{"t"}))
		}
		for season, intercepts := range v.Seasonal {
			inSeason := fmt.Sprintf("((t - 1) %% %d == %d)", len(v.Seasonal), season)
			text.WriteString(weighted(intercepts[i:i+1], []string{inSeason}))
		}
		if len(v.Shifts) > 0 {
			fmt.Fprintf(&text, " + f%d", i+1)
		}
		if v.Levels == nil {
			fmt.Fprintf(&text, " + x%d[-1]", i+1)
		}
		text.WriteString("\n")
	}
	return Equations(text.String())
}
