package estimators

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ErrOverflow is returned for a sample with a value that is not finite, or too
// large to be squared.
var ErrOverflow = errors.New("overflow: the sample has a value that is too large or not a number")

// collinear is the share of a column's length that must be left once the
// earlier columns are removed. Below it rounding leaves under four digits.
const collinear = 1e-12

// rounded is a generous bound on the relative error with which a level is stored.
const rounded = 4e-15

// checkFactor names the series that makes the factor of [z2 | dx | z1] singular.
func (m Model) checkFactor(l *mat.Dense) error {
	singular := func(name string) error {
		const causes = "is constant, repeats another series, or follows exactly from the other regressors"
		return fmt.Errorf("singular: %s %s", name, causes)
	}
	length, left := make([]float64, height(l)), make([]float64, height(l))
	for j := range length {
		length[j] = mat.Norm(l.RowView(j), 2)
		left[j] = math.Abs(l.At(j, j)) / length[j]
		if !(length[j] < 1e150) {
			return ErrOverflow
		}
	}
	dx, levels := m.ShortRun(), m.ShortRun()+m.P()
	lost := slices.IndexFunc(left, func(share float64) bool { return !(share > collinear) })
	if lost < 0 || lost >= levels {
		// The differences of a series far from zero carry the rounding of its
		// levels, which would pass for the variation that sets x + 1e6 apart from x.
		least := slices.Min(left[len(m.PhiNames()):levels])
		for j, name := range m.Variables {
			if least < rounded*length[levels+j]/length[dx+j] {
				return singular(name)
			}
		}
	}
	if lost >= 0 {
		return singular(m.columnName(lost))
	}
	return nil
}
