package selection

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/formula"
)

// Beta estimates the vectors of a model that the last search chose. Each has 1
// as its first nonzero coefficient. The restricted vectors come first, and the
// free ones are identified by the zeros that identify.Repair gives them.
func (s *Searcher) Beta(c Choice) (*mat.Dense, error) {
	spaces, _, err := identify.Repair(s.catalog.Q, s.catalog.Rank, s.spacesOf(c.list))
	if err != nil {
		return nil, err
	}
	result := s.Solver.Maximize(s.problem, spaces)
	if math.IsInf(result.LR, 1) {
		return nil, errors.New("the switching algorithm found no vectors of full rank")
	}
	beta := mat.DenseCopyOf(result.Beta)
	beta.Apply(func(_, j int, x float64) float64 {
		if x == 0 {
			return 0 // and not -0
		}
		return x / cmp.Or(mat.Col(nil, j, result.Beta)...)
	}, beta)
	return beta, nil
}

// Spaces writes, for each restricted vector of a choice, the vectors that span
// its space as sums of the names of the rows of beta.
func (c *Catalog) Spaces(choice Choice, names []string) [][]string {
	spaces := make([][]string, len(choice.list))
	for i, candidate := range choice.list {
		members := indices(c.all[candidate].members)
		leadingRow := func(member int) int {
			return slices.IndexFunc(mat.Col(nil, member, c.vectors), func(x float64) bool { return x != 0 })
		}
		slices.SortStableFunc(members, func(a, b int) int { return leadingRow(a) - leadingRow(b) })
		for _, member := range members {
			spaces[i] = append(spaces[i], Sum(mat.Col(nil, member, c.vectors), names, -1))
		}
	}
	return spaces
}

// Hypothesis writes a choice as a study or vecm test takes it.
func (c *Catalog) Hypothesis(choice Choice, names []string) string {
	var spaces []string
	for _, space := range c.Spaces(choice, names) {
		for i, sum := range space {
			if strings.Contains(sum, `"`) {
				space[i] = "'" + strings.ReplaceAll(sum, "'", "''") + "'"
			}
		}
		spaces = append(spaces, "["+strings.Join(space, ", ")+"]")
	}
	return fmt.Sprintf("{vectors: [%s]}", strings.Join(spaces, ", "))
}

// Sum writes a vector as in x1 - 0.5*x2, to so many significant digits, or
// exactly if digits is -1.
func Sum(coefficients []float64, names []string, digits int) string {
	var sum strings.Builder
	for i, x := range coefficients {
		switch {
		case x == 0:
			continue
		case sum.Len() > 0 && x < 0:
			sum.WriteString(" - ")
		case sum.Len() > 0:
			sum.WriteString(" + ")
		case x < 0:
			sum.WriteString("-")
		}
		size := strconv.FormatFloat(math.Abs(x), 'g', digits, 64)
		if size != "1" {
			sum.WriteString(size + "*")
		}
		sum.WriteString(spell(names[i]))
	}
	return sum.String()
}

// spell puts a name in quotes unless both YAML and a sum take it bare for a name.
func spell(name string) string {
	if slices.Contains([]string{"null", "true", "false"}, strings.ToLower(name)) {
		return strconv.Quote(name)
	}
	budget := formula.Budget(1000)
	v, err := formula.ParseSum(name, formula.Values{}, &budget)
	if err == nil && v.Sum[name] == 1 {
		return name
	}
	return strconv.Quote(name)
}
