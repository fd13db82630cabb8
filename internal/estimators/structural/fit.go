package structural

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/estimators/wald"
)

// Estimator names a way to estimate delta.
type Estimator string

const (
	// OLS is inconsistent when Z holds current variables, unit roots or not.
	OLS Estimator = "ols"
	// TwoStage is (Z'PZ)^-1 Z'Py, P projecting on X. It is consistent, but its
	// Wald tests are not chi-squared in the directions of the unit roots.
	TwoStage Estimator = "2sls"
	// LagAugmented adds lag k+1 of the equation's variables to Z and of all
	// variables to X, and drops their coefficients. Its Wald tests are chi-squared.
	LagAugmented Estimator = "lag-augmented-2sls"
	// Modified corrects TwoStage for the long-run correlation between the error
	// and the instruments. Its Wald tests are conservative in the limit.
	Modified Estimator = "modified-2sls"
)

// Choices lists the spellings that a study may use.
func (Estimator) Choices() []string {
	return []string{string(OLS), string(TwoStage), string(LagAugmented), string(Modified)}
}

// Problem is an equation with the way to estimate it.
type Problem struct {
	Equation
	Estimator Estimator
	// Lags is the order k of the system.
	Lags int
	// Bandwidth is that of Modified's kernel; 0 means the root of T, rounded down.
	Bandwidth int
}

// Initial counts the rows that come before the first period of the regression.
func (p Problem) Initial() int {
	if p.Estimator == LagAugmented || p.Estimator == Modified {
		return p.Lags + 1
	}
	return p.Lags
}

// Estimate holds delta in the order of the equation's terms. Its covariance is
// s^2 (Z'PZ)^-1, with s^2 the mean squared residual at that delta.
type Estimate struct {
	Delta      []float64
	Covariance *mat.SymDense
}

// Wald tests R delta = c.
func (e Estimate) Wald(r mat.Matrix, c []float64) (wald.Test, error) {
	var distance mat.VecDense
	distance.MulVec(r, mat.NewVecDense(len(e.Delta), e.Delta))
	distance.SubVec(&distance, mat.NewVecDense(len(c), c))
	var covariance mat.Dense
	covariance.Product(r, e.Covariance, r.T())
	return wald.Of(distance.RawVector().Data, &covariance)
}

// Fitter keeps its memory between fits. The zero value is ready for use.
type Fitter struct {
	y, z, x regress.Columns
	fit     regress.TwoStage
	correction
}

// Fit estimates the equation on the rows of w after the initial ones. W has a column for
// each endogenous variable. The deterministic and exogenous terms have a row for each of those periods, and perhaps no
// column. They join both Z and X.
func (f *Fitter) Fit(p Problem, w *mat.Dense, deterministic mat.Matrix) (Estimate, error) {
	rows, _ := w.Dims()
	first := p.Initial()
	f.y.Reset(first, rows).Lag(w, p.Left, 0)
	f.z.Reset(first, rows)
	for _, term := range p.Right {
		f.z.Lag(w, term.Variable, term.Lag)
	}
	last := p.Lags
	if p.Estimator == LagAugmented {
		last++
		for _, variable := range p.included() {
			f.z.Lag(w, variable, last)
		}
	}
	f.z.Append(deterministic)
	// These span lags 1 to last, and leave the unit roots to the first block.
	f.x.Reset(first, rows).Lags(w, last, last).Differences(w, 1, last-1).Append(deterministic)

	var err error
	if p.Estimator == OLS {
		err = f.fit.LeastSquares.Fit(&f.y, &f.z)
	} else {
		err = f.fit.Fit(&f.y, &f.z, &f.x)
	}
	if err != nil {
		return Estimate{}, err
	}
	n := len(p.Right)
	e := Estimate{Delta: mat.Col(nil, 0, f.fit.Coefficients())[:n], Covariance: mat.NewSymDense(n, nil)}
	if p.Estimator == Modified {
		err = f.modify(e.Delta, p, w, deterministic)
	}
	e.Covariance.ScaleSym(f.fit.SumOfSquares(0)/float64(rows-first), f.fit.Inverse().SliceSym(0, n))
	return e, err
}
