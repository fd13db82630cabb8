package dgp

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
)

// Equations is a process as text: NAME = EXPRESSION on each line, run from top
// to bottom in each period. A line without a left side continues the one
// before, and # starts a comment.
type Equations string

// maxSteps bounds the work of evaluating all equations of a process.
const maxSteps = 1_000_000

// system is the law of a set of equations.
type system struct {
	names []string
	right []formula.Value
	index map[string]int
	// shown names the leading variables that can be observed.
	shown []string
	// order lists the variables in the order of their equations, and after bind
	// only those that the observed ones depend on.
	order []int
	// deepest is each variable's longest lag, after bind.
	deepest []int
	// twin has the same means and covariances, and is linear where this is not.
	twin *system
	// supply, if set, gives the places of variables whose values come from data, and not from their equations.
	supply func(*compiler) map[string]lanes.Matrix
}

var wording = formula.Wording{Line: "an equation", Lines: "equations", Key: "equations"}

// Mentions lists the names in the equations, as far as they can be read.
func (e *Equations) Mentions() (names []string) {
	if e == nil {
		return nil
	}
	lines, _ := wording.Split(string(*e))
	for _, line := range lines {
		expression, err := wording.Parse(line)
		if err == nil {
			names = append(names, expression.Names()...)
		}
	}
	return names
}

func (e *Equations) build(parameters formula.Parameters) (law, error) {
	return e.system(parameters, nil)
}

// system reads the equations. The variables named in first get the lowest numbers.
func (e Equations) system(parameters formula.Parameters, first []string) (*system, error) {
	lines, err := wording.Split(string(e))
	s := &system{names: slices.Clone(first), index: map[string]int{}}
	position, errNames := s.name(lines, parameters)
	mistakes := []error{err, errNames}

	budget := formula.Budget(maxSteps)
	scope := formula.Scope{Parameters: parameters, Draws: true, Budget: &budget}
	scope.Variables = append(slices.Clone(s.names), "t")
	for i, line := range lines {
		scope.Use = func(name string, lag int) error {
			switch {
			case name == "t" && lag > 0:
				return fmt.Errorf("time has no lags; write (t - %d)", lag)
			case name != "t" && lag == 0 && position[name] >= i:
				return fmt.Errorf("%s is used before it is defined; "+
					"move its equation up, or write %[1]s[-1] for its last value", name)
			}
			return nil
		}
		right, err := evaluate(line, scope)
		mistakes = append(mistakes, err)
		if budget < 0 {
			break
		}
		variable, isVariable := s.index[line.Left]
		if isVariable {
			s.right[variable], s.order = right, append(s.order, variable)
		}
	}
	return s, errors.Join(mistakes...)
}

// name adds the variables that the lines define, and returns the position of each one's equation.
func (s *system) name(lines []formula.Line, parameters formula.Parameters) (map[string]int, error) {
	var mistakes []error
	position, first := map[string]int{}, slices.Clone(s.names)
	for i, line := range lines {
		name, isTimed := strings.CutSuffix(line.Left, "[t]")
		if isTimed {
			mistakes = append(mistakes, line.Wrong("the current value is written %s, and its lag %[1]s[-1]", name))
			lines[i].Left = name
		}
		err := formula.CheckName(name)
		earlier, isRepeated := position[name]
		switch {
		case err != nil:
		case isRepeated:
			err = fmt.Errorf("%s is already defined, by equation %d", name, earlier+1)
		case name == "t" || name == "trend" || name == "constant":
			err = fmt.Errorf("%s is reserved for time and the deterministic terms; choose another name", name)
		case parameters.Has(name):
			err = fmt.Errorf("%s is a parameter; choose another name for the variable", name)
		}
		if err != nil {
			mistakes = append(mistakes, line.Wrong("%v", err))
			continue
		}
		position[name] = i
		if !slices.Contains(first, name) {
			s.names = append(s.names, name)
		}
	}
	for i, name := range s.names {
		s.index[name] = i
	}
	s.shown, s.right = s.names, make([]formula.Value, len(s.names))
	return position, errors.Join(mistakes...)
}

func evaluate(line formula.Line, scope formula.Scope) (formula.Value, error) {
	expression, err := wording.Parse(line)
	if err != nil {
		return formula.Value{}, err
	}
	v, err := expression.Evaluate(scope)
	if err == nil && v.Kind != formula.Number && v.Kind != formula.Truth && v.Kind != formula.Symbolic {
		return v, line.WrongValue("%s must be a number, not %s", line.Left, v.Kind)
	}
	return v, err
}

func (s *system) variables() []string { return s.shown }

func (s *system) bind(observed []int) (lagged []int, depth int) {
	if s.twin != nil {
		s.twin.bind(observed)
	}
	s.deepest = make([]int, len(s.names))
	needed := make([]bool, len(s.names))
	var need func(variable int)
	need = func(variable int) {
		if needed[variable] {
			return
		}
		needed[variable] = true
		s.right[variable].Walk(func(t *formula.Term) {
			other, isVariable := s.index[t.Name]
			if isVariable {
				s.deepest[other] = max(s.deepest[other], t.Lag)
				need(other)
			}
		})
	}
	for _, variable := range observed {
		need(variable)
	}
	s.order = slices.DeleteFunc(s.order, func(variable int) bool { return !needed[variable] })
	for _, variable := range s.order {
		if s.deepest[variable] > 0 && !slices.Contains(observed, variable) {
			lagged = append(lagged, variable)
		}
	}
	return lagged, slices.Max(s.deepest)
}
