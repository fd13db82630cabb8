package nonparametric

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Linearity is the score test that a cointegrating relation is linear (Breitung
// 2001). Under the null y(t) is regressed on deterministic terms, x(t), its own
// lags, and Δx from Leads periods ahead to Leads periods back. The statistic is
// T R² from regressing that residual on the same columns and some added ones. Its
// limit is χ² with a degree of freedom for each added column.
type Linearity struct {
	// Terms is 1 for a constant and 2 for a trend too.
	Terms int
	// Lags counts the lags of y.
	Lags  int
	Leads int

	ranker
	y, x, ranks regress.Columns
	fit         regress.LeastSquares
}

// Initial counts the rows at the start of the data that only serve as lags.
func (l *Linearity) Initial() int { return max(l.Lags, l.Leads+1) }

// Test returns the statistic. The first column of data is y, and the rest are x.
// The added columns are the ranks of x, or those of added if it is not nil. Rows
// at both ends of the data serve only as leads and lags.
func (l *Linearity) Test(data, added *mat.Dense) (float64, error) {
	rows, variables := data.Dims()
	first, end := l.Initial(), rows-l.Leads
	if end <= first {
		return 0, regress.ErrTooShort
	}
	l.y.Reset(first, end).Lag(data, 0, 0)
	l.x.Reset(first, end).Polynomial(l.Terms)
	for lag := 1; lag <= l.Lags; lag++ {
		l.x.Lag(data, 0, lag)
	}
	for j := 1; j < variables; j++ {
		l.x.Lag(data, j, 0)
		for lag := -l.Leads; lag <= l.Leads; lag++ {
			l.x.Difference(data, j, lag)
		}
	}
	_, linear := l.x.Dims()
	if added != nil {
		l.x.Lags(added, 0, 0)
	}
	for j := 1; j < variables && added == nil; j++ {
		ranks := l.ranks.Reset(0, rows).Lag(data, j, 0).Col(0)
		if err := l.rank(ranks); err != nil {
			return 0, err
		}
		l.x.Series(ranks, 0)
	}
	if err := l.fit.Fit(&l.y, &l.x); err != nil {
		return 0, err
	}
	periods, all := l.x.Dims()
	var explained float64
	for i := linear; i < all; i++ {
		explained += l.fit.Explained(i, 0)
	}
	return float64(periods) * explained / (explained + l.fit.SumOfSquares(0)), nil
}
