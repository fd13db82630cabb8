// Package dynamics computes what a VAR in levels,
//
//	x_t = A_1 x_{t-1} + ... + A_k x_{t-k} + m_t + e_t,    var e_t = Omega,
//
// implies for later periods: impulse responses and forecasts (Lütkepohl 2005,
// sections 7.5 and 7.7). The formulas hold with or without unit roots.
package dynamics

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/svar"
)

// ErrCovariance occurs when Omega has no Cholesky factor.
var ErrCovariance = errors.New("the error covariance is not positive definite")

// MaxHorizon bounds the periods of a forecast or a response.
const MaxHorizon = 1000

// VAR holds A_1, ..., A_k, with k at least 1, and Omega.
type VAR struct {
	A     []*mat.Dense
	Omega mat.Symmetric
	// ErrorCorrection is the same model with its rank. Permanent and transitory shocks need it.
	ErrorCorrection *estimators.Estimate
}

// Shock is the impulse whose effect is traced.
type Shock string

const (
	// ForecastError is one unit in one error and nothing in the others.
	ForecastError Shock = "forecast-error"
	// Orthogonal is a column of the lower Cholesky factor of Omega, so the order
	// of the variables matters.
	Orthogonal Shock = "orthogonal"
	// Generalised is one standard deviation in one error, with what that leads
	// one to expect of the others (Pesaran and Shin 1998). The order does not matter.
	Generalised Shock = "generalised"
	// PermanentTransitory is one of the shocks of svar.PermanentTransitory.
	PermanentTransitory Shock = "permanent-transitory"
)

// Choices lists the spellings that a study may use.
func (Shock) Choices() []string {
	return []string{string(ForecastError), string(Orthogonal), string(Generalised), string(PermanentTransitory)}
}

// Names names the shocks of a model. All but the permanent and transitory ones go by their equations.
func (s Shock) Names(variables []string, rank int) []string {
	if s == PermanentTransitory {
		return svar.ShockNames(len(variables), rank)
	}
	return variables
}

// IsDefinedIn reports whether a process has the shocks of a model of some rank.
func (s Shock) IsDefinedIn(process *estimators.Estimate, rank int) bool {
	return s != PermanentTransitory || estimators.Width(process.Beta) == rank
}

// Impulse says which responses are wanted.
type Impulse struct {
	Shock Shock
	// Horizon is the last period traced. The shock comes in period 0.
	Horizon int
	// Cumulative sums the responses from period 0 on.
	Cumulative bool
}

// Responses returns a matrix for each period from 0 to the horizon. Element
// (i, j) is the response of variable i to a shock in equation j.
func (v VAR) Responses(impulse Impulse) ([]*mat.Dense, error) {
	responses := v.movingAverage(impulse.Horizon)
	impact, err := v.impact(impulse.Shock)
	if err != nil {
		return nil, err
	}
	if impact != nil {
		for _, phi := range responses {
			phi.Mul(phi, impact)
		}
	}
	if impulse.Cumulative {
		for h := 1; h < len(responses); h++ {
			responses[h].Add(responses[h], responses[h-1])
		}
	}
	return responses, nil
}

// impact returns the errors that each shock causes, or nil for the identity.
func (v VAR) impact(shock Shock) (mat.Matrix, error) {
	switch shock {
	case Orthogonal:
		return v.root()
	case Generalised:
		var impact mat.Dense
		impact.Apply(func(_, j int, x float64) float64 { return x / math.Sqrt(v.Omega.At(j, j)) }, v.Omega)
		return &impact, nil
	case PermanentTransitory:
		shocks, err := svar.PermanentTransitory(v.ErrorCorrection)
		return shocks.Impact, err
	}
	return nil, nil
}

// root returns the lower Cholesky factor of Omega.
func (v VAR) root() (mat.Matrix, error) {
	var factor mat.Cholesky
	if !factor.Factorize(v.Omega) {
		return nil, ErrCovariance
	}
	return factor.RawU().T(), nil
}

// movingAverage returns Phi_0 = I and Phi_h = sum_j A_j Phi_{h-j} up to the horizon.
func (v VAR) movingAverage(horizon int) []*mat.Dense {
	p, _ := v.A[0].Dims()
	phi := make([]*mat.Dense, horizon+1)
	phi[0] = mat.NewDense(p, p, nil)
	for i := range p {
		phi[0].Set(i, i, 1)
	}
	var term mat.Dense
	for h := 1; h <= horizon; h++ {
		phi[h] = mat.NewDense(p, p, nil)
		for j, a := range v.A[:min(h, len(v.A))] {
			term.Mul(a, phi[h-1-j])
			phi[h].Add(phi[h], &term)
		}
	}
	return phi
}
