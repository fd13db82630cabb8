package unitroot

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// EngleGranger tests for no cointegration (Engle and Granger 1987). It regresses
// the first variable on the others and on deterministic terms, and applies the
// Dickey-Fuller regression, without such terms, to the residual.
type EngleGranger struct {
	terms    int
	residual *Regression
	y, x     regress.Columns
	fit      regress.LeastSquares
}

// NewEngleGranger takes the number of deterministic terms (1 for a constant, 2
// with a trend) and of lagged differences.
func NewEngleGranger(terms, lags int, statistic Statistic) (*EngleGranger, error) {
	residual, err := NewRegression(Design{Lags: lags, Statistic: statistic})
	return &EngleGranger{terms: terms, residual: residual}, err
}

// Test returns the statistic, whose small values reject. The static regression
// uses every row of y.
func (e *EngleGranger) Test(y *mat.Dense) (float64, error) {
	residual, err := e.static(y)
	if err != nil {
		return 0, err
	}
	return e.residual.Test(residual)
}

// static returns the residual of the static regression.
func (e *EngleGranger) static(y *mat.Dense) ([]float64, error) {
	rows, variables := y.Dims()
	e.y.Reset(0, rows).Lag(y, 0, 0)
	e.x.Reset(0, rows).Polynomial(e.terms)
	for j := 1; j < variables; j++ {
		e.x.Lag(y, j, 0)
	}
	if err := e.fit.Fit(&e.y, &e.x); err != nil {
		return nil, err
	}
	return e.fit.Residuals().Col(0), nil
}
