package statistic

import "github.com/cointgrid/cointgrid/internal/statistic/graph"

// matrix is a list of rows of nodes. The rows of a lower triangular one may stop at the diagonal.
// The algebra here unfolds into operations on single numbers, so a result that is not used costs nothing.
type matrix [][]*graph.Node

func tabulate(rows, columns int, element func(i, j int) *graph.Node) matrix {
	a := make(matrix, rows)
	for i := range a {
		a[i] = make([]*graph.Node, columns)
		for j := range a[i] {
			a[i][j] = element(i, j)
		}
	}
	return a
}

func (a matrix) columns() int {
	if len(a) == 0 {
		return 0
	}
	return len(a[0])
}

func (a matrix) transposed() matrix {
	return tabulate(a.columns(), len(a), func(i, j int) *graph.Node { return a[j][i] })
}

func (a matrix) block(top, left, rows, columns int) matrix {
	return tabulate(rows, columns, func(i, j int) *graph.Node { return a[top+i][left+j] })
}

func (a matrix) apply(f func(*graph.Node) *graph.Node) matrix {
	return tabulate(len(a), a.columns(), func(i, j int) *graph.Node { return f(a[i][j]) })
}

// elements lists the elements row by row.
func (a matrix) elements() []*graph.Node {
	var all []*graph.Node
	for _, row := range a {
		all = append(all, row...)
	}
	return all
}

// fromElements is the reverse of elements.
func fromElements(all []*graph.Node, columns int) matrix {
	return tabulate(len(all)/columns, columns, func(i, j int) *graph.Node { return all[i*columns+j] })
}

func (c *Compiled) identity(n int) matrix {
	return tabulate(n, n, func(i, j int) *graph.Node {
		if i == j {
			return c.graph.Number(1)
		}
		return c.graph.Number(0)
	})
}

// inner is a'b.
func (c *Compiled) inner(a, b []*graph.Node) *graph.Node {
	c.checkSize(len(a))
	sum := c.graph.Number(0)
	for i := range a {
		sum = c.graph.Add(sum, c.graph.Multiply(a[i], b[i]))
	}
	return sum
}

func (c *Compiled) product(a, b matrix) matrix {
	columns := b.transposed()
	return tabulate(len(a), len(columns), func(i, j int) *graph.Node { return c.inner(a[i], columns[j]) })
}

// lessInner is x - a'b, without the terms in which b is 0.
func (c *Compiled) lessInner(x *graph.Node, a, b []*graph.Node) *graph.Node {
	c.checkSize(len(a))
	for i := range a {
		value, isConstant := b[i].Constant()
		if !isConstant || value != 0 {
			x = c.graph.LessProduct(x, a[i], b[i])
		}
	}
	return x
}

// over is x / divisor, and 0 if x is.
func (c *Compiled) over(x, divisor *graph.Node) *graph.Node {
	value, isConstant := x.Constant()
	if isConstant && value == 0 {
		return x
	}
	return c.graph.Divide(x, divisor)
}

// lowerRoot is the Cholesky factor of a positive definite matrix, with zeros above its diagonal.
func (c *Compiled) lowerRoot(a matrix) matrix {
	l := c.identity(len(a))
	for i := range a {
		for j := range i {
			l[i][j] = c.over(c.lessInner(a[i][j], l[i][:j], l[j][:j]), l[j][j])
		}
		l[i][i] = c.graph.Sqrt(c.graph.Pivot(c.lessInner(a[i][i], l[i][:i], l[i][:i]), a[i][i]))
	}
	return l
}

// solveLower is L^-1 b.
func (c *Compiled) solveLower(l, b matrix) matrix {
	x := b.transposed()
	for _, column := range x {
		for i := range column {
			column[i] = c.over(c.lessInner(column[i], l[i][:i], column[:i]), l[i][i])
		}
	}
	return x.transposed()
}

// solveUpper is L'^-1 b.
func (c *Compiled) solveUpper(l, b matrix) matrix {
	x := b.transposed()
	for _, column := range x {
		for i := len(column) - 1; i >= 0; i-- {
			below := l.block(i+1, i, len(l)-i-1, 1).elements()
			column[i] = c.over(c.lessInner(column[i], below, column[i+1:]), l[i][i])
		}
	}
	return x.transposed()
}
