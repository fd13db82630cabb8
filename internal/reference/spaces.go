package reference

import (
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Spaces expands a shorthand for restrictions on vectors of q coefficients. A
// digit is a unit vector, f and g are the first and second theory vector, and a
// bar starts the next space: "f3|34" is [f e3], [e3 e4].
func Spaces(q int, shorthand string, theory ...[]float64) []*mat.Dense {
	var spaces []*mat.Dense
	for columns := range strings.SplitSeq(shorthand, "|") {
		h := mat.NewDense(q, len(columns), nil)
		for j, c := range columns {
			if c >= 'f' {
				h.SetCol(j, theory[c-'f'])
			} else {
				h.Set(int(c-'1'), j, 1)
			}
		}
		spaces = append(spaces, h)
	}
	return spaces
}
