package graph

import "slices"

// Program is the part of a graph that some results need, with the periods at which each series is needed.
type Program struct {
	// Variables lists the observed variables that are read, and Before counts the periods before t = 1 among them.
	Variables []int
	Before    int
	// Operations is about the arithmetic of one sample, and Values counts the numbers that all nodes hold.
	Operations, Values int
	// HasGiven reports whether the caller supplies numbers.
	HasGiven bool

	results []*Node
	// steps are in an order in which they can be computed.
	steps []*Node
	// needed has the periods of each series, by the node's id.
	needed []Span
}

// Compile returns the program of some results. A series among them is computed at those periods of wanted that it has.
func (g *Graph) Compile(results []*Node, wanted Span) *Program {
	p := &Program{results: results, needed: make([]Span, len(g.nodes))}
	isLive := make([]bool, len(g.nodes))
	need := func(n *Node, periods Span) {
		if !isLive[n.id] {
			isLive[n.id], p.needed[n.id] = true, Span{1, 0}
		}
		if n.IsSeries {
			p.needed[n.id] = p.needed[n.id].joined(periods.Within(n.Span))
		}
	}
	for _, result := range results {
		need(result, wanted)
	}
	for _, n := range slices.Backward(g.nodes) {
		if !isLive[n.id] {
			continue
		}
		if n.op == accumulate || n.op == routine && n.IsSeries {
			p.needed[n.id] = n.over
		}
		for _, input := range n.inputs {
			need(input, p.reads(n))
		}
		p.steps = append(p.steps, n)
		p.count(n)
	}
	slices.Reverse(p.steps)
	slices.Sort(p.Variables)
	return p
}

// reads returns the periods at which a node reads the series among its inputs.
func (p *Program) reads(n *Node) Span {
	switch n.op {
	case dot, at, accumulate, routine, factor:
		return n.over
	case view:
		return p.needed[n.id].shifted(n.index)
	}
	return p.needed[n.id]
}

// size counts the numbers that a node holds.
func (p *Program) size(n *Node) int {
	if n.IsSeries {
		return p.needed[n.id].Len()
	}
	return max(n.routine.Outputs, 1)
}

func (p *Program) count(n *Node) {
	p.Values += p.size(n)
	p.Operations += max(p.size(n), n.over.Len(), n.routine.Cost)
	p.HasGiven = p.HasGiven || n.op == given
	if n.op == observed {
		p.Variables = append(p.Variables, n.index)
		p.Before = max(p.Before, 1-p.needed[n.id].First)
	}
}
