package main

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// curve has the logarithms of a distribution's quantiles, with their standard errors.
type curve struct{ logs, se []float64 }

func (c curve) quantiles() []float64 {
	x := make([]float64, len(c.logs))
	for i := range x {
		x[i] = math.Exp(c.logs[i])
	}
	return x
}

// extrapolate takes the quantiles at T, 2T and 4T to their limit. A quadratic in
// 1/T through their logarithms gives
//
//	log x = log x(T)/3 - 2 log x(2T) + 8 log x(4T)/3.
//
// Those weights would magnify the noise in each quantile, so the step from x(4T)
// to the limit is replaced by its fit on a quadratic in the normal score.
func extrapolate(probabilities []float64, sizes [3][]float64, replications float64) curve {
	n := len(probabilities)
	c, scores, steps := curve{make([]float64, n), make([]float64, n)}, make([]float64, n), make([]float64, n)
	for i, p := range probabilities {
		scores[i], c.logs[i] = distuv.UnitNormal.Quantile(p), math.Log(sizes[2][i])
		steps[i] = math.Log(sizes[0][i])/3 - 2*math.Log(sizes[1][i]) + 5*c.logs[i]/3
	}
	for i, p := range probabilities {
		// The density comes from the neighbouring quantiles.
		below, above := max(i-1, 0), min(i+1, n-1)
		slope := (c.logs[above] - c.logs[below]) / (scores[above] - scores[below])
		c.se[i] = math.Sqrt(p*(1-p)/replications) * slope / distuv.UnitNormal.Prob(scores[i])
	}
	for i, step := range fitPolynomial(2, scores, steps, c.se) {
		c.logs[i] += step
	}
	return c
}

// From smoothFrom common trends on, each log quantile is a polynomial of smoothDegree in log n.
const smoothFrom, smoothDegree = 4, 4

// smooth fits the curves of n = 1, 2, ... across n, in place. It returns the mean
// squared residual in standard errors. Those leave out the noise of the
// extrapolation, so it is 2 or 3; if it grows with the replications, the degree is too low.
func smooth(curves []curve) float64 {
	curves = curves[min(smoothFrom-1, len(curves)):]
	freedom := len(curves) - smoothDegree - 1
	if freedom < 1 {
		return math.NaN()
	}
	var squares float64
	for k := range curves[0].logs {
		var logN, logs, se []float64
		for i, c := range curves {
			logN, logs, se = append(logN, math.Log(float64(i+smoothFrom))), append(logs, c.logs[k]), append(se, c.se[k])
		}
		for i, fitted := range fitPolynomial(smoothDegree, logN, logs, se) {
			curves[i].logs[k] = fitted
			residual := (logs[i] - fitted) / se[i]
			squares += residual * residual
		}
	}
	return squares / float64(freedom*len(curves[0].logs))
}

// fitPolynomial returns the fitted values of weighted least squares. The x are distinct.
func fitPolynomial(degree int, x, y, se []float64) []float64 {
	powers, weighted := mat.NewDense(len(x), degree+1, nil), mat.NewVecDense(len(x), nil)
	powers.Apply(func(i, j int, _ float64) float64 { return math.Pow(x[i], float64(j)) / se[i] }, powers)
	weighted.DivElemVec(mat.NewVecDense(len(y), y), mat.NewVecDense(len(se), se))
	var coefficients, fitted mat.VecDense
	if err := coefficients.SolveVec(powers, weighted); err != nil {
		panic(err)
	}
	fitted.MulVec(powers, &coefficients)
	fitted.MulElemVec(&fitted, mat.NewVecDense(len(se), se))
	return fitted.RawVector().Data
}
