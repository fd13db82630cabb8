package regress

// TwoStage is two-stage least squares: B = (X'PX)⁻¹ X'PY, where P projects on
// the instruments. After Fit the embedded results are those of the structural
// equations: the residuals are Y - XB and Inverse is (X'PX)⁻¹.
type TwoStage struct {
	LeastSquares
	first  LeastSquares
	fitted Columns
}

// Fit regresses each column of y on x. Exogenous regressors belong among the
// instruments too. An equation that is not identified gives ErrCollinear.
func (ts *TwoStage) Fit(y, x, instruments *Columns) error {
	if err := ts.first.Fit(x, instruments); err != nil {
		return err
	}
	ts.fitted.Reset(0, x.rows).Append(x)
	subtract(ts.fitted.data, 1, ts.first.residuals.data)
	if err := ts.LeastSquares.Fit(y, &ts.fitted); err != nil {
		return err
	}
	// Y - XB is the second stage's residual less (X - PX)B.
	for j := range ts.m {
		for i := range ts.k {
			subtract(ts.residuals.Col(j), ts.Coefficient(i, j), ts.first.residuals.Col(i))
		}
	}
	return nil
}
