package estimators

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// FreeTerms sets dst to the regressors of a VAR in levels that are not lags: the
// restricted terms, then d2. The sample is laid out as Regression describes, and
// the model has no weakly exogenous or restricted series.
func (m Model) FreeTerms(dst *regress.Columns, sample *mat.Dense) *regress.Columns {
	T := height(sample) - m.Lags
	dst.Reset(m.Lags, m.Lags+T)
	for range m.Q() - m.P() + len(m.PhiNames()) - len(m.Exogenous) {
		dst.Add()
	}
	for i := range T {
		restricted, unrestricted := m.Terms(i)
		for j, term := range append(restricted, unrestricted...) {
			dst.Col(j)[i] = term
		}
	}
	for j := range m.Exogenous {
		dst.Lag(sample, m.P()+j, 0)
	}
	return dst
}
