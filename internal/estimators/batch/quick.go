package batch

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes"
)

// The statistic of a bootstrap draw is only compared with others. So it may come
// from cheaper algebra with other rounding errors, if it also has a margin
// within which the usual result lies: a comparison that the margins do not
// decide is then made again with the usual fit, and no result changes.

const (
	// roundingError is a hundred times that of float64. Magnified by a fit's loss
	// of digits, it bounds the relative error of the Cholesky factor.
	roundingError = 100 * 0x1p-52
	// valueError bounds the relative error of an eigenvalue, and vectorError that
	// of a well separated eigenvector, by either method. The second is the cosine
	// at which Jacobi's method stops.
	valueError, vectorError = 1e-12, 1e-10
)

// errorBounds is what a quick fit knows of its errors, in each lane.
type errorBounds struct {
	// sensitivity is the factor by which close eigenvalues magnify the error of the eigenvectors, for each Side.
	sensitivity [2]lanes.Matrix
	// drift bounds the relative error of the estimates, for each Side.
	drift [2]lanes.Matrix
}

// NewQuickFit is NewFit with fewer moments and a cheaper way to the largest
// eigenvalue. Its Run sets Margin and no error. A lane that it cannot vouch for,
// such as one for the careful estimator, gets an infinite margin. It is
// not for separate restrictions on each vector, where a rounding error can lead
// the switching algorithm to another maximum.
func NewQuickFit(s *Sample, null, alternative Restriction, estimates bool) *Fit {
	f := &Fit{Sample: s, Restrictions: [2]Restriction{null, alternative}, vectors: estimates, quick: &errorBounds{}}
	for side := range f.Restrictions {
		f.quick.sensitivity[side], f.quick.drift[side] = lanes.Constant(1), lanes.NewMatrix(1, 1)
	}
	f.record()
	return f
}

// estimateDrift views the bound on the relative error of one side's estimates.
func (f *Fit) estimateDrift(side Side) lanes.Matrix {
	if f.quick == nil {
		return lanes.NewMatrix(1, 1)
	}
	return f.quick.drift[side]
}

// setMargins bounds the errors of the last run. LR is about T times the square
// of a partial correlation, so an error e in that moves it by about e sqrt(T LR).
func (f *Fit) setMargins() {
	T, loss, inherited := float64(f.T), f.loss.At(0, 0), f.drift.At(0, 0)
	var relative lanes.Vec
	for lane := range f.used {
		relative[lane] = roundingError*loss[lane] + inherited[lane]
		f.Margin[lane] = relative[lane]*math.Sqrt(T*(1+f.LR[lane])) + T*valueError
		if !(loss[lane] < maxLoss && f.Margin[lane] < math.MaxFloat64) {
			f.Margin[lane] = math.Inf(1)
		}
	}
	for side := 0; f.vectors && side < len(f.Restrictions); side++ {
		drift, sensitivity := f.quick.drift[side].At(0, 0), f.quick.sensitivity[side].At(0, 0)
		for lane := range drift {
			drift[lane] = (relative[lane] + vectorError) * sensitivity[lane]
		}
	}
}

// orthonormalize appends Gram-Schmidt on a, in place. A quick fit adds to its
// loss the factor by which each column shrinks.
func (f *Fit) orthonormalize(a lanes.Matrix) {
	p := &f.program
	if f.quick == nil || a.Cols == 1 {
		p.Orthonormalize(a)
		return
	}
	before := lanes.NewMatrix(a.Rows, a.Cols)
	p.Copy(before, a)
	p.Orthonormalize(a)
	for j := 1; j < a.Cols; j++ {
		length := p.Product(before.Col(j).T(), before.Col(j))
		p.Sqrt(length, length)
		p.Div(length, length, p.Product(before.Col(j).T(), a.Col(j)))
		p.Add(f.loss, f.loss, length)
	}
}

// leading is Leading for one side of the fit.
func (f *Fit) leading(side Side, ratio, c lanes.Matrix, n int) lanes.Matrix {
	p := &f.program
	if f.quick == nil {
		return Leading(p, ratio, c, n, f.vectors)
	}
	sensitivity := f.quick.sensitivity[side]
	if n == 1 && min(c.Rows, c.Cols) > 1 {
		return largest(p, ratio, c, sensitivity, f.vectors)
	}
	span, values := leadingWithValues(p, ratio, c, n, f.vectors)
	if f.vectors && !values.Empty() {
		// The sensitivity is the sum of v[n] / (v[n] - v[j]) over the later eigenvalues.
		terms, last := lanes.NewMatrix(values.Rows-n, 1), values.Row(n-1)
		p.Sub(terms, last, values.RowRange(n, terms.Rows))
		p.Div(terms, last, terms)
		p.Mul(sensitivity, one.Repeated(1, terms.Rows), terms)
	}
	return span
}

// largest is Leading for n = 1, by the power method with repeated squaring. It
// sets the sensitivity. Where the two largest eigenvalues are too close, ratio becomes NaN.
func largest(p *lanes.Program, ratio, c, sensitivity lanes.Matrix, vectors bool) lanes.Matrix {
	wide := c.Rows < c.Cols
	if wide {
		c = c.T()
	}
	// A value has the square of its vector's error, so it needs fewer rounds.
	enough := 0.6
	if vectors {
		enough = 0.92
	}
	power := highPower(p, c, enough, sensitivity)
	right := p.Product(power, dominantColumn(p, power))
	left := p.Product(c, right)
	leftSquare, rightSquare := p.Product(left.T(), left), p.Product(right.T(), right)
	value, valuePlusOne := lanes.NewMatrix(1, 1), lanes.NewMatrix(1, 1)
	p.Div(value, leftSquare, rightSquare)
	p.Add(valuePlusOne, value, one)
	p.Scale(ratio, ratio, valuePlusOne)

	vector, square := left, leftSquare
	if wide {
		vector, square = right, rightSquare
	}
	if vectors {
		p.InvSqrt(square, square)
		p.Scale(vector, vector, square)
		// The error of c does not shrink with its eigenvalues.
		p.Div(value, valuePlusOne, value)
		p.Scale(sensitivity, sensitivity, value)
	}
	return vector
}

// highPower appends a power of c'c, scaled to trace 1, that is of rank one in effect.
//
// Each round takes the fourth power of a matrix with trace 1. The new trace nears
// 1 as the largest eigenvalue comes to dominate, and the rounds end when it is
// enough in all lanes. The square of the result then has a second eigenvalue of
// at most 1e-7 for 0.6, and 1e-13 for 0.92. The power that a lane needed bounds
// the reciprocal of its relative gap between the two largest, which goes to sensitivity.
func highPower(p *lanes.Program, c lanes.Matrix, enough float64, sensitivity lanes.Matrix) lanes.Matrix {
	const mostRounds = 10
	n := c.Cols
	a, square := lanes.NewMatrix(n, n), lanes.NewMatrix(n, n)
	trace, scale := lanes.NewMatrix(1, 1), lanes.NewMatrix(1, 1)
	normalize := func(p *lanes.Program) {
		p.Mul(trace, one.Repeated(1, n), a.Diagonal())
		p.Div(scale, one, trace)
		p.Scale(a.Flat(), a.Flat(), scale)
	}
	gram(p, a, c)
	normalize(p)
	var round lanes.Program
	gram(&round, square, a)
	gram(&round, a, square)
	normalize(&round)
	p.Call(func(int) {
		traces, needed := trace.At(0, 0), sensitivity.At(0, 0)
		needed.Fill(2)
		for rounds := 1; rounds <= mostRounds; rounds++ {
			round.Run()
			open := false
			for lane, x := range traces {
				if x < enough {
					needed[lane], open = float64(2+int(1)<<(2*rounds)), true
				}
			}
			if !open {
				return
			}
		}
		for lane, x := range traces {
			if x < enough {
				a.At(0, 0)[lane] = math.NaN()
			}
		}
	})
	return a
}

// gram appends dst = a'a.
func gram(p *lanes.Program, dst, a lanes.Matrix) {
	for j := range a.Cols {
		rest := a.Cols - j
		p.Mul(dst.Block(j, j, rest, 1), a.ColRange(j, rest).T(), a.Col(j))
	}
	fillUpper(p, dst)
}

// dominantColumn appends a copy of the column of a that has the largest diagonal element.
func dominantColumn(p *lanes.Program, a lanes.Matrix) lanes.Matrix {
	column, most, excess := lanes.NewMatrix(a.Rows, 1), lanes.NewMatrix(1, 1), lanes.NewMatrix(1, 1)
	p.Copy(column, a.Col(0))
	p.Copy(most, a.Element(0, 0))
	for j := 1; j < a.Cols; j++ {
		p.Sub(excess, a.Element(j, j), most)
		p.Select(most, excess, a.Element(j, j), most)
		p.Select(column, excess, a.Col(j), column)
	}
	return column
}
