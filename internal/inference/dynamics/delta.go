package dynamics

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
)

// Function is some numbers that depend on alpha, beta, Gamma and Omega.
type Function func(*estimators.Estimate) ([]float64, error)

// Delta has the values of a Function at an estimate, with their covariance in the limit.
type Delta struct {
	Values []float64
	// effects has a row for each value, and a column for each independent error of estimation.
	effects *mat.Dense
}

// SE returns the standard error of a value.
func (d Delta) SE(i int) float64 {
	row := d.effects.RawRowView(i)
	return math.Sqrt(regress.Dot(row, row))
}

// Covariance returns that of all the values.
func (d Delta) Covariance() *mat.SymDense {
	var covariance mat.SymDense
	covariance.SymOuterK(1, d.effects)
	return &covariance
}

// NewDelta applies the delta method at an estimate in which alpha and the short
// run are free (Lütkepohl 2005, sections 3.7 and 7.7). Beta counts as known, as it
// converges faster. With Z = (beta'z1, z2) the coefficients have the covariance
// (Z'Z)^-1 kron Omega, and Omega's is that under normal errors. The derivatives
// are central differences.
func NewDelta(fit *estimators.Fit, e *estimators.Estimate, f Function) (Delta, error) {
	values, err := f(e)
	if err != nil {
		return Delta{}, err
	}
	moves, err := estimationErrors(fit, e)
	if err != nil {
		return Delta{}, err
	}
	if len(values)*len(moves) > maxKept {
		return Delta{}, errors.New("the delta method would need too much memory; ask for fewer periods or variables")
	}
	const step = 1e-4 // of a standard error
	d := Delta{Values: values, effects: mat.NewDense(len(values), len(moves), nil)}
	for j, move := range moves {
		up, err := f(move(step))
		if err != nil {
			return Delta{}, err
		}
		down, err := f(move(-step))
		if err != nil {
			return Delta{}, err
		}
		for i := range values {
			d.effects.Set(i, j, (up[i]-down[i])/(2*step))
		}
	}
	return d, nil
}

// move returns the estimate after so many standard errors in one direction.
type move func(length float64) *estimators.Estimate

// estimationErrors returns directions in which the errors of estimation are independent.
func estimationErrors(fit *estimators.Fit, e *estimators.Estimate) (moves []move, err error) {
	root, err := regress.NewRoot(e.Omega)
	if err != nil {
		return nil, ErrCovariance
	}
	l := mat.DenseCopyOf(root)
	p := fit.P()
	for i := range p {
		for j := range i + 1 {
			// In the errors L^-1 e, a covariance has the variance 1/T, and a variance 2/T.
			size := 1 / math.Sqrt(float64(fit.T))
			if i == j {
				size /= math.Sqrt2
			}
			moves = append(moves, func(length float64) *estimators.Estimate {
				moved := *e
				moved.Omega = mat.NewSymDense(p, nil)
				moved.Omega.RankTwo(e.Omega, length*size, l.ColView(i), l.ColView(j))
				return &moved
			})
		}
	}
	ofRegressors, err := coefficientRoot(fit, e)
	for k := range estimators.Width(ofRegressors) {
		for i := range p {
			moves = append(moves, func(length float64) *estimators.Estimate {
				var change mat.Dense
				change.Outer(length, l.ColView(i), ofRegressors.ColView(k))
				return withCoefficients(e, &change)
			})
		}
	}
	return moves, err
}

// coefficientRoot returns a root of the block of (Z'Z)^-1 that belongs to the
// relations and the lagged differences, or nil if there are none.
func coefficientRoot(fit *estimators.Fit, e *estimators.Estimate) (*mat.Dense, error) {
	terms, n := len(fit.PhiNames()), estimators.Width(e.Beta)+fit.P()*(fit.Lags-1)
	if n == 0 {
		return nil, nil
	}
	z := new(regress.Columns).Reset(0, fit.T)
	if e.Beta != nil {
		z.Append(estimators.Product(fit.Z1, e.Beta))
	}
	for j := range fit.ShortRun() {
		z.Lag(fit.Z2, (terms+j)%fit.ShortRun(), 0)
	}
	var ls regress.LeastSquares
	if err := ls.Fit(fit.DX, z); err != nil {
		return nil, err
	}
	root, err := regress.NewRoot(ls.Inverse().SliceSym(0, n))
	if err != nil {
		return nil, err
	}
	return mat.DenseCopyOf(root), nil
}

// withCoefficients adds a change to (alpha, Gamma_1, ...), in a copy of e.
func withCoefficients(e *estimators.Estimate, change *mat.Dense) *estimators.Estimate {
	p, used := e.Omega.SymmetricDim(), 0
	changed := func(a *mat.Dense) *mat.Dense {
		var sum mat.Dense
		sum.Add(a, change.Slice(0, p, used, used+estimators.Width(a)))
		used += estimators.Width(a)
		return &sum
	}
	moved := *e
	if e.Alpha != nil {
		moved.Alpha = changed(e.Alpha)
	}
	moved.Gamma = slices.Clone(e.Gamma)
	for lag, gamma := range e.Gamma {
		moved.Gamma[lag] = changed(gamma)
	}
	return &moved
}

// CheckDelta refuses an estimator whose second stage is not that which NewDelta assumes.
func CheckDelta(m *system.Method) error {
	if m.Restriction.Alpha != nil || len(m.Fixed) > 0 || m.Estimator == system.Minnesota {
		return errors.New("the delta method needs alpha and the short run free, and no prior; take a bootstrap")
	}
	return nil
}

// ResponseErrors returns the standard errors of the responses in a sample, laid out as VAR.Responses returns those.
func ResponseErrors(m *system.Method, sample *mat.Dense, impulse Impulse) ([]*mat.Dense, error) {
	fit, err := m.Model.Fit(sample)
	if err != nil {
		return nil, err
	}
	result, err := m.Fit(sample)
	if err != nil {
		return nil, err
	}
	d, err := NewDelta(fit, &result.Estimate, func(e *estimators.Estimate) (values []float64, err error) {
		responses, err := Levels(e).Responses(impulse)
		for _, response := range responses {
			values = append(values, response.RawMatrix().Data...)
		}
		return values, err
	})
	if err != nil {
		return nil, err
	}
	p, all := fit.P(), make([]*mat.Dense, impulse.Horizon+1)
	for h := range all {
		all[h] = mat.NewDense(p, p, nil)
		all[h].Apply(func(i, j int, _ float64) float64 { return d.SE((h*p+i)*p + j) }, all[h])
	}
	return all, nil
}
