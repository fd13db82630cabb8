package statistic

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/statistic/graph"
)

// johansen is the reduced rank regression of dx on z1 given z2 (Johansen 1995, chapter 6), with the lags
// and deterministic terms of a study's model. Its eigenvalues solve |lambda S11 - S10 S00^-1 S01| = 0.
// The columns of beta are the eigenvectors, with beta' S11 beta = I, and alpha is S01 beta.
func (c *Compiled) johansen(args []formula.Value) formula.Value {
	x := c.allSeries(args[0], "a variable of johansen")
	lags := whole(args[1], "the lags in levels", 1, MaxSide)
	deterministic := estimators.Deterministic(word(args[2], "deterministic case", estimators.None.Choices()))
	if len(x) == 0 || len(x)*(lags+1) > MaxSide {
		refuse("johansen takes at least one variable, and at most %d series with their lags", MaxSide)
	}
	dx, z1, z2 := c.errorCorrection(x, lags, deterministic)
	r := c.regress(slices.Concat(dx, z1), z2)
	if r.df() < len(r.left) {
		refuse("too few observations: the model needs %d periods, and has %d", len(r.left)+len(z2), r.over.Len())
	}
	p, q, g := len(dx), len(z1), &c.graph
	n := g.Number(float64(r.over.Len()))
	s := r.rss().apply(func(sum *graph.Node) *graph.Node { return g.Divide(sum, n) })
	s00, s01, s11 := s.block(0, 0, p, p), s.block(0, p, p, q), s.block(p, p, q, q)
	whitened := c.solveLower(c.lowerRoot(s00), s01)
	values, vectors := c.eigenOf(c.product(whitened.transposed(), whitened), s11)
	values, beta := values[:p], vectors.block(0, 0, q, p)

	maxEigenvalue, trace := make([]*graph.Node, p), make([]*graph.Node, p)
	sum := g.Number(0)
	for rank := p - 1; rank >= 0; rank-- {
		rest := g.Pivot(g.Subtract(g.Number(1), values[rank]), g.Number(1))
		maxEigenvalue[rank] = g.Multiply(g.Subtract(g.Number(0), n), c.operate("log", rest, rest))
		sum = g.Add(sum, maxEigenvalue[rank])
		trace[rank] = sum
	}
	return formula.ObjectOf(&record{what: "Johansen's fit", fields: []field{
		{name: "eigenvalues", shown: true, build: func() formula.Value { return vectorOf(values) }},
		{name: "trace", shown: true, build: func() formula.Value { return vectorOf(trace) }},
		{name: "max_eigenvalue", build: func() formula.Value { return vectorOf(maxEigenvalue) }},
		{name: "beta", build: func() formula.Value { return matrixOf(beta) }},
		{name: "alpha", build: func() formula.Value { return matrixOf(c.product(s01, beta)) }},
		{name: "s00", build: func() formula.Value { return matrixOf(s00) }},
		{name: "s01", build: func() formula.Value { return matrixOf(s01) }},
		{name: "s11", build: func() formula.Value { return matrixOf(s11) }},
		{name: "n", shown: true, build: func() formula.Value { return valueOf(n) }},
	}})
}

// errorCorrection returns the three groups of series that package estimators describes.
func (c *Compiled) errorCorrection(x []*graph.Node, lags int, d estimators.Deterministic) (dx, z1, z2 []*graph.Node) {
	g := &c.graph
	terms := map[string]*graph.Node{"constant": g.Shift(g.Number(1), 0), "trend": g.Shift(g.Time(), -1)}
	for _, level := range x {
		dx, z1 = append(dx, c.difference(level, 1)), append(z1, g.Shift(level, -1))
	}
	for _, name := range d.Restricted() {
		z1 = append(z1, terms[name])
	}
	for _, name := range d.Unrestricted() {
		z2 = append(z2, terms[name])
	}
	for lag := 1; lag < lags; lag++ {
		for _, difference := range dx {
			z2 = append(z2, g.Shift(difference, -lag))
		}
	}
	return dx, z1, z2
}
