package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser/lexer"
)

// Script is a text whose lines define values and functions, from top to bottom. A line sees
// only those above it, so no function can call itself. The formula of a statistic is one.
type Script struct{ definitions []*definition }

// definition is one line of a script.
type definition struct {
	Line
	name string
	// arguments is nil unless the line defines a function.
	arguments  []string
	expression *Expression
}

var scriptWording = Wording{Line: "a definition", Lines: "definitions", Key: "formula"}

// ParseScript reads a script. Its errors are setting.Mistakes, with a line and column in its text.
func ParseScript(text string) (*Script, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the formula is longer than the limit of %d bytes", MaxLength)
	}
	lines, err := scriptWording.Split(text)
	mistakes, s := []error{err}, &Script{}
	defined := map[string]int{}
	for _, line := range lines {
		d, err := parseDefinition(line)
		if err == nil && defined[d.name] > 0 {
			const cause = "%s is already defined, on line %d of the formula; choose another name"
			err = line.Wrong(cause, d.name, defined[d.name])
		}
		defined[d.name] = line.Number
		mistakes, s.definitions = append(mistakes, err), append(s.definitions, d)
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	return s, nil
}

func parseDefinition(line Line) (d *definition, err error) {
	name, arguments, isFunction := strings.Cut(strings.TrimSuffix(line.Left, ")"), "(")
	d = &definition{Line: line, name: strings.TrimSpace(name)}
	if isFunction {
		d.arguments = strings.Split(arguments, ",")
	}
	for i, argument := range d.arguments {
		d.arguments[i] = strings.TrimSpace(argument)
		if slices.Contains(d.arguments[:i], d.arguments[i]) {
			return d, line.Wrong("%s has two arguments called %s", d.name, d.arguments[i])
		}
	}
	for _, name := range append([]string{d.name}, d.arguments...) {
		if err := CheckName(name); err != nil {
			return d, line.Wrong("%v", err)
		}
	}
	d.expression, err = scriptWording.Parse(line)
	return d, err
}

// Canonical returns the script without its comments, and with one space between all its words and signs.
func (s *Script) Canonical() string {
	var text strings.Builder
	for _, d := range s.definitions {
		text.WriteString(d.name)
		if d.arguments != nil {
			fmt.Fprintf(&text, "(%s)", strings.Join(d.arguments, ", "))
		}
		text.WriteString(" =")
		source := []rune(d.expression.text)
		tokens, _ := lexer.Lex(file.NewSource(d.expression.text)) // it has been parsed
		for _, token := range tokens {
			if token.Kind != lexer.EOF {
				text.WriteString(" " + string(source[token.From:token.To]))
			}
		}
		text.WriteString("\n")
	}
	return text.String()
}

// Defines reports whether a line defines the name.
func (s *Script) Defines(name string) bool {
	return slices.ContainsFunc(s.definitions, func(d *definition) bool { return d.name == name })
}

// Outside lists the names that the script uses before it defines them, or never defines, in alphabetical order.
func (s *Script) Outside() []string {
	defined, outside := map[string]bool{}, map[string]bool{}
	for _, d := range s.definitions {
		for _, name := range d.expression.Names() {
			if !defined[name] && !slices.Contains(d.arguments, name) {
				outside[name] = true
			}
		}
		defined[d.name] = d.arguments == nil
	}
	return slices.Sorted(maps.Keys(outside))
}

// Quoted lists the texts that stand as the first argument of some built-in functions, in alphabetical order.
func (s *Script) Quoted(functions ...string) []string {
	texts := map[string]bool{}
	for _, d := range s.definitions {
		for _, call := range d.expression.calls {
			name, arguments := callOf(call)
			if !slices.Contains(functions, name) || len(arguments) == 0 {
				continue
			}
			text, isText := arguments[0].(*ast.StringNode)
			if isText {
				texts[text.Value] = true
			}
		}
		if d.arguments != nil {
			functions = slices.DeleteFunc(slices.Clone(functions), func(name string) bool { return name == d.name })
		}
	}
	return slices.Sorted(maps.Keys(texts))
}

// Object is a value that a Domain has made, such as a series.
type Object interface {
	// Describe says what it is, with an article.
	Describe() string
	// HasLags reports whether object[-1] is its lag.
	HasLags() bool
}

// ObjectOf makes a value of the kind Computed.
func ObjectOf(o Object) Value { return Value{Kind: Computed, Object: o} }

// Domain extends the language by objects, and by functions of them.
type Domain interface {
	// Functions lists those that Call computes in place of any that the language has.
	Functions() []string
	// Call computes one of those. It also computes any operator or function of
	// numbers, and the choice "?", whenever an argument is an object or a list.
	Call(name string, args []Value) (Value, error)
	// Member computes object[index], which is also written object.index.
	Member(object Object, index Value) (Value, error)
	// Enter announces the number of the line whose expression the next calls belong to.
	Enter(line int)
}

// Defined is what one line of a script has come to.
type Defined struct {
	Line
	Name  string
	Value Value
}

// Run evaluates the lines in turn, and stops at the first mistake. A name means an argument,
// or else what a line above has defined, or else one of those outside.
func (s *Script) Run(outside Parameters, domain Domain) ([]Defined, error) {
	budget := Budget(MaxSteps)
	scope := Scope{Budget: &budget, domain: domain, functions: map[string]*closure{}}
	values := &layer{outer: outside, script: s, own: Values{}}
	scope.Parameters = values
	var all []Defined
	for _, d := range s.definitions {
		defined := Defined{Line: d.Line, Name: d.name}
		var err error
		if d.arguments != nil {
			err = scope.define(d, values)
		} else {
			domain.Enter(d.Number)
			defined.Value, err = d.expression.Evaluate(scope)
			values.own[d.name] = defined.Value
		}
		if err != nil {
			return nil, err
		}
		all = append(all, defined)
	}
	return all, nil
}

// layer puts some names before others.
type layer struct {
	own    Values
	outer  Parameters
	script *Script
}

func (l *layer) Has(name string) bool { return l.own.Has(name) || l.outer.Has(name) }

func (l *layer) Names() []string { return append(l.own.Names(), l.outer.Names()...) }

func (l *layer) Value(name string) (Value, error) {
	if l.own.Has(name) {
		return l.own[name], nil
	}
	return l.outer.Value(name)
}

// closure is a function with what its names meant at its line.
type closure struct {
	*definition
	values Values
	calls  map[string]*closure
}

// define checks a function's names, and adds it to the scope.
func (s Scope) define(d *definition, values *layer) error {
	f := &closure{definition: d, values: Values{}, calls: map[string]*closure{}}
	for _, argument := range d.arguments {
		f.values[argument] = Value{}
	}
	inner := s
	inner.Parameters = &layer{own: f.values, outer: values, script: values.script}
	if err := d.expression.check(&inner); err != nil {
		return err
	}
	names := d.expression.Names()
	for _, call := range d.expression.calls {
		name, _ := callOf(call)
		names = append(names, name)
	}
	for _, name := range names {
		if s.functions[name] != nil {
			f.calls[name] = s.functions[name]
		}
		if values.Has(name) {
			f.values[name], _ = values.Value(name) // a script's names have all been evaluated
		}
	}
	s.functions[d.name] = f
	return nil
}

// callOwn computes a function that the script has defined.
func (e *evaluation) callOwn(f *closure, args []Value) (Value, error) {
	if len(args) != len(f.arguments) {
		arguments := strings.Join(f.arguments, ", ")
		return Value{}, fmt.Errorf("write %s(%s), with no more and no fewer arguments", f.name, arguments)
	}
	values := maps.Clone(f.values)
	for i, name := range f.arguments {
		values[name] = args[i]
	}
	inner := evaluation{Expression: f.expression, Scope: e.Scope, floor: e.floor}
	inner.Parameters, inner.functions = values, f.calls
	e.domain.Enter(f.Number)
	defer e.domain.Enter(e.line)
	return inner.value(f.expression.root)
}

// unknownInScript explains a name that a script does not know, if there is a likely slip. Otherwise it returns nil.
func (s *Scope) unknownInScript(name string) error {
	values, inScript := s.Parameters.(*layer)
	switch {
	case !inScript:
		return nil
	case s.functions[name] != nil || slices.Contains(s.domain.Functions(), name):
		return fmt.Errorf("%s is a function, and needs its arguments in brackets", name)
	case values.script.Defines(name):
		return fmt.Errorf("%s is used before it is defined; move its line up", name)
	}
	return nil
}
