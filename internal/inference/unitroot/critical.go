package unitroot

import "github.com/cointgrid/cointgrid/internal/inference/limit"

// Limit returns the null distribution of the statistic in a regression on so many periods, or
// with 0 in the limit. It is nil for any design but Dickey and Fuller's, and beyond their tables.
func (r *Regression) Limit(periods int) limit.Distribution {
	return r.dickeyFuller(periods).Distribution()
}

// CriticalValues returns MacKinnon's (2010) 1%, 5% and 10% points of the plain Dickey-Fuller
// t-ratio, and reports false for any other design.
func (r *Regression) CriticalValues(periods int) (points [3]float64, ok bool) {
	return r.dickeyFuller(periods).CriticalValues()
}

// dickeyFuller returns the zero value, which has no table, for a design of another kind.
func (r *Regression) dickeyFuller(periods int) limit.DickeyFuller {
	d := r.design
	if r.null.degree() > 1 || r.frequency > 0 || d.Break > 0 || d.Statistic == Root {
		return limit.DickeyFuller{}
	}
	return limit.DickeyFuller{Terms: d.Terms, Variables: 1, Periods: periods, Coefficient: d.Statistic == Coefficient}
}

// Limit returns the null distribution of the statistic in a regression on so many periods, or
// with 0 in the limit. It is nil beyond the tables.
func (e *EngleGranger) Limit(variables, periods int) limit.Distribution {
	return e.dickeyFuller(variables, periods).Distribution()
}

// CriticalValues returns MacKinnon's (2010) 1%, 5% and 10% points of the t-ratio, where he gives them.
func (e *EngleGranger) CriticalValues(variables, periods int) (points [3]float64, ok bool) {
	return e.dickeyFuller(variables, periods).CriticalValues()
}

func (e *EngleGranger) dickeyFuller(variables, periods int) limit.DickeyFuller {
	test := e.residual.dickeyFuller(periods)
	if test.Variables > 0 {
		test.Terms, test.Variables = e.terms, variables
	}
	return test
}
