package svar

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrUnidentified occurs when the information matrix of the free parameters is singular.
var ErrUnidentified = errors.New("the structural parameters are not identified")

// Estimate is a fitted model B e = R u, in which the shocks u have the identity as covariance.
type Estimate struct {
	B, R *mat.Dense
	// SE has the standard errors of the free parameters.
	SE []float64
	// Statistic tests the over-identifying restrictions.
	Statistic float64
	// Unconverged is set if the fit was still improving at the limit of steps.
	Unconverged bool
}

// Impact returns B^-1 R, the effects of the shocks on the errors.
func (e Estimate) Impact() *mat.Dense { return estimators.Product(inverse(e.B), e.R) }

// direction is how B and R move with one free parameter.
type direction struct{ b, r *mat.Dense }

// moved returns the estimate after a step in each direction.
func (e Estimate) moved(directions []direction, steps []float64, length float64) Estimate {
	next := Estimate{B: mat.DenseCopyOf(e.B), R: mat.DenseCopyOf(e.R)}
	var change mat.Dense
	for j, d := range directions {
		change.Scale(length*steps[j], d.b)
		next.B.Add(next.B, &change)
		change.Scale(length*steps[j], d.r)
		next.R.Add(next.R, &change)
	}
	return next
}

// criterion gives a statistic at B and R, with the gradient of minus half of it
// and the information matrix. The statistic is infinite where it does not exist.
type criterion func(e Estimate) (statistic float64, score []float64, information mat.Matrix)

// minimize takes scoring steps, and halves each until the statistic falls.
func minimize(e Estimate, directions []direction, evaluate criterion) (Estimate, error) {
	const maxSteps, negligible, shortest = 500, 1e-12, 1e-10
	statistic, score, information := evaluate(e)
	if math.IsInf(statistic, 1) {
		return Estimate{}, ErrSingular
	}
	e.Statistic = statistic
	for count := 0; len(directions) > 0; count++ {
		root, err := regress.NewRoot(information)
		if err != nil {
			return Estimate{}, ErrUnidentified
		}
		covariance := root.Solve(estimators.Identity(len(score)))
		steps, length := make([]float64, len(score)), 1.0
		e.SE = make([]float64, len(score))
		for j := range score {
			steps[j] = regress.Dot(covariance.RawRowView(j), score)
			e.SE[j] = math.Sqrt(covariance.At(j, j))
		}
		expectedFall := regress.Dot(steps, score)
		if expectedFall < negligible || count == maxSteps {
			e.Unconverged = count == maxSteps
			break
		}
		for ; length > shortest; length /= 2 {
			next := e.moved(directions, steps, length)
			next.Statistic, score, information = evaluate(next)
			if next.Statistic < e.Statistic {
				e = next
				break
			}
		}
		if length <= shortest {
			// Rounding hides any smaller fall.
			e.Unconverged = expectedFall > 1e-6
			break
		}
	}
	e.Statistic = max(e.Statistic, 0)
	return e, nil
}

// likelihood is the criterion of the Gaussian likelihood, for a residual covariance
// S from T periods. With P = B^-1 R, C = P^-1 S P^-1' and G_j = R^-1 (dR_j - dB_j P),
//
//	LR = T (tr C - log det C - n),    score_j = T tr G_j (C - I),    information_jk = T tr G_j (G_k + G_k').
func likelihood(root regress.Root, periods int, directions []direction) criterion {
	n, _ := root.Dims()
	T := float64(periods)
	return func(e Estimate) (float64, []float64, mat.Matrix) {
		inverseB, inverseR := inverse(e.B), inverse(e.R)
		if inverseB == nil || inverseR == nil {
			return math.Inf(1), nil, nil
		}
		impact, half := estimators.Product(inverseB, e.R), estimators.Product(inverseR, e.B, root)
		logDet, _ := mat.LogDet(half)
		excess := estimators.Product(half, half.T())
		excess.Sub(excess, estimators.Identity(n))

		score := make([]float64, len(directions))
		symmetric := mat.NewDense(len(directions), n*n, nil)
		for j, d := range directions {
			g := estimators.Product(d.b, impact)
			g.Sub(d.r, g)
			g.Mul(inverseR, g)
			score[j] = T * regress.Dot(g.RawMatrix().Data, excess.RawMatrix().Data)
			mat.NewDense(n, n, symmetric.RawRowView(j)).Add(g, g.T())
		}
		var information mat.SymDense
		information.SymOuterK(T/2, symmetric)
		return T * (mat.Trace(excess) - 2*logDet), score, &information
	}
}

// inverse returns nil for a singular matrix. A large condition number may come from the units alone.
func inverse(a mat.Matrix) *mat.Dense {
	var inverse mat.Dense
	var condition mat.Condition
	if errors.As(inverse.Inverse(a), &condition) && !(condition < math.MaxFloat64) {
		return nil
	}
	return &inverse
}
