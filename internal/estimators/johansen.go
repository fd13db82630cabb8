package estimators

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"
)

// Fit is a sample reduced to what the likelihood depends on: the lower
// triangular factor of the moments of [z2 | dx | z1],
//
//	[ L22          ]
//	[ L02 L00      ]        C = L11^-1 L10.
//	[ L12 L10  L11 ]
//
// The squared singular values of C are lambda/(1 - lambda) for Johansen's
// eigenvalues lambda, and W = L11' beta is beta in the coordinates of C.
type Fit struct {
	Model
	Regression
	T int

	l22, l02, l00, l12, l11, c *mat.Dense
	squares                    []float64
	vectors                    *mat.Dense
}

// Fit reduces a sample, laid out as Regression describes.
func (m Model) Fit(sample *mat.Dense) (*Fit, error) {
	regression, err := m.Regression(sample)
	if err != nil {
		return nil, err
	}
	l := lowerFactor(regression.all)
	if err := m.checkFactor(l); err != nil {
		return nil, err
	}
	p, q, n2 := m.P(), m.Q(), m.ShortRun()
	f := &Fit{
		Model: m, Regression: regression, T: height(regression.DX),
		l22: block(l, 0, 0, n2, n2),
		l02: block(l, n2, 0, p, n2), l00: block(l, n2, n2, p, p),
		l12: block(l, n2+p, 0, q, n2), l11: block(l, n2+p, n2+p, q, q),
	}
	f.c = solveLower(f.l11, blas.NoTrans, block(l, n2+p, n2, q, p))
	f.squares, f.vectors, err = leftSingular(f.c)
	return f, err
}

// Eigenvalues returns the p squared canonical correlations, largest first.
func (f *Fit) Eigenvalues() []float64 {
	lambda := make([]float64, f.P())
	for i := range lambda {
		lambda[i] = f.squares[i] / (1 + f.squares[i])
	}
	return lambda
}

// Maximum is the highest point of the likelihood under a restriction.
type Maximum struct {
	// Gain is log det S00 - log det Omega, so that T times the difference of
	// two gains is a likelihood ratio statistic.
	Gain float64
	// Beta is q x r, with any known vectors first, or nil at rank 0.
	Beta *mat.Dense
	// Unconverged is set if the switching algorithm was still climbing when it stopped.
	Unconverged bool
}

// LogLikelihood is -T/2 (p log 2 pi + p + log det Omega).
func (f *Fit) LogLikelihood(m Maximum) float64 {
	T, p := float64(f.T), float64(f.P())
	return -T / 2 * (p*(math.Log(2*math.Pi/T)+1) + logDet(f.l00) - m.Gain)
}

// Maximize finds the maximum under a restriction (Johansen 1995, chapters 7
// and 8). Each part of the restriction turns C into a smaller matrix, whose
// leading singular vectors are the free cointegrating vectors.
func (f *Fit) Maximize(r Restriction) (Maximum, error) {
	if r.Rank == 0 {
		return Maximum{}, nil
	}
	if r.Vectors != nil {
		return f.switchVectors(r)
	}
	c, _ := f.adjusting(r.Alpha)
	var m Maximum
	basis := Identity(f.Q())
	switch {
	case r.Known != nil:
		var known *mat.Dense
		known, basis = Bases(Product(f.l11.T(), r.Known))
		explained := factorOfIdentityPlus(Product(known.T(), c))
		m = Maximum{Gain: logDet(explained), Beta: r.Known}
		c = mat.DenseCopyOf(solveLower(explained, blas.NoTrans, c.T()).T())
	case r.Beta != nil:
		basis, _ = Bases(Product(f.l11.T(), r.Beta))
	}
	free := r.Rank - Width(r.Known)
	if free == 0 {
		return m, nil
	}
	squares, vectors, err := leftSingular(Product(basis.T(), c))
	if err != nil {
		return Maximum{}, err
	}
	for _, s := range squares[:free] {
		m.Gain += math.Log1p(s)
	}
	m.Beta = Beside(m.Beta, solveLower(f.l11, blas.Trans, Product(basis, columns(vectors, 0, free))))
	return m, nil
}

// adjusting returns C for the equations that may adjust when alpha = A psi,
// given the others, and the matrix that takes those equations back to dx.
func (f *Fit) adjusting(a *mat.Dense) (c, toDX *mat.Dense) {
	if a == nil {
		return f.c, f.l00
	}
	basis, _ := Bases(solveLower(f.l00, blas.NoTrans, a))
	return Product(f.c, basis), Product(f.l00, basis)
}

// Estimate returns all parameters at a maximum under r. Given beta they follow
// from least squares, or from the partial system if alpha is restricted.
func (f *Fit) Estimate(r Restriction, m Maximum) *Estimate {
	e := &Estimate{Residuals: mat.DenseCopyOf(f.DX), LogLikelihood: f.LogLikelihood(m)}
	explained := f.l02
	if r.Rank > 0 {
		c, toDX := f.adjusting(r.Alpha)
		w := Product(f.l11.T(), m.Beta)
		cw := Product(c.T(), w)
		var stacked mat.Dense
		stacked.Stack(w, cw)
		l := lowerFactor(&stacked)
		e.Beta = mat.DenseCopyOf(m.Beta)
		e.Alpha = Product(toDX, solveLower(l, blas.Trans, solveLower(l, blas.NoTrans, cw.T())).T())
		e.Residuals.Sub(e.Residuals, Product(Product(f.Z1, e.Beta), e.Alpha.T()))
		if f.Z2 != nil {
			explained = Product(e.Alpha, Product(e.Beta.T(), f.l12))
			explained.Sub(f.l02, explained)
		}
	}
	if f.Z2 != nil {
		psi := mat.DenseCopyOf(solveLower(f.l22, blas.Trans, explained.T()).T())
		e.Residuals.Sub(e.Residuals, Product(f.Z2, psi.T()))
		terms := len(f.PhiNames())
		e.Phi = columns(psi, 0, terms)
		for lag := range f.Lags - 1 {
			e.Gamma = append(e.Gamma, columns(psi, terms+lag*f.P(), f.P()))
		}
	}
	e.Omega = &mat.SymDense{}
	e.Omega.SymOuterK(1/float64(f.T), e.Residuals.T())
	return e
}

// ML returns the maximum likelihood estimate under a restriction.
func (f *Fit) ML(r Restriction) (*Estimate, error) {
	m, err := f.Maximize(r)
	if err != nil {
		return nil, err
	}
	return f.Estimate(r, m), nil
}
