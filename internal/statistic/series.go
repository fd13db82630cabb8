package statistic

import (
	"cmp"
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

var seriesFunctions = map[string]function{
	"diff":   {"x; lag", (*Compiled).diff},
	"cumsum": {"x; root", (*Compiled).cumsum},
	"lags":   {"x, n", (*Compiled).lags},
	"span":   {"x, from, to", (*Compiled).span},
	"fill":   {"x, value", (*Compiled).fill},
	"at":     {"x, t", (*Compiled).at},
	"first":  {"x", (*Compiled).first},
	"last":   {"x", (*Compiled).last},
	"len":    {"x", (*Compiled).length},
	"sum":    {"x", (*Compiled).sum},
	"mean":   {"x", (*Compiled).mean},
	"min":    {"x; y ...", (*Compiled).minimum},
	"max":    {"x; y ...", (*Compiled).maximum},
	"median": {"x", (*Compiled).median},
	"ranks":  {"x", (*Compiled).ranks},
}

// eachSeries applies a function to a series, or to each one in a list.
func (c *Compiled) eachSeries(v formula.Value, name string, f func(x *graph.Node) *graph.Node) formula.Value {
	return each(v, func(item formula.Value) formula.Value {
		c.checkSize(0)
		return valueOf(f(c.series(item, "the argument of "+name)))
	})
}

// diff is x - x[-lag].
func (c *Compiled) diff(args []formula.Value) formula.Value {
	lag := 1
	if len(args) > 1 {
		lag = whole(args[1], "the lag of a difference", 1, formula.MaxLag)
	}
	return c.eachSeries(args[0], "diff", func(x *graph.Node) *graph.Node { return c.difference(x, lag) })
}

func (c *Compiled) difference(x *graph.Node, lag int) *graph.Node {
	return c.graph.Subtract(x, c.graph.Shift(x, -lag))
}

// cumsum is s = root s[-1] + x, from the first period of x on. The root is 1 unless it is given.
func (c *Compiled) cumsum(args []formula.Value) formula.Value {
	root := c.graph.Number(1)
	if len(args) > 1 {
		root = c.number(args[1], "the root of cumsum")
	}
	return c.eachSeries(args[0], "cumsum", func(x *graph.Node) *graph.Node {
		return c.graph.Accumulate(x, root, c.periods(x))
	})
}

// lags lists all the series at lag 1, then at lag 2, up to n. A list in place of n gives the lags, with leads negative.
func (c *Compiled) lags(args []formula.Value) formula.Value {
	var lags []int
	if args[1].Kind == formula.List {
		lags = wholes(args[1], "a lag", -formula.MaxLag, formula.MaxLag)
	} else {
		for lag := range whole(args[1], "the number of lags", 0, formula.MaxLag) {
			lags = append(lags, lag+1)
		}
	}
	series := c.allSeries(args[0], "the argument of lags")
	c.checkSize(len(lags) * len(series))
	var all []*graph.Node
	for _, lag := range lags {
		for _, x := range series {
			all = append(all, c.graph.Shift(x, -lag))
		}
	}
	return vectorOf(all)
}

func period(v formula.Value) int { return whole(v, "a period", -formula.MaxLag, 1e9) }

// span is x from one period to another, both included.
func (c *Compiled) span(args []formula.Value) formula.Value {
	periods := graph.Span{First: period(args[1]), Last: period(args[2])}
	return c.eachSeries(args[0], "span", func(x *graph.Node) *graph.Node { return c.graph.Restrict(x, periods) })
}

// fill is x over t = 1, ..., T, with a value where x does not exist.
func (c *Compiled) fill(args []formula.Value) formula.Value {
	value := c.number(args[1], "the value of fill")
	return c.eachSeries(args[0], "fill", func(x *graph.Node) *graph.Node { return c.graph.Fill(x, value, c.sample) })
}

// at is x in one period.
func (c *Compiled) at(args []formula.Value) formula.Value {
	t := period(args[1])
	return c.eachSeries(args[0], "at", func(x *graph.Node) *graph.Node {
		if t < x.Span.First || t > min(x.Span.Last, c.sample.Last) {
			exists := c.periods(x)
			refuse("the series does not exist at t = %d; it runs from %d to %d", t, exists.First, exists.Last)
		}
		return c.graph.At(x, t)
	})
}

func (c *Compiled) first(args []formula.Value) formula.Value {
	return c.eachSeries(args[0], "first", func(x *graph.Node) *graph.Node { return c.graph.At(x, c.periods(x).First) })
}

func (c *Compiled) last(args []formula.Value) formula.Value {
	return c.eachSeries(args[0], "last", func(x *graph.Node) *graph.Node { return c.graph.At(x, c.periods(x).Last) })
}

// length counts the items of a list, or the periods of a series from t = 1 to T.
func (c *Compiled) length(args []formula.Value) formula.Value {
	if args[0].Kind == formula.List {
		return formula.NumberOf(float64(len(args[0].Items)))
	}
	return formula.NumberOf(float64(c.seriesOrList(args[0], "len").Span.Within(c.sample).Len()))
}

func (c *Compiled) seriesOrList(v formula.Value, name string) *graph.Node {
	x := c.nodeOrNil(v)
	if x == nil || !x.IsSeries {
		refuse("%s takes a series or a list, not %s", name, v.Describe())
	}
	return x
}

// sum adds up the items of a list, or a series over time.
func (c *Compiled) sum(args []formula.Value) formula.Value {
	if args[0].Kind == formula.List {
		return c.fold("+", append([]formula.Value{formula.NumberOf(0)}, args[0].Items...))
	}
	x := c.seriesOrList(args[0], "sum")
	return valueOf(c.graph.Dot(x, c.graph.Shift(c.graph.Number(1), 0), c.periods(x)))
}

func (c *Compiled) mean(args []formula.Value) formula.Value {
	if args[0].Kind != formula.List {
		c.seriesOrList(args[0], "mean")
	} else if len(args[0].Items) == 0 {
		refuse("an empty list has no mean")
	}
	return c.elementwise("/", c.sum(args), c.length(args))
}

func (c *Compiled) fold(op string, items []formula.Value) formula.Value {
	if len(items) == 0 {
		refuse("%s needs a list with at least one item", op)
	}
	result := items[0]
	for _, item := range items[1:] {
		c.checkSize(0)
		result = c.elementwise(op, result, item)
	}
	return result
}

func (c *Compiled) minimum(args []formula.Value) formula.Value {
	return c.extreme("min", slices.Min, args)
}

func (c *Compiled) maximum(args []formula.Value) formula.Value {
	return c.extreme("max", slices.Max, args)
}

// extreme is that of several arguments, or of the items of a list, or of a series over time.
func (c *Compiled) extreme(name string, of func([]float64) float64, args []formula.Value) formula.Value {
	switch {
	case len(args) > 1:
		return c.fold(name, args)
	case args[0].Kind == formula.List:
		return c.fold(name, args[0].Items)
	}
	return c.overTime(name, c.seriesOrList(args[0], name), of)
}

// overTime applies Go code to the values of a series.
func (c *Compiled) overTime(name string, x *graph.Node, of func([]float64) float64) formula.Value {
	run := func(inputs [][]float64, outputs []float64) error {
		outputs[0] = of(inputs[0])
		return nil
	}
	return valueOf(c.graph.Call(graph.Routine{Name: name, Outputs: 1, Run: run}, []*graph.Node{x}, c.periods(x))[0])
}

func (c *Compiled) median(args []formula.Value) formula.Value {
	var sorted []float64
	return c.overTime("median", c.series(args[0], "the argument of median"), func(x []float64) float64 {
		sorted = append(sorted[:0], x...)
		slices.Sort(sorted)
		return (sorted[(len(x)-1)/2] + sorted[len(x)/2]) / 2
	})
}

// ranks puts each value's rank, from 1, in its place. Equal values share the mean of their ranks.
func (c *Compiled) ranks(args []formula.Value) formula.Value {
	var order []int
	run := func(inputs [][]float64, ranks []float64) error {
		x := inputs[0]
		order = order[:0]
		for t := range x {
			order = append(order, t)
		}
		slices.SortFunc(order, func(s, t int) int { return cmp.Compare(x[s], x[t]) })
		for from, to := 0, 0; from < len(x); from = to {
			for to < len(x) && x[order[to]] == x[order[from]] {
				to++
			}
			for _, t := range order[from:to] {
				ranks[t] = float64(from+1+to) / 2
			}
		}
		return nil
	}
	return c.eachSeries(args[0], "ranks", func(x *graph.Node) *graph.Node {
		periods := c.periods(x)
		routine := graph.Routine{Name: "ranks", Cost: 20 * periods.Len(), Run: run}
		return c.graph.CallForSeries(routine, []*graph.Node{x}, periods)
	})
}
