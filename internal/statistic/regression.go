package statistic

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

var regressionFunctions = map[string]function{
	"ols":      {"y, [regressors]", (*Compiled).ols},
	"wald":     {"fit, [indices]; values", (*Compiled).wald},
	"johansen": {"[variables], lags, 'deterministic'", (*Compiled).johansen},
}

// regression is the least squares fit of m left sides on k regressors, over the periods at which all exist.
type regression struct {
	*Compiled
	left, right []*graph.Node
	over        graph.Span
	// factor is as graph.Graph.Factor gives it.
	factor matrix
}

func (c *Compiled) regress(left, right []*graph.Node) *regression {
	all := slices.Concat(right, left)
	r := &regression{Compiled: c, left: left, right: right, over: c.periods(all...)}
	if len(left) == 0 {
		refuse("a regression needs a left side")
	}
	if r.df() < 1 {
		refuse("too few observations: the regression has %d regressors, and its series all exist at only %d periods",
			len(right), r.over.Len())
	}
	for i, x := range right {
		if slices.Index(right, x) < i {
			refuse("regressors %d and %d are the same series, counting from 0", slices.Index(right, x), i)
		}
	}
	r.factor = c.graph.Factor(all, len(right), r.over)
	return r
}

func (r *regression) df() int { return r.over.Len() - len(r.right) }

// root is the lower triangular L of X'X = L L'.
func (r *regression) root() matrix { return r.factor[:len(r.right)] }

// coefficients is k x m.
func (r *regression) coefficients() matrix {
	k := len(r.right)
	explained := tabulate(k, len(r.left), func(i, j int) *graph.Node { return r.factor[k+j][i] })
	return r.solveUpper(r.root(), explained)
}

// rss is the m x m matrix E'E.
func (r *regression) rss() matrix {
	k, m := len(r.right), len(r.left)
	return tabulate(m, m, func(i, j int) *graph.Node { return r.factor[k+max(i, j)][k+min(i, j)] })
}

// variance is E'E over the degrees of freedom.
func (r *regression) variance() matrix {
	df := r.graph.Number(float64(r.df()))
	return r.rss().apply(func(sum *graph.Node) *graph.Node { return r.graph.Divide(sum, df) })
}

// covariances returns the function that gives the covariance of two coefficients, counted equation by equation.
func (r *regression) covariances() func(a, b int) *graph.Node {
	k, variance := len(r.right), r.variance()
	inverse := r.solveLower(r.root(), r.identity(k)).transposed()
	return func(a, b int) *graph.Node {
		i, j := min(a%k, b%k), max(a%k, b%k)
		return r.graph.Multiply(variance[a/k][b/k], r.inner(inverse[i][j:], inverse[j][j:]))
	}
}

func (r *regression) standardErrors() matrix {
	k, covariance := len(r.right), r.covariances()
	return tabulate(k, len(r.left), func(i, j int) *graph.Node { return r.graph.Sqrt(covariance(j*k+i, j*k+i)) })
}

func (r *regression) residuals() []*graph.Node {
	residuals, coefficients := make([]*graph.Node, len(r.left)), r.coefficients()
	for j, y := range r.left {
		residuals[j] = r.graph.Restrict(y, r.over)
		for i, x := range r.right {
			residuals[j] = r.graph.LessProduct(residuals[j], coefficients[i][j], x)
		}
	}
	return residuals
}

// ols regresses a series, or each in a list, on some others.
// For a list, each field gains a last index for the equation.
func (c *Compiled) ols(args []formula.Value) formula.Value {
	r := c.regress(c.allSeries(args[0], "the left side of ols"), c.allSeries(args[1], "a regressor"))
	byEquation := func(values []*graph.Node) formula.Value { return valueOf(values[0]) }
	square := func(a matrix) formula.Value { return valueOf(a[0][0]) }
	if args[0].Kind == formula.List {
		byEquation, square = vectorOf, matrixOf
	}
	byRegressor := func(a matrix) formula.Value { return listOf(a, byEquation) }
	ratios := func() formula.Value {
		return c.elementwise("/", byRegressor(r.coefficients()), byRegressor(r.standardErrors()))
	}
	covariance := func() formula.Value {
		n := len(r.left) * len(r.right)
		c.checkSize(n * n * len(r.right))
		return matrixOf(tabulate(n, n, r.covariances()))
	}
	fitted := func() formula.Value { return c.elementwise("-", byEquation(r.left), byEquation(r.residuals())) }
	return formula.ObjectOf(&record{what: "a regression", wald: r.wald, fields: []field{
		{name: "coefficients", shown: true, build: func() formula.Value { return byRegressor(r.coefficients()) }},
		{name: "se", shown: true, build: func() formula.Value { return byRegressor(r.standardErrors()) }},
		{name: "t", shown: true, build: ratios},
		{name: "covariance", build: covariance},
		{name: "residuals", build: func() formula.Value { return byEquation(r.residuals()) }},
		{name: "fitted", build: fitted},
		{name: "rss", shown: true, build: func() formula.Value { return square(r.rss()) }},
		{name: "variance", build: func() formula.Value { return square(r.variance()) }},
		{name: "n", shown: true, build: func() formula.Value { return formula.NumberOf(float64(r.over.Len())) }},
		{name: "df", shown: true, build: func() formula.Value { return formula.NumberOf(float64(r.df())) }},
	}})
}

func (c *Compiled) wald(args []formula.Value) formula.Value {
	fit, isRecord := args[0].Object.(*record)
	if !isRecord || fit.wald == nil {
		refuse("wald takes what ols returns, not %s", args[0].Describe())
	}
	return valueOf(fit.wald(args[1:]))
}

// wald is d'V^-1 d, where d is the distance of some regressors' coefficients
// from their values, or from 0, in every equation, and V is their covariance.
// The arguments are the regressors' indices and perhaps the values.
func (r *regression) wald(args []formula.Value) *graph.Node {
	c := r.Compiled
	indices := wholes(args[0], "the index of a regressor", 0, len(r.right)-1)
	if len(indices) == 0 || len(slices.Compact(slices.Sorted(slices.Values(indices)))) < len(indices) {
		refuse("wald needs a list of one or more indices, each once")
	}
	values := slices.Repeat([]*graph.Node{c.graph.Number(0)}, len(indices))
	if len(args) > 1 {
		values = c.vector(args[1], "the values of wald")
	}
	if len(values) != len(indices) {
		refuse("there are %d indices and %d values", len(indices), len(values))
	}
	var tested []int
	var distances matrix
	coefficients, covariance := r.coefficients(), r.covariances()
	for equation := range r.left {
		for i, index := range indices {
			tested = append(tested, equation*len(r.right)+index)
			distances = append(distances, []*graph.Node{c.graph.Subtract(coefficients[index][equation], values[i])})
		}
	}
	c.checkSize(len(tested) * len(tested) * len(r.right))
	v := tabulate(len(tested), len(tested), func(i, j int) *graph.Node { return covariance(tested[i], tested[j]) })
	whitened := c.solveLower(c.lowerRoot(v), distances).transposed()[0]
	return c.inner(whitened, whitened)
}
