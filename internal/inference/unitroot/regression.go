package unitroot

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// Regression is the test that a Design describes.
type Regression struct {
	design    Design
	null      polynomial
	filters   []polynomial
	lagged    []polynomial // the lags of the null
	tested    int          // among the filters
	frequency float64      // 0 for a whole season
	whole     bool

	fixed, y, x regress.Columns
	fit         regress.LeastSquares
}

// NewRegression checks the design and prepares its filters.
func NewRegression(d Design) (*Regression, error) {
	if err := d.validate(); err != nil {
		return nil, err
	}
	tested, err := d.tested()
	if err != nil {
		return nil, err
	}
	r := &Regression{design: d, null: d.null(), whole: tested < 0}
	for lag := 1; lag <= d.Lags; lag++ {
		r.lagged = append(r.lagged, r.null.times(power(lag)))
	}
	if r.whole {
		r.filters = []polynomial{power(d.Season)}
		return r, nil
	}
	for i, f := range d.frequencies() {
		own := factor(f)
		for lag := 1; lag <= own.degree(); lag++ {
			r.filters = append(r.filters, r.null.over(own).times(power(lag)))
		}
		if i == tested {
			r.tested, r.frequency = len(r.filters)-1, f
		}
	}
	return r, nil
}

// Initial counts the values at the start of a series that only serve as lags.
func (r *Regression) Initial() int { return r.null.degree() + r.design.Lags }

// Regressors counts the columns of the regression.
func (r *Regression) Regressors() int {
	_, fixed := r.deterministic(1).Dims()
	return fixed + len(r.filters) + len(r.lagged)
}

// beforeBreak counts the periods up to the break. Its margin keeps 0.29 of 100
// periods from rounding down to 28.
func (r *Regression) beforeBreak(periods int) int {
	return int(r.design.Break*float64(periods) + 1e-9)
}

// CheckBreak refuses a break that leaves either side too short for its deterministic terms.
func (r *Regression) CheckBreak(periods int) error {
	_, fixed := r.deterministic(1).Dims()
	before := r.beforeBreak(periods)
	after, needed := periods-before, fixed/2
	if r.design.Break > 0 && min(before, after) < needed {
		const cause = "the break leaves %d periods before it and %d after, and each side needs %d"
		return fmt.Errorf(cause, before, after, needed)
	}
	return nil
}

// Test returns the statistic for y. T is len(y) less Initial.
func (r *Regression) Test(y []float64) (float64, error) {
	periods := len(y) - r.Initial()
	if periods < 1 {
		return 0, regress.ErrTooShort
	}
	first := r.arrange(y, periods)

	left, filters := r.null, r.filters
	if r.design.TwoStep {
		if err := r.fit.Fit(&r.y, &r.x); err != nil {
			return 0, err
		}
		shortRun := r.shortRun(first)
		left, filters = left.times(shortRun), slices.Clone(filters)
		for i := range filters {
			filters[i] = filters[i].times(shortRun)
		}
		left.apply(r.y.Reset(0, periods), y)
	}
	for _, p := range filters {
		p.apply(&r.x, y)
	}
	if err := r.fit.Fit(&r.y, &r.x); err != nil {
		return 0, err
	}

	sign := -1.0
	if r.frequency == 0 {
		sign = 1
	}
	switch r.design.Statistic {
	case Root:
		distance, err := r.rootDistance(left, slices.Concat(r.lagged, filters), first-len(r.lagged))
		return float64(periods) * distance, err
	case Coefficient:
		b := sign * r.fit.Coefficient(first+r.tested, 0)
		if r.realRoot() && !r.design.TwoStep {
			b /= r.shortRun(first).at(sign)
		}
		return float64(periods) * b, nil
	}
	return sign * r.fit.TRatio(first+r.tested, 0), nil
}

func (r *Regression) realRoot() bool { return !r.whole && (r.frequency == 0 || r.frequency == 0.5) }

// shortRun returns 1 - Σ c(j) L^j from the fitted lags, which end before column end.
func (r *Regression) shortRun(end int) polynomial {
	p := polynomial{1}
	for i := end - len(r.lagged); i < end; i++ {
		p = append(p, -r.fit.Coefficient(i, 0))
	}
	return p
}

// rootDistance collects the fitted filters, which start at column first, into
// one autoregression and measures how far its nearest root is from the circle.
func (r *Regression) rootDistance(left polynomial, right []polynomial, first int) (float64, error) {
	fitted := make(polynomial, r.Initial()+1)
	copy(fitted, left)
	for i, p := range right {
		for lag, a := range p {
			fitted[lag] -= r.fit.Coefficient(first+i, 0) * a
		}
	}
	roots, err := fitted.inverseRoots()
	if err != nil {
		return 0, err
	}
	unit := cmplx.Rect(1, 2*math.Pi*r.frequency)
	modulus := cmplx.Abs(slices.MinFunc(roots, func(a, b complex128) int {
		return cmp.Compare(cmplx.Abs(a-unit), cmplx.Abs(b-unit))
	}))
	if r.realRoot() {
		return modulus - 1, nil
	}
	return modulus*modulus - 1, nil
}

// deterministic returns the deterministic regressors, which are kept while the
// number of periods stays the same.
func (r *Regression) deterministic(periods int) *regress.Columns {
	c := &r.fixed
	rows, _ := c.Dims()
	if rows == periods {
		return c
	}
	c.Reset(0, periods).Polynomial(r.design.Terms)
	wave := func(shape func(float64) float64, frequency float64) {
		col := c.Add()
		for t := range col {
			col[t] = shape(2 * math.Pi * frequency * float64(t+1))
		}
	}
	for _, f := range r.design.frequencies() {
		if r.design.Terms > 0 && f > 0 {
			wave(math.Cos, f)
			if f < 0.5 {
				wave(math.Sin, f)
			}
		}
	}
	if r.design.Break > 0 {
		before := r.beforeBreak(periods)
		_, unbroken := c.Dims()
		for j := range unbroken {
			col := c.Add()
			copy(col[before:], c.Col(j)[before:])
		}
	}
	return c
}
