package diagnostics

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// centred returns the residuals less their means, with their covariance.
func (r *Regression) centred() (*regress.Columns, *mat.SymDense, error) {
	if err := r.ls.Fit(&r.e, r.right.Reset(0, r.Periods).Polynomial(1)); err != nil {
		return nil, nil, err
	}
	return r.ls.Residuals(), r.ls.Covariance(r.Periods), nil
}

// standardised returns the centred residuals over their Cholesky factor, with a row for each equation.
func (r *Regression) standardised() (*mat.Dense, error) {
	e, covariance, err := r.centred()
	if err != nil {
		return nil, err
	}
	root, err := regress.NewRoot(covariance)
	if err != nil {
		return nil, err
	}
	return root.Whiten(e.T()), nil
}

// shapeOf returns the third and fourth moments.
func shapeOf(x []float64) (skewness, kurtosis float64) {
	for _, v := range x {
		skewness += v * v * v
		kurtosis += v * v * v * v
	}
	return skewness / float64(len(x)), kurtosis / float64(len(x))
}

// JarqueBera is T sum (skewness^2/6 + (kurtosis - 3)^2/24) over the residuals, once they
// are divided by their Cholesky factor. It depends on their order. Its limit is chi-squared(2n).
func (r *Regression) JarqueBera() (statistic float64, err error) {
	u, err := r.standardised()
	if err != nil {
		return 0, err
	}
	for i := range r.Equations {
		skewness, kurtosis := shapeOf(u.RawRowView(i))
		statistic += float64(r.Periods) * (skewness*skewness/6 + (kurtosis-3)*(kurtosis-3)/24)
	}
	return statistic, nil
}

// DoornikHansenPeriods is the least T for which DoornikHansen is defined.
const DoornikHansenPeriods = 8

// DoornikHansen is the test of Doornik and Hansen (2008), which is near its limit,
// chi-squared(2n), in short samples. It does not depend on the order of the variables.
func (r *Regression) DoornikHansen() (statistic float64, err error) {
	e, covariance, err := r.centred()
	if err != nil {
		return 0, err
	}
	scales := mat.NewDiagDense(r.Equations, nil)
	for i := range r.Equations {
		scales.SetDiag(i, 1/math.Sqrt(covariance.At(i, i)))
	}
	correlation := estimators.Product(scales, covariance, scales)
	inverseRoot, err := symmetricPower(mat.NewSymDense(r.Equations, correlation.RawMatrix().Data), -0.5)
	if err != nil {
		return 0, err
	}
	u := estimators.Product(inverseRoot, scales, mat.DenseCopyOf(e.T()))
	for i := range r.Equations {
		z1, z2 := normalScores(u.RawRowView(i))
		statistic += z1*z1 + z2*z2
	}
	return statistic, nil
}

// normalScores transforms the skewness as D'Agostino (1970) does, and the kurtosis
// from a gamma distribution by the cube root.
func normalScores(x []float64) (z1, z2 float64) {
	a, b := shapeOf(x)
	T := float64(len(x))
	f := T*T + 27*T - 70
	g := math.Sqrt(6*f*(T+1)*(T+3)/((T-2)*(T+5)*(T+7)*(T+9))-2) - 1
	z1 = math.Asinh(a*math.Sqrt((g-1)*(T+1)*(T+3)/(12*(T-2)))) / math.Sqrt(math.Log(g)/2)

	c := (T + 5) * (T + 7) / (6 * (T - 3) * (T + 1) * (T*T + 15*T - 4))
	shape := c * ((T-2)*f + a*a*(T-7)*(T*T+2*T-5))
	chi := c * (b - 1 - a*a) * (T*T*T + 37*T*T + 11*T - 313)
	return z1, (math.Cbrt(chi/(2*shape)) - 1 + 1/(9*shape)) * math.Sqrt(9*shape)
}

// MardiaSkewness is T b1/6, where b1 sums the squared third moments of the standardised
// residuals (Mardia 1970). Its limit is chi-squared(n (n + 1)(n + 2)/6).
func (r *Regression) MardiaSkewness() (float64, error) {
	u, err := r.standardised()
	if err != nil {
		return 0, err
	}
	var sum float64
	var weighted mat.Dense
	for i := range r.Equations {
		weighted.Apply(func(_, t int, x float64) float64 { return x * u.At(i, t) }, u)
		sum += sumOfSquares(estimators.Product(&weighted, u.T()))
	}
	return sum / float64(6*r.Periods), nil
}

// MardiaKurtosis is (b2 - n (n + 2))/sqrt(8 n (n + 2)/T), where b2 is the mean fourth
// power of the standardised residuals' length. Its limit is standard normal.
func (r *Regression) MardiaKurtosis() (float64, error) {
	u, err := r.standardised()
	if err != nil {
		return 0, err
	}
	T, expected := float64(r.Periods), float64(r.Equations*(r.Equations+2))
	var b2 float64
	row := make([]float64, r.Equations)
	for t := range r.Periods {
		square := regress.Dot(mat.Col(row, t, u), row)
		b2 += square * square / T
	}
	return (b2 - expected) / math.Sqrt(8*expected/T), nil
}
