package batch

import (
	"math"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// maxLoss is the most by which forming moments may magnify a rounding error.
// It leaves seven digits; a lane that is worse goes to the careful estimator.
const maxLoss = 1e9

// Side is one of the two models that a test compares.
type Side int

// The Null is nested in the Alternative.
const (
	Null Side = iota
	Alternative
)

// Fit is a likelihood ratio test of the samples in all lanes.
type Fit struct {
	*Sample
	Restrictions [2]Restriction
	// Solver maximises under separate restrictions on each vector.
	Solver switching.Solver

	// Run sets these. A lane with an error has no other result.
	LR          lanes.Vec
	Errs        [lanes.Width]error
	Unconverged [lanes.Width]bool
	// Margin is zero unless the fit is quick. Then it bounds the distance from LR to that of the usual fit.
	Margin lanes.Vec

	program lanes.Program
	factor  factor
	loss    lanes.Matrix
	maxima  [2]maximum
	vectors bool
	// quick is set by NewQuickFit.
	quick *errorBounds
	// used counts the leading lanes that hold samples.
	used int
	// careful has the fits of the lanes that needed one.
	careful [lanes.Width]*carefulFit
}

type carefulFit struct {
	*estimators.Fit
	maxima [2]estimators.Maximum
}

// NewFit records the test. Without estimates it skips the eigenvectors, and
// NewEstimate cannot be used.
func NewFit(s *Sample, null, alternative Restriction, estimates bool) *Fit {
	f := &Fit{Sample: s, Restrictions: [2]Restriction{null, alternative}, vectors: estimates}
	f.record()
	return f
}

func (f *Fit) record() {
	s, p := f.Sample, &f.program
	m, size := s.moments(p, f.quick != nil)
	l := p.Cholesky(m)
	p.Scale(size, size, l.Reciprocal)
	f.loss = p.Product(size.T(), l.Reciprocal)

	n2, n, q := s.ShortRun(), s.P(), s.Q()
	f.factor = factor{
		l22: l.Part(0, n2), l00: l.Part(n2, n), l11: l.Part(n2+n, q),
		l02: m.Block(n2, 0, n, n2), l12: m.Block(n2+n, 0, q, n2), c: lanes.NewMatrix(q, n),
	}
	f.factor.squareL00, f.factor.squareL11 = p.Full(f.factor.l00), p.Full(f.factor.l11)
	p.Solve(f.factor.c, f.factor.l11, m.Block(n2+n, n2, q, n))
	f.maxima[Null] = f.maximize(Null)
	f.maxima[Alternative] = f.maximize(Alternative)
}

func (f *Fit) accurate(lane int) bool { return f.loss.At(0, 0)[lane] < maxLoss }

// Run fits the first n lanes. The others hold no results afterwards.
func (f *Fit) Run(n int) {
	f.used, f.Unconverged = n, [lanes.Width]bool{}
	f.program.Run()
	f.pending = nil
	null, alternative := f.maxima[Null].ratio.At(0, 0), f.maxima[Alternative].ratio.At(0, 0)
	for lane := range n {
		gain := math.Log(alternative[lane] / null[lane])
		f.careful[lane], f.Errs[lane] = nil, nil
		if f.quick == nil && (!f.accurate(lane) || !(math.Abs(gain) < math.MaxFloat64)) {
			gain, f.Errs[lane] = f.fitCarefully(lane)
		}
		f.LR[lane] = float64(f.T) * max(gain, 0)
	}
	if f.quick != nil {
		f.setMargins()
	}
}

func (f *Fit) fitCarefully(lane int) (gain float64, err error) {
	f.complete()
	sampleFit, err := f.Fit(f.Lane(lane))
	if err != nil {
		return 0, err
	}
	c := carefulFit{Fit: sampleFit}
	for side, r := range f.Restrictions {
		c.maxima[side], err = c.Maximize(r.Lane(lane))
		if err != nil {
			return 0, err
		}
	}
	f.careful[lane], f.Unconverged[lane] = &c, c.maxima[Null].Unconverged
	return c.maxima[Alternative].Gain - c.maxima[Null].Gain, nil
}

// Estimate holds the parameters of one side of a Fit.
type Estimate struct {
	// Psi is [Phi | Gamma_1 ... Gamma_{k-1}]. The first columns of Beta span any known vectors.
	Alpha, Beta, Psi, Omega lanes.Matrix

	fit     *Fit
	side    Side
	program lanes.Program
}

// NewEstimate records what estimators.Fit.Estimate does.
func (f *Fit) NewEstimate(side Side) *Estimate {
	e, m, l, n := f.NewCoefficients(side), f.maxima[side], &f.factor, f.P()
	p := &e.program
	// The residuals have the factor [L00 - alpha W'C, -alpha W'].
	residual := lanes.NewMatrix(n, n+f.Q())
	p.MulSub(residual.ColRange(0, n), l.squareL00, e.Alpha, p.Product(m.w.T(), l.c))
	p.Mul(residual.ColRange(n, f.Q()), e.Alpha, m.w.T())
	e.Omega = p.Product(residual, residual.T())
	p.Scale(e.Omega, e.Omega, lanes.Constant(1/float64(f.T)))
	return e
}

// NewCoefficients is NewEstimate without Omega, which stays empty.
func (f *Fit) NewCoefficients(side Side) *Estimate {
	m, l := f.maxima[side], &f.factor
	e := &Estimate{fit: f, side: side}
	e.Beta, e.Psi = lanes.NewMatrix(f.Q(), m.w.Cols), lanes.NewMatrix(f.P(), f.ShortRun())
	p := &e.program
	p.SolveT(e.Beta, l.l11, m.w)

	wc := p.Product(m.w.T(), m.c)
	variance := p.Product(m.w.T(), m.w)
	p.MulAdd(variance, variance, wc, wc.T())
	root := p.Cholesky(variance)
	p.Solve(wc, root, wc)
	p.SolveT(wc, root, wc)
	e.Alpha = p.Product(m.toDX, wc.T())

	p.MulSub(e.Psi, l.l02, e.Alpha, p.Product(e.Beta.T(), l.l12))
	p.SolveT(e.Psi.T(), l.l22, e.Psi.T())
	return e
}

// Run computes the parameters, after the Fit has run.
func (e *Estimate) Run() {
	e.program.Run()
	f := e.fit
	for lane := range f.used {
		c := f.careful[lane]
		if c == nil {
			continue
		}
		one := c.Estimate(f.Restrictions[e.side].Lane(lane), c.maxima[e.side])
		// SetLane reads nothing for an empty matrix, where these are nil.
		e.Alpha.SetLane(lane, one.Alpha)
		e.Beta.SetLane(lane, one.Beta)
		e.Omega.SetLane(lane, one.Omega)
		e.Phi().SetLane(lane, one.Phi)
		for lag, gamma := range one.Gamma {
			e.Gamma(lag+1).SetLane(lane, gamma)
		}
	}
}

// Phi views the coefficients of the unrestricted terms.
func (e *Estimate) Phi() lanes.Matrix { return e.Psi.ColRange(0, e.fit.relations) }

// Gamma views the coefficients of dx[t-lag].
func (e *Estimate) Gamma(lag int) lanes.Matrix {
	n := e.fit.P()
	return e.Psi.ColRange(e.fit.relations+(lag-1)*n, n)
}
