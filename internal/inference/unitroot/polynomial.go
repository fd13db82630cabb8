package unitroot

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrNoRoots occurs when the eigenvalues of an estimated matrix cannot be found.
var ErrNoRoots = errors.New("the eigenvalue iteration did not converge")

// polynomial holds the coefficients of 1, L, L², ... in the lag operator.
type polynomial []float64

// power returns Lⁿ.
func power(n int) polynomial {
	p := make(polynomial, n+1)
	p[n] = 1
	return p
}

// factor returns the lowest real polynomial with a unit root at the frequency.
func factor(frequency float64) polynomial {
	switch frequency {
	case 0:
		return polynomial{1, -1}
	case 0.5:
		return polynomial{1, 1}
	}
	return polynomial{1, -2 * math.Cos(2*math.Pi*frequency), 1}
}

func (p polynomial) degree() int { return len(p) - 1 }

func (p polynomial) times(q polynomial) polynomial {
	product := make(polynomial, len(p)+len(q)-1)
	for i, a := range p {
		for j, b := range q {
			product[i+j] += a * b
		}
	}
	return product
}

// over returns p / q, where q divides p and starts with 1.
func (p polynomial) over(q polynomial) polynomial {
	quotient := make(polynomial, len(p)-q.degree())
	for i := range quotient {
		quotient[i] = p[i]
		for j := 1; j <= min(i, q.degree()); j++ {
			quotient[i] -= q[j] * quotient[i-j]
		}
	}
	return quotient
}

func (p polynomial) at(z float64) float64 {
	var value float64
	for i := p.degree(); i >= 0; i-- {
		value = value*z + p[i]
	}
	return value
}

// apply appends p(L)y to columns whose window ends with y.
func (p polynomial) apply(c *regress.Columns, y []float64) {
	col := c.Add()
	first := len(y) - len(col)
	for lag, a := range p {
		if a == 0 {
			continue
		}
		for t, value := range y[first-lag : len(y)-lag] {
			col[t] += a * value
		}
	}
}

// inverseRoots returns the eigenvalues of the companion matrix of p, which starts with 1.
func (p polynomial) inverseRoots() ([]complex128, error) {
	n := p.degree()
	companion := mat.NewDense(n, n, nil)
	for j := range n {
		companion.Set(0, j, -p[j+1])
		if j > 0 {
			companion.Set(j, j-1, 1)
		}
	}
	return eigenvalues(companion)
}

func eigenvalues(a mat.Matrix) ([]complex128, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil, ErrNoRoots
	}
	return eigen.Values(nil), nil
}
