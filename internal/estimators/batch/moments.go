package batch

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// momentMatrix records the sums of products of the columns [z2 | dx | z1] of a
// sample. Few are summed over the periods; the others follow from those.
type momentMatrix struct {
	*Sample
	p *lanes.Program
	// m has the moments in its lower triangle.
	m lanes.Matrix
	// levels is the column of the first element of x[t-1].
	levels int
}

// moments appends the moments of [z2 | dx | z1], and returns them in a lower
// triangle. It also returns, for each column, the size of the sums that went
// into it. With quick it sums about a third fewer, at other rounding errors.
func (s *Sample) moments(p *lanes.Program, quick bool) (m, size lanes.Matrix) {
	columns := s.ShortRun() + s.P() + s.Q()
	mm := momentMatrix{Sample: s, p: p, m: lanes.NewMatrix(columns, columns), levels: s.ShortRun() + s.P()}
	mm.sum(func(i, j int) bool { return !mm.followsFromLag(i, j) && (!quick || !mm.followsFromLevels(i, j)) })
	if quick {
		mm.deriveFixed()
		mm.deriveByParts()
		mm.deriveFromSquares()
	}
	mm.deriveLags()
	return mm.m, mm.sizes(quick)
}

// difference is the column of the first element of dx[t-lag]. Lag 0 follows the others.
func (mm momentMatrix) difference(lag int) int {
	return mm.relations + mm.P()*((lag+mm.Lags-1)%mm.Lags)
}

func (mm momentMatrix) isLagged(i int) bool { return i >= mm.relations && i < mm.difference(0) }

func (mm momentMatrix) isDifference(i int) bool { return i >= mm.relations && i < mm.levels }

func (mm momentMatrix) isLevel(i int) bool { return i >= mm.levels && i < mm.levels+mm.P() }

func (mm momentMatrix) isDeterministic(i int) bool {
	return i < mm.exogenous || i >= mm.levels+mm.P()+mm.Conditioned()
}

// window views the Lags periods that end with that of a run, as one column.
func (s *Sample) window() lanes.Matrix {
	height := s.data.Rows
	return s.data.Flat().RowRange(0, s.Lags*height).Advancing(height)
}

// row is where a column of the moments stands in the window.
func (mm momentMatrix) row(column int) int {
	current := mm.first() * mm.data.Rows
	switch {
	case column < mm.relations:
		return current + column
	case column >= mm.levels:
		return current + mm.z1 + column - mm.levels
	}
	block, variable := (column-mm.relations)/mm.P(), (column-mm.relations)%mm.P()
	lag := (block + 1) % mm.Lags
	return current - lag*mm.data.Rows + mm.dx + variable
}

// between views the moments of two runs of columns that do not overlap, or are the same.
func (mm momentMatrix) between(i, rows, j, cols int) lanes.Matrix {
	if i < j {
		return mm.m.Block(j, i, cols, rows).T()
	}
	return mm.m.Block(i, j, rows, cols)
}

// ends views p rows of the data, with a lag, in the first period and in the one after the last.
func (mm momentMatrix) ends(row, lag int) (first, beyond lanes.Matrix) {
	moving := mm.rows(row, mm.P(), lag)
	return moving.Advancing(0), moving.In(mm.T).Advancing(0)
}

// sum appends the sums over the periods, for the pairs of columns i >= j that are wanted.
func (mm momentMatrix) sum(isWanted func(i, j int) bool) {
	var wanted []lanes.Moment
	for i := range mm.m.Rows {
		for j := range i + 1 {
			if isWanted(i, j) {
				wanted = append(wanted, lanes.Moment{Left: mm.row(i), Right: mm.row(j), Sum: mm.m.At(i, j)})
			}
		}
	}
	mm.p.MomentsAsProduced(mm.stage().window(), mm.T, wanted, mm.produce)
}

// followsFromLag reports whether deriveLags gives the moment of the columns i >= j.
func (mm momentMatrix) followsFromLag(i, j int) bool {
	return mm.isLagged(j) && (mm.isLagged(i) || mm.isLevel(i))
}

// deriveLags appends the moments of each lagged difference with the others and
// with the levels. They are those of the lag before, plus a first term and less the last.
func (mm momentMatrix) deriveLags() {
	p, n := mm.p, mm.P()
	differences := func(i, j int) lanes.Matrix { return mm.between(mm.difference(i), n, mm.difference(j), n) }
	levels := func(j int) lanes.Matrix { return mm.between(mm.levels, n, mm.difference(j), n) }
	shift := func(dst, from lanes.Matrix, left, leftLag, rightLag int) {
		firstLeft, lastLeft := mm.ends(left, leftLag)
		firstRight, lastRight := mm.ends(mm.dx, rightLag)
		p.MulAdd(dst, from, firstLeft, firstRight.T())
		p.MulSub(dst, dst, lastLeft, lastRight.T())
	}
	if mm.Lags > 1 {
		fillUpper(p, differences(0, 0))
	}
	for j := 1; j < mm.Lags; j++ {
		for i := 1; i <= j; i++ {
			shift(differences(i, j), differences(i-1, j-1), mm.dx, i, j)
		}
		shift(levels(j), levels(j-1), mm.z1, 1, j)
		p.Add(levels(j), levels(j), differences(1, j)) // x[t-1] = x[t-2] + dx[t-1]
	}
}

// fillUpper appends a copy of the lower triangle of a to the upper.
func fillUpper(p *lanes.Program, a lanes.Matrix) {
	for j := 1; j < a.Rows; j++ {
		p.Copy(a.Block(0, j, j, 1), a.Block(j, 0, 1, j).T())
	}
}

// polynomials returns the columns of the constant and of the trend, in that order, as far as the model has them.
func (mm momentMatrix) polynomials() []int {
	restricted := mm.levels + mm.P() + mm.Conditioned()
	switch mm.Deterministic {
	case estimators.RestrictedConstant:
		return []int{restricted}
	case estimators.Constant:
		return []int{0}
	case estimators.RestrictedTrend:
		return []int{0, restricted}
	case estimators.Trend:
		return []int{0, 1}
	}
	return nil
}

// followsFromLevels reports whether deriveFixed, deriveByParts or
// deriveFromSquares gives the moment of the columns i >= j.
func (mm momentMatrix) followsFromLevels(i, j int) bool {
	for _, term := range mm.polynomials() {
		if i == term && mm.isDifference(j) || j == term && mm.isDifference(i) {
			return true
		}
	}
	if mm.isLevel(i) && j >= mm.difference(0) && j < mm.levels {
		return i-mm.levels >= j-mm.difference(0)
	}
	return mm.isDeterministic(i) && mm.isDeterministic(j)
}

// term is the value of a deterministic column in a period.
func (mm momentMatrix) term(column, period int) float64 {
	return mm.data.At(mm.row(column)%mm.data.Rows, mm.first()+period)[0]
}

// deriveFixed appends the moments of the deterministic terms, which are the same in every sample.
func (mm momentMatrix) deriveFixed() {
	for i := range mm.m.Rows {
		for j := range i + 1 {
			if !mm.isDeterministic(i) || !mm.isDeterministic(j) {
				continue
			}
			sum := 0.0
			for t := range mm.T {
				sum = math.FMA(mm.term(i, t), mm.term(j, t), sum)
			}
			mm.p.Copy(mm.m.Element(i, j), lanes.Constant(sum))
		}
	}
}

// deriveByParts appends the moments of the differences with each term f[t] = a + b t.
// With t from 1 to T, summation by parts gives
//
//	sum f[t] dx[t]   = f[T] x[T] - f[0] x[0] - b sum x[t-1]
//	sum f[t] dx[t-j] = sum (f[t] + b) dx[t-j+1] + f[1] dx[1-j] - f[T+1] dx[T+1-j]
func (mm momentMatrix) deriveByParts() {
	p, n, terms := mm.p, mm.P(), mm.polynomials()
	for degree, term := range terms {
		slope := float64(degree)
		f := func(t int) lanes.Matrix { return lanes.Constant(mm.term(term, 0) + slope*float64(t-1)) }
		with := func(term, column int) lanes.Matrix { return mm.between(column, n, term, 1) }
		sum := with(term, mm.difference(0))
		first, last := mm.ends(mm.z1, 0)
		p.Mul(sum, last, f(mm.T))
		p.MulSub(sum, sum, first, f(0))
		if slope != 0 {
			p.Sub(sum, sum, with(terms[0], mm.levels))
		}
		for j := 1; j < mm.Lags; j++ {
			sum := with(term, mm.difference(j))
			first, last := mm.ends(mm.dx, j)
			p.MulAdd(sum, with(term, mm.difference(j-1)), first, f(1))
			p.MulSub(sum, sum, last, f(mm.T+1))
			if slope != 0 {
				p.Add(sum, sum, with(terms[0], mm.difference(j-1)))
			}
		}
	}
}

// deriveFromSquares appends the lower triangle of S = sum x[t-1] dx[t]' from the upper, by
//
//	S + S' = x[T] x[T]' - x[0] x[0]' - sum dx[t] dx[t]'
func (mm momentMatrix) deriveFromSquares() {
	p, n, dx := mm.p, mm.P(), mm.difference(0)
	cross, squares := mm.between(mm.levels, n, dx, n), mm.between(dx, n, dx, n)
	first, last := mm.ends(mm.z1, 0)
	for j := range n {
		column, below := cross.Block(j, j, n-j, 1), n-j-1
		p.Mul(column, last.RowRange(j, n-j), last.Row(j))
		p.MulSub(column, column, first.RowRange(j, n-j), first.Row(j))
		p.Sub(column, column, squares.Block(j, j, n-j, 1))
		p.Scale(column.Row(0), column.Row(0), lanes.Constant(0.5))
		p.Sub(column.RowRange(1, below), column.RowRange(1, below), cross.Block(j, j+1, 1, below).T())
	}
}

// sizes appends, for each column, the size of the sums that went into its moments.
func (mm momentMatrix) sizes(quick bool) lanes.Matrix {
	p, n := mm.p, mm.P()
	size := lanes.NewMatrix(mm.m.Rows, 1)
	p.Copy(size, mm.m.Diagonal())
	differences := func(lag int) lanes.Matrix { return size.RowRange(mm.difference(lag), n) }
	if quick { // single levels, and the one after the last period, have entered other moments
		_, last := mm.ends(mm.z1, 0)
		levels, squares := size.RowRange(mm.levels, n), lanes.NewMatrix(n, 1)
		p.Scale(squares, last, last)
		p.Add(levels, levels, squares)
		p.MulAdd(squares, squares, levels, lanes.Constant(1/float64(mm.T)))
		p.Add(differences(0), differences(0), squares)
	}
	for j := 1; j < mm.Lags; j++ {
		p.Add(differences(j), differences(j), differences(j-1))
	}
	return size
}
