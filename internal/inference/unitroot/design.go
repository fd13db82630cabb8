// Package unitroot holds regression tests for unit roots: in one series at any
// frequency, in the residual of a static regression, and in a system. Series are
// columns whose rows are periods. A test owns its scratch, so it serves one
// goroutine and any number of samples.
package unitroot

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Statistic is what is taken from a unit-root regression. Signs are such that
// small values reject.
type Statistic string

const (
	// TRatio is the t-ratio of the tested coefficient (Dickey and Fuller 1979).
	TRatio Statistic = "t-ratio"
	// Coefficient is T times the tested coefficient. At a real root z, and
	// without TwoStep, it is divided by the augmenting polynomial at z, which
	// frees its limit of the short-run dynamics (Said and Dickey 1984).
	Coefficient Statistic = "coefficient"
	// Root is T(|λ| - 1) at a real root and T(|λ|² - 1) at a complex one, with λ
	// the nearest inverse root of the fitted autoregression (Fountis and Dickey 1989).
	Root Statistic = "root"
)

// Choices lists the spellings that a study may use.
func (Statistic) Choices() []string {
	return []string{string(TRatio), string(Coefficient), string(Root)}
}

// Design describes the regression of Chan and Wei (1988), as Ooms (1994,
// A2.2.12) extends it:
//
//	D(L)y(t) = Σ b(i) f(i)(L)y(t) + Σ c(j) D(L)y(t-j) + deterministic terms + e(t).
//
// D has the unit roots of the null. For each of its real factors d there is one
// filter f = L D/d, and for each quadratic one L² D/d as well. The last
// coefficient of a factor is the one tested. D = 1 - L gives the test of Dickey
// and Fuller (1979), and D = 1 - L⁴ that of Hylleberg, Engle, Granger and Yoo (1990).
//
// Frequencies are in cycles per period, from 0 to 1/2.
type Design struct {
	// Season makes D = 1 - L^Season. Without it or Frequencies, D = 1 - L.
	Season int
	// Frequencies makes D the product of the factors with these unit roots.
	Frequencies []float64
	// Frequency is the one tested. Without it a Season is tested as a whole, by
	// the single filter L^Season (Dickey, Hasza and Fuller 1984).
	Frequency *float64
	// Terms is 0 for no deterministic terms, 1 for a constant and the cycles at
	// the frequencies of D (for a Season, seasonal means), and 2 for a trend too.
	Terms int
	// Break, if not 0, lets every deterministic coefficient change after this
	// fraction of the sample (Perron 1989).
	Break float64
	// Lags counts the lags of D(L)y.
	Lags int
	// TwoStep first estimates the short-run polynomial under the null and applies
	// the filters to y filtered by it (Dickey, Hasza and Fuller 1984).
	TwoStep   bool
	Statistic Statistic
}

// sameFrequency lets 0.1667 stand for 1/6.
const sameFrequency = 5e-4

// longestSeason is a year of daily data.
const longestSeason = 366

// frequencies returns those of D.
func (d Design) frequencies() []float64 {
	if len(d.Frequencies) > 0 {
		return d.Frequencies
	}
	season := max(d.Season, 1)
	var all []float64
	for j := 0; 2*j <= season; j++ {
		all = append(all, float64(j)/float64(season))
	}
	return all
}

// tested returns the index of the tested frequency, or -1 for a whole season.
func (d Design) tested() (int, error) {
	all := d.frequencies()
	switch {
	case d.Frequency != nil:
		i := slices.IndexFunc(all, func(f float64) bool { return math.Abs(f-*d.Frequency) < sameFrequency })
		if i < 0 {
			return 0, fmt.Errorf("the null has no unit root at frequency %v, only at %.4g", *d.Frequency, all)
		}
		return i, nil
	case len(all) == 1:
		return 0, nil
	case len(d.Frequencies) > 0:
		return 0, errors.New("with several frequencies, frequency must say which one is tested")
	case d.Statistic == Root:
		return 0, errors.New("the root statistic needs a frequency")
	}
	return -1, nil
}

func (d Design) validate() error {
	switch {
	case d.Season != 0 && len(d.Frequencies) > 0:
		return errors.New("give season or frequencies, not both")
	case d.Season < 0 || d.Season > longestSeason:
		return fmt.Errorf("season is %d but must be from 1 to %d", d.Season, longestSeason)
	case len(d.Frequencies) > longestSeason:
		return fmt.Errorf("there are more frequencies than the limit of %d", longestSeason)
	case !(d.Break >= 0 && d.Break < 1):
		return fmt.Errorf("break is %v but must be a fraction of the sample, below 1", d.Break)
	case d.Break > 0 && d.Terms == 0:
		return errors.New("a break needs deterministic terms to break")
	}
	for i, f := range d.Frequencies {
		if !(f >= 0 && f <= 0.5) {
			return fmt.Errorf("frequency %v is not from 0 to 0.5 cycles per period", f)
		}
		if slices.ContainsFunc(d.Frequencies[:i], func(g float64) bool { return math.Abs(f-g) < 2*sameFrequency }) {
			return fmt.Errorf("frequency %v is listed twice", f)
		}
	}
	return nil
}

// null returns D.
func (d Design) null() polynomial {
	if len(d.Frequencies) == 0 {
		p := power(max(d.Season, 1))
		p[0], p[p.degree()] = 1, -1
		return p
	}
	p := polynomial{1}
	for _, f := range d.Frequencies {
		p = p.times(factor(f))
	}
	return p
}
