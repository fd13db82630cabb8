package nonparametric

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrConstantRanks occurs when a correction would divide by zero, because the
// ranks of a series, or the gap between two series' ranks, never change.
var ErrConstantRanks = errors.New("the ranks or their gap never change")

// Distance measures how far apart the ranks of series are.
type Distance string

const (
	// Kappa is max |d| / T, where d = R(y) - R(x).
	Kappa Distance = "kappa"
	// Xi is Σ d² / T³.
	Xi Distance = "xi"
	// Residual is Xi with d the residual of R(y) on the ranks of any number of
	// series, without a constant. It also finds decreasing relations.
	Residual Distance = "residual"
)

// Choices lists the spellings that a study may use.
func (Distance) Choices() []string { return []string{string(Kappa), string(Xi), string(Residual)} }

// Correction allows for correlation between the series' increments.
type Correction string

const (
	// Uncorrected suits independent series.
	Uncorrected Correction = "none"
	// Variance divides Kappa by s and the others by s², where s² = Σ (Δd)² / T².
	Variance Correction = "variance"
	// Correlation further divides Kappa by 1 - 0.174ρ² and Xi by 1 - 0.462ρ, with
	// ρ the correlation of ΔR(y) and ΔR(x). The factors were fitted at the 5% level.
	Correlation Correction = "correlation"
)

// Choices lists the spellings that a study may use.
func (Correction) Choices() []string {
	return []string{string(Uncorrected), string(Variance), string(Correlation)}
}

// RankTest tests that no monotonic transformations of the series are
// cointegrated (Breitung 2001). Small values reject.
type RankTest struct {
	Distance   Distance
	Correction Correction

	ranker
	y, x regress.Columns
	fit  regress.LeastSquares
}

// Check reports whether the test is defined for this many variables, two or more.
func (r *RankTest) Check(variables int) error {
	switch {
	case r.Distance != Residual && variables > 2:
		return errors.New("kappa and xi compare two variables; choose two, or use the residual statistic")
	case r.Distance == Residual && r.Correction == Correlation:
		return errors.New("the correlation correction exists for kappa and xi only")
	}
	return nil
}

// Test returns the statistic. The first column of data is y, and the rest are x.
func (r *RankTest) Test(data *mat.Dense) (float64, error) {
	d, err := r.gap(data)
	if err != nil {
		return 0, err
	}
	periods := float64(len(d))
	variance, factor := 1.0, 1.0
	if r.Correction != Uncorrected {
		variance = comovement(d, d) / (periods * periods)
	}
	if r.Correction == Correlation {
		y, x := r.y.Col(0), r.x.Col(0)
		rho := comovement(y, x) / math.Sqrt(comovement(y, y)*comovement(x, x))
		factor = 1 - 0.462*rho
		if r.Distance == Kappa {
			factor = 1 - 0.174*rho*rho
		}
	}
	// Ranks move in steps of a half, so anything far below that is rounding.
	if variance*periods*periods < 1e-12 || math.IsNaN(factor) {
		return 0, ErrConstantRanks
	}
	if r.Distance != Kappa {
		return regress.Dot(d, d) / (periods * periods * periods * variance * factor), nil
	}
	var widest float64
	for _, gap := range d {
		widest = max(widest, math.Abs(gap))
	}
	return widest / (periods * math.Sqrt(variance) * factor), nil
}

// gap ranks the data and returns d.
func (r *RankTest) gap(data *mat.Dense) ([]float64, error) {
	rows, variables := data.Dims()
	err := r.rank(r.y.Reset(0, rows).Lag(data, 0, 0).Col(0))
	r.x.Reset(0, rows)
	for j := 1; j < variables && err == nil; j++ {
		err = r.rank(r.x.Lag(data, j, 0).Col(j - 1))
	}
	if err != nil {
		return nil, err
	}
	if r.Distance == Residual {
		if err := r.fit.Fit(&r.y, &r.x); err != nil {
			return nil, err
		}
		return r.fit.Residuals().Col(0), nil
	}
	d := r.y.Add()
	for t, x := range r.x.Col(0) {
		d[t] = r.y.At(t, 0) - x
	}
	return d, nil
}

// comovement returns Σ Δa Δb.
func comovement(a, b []float64) float64 {
	var sum float64
	for t := 1; t < len(a); t++ {
		sum += (a[t] - a[t-1]) * (b[t] - b[t-1])
	}
	return sum
}
