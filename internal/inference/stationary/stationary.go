// Package stationary tests the null that fixes every coefficient of the stable VAR
//
//	x[t] = A_1 x[t-1] + ... + A_k x[t-k] + e[t],   var e[t] = Omega,
//
// which has no deterministic terms (Omtzigt 2003, chapter 5). With S0 and S1 the
// residual sums of squares under the null and from least squares, the likelihood
// ratio statistic is
//
//	T log(det S0 / det S1),   or   tr{Omega^-1 (S0 - S1)} if Omega is known.
package stationary

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Test is a null hypothesis.
type Test struct {
	// Coefficients are A_1, ..., A_k.
	Coefficients []*mat.Dense
	// Root is the lower Cholesky factor of Omega, or nil if Omega is estimated.
	Root *mat.TriDense
}

func (t Test) shape() (p, k int) { return estimators.Width(t.Coefficients[0]), len(t.Coefficients) }

// DF is the degrees of freedom of the chi-squared limit.
func (t Test) DF() int {
	p, k := t.shape()
	return k * p * p
}

// Check refuses a null that is not stable.
func (t Test) Check() error {
	roots, err := estimators.Roots(estimators.Companion(t.Coefficients))
	if err == nil && cmplx.Abs(roots[0]) > 1-1e-7 {
		const unstable = "the null has a root of modulus %.4g, and the statistic is chi-squared only if all are below 1"
		return fmt.Errorf(unstable, cmplx.Abs(roots[0]))
	}
	return err
}

// scalar reports whether each coefficient is a multiple of the identity. The
// null is then the same in all coordinates, so no result depends on Omega.
func (t Test) scalar() bool {
	p, _ := t.shape()
	for _, a := range t.Coefficients {
		multiple := estimators.Identity(p)
		multiple.Scale(a.At(0, 0), multiple)
		if !mat.Equal(a, multiple) {
			return false
		}
	}
	return true
}

// maxLoss is the most by which forming moments may magnify a rounding error.
const maxLoss = 1e9

var errSingular = errors.New("singular: a series is zero, repeats another, or follows almost exactly from the lags")

// Tester carries out a test on one sample in each lane. It is not safe for concurrent use.
type Tester struct {
	Test
	T int

	// data has the rows x[t] and e[t] under the null, and a column for each period.
	data           lanes.Matrix
	residuals, fit lanes.Program
	// s0 holds the lower triangle of S0.
	s0, loss lanes.Matrix
	// distance is det S0 / det S1, or the statistic itself if Omega is known.
	distance lanes.Matrix

	calculator bartlett.Calculator
	omega      *mat.SymDense
	// varies is true if the factor depends on the sample, and current if it need not be computed again.
	varies, current bool
	factor          float64
	factorErr       error
}

// NewTester readies the test for samples with T periods in the regression.
func (t Test) NewTester(T int) *Tester {
	p, k := t.shape()
	s := &Tester{Test: t, T: T, data: lanes.NewMatrix(2*p, k+T), s0: lanes.NewMatrix(p, p)}
	s.varies = t.Root == nil && !t.scalar()
	s.omega = mat.NewSymDense(p, estimators.Identity(p).RawMatrix().Data)

	e, from := s.data.Period(k).RowRange(p, p), s.data.Period(k).RowRange(0, p)
	for j, a := range t.Coefficients {
		s.residuals.MulSub(e, from, lanes.Broadcast(a), s.data.Period(k-1-j).RowRange(0, p))
		from = e
	}

	// The moments are those of the lags and then e[t]. With their Cholesky factor
	// [L11 0; L21 L22], S1 = L22 L22' and S0 - S1 = L21 L21'.
	n, fit := k*p, &s.fit
	row := func(i int) int {
		if i >= n {
			return 2*n + p + i - n
		}
		return 2*p*(i/p) + i%p
	}
	m, size := lanes.NewMatrix(n+p, n+p), lanes.NewMatrix(n+p, 1)
	var wanted []lanes.Moment
	for i := range m.Rows {
		for j := range i + 1 {
			wanted = append(wanted, lanes.Moment{Left: row(i), Right: row(j), Sum: m.At(i, j)})
		}
	}
	fit.Moments(s.data.Flat().RowRange(0, 2*p*(k+1)).Advancing(2*p), T, wanted)
	fit.Copy(s.s0, m.Block(n, n, p, p))
	fit.Copy(size, m.Diagonal())
	l := fit.Cholesky(m)
	fit.Scale(size, size, l.Reciprocal)
	s.loss = fit.Product(size.T(), l.Reciprocal)

	explained := lanes.NewMatrix(p, n)
	if t.Root != nil {
		s.omega.SymOuterK(1, t.Root)
		known := fit.Full(lanes.Triangular{L: lanes.Broadcast(s.omega)})
		fit.Solve(explained, fit.Cholesky(known), m.Block(n, 0, p, n))
		s.distance = fit.Product(explained.Flat().T(), explained.Flat())
		return s
	}
	fit.Solve(explained, l.Part(n, p), m.Block(n, 0, p, n))
	ratio := fit.CholeskyOfIdentityPlus(explained).L
	s.distance = lanes.NewMatrix(1, 1)
	fit.Copy(s.distance, lanes.Constant(1))
	for i := range 2 * p {
		fit.Scale(s.distance, s.distance, ratio.Element(i/2, i/2))
	}
	return s
}

// Load fits new samples, each of k initial rows and T more.
func (s *Tester) Load(at func(row, column int) *lanes.Vec) {
	p, _ := s.shape()
	for row := range s.data.Cols {
		for j := range p {
			*s.data.At(j, row) = *at(row, j)
		}
	}
	s.residuals.RunPeriods(0, s.T)
	s.fit.Run()
}

// Statistic returns the likelihood ratio statistic of a lane.
func (s *Tester) Statistic(lane int) (float64, error) {
	if !(s.loss.At(0, 0)[lane] < maxLoss) {
		return 0, errSingular
	}
	distance := s.distance.At(0, 0)[lane]
	if s.Root != nil {
		return distance, nil
	}
	return float64(s.T) * math.Log(distance), nil
}

// Factor returns the Bartlett factor 1 + B/T at the null's coefficients. Unless
// Omega is known it takes the lane's estimate under the null.
func (s *Tester) Factor(lane int) (float64, error) {
	if s.varies {
		for i := range s.s0.Rows {
			for j := range i + 1 {
				s.omega.SetSym(i, j, s.s0.At(i, j)[lane]/float64(s.T))
			}
		}
	}
	if !s.current {
		var b float64
		b, s.factorErr = s.calculator.Autoregression(s.Coefficients, s.omega, s.Root != nil)
		s.factor, s.current = 1+b/float64(s.T), !s.varies
	}
	return s.factor, s.factorErr
}
