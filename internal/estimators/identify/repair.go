// Package identify decides, in exact arithmetic, what restrictions of the form
// beta_i = H_i phi_i mean: whether they identify the cointegrating vectors, how
// to make them do so, how many degrees of freedom they have, and whether two
// sets of them are nested or the same model (Omtzigt 2003, chapter 2).
//
// Throughout, beta is q x r. A list of m <= r spaces restricts the first m
// vectors and leaves the others free.
package identify

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// Repair makes restrictions generically identifying without changing the model
// that they describe, and returns them with the degrees of freedom of the
// likelihood ratio test,
//
//	df = sum_i (q - r + 1 - s_i),
//
// where s_i counts the columns of repaired space i. Space i is q x s_i and
// spans vector i. Each repaired space keeps some of the given columns.
//
// There are always r of them: a free vector starts from the identity matrix. It
// is an error if no beta of full rank satisfies the restrictions.
func Repair(q, r int, spaces []*mat.Dense) (identified []*mat.Dense, df int, err error) {
	model, err := NewModel(q, r, spaces)
	if err != nil {
		return nil, 0, err
	}
	for _, s := range model.spaces {
		identified = append(identified, s.Matrix())
	}
	return identified, model.DF(), nil
}

func readSpaces(q, r int, matrices []*mat.Dense) ([]Space, error) {
	if r < 1 || r > q {
		return nil, fmt.Errorf("restrictions on vectors of %d coefficients need a rank from 1 to %d, not %d", q, q, r)
	}
	if len(matrices) > r {
		return nil, fmt.Errorf("%d vectors are restricted, but the rank is %d", len(matrices), r)
	}
	spaces := make([]Space, len(matrices))
	for i, h := range matrices {
		s, err := NewSpace(h)
		if err != nil {
			return nil, fmt.Errorf("space %d: %w", i+1, err)
		}
		if s.rows() != q {
			const mismatch = "space %d: its vectors have %d coefficients, but a cointegrating vector has %d"
			return nil, fmt.Errorf(mismatch, i+1, s.rows(), q)
		}
		spaces[i] = s
	}
	return spaces, nil
}

// repair deletes one column at each failed rank condition until none fails.
// It starts again after each, since a deletion can break a condition of lower
// order.
func repair(q, r int, spaces []Space) ([]Space, error) {
	for len(spaces) < r {
		spaces = append(spaces, whole(q))
	}
	for {
		failed, found := firstFailure(spaces)
		if !found {
			return spaces, nil
		}
		if !failed.mend(spaces) {
			return nil, failed.impossible()
		}
	}
}

// A condition is Johansen's (1995) rank condition for one vector against c
// others,
//
//	rank [H_j, H_k for k in others] - s_j >= c.
type condition struct {
	vector int
	others []int
}

func (c condition) holds(spaces []Space, basis *echelon) bool {
	basis.truncate(0)
	basis.addAll(spaces[c.vector].exact)
	for _, k := range c.others {
		basis.addAll(spaces[k].exact)
	}
	return basis.rank()-spaces[c.vector].Dim() >= len(c.others)
}

// firstFailure scans by order, then by vector, then by the set of others.
func firstFailure(spaces []Space) (failed condition, found bool) {
	m := len(spaces)
	if m < 2 {
		return condition{}, false
	}
	basis := newEchelon(spaces[0].rows(), spaces[0].rows())
	for order := 1; order < m; order++ {
		others := make([]int, order)
		for j := range m {
			for sets := combin.NewCombinationGenerator(m, order); sets.Next(); {
				c := condition{j, sets.Combination(others)}
				if !slices.Contains(others, j) && !c.holds(spaces, basis) {
					return c, true
				}
			}
		}
	}
	return condition{}, false
}

// mend deletes the first column whose removal makes the condition hold. The
// other vectors can supply that direction, so the model stays the same.
func (c condition) mend(spaces []Space) bool {
	full := spaces[c.vector]
	if full.Dim() == 1 {
		return false
	}
	basis := newEchelon(full.rows(), full.rows())
	for column := range full.Dim() {
		spaces[c.vector] = full.without(column)
		if c.holds(spaces, basis) {
			return true
		}
	}
	return false
}

func (c condition) impossible() error {
	var numbers []string
	for _, i := range slices.Sorted(slices.Values(append(c.others, c.vector))) {
		numbers = append(numbers, strconv.Itoa(i+1))
	}
	last := len(numbers) - 1
	const noRoom = "no beta of full rank satisfies the restrictions: " +
		"their spaces leave no room for vectors %s and %s to be linearly independent"
	return fmt.Errorf(noRoom, strings.Join(numbers[:last], ", "), numbers[last])
}
