package system

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// matrix is a group of coefficients, spelled as their names begin.
type matrix string

const (
	beta   matrix = "beta"
	alpha  matrix = "alpha"
	pi     matrix = "pi"
	gamma  matrix = "gamma"
	phi    matrix = "phi"
	levels matrix = "a"
)

// Coefficient is one number of the model. Its name gives the matrix, with the
// number of the relation or lag, then the equation, then the regressor:
//
//	beta1.x2  alpha1.x2  pi.x1.x2  gamma1.x1.x2  phi.x1.constant  a1.x1.x2
//
// The last belongs to the VAR in levels.
type Coefficient struct {
	Name             string
	matrix           matrix
	lag, row, column int
}

func (m *Method) listCoefficients() []Coefficient {
	var all []Coefficient
	vectors := func(of matrix, rows []string) {
		for i, v := range m.vectors {
			for row, name := range rows {
				if of == alpha || v.isFree(row) {
					name := fmt.Sprintf("%s%d.%s", of, i+1, name)
					all = append(all, Coefficient{Name: name, matrix: of, row: row, column: i})
				}
			}
		}
	}
	table := func(of matrix, lag int, regressors []string) {
		prefix := string(of)
		if lag > 0 {
			prefix += fmt.Sprint(lag)
		}
		for row, equation := range m.Model.Variables {
			for column, regressor := range regressors {
				name := prefix + "." + equation + "." + regressor
				all = append(all, Coefficient{Name: name, matrix: of, lag: lag, row: row, column: column})
			}
		}
	}
	vectors(beta, m.Model.BetaNames())
	vectors(alpha, m.Model.Variables)
	if m.relations() > 0 {
		table(pi, 0, m.Model.BetaNames())
	}
	for lag := 1; lag < m.Model.Lags; lag++ {
		table(gamma, lag, m.Model.Variables)
	}
	table(phi, 0, m.Model.PhiNames())
	for lag := 1; lag <= m.Model.Lags && m.relations()+m.Model.Lags > 1; lag++ {
		table(levels, lag, m.Model.Variables)
	}
	return all
}

// Coefficients returns those that the names select, or all without names. A
// name may stop early: gamma, gamma1 and gamma1.x1 each select a group. The
// elements of beta that the normalisation fixes are no coefficients.
func (m *Method) Coefficients(names ...string) ([]Coefficient, error) {
	if len(names) == 0 {
		return m.coefficients, nil
	}
	var chosen []Coefficient
	for _, name := range names {
		found := false
		for _, c := range m.coefficients {
			if name != string(c.matrix) && !strings.HasPrefix(c.Name+".", name+".") {
				continue
			}
			found = true
			if !slices.Contains(chosen, c) {
				chosen = append(chosen, c)
			}
		}
		if !found {
			return nil, fmt.Errorf("%s estimates no %q in this model; it has %s", m.Estimator, name, m.examples())
		}
	}
	return chosen, nil
}

// Leading names the groups of most interest: beta and alpha, or else pi, as far
// as the model has them. For a model with neither it names none.
func (m *Method) Leading() (names []string) {
	for _, c := range m.coefficients {
		leads := c.matrix == beta || c.matrix == alpha || c.matrix == pi && !m.Estimator.HasRank()
		if leads && !slices.Contains(names, string(c.matrix)) {
			names = append(names, string(c.matrix))
		}
	}
	return names
}

// examples names the first coefficient of each matrix.
func (m *Method) examples() string {
	var names []string
	for i, c := range m.coefficients {
		if i == 0 || c.matrix != m.coefficients[i-1].matrix {
			names = append(names, c.Name)
		}
	}
	if names == nil {
		return "no coefficients"
	}
	return strings.Join(names, ", ") + " and the like"
}

// weights returns the w for which a coefficient outside beta is w'Theta[row] + offset.
func (m *Method) weights(c Coefficient, b *mat.Dense) *mat.VecDense {
	w := make([]float64, m.regressors())
	lagged := func(lag int, weight float64) {
		if lag >= 1 && lag < m.Model.Lags {
			w[len(w)-(m.Model.Lags-lag)*m.Model.P()+c.column] = weight
		}
	}
	switch c.matrix {
	case alpha:
		w[c.column] = 1
	case phi:
		w[m.relations()+c.column] = 1
	case gamma:
		lagged(c.lag, 1)
	case levels:
		lagged(c.lag, 1)
		lagged(c.lag-1, -1)
	}
	if b != nil && (c.matrix == pi || c.matrix == levels && c.lag == 1) {
		copy(w, b.RawRowView(c.column))
	}
	return mat.NewVecDense(len(w), w)
}

func (c Coefficient) offset() float64 {
	if c.matrix == levels && c.lag == 1 && c.row == c.column {
		return 1
	}
	return 0
}

// Read returns the estimate of a coefficient and its standard error, which is 0
// if the restrictions fix it. Under the Minnesota prior they are the posterior
// mean and standard deviation.
func (m *Method) Read(res *Result, c Coefficient) (estimate, se float64) {
	if c.matrix == beta {
		return res.Beta.At(c.row, c.column), res.betaSE.At(c.row, c.column)
	}
	w := m.weights(c, res.Beta)
	return mat.Dot(res.theta.RowView(c.row), w) + c.offset(), math.Sqrt(max(res.covariance(c.row, w, c.row, w), 0))
}
