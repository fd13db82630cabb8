package relation

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// PrincipalComponents returns the r combinations of the levels that vary least
// about the deterministic terms (Stock and Watson 1988). They depend on the units.
// The result is p x r, with the identity on top.
func (r *Regression) PrincipalComponents(sample *mat.Dense, rank int) (*mat.Dense, error) {
	rows, p := sample.Dims()
	if err := r.ls.Fit(sample, r.x.Reset(0, rows).Polynomial(r.Terms)); err != nil {
		return nil, err
	}
	vectors, err := rightSingular(r.ls.Residuals())
	if err != nil {
		return nil, err
	}
	return normalized(vectors.Slice(0, p, p-rank, p))
}

// BoxTiao returns the r combinations of the levels that are least predictable from
// the levels one period before (Box and Tiao 1977; Bewley and others 1994). The
// result is p x r, with the identity on top.
func (r *Regression) BoxTiao(sample *mat.Dense, rank int) (*mat.Dense, error) {
	rows, p := sample.Dims()
	r.y.Reset(1, rows).Lags(sample, 0, 0)
	r.x.Reset(1, rows).Polynomial(r.Terms).Lags(sample, 1, 1)
	if err := r.ls.Fit(&r.y, &r.x); err != nil {
		return nil, err
	}
	root, err := regress.NewRoot(r.ls.Covariance(1))
	if err != nil {
		return nil, err
	}
	explained := mat.NewDense(p, p, nil)
	explained.Apply(func(i, j int, _ float64) float64 {
		return regress.Dot(r.ls.Basis(r.Terms+i), r.y.Col(j))
	}, explained)
	vectors, err := rightSingular(root.Whiten(explained.T()).T())
	if err != nil {
		return nil, err
	}
	return normalized(estimators.Product(root.Whiten(estimators.Identity(p)).T(), vectors.Slice(0, p, p-rank, p)))
}

func rightSingular(a mat.Matrix) (*mat.Dense, error) {
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDFullV) {
		return nil, errors.New("the singular value decomposition did not converge")
	}
	var v mat.Dense
	svd.VTo(&v)
	return &v, nil
}

func normalized(beta mat.Matrix) (*mat.Dense, error) {
	e := estimators.Estimate{Alpha: mat.DenseCopyOf(beta), Beta: mat.DenseCopyOf(beta)}
	err := e.Normalize()
	return e.Beta, err
}
