package statistic

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators/longrun"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

var longRunFunctions = map[string]function{
	"lrv":           {"e, lags; 'kernel'", (*Compiled).twoSided},
	"lrv_one_sided": {"e, lags; 'kernel'", (*Compiled).oneSided},
	"bandwidth":     {"e, 'rule'; 'kernel'", (*Compiled).bandwidth},
}

// longRun holds the arguments that the three functions share. Package longrun has the formulas.
type longRun struct {
	*Compiled
	series []*graph.Node
	over   graph.Span
	kernel longrun.Kernel
	// isList says that the result is a matrix, and not a number.
	isList bool
}

func (c *Compiled) longRunOf(args []formula.Value) longRun {
	l := longRun{Compiled: c, kernel: longrun.Bartlett, isList: args[0].Kind == formula.List}
	l.series = c.allSeries(args[0], "the argument of a long-run variance")
	if len(l.series) == 0 {
		refuse("a long-run variance needs at least one series")
	}
	l.over = c.periods(l.series...)
	if len(args) > 2 {
		l.kernel = longrun.Kernel(word(args[2], "kernel", longrun.Bartlett.Choices()))
	}
	return l
}

func (l longRun) value(a matrix) formula.Value {
	if l.isList {
		return matrixOf(a)
	}
	return valueOf(a[0][0])
}

// twoSided is Omega = Lambda + Lambda' - Gamma_0.
func (c *Compiled) twoSided(args []formula.Value) formula.Value {
	l := c.longRunOf(args)
	lambda := l.lambda(args[1])
	return l.value(tabulate(len(lambda), len(lambda), func(i, j int) *graph.Node {
		both := c.graph.Add(lambda[min(i, j)][max(i, j)], lambda[max(i, j)][min(i, j)])
		return c.graph.Subtract(both, l.autocovariance(i, j, 0))
	}))
}

// oneSided is Lambda, the weighted sum of the autocovariances from lag 0 on.
func (c *Compiled) oneSided(args []formula.Value) formula.Value {
	l := c.longRunOf(args)
	return l.value(l.lambda(args[1]))
}

// autocovariance is the sum of series i at a lag times series j, over the number of periods.
func (l longRun) autocovariance(i, j, lag int) *graph.Node {
	g := &l.graph
	both := graph.Span{First: l.over.First + lag, Last: l.over.Last}
	return g.Divide(g.Dot(g.Shift(l.series[i], -lag), l.series[j], both), g.Number(float64(l.over.Len())))
}

func (l longRun) lambda(lags formula.Value) matrix {
	if lags.Kind == formula.Text {
		lags = l.automatic(lags)
	}
	if lags.Kind != formula.Number {
		return l.lambdaAt(l.number(lags, "the lags of a long-run variance"))
	}
	if lags.Number < 0 {
		refuse("the lags of a long-run variance must not be negative")
	}
	last := l.kernel.LastLag(lags.Number, l.over.Len())
	l.checkSize(6 * last * len(l.series) * len(l.series))
	return tabulate(len(l.series), len(l.series), func(i, j int) *graph.Node {
		sum := l.graph.Number(0)
		for lag := range last + 1 {
			weight := l.graph.Number(l.kernel.Weight(lag, lags.Number))
			sum = l.graph.Add(sum, l.graph.Multiply(weight, l.autocovariance(i, j, lag)))
		}
		return sum
	})
}

// lambdaAt is Lambda for a bandwidth that depends on the data. Each sample then needs its own number of lags.
func (l longRun) lambdaAt(bandwidth *graph.Node) matrix {
	m, n := len(l.series), l.over.Len()
	var z regress.Columns
	run := func(inputs [][]float64, outputs []float64) error {
		if inputs[m][0] < 0 {
			return errors.New("the lags of a long-run variance are negative")
		}
		copy(outputs, l.kernel.Covariance(asColumns(&z, inputs[:m]), inputs[m][0]).OneSided.RawMatrix().Data)
		return nil
	}
	// An automatic bandwidth is seldom above the root of n, but one kernel weights every lag.
	lags := l.kernel.LastLag(min(float64(n), 100), n)
	routine := graph.Routine{Name: fmt.Sprint("lambda ", l.kernel), Outputs: m * m, Cost: m * m * n * lags, Run: run}
	return fromElements(l.graph.Call(routine, append(slices.Clone(l.series), bandwidth), l.over), m)
}

func (c *Compiled) bandwidth(args []formula.Value) formula.Value {
	return c.longRunOf(args).automatic(args[1])
}

// automatic is the bandwidth that a rule chooses for the kernel.
func (l longRun) automatic(name formula.Value) formula.Value {
	rule := longrun.Rule(word(name, "rule for the bandwidth", longrun.Andrews.Choices()))
	var z regress.Columns
	run := func(inputs [][]float64, outputs []float64) error {
		outputs[0] = rule.Bandwidth(l.kernel, asColumns(&z, inputs))
		return nil
	}
	routine := graph.Routine{Name: fmt.Sprint(rule, " ", l.kernel), Outputs: 1, Cost: 10 * l.over.Len(), Run: run}
	return valueOf(l.graph.Call(routine, l.series, l.over)[0])
}

func asColumns(z *regress.Columns, series [][]float64) *regress.Columns {
	z.Reset(0, len(series[0]))
	for _, x := range series {
		z.Series(x, 0)
	}
	return z
}
