package graph

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// Failure says why a node has no value in some sample.
type Failure struct {
	// Line is that of the node at which the failure arose.
	Line  int
	Cause error
}

// The causes of a Failure, beside those of routines and given numbers.
var (
	ErrNotFinite = errors.New("a value is infinite or not a number, by an overflow or by an operation such as 0/0 " +
		"or the log of a negative value")
	ErrCollinear   = errors.New("singular: the regressors are collinear")
	ErrNotDefinite = errors.New("singular: a matrix is not positive definite, as when its series are collinear")
)

// Sample is what Plain reads.
type Sample struct {
	// Observed returns a variable at a time.
	Observed func(variable, t int) float64
	// Given returns one of the numbers that the caller supplies. It may be nil if there are none.
	Given func(index int) (float64, error)
}

// Plain evaluates a program for one sample at a time. A value that is not finite
// becomes NaN, and makes NaN of all that is computed from it.
type Plain struct {
	*Program
	// values and failures are those of each node, by its id.
	values   [][]float64
	failures []*Failure
	inputs   [][]float64
}

// NewPlain makes room for the program's values.
func (p *Program) NewPlain() *Plain {
	e := &Plain{Program: p, values: make([][]float64, len(p.needed)), failures: make([]*Failure, len(p.needed))}
	for _, n := range p.steps {
		e.values[n.id] = make([]float64, p.size(n))
	}
	return e
}

// Run computes every node.
func (e *Plain) Run(s Sample) {
	for _, n := range e.steps {
		values := e.values[n.id]
		cause := e.step(n, s, values)
		e.failures[n.id] = nil
		for i, x := range values {
			if isFinite(x) && cause == nil {
				continue
			}
			values[i] = math.NaN()
			if e.failures[n.id] == nil {
				e.failures[n.id] = e.blame(n, e.needed[n.id].First+i, cause)
			}
		}
	}
}

// Values returns those of a result after a Run: one for a number, and one for each wanted period of a series.
func (e *Plain) Values(n *Node, wanted Span) []float64 { return e.read(n, wanted.Within(n.Span)) }

// Failure says why a result has no value after a Run, or is nil.
func (e *Plain) Failure(n *Node) *Failure { return e.failures[n.id] }

// read returns the values of a series over a span, or the one value of a number.
func (e *Plain) read(n *Node, over Span) []float64 {
	if !n.IsSeries {
		return e.values[n.id]
	}
	if over.Len() == 0 {
		return nil
	}
	return e.values[n.id][over.First-e.needed[n.id].First:][:over.Len()]
}

func (e *Plain) at(n *Node, t int) float64 {
	if !n.IsSeries {
		return e.values[n.id][0]
	}
	return e.values[n.id][t-e.needed[n.id].First]
}

func (e *Plain) step(n *Node, s Sample, values []float64) (err error) {
	switch n.op {
	case constant:
		values[0] = n.number
	case given:
		values[0], err = s.Given(n.index)
	case dot:
		values[0] = dotProduct(e.read(n.inputs[0], n.over), e.read(n.inputs[1], n.over))
	case at:
		values[0] = e.at(n.inputs[0], n.over.First)
	case output:
		values[0] = e.values[n.inputs[0].id][n.index]
	case accumulate:
		sum, root := 0.0, e.at(n.inputs[1], 0)
		for i, x := range e.read(n.inputs[0], n.over) {
			sum = math.FMA(root, sum, x)
			values[i] = sum
		}
	case routine, factor:
		e.inputs = e.inputs[:0]
		for _, input := range n.inputs {
			e.inputs = append(e.inputs, e.read(input, n.over))
		}
		return n.routine.runIfFinite(e.inputs, values)
	default:
		for i := range values {
			values[i] = e.period(n, s, e.needed[n.id].First+i)
		}
	}
	return err
}

// period computes a node that works period by period, at time t.
func (e *Plain) period(n *Node, s Sample, t int) float64 {
	switch {
	case n.op == time:
		return float64(t)
	case n.op == observed:
		return s.Observed(n.index, t)
	case n.op == view:
		return e.at(n.inputs[0], t+n.index)
	case n.op == fill && n.inputs[0].Span.has(t):
		return e.at(n.inputs[0], t)
	case n.op == fill:
		return e.at(n.inputs[1], t)
	}
	var x [3]float64
	for i, input := range n.inputs {
		x[i] = e.at(input, t)
	}
	return n.compute(x[0], x[1], x[2])
}

// compute defines the elementwise operations.
func (n *Node) compute(a, b, c float64) float64 {
	switch {
	case n.op == add:
		return a + b
	case n.op == subtract:
		return a - b
	case n.op == multiply:
		return a * b
	case n.op == divide:
		return a / b
	case n.op == squareRoot:
		return math.Sqrt(a)
	case n.op == lessProduct:
		return math.FMA(-b, c, a)
	case n.op == function && isFinite(a) && isFinite(b):
		return n.function(a, b)
	case n.op == function || !isFinite(a):
		return math.NaN()
	case a != 0:
		return b
	}
	return c
}

// blame finds where the failure of a node at time t arose: in an input that it used, or else in the node itself.
func (e *Plain) blame(n *Node, t int, cause error) *Failure {
	used := n.inputs
	if n.op == choose && e.at(n.inputs[0], t) == 0 {
		used = n.inputs[2:]
	}
	for _, input := range used {
		periods := e.reads(n).Within(input.Span)
		if e.failures[input.id] != nil && slices.ContainsFunc(e.read(input, periods), math.IsNaN) {
			return e.failures[input.id]
		}
	}
	return &Failure{Line: n.Line, Cause: cmp.Or(cause, n.cause, ErrNotFinite)}
}

func (r Routine) runIfFinite(inputs [][]float64, outputs []float64) error {
	for _, input := range inputs {
		for _, x := range input {
			if !isFinite(x) {
				return ErrNotFinite
			}
		}
	}
	return r.Run(inputs, outputs)
}

func dotProduct(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		sum = math.FMA(a[i], b[i], sum)
	}
	return sum
}

// gramSchmidt returns the routine of Factor for k regressors. It works on the series and not on
// their moments, by modified Gram-Schmidt, which is as stable as Householder's method (Björck 1967).
func gramSchmidt(k int) func(series [][]float64, triangle []float64) error {
	// Below this share of its length a regressor would keep fewer than five digits.
	const collinear = 1e-11
	var rest [][]float64
	return func(series [][]float64, triangle []float64) error {
		rest = slices.Grow(rest[:0], len(series))[:len(series)]
		for i := range series {
			rest[i] = append(rest[i][:0], series[i]...)
		}
		for j, basis := range rest[:k] {
			length, whole := math.Sqrt(dotProduct(basis, basis)), math.Sqrt(dotProduct(series[j], series[j]))
			if !isFinite(whole) {
				return ErrNotFinite
			}
			if length <= collinear*whole {
				return ErrCollinear
			}
			triangle[packed(j, j)] = length
			for i := j + 1; i < len(rest); i++ {
				along := dotProduct(rest[i], basis) / length
				triangle[packed(i, j)] = along
				for t, x := range basis {
					rest[i][t] = math.FMA(-along/length, x, rest[i][t])
				}
			}
		}
		for i := k; i < len(rest); i++ {
			for j := k; j <= i; j++ {
				triangle[packed(i, j)] = dotProduct(rest[i], rest[j])
			}
		}
		return nil
	}
}
