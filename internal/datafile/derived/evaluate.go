package derived

import (
	"math"
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
)

// Use is a column that an expression reads, from the least to the most periods back.
type Use struct {
	Column            string
	LeastLag, MostLag int
}

// Uses lists the columns that the expression reads, in the order of its text.
func (e *Expression) Uses() []Use {
	var uses []Use
	e.value.Walk(func(t *formula.Term) {
		o := e.operands[t.Name]
		switch {
		case o.column != "":
			uses = append(uses, Use{Column: o.column, LeastLag: t.Lag, MostLag: t.Lag})
		case o.inner != nil:
			for _, u := range o.inner.Uses() {
				u.LeastLag += t.Lag
				u.MostLag += t.Lag + o.periods
				uses = append(uses, u)
			}
		}
	})
	return uses
}

// Rows are the data over which an expression is computed.
type Rows struct {
	// Count is the number of rows, and First the one that has t = 1.
	Count, First int
	// Column gives a column, with NaN where it has no value.
	Column func(name string) []float64
	// Locate gives the rows of a date, from first up to end.
	Locate func(date string) (first, end int, err error)
}

// Evaluate computes the series. It is NaN where an operand has no value, and where
// the arithmetic fails. Dummies and the trend also exist before the first row.
func (e *Expression) Evaluate(rows Rows) ([]float64, error) { return e.lagged(e.value, rows, 0) }

// lagged computes a part of the expression, some periods back.
func (e *Expression) lagged(v formula.Value, rows Rows, lag int) ([]float64, error) {
	if v.Term == nil {
		return slices.Repeat([]float64{v.Number}, rows.Count), nil
	}
	if v.Term.Op == "" {
		return e.operands[v.Term.Name].lagged(rows, lag+v.Term.Lag)
	}
	arguments := make([][]float64, len(v.Term.Args))
	for j, argument := range v.Term.Args {
		var err error
		arguments[j], err = e.lagged(argument, rows, lag)
		if err != nil {
			return nil, err
		}
	}
	return apply(v.Term.Op, arguments), nil
}

// apply computes an operator or function row by row, in place of its first argument.
func apply(op string, arguments [][]float64) []float64 {
	x, y := arguments[0], arguments[len(arguments)-1]
	f := formula.Function(op)
	for i := range x {
		switch {
		case math.IsNaN(x[i]):
		case op == "?" && x[i] != 0:
			x[i] = arguments[1][i]
		case op == "?" || math.IsNaN(y[i]):
			x[i] = y[i]
		default:
			x[i] = f(x[i], y[i])
		}
	}
	return x
}

func (o operand) lagged(rows Rows, lag int) ([]float64, error) {
	series := make([]float64, rows.Count)
	switch {
	case o.inner != nil:
		return o.difference(rows, lag)
	case o.column != "":
		lag = min(lag, rows.Count)
		copy(series, slices.Repeat([]float64{math.NaN()}, lag))
		copy(series[lag:], rows.Column(o.column))
	case o.date != "":
		first, end, err := rows.Locate(o.date)
		if err != nil {
			return nil, err
		}
		for i := range series {
			if i-lag >= first && (!o.impulse || i-lag < end) {
				series[i] = 1
			}
		}
	default:
		for i := range series {
			series[i] = float64(i - lag - rows.First + 1)
		}
	}
	return series, nil
}

func (o operand) difference(rows Rows, lag int) ([]float64, error) {
	now, err := o.inner.lagged(o.inner.value, rows, lag)
	if err != nil {
		return nil, err
	}
	before, err := o.inner.lagged(o.inner.value, rows, lag+o.periods)
	if err != nil {
		return nil, err
	}
	return apply("-", [][]float64{now, before}), nil
}
