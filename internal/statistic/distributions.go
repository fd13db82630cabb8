package statistic

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// family is a distribution with its degrees of freedom.
type family struct {
	name       string
	parameters []string
	of         func(df []float64) limit.Distribution
}

var families = []family{
	{"normal", nil, func([]float64) limit.Distribution { return distuv.UnitNormal }},
	{"chisq", []string{"df"}, func(df []float64) limit.Distribution { return distuv.ChiSquared{K: df[0]} }},
	{"t", []string{"df"}, func(df []float64) limit.Distribution { return distuv.StudentsT{Sigma: 1, Nu: df[0]} }},
	{"f", []string{"df1", "df2"}, func(df []float64) limit.Distribution { return distuv.F{D1: df[0], D2: df[1]} }},
}

// distributionFunctions has NAME_cdf, NAME_tail and NAME_quantile for each family.
// The language of expressions has normal_cdf already.
func distributionFunctions() map[string]function {
	all := map[string]function{
		"dickey_fuller_cdf": {"x, terms, variables; periods 'statistic'", (*Compiled).dickeyFuller},
	}
	for _, f := range families {
		for _, form := range []string{"cdf", "tail", "quantile"} {
			usage := strings.Join(append([]string{"x"}, f.parameters...), ", ")
			build := func(c *Compiled, args []formula.Value) formula.Value { return c.distribution(f, form, args) }
			all[f.name+"_"+form] = function{usage, build}
		}
	}
	delete(all, "normal_cdf")
	return all
}

func (c *Compiled) distribution(f family, form string, args []formula.Value) formula.Value {
	df := make([]float64, len(f.parameters))
	run := func(inputs [][]float64, outputs []float64) (err error) {
		for i := range df {
			df[i] = inputs[i+1][0]
			if !(df[i] >= 0.01 && df[i] <= 1e9) {
				return errors.New("degrees of freedom must be from 0.01 to 1e9")
			}
		}
		for t, x := range inputs[0] {
			outputs[t], err = evaluate(f.of(df), form, x, f.name == "chisq" || f.name == "f")
			if err != nil {
				return err
			}
		}
		return nil
	}
	var parameters []*graph.Node
	for _, arg := range args[1:] {
		parameters = append(parameters, c.number(arg, "degrees of freedom"))
	}
	return c.pointwise(graph.Routine{Name: f.name + "_" + form, Run: run}, args[0], parameters)
}

func evaluate(d limit.Distribution, form string, x float64, isPositive bool) (value float64, err error) {
	// Gonum panics where its series and continued fractions do not converge.
	defer func() {
		if recover() != nil {
			value, err = math.NaN(), fmt.Errorf("the distribution cannot be computed at %g", x)
		}
	}()
	if form == "quantile" && !(x > 0 && x < 1) {
		return 0, fmt.Errorf("a quantile needs a probability between 0 and 1, not %g", x)
	}
	if isPositive {
		x = max(x, 0)
	}
	switch form {
	case "cdf":
		return d.CDF(x), nil
	case "tail":
		return d.Survival(x), nil
	}
	return d.Quantile(x), nil
}

// pointwise calls a routine with a number or a series and some more numbers, for a result of the same shape.
// A result that does not depend on the data is computed at once, so that it can be a critical value.
func (c *Compiled) pointwise(r graph.Routine, v formula.Value, parameters []*graph.Node) formula.Value {
	const costOfOne = 200
	return each(v, func(item formula.Value) formula.Value {
		c.checkSize(0)
		inputs := append([]*graph.Node{c.node(item, "the argument of "+r.Name)}, parameters...)
		if inputs[0].IsSeries {
			over := c.periods(inputs[0])
			r.Outputs, r.Cost = 0, costOfOne*over.Len()
			return valueOf(c.graph.CallForSeries(r, inputs, over))
		}
		r.Outputs, r.Cost = 1, costOfOne
		var fixed [][]float64
		for _, input := range inputs {
			value, isConstant := input.Constant()
			if !isConstant {
				return valueOf(c.graph.Call(r, inputs, graph.Span{First: 1})[0])
			}
			fixed = append(fixed, []float64{value})
		}
		c.graph.Requests += 10
		result := []float64{0}
		if err := r.Run(fixed, result); err != nil {
			refuse("%v", err)
		}
		return formula.NumberOf(result[0])
	})
}

// dickeyFuller is the distribution function of the t-ratio or the coefficient of the tests unit-root and
// engle-granger, with so many deterministic terms and variables, in the limit or for so many periods.
func (c *Compiled) dickeyFuller(args []formula.Value) formula.Value {
	table := limit.DickeyFuller{Terms: whole(args[1], "the number of deterministic terms", 0, 2)}
	table.Variables = whole(args[2], "the number of variables", 1, MaxSide)
	if len(args) > 3 {
		table.Periods = whole(args[3], "the number of periods", 0, 1e9)
	}
	if len(args) > 4 {
		table.Coefficient = word(args[4], "statistic", []string{"t-ratio", "coefficient"}) == "coefficient"
	}
	c.graph.Requests += 1000 // reading the table is not cheap
	distribution := table.Distribution()
	if distribution == nil {
		const cause = "the Dickey-Fuller distribution is not tabulated for %d variables and %d periods"
		refuse(cause, table.Variables, table.Periods)
	}
	c.UsesDickeyFuller = true
	run := func(inputs [][]float64, outputs []float64) error {
		for t, x := range inputs[0] {
			outputs[t] = distribution.CDF(x)
		}
		return nil
	}
	return c.pointwise(graph.Routine{Name: fmt.Sprint("dickey_fuller_cdf ", table), Run: run}, args[0], nil)
}
