package inference

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/inference/bartlett"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// Correction computes the Bartlett factor of a test.
type Correction struct {
	// At says at which parameters.
	At Estimates

	test       *Test
	terms      bartlett.Terms
	calculator bartlett.Calculator
	parameters laneParameters
}

// BartlettTerms counts the deterministic terms of a model.
func BartlettTerms(m estimators.Model) bartlett.Terms {
	terms := bartlett.Terms{
		Restricted:   len(m.Deterministic.Restricted()),
		Unrestricted: len(m.Deterministic.Unrestricted()),
	}
	if m.Seasons > 1 {
		terms.Seasons = m.Seasons
	}
	return terms
}

// NewCorrection refuses a test for which no factor is known.
func (t *Test) NewCorrection(at Estimates) (*Correction, error) {
	c := &Correction{At: t.orDefault(at), test: t, terms: BartlettTerms(t.Model)}
	if at == Swensen {
		// The factor of a rank test is taken at parameters of that rank, as Swensen's are.
		c.At = Restricted
	}
	missing := ""
	onAlpha := t.Null.Alpha != nil
	switch {
	case len(t.Model.Exogenous) > 0:
		missing = "a model with exogenous regressors"
	case t.Model.Extended():
		missing = "a model with weakly exogenous series, restricted series or breaks"
	case t.Null.Vectors != nil:
		missing = "separate restrictions on each vector"
	case onAlpha && (t.Null.Beta != nil || t.Null.Known != t.Alternative.Known):
		missing = "a joint test on alpha and beta"
	case onAlpha && c.terms != bartlett.Terms{}:
		missing = "a test on alpha in a model with deterministic terms"
	case onAlpha:
		p := t.Model.P()
		return c, bartlett.CheckSize(t.Null.Rank+p*(t.Model.Lags-1), p-estimators.Width(t.Null.Alpha))
	case t.Rank == nil:
	case t.Rank.Statistic == limit.MaxEigenvalue:
		missing = "the maximum eigenvalue test"
	case c.At == Unrestricted:
		return nil, errors.New("the Bartlett factor of the trace test needs parameters of the null's rank, " +
			"so estimates must be restricted or true")
	default:
		return c, c.terms.CheckTrace()
	}
	if missing != "" {
		return nil, fmt.Errorf("no Bartlett factor is known for %s; bootstrap-bartlett estimates one", missing)
	}
	return c, nil
}

// Factor is a Bartlett factor 1 + B/T at some parameters.
type Factor struct {
	Value float64
	// Explosive parameters are used as they are. Singular ones give no Value.
	Explosive, Singular bool
}

// Divide returns the corrected statistic. Where the factor is not positive or
// does not exist it is 0, so the test does not reject (Omtzigt 2003, chapter 4).
func (f Factor) Divide(statistic float64) float64 {
	if f.Singular || f.Value <= 0 {
		return 0
	}
	return statistic / f.Value
}

// Excess returns B/T in single precision, which takes half the room in a store. It is 0 if there is no factor.
func (f Factor) Excess() float64 {
	const largest = 1e30
	if f.Singular {
		return 0
	}
	return float64(float32(max(-largest, min(f.Value-1, largest))))
}

// Estimated returns the factor at the estimates of one lane.
func (c *Correction) Estimated(t *Tester, lane int) Factor {
	m := c.parameters.read(t.estimate(c.At.side()), t.Model, lane)
	if c.At == Unrestricted {
		m = c.knownFirst(m, c.parameters.beta)
	}
	return c.factor(m, t.Fit.T)
}

// Given returns the factor at the true parameters.
func (c *Correction) Given(truth *estimators.Estimate, T int) (Factor, error) {
	rank, lags := estimators.Width(truth.Beta), len(truth.Gamma)+1
	if rank != c.test.Null.Rank || lags != c.test.Model.Lags {
		const cause = "the true parameters are not in the model: the process has rank %d and %d lags"
		return Factor{}, fmt.Errorf(cause, rank, lags)
	}
	m := bartlett.Model{Alpha: truth.Alpha, Beta: truth.Beta, Gamma: truth.Gamma, Omega: truth.Omega}
	return c.factor(c.knownFirst(m, truth.Beta), T), nil
}

// knownFirst rotates the relations so that the first ones span the projection
// of the known vectors on beta, which may or may not have a deterministic row.
func (c *Correction) knownFirst(m bartlett.Model, beta *mat.Dense) bartlett.Model {
	known := c.test.Null.Known
	if known == nil || estimators.Width(known) == c.test.Null.Rank {
		return m
	}
	rows, _ := beta.Dims()
	var weights, rotation, alpha, rotated mat.Dense
	// Weights from an ill-conditioned beta are still the best there are.
	_ = weights.Solve(beta, known.Slice(0, rows, 0, estimators.Width(known)))
	rotation.Augment(estimators.Bases(&weights))
	alpha.Mul(m.Alpha, &rotation)
	rotated.Mul(m.Beta, &rotation)
	m.Alpha, m.Beta = &alpha, &rotated
	return m
}

func (c *Correction) factor(m bartlett.Model, T int) Factor {
	var b float64
	var err error
	f := Factor{Explosive: c.calculator.Explosive(m)}
	null := c.test.Null
	switch {
	case c.test.Rank != nil:
		f.Value, err = c.calculator.Trace(m, c.terms, T)
		f.Singular = err != nil
		return f
	case null.Alpha != nil:
		zeroRows := c.test.Model.P() - estimators.Width(null.Alpha)
		b, err = c.calculator.Alpha(adjustingFirst(m, null.Alpha), zeroRows, null.Known != nil)
	case null.Known != nil:
		b, err = c.calculator.Known(m, c.terms, estimators.Width(null.Known))
	default:
		b, err = c.calculator.Subspace(m, c.terms, estimators.Width(null.Beta))
	}
	f.Value, f.Singular = 1+b/float64(T), err != nil
	return f
}

// adjustingFirst rotates the variables so that alpha = A psi says that the last rows of alpha are zero.
func adjustingFirst(m bartlett.Model, a *mat.Dense) bartlett.Model {
	var rotation mat.Dense
	rotation.Augment(estimators.Bases(a))
	left := func(x mat.Matrix) *mat.Dense {
		var y mat.Dense
		y.Mul(rotation.T(), x)
		return &y
	}
	both := func(x mat.Matrix) *mat.Dense { return left(left(x.T()).T()) }
	omega := mat.NewSymDense(m.Omega.SymmetricDim(), both(m.Omega).RawMatrix().Data)
	rotated := bartlett.Model{Alpha: left(m.Alpha), Beta: left(m.Beta), Omega: omega}
	for _, gamma := range m.Gamma {
		rotated.Gamma = append(rotated.Gamma, both(gamma))
	}
	return rotated
}

// laneParameters takes the parameters out of a lane, without allocating.
type laneParameters struct {
	model       bartlett.Model
	beta, omega *mat.Dense
}

func (l *laneParameters) read(e *batch.Estimate, model estimators.Model, lane int) bartlett.Model {
	m := &l.model
	l.beta, l.omega = e.Beta.LaneInto(l.beta, lane), e.Omega.LaneInto(l.omega, lane)
	if m.Omega == nil {
		m.Omega, m.Gamma = mat.NewSymDense(model.P(), l.omega.RawMatrix().Data), make([]*mat.Dense, model.Lags-1)
	}
	m.Alpha, m.Beta = e.Alpha.LaneInto(m.Alpha, lane), e.Beta.RowRange(0, model.P()).LaneInto(m.Beta, lane)
	for i := range m.Gamma {
		m.Gamma[i] = e.Gamma(i+1).LaneInto(m.Gamma[i], lane)
	}
	return *m
}
