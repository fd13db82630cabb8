// Package system holds the estimators of Lütkepohl (2005, chapter 7) for the
// whole error correction model, with standard errors.
//
// Each works in two stages. The first finds beta. The second treats beta as
// known, which costs nothing in the limit, and fits
//
//	dx[t] = Theta z[t] + e[t],    Theta = (alpha, Phi, Gamma_1, ...),    z[t] = (beta'z1[t], z2[t]).
//
// The estimators of a VAR in levels are the case beta = I, in which alpha is Pi.
package system

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Estimator names a way to fit the model.
type Estimator string

const (
	// ML takes beta from Johansen's reduced rank regression (section 7.2.3).
	ML Estimator = "ml"
	// EGLS takes beta from feasible generalised least squares (section 7.2.2).
	EGLS Estimator = "egls"
	// TwoStage takes beta from static regressions in levels (section 7.2.5).
	TwoStage Estimator = "two-stage"
	// LS leaves Pi unrestricted (section 7.2.1).
	LS Estimator = "ls"
	// Minnesota is the posterior mean under Litterman's prior (section 7.4).
	Minnesota Estimator = "minnesota"
)

// Choices lists the spellings that a study may use.
func (Estimator) Choices() []string {
	return []string{string(ML), string(EGLS), string(TwoStage), string(LS), string(Minnesota)}
}

// HasRank reports whether the estimator imposes a cointegrating rank.
func (e Estimator) HasRank() bool { return e != LS && e != Minnesota }

// Options say how a model is fitted.
type Options struct {
	Estimator Estimator
	// Restriction gives the rank, and any restrictions on beta and alpha. An
	// estimator without a rank takes none of the latter.
	Restriction estimators.Restriction
	// Fixed holds coefficients of the second stage, by name, at given values.
	Fixed map[string]float64
	// Prior is read by Minnesota alone.
	Prior Prior
	// CorrectDF divides the residual moments by T less the number of regressors
	// in z, and not by T.
	CorrectDF bool
}

// Method is an estimator made ready for one model. It keeps its memory between
// fits, so it is not safe for concurrent use.
type Method struct {
	Options
	Model estimators.Model

	vectors      normalForm
	coefficients []Coefficient
	constraints  []constraint

	y, z regress.Columns
	ls   regress.LeastSquares
}

// New checks that the options suit the model and each other.
func New(model estimators.Model, o Options) (*Method, error) {
	m := &Method{Options: o, Model: model}
	r := o.Restriction
	if o.Estimator.HasRank() {
		m.vectors = newNormalForm(model.Q(), r)
	} else if r.Known != nil || r.Beta != nil || r.Alpha != nil || r.Vectors != nil {
		return nil, fmt.Errorf("%s imposes no rank, so it cannot restrict alpha or beta", o.Estimator)
	}
	if o.Estimator == EGLS && len(m.vectors.fixedRows()) < r.Rank {
		const noBlock = "egls needs a nonsingular block of %d rows of beta that the restrictions fix in every vector"
		return nil, fmt.Errorf(noBlock+"; ml needs none", r.Rank)
	}
	if model.Extended() && (o.Estimator == Minnesota || o.Estimator == TwoStage) {
		return nil, fmt.Errorf("%s takes no weakly exogenous series, restricted series or breaks", o.Estimator)
	}
	if o.Estimator == Minnesota {
		if len(o.Fixed) > 0 {
			return nil, errors.New("minnesota cannot hold coefficients fixed")
		}
		if !(o.Prior.Lambda >= 1e-6 && o.Prior.Theta >= 1e-6) {
			return nil, errors.New("the prior's lambda and theta must be positive, and at least 0.000001")
		}
	}
	m.coefficients = m.listCoefficients()
	return m, m.listConstraints()
}

// Result is a fitted model.
type Result struct {
	estimators.Estimate
	// betaSE is nil if the estimator has no rank.
	betaSE *mat.Dense
	// theta has a row for each equation, or is nil if there are no regressors.
	theta *mat.Dense
	// betaCovariance is that of the free elements of beta, vector by vector.
	betaCovariance *mat.SymDense
	// covariance is that of v'theta[i] and w'theta[j].
	covariance func(i int, v *mat.VecDense, j int, w *mat.VecDense) float64
}

// Fit estimates the model on a sample laid out as estimators.Regression describes.
func (m *Method) Fit(sample *mat.Dense) (*Result, error) {
	fit, err := m.Model.Fit(sample)
	if err != nil {
		return nil, err
	}
	res, err := m.firstStage(fit)
	if err != nil {
		return nil, err
	}
	return res, m.secondStage(fit, res)
}

// firstStage estimates beta.
func (m *Method) firstStage(fit *estimators.Fit) (res *Result, err error) {
	res = &Result{}
	switch {
	case !m.Estimator.HasRank():
		res.Beta = estimators.Identity(m.Model.Q())
	case m.Restriction.Rank == 0:
	case m.Estimator == TwoStage:
		res.Beta, res.betaCovariance, err = m.static(fit)
	case m.Estimator == EGLS:
		res.Beta, res.betaCovariance, err = m.generalised(fit)
	default:
		res.Beta, res.betaCovariance, err = m.likelihood(fit)
	}
	if err == nil && len(m.vectors) > 0 {
		res.betaSE = m.vectors.standardErrors(res.betaCovariance)
	}
	return res, err
}

// relations counts the columns of alpha and beta.
func (m *Method) relations() int {
	if m.Estimator.HasRank() {
		return m.Restriction.Rank
	}
	return m.Model.Q()
}

// regressors counts the elements of z.
func (m *Method) regressors() int { return m.relations() + m.Model.ShortRun() }

func (m *Method) divisor(fit *estimators.Fit) int {
	if m.CorrectDF {
		return fit.T - m.regressors()
	}
	return fit.T
}

// complete fills in what follows from theta and the regressors in m.z.
func (m *Method) complete(fit *estimators.Fit, res *Result) {
	p := m.Model.P()
	res.Residuals = mat.DenseCopyOf(fit.DX)
	if res.theta != nil {
		var fitted mat.Dense
		fitted.Mul(mat.DenseCopyOf(&m.z), res.theta.T())
		res.Residuals.Sub(res.Residuals, &fitted)
	}
	next := 0
	take := func(n int) *mat.Dense {
		if n == 0 {
			return nil
		}
		next += n
		return res.theta.Slice(0, p, next-n, next).(*mat.Dense)
	}
	res.Alpha, res.Phi = take(m.relations()), take(len(m.Model.PhiNames()))
	res.Gamma = nil
	for range m.Model.Lags - 1 {
		res.Gamma = append(res.Gamma, take(p))
	}
	divisor, T := m.divisor(fit), float64(fit.T)
	res.Omega = regress.Moments(&mat.SymDense{}, m.y.Reset(0, fit.T).Append(res.Residuals), divisor)
	logDet, _ := mat.LogDet(res.Omega)
	res.LogLikelihood = -T / 2 * (float64(p)*(math.Log(2*math.Pi*float64(divisor)/T)+1) + logDet)
}
