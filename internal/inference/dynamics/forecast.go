package dynamics

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Continue runs the recursion on from the last k rows of history. Row h of
// input is what is added in period h+1: m_t for a forecast, m_t + e_t for a
// new sample. The result has a row for each row of input.
func (v VAR) Continue(history, input mat.Matrix) *mat.Dense {
	known, p := history.Dims()
	periods, _ := input.Dims()
	k := len(v.A)
	path := mat.NewDense(k+periods, p, nil)
	for t := range k {
		mat.Row(path.RawRowView(t), known-k+t, history)
	}
	for t := k; t < k+periods; t++ {
		now := mat.Row(path.RawRowView(t), t-k, input)
		for lag, a := range v.A {
			past := path.RawRowView(t - 1 - lag)
			for i := range now {
				for j, coefficient := range a.RawRowView(i) {
					now[i] += coefficient * past[j]
				}
			}
		}
	}
	return path.Slice(k, k+periods, 0, p).(*mat.Dense)
}

// Forecast has a row for each step ahead, from 1, and a column for each variable.
type Forecast struct {
	Mean *mat.Dense
	// SE leaves out the error in the coefficients, so it is too small in short samples.
	SE *mat.Dense
}

// Forecast predicts the periods after history. Row h of deterministic is m_t
// at h+1 steps ahead. The standard errors are the roots of the diagonal of
//
//	MSE(h) = sum_{i<h} Phi_i Omega Phi_i'
//
// (Lütkepohl 2005, equations 7.5.2 and 7.5.4).
func (v VAR) Forecast(history, deterministic mat.Matrix) Forecast {
	steps, p := deterministic.Dims()
	se := mat.NewDense(steps, p, nil)
	variance := make([]float64, p)
	for h, phi := range v.movingAverage(steps - 1) {
		for i := range p {
			variance[i] += mat.Inner(phi.RowView(i), v.Omega, phi.RowView(i))
			se.Set(h, i, math.Sqrt(variance[i]))
		}
	}
	return Forecast{Mean: v.Continue(history, deterministic), SE: se}
}
