package identify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Space is the span of some independent columns, held both as given and
// exactly. It is immutable.
type Space struct {
	given [][]float64
	exact []vector
}

// NewSpace returns the span of the columns of h. A column that depends on
// earlier ones is left out.
func NewSpace(h *mat.Dense) (Space, error) {
	if h == nil || h.IsEmpty() {
		return Space{}, errors.New("it has no vectors")
	}
	q, columns := h.Dims()
	var all Space
	for j := range columns {
		given, exact := mat.Col(nil, j, h), make(vector, q)
		for i, x := range given {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				return Space{}, fmt.Errorf("coefficient %d of its vector %d is %v", i+1, j+1, x)
			}
			exact[i] = residue(x)
		}
		all.given, all.exact = append(all.given, given), append(all.exact, exact)
	}
	span := Span(all)
	if span.Dim() == 0 {
		return Space{}, errors.New("all its vectors are zero")
	}
	return span, nil
}

// Span returns the sum of one or more spaces with the same number of rows.
func Span(spaces ...Space) Space {
	var sum Space
	basis := newEchelon(spaces[0].rows(), spaces[0].rows())
	for _, s := range spaces {
		for j, v := range s.exact {
			if basis.add(v) {
				sum.given, sum.exact = append(sum.given, s.given[j]), append(sum.exact, v)
			}
		}
	}
	return sum
}

// whole returns the space of a free vector.
func whole(q int) Space {
	s := Space{make([][]float64, q), make([]vector, q)}
	for j := range q {
		s.given[j], s.exact[j] = make([]float64, q), make(vector, q)
		s.given[j][j], s.exact[j][j] = 1, 1
	}
	return s
}

// Dim returns the number of independent columns.
func (s Space) Dim() int { return len(s.exact) }

func (s Space) rows() int { return len(s.exact[0]) }

// Contains reports whether t is a subspace of s.
func (s Space) Contains(t Space) bool {
	basis := newEchelon(s.rows(), s.rows())
	basis.addAll(s.exact)
	return !slices.ContainsFunc(t.exact, basis.add)
}

// Matrix returns the independent columns as they were given.
func (s Space) Matrix() *mat.Dense {
	h := mat.NewDense(s.rows(), s.Dim(), nil)
	for j, column := range s.given {
		h.SetCol(j, column)
	}
	return h
}

func (s Space) without(column int) Space {
	return Space{
		slices.Delete(slices.Clone(s.given), column, column+1),
		slices.Delete(slices.Clone(s.exact), column, column+1),
	}
}
