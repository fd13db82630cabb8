// Package causality tests for Granger causality and instantaneous causality in
// a VAR in levels that is fitted by least squares (Lütkepohl 2005, section 7.6).
package causality

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
)

// Question asks whether one group of variables causes another. Both are given
// by their columns; any other variables stay in the model.
type Question struct{ Cause, Effect []int }

// NewQuestion looks the groups up among the variables. An empty group stands
// for all the variables outside the other one.
func NewQuestion(variables, cause, effect []string) (Question, error) {
	var q Question
	for i, name := range slices.Concat(cause, effect) {
		column := slices.Index(variables, name)
		switch {
		case column < 0:
			return Question{}, fmt.Errorf("%q is not one of the variables %s", name, strings.Join(variables, ", "))
		case slices.Contains(q.Cause, column) || slices.Contains(q.Effect, column):
			return Question{}, fmt.Errorf("%s is named twice among causes and effects", name)
		case i < len(cause):
			q.Cause = append(q.Cause, column)
		default:
			q.Effect = append(q.Effect, column)
		}
	}
	var rest []int
	for column, name := range variables {
		if !slices.Contains(cause, name) && !slices.Contains(effect, name) {
			rest = append(rest, column)
		}
	}
	if q.Cause == nil {
		q.Cause = rest
	} else if q.Effect == nil {
		q.Effect = rest
	}
	if q.Cause == nil || q.Effect == nil {
		return Question{}, errors.New("causality needs at least one variable as the cause and another as the effect")
	}
	return q, nil
}

// VAR is a fitted VAR in levels. A restricted constant or trend enters it
// freely. The zero value is ready for Fit, and keeps its memory between fits.
type VAR struct {
	y, x, terms regress.Columns
	ls          regress.LeastSquares
	p           int
}

// Fit regresses on a sample laid out as estimators.Regression describes.
func (v *VAR) Fit(model estimators.Model, sample *mat.Dense) error {
	rows, _ := sample.Dims()
	if rows-model.Lags < model.MinimumT() {
		return regress.ErrTooShort
	}
	v.p = model.P()
	levels := sample.Slice(0, rows, 0, v.p).(*mat.Dense)
	v.y.Reset(model.Lags, rows).Lags(levels, 0, 0)
	v.x.Reset(model.Lags, rows).Lags(levels, 1, model.Lags).Append(model.FreeTerms(&v.terms, sample))
	return v.ls.Fit(&v.y, &v.x)
}

// Granger is a Wald test with its F form, which is the statistic over its
// degrees of freedom.
type Granger struct {
	wald.Test
	// DenominatorDF is the number of equations times T less the regressors of each.
	DenominatorDF int
}

// F returns the F form of the statistic.
func (g Granger) F() float64 { return g.Statistic / float64(g.DF) }

// FPValue returns the upper tail of F(DF, DenominatorDF).
func (g Granger) FPValue() float64 {
	// This is the lower tail of 1/F, which keeps its digits when it is tiny.
	df, denominator := float64(g.DF), float64(g.DenominatorDF)
	return distuv.Beta{Alpha: denominator / 2, Beta: df / 2}.CDF(denominator / (denominator + g.Statistic))
}

// Granger tests that the first lags of the causes are absent from the equations
// of the effects, with the residual covariance corrected for degrees of freedom.
// With unit roots the limit is chi-squared if the VAR has as many more lags as
// the order of integration (Toda and Yamamoto 1995; Dolado and Lütkepohl 1996).
func (v *VAR) Granger(q Question, lags int) (Granger, error) {
	var tested []int
	for lag := range lags {
		for _, cause := range q.Cause {
			tested = append(tested, lag*v.p+cause)
		}
	}
	var coefficients []float64
	for _, effect := range q.Effect {
		for _, regressor := range tested {
			coefficients = append(coefficients, v.ls.Coefficient(regressor, effect))
		}
	}
	var omega, inverse mat.SymDense
	omega.SubsetSym(v.ls.Covariance(v.ls.Freedom()), q.Effect)
	inverse.SubsetSym(v.ls.Inverse(), tested)
	var covariance mat.Dense
	covariance.Kronecker(&omega, &inverse)
	test, err := wald.Of(coefficients, &covariance)
	return Granger{test, v.p * v.ls.Freedom()}, err
}

// Instantaneous tests that the errors of the two groups are uncorrelated. Under
// normality T cov(s_ij, s_kl) = s_ik s_jl + s_il s_jk, so for two variables with
// correlation c the statistic is T c^2 / (1 + c^2).
func (v *VAR) Instantaneous(q Question) (wald.Test, error) {
	T, _ := v.y.Dims()
	s := v.ls.Covariance(T)
	n := len(q.Cause) * len(q.Effect)
	pair := func(at int) (int, int) { return q.Cause[at/len(q.Effect)], q.Effect[at%len(q.Effect)] }
	tested, covariance := make([]float64, n), mat.NewSymDense(n, nil)
	for a := range n {
		i, j := pair(a)
		tested[a] = s.At(i, j)
		for b := a; b < n; b++ {
			k, l := pair(b)
			covariance.SetSym(a, b, (s.At(i, k)*s.At(j, l)+s.At(i, l)*s.At(j, k))/float64(T))
		}
	}
	return wald.Of(tested, covariance)
}
