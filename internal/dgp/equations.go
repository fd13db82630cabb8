package dgp

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/setting"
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

// statement is one equation, with the place of its name and of its right side.
type statement struct {
	name, right                   string
	line, nameColumn, rightColumn int
}

var (
	leftSide = regexp.MustCompile(`^(\s*)([^=<>!?(]*?)\s*=($|[^=])`)
	// These explain a right side that cannot be parsed.
	secondEquation = regexp.MustCompile(`[\w)\];,] +\pL\w* *=[^=]`)
	swallowedKey   = regexp.MustCompile(`^[^?]*?\n *\w+: `)
)

func mistakeAt(line, column int, cause error) error {
	return &setting.Mistake{Line: line, Column: column, Cause: cause.Error()}
}

func (e Equations) statements() ([]statement, error) {
	var all []statement
	var mistakes []error
	for i, line := range strings.Split(string(e), "\n") {
		line, _, _ = strings.Cut(line, "#")
		switch m := leftSide.FindStringSubmatchIndex(line); {
		case m != nil:
			all = append(all, statement{line[m[4]:m[5]], line[m[6]:], i + 1, m[4] + 1, utf8.RuneCountInString(line[:m[6]]) + 1})
		case len(all) > 0 && len(all[len(all)-1].right) <= formula.MaxLength:
			all[len(all)-1].right += "\n" + line
		case len(all) == 0 && strings.TrimSpace(line) != "":
			mistakes = append(mistakes, mistakeAt(i+1, 1, errors.New("an equation has the form NAME = EXPRESSION")))
		}
		if len(all) > MaxEquations || len(mistakes) > MaxEquations {
			return nil, fmt.Errorf("there are more equations than the limit of %d", MaxEquations)
		}
	}
	if len(all) == 0 && mistakes == nil {
		return nil, errors.New("there are no equations")
	}
	return all, errors.Join(mistakes...)
}

// Mentions lists the names in the equations, as far as they can be read.
func (e *Equations) Mentions() (names []string) {
	if e == nil {
		return nil
	}
	statements, _ := e.statements()
	for _, s := range statements {
		if expression, err := formula.Parse(s.right); err == nil {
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
	statements, err := e.statements()
	mistakes := []error{err}
	s := &system{names: slices.Clone(first), index: map[string]int{}}
	position := map[string]int{}
	for i, st := range statements {
		if name, timed := strings.CutSuffix(st.name, "[t]"); timed {
			mistakes = append(mistakes, mistakeAt(st.line, st.nameColumn, fmt.Errorf("the current value is written %s, and its lag %[1]s[-1]", name)))
			st.name, statements[i].name = name, name
		}
		err := formula.CheckName(st.name)
		switch earlier, repeated := position[st.name]; {
		case err != nil:
		case repeated:
			err = fmt.Errorf("%s is already defined, by equation %d", st.name, earlier+1)
		case st.name == "t" || st.name == "trend" || st.name == "constant":
			err = fmt.Errorf("%s is reserved for time and the deterministic terms; choose another name", st.name)
		case parameters.Has(st.name):
			err = fmt.Errorf("%s is a parameter; choose another name for the variable", st.name)
		}
		if err != nil {
			mistakes = append(mistakes, mistakeAt(st.line, st.nameColumn, err))
			continue
		}
		if position[st.name] = i; !slices.Contains(first, st.name) {
			s.names = append(s.names, st.name)
		}
	}
	for i, name := range s.names {
		s.index[name] = i
	}
	s.shown, s.right = s.names, make([]formula.Value, len(s.names))

	budget := formula.Budget(maxSteps)
	scope := formula.Scope{Parameters: parameters, Variables: append(slices.Clone(s.names), "t"), Draws: true, Budget: &budget}
	for i, st := range statements {
		scope.Use = func(name string, lag int) error {
			switch {
			case name == "t" && lag > 0:
				return fmt.Errorf("time has no lags; write (t - %d)", lag)
			case name != "t" && lag == 0 && position[name] >= i:
				return fmt.Errorf("%s is used before it is defined; move its equation up, or write %[1]s[-1] for its last value", name)
			}
			return nil
		}
		right, err := st.evaluate(scope)
		if mistakes = append(mistakes, err); budget < 0 {
			break
		}
		if variable, ok := s.index[st.name]; ok {
			s.right[variable], s.order = right, append(s.order, variable)
		}
	}
	return s, errors.Join(mistakes...)
}

func (st statement) evaluate(scope formula.Scope) (v formula.Value, err error) {
	expression, err := formula.Parse(strings.TrimRight(st.right, " \t\n"))
	switch {
	case err == nil:
		v, err = expression.Evaluate(scope)
	case secondEquation.MatchString(st.right):
		return v, mistakeAt(st.line, st.nameColumn, errors.New(`each equation needs a line of its own, below "equations: |"`))
	case swallowedKey.MatchString(st.right):
		line := st.line + strings.Count(swallowedKey.FindString(st.right), "\n")
		return v, mistakeAt(line, 1, errors.New("this key is indented as far as the equations, and was taken for one"))
	}
	if err == nil && v.Kind != formula.Number && v.Kind != formula.Truth && v.Kind != formula.Symbolic {
		return v, mistakeAt(st.line, st.rightColumn, fmt.Errorf("%s must be a number, not %s", st.name, v.Kind))
	}
	var placed []error
	for _, m := range setting.Mistakes(err) {
		if len(m.Path) == 0 && m.Line == 1 {
			m.Column += st.rightColumn - 1
		}
		m.Line += st.line - 1
		placed = append(placed, &m)
	}
	return v, errors.Join(placed...)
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
			if other, ok := s.index[t.Name]; ok {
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
