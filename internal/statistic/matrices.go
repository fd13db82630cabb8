package statistic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

var matrixFunctions = map[string]function{
	"moments":   {"[series]; [others]", (*Compiled).moments},
	"matmul":    {"a, b", (*Compiled).matmul},
	"transpose": {"a", (*Compiled).transpose},
	"diagonal":  {"a", (*Compiled).diagonal},
	"trace":     {"a", (*Compiled).trace},
	"det":       {"a", (*Compiled).det},
	"inverse":   {"a", (*Compiled).inverse},
	"solve":     {"a, b", (*Compiled).solve},
	"cholesky":  {"a", (*Compiled).cholesky},
	"eigen":     {"a; b", (*Compiled).eigen},
}

func isVector(v formula.Value) bool {
	return v.Kind == formula.List && len(v.Items) > 0 && v.Items[0].Kind != formula.List
}

// vector returns the numbers or series of a list.
func (c *Compiled) vector(v formula.Value, what string) []*graph.Node {
	if !isVector(v) || len(v.Items) > MaxSide {
		refuse("%s must be a list of 1 to %d numbers, not %s", what, MaxSide, describeShape(v))
	}
	nodes := make([]*graph.Node, len(v.Items))
	for i, item := range v.Items {
		nodes[i] = c.node(item, "each item of "+what)
	}
	return nodes
}

// matrix returns a list of rows of equal length. A vector is one column.
func (c *Compiled) matrix(v formula.Value, what string) matrix {
	if isVector(v) {
		return matrix{c.vector(v, what)}.transposed()
	}
	if v.Kind != formula.List || len(v.Items) == 0 || len(v.Items) > MaxSide {
		refuse("%s must be a matrix, which is a list of 1 to %d rows, not %s", what, MaxSide, describeShape(v))
	}
	var rows matrix
	for _, row := range v.Items {
		rows = append(rows, c.vector(row, "a row of "+what))
		if len(rows[len(rows)-1]) != len(rows[0]) {
			refuse("the rows of %s differ in length", what)
		}
	}
	return rows
}

// numbers is matrix for one that holds no series.
func (c *Compiled) numbers(v formula.Value, what string) matrix {
	a := c.matrix(v, what)
	if slices.ContainsFunc(a.elements(), func(n *graph.Node) bool { return n.IsSeries }) {
		refuse("%s must hold numbers, not series; moments([x, y]) sums their products", what)
	}
	return a
}

func (c *Compiled) square(v formula.Value, name string) matrix {
	a := c.numbers(v, "the argument of "+name)
	if len(a) != a.columns() {
		refuse("%s needs a square matrix, not one of %d x %d", name, len(a), a.columns())
	}
	return a
}

func describeShape(v formula.Value) string {
	switch {
	case v.Kind != formula.List:
		return v.Describe()
	case len(v.Items) == 0 || isVector(v):
		return fmt.Sprintf("a list of %d items", len(v.Items))
	}
	return fmt.Sprintf("a matrix of %d x %d", len(v.Items), len(v.Items[0].Items))
}

// moments is the matrix of the sums of a[i] b[j], over the periods at which all the series exist.
func (c *Compiled) moments(args []formula.Value) formula.Value {
	a := c.allSeries(args[0], "an argument of moments")
	b := c.allSeries(args[len(args)-1], "an argument of moments")
	over := c.periods(slices.Concat(a, b)...)
	return matrixOf(tabulate(len(a), len(b), func(i, j int) *graph.Node { return c.graph.Dot(a[i], b[j], over) }))
}

// matmul is the product of matrices. A vector is a row on the left and a column on the right, and loses that index.
func (c *Compiled) matmul(args []formula.Value) formula.Value {
	a, b := c.matrix(args[0], "an argument of matmul"), c.matrix(args[1], "an argument of matmul")
	if isVector(args[0]) {
		a = a.transposed()
	}
	if a.columns() != len(b) {
		refuse("matmul cannot multiply %s by %s", describeShape(args[0]), describeShape(args[1]))
	}
	product := c.product(a, b)
	switch {
	case isVector(args[0]) && isVector(args[1]):
		return valueOf(product[0][0])
	case isVector(args[0]) || isVector(args[1]):
		return vectorOf(product.elements())
	}
	return matrixOf(product)
}

func (c *Compiled) transpose(args []formula.Value) formula.Value {
	return matrixOf(c.matrix(args[0], "the argument of transpose").transposed())
}

// diagonal is the diagonal matrix of a vector, or the diagonal of a matrix.
func (c *Compiled) diagonal(args []formula.Value) formula.Value {
	if !isVector(args[0]) {
		return vectorOf(diagonalOf(c.square(args[0], "diagonal")))
	}
	d := c.vector(args[0], "the argument of diagonal")
	a := c.identity(len(d))
	for i := range d {
		a[i][i] = d[i]
	}
	return matrixOf(a)
}

func diagonalOf(a matrix) []*graph.Node {
	d := make([]*graph.Node, len(a))
	for i := range d {
		d[i] = a[i][i]
	}
	return d
}

func (c *Compiled) trace(args []formula.Value) formula.Value {
	return c.sum([]formula.Value{vectorOf(diagonalOf(c.square(args[0], "trace")))})
}

// cholesky is the lower triangular L of a = L L'. It reads the lower triangle of a.
func (c *Compiled) cholesky(args []formula.Value) formula.Value {
	return matrixOf(c.lowerRoot(c.square(args[0], "cholesky")))
}

// onMatrices calls Go code with some matrices of numbers. The code fills its outputs row by row.
func (c *Compiled) onMatrices(
	name string, outputs int, run func(in []*mat.Dense, out []float64) error, matrices ...matrix,
) []*graph.Node {
	var inputs []*graph.Node
	var dense []*mat.Dense
	for _, a := range matrices {
		inputs = append(inputs, a.elements()...)
		dense = append(dense, mat.NewDense(len(a), a.columns(), nil))
		name += fmt.Sprint(" ", len(a), "x", a.columns())
	}
	c.checkSize(len(inputs) + outputs)
	fillAndRun := func(values [][]float64, out []float64) error {
		for _, a := range dense {
			data := a.RawMatrix().Data
			for i := range data {
				data[i] = values[i][0]
			}
			values = values[len(data):]
		}
		return run(dense, out)
	}
	routine := graph.Routine{Name: name, Outputs: outputs, Cost: 10 * len(inputs) * len(matrices[0]), Run: fillAndRun}
	return c.graph.Call(routine, inputs, graph.Span{First: 1})
}

func (c *Compiled) det(args []formula.Value) formula.Value {
	var lu mat.LU
	return valueOf(c.onMatrices("det", 1, func(in []*mat.Dense, out []float64) error {
		lu.Factorize(in[0])
		out[0] = lu.Det()
		return nil
	}, c.square(args[0], "det"))[0])
}

func (c *Compiled) inverse(args []formula.Value) formula.Value {
	a := c.square(args[0], "inverse")
	return matrixOf(c.solveSquare(a, c.identity(len(a))))
}

// solve is a^-1 b, for a vector or a matrix b.
func (c *Compiled) solve(args []formula.Value) formula.Value {
	a, b := c.square(args[0], "solve"), c.numbers(args[1], "the right side of solve")
	if len(a) != len(b) {
		refuse("solve cannot divide %s by %s", describeShape(args[1]), describeShape(args[0]))
	}
	if isVector(args[1]) {
		return vectorOf(c.solveSquare(a, b).elements())
	}
	return matrixOf(c.solveSquare(a, b))
}

var errSingular = errors.New("singular: the matrix has no inverse")

// solveSquare scales the rows and then the columns of a first, so that units do not decide whether it is singular.
func (c *Compiled) solveSquare(a, b matrix) matrix {
	const worstCondition = 1e14
	var lu mat.LU
	n, columnSize := len(a), make([]float64, len(a))
	run := func(in []*mat.Dense, out []float64) error {
		for i := range n {
			size := floats.Norm(in[0].RawRowView(i), math.Inf(1))
			floats.Scale(1/size, in[0].RawRowView(i))
			floats.Scale(1/size, in[1].RawRowView(i))
		}
		for j := range n {
			column := in[0].ColView(j).(*mat.VecDense)
			columnSize[j] = mat.Norm(column, math.Inf(1))
			if !(columnSize[j] > 0) {
				return errSingular
			}
			column.ScaleVec(1/columnSize[j], column)
		}
		x := mat.NewDense(n, b.columns(), out)
		if floats.HasNaN(in[0].RawMatrix().Data) {
			return errSingular
		}
		lu.Factorize(in[0])
		if !(lu.Cond() < worstCondition) || lu.SolveTo(x, false, in[1]) != nil {
			return errSingular
		}
		for i := range n {
			floats.Scale(1/columnSize[i], x.RawRowView(i))
		}
		return nil
	}
	return fromElements(c.onMatrices("solve", n*b.columns(), run, a, b), b.columns())
}

// eigen solves a v = lambda b v for a symmetric a and a positive definite b, which is the identity unless it is given.
func (c *Compiled) eigen(args []formula.Value) formula.Value {
	a := c.square(args[0], "eigen")
	b := c.identity(len(a))
	if len(args) > 1 {
		b = c.square(args[1], "eigen")
	}
	if len(a) != len(b) {
		refuse("eigen needs two matrices of one size, not of %d and %d rows", len(a), len(b))
	}
	values, vectors := c.eigenOf(a, b)
	return formula.ObjectOf(&record{what: "the result of eigen", fields: []field{
		{name: "values", shown: true, build: func() formula.Value { return vectorOf(values) }},
		{name: "vectors", build: func() formula.Value { return matrixOf(vectors) }},
	}})
}

// eigenOf returns the eigenvalues, largest first, and the matrix V of the vectors, with V'bV = I.
// With b = L L' they are those of L^-1 a L'^-1.
func (c *Compiled) eigenOf(a, b matrix) (values []*graph.Node, vectors matrix) {
	n, l := len(a), c.lowerRoot(b)
	reduced := c.solveLower(l, c.solveLower(l, a).transposed())
	outputs := c.onMatrices("eigen", n+n*n, symmetricEigen(), reduced)
	return outputs[:n], c.solveUpper(l, fromElements(outputs[n:], n))
}

var errNotSymmetric = errors.New("eigen needs symmetric matrices; for those of b^-1 a, write eigen(a, b)")

// symmetricEigen returns code that gives the eigenvalues and then the vectors, each with its largest element positive.
func symmetricEigen() func(in []*mat.Dense, out []float64) error {
	var eigen mat.EigenSym
	var vectors mat.Dense
	return func(in []*mat.Dense, out []float64) error {
		a := in[0]
		n, _ := a.Dims()
		rounding := 1e-4 * floats.Norm(a.RawMatrix().Data, math.Inf(1))
		for i := range n {
			for j := range i {
				if math.Abs(a.At(i, j)-a.At(j, i)) > rounding {
					return errNotSymmetric
				}
			}
		}
		if !eigen.Factorize(mat.NewSymDense(n, a.RawMatrix().Data), true) {
			return errors.New("the eigenvalues could not be computed")
		}
		eigen.Values(out[:n])
		slices.Reverse(out[:n])
		eigen.VectorsTo(&vectors)
		for j := range n {
			vector := vectors.ColView(n - 1 - j)
			sign := math.Copysign(1, mat.Max(vector)+mat.Min(vector))
			for i := range n {
				out[n+i*n+j] = sign * vector.AtVec(i)
			}
		}
		return nil
	}
}
