package graph

import (
	"maps"
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// maxLoss is the most by which forming a regression's moments may magnify a rounding error. It leaves ten digits.
const maxLoss = 1e6

// maxCopies bounds the memory that momentsTogether spends on its steps.
const maxCopies = 20_000

// OnLanes evaluates a program for all samples of a batch at once. Its regressions work on moments.
// Where that loses too many digits, or where anything is not finite, it leaves the lane to Plain.
type OnLanes struct {
	*Program
	samples *sample.Batch
	// each runs for every batch, and once has run before the first. The next step is appended to record.
	each, once lanes.Program
	record     *lanes.Program
	// values has a row for each node that holds its own, by the node's id.
	values []lanes.Matrix
	// poison is NaN where a value that might have left no trace in the results was not finite.
	poison, fixedPoison lanes.Matrix
	losses              []*lanes.Vec
	moments             map[moment]lanes.Matrix
	// found has the results, and then the poison.
	found []*lanes.Vec
	// gathered is where momentsTogether puts a stretch of its series side by side. copies counts those steps.
	gathered lanes.Matrix
	copies   int
	// spare has the rows that no later step reads, by their length.
	spare map[int][]lanes.Matrix
}

// moment names the sum of the products of two series.
type moment struct {
	a, b *Node
	over Span
}

func momentOf(a, b *Node, over Span) moment {
	if a.id > b.id {
		a, b = b, a
	}
	return moment{a, b, over}
}

// NewOnLanes records the program for a batch that has its initial rows. The program must have no given numbers.
func (p *Program) NewOnLanes(samples *sample.Batch) *OnLanes {
	e := &OnLanes{
		Program: p, samples: samples, values: make([]lanes.Matrix, len(p.needed)),
		poison: lanes.NewMatrix(1, 1), fixedPoison: lanes.NewMatrix(1, 1),
		moments: map[moment]lanes.Matrix{}, spare: map[int][]lanes.Matrix{},
	}
	e.each.Copy(e.poison, e.fixedPoison)
	lastReader := p.lastReaders()
	for _, n := range p.steps {
		e.record = &e.once
		if n.varies {
			e.record = &e.each
		}
		e.step(n)
		for _, input := range n.inputs {
			owner := input.owner()
			if lastReader[owner.id] == n && owner.isScratch() {
				lastReader[owner.id] = nil
				e.spare[p.size(owner)] = append(e.spare[p.size(owner)], e.values[owner.id])
			}
		}
	}
	for _, n := range p.results {
		e.found = append(e.found, e.values[n.id].At(0, 0))
	}
	e.found = append(e.found, e.poison.At(0, 0))
	e.once.Run()
	return e
}

// owner returns the node that holds the values of n.
func (n *Node) owner() *Node {
	if n.op == view {
		return n.inputs[0]
	}
	return n
}

// isScratch reports whether a node's row may serve another once it has been read.
// That keeps long formulas in the cache.
func (n *Node) isScratch() bool { return n.IsSeries && n.varies && n.op != observed }

// lastReaders returns the last step that reads each node, by its id. A result has none.
func (p *Program) lastReaders() []*Node {
	last := make([]*Node, len(p.needed))
	for _, n := range p.steps {
		for _, input := range n.inputs {
			last[input.owner().id] = n
		}
	}
	for _, result := range p.results {
		last[result.owner().id] = nil
	}
	return last
}

// Run computes the batch as it now stands.
func (e *OnLanes) Run() { e.each.Run() }

// Result returns the program's result i in one lane.
func (e *OnLanes) Result(i, lane int) float64 { return e.found[i][lane] }

// Sound reports whether the results of a lane can be used. If not, Plain must compute them.
func (e *OnLanes) Sound(lane int) bool {
	for _, loss := range e.losses {
		if !(loss[lane] > 0 && loss[lane] < maxLoss) {
			return false
		}
	}
	for _, result := range e.found {
		if !isFinite(result[lane]) {
			return false
		}
	}
	return true
}

// read views a series over a span as a row, or a number as one element.
func (e *OnLanes) read(n *Node, over Span) lanes.Matrix {
	switch {
	case !n.IsSeries:
		return e.values[n.id]
	case n.op == view:
		return e.read(n.inputs[0], over.shifted(n.index)).Repeated(1, over.Len())
	case n.op == observed:
		return e.samples.Series(n.index, over.First, over.Len())
	}
	return e.values[n.id].ColRange(over.First-e.needed[n.id].First, over.Len())
}

func (e *OnLanes) allocate(n *Node) lanes.Matrix {
	size := e.size(n)
	spare := e.spare[size]
	if !n.isScratch() || len(spare) == 0 {
		return lanes.NewMatrix(1, size)
	}
	e.spare[size] = spare[:len(spare)-1]
	return spare[len(spare)-1]
}

func (e *OnLanes) step(n *Node) {
	switch {
	case n.op == view || n.op == observed || e.size(n) == 0:
		return
	case n.op == output:
		e.values[n.id] = e.values[n.inputs[0].id].Col(n.index)
		return
	case n.op == dot:
		e.values[n.id] = e.moment(n.inputs[0], n.inputs[1], n.over)
		return
	}
	dst, p := e.allocate(n), e.record
	e.values[n.id] = dst
	input := func(i int) lanes.Matrix { return e.read(n.inputs[i], e.reads(n)) }
	switch n.op {
	case constant:
		dst.At(0, 0).Fill(n.number)
	case time:
		for i := range dst.Cols {
			dst.At(0, i).Fill(float64(e.needed[n.id].First + i))
		}
	case add:
		p.Add(dst, input(0), input(1))
	case subtract:
		p.Sub(dst, input(0), input(1))
	case multiply:
		p.Scale(dst, input(0), input(1))
	case divide:
		e.guard(n, input(1))
		p.Div(dst, input(0), input(1))
	case squareRoot:
		p.Sqrt(dst, input(0))
	case lessProduct:
		p.MulSub(dst, input(0), input(1), input(2).Repeated(1, dst.Cols))
	case function:
		e.function(n, dst, input(0), input(1))
	case choose:
		e.guard(n, input(0))
		// Select asks whether a value is positive, and a negative condition is true too.
		p.Sub(dst, lanes.Constant(0), input(0))
		p.Select(dst, dst, input(1), input(2))
		p.Select(dst, input(0), input(1), dst)
	case at:
		p.Copy(dst, input(0))
	case fill:
		e.fill(n, dst)
	case accumulate:
		e.accumulate(dst, input(0), input(1))
	case routine:
		e.routine(n, dst)
	case factor:
		e.factor(n, dst)
	}
}

// function appends a call of Go code for each element, or vector steps for the commonest functions.
func (e *OnLanes) function(n *Node, dst, x, y lanes.Matrix) {
	p, zero, one := e.record, lanes.Constant(0), lanes.Constant(1)
	switch n.name {
	case "abs":
		p.Sub(dst, zero, x)
		p.Select(dst, x, x, dst)
	case "sign":
		e.guard(n, x)
		p.Sub(dst, zero, x)
		p.Select(dst, dst, lanes.Constant(-1), zero)
		p.Select(dst, x, one, dst)
	case ">", "<":
		if n.name == "<" {
			x, y = y, x
		}
		p.Sub(dst, x, y)
		e.guard(n, dst)
		p.Select(dst, dst, one, zero)
	default:
		p.Map(dst, x, y, func(x, y float64) float64 { return n.compute(x, y, 0) })
	}
}

// guard poisons the lanes in which an input of n is not finite. It relies on zero times that being NaN.
func (e *OnLanes) guard(n *Node, row lanes.Matrix) {
	poison := e.fixedPoison
	if n.varies {
		poison = e.poison
	}
	e.record.MulAdd(poison, poison, row, lanes.Constant(0).Repeated(row.Cols, 1))
}

// moment appends a sum of products, unless an earlier step has it.
func (e *OnLanes) moment(a, b *Node, over Span) lanes.Matrix {
	key := momentOf(a, b, over)
	if e.moments[key].Empty() {
		p := &e.once
		if a.varies || b.varies {
			p = &e.each
		}
		e.moments[key] = p.Product(e.read(a, over), e.read(b, over).T())
	}
	return e.moments[key]
}

// momentsTogether appends those moments of some series that no earlier step has, in one pass that reads
// each series once. The bits are those of moment, to which it leaves the work unless that saves enough.
func (e *OnLanes) momentsTogether(series []*Node, over Span) {
	var wanted []lanes.Moment
	sums := map[moment]lanes.Matrix{}
	for i, left := range series {
		for j, right := range series[:i+1] {
			key := momentOf(left, right, over)
			if (left.varies || right.varies) && e.moments[key].Empty() && sums[key].Empty() {
				sums[key] = lanes.NewMatrix(1, 1)
				wanted = append(wanted, lanes.Moment{Left: i, Right: j, Sum: sums[key].At(0, 0)})
			}
		}
	}
	copies := len(series) * (1 + over.Len()/lanes.Stretch)
	if len(wanted) < 2*len(series) || e.copies+copies > maxCopies {
		return
	}
	e.copies += copies
	maps.Copy(e.moments, sums)
	if e.gathered.Rows < len(series) {
		e.gathered = lanes.NewMatrix(len(series), lanes.Stretch)
	}
	window := e.gathered.RowRange(0, len(series))
	var gather []lanes.Program
	for from := 0; from < over.Len(); from += lanes.Stretch {
		var stretch lanes.Program
		count := min(lanes.Stretch, over.Len()-from)
		for i, x := range series {
			stretch.Copy(window.Block(i, 0, 1, count), e.read(x, over).ColRange(from, count))
		}
		gather = append(gather, stretch)
	}
	e.each.MomentsAsProduced(window.Period(0), over.Len(), wanted, func(from, _ int) int {
		gather[from/lanes.Stretch].Run()
		return 0
	})
}

func (e *OnLanes) fill(n *Node, dst lanes.Matrix) {
	x, needed := n.inputs[0], e.needed[n.id]
	e.record.Copy(dst, e.read(n.inputs[1], needed))
	exists := needed.Within(x.Span)
	if exists.Len() > 0 {
		e.record.Copy(dst.ColRange(exists.First-needed.First, exists.Len()), e.read(x, exists))
	}
}

func (e *OnLanes) accumulate(dst, x, root lanes.Matrix) {
	e.record.Copy(dst.Col(0), x.Col(0))
	if dst.Cols == 1 {
		return
	}
	var period lanes.Program
	period.MulAdd(dst.Period(1), x.Period(1), root, dst.Period(0))
	e.record.Call(func(int) { period.RunPeriods(0, dst.Cols-1) })
}

// routine appends Go code for one lane after another. A failure leaves NaN, and Plain finds its cause.
func (e *OnLanes) routine(n *Node, dst lanes.Matrix) {
	rows, inputs := make([]lanes.Matrix, len(n.inputs)), make([][]float64, len(n.inputs))
	for i, input := range n.inputs {
		rows[i] = e.read(input, n.over)
		inputs[i] = make([]float64, rows[i].Cols)
	}
	outputs := make([]float64, dst.Cols)
	e.record.Call(func(int) {
		used := lanes.Width
		if n.varies {
			used = e.samples.Used
		}
		for lane := range used {
			for i, row := range rows {
				for t := range row.Cols {
					inputs[i][t] = row.At(0, t)[lane]
				}
			}
			err := n.routine.runIfFinite(inputs, outputs)
			for i, x := range outputs {
				if err != nil {
					x = math.NaN()
				}
				dst.At(0, i)[lane] = x
			}
		}
	})
	e.guard(n, dst)
}

// factor appends what Graph.Factor describes, from the moments of the series.
func (e *OnLanes) factor(n *Node, dst lanes.Matrix) {
	p, size, k := e.record, len(n.inputs), n.index
	e.momentsTogether(n.inputs, n.over)
	a := lanes.NewMatrix(size, size)
	for i, left := range n.inputs {
		for j, right := range n.inputs[:i+1] {
			p.Copy(a.Element(i, j), e.moment(left, right, n.over))
		}
	}
	if k > 0 {
		l, loss := p.CholeskyWithLoss(a.Block(0, 0, k, k))
		explained := a.Block(k, 0, size-k, k).T()
		p.Solve(explained, l, explained)
		e.losses = append(e.losses, loss.At(0, 0))
	}
	for i := k; i < size; i++ {
		residual, loss := a.Block(i, k, 1, i-k+1), lanes.NewMatrix(1, 1)
		p.Copy(loss, a.Element(i, i))
		p.MulSub(residual, residual, a.Block(i, 0, 1, k), a.Block(k, 0, i-k+1, k).T())
		p.Div(loss, loss, a.Element(i, i))
		e.losses = append(e.losses, loss.At(0, 0))
	}
	for i := range size {
		p.Copy(dst.ColRange(packed(i, 0), i+1), a.Block(i, 0, 1, i+1))
	}
}
