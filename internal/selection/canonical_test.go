package selection

import (
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"gonum.org/v1/gonum/mat"
	"slices"
)

func canonical(fit *estimators.Fit, rank int) switching.Problem {
	var short, all, r mat.Dense
	if short.CloneFrom(fit.DX); fit.Z2 != nil {
		short.Reset()
		short.Augment(fit.Z2, fit.DX)
	}
	all.Augment(&short, fit.Z1)
	var qr mat.QR
	qr.Factorize(&all)
	qr.RTo(&r)
	_, n := short.Dims()
	p, q := fit.P(), fit.Q()
	l11 := r.Slice(n, n+q, n, n+q).T()
	var c, v, toCanonical mat.Dense
	if err := c.Solve(l11, r.Slice(n-p, n, n, n+q).T()); err != nil {
		panic(err)
	}
	var svd mat.SVD
	svd.Factorize(&c, mat.SVDFull)
	svd.UTo(&v)
	toCanonical.Mul(v.T(), l11.T())
	d := slices.Repeat([]float64{1}, q)
	for i, s := range svd.Values(nil) {
		d[i] += s * s
	}
	return switching.Problem{D: d, ToCanonical: &toCanonical, Rank: rank, T: fit.T}
}
