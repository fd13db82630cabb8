package diagnostics

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrPart occurs when the model cannot be fitted to a part of the sample.
var ErrPart = errors.New("the regressors are collinear in a part of the sample, as a dummy makes them")

// leftIn returns the moments of z that a fit to the rows first to end - 1 leaves.
func (r *Regression) leftIn(first, end int) (*mat.SymDense, error) {
	r.left.Reset(first, end)
	for j := range r.Equations {
		r.left.Series(r.z.Col(j), 0)
	}
	r.right.Reset(first, end)
	for j := range r.Regressors {
		r.right.Series(r.x.Col(j), 0)
	}
	if r.ls.Fit(&r.left, &r.right) != nil {
		return nil, ErrPart
	}
	return regress.Moments(&mat.SymDense{}, r.ls.Residuals(), 1), nil
}

// PredictiveFailure is Rao's F for the null that the periods after the split follow
// the model of those up to it (Chow 1960).
func (r *Regression) PredictiveFailure(split int) (float64, error) {
	first, err := r.leftIn(0, split)
	if err != nil {
		return 0, err
	}
	return r.raoStatistic(first, r.Periods-split, split-r.Regressors)
}

// PredictiveFailureF is the distribution of PredictiveFailure.
func (s Shape) PredictiveFailureF(split int) F {
	f, _ := s.rao(s.Periods-split, split-s.Regressors)
	return f
}

// Chow is Rao's F for the null that the coefficients are the same on both sides of the split.
func (r *Regression) Chow(split int) (float64, error) {
	first, err := r.leftIn(0, split)
	if err != nil {
		return 0, err
	}
	second, err := r.leftIn(split, r.Periods)
	if err != nil {
		return 0, err
	}
	first.AddSym(first, second)
	return r.raoStatistic(first, r.Regressors, r.Periods-2*r.Regressors)
}

// ChowF is the distribution of Chow.
func (s Shape) ChowF() F {
	f, _ := s.rao(s.Regressors, s.Periods-2*s.Regressors)
	return f
}

// Trimmed is the number of periods at each end in which SupWald looks for no break.
func (s Shape) Trimmed() int { return s.Periods * trimPercent / 100 }

const trimPercent = 15

// partialSums calls visit with the sums of q q' and q z' over the first t periods, for t from 1 to T.
// The q are the regressors in an orthonormal basis, so the sums end at I and 0.
func (r *Regression) partialSums(visit func(t int, qq *mat.SymDense, qz *mat.Dense) error) error {
	if err := r.ls.Fit(&r.z, &r.x); err != nil {
		return err
	}
	q, z := mat.NewVecDense(r.Regressors, nil), mat.NewVecDense(r.Equations, nil)
	qq, qz := mat.NewSymDense(r.Regressors, nil), mat.NewDense(r.Regressors, r.Equations, nil)
	for t := range r.Periods {
		for j := range r.Regressors {
			q.SetVec(j, r.ls.Basis(j)[t])
		}
		mat.Row(z.RawVector().Data, t, &r.z)
		qq.SymRankOne(qq, 1, q)
		qz.RankOne(qz, 1, q, z)
		if err := visit(t+1, qq, qz); err != nil {
			return err
		}
	}
	return nil
}

// SupWald is the largest Wald statistic (T - 2K)(tr A1^-1 A0 - n) for a break in all
// coefficients, over the middle 70% of the sample (Andrews 1993). It also returns that split.
func (r *Regression) SupWald() (statistic float64, split int, err error) {
	identity := estimators.Identity(r.Regressors)
	err = r.partialSums(func(t int, qq *mat.SymDense, qz *mat.Dense) error {
		if t < r.Trimmed() || t > r.Periods-r.Trimmed() {
			return nil
		}
		var later mat.Dense
		later.Sub(identity, qq)
		after := mat.NewSymDense(r.Equations, estimators.Identity(r.Equations).RawMatrix().Data)
		for _, moments := range []mat.Matrix{qq, &later} {
			root, err := regress.NewRoot(moments)
			if err != nil {
				return ErrPart
			}
			after.SymRankK(after, -1, root.Whiten(qz).T())
		}
		trace, err := inverseTrace(after)
		wald := float64(r.Periods-2*r.Regressors) * (trace - float64(r.Equations))
		if wald > statistic {
			statistic, split = wald, t
		}
		return err
	})
	return statistic, split, err
}

// CUSUM is the largest absolute partial sum of one equation's residuals, over s sqrt(T)
// (Ploberger and Krämer 1992). The variance s^2 has the divisor T - K.
func (r *Regression) CUSUM(equation int) float64 {
	e := r.e.Col(equation)
	var sum, largest float64
	for _, residual := range e {
		sum += residual
		largest = max(largest, math.Abs(sum))
	}
	return largest / math.Sqrt(regress.Dot(e, e)*float64(r.Periods)/float64(r.Periods-r.Regressors))
}

// Fluctuation is the largest absolute element, over t, of
//
//	sqrt(t/T) (X_t'X_t)^(1/2) (B_t - B_T) S^(-1/2),
//
// where B_t and X_t belong to the first t periods, the roots are symmetric, and S has
// the divisor T - K (Ploberger, Krämer and Kontrus 1989, rescaled as by Kuan and Chen
// 1994). It depends on the units. Periods with a singular X_t are passed over.
func (r *Regression) Fluctuation() (statistic float64, err error) {
	var covariance mat.SymDense
	inverseRoot, err := symmetricPower(regress.Moments(&covariance, &r.e, r.Periods-r.Regressors), -0.5)
	if err != nil {
		return 0, err
	}
	x, u := mat.DenseCopyOf(&r.x), estimators.Product(mat.DenseCopyOf(&r.e), inverseRoot)
	xx, xu := mat.NewSymDense(r.Regressors, nil), mat.NewDense(r.Regressors, r.Equations, nil)
	for t := 1; t <= r.Periods; t++ {
		xx.SymRankOne(xx, 1, x.RowView(t-1))
		xu.RankOne(xu, 1, x.RowView(t-1), u.RowView(t-1))
		_, singular := regress.NewRoot(xx)
		if singular != nil || t < r.Regressors {
			continue
		}
		weight, err := symmetricPower(xx, -0.5)
		if err != nil {
			continue
		}
		for _, element := range estimators.Product(weight, xu).RawMatrix().Data {
			statistic = max(statistic, math.Sqrt(float64(t)/float64(r.Periods))*math.Abs(element))
		}
	}
	return statistic, nil
}
