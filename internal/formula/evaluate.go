package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Parameters gives the values of a cell's parameters.
type Parameters interface {
	Has(name string) bool
	Value(name string) (Value, error)
	Names() []string
}

// Values is a fixed set of parameters.
type Values map[string]Value

// Has reports whether there is such a parameter.
func (v Values) Has(name string) bool { _, ok := v[name]; return ok }

// Value returns a parameter.
func (v Values) Value(name string) (Value, error) { return v[name], nil }

// Names lists the parameters in alphabetical order.
func (v Values) Names() []string { return slices.Sorted(maps.Keys(v)) }

// Budget counts down the steps that evaluations may still take together.
type Budget int

// ErrBudget is returned once a budget is spent.
var ErrBudget = errors.New("the study's expressions take more steps than the limit allows")

// Spend takes steps from the budget.
func (b *Budget) Spend(steps int) error {
	*b -= Budget(steps)
	if *b < 0 {
		return ErrBudget
	}
	return nil
}

// Scope says what the names in an expression mean.
type Scope struct {
	Parameters Parameters
	// Variables stay symbolic. They hide parameters of the same name.
	Variables []string
	// Draws allows normal() and its like.
	Draws bool
	// Use may refuse a variable at a lag.
	Use    func(name string, lag int) error
	Budget *Budget

	// These are set in a script. The functions are its own.
	domain    Domain
	functions map[string]*closure
}

func (s *Scope) canCall(name string) bool {
	inLanguage := slices.Contains(functionNames, name) && (s.Draws || !IsDraw(name))
	return inLanguage || s.functions[name] != nil || s.inDomain(name)
}

func (s *Scope) inDomain(name string) bool {
	return s.domain != nil && slices.Contains(s.domain.Functions(), name)
}

// ownFunction returns the script's function that a node names, or nil.
func (s *Scope) ownFunction(node ast.Node) *closure {
	name, isName := node.(*ast.IdentifierNode)
	if !isName {
		return nil
	}
	return s.functions[name.Value]
}

// apply computes an operator or a function of numbers.
func (s *Scope) apply(op string, args ...Value) (Value, error) {
	hasObject := slices.ContainsFunc(args, func(v Value) bool { return v.Kind == Computed || v.Kind == List })
	if s.domain == nil || !hasObject {
		return apply(op, args...)
	}
	return s.domain.Call(op, args)
}

func (s *Scope) knows(name string) bool {
	return name == "pi" || slices.Contains(s.Variables, name) || s.Parameters.Has(name)
}

// Evaluate computes an expression as far as the scope allows.
func (e *Expression) Evaluate(s Scope) (Value, error) {
	if err := e.check(&s); err != nil {
		return Value{}, err
	}
	return (&evaluation{Expression: e, Scope: s, floor: *s.Budget - MaxSteps}).value(e.root)
}

type evaluation struct {
	*Expression
	Scope
	// item is what # stands for inside map.
	item Value
	// floor is the budget that is left when this expression has had its share.
	floor Budget
}

func (e *evaluation) value(node ast.Node) (Value, error) {
	v, err := e.compute(node)
	switch {
	case err != nil:
	case v.Kind == Number && (math.IsNaN(v.Number) || math.IsInf(v.Number, 0)):
		err = fmt.Errorf("this gives %v, which is not a finite number", v.Number)
	case v.Size() > MaxSize:
		err = errTooLarge
	case *e.Budget < e.floor:
		err = fmt.Errorf("the expression takes more steps than the limit of %d", MaxSteps)
	default:
		err = e.Budget.Spend(v.Size())
	}
	return v, e.wrong(node, err)
}

var errTooLarge = fmt.Errorf("the value has more items than the limit of %d", MaxSize)

func (e *evaluation) values(nodes ...ast.Node) ([]Value, error) {
	values, size := make([]Value, len(nodes)), 0
	for i, node := range nodes {
		value, err := e.value(node)
		if err != nil {
			return nil, err
		}
		values[i] = value
		size += value.Size()
		if size > 2*MaxSize {
			return nil, errTooLarge
		}
	}
	return values, nil
}

func (e *evaluation) compute(node ast.Node) (Value, error) {
	switch n := node.(type) {
	case *ast.NilNode:
		return Value{}, nil
	case *ast.IntegerNode:
		return NumberOf(float64(n.Value)), nil
	case *ast.FloatNode:
		return NumberOf(n.Value), nil
	case *ast.BoolNode:
		return TruthOf(n.Value), nil
	case *ast.StringNode:
		return TextOf(n.Value), nil
	case *ast.IdentifierNode:
		return e.name(n.Value)
	case *ast.PointerNode:
		if n.Name == "" {
			return e.item, nil
		}
	case *ast.PredicateNode:
		return e.value(n.Node)
	case *ast.ArrayNode:
		items, err := e.values(n.Nodes...)
		return ListOf(items...), err
	case *ast.MapNode:
		return e.mapping(n)
	case *ast.UnaryNode:
		return e.unary(n)
	case *ast.BinaryNode:
		return e.binary(n)
	case *ast.ConditionalNode:
		return e.choice(n)
	case *ast.MemberNode:
		return e.member(n)
	case *ast.SliceNode:
		return e.slice(n)
	case *ast.CallNode, *ast.BuiltinNode:
		return e.call(node)
	}
	return Value{}, errors.New("this is not part of the expression language")
}

func (e *evaluation) name(name string) (Value, error) {
	switch {
	case slices.Contains(e.Variables, name):
		return e.variable(name, 0)
	case e.Parameters.Has(name):
		return e.Parameters.Value(name)
	}
	return NumberOf(math.Pi), nil
}

func (e *evaluation) variable(name string, lag int) (Value, error) {
	var err error
	if e.Use != nil {
		err = e.Use(name, lag)
	}
	return symbolic(Term{Name: name, Lag: lag}), err
}

func (e *evaluation) mapping(n *ast.MapNode) (Value, error) {
	var keys []string
	var items []Value
	for _, node := range n.Pairs {
		pair := node.(*ast.PairNode)
		both, err := e.values(pair.Key, pair.Value)
		if err != nil {
			return Value{}, err
		}
		keys, items = append(keys, both[0].String()), append(items, both[1])
	}
	return MappingOf(keys, items), nil
}

func (e *evaluation) unary(n *ast.UnaryNode) (Value, error) {
	v, err := e.value(n.Node)
	switch {
	case err != nil || n.Operator == "+":
		return v, err
	case n.Operator == "-":
		return e.apply("*", NumberOf(-1), v)
	}
	return e.apply("==", v, NumberOf(0))
}

var synonyms = map[string]string{"&&": "and", "||": "or", "**": "^"}

func (e *evaluation) binary(n *ast.BinaryNode) (Value, error) {
	op := cmp.Or(synonyms[n.Operator], n.Operator)
	a, err := e.value(n.Left)
	if err != nil {
		return a, err
	}
	if a.numeric() && (op == "and" && a.Number == 0 || op == "or" && a.Number != 0) {
		return TruthOf(op == "or"), nil
	}
	b, err := e.value(n.Right)
	switch {
	case err != nil:
		return b, err
	case op == "..":
		return span(a, b)
	case op == "in" && b.Kind == List && a.Kind != Symbolic && a.Kind != Computed:
		return TruthOf(slices.ContainsFunc(b.Items, func(item Value) bool { return equal(a, item) })), nil
	case functions[op].two == nil:
		return a, fmt.Errorf("the operator %s cannot be used here", op)
	}
	return e.apply(op, a, b)
}

func (e *evaluation) choice(n *ast.ConditionalNode) (Value, error) {
	test, err := e.value(n.Cond)
	switch {
	case err != nil:
		return test, err
	case test.numeric() && test.Number != 0:
		return e.value(n.Exp1)
	case test.numeric():
		return e.value(n.Exp2)
	case test.Kind != Symbolic && test.Kind != Computed:
		return test, fmt.Errorf("a condition must be true or false, not %s", test.Kind)
	}
	branches, err := e.values(n.Exp1, n.Exp2)
	if err != nil {
		return test, err
	}
	if test.Kind == Computed {
		return e.domain.Call("?", append([]Value{test}, branches...))
	}
	return symbolic(Term{Op: "?", Args: append([]Value{test}, branches...)}), scalars("? :", branches)
}

func (e *evaluation) member(n *ast.MemberNode) (Value, error) {
	index, err := e.value(n.Property)
	if err != nil {
		return index, err
	}
	name, isName := n.Node.(*ast.IdentifierNode)
	if isName && slices.Contains(e.Variables, name.Value) {
		return e.lagged(name, index)
	}
	v, err := e.value(n.Node)
	switch {
	case err != nil:
		return v, err
	case v.Kind == Computed:
		return e.domain.Member(v.Object, index)
	case index.Kind == Computed:
		return v, errors.New("an index must not depend on the data; at_min(values, items) and c ? a : b choose by them")
	case v.Kind == Mapping && slices.Contains(v.Keys, index.String()):
		return v.Items[slices.Index(v.Keys, index.String())], nil
	case v.Kind == Mapping:
		return v, setting.Unknown("key", index.String(), v.Keys)
	case v.Kind != List || len(v.Items) == 0:
		return v, fmt.Errorf("only a variable has lags, and only a list has items; %s is neither", n.Node)
	}
	i, err := Whole(index, "an index, which counts from 0,", -len(v.Items), len(v.Items)-1)
	item := v.Items[(i+len(v.Items))%len(v.Items)]
	if i < 0 && item.Kind == Computed && item.Object.HasLags() {
		const cause = "%s is a list, so brackets take one item; lags(x, [%d]) lags each of its series"
		return item, fmt.Errorf(cause, n.Node, -i)
	}
	return item, err
}

func (e *evaluation) lagged(name *ast.IdentifierNode, index Value) (Value, error) {
	lag, err := Whole(index, "a lag", -MaxLag, MaxLag)
	switch {
	case index.Kind == Symbolic:
		return index, fmt.Errorf("a lag is a fixed negative number, as in %s[-1]", name.Value)
	case err != nil:
		return index, err
	case lag > 0:
		const lead = "%s[%d] is a lead, which is not known yet; the lag is %[1]s[-%[2]d]"
		return index, e.wrong(name, fmt.Errorf(lead, name.Value, lag))
	}
	return e.variable(name.Value, -lag)
}

func (e *evaluation) slice(n *ast.SliceNode) (Value, error) {
	v, err := e.value(n.Node)
	if err != nil {
		return v, err
	}
	if v.Kind == Computed {
		return v, fmt.Errorf("only a list can be sliced, not %s; span(x, from, to) takes some periods", v.Describe())
	}
	if v.Kind != List {
		return v, fmt.Errorf("only a list can be sliced, not %s", v.Kind)
	}
	ends := [2]int{0, len(v.Items)}
	for i, node := range []ast.Node{n.From, n.To} {
		if node == nil {
			continue
		}
		end, err := e.value(node)
		if err == nil {
			ends[i], err = Whole(end, "the end of this slice", -len(v.Items), len(v.Items))
		}
		if err != nil {
			return v, err
		}
		if ends[i] < 0 {
			ends[i] += len(v.Items)
		}
	}
	return ListOf(v.Items[ends[0]:max(ends[0], ends[1])]...), nil
}

func (e *evaluation) call(node ast.Node) (Value, error) {
	name, nodes := callOf(node)
	if name == "map" && len(nodes) >= 2 && e.functions[name] == nil {
		return e.mapOver(nodes[0], nodes[1], nodes[2:])
	}
	args, err := e.values(nodes...)
	switch {
	case err != nil:
		return Value{}, err
	case e.functions[name] != nil:
		return e.callOwn(e.functions[name], args)
	case e.inDomain(name):
		return e.domain.Call(name, args)
	case name == "map":
		return Value{}, errors.New("write map(list, function)")
	case IsDraw(name):
		return symbolic(Term{Op: name, Args: args, Draw: e.draws[node]}), checkDraw(name, args)
	case builders[name] != nil:
		return builders[name](args)
	}
	return e.apply(name, args...)
}

// mapOver computes the body for each item of a list. A body that names
// a function of the script is called with the item, and then the further arguments.
func (e *evaluation) mapOver(list, body ast.Node, further []ast.Node) (Value, error) {
	v, err := e.value(list)
	if err != nil {
		return v, err
	}
	if v.Kind != List {
		return v, fmt.Errorf("map needs a list, not %s", v.Describe())
	}
	// Each nested # + # would double a term, at no cost to the budget.
	if v.holdsVariable() {
		return v, errors.New("map needs a list without variables or draws")
	}
	f := e.ownFunction(body)
	if e.domain != nil && f == nil {
		return v, errors.New("write map(list, f), where a line above defines the function f")
	}
	if f == nil && len(further) > 0 {
		return v, errors.New("write map(list, function)")
	}
	args, err := e.values(further...)
	if err != nil {
		return v, err
	}
	inner, items, size := *e, make([]Value, len(v.Items)), 0
	for i := range items {
		inner.item = v.Items[i]
		if f != nil {
			items[i], err = e.callOwn(f, append([]Value{v.Items[i]}, args...))
		} else {
			items[i], err = inner.value(body)
		}
		if err != nil {
			return v, err
		}
		size += items[i].Size()
		if size > MaxSize {
			return v, errTooLarge
		}
	}
	return ListOf(items...), nil
}
