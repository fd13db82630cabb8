// Package graph is the form in which a formula is computed: nodes that are numbers or series,
// each made from earlier ones by one of a few operations. Equal nodes are made once.
//
// Build a Graph, and Compile the nodes that are wanted into a Program. Plain evaluates that for
// one sample, and defines what it means. OnLanes does the same for a batch of samples at once.
package graph

import (
	"encoding/binary"
	"math"
)

// Span is the periods from First to Last, both included. It is empty if Last is before First.
type Span struct{ First, Last int }

// Always is the span of what exists at all times.
var Always = Span{-1 << 30, 1 << 30}

// Len counts the periods.
func (s Span) Len() int { return max(s.Last-s.First+1, 0) }

// Within returns the periods that both spans have.
func (s Span) Within(other Span) Span {
	return Span{max(s.First, other.First), min(s.Last, other.Last)}
}

func (s Span) shifted(by int) Span { return Span{s.First + by, s.Last + by} }

func (s Span) has(t int) bool { return s.First <= t && t <= s.Last }

// joined returns the shortest span that holds both.
func (s Span) joined(other Span) Span {
	switch {
	case s.Len() == 0:
		return other
	case other.Len() == 0:
		return s
	}
	return Span{min(s.First, other.First), max(s.Last, other.Last)}
}

type operation byte

const (
	constant operation = iota
	time
	observed
	given
	// view is a series at a lag or over a shorter span, or a number that is repeated.
	view
	add
	subtract
	multiply
	divide
	squareRoot
	lessProduct
	function
	choose
	fill
	dot
	at
	accumulate
	routine
	factor
	output
)

// Node is a number or a series.
type Node struct {
	IsSeries bool
	// Span has the periods at which a series exists. For a number it is Always.
	Span Span
	// Line is the caller's name for the place that first asked for the node.
	Line int

	id     int
	op     operation
	inputs []*Node
	// over has the periods that a sum, a routine or a recursion reads.
	over Span
	// number is a constant. index is a variable, a lag, a time or a position, as the operation needs.
	number float64
	index  int
	// name tells one function or routine from another.
	name     string
	function func(x, y float64) float64
	routine  Routine
	// cause, unless it is nil, is why the function gives NaN for finite arguments.
	cause error
	// varies is false for a node that is the same in every sample.
	varies bool
}

// Constant returns the value of a node that is a fixed number.
func (n *Node) Constant() (value float64, isConstant bool) { return n.number, n.op == constant }

func (n *Node) is(value float64) bool { return n.op == constant && n.number == value }

// Graph makes nodes. The zero value is ready for use.
type Graph struct {
	// Line is given to each new node.
	Line int
	// Requests counts the nodes that were asked for, whether or not they were new.
	Requests int

	nodes []*Node
	known map[string]*Node
	key   []byte
}

// node returns the node that is like n, and adds it if there is none.
func (g *Graph) node(n Node) *Node {
	g.Requests++
	g.key = append(g.key[:0], byte(n.op))
	g.key = binary.LittleEndian.AppendUint64(g.key, math.Float64bits(n.number))
	for _, part := range []int{n.index, n.Span.First, n.Span.Last, n.over.First, n.over.Last, len(n.inputs)} {
		g.key = binary.AppendVarint(g.key, int64(part))
	}
	for _, input := range n.inputs {
		g.key = binary.AppendVarint(g.key, int64(input.id))
		n.varies = n.varies || input.varies
	}
	g.key = append(g.key, n.name...)
	if g.known == nil {
		g.known = map[string]*Node{}
	}
	if g.known[string(g.key)] == nil {
		added := n
		added.id, added.Line = len(g.nodes), g.Line
		g.nodes, g.known[string(g.key)] = append(g.nodes, &added), &added
	}
	return g.known[string(g.key)]
}

// Number returns a fixed number.
func (g *Graph) Number(x float64) *Node { return g.node(Node{op: constant, number: x, Span: Always}) }

// Time returns the series t.
func (g *Graph) Time() *Node { return g.node(Node{op: time, IsSeries: true, Span: Always}) }

// Observed returns a variable of the sample, which exists over a span.
func (g *Graph) Observed(variable int, span Span) *Node {
	return g.node(Node{op: observed, index: variable, IsSeries: true, Span: span, varies: true})
}

// Given returns a number that the caller supplies for each sample. A program with one cannot run on the lanes.
func (g *Graph) Given(index int) *Node {
	return g.node(Node{op: given, index: index, Span: Always, varies: true})
}

// Shift returns the series x[t + by]. A number becomes a series that repeats it.
func (g *Graph) Shift(x *Node, by int) *Node {
	if x.Span == Always {
		return g.view(x, by, Always)
	}
	return g.view(x, by, x.Span.shifted(-by))
}

// Restrict returns the series that is x within a span, and exists nowhere else.
func (g *Graph) Restrict(x *Node, span Span) *Node { return g.view(x, 0, x.Span.Within(span)) }

func (g *Graph) view(x *Node, by int, span Span) *Node {
	if x.op == view {
		x, by = x.inputs[0], by+x.index
	}
	if !x.IsSeries {
		by = 0
	}
	if x.IsSeries && by == 0 && span == x.Span {
		return x
	}
	return g.node(Node{op: view, inputs: []*Node{x}, index: by, IsSeries: true, Span: span})
}

// elementwise completes a node that works period by period. It exists where all its inputs do.
func (g *Graph) elementwise(n Node) *Node {
	n.Span = Always
	var values [3]float64
	isConstant := true
	for i, input := range n.inputs {
		n.IsSeries, n.Span = n.IsSeries || input.IsSeries, n.Span.Within(input.Span)
		values[i], isConstant = input.number, isConstant && input.op == constant
	}
	if isConstant && isFinite(n.compute(values[0], values[1], values[2])) {
		return g.Number(n.compute(values[0], values[1], values[2]))
	}
	return g.node(n)
}

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	}
	return g.elementwise(Node{op: add, inputs: []*Node{a, b}})
}

// Subtract returns a - b.
func (g *Graph) Subtract(a, b *Node) *Node {
	return g.elementwise(Node{op: subtract, inputs: []*Node{a, b}})
}

// Multiply returns a b.
func (g *Graph) Multiply(a, b *Node) *Node {
	switch {
	case a.is(1):
		return b
	case b.is(1):
		return a
	}
	return g.elementwise(Node{op: multiply, inputs: []*Node{a, b}})
}

// Divide returns a / b.
func (g *Graph) Divide(a, b *Node) *Node {
	return g.elementwise(Node{op: divide, inputs: []*Node{a, b}})
}

// Sqrt returns the square root of x.
func (g *Graph) Sqrt(x *Node) *Node { return g.elementwise(Node{op: squareRoot, inputs: []*Node{x}}) }

// LessProduct returns a - b x, for a number b.
func (g *Graph) LessProduct(a, b, x *Node) *Node {
	return g.elementwise(Node{op: lessProduct, inputs: []*Node{a, b, x}})
}

// Function returns f(a, b). Functions with the same name must be the same.
func (g *Graph) Function(name string, f func(x, y float64) float64, a, b *Node) *Node {
	return g.elementwise(Node{op: function, name: name, function: f, inputs: []*Node{a, b}})
}

// Pivot returns rest, which is what a subtraction has left of whole. It fails, as singular, unless
// that is positive by more than rounding could explain.
func (g *Graph) Pivot(rest, whole *Node) *Node {
	const rounding = 1e-11
	keep := func(rest, whole float64) float64 {
		if rest > rounding*math.Abs(whole) {
			return rest
		}
		return math.NaN()
	}
	inputs := []*Node{rest, whole}
	return g.elementwise(Node{op: function, name: "pivot", function: keep, cause: ErrNotDefinite, inputs: inputs})
}

// Choose returns a where the condition is not 0, and b elsewhere. A failure of the other does not matter.
func (g *Graph) Choose(condition, a, b *Node) *Node {
	if a == b && !condition.IsSeries {
		return a
	}
	return g.elementwise(Node{op: choose, inputs: []*Node{condition, a, b}})
}

// Fill returns the series over a span that is x where x exists, and a number elsewhere.
func (g *Graph) Fill(x, number *Node, span Span) *Node {
	return g.node(Node{op: fill, inputs: []*Node{x, number}, IsSeries: true, Span: span})
}

// Dot returns the sum of a b over periods at which both exist.
func (g *Graph) Dot(a, b *Node, over Span) *Node {
	if a.id > b.id {
		a, b = b, a
	}
	return g.node(Node{op: dot, inputs: []*Node{a, b}, over: over, Span: Always})
}

// At returns x at a time at which it exists.
func (g *Graph) At(x *Node, t int) *Node {
	return g.node(Node{op: at, inputs: []*Node{x}, over: Span{t, t}, Span: Always})
}

// Accumulate returns the series s[t] = root s[t-1] + x[t] over a span of x, before which s is 0.
func (g *Graph) Accumulate(x, root *Node, over Span) *Node {
	return g.node(Node{op: accumulate, inputs: []*Node{x, root}, over: over, IsSeries: true, Span: over})
}

// Routine is Go code that computes some numbers from the numbers and series of one sample.
type Routine struct {
	// Name must tell the routine from any other that could have the same inputs.
	Name string
	// Outputs counts its results, and Cost is about the operations that it takes.
	Outputs, Cost int
	// Run gets a slice for each input, of one element for a number. All are finite.
	Run func(inputs [][]float64, outputs []float64) error
}

// Call returns the results of a routine. Series among the inputs are read over a span.
func (g *Graph) Call(r Routine, inputs []*Node, over Span) []*Node {
	return g.outputs(g.node(Node{op: routine, name: r.Name, routine: r, inputs: inputs, over: over, Span: Always}))
}

// CallForSeries is Call for a routine whose results are one series over the span.
func (g *Graph) CallForSeries(r Routine, inputs []*Node, over Span) *Node {
	return g.node(Node{op: routine, name: r.Name, routine: r, inputs: inputs, over: over, IsSeries: true, Span: over})
}

func (g *Graph) outputs(of *Node) []*Node {
	outputs := make([]*Node, of.routine.Outputs)
	for i := range outputs {
		outputs[i] = g.node(Node{op: output, inputs: []*Node{of}, index: i, Span: Always})
	}
	return outputs
}

// Factor returns all that the regression of the last series on the first k depends on, as rows of
// a lower triangle. With X the regressors, Y the others and E their residuals over a span, it is
//
//	[ L                ]        where X'X = L L'.
//	[ Y'X L'^-1    E'E ]
//
// It fails in a sample whose regressors are collinear.
func (g *Graph) Factor(series []*Node, k int, over Span) [][]*Node {
	n := len(series)
	r := Routine{Outputs: n * (n + 1) / 2, Cost: n * n * over.Len(), Run: gramSchmidt(k)}
	outputs := g.outputs(g.node(Node{op: factor, index: k, routine: r, inputs: series, over: over, Span: Always}))
	rows := make([][]*Node, n)
	for i := range rows {
		rows[i] = outputs[packed(i, 0):packed(i+1, 0)]
	}
	return rows
}

// packed is the place of element (i, j) in a lower triangle that is stored row by row.
func packed(i, j int) int { return i*(i+1)/2 + j }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
