package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Vector is a list of numbers, or a sum such as x1 + x5 + 0.01*trend.
type Vector struct {
	Numbers []float64          `json:"numbers,omitempty"`
	Sum     map[string]float64 `json:"sum,omitempty"`
}

// ParseSum reads a vector that is written as a sum. Every name that is not a
// parameter is taken for a variable, and so are trend and constant. A name
// that is not a plain word goes in quotes.
func ParseSum(text string, parameters Parameters, budget *Budget) (Vector, error) {
	e, err := Parse(text)
	if err != nil {
		return Vector{}, err
	}
	scope := Scope{Parameters: parameters, Budget: budget, Variables: []string{"trend", "constant"}}
	scope.Variables = append(scope.Variables, unquoteNames(&e.root)...)
	scope.Variables = append(scope.Variables, slices.DeleteFunc(e.Names(), parameters.Has)...)
	v, err := e.Evaluate(scope)
	if err != nil {
		return Vector{}, err
	}
	sum, plain := map[string]float64{}, true
	err = v.Linear(func(*Term) bool { return false }, func(weight float64, t *Term) {
		plain = plain && t != nil && t.Lag == 0
		if plain {
			sum[t.Name] += weight
		}
	})
	if err != nil || !plain {
		return Vector{}, errors.New("a vector is a list of numbers, or a sum of multiples of variables " +
			"such as x1 - 0.5*x2 + 0.01*trend; the restricted constant is called constant")
	}
	return Vector{Sum: sum}, nil
}

// unquoteNames turns the texts in a sum into names, and lists them.
func unquoteNames(node *ast.Node) []string {
	switch n := (*node).(type) {
	case *ast.StringNode:
		ast.Patch(node, &ast.IdentifierNode{Value: n.Value})
		return []string{n.Value}
	case *ast.UnaryNode:
		return unquoteNames(&n.Node)
	case *ast.BinaryNode:
		if strings.Contains("+-*/", n.Operator) {
			return append(unquoteNames(&n.Left), unquoteNames(&n.Right)...)
		}
	}
	return nil
}

// Over returns the vector's coefficient for each name. Letter case matters
// only between names that differ in nothing else.
func (v Vector) Over(names []string) ([]float64, error) {
	if v.Sum == nil {
		if len(v.Numbers) != len(names) {
			const cause = "the vector has %d numbers and needs %d, for %s"
			return nil, fmt.Errorf(cause, len(v.Numbers), len(names), strings.Join(names, ", "))
		}
		return v.Numbers, nil
	}
	coefficients := make([]float64, len(names))
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(v.Sum)) {
		i := slices.Index(names, name)
		if i < 0 {
			i = slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
		}
		switch {
		case i >= 0:
			coefficients[i] += v.Sum[name]
		case name == "trend" || name == "constant":
			const cause = "%s can only stand in a cointegrating vector, and only in a model with a restricted-%[1]s"
			mistakes = append(mistakes, fmt.Errorf(cause, name))
		default:
			mistakes = append(mistakes, setting.Unknown("variable", name, names))
		}
	}
	return coefficients, errors.Join(mistakes...)
}

// Space is a list of vectors that span it.
type Space []Vector

// Columns returns the vectors side by side, with a row for each name, or nil if there are none.
func (s Space) Columns(names []string) (*mat.Dense, error) {
	if len(s) == 0 {
		return nil, nil
	}
	columns := mat.NewDense(len(names), len(s), nil)
	var mistakes []error
	for j, v := range s {
		column, err := v.Over(names)
		if err != nil {
			mistakes = append(mistakes, setting.At(strconv.Itoa(j), err))
			continue
		}
		columns.SetCol(j, column)
	}
	return columns, errors.Join(mistakes...)
}

// Basis is Columns for vectors that must be linearly independent.
func (s Space) Basis(names []string) (*mat.Dense, error) {
	columns, err := s.Columns(names)
	if err != nil || columns == nil {
		return nil, err
	}
	for j := range s {
		if j >= len(names) || !independent(columns.Slice(0, len(names), 0, j+1)) {
			return nil, setting.Wrong(strconv.Itoa(j), "the vector is zero, or a combination of those before it")
		}
	}
	return columns, nil
}

// independent scales rows and columns first, so that units decide nothing.
func independent(a mat.Matrix) bool {
	b := mat.DenseCopyOf(a)
	for range 2 {
		for i := range b.RawMatrix().Rows {
			row, size := b.RawRowView(i), mat.Norm(b.RowView(i), 2)
			for j := 0; j < len(row) && size > 0; j++ {
				row[j] /= size
			}
		}
		b = mat.DenseCopyOf(b.T())
	}
	var svd mat.SVD
	return mat.Norm(b, 1) < 1e300 && svd.Factorize(b, mat.SVDNone) && svd.Rank(1e-11) == b.RawMatrix().Cols
}
