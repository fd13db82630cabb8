package system

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/regress"
)

// ErrNormalization occurs when the cointegrating space holds no vector, or more
// than one, of the form that the normalisation asks for.
var ErrNormalization = errors.New("beta cannot be normalised on the first variables")

// normalForm identifies beta: it has a form for each cointegrating vector.
// Without restrictions the first r rows of beta are the identity. With them,
// the first rows that the restrictions leave free take their place.
type normalForm []vectorForm

// vectorForm is beta_i = fixed + sum_j beta_i[free[j].row] free[j].vector.
type vectorForm struct {
	fixed []float64
	free  []pivot
}

// pivot is a vector of an echelon basis: 1 in its row, where the others are 0.
type pivot struct {
	row    int
	vector []float64
}

func newNormalForm(q int, r estimators.Restriction) normalForm {
	var form normalForm
	if r.Vectors != nil {
		for _, h := range r.Vectors {
			basis := echelon(h)
			form = append(form, vectorForm{basis[0].vector, basis[1:]})
		}
		return form
	}
	basis := echelon(estimators.Identity(q))
	switch {
	case r.Beta != nil:
		basis = echelon(r.Beta)
	case r.Known != nil:
		for i, known := range echelon(r.Known) {
			form = append(form, vectorForm{fixed: mat.Col(nil, i, r.Known)})
			basis = slices.DeleteFunc(basis, func(b pivot) bool { return b.row == known.row })
		}
	}
	n := r.Rank - len(form)
	for _, b := range basis[:n] {
		form = append(form, vectorForm{b.vector, basis[n:]})
	}
	return form
}

// echelon returns the basis of the span of h whose pivots come in the earliest rows.
func echelon(h mat.Matrix) []pivot {
	rows, cols := h.Dims()
	rest := make([][]float64, cols)
	for j := range rest {
		rest[j] = mat.Col(nil, j, h)
		// An orthonormal basis has rounding errors in place of its zeros.
		noise := 1e-14 * floats.Norm(rest[j], math.Inf(1))
		for i, x := range rest[j] {
			if math.Abs(x) < noise {
				rest[j][i] = 0
			}
		}
	}
	var basis []pivot
	for row := 0; row < rows && len(rest) > 0; row++ {
		best := 0
		for j := range rest {
			if math.Abs(rest[j][row]) > math.Abs(rest[best][row]) {
				best = j
			}
		}
		next, scale := pivot{row, rest[best]}, rest[best][row]
		if scale == 0 {
			continue
		}
		for i := range next.vector {
			next.vector[i] /= scale
		}
		rest = slices.Delete(rest, best, best+1)
		for _, v := range rest {
			next.eliminate(v)
		}
		for _, b := range basis {
			next.eliminate(b.vector)
		}
		basis = append(basis, next)
	}
	return basis
}

// eliminate makes v zero in the pivot's row, and wherever else it cancels.
func (b pivot) eliminate(v []float64) {
	along := v[b.row]
	for i, before := range v {
		v[i] -= along * b.vector[i]
		if math.Abs(v[i]) < 1e-12*math.Abs(before) {
			v[i] = 0
		}
	}
}

// isFree reports whether an element of the vector is estimated.
func (v vectorForm) isFree(row int) bool {
	return slices.ContainsFunc(v.free, func(b pivot) bool { return b.vector[row] != 0 })
}

// at returns the vector whose free elements are phi.
func (v vectorForm) at(phi []float64) []float64 {
	vector := slices.Clone(v.fixed)
	for j, b := range v.free {
		floats.AddScaled(vector, phi[j], b.vector)
	}
	return vector
}

// fixedRows returns the first independent rows of beta that no estimate changes.
func (f normalForm) fixedRows() []int {
	if len(f) == 0 {
		return nil
	}
	known := mat.NewDense(len(f[0].fixed), len(f), nil)
	for row := range f[0].fixed {
		if !slices.ContainsFunc(f, func(v vectorForm) bool { return v.isFree(row) }) {
			for i, v := range f {
				known.Set(row, i, v.fixed[row])
			}
		}
	}
	var rows []int
	for _, b := range echelon(known) {
		rows = append(rows, b.row)
	}
	return rows
}

// rotate returns the vectors of the normal form that lie in the span of beta.
// Each row is weighted by the scale of its series, so that units decide nothing.
func (f normalForm) rotate(beta *mat.Dense, scale []float64) (*mat.Dense, error) {
	q, r := beta.Dims()
	normal := mat.NewDense(q, r, nil)
	var y, x regress.Columns
	var ls regress.LeastSquares
	for i, v := range f {
		// Solve for the combination whose part beyond the free directions is the
		// fixed one. The spare last row lets a square system pass for a regression.
		floats.MulTo(y.Reset(0, q+1).Add()[:q], v.fixed, scale)
		x.Reset(0, q+1)
		for j := range r {
			column := mat.Col(x.Add()[:q], j, beta)
			for _, b := range v.free {
				floats.AddScaled(column, -beta.At(b.row, j), b.vector)
			}
			floats.Mul(column, scale)
		}
		if ls.Fit(&y, &x) != nil || ls.SumOfSquares(0) > 1e-14*regress.Dot(y.Col(0), y.Col(0)) {
			return nil, ErrNormalization
		}
		phi := make([]float64, len(v.free))
		for j, b := range v.free {
			phi[j] = mat.Dot(beta.RowView(b.row), ls.Coefficients().ColView(0))
		}
		normal.SetCol(i, v.at(phi))
	}
	return normal, nil
}

// directions returns the R of vec beta = vec fixed + R phi, or nil if beta is known.
func (f normalForm) directions() *mat.Dense {
	q, n := len(f[0].fixed), 0
	for _, v := range f {
		n += len(v.free)
	}
	if n == 0 {
		return nil
	}
	directions := mat.NewDense(q*len(f), n, nil)
	n = 0
	for i, v := range f {
		for _, b := range v.free {
			for row, x := range b.vector {
				directions.Set(i*q+row, n, x)
			}
			n++
		}
	}
	return directions
}

// at returns the beta whose free elements, vector after vector, are phi.
func (f normalForm) at(phi []float64) *mat.Dense {
	beta := mat.NewDense(len(f[0].fixed), len(f), nil)
	for i, v := range f {
		beta.SetCol(i, v.at(phi))
		phi = phi[len(v.free):]
	}
	return beta
}

// fixed returns beta with zeros for its free elements.
func (f normalForm) fixed() *mat.Dense { return f.at(make([]float64, len(f)*len(f[0].fixed))) }
