package formula

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/parser"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// The limits on one expression.
const (
	MaxLength = 64 << 10
	MaxNodes  = 10_000
	// MaxSize bounds the items of a value, at all depths.
	MaxSize = 50_000
	// MaxSteps counts each item of each intermediate value.
	MaxSteps = 1_000_000
	MaxLag   = 1000
)

// Expression is a parsed expression. Its errors are setting.Mistakes, with a
// line and column in its text.
type Expression struct {
	text string
	// line and column are where the text starts within a longer one.
	line, column int
	root         ast.Node
	names        []*ast.IdentifierNode
	calls        []ast.Node
	// draws numbers the calls of draws.
	draws map[ast.Node]int
}

var (
	identifier = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)
	keywords   = strings.Fields("and or not in let if else nil true false matches contains startsWith endsWith")
)

// CheckName says why a text cannot name a parameter or a variable.
func CheckName(name string) error {
	if !identifier.MatchString(name) {
		return fmt.Errorf("%q is not a name: use letters, digits and _, and start with a letter", name)
	}
	if slices.Contains(keywords, name) {
		return fmt.Errorf("%q is a word of the expression language; choose another name", name)
	}
	return nil
}

// parserConfig is only read. Making one takes longer than parsing a line.
var parserConfig = func() *conf.Config {
	config := conf.CreateNew()
	config.MaxNodes = MaxNodes
	return config
}()

// lineConfig is for texts in which # starts a comment. No function can take an expression in # there,
// so the parser must read all its own as ordinary ones, and a script may give its functions their names.
var lineConfig = func() *conf.Config {
	config := conf.CreateNew()
	config.MaxNodes = MaxNodes
	for _, f := range builtin.Builtins {
		config.Functions[f.Name] = f
	}
	return config
}()

// Parse reads an expression.
func Parse(text string) (*Expression, error) {
	e := &Expression{text: text, line: 1, column: 1}
	if err := e.parse(parserConfig); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Expression) parse(config *conf.Config) error {
	if len(e.text) > MaxLength {
		return e.at(0, fmt.Errorf("the expression is longer than the limit of %d bytes", MaxLength))
	}
	if strings.TrimSpace(e.text) == "" {
		return e.at(0, errors.New("the expression is empty"))
	}
	// The parser would take these for the start of a comment and drop the rest.
	for _, mark := range []string{"//", "/*"} {
		before, _, found := strings.Cut(e.text, mark)
		if found {
			cause := fmt.Errorf("%s is not an operator; comments start with #", mark)
			return e.at(utf8.RuneCountInString(before), cause)
		}
	}
	tree, err := parser.ParseWithConfig(e.text, config)
	if err != nil {
		return e.syntax(err)
	}
	e.root = tree.Node
	c := collector{Expression: e}
	ast.Walk(&e.root, &c)
	if c.err != nil {
		return c.err
	}
	slices.SortStableFunc(e.calls, func(a, b ast.Node) int { return a.Location().From - b.Location().From })
	e.draws = map[ast.Node]int{}
	for _, call := range e.calls {
		name, _ := callOf(call)
		if IsDraw(name) && e.draws[call] == 0 { // 0 < normal() < 1 has one draw twice
			e.draws[call] = len(e.draws) + 1
		}
	}
	return nil
}

type collector struct {
	*Expression
	visits int
	err    error
}

// Visit sees a call after its callee, which it takes back out of the names.
func (c *collector) Visit(node *ast.Node) {
	// The b of a < b < c is in the tree twice, so nesting doubles its size again
	// and again. Cutting off what was visited ends the walk.
	c.visits++
	if c.visits > 2*MaxNodes {
		*node = &ast.NilNode{}
		c.err = c.at(0, fmt.Errorf("the expression has more terms than the limit of %d", MaxNodes))
		return
	}
	switch n := (*node).(type) {
	case *ast.BinaryNode:
		if c.err == nil && c.startsWithBareNot(n) {
			const ambiguous = "this could mean not (a %s b) or (not a) %[1]s b; add the brackets"
			c.err = c.wrong(n.Left, fmt.Errorf(ambiguous, n.Operator))
		}
	case *ast.IdentifierNode:
		c.names = append(c.names, n)
	case *ast.CallNode:
		isCallee := func(name *ast.IdentifierNode) bool { return ast.Node(name) == n.Callee }
		c.names = slices.DeleteFunc(c.names, isCallee)
		c.calls = append(c.calls, n)
	case *ast.BuiltinNode:
		c.calls = append(c.calls, n)
	}
}

// startsWithBareNot finds not a == b, which R and Python read as not (a == b)
// and the parser as (not a) == b.
func (e *Expression) startsWithBareNot(n *ast.BinaryNode) bool {
	left, ok := n.Left.(*ast.UnaryNode)
	isLogical := slices.Contains([]string{"and", "or", "&&", "||"}, n.Operator)
	if !ok || left.Operator != "not" && left.Operator != "!" || isLogical {
		return false
	}
	between := string([]rune(e.text)[left.Location().From:n.Location().From])
	return strings.Count(between, ")") <= strings.Count(between, "(")
}

func callOf(node ast.Node) (name string, args []ast.Node) {
	known, isBuiltin := node.(*ast.BuiltinNode)
	if isBuiltin {
		return known.Name, known.Arguments
	}
	call := node.(*ast.CallNode)
	return call.Callee.String(), call.Arguments
}

// Names lists the parameters and variables that the text mentions.
func (e *Expression) Names() []string {
	names := make([]string, len(e.names))
	for i, n := range e.names {
		names[i] = n.Value
	}
	return names
}

// check finds unknown names in all branches, taken or not.
func (e *Expression) check(s *Scope) error {
	var mistakes []error
	mapped := map[ast.Node]bool{}
	for _, call := range e.calls {
		name, args := callOf(call)
		if name == "map" && len(args) >= 2 && s.ownFunction(args[1]) != nil {
			mapped[args[1]] = true
		}
		if !s.canCall(name) {
			mistakes = append(mistakes, e.wrong(call, unknownFunction(name, s)))
		}
	}
	for _, n := range e.names {
		if !s.knows(n.Value) && !mapped[n] {
			mistakes = append(mistakes, e.wrong(n, unknownName(n.Value, s)))
		}
	}
	return errors.Join(mistakes...)
}

func (e *Expression) wrong(node ast.Node, cause error) error {
	_, isPlaced := errors.AsType[*setting.Mistake](cause)
	if isPlaced || cause == nil {
		return cause
	}
	return e.at(node.Location().From, cause)
}

// at places a cause at a number of characters from the start.
func (e *Expression) at(offset int, cause error) error {
	m := &setting.Mistake{Line: e.line, Column: e.column, Cause: cause.Error()}
	characters := []rune(e.text)
	for _, r := range characters[:max(min(offset, len(characters)), 0)] {
		m.Column++
		if r == '\n' {
			m.Line, m.Column = m.Line+1, 1
		}
	}
	return m
}
